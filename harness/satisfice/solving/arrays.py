"""Making arrays from arrays: more rows, more columns, a part, and how far a point is outside."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from satisfice import tolerances
from satisfice.solving.protocol import Arrays, Flags, Indices, Vector

# A value that is within rounding of one with this few binary digits is that value, as 170 is.
_SHORT_BITS = 27
_CANCELLED_BITS = 6


def _matrix(data: Vector, indices: Indices, ends: Indices, columns: int) -> sparse.csr_array:
    return sparse.csr_array((data, indices, ends), (len(ends) - 1, columns))


def widened(matrix: sparse.csr_array, columns: int) -> sparse.csr_array:
    """The matrix with empty columns on its right."""
    if matrix.shape[1] == columns:
        return matrix
    return _matrix(matrix.data, matrix.indices, matrix.indptr, columns)


def with_columns(
    arrays: Arrays, lower: ArrayLike, upper: ArrayLike, integer: ArrayLike = False
) -> Arrays:
    """More columns, with no cost and in no row. `lower` says how many."""
    added = np.asarray(lower, dtype=float)
    if not len(added):
        return arrays
    return Arrays(
        np.concatenate([arrays.cost, np.zeros(len(added))]),
        widened(arrays.matrix, len(arrays.cost) + len(added)),
        arrays.row_lower,
        arrays.row_upper,
        np.concatenate([arrays.lower, added]),
        np.concatenate([arrays.upper, np.broadcast_to(upper, added.shape)]),
        np.concatenate([arrays.integer, np.broadcast_to(integer, added.shape)]).astype(bool),
    )


def with_rows(arrays: Arrays, rows: sparse.csr_array, lower: ArrayLike, upper: ArrayLike) -> Arrays:
    """More rows. They may be narrower than the arrays."""
    old, count = arrays.matrix, rows.shape[0]
    if not count:
        return arrays
    pieces = (
        np.concatenate([old.data, rows.data]),
        np.concatenate([old.indices, rows.indices]),
        np.concatenate([old.indptr, rows.indptr[1:] + old.indptr[-1]]),
    )
    return replace(
        arrays,
        matrix=_matrix(*pieces, old.shape[1]),
        row_lower=np.concatenate([arrays.row_lower, np.full(count, lower, float)]),
        row_upper=np.concatenate([arrays.row_upper, np.full(count, upper, float)]),
    )


def sparse_rows(rows: Sequence[tuple[Indices, Vector]], columns: int) -> sparse.csr_array:
    """A matrix from each row's column numbers and coefficients."""
    ends = np.cumsum([0] + [len(indices) for indices, _ in rows], dtype=np.int32)
    indices = np.concatenate([np.zeros(0, np.int32)] + [row[0] for row in rows]).astype(np.int32)
    data = np.concatenate([np.zeros(0)] + [row[1] for row in rows])
    return _matrix(data, indices, ends, columns)


def part(arrays: Arrays, rows: Indices | Flags, columns: Indices | Flags, rest: Vector) -> Arrays:
    """The problem in some rows and columns, with every other column at its value in `rest`."""
    height, width = arrays.matrix.shape
    matrix = arrays.matrix if _is_all(rows, height) else arrays.matrix[rows]
    outside = rest.copy()
    outside[columns] = 0
    used = matrix @ outside
    return Arrays(
        arrays.cost[columns],
        matrix if _is_all(columns, width) else matrix[:, columns],
        arrays.row_lower[rows] - used,
        arrays.row_upper[rows] - used,
        arrays.lower[columns],
        arrays.upper[columns],
        arrays.integer[columns],
        None if arrays.start is None else arrays.start[columns],
    )


def _is_all(chosen: Indices | Flags, count: int) -> bool:
    every = True if chosen.dtype == bool else np.arange(len(chosen))
    return len(chosen) == count and bool((chosen == every).all())


def relaxed(arrays: Arrays) -> Arrays:
    """The linear relaxation."""
    return replace(arrays, integer=np.zeros_like(arrays.integer), start=None)


