"""The judge passes right results, and catches each kind of planted fault."""

from dataclasses import replace
from functools import cache

import pytest

import satisfice
from tests.stress.disguises import Disguise
from tests.stress.exact import judge, misjudged, run
from tests.stress.textbook import COMPROMISES, EXACT_FRONTS, GRID, make_case

MILD = Disguise(quantity="2.5e1", scales=("-3.6e0", "1e1"), constants=(1e3, 0.0), fixed=1)


@cache
def solved(method, kind="independent-set", twist=""):
    case = make_case(kind, 3, MILD, method, twist=twist)
    return case, satisfice.solve(case.disguised.pyomo(), backend="highs", **case.options)


def with_plan(result, **changes):
    return replace(result, plans=(replace(result.plan, **changes),))


def assert_wrong(case, result, reason):
    judgement = judge(case, result)
    assert judgement.verdict == "wrong"
    assert reason in judgement.reason


@pytest.mark.parametrize("method", [*COMPROMISES, *EXACT_FRONTS, GRID, "dichotomic"])
def test_a_right_result_is_right(method):
    assert judge(*solved(method)).verdict == "right"


@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
def test_a_false_status_is_wrong(status):
    case, result = solved("max-min")
    assert_wrong(case, replace(result, status=status, plans=()), f"false {status}")
    case, result = solved("max-min", twist=status)
    assert judge(case, result).verdict == "right"
    assert_wrong(case, replace(result, status="optimal"), "false optimal")


@pytest.mark.parametrize("end", ["best", "worst", "ideal"])
def test_a_bound_off_by_a_ten_thousandth_of_its_range_is_wrong(end):
    case, result = solved("max-min")
    bound = result.bounds["f0"]
    moved = bound | {end: bound[end] + 1e-4 * (bound["worst"] - bound["best"])}
    assert_wrong(case, replace(result, bounds=result.bounds | {"f0": moved}), f"{end} of f0")


def test_misreported_numbers_are_wrong():
    case, result = solved("max-min")
    plan = result.plan
    assert_wrong(case, with_plan(result, least=plan.least + 1e-4), "membership least")
    assert_wrong(case, with_plan(result, memberships=plan.memberships | {"f1": 1}), "membership f1")
    nan = plan.objectives | {"f0": float("nan")}
    assert_wrong(case, with_plan(result, objectives=nan), "objective f0")
    assert_wrong(case, replace(result, payoff={}), "payoff row 0")


def test_a_plan_that_breaks_a_row_is_wrong_even_if_unproved():
    case, result = solved("max-min")
    everything = {f"x[{column.name}]": 1.0 for column in case.model.columns}
    unproved = replace(with_plan(result, variables=everything), status="incomplete")
    assert_wrong(case, unproved, "breaks row")


@pytest.mark.parametrize("method", COMPROMISES)
def test_of_all_efficient_plans_some_are_not_a_methods_optimum(method):
    case, result = solved(method)
    plans = solved("exact-front")[1].plans
    reasons = [judge(case, replace(result, plans=(plan,))).reason for plan in plans]
    assert "" in reasons
    assert any("false optimal" in reason for reason in reasons)


def test_a_false_verdict_on_efficiency_is_wrong():
    case, result = solved("two-phase")
    assert_wrong(case, with_plan(result, efficient=False), "false dominated")
    values = case.disguised.shown(case.disguised.outcome({}))
    idle = with_plan(result, variables={}, objectives={"f0": values[0], "f1": values[1]})
    idle = replace(idle, status="incomplete")
    assert_wrong(case, idle, "false efficient")
    assert judge(case, with_plan(idle, efficient=False)).verdict == "unanswered"


@pytest.mark.parametrize(
    ("method", "kind"),
    [("exact-front", "independent-set"), ("dichotomic", "diet"), (GRID, "lot-sizing")],
)
def test_a_front_that_lacks_a_point_is_wrong(method, kind):
    case, result = solved(method, kind)
    assert judge(case, result).verdict == "right"
    for k in range(len(result.plans)):
        fewer = replace(result, plans=result.plans[:k] + result.plans[k + 1 :])
        assert judge(case, fewer).verdict == "wrong"


def test_a_repeated_point_or_a_false_claim_of_completeness_is_wrong():
    case, result = solved("exact-front")
    assert_wrong(case, replace(result, plans=(*result.plans, result.plan)), "repeated")
    case, result = solved("dichotomic", "diet")
    assert_wrong(case, replace(result, complete=True), "false complete")


def test_claiming_nothing_is_unanswered():
    case, result = solved("max-min")
    assert judge(case, replace(result, status="error", plans=())).verdict == "unanswered"
    assert judge(case, with_plan(result, efficient=None)).verdict == "unanswered"


def test_a_plan_that_is_worse_on_a_held_objective_has_no_satisfaction_there():
    case, result = solved("max-min", twist="agreeing")
    assert judge(case, result).verdict == "right"
    idle = replace(result.plan, variables={}, memberships={"f0": 0.0, "f1": 0.0})
    outcome = case.disguised.outcome({})
    assert (outcome >= case.reference.worst + 1).all()
    assert not list(misjudged(case, idle, outcome))
    assert len(list(misjudged(case, replace(idle, memberships={"f0": 1, "f1": 1}), outcome))) == 2
    assert len(list(misjudged(case, idle, case.reference.worst))) == 2


def test_an_exception_is_wrong():
    judgement = run(solved("max-min")[0], "no-such-solver")
    assert (judgement.verdict, judgement.reason[:17]) == ("wrong", "raised InputError")
