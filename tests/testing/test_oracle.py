"""The oracle, against answers worked out on paper or published."""

import pytest

import satisfice
from satisfice.testing import Oracle, TinyProblem
from satisfice.testing.oracle import outcome_of, vertices
from satisfice.testing.suites import hard_cases

TRADE = TinyProblem([(0, 4)], [("output", "max", [1], 10), ("cost", "min", [2])], [([1], ">=", 1)])


def test_the_front_of_nearly_equal_costs():
    expected = {(3000006, 16), (3000018, 15), (3000021, 14), (3000025, 13), (3000037, 12)}
    assert Oracle(hard_cases.NEARLY_EQUAL_COSTS).front == expected


def test_weakly_dominated_points_are_not_on_the_front():
    assert Oracle(hard_cases.TIED[-1]).front == {(1, 5, 5), (1, 6, 2)}


def test_senses_and_constants_are_kept():
    oracle = Oracle(TRADE)
    assert oracle.plans == {(1,): (11, 2), (2,): (12, 4), (3,): (13, 6), (4,): (14, 8)}
    assert oracle.bounds == {"output": (14, 11), "cost": (2, 8)}
    assert oracle.max_min == pytest.approx(1 / 3)


def test_the_payoff_table_need_not_span_the_range():
    problem = hard_cases.BEYOND_THE_PAYOFF_TABLE
    assert Oracle(problem, "payoff").bounds["f3"] == (0, 4)
    assert Oracle(problem, "range").bounds["f3"] == (0, 9)
    assert Oracle(problem, "payoff").max_min == 0


def test_shapes_and_soft_constraints_give_their_memberships():
    problem = TinyProblem(TRADE.variables, TRADE.objectives, soft=[("wish", [1], (0, 2, 3))])
    oracle = Oracle(problem, shape=[0.5, 0.9])
    assert (4,) not in oracle.plans
    assert oracle.memberships([1]) == pytest.approx({"output": 0.5, "cost": 0.9, "wish": 0.5})


def test_vertices_include_a_fractional_optimum():
    rows = [([2, 1], "<=", 2), ([1, 2], "<=", 2)]
    problem = TinyProblem([(0, 5)] * 2, [("f", "max", [1, 1])], rows, continuous=[0, 1])
    assert max(outcome_of(problem, x) for x in vertices(problem)) == pytest.approx((4 / 3,))


def test_an_infeasible_problem_has_no_bounds():
    with pytest.raises(satisfice.Infeasible):
        _ = Oracle(TinyProblem([(0, 3)], [("f", "min", [1])], [([2], "==", 3)])).bounds


@pytest.mark.parametrize(
    "parts",
    [
        ([(0, 1)], [("f", "min", [1, 2])]),
        ([(0, 1)], [("f", "minimise", [1])]),
        ([(0, 1)], [("two words", "min", [1])]),
        ([(0, 1)], [("f", "min", [1])], [([1], "<", 1)]),
        ([(0, 99)] * 4, [("f", "min", [1] * 4)]),
    ],
)
def test_malformed_or_large_problems_are_refused(parts):
    with pytest.raises(satisfice.InputError):
        Oracle(TinyProblem(*parts))
