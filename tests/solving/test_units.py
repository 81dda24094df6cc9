"""Units, constants, penalties and big-Ms change no answer. Values are by hand or by enumeration."""

import os
from itertools import accumulate, combinations, permutations, product
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest
from pytest import approx

import satisfice
from tests.models import choose_one, dot, points

AWKWARD = os.environ.get("SATISFICE_AWKWARD")
needs_files = pytest.mark.skipif(not AWKWARD, reason="needs SATISFICE_AWKWARD")


def minimising(model, *expressions):
    model.f = pyo.Objective(range(len(expressions)), rule=lambda _, k: expressions[k])
    return model


def values(result):
    return tuple(result.plan.objectives.values())


def ends(result):
    return [bound[end] for bound in result.bounds.values() for end in ("best", "worst")]


def purchase(demand, offers):
    """Each offer is a capacity, a fixed charge, and a cost per unit for each objective."""
    m, (capacity, charge, *costs) = pyo.ConcreteModel(), zip(*offers, strict=True)
    m.buy = pyo.Var(range(len(offers)), bounds=(0, None))
    m.use = pyo.Var(range(len(offers)), domain=pyo.Binary)
    m.enough = pyo.Constraint(expr=sum(m.buy.values()) == demand)
    m.room = pyo.Constraint(
        range(len(offers)), rule=lambda m, i: m.buy[i] <= capacity[i] * m.use[i]
    )
    first, *others = (dot(cost, list(m.buy.values())) for cost in costs)
    return minimising(m, first + dot(charge, list(m.use.values())), *others)


@pytest.mark.one_backend
@pytest.mark.parametrize("unit", [1e-3, 1, 1e6, 1e8])
def test_the_unit_of_the_quantities_scales_the_bounds(backend, unit):
    offers = [
        (7, 27.4, 5.63, 7.79, 16.22),
        (6.4, 11.8, 19.39, 8.41, 4.56),
        (8.3, 7.1, 7.05, 7.2, 2.72),
    ]
    model = purchase(9.4 * unit, [(top * unit, fee * unit, *costs) for top, fee, *costs in offers])
    assert satisfice.solve(model, backend=backend).bounds["f[0]"]["worst"] == approx(99.208 * unit)


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("unit", [1, 10**6])
@pytest.mark.filterwarnings("ignore::satisfice.SatisficeWarning")
def test_a_penalty_that_must_be_paid_leaves_one_plan(backend, whole, unit):
    offers = [(30 * unit + 7, 60 * unit, 4.21, 9.5), (50 * unit + 3, 90 * unit, 7.13, 2.25)]
    m = purchase(86 * unit + 10, offers)
    m.unmet = pyo.Var(bounds=(0, None))
    m.enough.set_value(sum(m.buy.values()) + m.unmet == 86 * unit + 10)
    m.f[0].set_value(m.f[0].expr + 1e8 * m.unmet)
    m.f[1].set_value(m.f[1].expr + 30 * m.unmet)
    for variable in (*m.buy.values(), m.unmet) if whole else ():
        variable.domain = pyo.NonNegativeIntegers
    result = satisfice.solve(m, method="two-phase", backend=backend)
    cost = sum(top * price + fee for top, fee, price, _ in offers) + 6e8 * unit
    assert (result.status, ends(result)[:2]) == ("optimal", approx([cost, cost], rel=1e-13))


@pytest.mark.filterwarnings("ignore::satisfice.SatisficeWarning")
def test_whole_quantities_in_the_millions_open_no_idle_supplier(backend):
    offers = [(67e6, 161e6, 9.5, 8), (66e6, 90e6, 12, 4), (52e6, 70e6, 7, 15), (40e6, 55e6, 19, 3)]
    m = purchase(100e6 + 1, offers)
    for variable in m.buy.values():
        variable.domain = pyo.NonNegativeIntegers
    table = satisfice.solve(m, method="two-phase", backend=backend).payoff_table().to_numpy()
    assert table[1].tolist() == [145e6 + 40e6 * 19 + (60e6 + 1) * 12, 120e6 + (60e6 + 1) * 4]


