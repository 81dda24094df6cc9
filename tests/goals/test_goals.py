"""Bounds, shapes, floors, weights and soft constraints."""

import pyomo.environ as pyo
import pytest

import satisfice
from tests.models import choose_one, zimmermann


def seesaw(**shape):
    """x in [0, 10] is to be both low and high."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(0, 10))
    model.low, model.high = (
        pyo.Objective(expr=model.x),
        pyo.Objective(expr=model.x, sense=pyo.maximize),
    )
    if shape:
        satisfice.soft(model, "size[a]", model.x, **shape)
    return model


@pytest.mark.parametrize(
    ("changes", "x", "least"),
    [
        ({}, 5, 0.5),
        ({"goals.high.shape": [0.8]}, 10 / 2.6, 1.6 / 2.6),
        ({"goals.high.shape": [0.2]}, 16 / 2.6, 1 / 2.6),
        ({"goals.high.points": [[5, 0.2]]}, 16 / 2.6, 1 / 2.6),
        ({"goals.low.points": [[2, 1], [6, 0]]}, 30 / 7, 3 / 7),
        ({"goals.low.best": 6, "goals.high.best": 6}, 6, 1),
        ({"goals.low.worst": 5}, 10 / 3, 1 / 3),
        ({"goals.high.floor": 0.7}, 7, 0.3),
        ({"goals.high.shape": [0.2], "goals.high.floor": 0.6}, 7.5, 0.25),
    ],
)
def test_max_min_meets_where_the_memberships_cross(backend, changes, x, least):
    plan = satisfice.solve(seesaw(), method="max-min", backend=backend, changes=changes).plan
    assert (plan.variables["x"], plan.least) == pytest.approx((x, least))


@pytest.mark.parametrize(
    ("shape", "ends", "at_five"),
    [
        ({"about": (2, 4, 8)}, (2, 8), 0.75),
        ({"about": (1, 3, 6, 7)}, (1, 7), 1),
        ({"at_most": (2, 6)}, (0, 6), 0.25),
        ({"at_least": (4, 8)}, (4, 10), 0.25),
    ],
)
def test_a_support_is_a_hard_limit_even_when_the_goal_is_dropped(shape, ends, at_five):
    result = satisfice.solve(seesaw(**shape), goals=["low"], changes={"goals.low.worst": 99})
    assert (result.bounds["low"]["best"], result.bounds["high"]["best"]) == ends
    assert list(result.plan.other_memberships) == ["high", "size[a]"]
    model = seesaw(**shape)
    model.x.fix(5)
    assert satisfice.solve(model, goals="size").plan.memberships == {"size[a]": at_five}


def test_dropping_a_goal_moves_no_bound():
    model = choose_one((1, 5, 9), (4, 2, 9), (9, 9, 1))
    assert satisfice.solve(model, goals=["f0", "f1"]).bounds == satisfice.solve(model).bounds


def test_a_soft_constraint_without_a_weight_gets_the_objectives_mean():
    result = satisfice.solve(seesaw(about=(0, 5, 10)), weights={"low": 1, "high": 3})
    assert [goal["weight"] for goal in result.goals.values()] == pytest.approx(
        [1 / 6, 3 / 6, 2 / 6]
    )


def test_goal_programming_takes_targets_in_the_users_sense():
    plan = satisfice.solve(seesaw(), method="goal-programming:targets=low:3,high:3").plan
    assert plan.variables["x"] == pytest.approx(3)


def test_range_with_an_unbounded_bad_side_names_the_way_out(backend):
    model = seesaw()
    model.x.setub(None)
    model.del_component("high")
    result = satisfice.solve(model, bounds="range", backend=backend)
    assert result.status == "unbounded"
    assert "'low'" in result.message and "payoff" in result.message


@pytest.mark.parametrize(
    ("changes", "goals"),
    [
        ({"goals.f0.floor": 0.9, "goals.f2.floor": 0.9}, ["f0", "f2"]),
        ({"goals.f0.worst": 2, "goals.f1.worst": 3}, ["f0", "f1"]),
        ({"goals.f1.worst": 1}, ["f1"]),
    ],
)
def test_floors_and_bounds_in_conflict_are_named(backend, changes, goals):
    result = satisfice.solve(
        choose_one((1, 5, 9), (4, 2, 9), (9, 9, 1)), backend=backend, changes=changes
    )
    assert (result.status, result.plans, result.conflict) == ("infeasible", (), {"goals": goals})
    assert all(goal in result.message for goal in goals)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"changes": {"goals.trade.shape": [0.7, 0.4]}}, r"goals.trade.shape .* not monotone"),
        ({"changes": {"goals.shape": [1.5]}}, r"goals.shape = \[1.5\] is refused"),
        ({"changes": {"goals.trade.points": [[0, 0.9], [5, 0.1]]}}, "trade.points is not monotone"),
        ({"changes": {"goals.trade.points": [[99, 0.5]]}}, "does not lie between"),
        ({"changes": {"goals.trade.best": 1, "goals.trade.worst": 2}}, "best .* worse than worst"),
        ({"changes": {"goals.trade.wrost": 1}}, "Did you mean 'worst'"),
        ({"changes": {"goals.trad.worst": 1}}, "Did you mean 'trade'"),
        ({"changes": {"goals.floor": 2}}, "goals.floor"),
        ({"goals": ["proft"]}, "Did you mean 'profit'"),
        ({"goals": []}, "at least one goal"),
        ({"weights": {"trade": -1, "profit": 1}}, "trade=-1"),
        ({"weights": {"trade": 1}}, "Missing: profit"),
        ({"weights": {"trade": 1, "profit": 1, "fame": 1}}, "Unknown goal 'fame'"),
        ({"weights": {"trade": 0, "profit": 0}}, "above 0"),
        ({"bounds": "rang"}, "Did you mean 'range'"),
        ({"method": "lexicographic:order=proft"}, "Did you mean 'profit'"),
        ({"method": "werners:gama=1"}, "Did you mean 'gamma'"),
        ({"tolerance": -1}, "tolerance"),
        ({"time_limit": 0}, "time_limit"),
    ],
)
def test_bad_settings_are_refused_by_name(options, message):
    with pytest.raises(satisfice.InputError, match=message):
        satisfice.solve(zimmermann(), **options)
