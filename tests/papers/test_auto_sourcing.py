"""Nazari-Shirkouhi et al. Expected optima are from a separate implementation."""

import pyomo.environ as pyo
import pytest

import satisfice
from tests.papers.solving import assert_bounds, membership, solved

CASE = "auto-sourcing"


def at(gamma, method="two-phase", backend="highs"):
    return solved(CASE, method, backend, treatment=f"bertsimas-sim:gamma={gamma},rhs={gamma / 25}")


@pytest.mark.parametrize(
    ("gamma", "cost", "defects"),
    [
        (0, 63_883.807, 135.967),
        pytest.param(5, 66_624.998, 142.175, marks=pytest.mark.slow),
        pytest.param(10, 69_266.498, 148.382, marks=pytest.mark.slow),
        pytest.param(15, 72_069.735, 154.589, marks=pytest.mark.slow),
        pytest.param(20, 74_790.121, 160.797, marks=pytest.mark.slow),
        (25, 77_585.179, 167.951),
    ],
)
def test_the_ideal_at_each_level_of_caution(gamma, cost, defects):
    ideal = [ends["ideal"] for ends in at(gamma).bounds.values()]
    assert ideal[0] == pytest.approx(cost, abs=0.6)  # the tolerance, 1e-6 of the range
    assert ideal[1:] == pytest.approx([defects, 1056.75, 1062.25], abs=2e-3)


PAYOFF = {
    0: ((63_883.807, 621_370.1), 135.967, 287.577, 302.063, 0.62125),
    25: ((77_585.179, 590_155.5), 167.951, 332.484, 359.002, 0.62149),
}


def assert_bounds_and_two_phase(gamma, backend):
    cost, defects, environment, social, least = PAYOFF[gamma]
    result = at(gamma, backend=backend)
    assert_bounds(
        result,
        cost=cost,
        defects=(defects, 701.5),
        environment=(1056.75, environment),
        social=(1062.25, social),
    )
    # All four goals bind, so the second phase gains nothing.
    assert (result.plan.least, result.plan.mean) == membership((least, least))


@pytest.mark.parametrize("gamma", PAYOFF)
def test_bounds_and_two_phase(gamma):
    assert_bounds_and_two_phase(gamma, "highs")


@pytest.mark.slow
@pytest.mark.parametrize("gamma", PAYOFF)
def test_bounds_and_two_phase_on_every_solver(gamma, backend):
    assert_bounds_and_two_phase(gamma, backend)


def test_even_with_no_minimum_levels_there_are_more_defects_than_printed():
    levels = ("flexibility", "service", "rating")
    changes = tuple((f"items.I{i}.min_{level}", 0) for i in range(1, 6) for level in levels)
    fewest = solved(CASE, "max-min", changes=changes).bounds["defects"]["ideal"]
    assert fewest == pytest.approx(126.733, abs=1e-3)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ((359_221.397, 293.492, 576.76, 597.218), (0.554542, 0.297231, 0.192523)),
        ((313_482.5, 293.578, 576.642, 597.104), (0.546238, 0.2919, 0.191813)),
    ],
)
def test_table_15_proximities_follow_from_the_printed_values(values, expected):
    ideal = (82_587.264, 68.331, 884.995, 894.85)
    m = pyo.ConcreteModel()
    m.pick = pyo.Var(range(5), domain=pyo.Binary)
    m.one = pyo.Constraint(expr=sum(m.pick.values()) == 1)
    # Plan 4 is the printed one. Plan k reaches the ideal of objective k, and is poor on the rest.
    poor = (1e6, 1e3, 0, 0)

    def objective(m, k):
        others = sum((ideal[k] if j == k else poor[k]) * m.pick[j] for j in range(4))
        return values[k] * m.pick[4] + others

    m.f = pyo.Objective(range(4), rule=objective, sense=lambda m, k: 1 if k < 2 else -1)
    proximity = satisfice.solve(m, method="max-min", backend="highs").plan.metrics["proximity"]
    assert [proximity[d] for d in ("d1", "d2", "dinf")] == pytest.approx(expected, abs=2e-6)
