"""The assignment as a binary model."""

import pyomo.core as pyo

from satisfice import Instance
from satisfice_plugins.families.algebra import grouped, keyed, total
from satisfice_plugins.families.objectives import objective_names


def build(instance: Instance) -> pyo.ConcreteModel:
    rows = instance.rows("costs")
    pairs, costs = list(keyed(rows, "agent", "task")), grouped(rows, "objective")
    of_agent, of_task = grouped(pairs, 0), grouped(pairs, 1)

    model = pyo.ConcreteModel("assignment")
    model.assign = assign = pyo.Var(pairs, domain=pyo.Binary)
    model.task_done = pyo.Constraint(
        [row["task"] for row in instance.rows("tasks")],
        rule=lambda _, task: total(assign[pair] for pair in of_task[task]) == 1,
        doc="a task has exactly one agent",
    )
    model.agent_limit = pyo.Constraint(
        list(of_agent),
        rule=lambda _, agent: total(assign[pair] for pair in of_agent[agent]) <= 1,
        doc="an agent does at most one task",
    )
    for name in objective_names(instance):
        cost = total(row["cost"] * assign[row["agent"], row["task"]] for row in costs[name])
        model.add_component(name, pyo.Objective(expr=cost))
    return model
