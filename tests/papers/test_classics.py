"""Two textbook examples, written as a user would write them."""

import math

import pyomo.environ as pyo
import pytest

import satisfice
from tests.papers.solving import assert_bounds


def test_zimmermanns_example(backend):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(domain=pyo.NonNegativeReals)
    m.y = pyo.Var(domain=pyo.NonNegativeReals)
    m.trade = pyo.Objective(expr=-m.x + 2 * m.y, sense=pyo.maximize)
    m.profit = pyo.Objective(expr=2 * m.x + m.y, sense=pyo.maximize)
    m.limits = pyo.ConstraintList()
    for a, b, limit in [(-1, 3, 21), (1, 3, 27), (4, 3, 45), (3, 1, 30)]:
        m.limits.add(a * m.x + b * m.y <= limit)
    result = satisfice.solve(m, method="max-min", backend=backend)
    assert_bounds(result, trade=(14, -3), profit=(21, 7))
    assert result.plan.least == pytest.approx(23 / 31, abs=1e-6)
    assert result.plan.variables == pytest.approx({"x": 156 / 31, "y": 227 / 31}, abs=1e-5)


@pytest.mark.parametrize(("gamma", "best"), [(0, 1.2), (5, 1.17089), (10, 1.16011)])
def test_bertsimas_and_sims_portfolio(backend, gamma, best):
    m = pyo.ConcreteModel()
    m.share = pyo.Var(range(1, 151), domain=pyo.NonNegativeReals)
    m.whole = pyo.Constraint(expr=sum(m.share.values()) == 1)

    def gain(i):
        mode, deviation = 1.15 + 0.05 * i / 150, 0.05 / 450 * math.sqrt(2 * i * 150 * 151)
        return satisfice.uncertain(m, f"gain[{i}]", (mode - deviation, mode, mode + deviation))

    m.gain = pyo.Objective(expr=sum(gain(i) * m.share[i] for i in m.share), sense=pyo.maximize)
    plan = satisfice.solve(m, treatment=f"bertsimas-sim:gamma={gamma}", backend=backend).plan
    assert plan.objectives["gain"] == pytest.approx(best, abs=1e-5)