def fixed(arrays: Arrays, columns: Flags, x: Vector) -> Arrays:
    """The problem with some columns held at their values in x."""
    lower, upper = np.where(columns, x, arrays.lower), np.where(columns, x, arrays.upper)
    return replace(arrays, lower=lower, upper=upper, start=None)


def within_reach(arrays: Arrays, x: Vector, share: float) -> Arrays:
    """The inequalities widened to x and by a share of their allowance, so that x is well inside."""
    activity, margin = arrays.matrix @ x, share * allowance(arrays, x)
    margin[arrays.row_lower == arrays.row_upper] = 0
    return replace(
        arrays,
        row_lower=np.minimum(arrays.row_lower, activity - margin),
        row_upper=np.maximum(arrays.row_upper, activity + margin),
    )


def entry_rows(matrix: sparse.csr_array) -> Indices:
    """The row of each stored entry."""
    return np.arange(matrix.shape[0]).repeat(matrix.indptr[1:] - matrix.indptr[:-1])


def row_reduce(
    operation: np.ufunc, matrix: sparse.csr_array, entries: Vector, empty: float
) -> Vector:
    """One number per row, from one number per stored entry."""
    result = np.full(matrix.shape[0], empty)
    filled = matrix.indptr[:-1] < matrix.indptr[1:]
    if filled.any():
        result[filled] = operation.reduceat(entries, matrix.indptr[:-1][filled])
    return result


def span_of(numbers: Vector) -> float:
    """How many times the smallest that is not 0 the largest is."""
    sizes = np.abs(numbers[numbers != 0])
    return float(sizes.max() / sizes.min()) if len(sizes) else 1.0


def spans(arrays: Arrays, minor: Flags | None = None) -> Vector:
    """Per entry, how many times the smallest of its row it is. `minor` columns do not count."""
    matrix, sizes = arrays.matrix, np.abs(arrays.matrix.data)
    counted = sizes if minor is None else np.where(minor[matrix.indices], np.inf, sizes)
    return sizes / row_reduce(np.minimum, matrix, counted, 1.0)[entry_rows(matrix)]


def limits_of(arrays: Arrays) -> Vector:
    """The sizes of the limits and bounds that are neither 0 nor missing."""
    ends = np.abs(np.concatenate([arrays.row_lower, arrays.row_upper, arrays.lower, arrays.upper]))
    return ends[(ends > 0) & (ends < np.inf)]


def excess_of(arrays: Arrays, x: Vector) -> Vector:
    """By how much x exceeds each row. Negative where the row has room."""
    activity = arrays.matrix @ x
    return np.maximum(arrays.row_lower - activity, activity - arrays.row_upper)


def allowance(arrays: Arrays, x: Vector) -> Vector:
    """By how much each row may be exceeded at x and still count as met."""
    matrix, sizes = arrays.matrix, np.abs(arrays.matrix.data)
    relative = np.abs(x) * np.where(arrays.integer, tolerances.ROUNDING / 10, tolerances.CONTINUOUS)
    unit = np.minimum(1.0, row_reduce(np.maximum, matrix, sizes, 1e-3))
    if arrays.integer.any():  # A row of integers is exact, so its smallest term counts too.
        least = row_reduce(np.minimum, matrix, sizes * arrays.integer[matrix.indices], 0.0)
        unit = np.where(least > 0, np.minimum(unit, least), unit)
    return tolerances.ROW * unit + row_reduce(np.add, matrix, sizes * relative[matrix.indices], 0.0)


def broken_rows(arrays: Arrays, x: Vector, share: float = 0.1) -> Indices:
    """The rows that x exceeds by more than a share of their allowance."""
    excess = excess_of(arrays, x)
    if not (excess > 0).any():
        return np.zeros(0, int)
    return np.flatnonzero(excess > share * allowance(arrays, x))


