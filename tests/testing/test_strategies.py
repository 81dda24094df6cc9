from itertools import pairwise

import pyomo.core as pyo
import pytest
from hypothesis import given

from satisfice.testing import Oracle, fuzzy_numbers, instances, memberships, tiny_problems


@given(fuzzy_numbers(2, 5))
def test_fuzzy_numbers_are_ordered_and_within_their_limits(triangle):
    assert 2 <= triangle[0] <= triangle[1] <= triangle[2] <= 5


@given(memberships(), memberships(concave=True))
def test_memberships_rise_and_concave_ones_ever_more_slowly(shape, concave):
    assert all(a < b for a, b in pairwise([0, *shape, 1]))
    rises = [b - a for a, b in pairwise([0, *concave, 1])]
    assert all(a >= b - 1e-12 for a, b in pairwise(rises))


@given(tiny_problems(objectives=(1, 4), soft=True, uncertain=True))
def test_tiny_problems_are_feasible_and_their_models_say_the_same(problem):
    plans, model = Oracle(problem).plans, problem.model()
    assert plans
    for plan, outcome in plans.items():
        for name, value in zip(problem.names, plan, strict=True):
            model.component(name).set_value(value)
        assert [pyo.value(f) for f in model.component_objects(pyo.Objective)] == pytest.approx(
            outcome
        )
        assert all(row.slack() >= 0 for row in model.component_objects(pyo.Constraint))


@given(instances("knapsack:objectives=5"))
def test_instances_are_small_and_keep_the_parameters_given(instance):
    assert len(instance.tables["objectives"]) == 5
    assert 1 <= len(instance.tables["items"]) <= 3