def test_no_plan_pays_for_a_supplier_that_it_does_not_use(backend):
    offers = [(23e6, 144e6, 18.32, 10.34), (36e6, 247e6, 4.38, 10.55), (71e6, 38e6, 9.44, 5.48)]
    result = satisfice.solve(purchase(70e6, offers), backend=backend)
    assert values(result) == approx((698.8e6, 383.6e6))
    assert set(result.plan.variables) == {"buy[2]", "use[2]"}


@pytest.mark.parametrize("method", ["max-min", "tchebycheff"])
def test_a_sunk_cost_takes_no_digit_of_a_small_objective(backend, method):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 3))
    minimising(m, 1e9 + 1e-6 * m.x, -1e9 + 2e-6 * (3 - m.x))
    plan = satisfice.solve(m, method=method, backend=backend).plan
    assert (plan.variables["x"], plan.least) == approx((1.5, 0.5), abs=1e-6)


def test_an_unpaid_penalty_hides_no_range(backend):
    m = pyo.ConcreteModel()
    m.a, m.b, m.unmet = pyo.Var(bounds=(0, 1)), pyo.Var(bounds=(0, 1)), pyo.Var(bounds=(0, None))
    m.need = pyo.Constraint(expr=m.a + m.b + m.unmet >= 1)
    minimising(m, 0.9 * m.a + 1e9 * m.unmet, m.b + 10 * m.unmet)
    result = satisfice.solve(m, method="max-min", backend=backend)
    assert [*ends(result), result.plan.least] == approx([0, 0.9, 0, 1, 0.5])


@pytest.mark.parametrize("bounds", [(None, None), (0, None), (-1e9, 1e9)])
def test_accounts_hide_no_constant_and_no_penalty(backend, bounds):
    m = pyo.ConcreteModel()
    m.a, m.b, m.unmet = pyo.Var(bounds=(0, 1)), pyo.Var(bounds=(0, 1)), pyo.Var(bounds=(0, None))
    m.running, m.fines, m.total = (pyo.Var(bounds=bounds) for _ in range(3))
    m.rows = pyo.ConstraintList()
    m.rows.add(m.a + m.b + m.unmet == 1)
    m.rows.add(m.running == 1e8 + 1e-3 * m.a)
    m.rows.add(1e9 * m.unmet == m.fines)
    m.rows.add(2 * m.total == 2 * (m.running + m.fines))
    result = satisfice.solve(minimising(m, m.total, m.b + 10 * m.unmet), backend=backend)
    assert (result.plan.variables["a"], result.plan.least) == approx((0.5, 0.5), abs=1e-6)
    assert result.plan.variables["total"] == approx(1e8 + 5e-4, abs=1e-7)


def test_the_bound_of_an_account_still_binds():
    m = pyo.ConcreteModel()
    m.x, m.profit = pyo.Var(bounds=(0, 10)), pyo.Var(bounds=(0, None))
    m.books = pyo.Constraint(expr=m.profit == 3 * m.x - 12)
    result = satisfice.solve(minimising(m, -m.profit, m.x), method="lexicographic:order=f[1]")
    assert result.plan.variables == {"x": 4}


@pytest.mark.filterwarnings("error")
def test_a_slack_hides_no_big_m(backend):
    m = pyo.ConcreteModel()
    m.x, m.idle, m.on = (
        pyo.Var(bounds=(0, 4)),
        pyo.Var(bounds=(0, None)),
        pyo.Var(domain=pyo.Binary),
    )
    m.gate = pyo.Constraint(expr=m.x + m.idle == 1e9 * m.on)
    result = satisfice.solve(minimising(m, m.x + m.on, -m.x), method="max-min", backend=backend)
    assert result.plan.variables == approx({"x": 16 / 9, "idle": 1e9 - 16 / 9, "on": 1}, abs=1e-6)


def test_a_slack_that_is_used_up_is_zero():
    m = pyo.ConcreteModel()
    m.x, m.y, m.spare = pyo.Var(bounds=(0, 0.1)), pyo.Var(bounds=(0, 0.7)), pyo.Var(bounds=(0, 1))
    m.room = pyo.Constraint(expr=m.x + m.y + m.spare == 0.8)
    assert satisfice.solve(minimising(m, -m.x - m.y)).plan.variables == {"x": 0.1, "y": 0.7}


