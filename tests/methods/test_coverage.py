"""No feasible plan escapes a front's stated error, whatever the model's units."""

from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import satisfice
from satisfice.testing.textbook.kinds import KINDS
from satisfice.testing.textbook.model import Model
from satisfice.testing.textbook.searches import linear
from tests.methods.covering import Returned, corner_outcomes, sampled_front
from tests.stress.disguises import Disguised, draw_disguise
from tests.stress.reference import Reference
from tests.stress.textbook import Case, make_case

pytestmark = pytest.mark.filterwarnings("ignore::satisfice.SatisficeWarning")

SHAPES = {name: generate(Random(0)) for name, generate in KINDS.items()}
CONTINUOUS = [name for name, m in SHAPES.items() if not any(c.integer for c in m.columns)]
INTEGER = [name for name, m in SHAPES.items() if m.integer]
SEEDS = st.integers(0, 10**6)
FEW = settings(max_examples=max(3, settings().max_examples // 5))
SAME = 1e-6


def textbook(kind, seed, objectives):
    disguise = draw_disguise(Random(seed))
    return make_case(kind, seed, disguise, "front", objectives=objectives)


def small(seed, objectives, integers):
    """A model whose basic solutions can be listed. Small coefficients make many ties."""
    random, model = Random(seed), Model()
    largest = random.choice([2, 9])
    columns = [model.add("x", random.randint(1, 6)) for _ in range(3 if integers else 4)]
    top = random.choice([1, 1, 2])
    columns += [model.add("n", top, integer=True) for _ in range(integers)]
    for _ in range(3):
        terms = {j: random.randint(-1, largest) or 1 for j in columns}
        model.at_most(terms, random.randint(2, 5 * largest))
    for _ in range(objectives):
        model.minimise(
            {j: random.randint(-largest, largest) for j in columns} | {0: random.choice([-1, 1])}
        )
    disguised = Disguised(model, draw_disguise(random, objectives))
    return Case("diet", "", model, disguised, Reference(model), "front", np.ones(objectives))


def solved(case, method, backend, **options):
    result = satisfice.solve(case.disguised.pyomo(), method=method, backend=backend, **options)
    assert result.plans, f"{case}: {result.message}"
    assert max(case.disguised.violation(plan.variables)[0] for plan in result.plans) < 1e-5
    return result, Returned(case, result)


def assert_complete_and_efficient(case, result, front):
    assert (result.status, result.complete) == ("optimal", True), f"{case}: {result.message}"
    assert result.coverage_error == 0
    # Over a steep part, a loss of the last digit buys a visible gain.
    assert max(map(case.reference.gain, front.points[:: 1 + len(front.points) // 8])) < 1e-4


def hull_depth(points, outcome):
    """The least e for which some mixture of the points is worse by at most e."""
    count = len(points)
    rows, total = np.c_[points.T, -np.ones(len(outcome))], [[1] * count + [0]]
    bounds = [(0, None)] * count + [(None, None)]
    return linprog([0] * count + [1], rows, outcome, total, [1], bounds).fun


@FEW
@given(st.sampled_from(list(SHAPES)), SEEDS, st.integers(2, 3), st.integers(1, 7))
def test_a_representation_states_an_error_that_holds_and_is_nearly_tight(
    backend, kind, seed, objectives, points
):
    case = textbook(kind, seed, objectives)
    result, front = solved(case, f"representative:points={points}", backend)
    assert result.status == "optimal", f"{case}: {result.message}"
    assert len(result.plans) == points or (result.complete and len(result.plans) < points)
    assert max(map(case.reference.gain, front.points)) < 1e-4
    true = front.worst_depth(case.reference)
    if not case.reference.flat.any():
        assert result.coverage_error <= true / 0.8 + 1e-5
    assert result.coverage_error is None or true <= result.coverage_error + SAME / 10


@FEW
@given(st.sampled_from(list(SHAPES)), SEEDS, st.integers(2, 3), st.sampled_from([1e-6, 0.02]))
def test_a_representation_reaches_the_error_asked_for(backend, kind, seed, objectives, tolerance):
    case = textbook(kind, seed, objectives)
    result, front = solved(case, "front:error=0.25", backend, tolerance=tolerance)
    assert result.status == "optimal", f"{case}: {result.message}"
    stated = [abs(ends["worst"] - ends["best"]) for ends in result.bounds.values()]
    stretch = np.max(stated / np.abs(case.disguised.scales) / front.unit)
    assert result.coverage_error <= 0.25
    assert front.worst_depth(case.reference) <= result.coverage_error * stretch + SAME / 10


@FEW
@given(st.sampled_from(INTEGER), SEEDS, st.integers(2, 3))
def test_a_representation_with_no_error_is_the_whole_front(backend, kind, seed, objectives):
    case = textbook(kind, seed, objectives)
    result, front = solved(case, "representative:error=0", backend)
    assert_complete_and_efficient(case, result, front)
    assert front.worst_depth(case.reference) < 1e-9


@FEW
@given(
    st.sampled_from(INTEGER),
    SEEDS,
    st.sampled_from(["exact-front:", "augmecon:points=exact,", "augmecon:points=4,", "front:"]),
    st.integers(1, 6),
)
def test_a_stopped_front_states_an_error_that_holds(backend, kind, seed, method, most):
    case = textbook(kind, seed, 3)
    result, front = solved(case, f"{method}max_points={most}", backend)
    if not case.reference.flat.any():
        assert front.worst_depth(case.reference) <= result.coverage_error + 1e-9


@FEW
@given(SEEDS, st.integers(2, 5))
def test_a_linear_front_has_the_vertices_that_enumeration_gives(backend, seed, objectives):
    case = small(seed, objectives, 0)
    result, front = solved(case, "linear-front", backend)
    assert_complete_and_efficient(case, result, front)
    corners = next(corner_outcomes(case.model)) / front.unit
    others = [np.delete(corners, k, axis=0) for k in range(len(corners))]
    pairs = zip(corners, others, strict=True)
    vertices = np.array([y for y, rest in pairs if not len(rest) or hull_depth(rest, y) > 1e-8])
    assert len(front.points) == len(vertices)
    assert np.abs(vertices[:, None] - front.points / front.unit).max(2).min(1).max() < SAME
    shown = case.disguised.shown(corners * front.unit)
    for facet in result.facets:
        sizes = np.abs(facet["weights"])
        noise = SAME * sizes @ np.abs(case.disguised.scales * front.unit)
        noise += sizes @ case.disguised.rounding(case.reference.worst)
        assert (shown @ facet["weights"]).min() == pytest.approx(facet["level"], abs=noise, rel=0)
        own = case.disguised.shown(front.points[facet["plans"]]) @ facet["weights"]
        assert own == pytest.approx(facet["level"], abs=noise, rel=0)


@FEW
@given(st.sampled_from(CONTINUOUS), SEEDS, st.integers(2, 3), st.sampled_from([2, 4, 10_000]))
def test_no_weighted_sum_escapes_a_linear_front(backend, kind, seed, objectives, most):
    case = textbook(kind, seed, objectives)
    result, front = solved(case, f"linear-front:max_points={most}", backend)
    if most > 4:
        assert_complete_and_efficient(case, result, front)
    assert len(result.plans) <= most
    for weights in np.random.default_rng(seed).dirichlet([0.5] * objectives, 10):
        outcome = case.reference.best([linear(weights / front.unit)])
        depth = hull_depth(front.points / front.unit, outcome / front.unit)
        assert case.reference.flat.any() or depth <= result.coverage_error + SAME


def assert_ends_are_marked(case, front):
    for ends, marks in list(zip(front.segments, front.open, strict=True))[:6]:
        for end, is_open in zip(ends, marks, strict=True):
            apart = np.abs((front.points - end) / front.unit).max(axis=1).min()
            assert (apart > 1e-8 + front.noise) == is_open
            if is_open:
                assert case.reference.gain(end + (1e-8 + front.noise) * front.unit) > SAME
        inside = ends.mean(axis=0) + front.noise * front.unit
        assert case.reference.best([linear(np.ones(2))], inside + 1e-8 * front.unit) is not None
        assert case.reference.gain(inside) < 1e-4 + 1e3 * front.noise


@FEW
@given(SEEDS, st.integers(0, 4))
def test_a_mixed_front_covers_every_line_that_enumeration_gives(backend, seed, integers):
    case = small(seed, 2, integers)
    result, front = solved(case, "mixed-front", backend)
    assert_complete_and_efficient(case, result, front)
    assert_ends_are_marked(case, front)
    random = np.random.default_rng(seed)
    for corners in corner_outcomes(case.model):
        near = corners[np.argsort([front.depth(y) for y in corners])[-4:]]
        for outcome in [*near, *random.dirichlet([0.2] * len(near), 8) @ near]:
            assert front.depth(outcome) <= SAME + front.noise


@FEW
@given(st.sampled_from(list(SHAPES)), SEEDS, st.sampled_from([3, 6, 10_000, 10_000]))
def test_no_epsilon_constraint_escapes_a_mixed_front(backend, kind, seed, most):
    case = textbook(kind, seed, 2)
    result, front = solved(case, f"mixed-front:max_points={most}", backend)
    if most > 6:
        assert_complete_and_efficient(case, result, front)
        assert_ends_are_marked(case, front)
    assert len(result.plans) <= most
    depths = map(front.depth, sampled_front(case.reference, 10, seed))
    assert max(depths) <= result.coverage_error + SAME + front.noise
