import numpy as np
import pytest
from scipy.sparse import csr_array

import satisfice
from satisfice.testing import FailingBackend, NoisyBackend, Oracle, TieBreakingBackend
from satisfice.testing.suites.hard_cases import NEARLY_EQUAL_COSTS

# Minimise x, with x + y >= 1, x in 0..3 and y in 0..3: x is 0, and y is 1, 2 or 3.
TIED = satisfice.Arrays(
    *(np.array([1.0, 0.0]), csr_array([[1.0, 1.0]]), np.ones(1), np.full(1, np.inf)),
    *(np.zeros(2), np.full(2, 3.0), np.ones(2, bool)),
)


def front(mock):
    model = NEARLY_EQUAL_COSTS.model()
    return satisfice.solve(model, method="exact-front", backend=mock.name, plugins=[mock])


def test_noise_moves_a_point_within_its_size():
    x = NoisyBackend(1e-4, backend="highs")(TIED, satisfice.Limits()).x
    assert 0 < np.abs(x - np.rint(x)).max() <= 1e-4


def test_noise_changes_neither_a_front_nor_its_solves():
    noisy, quiet = front(NoisyBackend()), front(NoisyBackend(0))
    assert {tuple(p.objectives.values()) for p in noisy.plans} == Oracle(NEARLY_EQUAL_COSTS).front
    assert noisy.solves == quiet.solves


@pytest.mark.parametrize("point", [False, True])
def test_failures_begin_after_the_given_solves(point):
    mock = FailingBackend(2, point=point)
    answers = [mock(TIED, satisfice.Limits()) for _ in range(4)]
    assert [answer.status for answer in answers] == ["optimal", "optimal", "limit", "limit"]
    assert (answers[-1].x is not None) == point


def test_a_time_out_keeps_the_points_so_far_and_an_error_keeps_its_cause():
    stopped = front(FailingBackend(5))
    assert stopped.status == "incomplete"
    assert 0 < len(stopped.plans) < 5
    assert "told to fail" in front(FailingBackend(0, status="error")).message


@pytest.mark.parametrize(("high", "expected"), [(True, [0, 3]), (False, [0, 1])])
def test_ties_are_broken_as_asked_among_optima_only(high, expected):
    assert TieBreakingBackend(high=high)(TIED, satisfice.Limits()).x == pytest.approx(expected)
