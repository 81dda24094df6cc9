"""What the rows imply: bounds on the columns, and how large a big-M needs to be."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from satisfice import tolerances
from satisfice.solving.arrays import entry_rows, row_reduce, tidied
from satisfice.solving.interrupts import interrupted
from satisfice.solving.protocol import Arrays, Flags, Vector

_MOST_ROUNDS = 12
# Another round is made only while some column's interval is cut to this share of its length.
_PROGRESS = 0.5
_NARROW = 1e-4


def implied_bounds(arrays: Arrays, rounds: int = _MOST_ROUNDS) -> tuple[Vector, Vector]:
    """Bounds that every feasible point meets. If the rows contradict each other, the given ones.

    With x, y >= 0, the row 2 x + y <= 10 gives x <= 5, which the next round uses in other rows.
    """
    lower, upper = arrays.lower, arrays.upper
    for low, high in islice(_rounds(arrays, tolerances.LAST_DIGITS), rounds):
        if not (low <= high).all():
            return arrays.lower, arrays.upper
        with np.errstate(invalid="ignore"):
            newly = (np.isinf(lower) != np.isinf(low)) | (np.isinf(upper) != np.isinf(high))
            going = newly | (high - low < _PROGRESS * (upper - lower))
        lower, upper = low, high
        if not going.any() or interrupted():
            break
    return lower, upper


def pinned(arrays: Arrays, lower: Vector, upper: Vector) -> tuple[Vector, Vector]:
    """Implied bounds that differ only by their rounding margins, as after x == 1e9, become one.

    Such an interval is known by growing with the margin.
    """
    width = upper - lower
    narrow = (width > 0) & (width < _NARROW * np.maximum(1, np.abs(np.clip(0.0, lower, upper))))
    if not narrow.any():
        return lower, upper
    runs = (_rounds(arrays, factor * tolerances.LAST_DIGITS) for factor in (1, 4))
    with np.errstate(invalid="ignore"):
        *_, ((low, high), (lowest, highest)) = islice(zip(*runs, strict=True), _MOST_ROUNDS)
        narrow &= (highest - lowest > 2 * (high - low)) & (low <= high)
        value = np.where(low == arrays.lower, low, tidied((low + high) / 2))
    value = np.where(high == arrays.upper, high, value)
    return np.where(narrow, value, lower), np.where(narrow, value, upper)


def _rounds(arrays: Arrays, margin: float) -> Iterator[tuple[Vector, Vector]]:
    matrix, lower, upper = arrays.matrix, arrays.lower, arrays.upper
    rows, columns = entry_rows(matrix), matrix.indices
    sides = []
    for sign, limits in ((1.0, arrays.row_upper), (-1.0, -arrays.row_lower)):
        kept = np.isfinite(limits)[rows]
        at, factor = rows[kept], sign * matrix.data[kept]
        # An entry is least at one end of its column, and bounds the other. Upper ends come second.
        place = columns[kept] + len(lower) * (factor <= 0)
        sides.append((at, place, np.abs(factor), limits[at]))
    while True:
        least, most = np.concatenate([lower, -upper]), np.concatenate([upper, -lower])
        for at, place, size, limit in sides:
            end = (limit - _others(at, size * least[place], np.abs(limit), margin)) / size
            np.fmin.at(most, place, end)
        high, low = most[: len(lower)], -most[len(lower) :]
        lower = np.where(arrays.integer, np.ceil(low - tolerances.ROW), low) + 0.0
        upper = np.where(arrays.integer, np.floor(high + tolerances.ROW), high) + 0.0
        if arrays.start is not None:  # It is feasible, whatever rounding errors have built up.
            lower, upper = np.minimum(lower, arrays.start), np.maximum(upper, arrays.start)
        yield lower, upper


def _others(rows: np.ndarray, least: Vector, limit: Vector, margin: float) -> Vector:
    """Per entry, a value that the sum of its row's other terms cannot be below."""
    endless = np.isinf(least)
    if endless.any():
        others = _others(rows, np.where(endless, 0.0, least), limit, margin)
        return np.where(np.bincount(rows, endless)[rows] > endless, -np.inf, others)
    total, size = np.bincount(rows, least)[rows], np.bincount(rows, np.abs(least))[rows]
    return total - least - margin * (size + limit)


def with_small_ms(
    arrays: Arrays, lower: Vector, upper: Vector, factor: float
) -> tuple[Arrays, Flags]:
    """Shrink each big-M that is `factor` times what the bounds need, and say which entries were.

    With x <= 40, the row x <= 1e9 y becomes x <= 64 y. The same whole points meet both.
    """
    matrix = arrays.matrix
    rows, columns, count = entry_rows(matrix), matrix.indices, matrix.shape[0]
    above, below = np.isfinite(arrays.row_upper), np.isfinite(arrays.row_lower)
    sign = np.where(above, 1.0, -1.0)
    limit, data = np.where(above, arrays.row_upper, -arrays.row_lower), sign[rows] * matrix.data
    most = data * np.where(data > 0, upper[columns], lower[columns])
    size = np.bincount(rows, np.abs(most), count) + np.abs(limit)
    with np.errstate(invalid="ignore", divide="ignore"):
        excess = np.bincount(rows, most, count) - limit + tolerances.LAST_DIGITS * size
        # Where the row hardly binds, an M as small as its excess would be a rounding error.
        moves = np.abs(data) * (upper - lower)[columns]
        least = row_reduce(np.minimum, matrix, np.where(moves > 0, moves, np.inf), np.inf)
        needed = (2.0 ** np.ceil(np.log2(np.maximum(excess, least))))[rows]
    binary = arrays.integer & (lower == 0) & (upper == 1)
    shrunk = (above != below)[rows] & binary[columns] & (excess > 0)[rows]
    shrunk &= np.abs(data) > factor * needed
    if not shrunk.any():
        return arrays, shrunk
    # The large numbers cancel first, so that the limit of the row that is switched on stays exact.
    raising = shrunk & (data > 0)
    limit = limit - np.bincount(rows[raising], data[raising], count)
    limit += np.bincount(rows[raising], needed[raising], count)
    smaller = matrix.copy()
    smaller.data[shrunk] = np.copysign(needed, matrix.data)[shrunk]
    # The argument holds only while those columns are 0 or 1, so their bounds now say so.
    switch = np.bincount(columns[shrunk], minlength=len(lower)) > 0
    changed = replace(
        arrays,
        matrix=smaller,
        row_lower=np.where(below & ~above, -limit, arrays.row_lower),
        row_upper=np.where(above, limit, arrays.row_upper),
        lower=np.where(switch, 0.0, arrays.lower),
        upper=np.where(switch, 1.0, arrays.upper),
    )
    return changed, shrunk