def test_a_forbidding_cost_on_a_binary_leaves_the_fairest_plan(backend):
    random = np.random.default_rng(4)
    row, costs = random.integers(-9, 17, 10), random.integers(-18, 36, (2, 10))
    costs[0, 2], costs[1, 7] = 10**9, 10**8
    plans = np.array(list(product((0, 1), repeat=10)))
    images = plans[plans @ row == row[:2].sum()] @ costs.T
    table = np.array([min(images, key=tuple), min(images, key=lambda z: tuple(z[::-1]))])
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(10), domain=pyo.Binary)
    total, *objectives = (dot(each.tolist(), list(m.x.values())) for each in (row, *costs))
    m.row = pyo.Constraint(expr=total == int(row[:2].sum()))
    result = satisfice.solve(minimising(m, *objectives), method="max-min", backend=backend)
    fairest = ((table.max(axis=0) - images) / np.ptp(table, axis=0)).min(axis=1).max()
    assert result.plan.least == approx(fairest, abs=1e-6)


@pytest.mark.one_backend
@pytest.mark.parametrize("seed", range(4))
def test_a_big_m_of_a_billion_gives_the_true_payoff_table(backend, seed):
    length, weight, due = np.random.default_rng(seed).integers(2, 12, (3, 4)).tolist()
    m, jobs = pyo.ConcreteModel(), range(4)
    m.end, m.late = pyo.Var(jobs, bounds=lambda _, j: (length[j], None)), pyo.Var(bounds=(0, None))
    m.before, m.rows = pyo.Var(list(combinations(jobs, 2)), domain=pyo.Binary), pyo.ConstraintList()
    for (i, j), before in m.before.items():
        m.rows.add(m.end[i] + length[j] <= m.end[j] + 1e9 * (1 - before))
        m.rows.add(m.end[j] + length[i] <= m.end[i] + 1e9 * before)
    m.lateness = pyo.Constraint(jobs, rule=lambda m, j: m.late >= m.end[j] - due[j])
    images = []
    for order in permutations(jobs):
        done = list(zip(order, accumulate(length[j] for j in order), strict=True))
        images.append((sum(weight[j] * t for j, t in done), max(t - due[j] for j, t in done)))
    minimising(m, dot(weight, list(m.end.values())), m.late)
    result = satisfice.solve(m, method="two-phase", backend=backend)
    assert result.status == "optimal"
    table = [min(images), min(images, key=lambda z: z[::-1])]
    assert result.payoff_table().to_numpy() == approx(np.array(table), abs=1e-5)


def test_a_big_m_that_nothing_bounds_leaks_nothing(backend):
    m = pyo.ConcreteModel()
    m.made, m.sold = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, None))
    m.open = pyo.Var(domain=pyo.Binary)
    m.gate = pyo.Constraint(expr=m.made <= 1e9 * m.open)
    m.stock = pyo.Constraint(expr=m.made - m.sold == 3)
    m.spare = pyo.Var(bounds=(0, 4))
    m.other = pyo.Var(domain=pyo.Binary)
    m.lazy = pyo.Constraint(expr=m.sold + m.spare <= 1e10 * m.other)
    result = satisfice.solve(minimising(m, m.open + m.other - m.spare, m.spare), backend=backend)
    if (backend, result.status) != ("glpk", "incomplete"):
        assert (result.status, result.notes) == ("optimal", ())
        assert result.payoff_table().to_numpy() == approx(np.array([[-2, 4], [1, 0]]))
    assert (result.plan.variables["open"], result.plan.feasible) == (1, True)


def test_an_idle_variable_stays_away_from_its_bound_of_a_billion(backend):
    m = pyo.ConcreteModel()
    m.x, m.peak = pyo.Var(bounds=(0, 4)), pyo.Var(bounds=(0, 1e9))
    m.above = pyo.Constraint(expr=m.peak >= m.x + 1)
    plan = satisfice.solve(minimising(m, m.x, -m.x), method="max-min", backend=backend).plan
    assert plan.variables == approx({"x": 2, "peak": 3})


@pytest.mark.filterwarnings("error")
def test_what_is_left_of_a_cancellation_sets_no_scale(backend):
    m, nothing = pyo.ConcreteModel(), 0.1 + 0.2 - 0.3
    m.inflow, m.outflow, m.other = (pyo.Var(bounds=(0, top)) for top in (8, 6, 5))
    m.balance = pyo.Constraint(expr=m.inflow - m.outflow + nothing * m.other == nothing)
    result = satisfice.solve(minimising(m, m.inflow + m.other, -m.outflow), backend=backend)
    assert values(result) == approx((3, -3))


