"""The judges of checked plans catch planted faults, and excuse ill-conditioned ties."""

from dataclasses import replace
from functools import cache
from random import Random

import numpy as np
import pytest

from satisfice.testing.textbook.model import Model
from satisfice.testing.textbook.searches import Solves, linear
from tests.stress.differential import false_refusals, worse_plans
from tests.stress.disguises import Disguise, Disguised
from tests.stress.exact import solved
from tests.stress.judging import judge
from tests.stress.structures import structure
from tests.stress.textbook import GRID, Case, make_case
from tests.stress.witnesses import Witnesses

MILD = Disguise(scales=("-3.6e0", "1e1"), constants=(1e3, 0.0))


def case_of(model, method="max-min"):
    del model.objectives[2:], model.signs[2:]
    return Case("own", "", model, Disguised(model, MILD), Witnesses(model), method, np.ones(2))


@cache
def answered(method="max-min", mixed=False):
    case = case_of(structure("dense", Random(4), mixed), method)
    result = solved(case, "highs")
    assert judge(case, result).verdict == "right"
    return case, result


def named(case, outcome):
    return {f"f{k}": value for k, value in enumerate(case.disguised.shown(np.array(outcome)))}


def telling(case, result, table, x):
    """The result that follows, with no slip, from this payoff table and this plan."""
    table, variables = np.array(table), {}
    for column, value in zip(case.model.columns, x, strict=True):
        variables[f"x[{column.name}]"] = value
    outcome, best, worst = case.disguised.outcome(variables), table.diagonal(), table.max(axis=0)
    mu = np.clip((worst - outcome) / (worst - best), 0, 1)
    plan = replace(result.plan, variables=variables, objectives=named(case, outcome))
    plan = replace(plan, memberships={"f0": mu[0], "f1": mu[1]}, least=mu.min(), mean=mu.mean())
    best, worst = named(case, best), named(case, worst)
    bounds = {f: {"best": best[f], "ideal": best[f], "worst": worst[f]} for f in best}
    payoff = {f"f{k}": named(case, row) for k, row in enumerate(table)}
    return replace(result, plans=(plan,), bounds=bounds, payoff=payoff)


def max_min(case, table):
    best, unit = table.diagonal(), np.ptp(table, axis=0)
    return Solves(case.model).plan([np.column_stack([np.diag(1 / unit), -best / unit])])


def assert_wrong(case, result, reason):
    judgement = judge(case, result)
    assert judgement.verdict == "wrong"
    assert reason in judgement.reason


@pytest.mark.parametrize("status", ["infeasible", "unbounded", "error"])
def test_no_plan_is_wrong_where_the_solver_alone_finds_one(status, backend):
    textbook = make_case("lot-sizing", 1, MILD, "max-min")
    refusal = replace(answered()[1], status=status, plans=())
    for case in (answered()[0], textbook):
        judgement = judge(case, refusal, backend)
        assert judgement.verdict == "wrong"
        assert judgement.reason.startswith(f"{status}, but {backend} alone finds a plan")


@pytest.mark.parametrize("twist", ["infeasible", "unbounded"])
def test_a_true_refusal_is_no_fault(twist):
    case = make_case("diet", 1, MILD, "max-min", twist=twist)
    for status in (twist, "error"):
        assert not list(false_refusals(case, replace(answered()[1], status=status), None))


def test_the_solver_alone_refutes_a_worse_ideal_and_a_worse_plan():
    case, result = answered("lexicographic")
    table = case.reference.payoff
    assert not list(worse_plans(case, result))
    worse = telling(case, result, table, max_min(case, table))
    assert "highs alone does better" in next(worse_plans(case, worse))
    moved = telling(case, result, table + 1e-3 * np.diag(case.reference.unit), max_min(case, table))
    assert "highs alone beats the ideal of f0" in next(worse_plans(case, moved))


@pytest.mark.parametrize("mixed", [False, True])
@pytest.mark.parametrize("place", [(0, 0), (0, 1), (1, 0), (1, 1)])
@pytest.mark.parametrize(("share", "reason"), [(1e-3, "beats it"), (-0.05, "neither solver")])
def test_a_wrong_payoff_value_is_caught_though_all_else_follows_it(mixed, place, share, reason):
    case, result = answered(mixed=mixed)
    table = case.reference.payoff.copy()
    table[place] += share * case.reference.unit[place[1]]
    assert_wrong(case, telling(case, result, table, max_min(case, table)), reason)


@pytest.mark.parametrize("mixed", [False, True])
def test_a_plan_that_is_a_little_off_the_optimum_is_caught(mixed):
    case, result = answered(mixed=mixed)
    table = case.reference.payoff
    assert judge(case, telling(case, result, table, max_min(case, table))).verdict == "right"
    aside = max_min(case, table + 1e-3 * np.diag(case.reference.unit * [1, 0]))
    assert_wrong(case, telling(case, result, table, aside), "false optimal")


def test_a_dominated_or_broken_plan_is_caught_even_if_unproved():
    case, result = answered()
    table, solves = case.reference.payoff, Solves(case.model)
    x = 0.999 * max_min(case, table) + 0.001 * solves.plan([linear(-1 / case.reference.unit)])
    unproved = replace(result, status="incomplete")
    assert_wrong(case, telling(case, unproved, table, x), "false efficient")
    assert_wrong(case, telling(case, unproved, table, x + 100), "breaks")


def test_misreported_satisfactions_and_bounds_are_caught():
    case, result = answered()
    plan = replace(result.plan, least=result.plan.least + 1e-4)
    assert_wrong(case, replace(result, plans=(plan,)), "membership least")
    bounds = result.bounds | {"f1": result.bounds["f1"] | {"worst": result.bounds["f1"]["best"]}}
    assert_wrong(case, replace(result, bounds=bounds), "worst of f1")
    assert_wrong(case, replace(result, payoff={}), "gaps")


def test_a_front_that_lacks_or_repeats_points_is_caught():
    case, result = answered("dichotomic")
    assert_wrong(case, replace(result, plans=result.plans[::2]), "lacks")
    assert_wrong(case, replace(result, plans=(*result.plans, result.plan)), "twice")
    case, result = answered(GRID)
    assert_wrong(case, replace(result, plans=result.plans[::2]), "grid's cell")
    assert_wrong(case, replace(result, complete=True), "false complete")


@pytest.mark.parametrize(("price", "verdict"), [(1e-9, "right"), (1e-3, "wrong"), (0, "right")])
def test_a_tie_may_go_either_way_if_a_hair_of_one_objective_buys_the_next(price, verdict):
    """The row of f0 is (0, 20). With y = 10 it is (10 * price, 10), which is reported."""
    m = Model()
    x, y, z = m.add("x", 10), m.add("y", 10), m.add("z")
    m.at_least({x: 1, y: 1, z: 1}, 20)
    m.minimise({x: 1, y: price})
    m.minimise({z: 1})
    case, table = case_of(m), np.array([[10 * price, 10], [10 + 10 * price, 0]])
    told = telling(case, answered()[1], table, max_min(case, table))
    assert judge(case, told).verdict == verdict
    table[0] = 0, 20
    told = telling(case, answered()[1], table, max_min(case, table))
    assert judge(case, told).verdict == ("right" if price else "wrong")