def tidied(x: Vector) -> Vector:
    """Without what are plainly rounding errors: 1e-17 is 0, and 169.99999999999997 is 170."""
    fraction, exponent = np.frexp(x)
    short = np.ldexp(np.rint(fraction * 2.0**_SHORT_BITS), exponent - _SHORT_BITS)
    near = np.abs(x - short) <= tolerances.ROUNDING / 4 * np.abs(x)
    return np.where(np.abs(x) <= tolerances.SNAP, 0.0, np.where(near, short, x))


def looks_cancelled(sizes: Vector) -> Flags:
    """Whether each is like 0.1 + 0.2 - 0.3: tiny, with the few binary digits of a remainder."""
    digits = np.ldexp(np.frexp(np.fmin(sizes, 1.0))[0], _CANCELLED_BITS)
    return (sizes < tolerances.ROW) & (np.abs(digits - np.rint(digits)) < tolerances.SOLVER)


def without_cancelled(matrix: sparse.csr_array) -> sparse.csr_array:
    """The same matrix, less its zeros and the remainders that are nothing beside their rows."""
    sizes = np.abs(matrix.data)
    largest = row_reduce(np.maximum, matrix, sizes, 0.0)[entry_rows(matrix)]
    matrix.data[looks_cancelled(sizes) & (sizes < tolerances.ROUNDING / 10 * largest)] = 0
    matrix.eliminate_zeros()
    return matrix


def denoised(arrays: Arrays, x: Vector) -> Vector:
    """x within its bounds, and tidied if that harms neither a row nor the cost."""
    x = np.clip(x, arrays.lower, arrays.upper) + 0.0
    if arrays.integer.all():
        return x
    tidy = np.clip(np.where(arrays.integer, x, tidied(x)), arrays.lower, arrays.upper) + 0.0
    if (tidy == x).all() or arrays.cost @ (tidy - x) > noise_in(arrays, tidy) / 100:
        return x
    broken = broken_rows(arrays, tidy, 100 * tolerances.CLEAN)
    return (
        x
        if len(broken) and len(broken) > len(broken_rows(arrays, x, 100 * tolerances.CLEAN))
        else tidy
    )


def noise_in(arrays: Arrays, x: Vector) -> float:
    """By how much a solver's tolerances may move the cost at x. An unpaid penalty adds nothing."""
    sizes = np.abs(arrays.cost)
    priced = sizes[sizes > 0]
    in_play = sizes @ np.minimum(np.abs(x) + 1, np.abs(x) / tolerances.CONTINUOUS)
    return 10 * tolerances.CONTINUOUS * float(in_play + (priced.min() if len(priced) else 0.0))


def cheaper(arrays: Arrays, first: Vector | None, second: Vector | None) -> Vector | None:
    """The point that costs less, of those that exist. The first wins a tie."""
    if first is None or second is None:
        return second if first is None else first
    return second if arrays.cost @ second < arrays.cost @ first else first


def is_feasible(arrays: Arrays, x: Vector) -> bool:
    """Whether x, whose integers are whole, meets every bound and row."""
    inside = (arrays.lower <= x).all() and (x <= arrays.upper).all()
    return bool(inside) and not len(broken_rows(arrays, x))


def term_ranges(matrix: sparse.csr_array, lower: Vector, upper: Vector) -> tuple[Vector, Vector]:
    """The least and the greatest value of each row within the columns' bounds."""
    ends = matrix.data * lower[matrix.indices], matrix.data * upper[matrix.indices]
    return (
        row_reduce(np.add, matrix, np.minimum(*ends), 0.0),
        row_reduce(np.add, matrix, np.maximum(*ends), 0.0),
    )


def with_slacks(arrays: Arrays, rows: Indices, weights: Vector) -> Arrays:
    """Let rows give way: columns that raise each, then ones that lower each, as the only cost."""
    count, width = len(rows), len(arrays.cost)
    raising = sparse.csr_array(
        (np.ones(count), (rows, np.arange(count))), (len(arrays.row_lower), count)
    )
    wider = with_columns(arrays, np.zeros(2 * count), np.inf)
    matrix = sparse.hstack([arrays.matrix, raising, -raising], format="csr")
    return replace(wider, matrix=matrix, cost=np.concatenate([np.zeros(width), weights, weights]))
