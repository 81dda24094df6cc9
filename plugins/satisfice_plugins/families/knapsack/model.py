"""The knapsack as a binary model."""

import pyomo.core as pyo

from satisfice import Instance
from satisfice_plugins.families.algebra import grouped, total
from satisfice_plugins.families.objectives import objective_names


def build(instance: Instance) -> pyo.ConcreteModel:
    capacity = {row["constraint"]: row["capacity"] for row in instance.rows("constraints")}
    weights = grouped(instance.rows("weights"), "constraint")
    values = grouped(instance.rows("values"), "objective")

    model = pyo.ConcreteModel("knapsack")
    model.take = take = pyo.Var([row["item"] for row in instance.rows("items")], domain=pyo.Binary)
    model.capacity = pyo.Constraint(
        list(capacity),
        rule=lambda _, c: total(r["weight"] * take[r["item"]] for r in weights[c]) <= capacity[c],
        doc="the chosen items use at most the capacity",
    )
    for name in objective_names(instance):
        value = total(row["value"] * take[row["item"]] for row in values[name])
        model.add_component(name, pyo.Objective(expr=value, sense=pyo.maximize))
    return model
