"""Penalties that are multiplied out, as `1e9 * (demand - shipped)` is. Values are by hand."""

from itertools import product

import pyomo.environ as pyo
import pytest
from pytest import approx

import satisfice
from tests.models import dot, plugin

pytestmark = pytest.mark.filterwarnings("ignore::satisfice.SatisficeWarning")
COSTS, RISKS, DEMANDS = (1, 4, 10), (10, 4, 1), (3, 7)
FORMS = ["at most", "at least", "share", "choice"]


def transport(form, penalty=1e9, supply=12):
    """Any of three suppliers can serve all 10 units, so the corners are 10 times their numbers."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(3), range(2), bounds=(0, None))
    sent = [m.x[i, 0] + m.x[i, 1] for i in range(3)]
    got = [sum(m.x[i, j] for i in range(3)) for j in range(2)]
    m.supply = pyo.Constraint(range(3), rule=lambda _, i: sent[i] <= supply)
    if form == "at most":
        m.demand = pyo.Constraint(range(2), rule=lambda _, j: got[j] <= DEMANDS[j])
        missed = 10 - sum(got)
    elif form == "at least":
        m.demand = pyo.Constraint(range(2), rule=lambda _, j: got[j] >= DEMANDS[j])
        missed = sum(got) - 10
    else:
        m.served = pyo.Var(range(2), domain=pyo.Binary if form == "choice" else pyo.UnitInterval)
        m.demand = pyo.Constraint(range(2), rule=lambda _, j: got[j] == DEMANDS[j] * m.served[j])
        missed = 2 - sum(m.served.values())
    m.cost = pyo.Objective(expr=dot(COSTS, sent) + penalty * missed)
    m.risk = pyo.Objective(expr=dot(RISKS, sent) + 100 * missed)
    return m


def ends(result):
    return [bound[end] for bound in result.bounds.values() for end in ("best", "worst")]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("penalty", [1e6, 1e9])
def test_an_unpaid_penalty_changes_nothing(backend, form, penalty):
    result = satisfice.solve(transport(form, penalty), method="two-phase", backend=backend)
    assert ends(result) == approx([10, 100, 10, 100], abs=1e-4)
    assert result.plan.objectives == approx({"cost": 40, "risk": 40}, abs=1e-4)
    assert (result.status, result.plan.efficient) == ("optimal", True)


@pytest.mark.parametrize("form", FORMS)
def test_the_front_keeps_every_corner(backend, form):
    result = satisfice.solve(transport(form), method="front:error=0", backend=backend)
    corners = sorted(tuple(plan.objectives.values()) for plan in result.plans)
    assert corners == [approx(each, abs=1e-4) for each in [(10, 100), (40, 40), (100, 10)]]


def test_a_penalty_that_must_be_paid_is_reported(backend):
    result = satisfice.solve(transport("at most", supply=3), method="sum", backend=backend)
    assert result.plan.objectives == approx({"cost": 1e9 + 45, "risk": 145}, abs=1e-4)


def test_the_rule_range_counts_the_penalty():
    result = satisfice.solve(transport("at most"), bounds="range")
    assert ends(result) == approx([10, 1e10, 10, 1000], rel=1e-12, abs=1e-4)


def test_a_method_can_state_a_plan_by_the_users_variables():
    def stated(problem):
        return problem.point({"x[1,0]": 3, "x[1,1]": 7})

    plugins = [plugin("methods", "stated", stated)]
    result = satisfice.solve(transport("at most"), method="stated", plugins=plugins)
    assert result.plan.objectives == approx({"cost": 40, "risk": 40}, abs=1e-4)
    assert result.plan.variables == {"x[1,0]": 3, "x[1,1]": 7}


@pytest.mark.parametrize("explicit", [False, True])
def test_a_penalty_that_must_be_paid_hides_no_other_cost(backend, explicit):
    """All 9 units go out. Each goes to the customer who suits cost, or the one who suits risk."""
    m = transport("at most", supply=3)
    m.del_component(m.cost), m.del_component(m.risk)
    first, second = (dot((1, 2, 3), [m.x[i, j] for i in range(3)]) for j in range(2))
    missed = 10 - sum(m.x.values())
    if explicit:
        m.short = pyo.Var(range(2), bounds=(0, None))
        for j in range(2):
            m.demand[j].set_value(m.demand[j].body + m.short[j] == DEMANDS[j])
        missed = sum(m.short.values())
    m.cost = pyo.Objective(expr=first + 1e9 * missed)
    m.risk = pyo.Objective(expr=second + 1e9 * missed)
    result = satisfice.solve(m, method="max-min", backend=backend)
    # The first customer takes 2 or 3 units: at least 2 x 1, and at most 3 x 3, of a total of 18.
    assert [end - 1e9 for end in ends(result)] == approx([2, 9, 9, 16], abs=1e-4)
    assert result.plan.least == approx(0.5, abs=1e-5)


def test_costs_with_a_few_decimals_keep_every_digit(backend):
    """Beside 1e9, a double holds 1.27 only as 1.26999998."""
    m = transport("at most")
    sent = [m.x[i, 0] + m.x[i, 1] for i in range(3)]
    m.cost.set_value(dot((1.27, 4.01, 10.33), sent) + 1e9 * (10 - sum(sent)))
    result = satisfice.solve(m, method="two-phase", backend=backend)
    assert ends(result) == approx([12.7, 103.3, 10, 100], rel=1e-7)


def test_penalties_that_differ_by_row_and_by_column(backend):
    """Nine units on offer meet nine of demand, so that no single row explains the costs."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(2), range(2), bounds=(0, None))
    unsold = [(4, 5)[i] - m.x[i, 0] - m.x[i, 1] for i in range(2)]
    unmet = [(3, 6)[j] - m.x[0, j] - m.x[1, j] for j in range(2)]
    m.limits = pyo.Constraint(range(4), rule=lambda _, k: (unsold + unmet)[k] >= 0)
    penalty = dot((1e9, 3e9, 2e9, 7e9), unsold + unmet)
    m.cost = pyo.Objective(expr=dot((1, 5, 4, 2), m.x.values()) + penalty)
    m.risk = pyo.Objective(expr=dot((3, 1, 1, 2), m.x.values()) + penalty)
    # With t = x[0, 0] from 0 to 3, cost is 36 - 6 t and risk is 11 + 3 t.
    result = satisfice.solve(m, method="max-min", backend=backend)
    assert ends(result) == approx([18, 36, 11, 20], abs=1e-5)
    assert result.plan.least == approx(0.5, abs=1e-6)