@pytest.mark.parametrize("value", [1 + 2e-16, 1 - 1e-8, 1 + 1e-6])
def test_a_variable_may_be_fixed_at_a_solvers_value(value):
    m = pyo.ConcreteModel()
    m.x, m.on, m.level = pyo.Var(bounds=(0, 10)), pyo.Var(domain=pyo.Binary), pyo.Var()
    m.on.fix(value, skip_validation=True)
    m.level.fix(2 + 1e-8)
    m.link, m.met = pyo.Constraint(expr=m.x <= 4 * m.on), pyo.Constraint(expr=m.level <= 2)
    assert values(satisfice.solve(minimising(m, m.x, 10 - m.x), method="max-min")) == (2, 8)
    assert m.on.value == value
    m.on.fix(0.5, skip_validation=True)
    assert satisfice.solve(m).status == "infeasible"


def test_a_number_that_multiplies_a_fixed_variable_is_a_coefficient():
    m = pyo.ConcreteModel()
    m.kept, m.free = pyo.Var(), pyo.Var(bounds=(0, 20))
    m.kept.fix(5)
    m.room = pyo.Constraint(expr=satisfice.uncertain(m, "w", (1, 1, 2)) * m.kept + m.free <= 12)
    minimising(m, satisfice.uncertain(m, "p", (7, 8, 11)) * m.kept - m.free)
    assert values(satisfice.solve(m, treatment="bertsimas-sim:gamma=1")) == approx((11 * 5 - 2,))


def test_a_fractional_balance_gives_a_robust_objective_its_step():
    m = pyo.ConcreteModel()
    m.n, m.rest = pyo.Var(domain=pyo.Integers, bounds=(0, 5)), pyo.Var(bounds=(0, None))
    m.balance = pyo.Constraint(expr=m.n + m.rest == 5.25)
    p, q = satisfice.uncertain(m, "p", (1, 1, 2)), satisfice.uncertain(m, "q", (1, 1, 3))
    minimising(m, p * m.n + q * m.rest, -m.n)
    result = satisfice.solve(m, method="exact-front", treatment="bertsimas-sim:gamma=1")
    assert points(result) == [(9.25, -4), (10.25, -5)]


@pytest.mark.parametrize("method", ["sum", "lexicographic:order=f1,f2", "tchebycheff"])
def test_a_method_on_objectives_holds_none(method):
    model = choose_one((10, 0, 100), (10, 100, 0), (11, 0, 1))
    assert values(satisfice.solve(model, method=method)) == (11, 0, 1)
    assert values(satisfice.solve(model, method="average"))[0] == 10


@pytest.mark.one_backend
@needs_files
@pytest.mark.filterwarnings("ignore::satisfice.SatisficeWarning")
def test_ninety_blocks_with_stored_zeros(backend):
    result = satisfice.solve(Path(AWKWARD, "blocks.mop"), method="lexicographic", backend=backend)
    assert (values(result), result.plan.efficient) == ((-361, 3342, 3513), True)


@needs_files
@pytest.mark.filterwarnings("ignore::satisfice.SatisficeWarning")
def test_the_energy_system_of_urbs(backend):
    result = satisfice.solve(Path(AWKWARD, "urbs-24h.mop"), method="two-phase", backend=backend)
    assert (result.status, result.plan.efficient) == ("optimal", True)
    assert ends(result)[0] == approx(21_507_182_015)
    assert result.plan.least == approx(0.57493, abs=1e-5)


def test_a_wide_range_alone_is_no_danger():
    """The cost's range is 7e8 times its least coefficient, but its coefficients are all alike."""
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(range(300), bounds=(0, 8000)), pyo.Var(domain=pyo.Binary)
    total = sum(m.x.values())
    m.need = pyo.Constraint(expr=total >= 100 * m.y + 1000)
    cost = dot(range(1, 600, 2), list(m.x.values())) + 5 * m.y
    result = satisfice.solve(minimising(m, cost, -total - m.y), method="max-min")
    # Buying the cheapest share s costs s^2 of the range, and 1 - s^2 = s at the golden ratio.
    assert (result.plan.least, result.notes) == (approx(0.618, abs=1e-3), ())
