from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import satisfice
from tests.families.instances import best_plan, ideals, records, refusal, written


def knapsack(name="profit"):
    return written(
        "knapsack",
        objectives=f"objective; {name}; joy",
        items="item; tent; stove; map",
        constraints="constraint capacity; mass 5; bulk 1",
        values=f"item objective value; tent {name} 7; stove {name} 6; map {name} 1; map joy -2",
        weights="item constraint weight; tent mass 4; stove mass 3",
    )


def test_a_missing_row_counts_as_zero():
    plan = best_plan(knapsack(), "profit")
    assert plan.objectives == {"profit": 8, "joy": -2}
    assert records(plan, "chosen items", "item", "joy") == [("map", -2), ("tent", 0)]
    assert records(plan, "capacities", "constraint", "used") == [("bulk", 0), ("mass", 4)]


@given(st.integers(1, 3), st.integers(1, 7), st.integers(1, 2), st.integers(0, 999))
def test_the_optima_equal_enumeration(objectives, items, constraints, seed):
    instance = satisfice.load(
        f"knapsack:objectives={objectives},items={items},constraints={constraints},seed={seed}"
    )
    tables = instance.tables
    weights = tables["weights"].set_index(["constraint", "item"])["weight"].to_dict()
    values = tables["values"].set_index(["objective", "item"])["value"].to_dict()
    limits = instance.rows("constraints")
    fitting = [
        chosen
        for size in range(items + 1)
        for chosen in combinations(tables["items"]["item"], size)
        if all(sum(weights[c["constraint"], i] for i in chosen) <= c["capacity"] for c in limits)
    ]
    assert ideals(instance) == {
        name: max(sum(values[name, i] for i in chosen) for chosen in fitting)
        for name in tables["objectives"]["objective"]
    }


@pytest.mark.parametrize("name", ["take", "capacity", "name", "a,b", "x[1]", "_hidden"])
def test_an_objective_name_that_cannot_work_is_refused(name):
    assert f"The objective's name '{name}'" in refusal(knapsack(name))
