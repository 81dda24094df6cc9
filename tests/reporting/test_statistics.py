import numpy as np
import pytest
from scipy import stats

from satisfice.reporting import statistics


@pytest.mark.parametrize("seed", range(5))
def test_ranks_and_friedman_equal_scipy_with_ties(seed):
    matrix = np.random.default_rng(seed).integers(0, 4, (12, 5)).astype(float)
    assert statistics.ranks(matrix) == pytest.approx(stats.rankdata(matrix, axis=1))
    assert statistics.friedman(matrix) == pytest.approx(tuple(stats.friedmanchisquare(*matrix.T)))


def test_friedman_of_two_is_the_squared_sign_statistic():
    matrix = np.array([[0.0, 1.0]] * 8 + [[1.0, 0.0]] * 2)
    assert statistics.friedman(matrix) == pytest.approx((3.6, stats.chi2.sf(3.6, 1)))


def test_friedman_finds_nothing_when_all_tie():
    assert statistics.friedman(np.ones((5, 3))) == (0.0, 1.0)


@pytest.mark.parametrize("size", [1, 2, 6, 25, 60])
def test_signed_rank_equals_scipys_exact_test(size):
    differences = np.random.default_rng(size).normal(0.4, 1, size)
    expected = stats.wilcoxon(differences, method="exact").pvalue
    assert statistics.signed_rank(differences) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(5))
def test_signed_rank_with_ties_and_zeros_equals_enumeration(seed):
    differences = np.random.default_rng(seed).integers(-2, 5, 12).astype(float)
    kept = differences[differences != 0]
    ranks = stats.rankdata(np.abs(kept))
    signs = (np.arange(2 ** len(kept))[:, None] >> np.arange(len(kept)) & 1) * 2 - 1
    expected = np.mean(np.abs(signs @ ranks) >= abs(np.sign(kept) @ ranks))
    assert statistics.signed_rank(differences) == pytest.approx(expected)


def test_signed_rank_of_a_large_sample_equals_scipys_normal_approximation():
    differences = np.random.default_rng(0).integers(-5, 7, 400).astype(float)
    expected = stats.wilcoxon(differences, correction=False).pvalue
    assert statistics.signed_rank(differences) == pytest.approx(expected)


def test_holm_steps_down_and_never_decreases():
    corrected = statistics.holm([0.01, 0.04, 0.03, 0.005, 0.9])
    assert corrected == pytest.approx([0.04, 0.09, 0.09, 0.025, 0.9])
    assert statistics.holm([0.6, 0.7]) == [1.0, 1.0]


def test_ties_do_not_chain_beyond_the_margin():
    assert statistics.tied([1.2, 0.0, 0.6, 1.8], 1.0).tolist() == [1.2, 0.0, 0.0, 1.2]


def test_spread_uses_the_sample_deviation_and_the_size_of_the_mean():
    assert statistics.spread([-2, -4, -6]) == pytest.approx((-4, 2, 0.5))
    assert statistics.spread([3]) == (3, None, None)
    assert statistics.spread([-1, 1])[2] is None


def test_a_failure_has_an_infinite_ratio_even_when_all_fail():
    times = np.array([[2, 6], [np.inf, 3], [np.inf, np.inf]])
    assert statistics.performance_ratios(times).tolist() == [[1, 3], [np.inf, 1], [np.inf] * 2]
