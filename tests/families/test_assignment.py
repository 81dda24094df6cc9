from itertools import permutations

from hypothesis import given
from hypothesis import strategies as st

import satisfice
from tests.families.instances import best_plan, ideals, records, refusal, written


def assignment(costs, objectives="time"):
    return written(
        "assignment",
        objectives=f"objective; {objectives}",
        agents="agent; Ann; Bo; Cy",
        tasks="task; cut; sew",
        costs=f"agent task objective cost; {costs}",
    )


def test_only_listed_pairings_are_made():
    plan = best_plan(assignment("Ann cut time 1; Ann sew time 9; Bo cut time 5"), "time")
    assert records(plan, "assignments", "agent", "task", "time") == [
        ("Ann", "sew", 9),
        ("Bo", "cut", 5),
    ]


@given(st.integers(1, 3), st.integers(1, 4), st.integers(0, 1), st.integers(0, 999))
def test_the_optima_equal_enumeration(objectives, tasks, spare, seed):
    instance = satisfice.load(
        f"assignment:objectives={objectives},agents={tasks + spare},tasks={tasks},seed={seed}"
    )
    tables = instance.tables
    costs = tables["costs"].set_index(["objective", "agent", "task"])["cost"].to_dict()
    assert ideals(instance) == {
        name: min(
            sum(costs[name, *pair] for pair in zip(team, tables["tasks"]["task"], strict=True))
            for team in permutations(tables["agents"]["agent"], tasks)
        )
        for name in tables["objectives"]["objective"]
    }


def test_a_task_that_nobody_can_do_is_infeasible_by_name():
    result = satisfice.solve(assignment("Ann cut time 1"))
    assert result.status == "infeasible"
    assert "sew" in result.message


def test_a_pairing_needs_a_cost_in_every_objective():
    instance = assignment("Ann cut time 1", "time; pay")
    assert "Agent 'Ann' on task 'cut' has no cost for pay" in refusal(instance)