@pytest.mark.parametrize("method", ["exact-front", "dynamic-front", "augmecon:points=exact"])
def test_an_assignment_with_a_penalty_for_each_task_left_out(backend, method):
    costs, hours = ((1, 4, 6), (2, 3, 7), (5, 1, 2)), ((6, 3, 1), (5, 4, 1), (1, 6, 4))
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(3), range(3), domain=pyo.Binary)
    left = [1 - sum(m.x[task, k] for k in range(3)) for task in range(3)]
    m.once = pyo.Constraint(range(3), rule=lambda _, task: left[task] >= 0)
    for name, table in (("cost", costs), ("hours", hours)):
        total = sum(table[task][k] * x for (task, k), x in m.x.items())
        m.add_component(name, pyo.Objective(expr=total + 1e9 * sum(left)))
    every = {
        tuple(sum(table[task][k] for task, k in enumerate(picks)) for table in (costs, hours))
        for picks in product(range(3), repeat=3)
    }
    front = {p for p in every if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in every)}
    result = satisfice.solve(m, method=method, backend=backend)
    assert result.complete
    assert {tuple(plan.objectives.values()) for plan in result.plans} == front


@pytest.mark.parametrize("gamma", [0, 1, 2])
def test_a_paid_penalty_under_a_robust_capacity(backend, gamma):
    """A unit takes 1 hour of 8, or 2 at worst. So 8, 16/3 or 4 of the 10 units can be made."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(2), bounds=(0, None))
    hours = [satisfice.uncertain(m, f"hours{j}", (1, 1, 2)) for j in range(2)]
    m.capacity = pyo.Constraint(expr=dot(hours, m.x.values()) <= 8)
    missed = 10 - m.x[0] - m.x[1]
    m.demand = pyo.Constraint(expr=missed >= 0)
    m.cost = pyo.Objective(expr=m.x[0] + 3 * m.x[1] + 1e9 * missed)
    m.risk = pyo.Objective(expr=3 * m.x[0] + m.x[1] + 1e9 * missed)
    treatment = f"bertsimas-sim:gamma={gamma}"
    result = satisfice.solve(m, method="max-min", treatment=treatment, backend=backend)
    if gamma == 2:  # The penalty is forced through the robust row, and cannot be moved there.
        assert (result.status, result.plan.efficient) == ("incomplete", None)
        assert "'cost' was held constant, but its values differ by 8" in result.message
        return
    assert result.status == "optimal"
    made, spread = (8, 16 / 3)[gamma], (8, 0)[gamma]
    paid = 1e9 * (10 - made) + 2 * made
    assert [end - paid for end in ends(result)] == approx([-spread, spread] * 2, abs=1e-4)
    assert result.plan.objectives == approx({"cost": paid, "risk": paid}, abs=1e-4)
