"""Capital budgets with amounts of very unlike sizes. The values are by enumeration."""

from itertools import product
from random import Random

import numpy as np
import pyomo.environ as pyo
import pytest
from pytest import approx

import satisfice


def budgeting(outlays, worths, budget, divisible=0):
    """The first projects can be done in part."""
    m, each = pyo.ConcreteModel(), range(len(outlays))
    m.x = pyo.Var(
        each, bounds=(0, 1), domain=lambda _, j: pyo.Binary if j >= divisible else pyo.Reals
    )
    m.budget = pyo.Constraint(expr=sum(outlays[j] * m.x[j] for j in each) <= budget)
    m.risk = pyo.Objective(expr=sum((j + 1) * m.x[j] for j in each))
    m.worth = pyo.Objective(expr=sum(worths[j] * m.x[j] for j in each), sense=pyo.maximize)
    return m


def most_worth(outlays, worths, budget, divisible=0):
    best = 0.0
    for chosen in product([0, 1], repeat=len(outlays) - divisible):
        left, worth = (
            budget - np.dot(chosen, outlays[divisible:]),
            np.dot(chosen, worths[divisible:]),
        )
        if left >= 0:
            for j in sorted(range(divisible), key=lambda j: -worths[j] / outlays[j]):
                share = min(1, left / outlays[j])
                left, worth = left - share * outlays[j], worth + share * worths[j]
            best = max(best, worth)
    return best


@pytest.mark.parametrize("divisible", [0, 2, 8])
@pytest.mark.parametrize("seed", range(6))
def test_a_budgets_price_is_not_taken_for_a_penalty(seed, divisible):
    random = Random(seed)
    outlays = [round(10 ** random.uniform(*random.choice([(2, 4), (7, 8)])), 2) for _ in range(8)]
    worths = [round(outlay * random.uniform(1, 1.3), 2) for outlay in outlays]
    data = outlays, worths, round(0.6 * sum(outlays), 2), divisible
    result = satisfice.solve(budgeting(*data), method="lexicographic")
    assert (result.status, result.plan.objectives) == ("optimal", {"risk": 0, "worth": 0})
    assert result.bounds["worth"]["best"] == approx(most_worth(*data), rel=1e-7)


@pytest.mark.parametrize("seed", range(6))
def test_projects_that_all_return_the_same_get_no_slack_in_cents(seed):
    random = Random(seed)
    sizes = (random.uniform(*random.choice([(1, 3), (10, 11)])) for _ in range(7))
    outlays = [round(10**size, 2) for size in sizes]
    worths = [round(outlay * random.uniform(1.1, 1.100001), 2) for outlay in outlays]
    data = outlays, worths, sum(outlays[2:]) - 0.5
    result = satisfice.solve(budgeting(*data), method="lexicographic")
    assert (result.status, result.plan.objectives) == ("optimal", {"risk": 0, "worth": 0})
    assert result.bounds["worth"]["best"] == approx(most_worth(*data), rel=1e-7)


def test_a_budget_is_not_passed_by_a_visible_share_of_its_smallest_item():
    large = [98757179433.4, 99572448145.75, 39632587216.12, 98117634184.84, 98077426605.19]
    outlays = [44173392526.25, 758378294.97, 1580.41, *large]
    returns = [1.1, 1.216, 1.282, 1.085, 1.154, 1.066, 1.01, 1.249]
    data = outlays, np.multiply(outlays, returns).round(2).tolist(), 334584827439.05
    result = satisfice.solve(budgeting(*data))
    assert result.bounds["worth"]["best"] == approx(most_worth(*data), rel=1e-7)
