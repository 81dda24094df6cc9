"""`dynamic-front` and `exact-front` against enumeration."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import satisfice
from satisfice.testing.textbook.kinds import textbook_model
from satisfice_plugins.methods.boxes import corners
from satisfice_plugins.methods.states import layers, search
from tests.models import (
    DECIMAL,
    MILLIONS,
    NEAR_A_MILLION,
    SMALL,
    choose_one,
    dot,
    plugin,
    points,
    tiny,
    zimmermann,
)
from tests.stress.disguises import Disguised
from tests.stress.reference import Reference
from tests.stress.textbook import disguises

BOTH = ["dynamic-front", "exact-front"]
INTEGER_KINDS = ["set-covering", "cutting-stock", "bin-packing", "independent-set"]


def more(factor):
    return settings(max_examples=factor * settings.default.max_examples)


@dataclass(frozen=True, eq=False)
class Program:
    """Bounded integers with rows of every kind. Every objective is minimised."""

    ends: np.ndarray
    matrix: np.ndarray
    low: np.ndarray
    high: np.ndarray
    costs: np.ndarray

    @classmethod
    def drawn(cls, seed, *, real=False, plans=3000):
        random, ends = np.random.default_rng(seed), []
        while math.prod(high - low + 1 for low, high in ends) < plans / 3:
            low = random.choice([0, 0, 0, -2, 5])
            ends.append((low, low + random.choice([1, 1, 1, 2, 5])))
        ends, rows = np.array(ends), random.integers(0, 6)
        shape = rows, len(ends)
        matrix = random.integers(-5, 10, shape) * (random.random(shape) < random.uniform(0.3, 1))
        costs = random.integers(-20, 20, (random.integers(1, 6), len(ends))) * 1.0
        if real:
            costs += random.random(costs.shape) * (random.random((len(costs), 1)) < 0.8)
            matrix = matrix * np.where(
                random.random((rows, 1)) < 0.5, 1, np.sqrt(random.integers(1, 4, shape))
            )
        level = matrix @ random.integers(ends[:, 0], ends[:, 1] + 1)
        gaps = [(0, 0), (np.inf, 6), (9, np.inf), (4, 12), (np.inf, 0)]
        below, above = np.reshape([gaps[k] for k in random.integers(0, 5, rows)], (-1, 2)).T
        return cls(ends, matrix, level - below, level + above, costs)

    def model(self):
        m = pyo.ConcreteModel()
        m.x = pyo.Var(
            range(len(self.ends)),
            domain=pyo.Integers,
            bounds=lambda _, j: tuple(self.ends[j].tolist()),
        )
        x, m.rows = list(m.x.values()), pyo.ConstraintList()
        for row, low, high in zip(self.matrix.tolist(), self.low, self.high, strict=True):
            if any(row):
                m.rows.add((float(low), dot(row, x), float(high)))
        for k, cost in enumerate(self.costs.tolist()):
            m.add_component(f"f{k}", pyo.Objective(expr=dot(cost, x)))
        return m

    @cached_property
    def outcomes(self):
        grid = np.array(list(product(*(range(low, high + 1) for low, high in self.ends))))
        sums = grid @ self.matrix.T
        return (
            grid[((sums >= self.low - 1e-9) & (sums <= self.high + 1e-9)).all(axis=1)]
            @ self.costs.T
        )


def front_of(outcomes):
    left, kept = np.unique(np.round(outcomes, 9), axis=0), []
    while len(left):  # In lexicographic order, only earlier rows can dominate.
        kept.append(left[0])
        left = left[(left < left[0]).any(axis=1)]
    return np.array(kept)


def depth(found, outcomes, ranges):
    """The least error with which the points cover the outcomes."""
    found = np.array(found)
    with np.errstate(divide="ignore", invalid="ignore"):
        behind = (found - outcome for outcome in outcomes)
        return max(np.where(b > 1e-8, b / ranges, 0).max(axis=1).min() for b in behind)


def ranges_of(result):
    return np.array([abs(end["worst"] - end["best"]) for end in result.bounds.values()])


def assert_whole(result, outcomes):
    assert (result.status, result.complete, result.coverage_error) == ("optimal", True, 0), (
        result.message
    )
    assert all(plan.feasible and plan.efficient for plan in result.plans)
    np.testing.assert_allclose(
        np.unique(np.round(points(result), 9), axis=0), front_of(outcomes), atol=1e-8
    )


@pytest.fixture
def narrow(monkeypatch):
    """Bounds, beams and further sweeps come into play on models small enough to enumerate."""
    monkeypatch.setattr(search, "_FIRST_WIDTH", 5)
    monkeypatch.setattr(search, "_MOST_BOXES", 150)
    monkeypatch.setattr(layers, "_FEW", 0)
    monkeypatch.setattr(layers, "_COMPARED_ROWS", 2)


seeds = st.integers(0, 10**6)


@more(2)
@given(problem=tiny((SMALL, DECIMAL, MILLIONS, NEAR_A_MILLION), (1, 5), (2, 7)))
def test_the_dynamic_front_equals_enumeration(problem):
    result = satisfice.solve(problem.model(), method="dynamic-front")
    assert (result.status, result.complete) == ("optimal", True), result.message
    assert sorted(map(problem.of, result.plans)) == problem.front


@more(3)
@given(seed=seeds, real=st.booleans())
@example(seed=526, real=True)  # A row of real numbers is filled to the last digit.
def test_bounds_and_beams_lose_no_point(narrow, seed, real):
    program = Program.drawn(seed, real=real)
    assert_whole(satisfice.solve(program.model(), method="dynamic-front"), program.outcomes)


@pytest.mark.parametrize("method", BOTH)
@settings(max_examples=settings.default.max_examples // 3)
@given(seed=seeds)
def test_real_costs_on_integers_give_every_point(backend, method, seed):
    program = Program.drawn(seed, real=True, plans=60)
    assert_whole(satisfice.solve(program.model(), method=method, backend=backend), program.outcomes)


@pytest.mark.parametrize("options", [{"jobs": 2}, {"tolerance": 0.3}, {"bounds": "range"}])
@settings(max_examples=settings.default.max_examples // 3)
@given(seed=seeds, real=st.booleans())
def test_no_option_changes_the_exact_front(options, seed, real):
    program = Program.drawn(seed, real=real, plans=60)
    assert_whole(
        satisfice.solve(program.model(), method="exact-front", **options), program.outcomes
    )


@pytest.mark.parametrize("method", BOTH)
@settings(max_examples=settings.default.max_examples // 3)
@given(
    kind=st.sampled_from(INTEGER_KINDS), seed=seeds, count=st.integers(2, 3), disguise=disguises()
)
def test_no_disguise_changes_the_front(backend, method, kind, seed, count, disguise):
    model = textbook_model(kind, seed, count)
    hidden = Disguised(model, disguise)
    result = satisfice.solve(hidden.pyomo(), method=method, backend=backend)
    assert (result.status, result.complete) == ("optimal", True), result.message
    found = sorted(hidden.outcome(plan.variables).tolist() for plan in result.plans)
    assert found == sorted(Reference(model).front.tolist())


@pytest.mark.parametrize("method", BOTH)
@given(
    seed=seeds, real=st.booleans(), floor=st.sampled_from([0.1, 0.25, 0.5]), active=st.booleans()
)
def test_a_floor_binds_whether_or_not_its_goal_is_active(method, seed, real, floor, active):
    program = Program.drawn(seed, real=real, plans=100)
    kept = slice(0 if active or len(program.costs) == 1 else 1, None)
    goals = [f"f{k}" for k in range(len(program.costs))][kept]
    result = satisfice.solve(
        program.model(), method=method, goals=goals, changes={"goals.f0.floor": floor}
    )
    ends = result.bounds["f0"]
    limit = ends["worst"] - floor * (ends["worst"] - ends["best"])
    expected = front_of(program.outcomes[program.outcomes[:, 0] <= limit + 1e-9, kept])
    found = sorted(
        np.round([plan.objectives[name] for name in goals], 9).tolist() for plan in result.plans
    )
    assert result.complete
    np.testing.assert_allclose(found, expected, atol=1e-8)


@pytest.mark.parametrize("method", BOTH)
def test_floors_that_no_plan_meets_are_named(method):
    floors = {"goals.f0.floor": 0.9, "goals.f1.floor": 0.9}
    result = satisfice.solve(choose_one((0, 10), (5, 5), (10, 0)), method=method, changes=floors)
    assert result.status == "infeasible" and "f0" in result.message


@pytest.mark.parametrize(
    "method",
    ["exact-front:max_points={}", "dynamic-front:max_points={}", "dynamic-front:memory=0.0{}"],
)
@given(seed=seeds, real=st.booleans(), size=st.integers(1, 9))
def test_no_plan_escapes_the_error_of_a_stopped_front(method, seed, real, size):
    program = Program.drawn(seed, real=real, plans=1500)
    result = satisfice.solve(program.model(), method=method.format(size))
    front = front_of(program.outcomes)
    if result.complete:
        assert_whole(result, program.outcomes)
    elif ranges_of(result).all():
        assert depth(points(result), front, ranges_of(result)) <= result.coverage_error < np.inf
    for plan in result.plans:
        if plan.efficient:
            assert np.isclose(front, list(plan.objectives.values())).all(axis=1).any()


@given(seed=seeds, real=st.booleans(), solves=st.integers(1, 40))
def test_probes_for_the_error_lose_no_point_and_prove_nothing_false(seed, real, solves):
    """The clock is at its last second from the start, and runs out after some solves."""
    from satisfice_plugins.methods.exact_front import exact_front

    class Hurried:
        def __init__(self, problem):
            self._problem, self._clock, self._left = problem, iter([10]), solves

        def __getattr__(self, name):
            return next(self._clock, 1) if name == "seconds" else getattr(self._problem, name)

        def minimize(self, *objectives, **options):
            if (left := self._left) == 0:
                raise satisfice.LimitReached("The time limit was reached.")
            self._left = left - 1
            return self._problem.minimize(*objectives, **options)

    hurried = plugin(
        "methods", "hurried", lambda problem: exact_front(Hurried(problem)), front=True
    )
    program = Program.drawn(seed, real=real, plans=100)
    result = satisfice.solve(program.model(), method="hurried", plugins=[hurried])
    if result.complete:
        assert_whole(result, program.outcomes)
    elif ranges_of(result).all():
        assert depth(points(result), program.outcomes, ranges_of(result)) <= result.coverage_error


def test_past_its_memory_it_says_so_and_proves_a_useful_error():
    instance = "knapsack:items=25,objectives=3,seed=1"
    result = satisfice.solve(instance, method="dynamic-front:memory=0.15")
    assert result.status == "incomplete" and "0.15 MB" in result.message
    whole = satisfice.solve(instance, method="dynamic-front")
    true = depth(-np.array(points(result)), -np.array(points(whole)), ranges_of(result))
    assert 0 < true <= result.coverage_error < 0.5


@pytest.mark.parametrize("method", BOTH)
def test_points_closer_than_the_tolerance_are_one(method):
    a, b = math.sqrt(2), math.pi
    options = [
        (a, 9 * b),
        (5 * a + 1 / b, 5 * b),
        (5 * a + 1 / b + 1e-8, 5 * b - 1e-8),
        (9 * a, math.e),
    ]
    result = satisfice.solve(choose_one(*options), method=method)
    assert result.complete
    assert points(result) == [pytest.approx(options[k]) for k in (0, 1, 3)]


@pytest.mark.parametrize("method", BOTH)
def test_a_tie_that_rounding_breaks_leaves_no_dominated_point(method):
    """Two of the first item cost as much as the second, but not in doubles."""
    m = choose_one((0, 50), (math.pi, 40), (math.e * 3, 0))
    m.third = pyo.Var(domain=pyo.Binary)
    m.one.set_value(sum(m.pick.values()) + m.third == 1)
    m.f0.expr += math.nextafter(math.pi, 0) * m.third
    m.f1.expr += 45 * m.third
    assert [second for _, second in points(satisfice.solve(m, method=method))] == [50, 40, 0]


@pytest.mark.parametrize("method", BOTH)
def test_continuous_totals_and_their_bounds_are_followed(method):
    m = choose_one((1, 9), (2, 5), (4, 4), (5, 1), (7, 0))
    m.net, m.gross, m.spare = pyo.Var(bounds=(0.5, None)), pyo.Var(), pyo.Var(bounds=(2, 3))
    m.define = pyo.Constraint(expr=4 * m.net == m.f1.expr)
    m.taxed = pyo.Constraint(expr=m.gross == math.pi * m.net + math.e * m.pick[0] + 7)
    m.f1.expr = m.gross
    expected = [(1, 2.25 * math.pi + math.e + 7), (2, 1.25 * math.pi + 7), (4, math.pi + 7)]
    assert points(satisfice.solve(m, method=method)) == [pytest.approx(y) for y in expected]


def test_one_continuous_objective_still_leaves_a_list_of_points(backend):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(domain=pyo.Integers, bounds=(0, 4)), pyo.Var()
    m.above = pyo.Constraint(expr=m.y >= 5 * m.x - 0.3)
    m.made, m.cost = pyo.Objective(expr=m.x, sense=pyo.maximize), pyo.Objective(expr=m.y)
    result = satisfice.solve(m, method="exact-front", backend=backend)
    assert result.complete
    assert points(result) == [pytest.approx((x, 5 * x - 0.3)) for x in range(5)]


def covering():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(3), domain=pyo.NonNegativeIntegers)
    m.enough = pyo.Constraint(expr=dot([3, 5, 7], m.x.values()) >= 40)
    m.f0 = pyo.Objective(expr=dot([2, 6, 11], m.x.values()))
    m.f1 = pyo.Objective(expr=dot([9, 7, 4], m.x.values()))
    return m


def test_integers_that_only_cost_need_no_stated_bound():
    grid = np.array(list(product(range(20), repeat=3)))
    outcomes = grid[grid @ [3, 5, 7] >= 40] @ np.array([[2, 6, 11], [9, 7, 4]]).T
    assert_whole(satisfice.solve(covering(), method="dynamic-front"), outcomes)


def test_a_model_that_does_not_suit_names_the_variable_and_the_method_that_does():
    with pytest.raises(satisfice.Unsupported, match=r"x is continuous.*--method front"):
        satisfice.solve(zimmermann(), method="dynamic-front")
    endless = covering()
    endless.alike = pyo.Constraint(expr=endless.x[0] == 2 * endless.x[1])
    with pytest.raises(satisfice.Unsupported, match=r"x\[0\] has no bound.*--method front"):
        satisfice.solve(endless, method="dynamic-front")


def test_a_limit_is_exact_in_decimals_and_in_long_numbers():
    for weights, limit, most in [
        ((0.1, 0.2, 0.4), 0.3, 2),
        ((10**12, 10**12 + 1, 10**12 + 3), 2 * 10**12, 1),
    ]:
        m = pyo.ConcreteModel()
        m.x = pyo.Var(range(3), domain=pyo.Binary)
        m.room = pyo.Constraint(expr=dot(weights, m.x.values()) <= limit)
        m.count = pyo.Objective(expr=sum(m.x.values()), sense=pyo.maximize)
        m.cost = pyo.Objective(expr=dot([1, 2, 4], m.x.values()))
        assert points(satisfice.solve(m, method="dynamic-front"))[-1][0] == most


@given(
    st.integers(1, 4).flatmap(lambda p: st.lists(st.tuples(*[st.integers(0, 4)] * p), min_size=1))
)
def test_the_boxes_hold_just_what_no_point_dominates(vectors):
    vectors = np.array(vectors, float)
    boxes = corners(vectors, np.full(vectors.shape[1], 5.0))
    for y in product(range(5), repeat=vectors.shape[1]):
        assert (y < boxes).all(axis=1).any() != (vectors <= y).all(axis=1).any()
    assert ((boxes[:, None] <= boxes).all(axis=2).sum(axis=1) == 1).all()


@pytest.mark.parametrize("method", BOTH)
def test_a_limit_on_an_objective_binds(method):
    options = [(k, 10 - k) for k in range(10)]
    result = satisfice.solve(choose_one(*options), method=method, changes={"goals.f0.limit": 3})
    assert result.complete and points(result) == options[:4]


def test_front_uses_no_solver_unless_one_is_named_or_the_states_are_too_many(monkeypatch):
    instance = "knapsack:items=14,objectives=3,seed=1"
    free = satisfice.solve(instance, method="front")
    named = satisfice.solve(instance, method="front", backend="highs")
    monkeypatch.setattr("satisfice_plugins.methods.dynamic_front._STATES_PER_BOX", 1)
    crowded = satisfice.solve(instance, method="front")
    assert free.approach.startswith("dynamic-front") and free.cost["method_solves"] == 0
    for result in (named, crowded):
        assert result.approach.startswith("exact-front") and result.cost["method_solves"] > 0
        assert result.complete and points(result) == points(free)


@pytest.mark.parametrize(("most_values", "picked"), [(2, "dynamic-front"), (0, "exact-front")])
def test_wide_integers_get_only_a_short_try_of_the_states(monkeypatch, most_values, picked):
    for name, value in (("_MOST_VALUES", most_values), ("_LEAST_BOXES", 0.1)):
        monkeypatch.setattr(f"satisfice_plugins.methods.dynamic_front.{name}", value)
    result = satisfice.solve("knapsack:items=20,objectives=2,seed=1", method="front:error=0")
    assert result.complete and result.approach.startswith(picked)


def test_one_infeasible_plan_among_many_fails_the_audit():
    def careless(problem):
        program = problem.integer_program()
        yield from program.points(np.array([[1.0, 0, 0], [0, 1, 1], [0, 0, 1]]))

    model, mine = (
        choose_one((0, 10), (5, 5), (10, 0)),
        plugin("methods", "mine", careless, front=True),
    )
    result = satisfice.solve(model, method="mine", plugins=[mine])
    assert result.status == "error" and "breaks the constraint one by 1" in result.message
