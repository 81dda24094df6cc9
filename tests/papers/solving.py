"""Solves that tests share, and the precision to which published values are compared."""

from functools import cache

import pytest

import satisfice


@cache
def solved(instance, method, backend="highs", *, goals=None, changes=(), **options):
    """`goals` is a text with spaces and `changes` holds pairs, so that both can be cached."""
    goals = goals and goals.split()
    result = satisfice.solve(
        instance, method=method, backend=backend, goals=goals, changes=dict(changes), **options
    )
    assert result.status == "optimal", result.message
    assert result.plan.feasible
    return result


def membership(expected):
    return pytest.approx(expected, abs=1e-4)


def assert_bounds(result, **expected):
    """Each objective's (best, worst), to 1e-4 of its range."""
    for name, (best, worst) in expected.items():
        found = result.bounds[name]["best"], result.bounds[name]["worst"]
        assert found == pytest.approx((best, worst), abs=1e-4 * abs(worst - best) + 1e-9), name


def first(mapping, count=4):
    return list(mapping.values())[:count]
