"""The solves that fill the pool: for the spans, for a far plan, and for any further plan."""

from collections.abc import Callable
from functools import cache
from itertools import combinations, islice
from typing import Any

import numpy as np

from satisfice import Expression, Infeasible, Point, Unbounded
from satisfice_plugins.methods.alternatives.pool import Pool

_PROBES, _CLIMBS, _MIDPOINTS = 6, 3, 50
# The exact distance needs a binary for each value of a chosen plan inside its variable's span.
_MOST_INNER_VALUES = 24
# If the integers have more binary digits than this, proving that no plan is farther takes much
# longer than finding it.
_FEW_DIGITS, _ROUGH = 40, 0.05
_EXACT = 1e-6


def find_spans(pool: Pool) -> None:
    """Each compared variable's least and greatest value. One with no such end is left out."""
    names = list(pool.problem.decisions)
    for j in np.flatnonzero(pool.compared & ~pool.binary):
        gap = 0.5 if pool.integer[j] else float(pool.noise[j])  # Whatever the user's tolerance.
        try:
            if pool.low[j] > pool.lower[j]:
                pool.add(pool.problem.minimize(pool.variable(j), gap=gap))
            if pool.high[j] < pool.upper[j]:
                pool.add(pool.problem.maximize(pool.variable(j), gap=gap))
        except Unbounded:
            pool.compared[j] = False
            pool.unbounded.append(names[j])
    pool.spans_known = True


def probe(pool: Pool) -> None:
    """Estimate the spans: push what the plans use towards its bounds, so that others step in.

    A variable counts by the furthest that it has been from its bound, which has its unit.
    """
    random = np.random.default_rng(pool.problem.seed)
    for turn in range(_PROBES):
        has_lower, has_upper = np.isfinite(pool.lower), np.isfinite(pool.upper)
        reach = np.where(has_lower, pool.high - pool.lower, pool.low - pool.upper)
        used = pool.compared & (has_lower | has_upper) & (np.abs(reach) > pool.noise)
        used &= random.random(len(used)) < (0.5 if turn else 1.0)
        if used.any():
            pushes = np.divide(1.0, reach, out=np.zeros(len(used)), where=used)
            _minimized(pool, pool.columns.times(pushes), [], float(used.sum()) / 10)


def look_far(pool: Pool) -> None:
    """The farthest plan, or else one that no small change of direction takes farther."""
    if not pool.weights.any():
        return
    inner = {(j, plan[j]) for plan in pool.chosen for j in np.flatnonzero(_sides(pool, plan)[1])}
    if pool.spans_known and len(inner) <= _MOST_INNER_VALUES:
        _exactly(pool)
        return
    # A plan between two others is far from both, but no solve for an extreme would come upon it.
    between = [(a + b) / 2 for a, b in islice(combinations(pool.chosen[::-1], 2), _MIDPOINTS)]
    for starts in filter(None, (list(pool.values), between)):
        _climb(pool, starts[int(pool.distances(starts).argmax())])


def any_other(pool: Pool) -> Point | None:
    """A plan that is a step from each chosen one, or None if there is none. It needs the spans."""
    problem, steps, low, high = pool.problem, pool.steps, pool.low, pool.high
    if not pool.weights.any():
        return None
    rows: list[Any] = []

    def moved(j: int, value: float) -> Expression:
        up, down = (problem.variable(0, 1, integer=True) for _ in range(2))
        rows.append(pool.variable(j) >= low[j] + (value + steps[j] - low[j]) * up)
        rows.append(pool.variable(j) <= high[j] + (value - steps[j] - high[j]) * down)
        return up + down

    rows += [apart >= 1 for apart in _from_each(pool, (pool.weights > 0) / steps, moved)]
    try:
        return problem.minimize(0, subject_to=rows)
    except Infeasible:
        return None


def _exactly(pool: Pool) -> None:
    problem, weights = pool.problem, pool.weights
    rows: list[Any] = []

    def apart(j: int, value: float) -> Expression:
        size, above = problem.variable(), problem.variable(0, 1, integer=True)
        change = weights[j] * (pool.variable(j) - value)
        share = weights[j] * (value - pool.low[j])
        rows.append(size <= change + 2 * share * (1 - above))
        rows.append(size <= 2 * (1 - share) * above - change)
        return size

    _farthest(pool, _from_each(pool, weights, apart), rows)


def _climb(pool: Pool, start: np.ndarray) -> None:
    """Keep to the side of each chosen plan that `start` is on. There the distance is linear."""
    reached = 0.0
    for _ in range(_CLIMBS):
        noise, middle = pool.noise, (pool.low + pool.high) / 2
        slopes = [
            pool.weights
            * np.where(
                np.abs(start - plan) > noise,
                np.sign(start - plan),
                np.where(plan <= middle + noise, 1.0, -1.0),
            )
            for plan in pool.chosen
        ]
        try:
            start = _farthest(pool, _along(pool, slopes), [])
        except Unbounded:  # The spans are only those seen, so some variable may have no end.
            ends = (np.where(slope > 0, pool.upper, pool.lower) for slope in slopes)
            slopes = [slope * np.isfinite(end) for slope, end in zip(slopes, ends, strict=True)]
            start = _farthest(pool, _along(pool, slopes), [])
        if (distance := pool.distances([start])[0]) <= (1 + _ROUGH) * reached:
            return
        reached = distance


def _along(pool: Pool, slopes: list[np.ndarray]) -> list[Expression]:
    pairs = zip(slopes, pool.chosen, strict=True)
    return [pool.columns.times(slope) - float(slope @ plan) for slope, plan in pairs]


def _sides(pool: Pool, plan: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """1 where it is at the low end of a span and -1 at the high end; and where it is inside one."""
    counted, noise = pool.weights > 0, pool.noise
    signs = np.select([plan <= pool.low + noise, plan >= pool.high - noise], [1.0, -1.0])
    return signs * counted, counted & (signs == 0)


def _from_each(
    pool: Pool, weights: np.ndarray, inside: Callable[[int, float], Expression]
) -> list[Expression]:
    """The weighted distance from each chosen plan. `inside` gives the terms that are not linear."""
    sides, term = [_sides(pool, plan) for plan in pool.chosen], cache(inside)
    linear = _along(pool, [signs * weights for signs, _ in sides])
    return [
        sum((term(j, plan[j]) for j in np.flatnonzero(inner)), start)
        for start, plan, (_, inner) in zip(linear, pool.chosen, sides, strict=True)
    ]


def _farthest(pool: Pool, distances: list[Expression], rows: list[Any]) -> np.ndarray:
    least = pool.problem.variable()
    rows = [*rows, *(least <= distance for distance in distances)]
    size = max(1.0, pool.distances([*pool.values, (pool.low + pool.high) / 2]).max())
    return _minimized(pool, -least, rows, size)


def _minimized(pool: Pool, aim: Expression, rows: list[Any], size: float) -> np.ndarray:
    """Where it is cheap, the first objective breaks ties. A solver would break them by units."""
    problem = pool.problem
    digits = np.log2(np.maximum(pool.high - pool.low, 1) + 1)[pool.integer].sum()
    gap = size * (_ROUGH if digits > _FEW_DIGITS else _EXACT)
    ties = [] if problem.has_integers else [problem.objectives[0].value]
    return pool.add(problem.minimize(aim, *ties, subject_to=rows, gap=gap))
