"""The normal form: the same problem in units that suit a solver's absolute tolerances."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from satisfice import tolerances
from satisfice.solving.arrays import allowance, entry_rows, row_reduce, widened, with_rows
from satisfice.solving.largest import LargestColumn
from satisfice.solving.magnitudes import magnitudes
from satisfice.solving.propagation import implied_bounds, pinned, with_small_ms
from satisfice.solving.protocol import Arrays, Flags, Vector
from satisfice.solving.scaling import divided, power_of_two, row_scales

# If every continuous column's values are of a size between these, none is scaled: solvers then
# still see whole data as whole, which they exploit.
_MODERATE = 2.0**-2, 2.0**13
# Scaled columns get values of about this size.
_TYPICAL = 2.0**3
# A bound, a big-M or an offset is replaced when it is this many times what is needed.
_LAZY = 2.0**8


@dataclass(frozen=True, eq=False)
class NormalForm:
    """`arrays` in a new x, where the old x is `shift + scale * x`.

    Rows and columns keep their places. A fixed column is 0 and in no row. A scale may be negative.
    """

    arrays: Arrays
    shift: Vector
    scale: Vector
    row_scale: Vector
    """What each row was divided by."""
    minor: Flags | None = None
    """Penalised columns, scaled down so far that their other coefficients are tiny by design."""

    def inward(self, x: Vector) -> Vector:
        """A point of the original problem as one of this."""
        return (x - self.shift) / self.scale

    def outward(self, x: Vector) -> Vector:
        """A point of this problem as one of the original."""
        return self.shift + self.scale * x

    def linear(self, coefficients: Vector) -> tuple[Vector, float]:
        """A linear function of the old x, as coefficients of the new x and a constant."""
        movable = self.arrays.lower != self.arrays.upper
        return coefficients * self.scale * movable, float(coefficients @ self.shift)

    def largest(self, old: LargestColumn) -> LargestColumn:
        """The same sum of largest parts, in the new x."""
        unit, movable = self.scale[old.column], self.arrays.lower != self.arrays.upper
        parts = widened(old.parts, len(self.scale))
        constants = (old.constants + parts @ self.shift) / unit
        return replace(
            old, parts=_by_columns(parts, self.scale * movable / unit), constants=constants
        )


def normal_form(
    arrays: Arrays, largest: Sequence[LargestColumn] = (), origin: Vector | None = None
) -> NormalForm:
    """Fold what is fixed, shrink each big-M and lazy bound, and scale rows and columns.

    Columns are counted from `origin`, but for those that `largest` uses.
    """
    if origin is not None and origin.any():
        return _from_origin(arrays, largest, origin.copy())
    lower, upper = pinned(arrays, *implied_bounds(arrays))
    for column in largest:  # Its rows are added later, and must still find it here.
        j = column.column
        lower[j], upper[j] = arrays.lower[j], arrays.upper[j]
    arrays, _ = with_small_ms(arrays, lower, upper, _LAZY)
    linked = arrays
    for column in largest:
        linked = with_rows(linked, column.cover(len(lower)), -np.inf, -column.constants)
    offset, smooth = np.clip(0.0, lower, upper), ~arrays.integer & (lower < upper)
    offset[[column.column for column in largest]] = 0.0
    # Times near 1.7e9 that move by hours have the size of hours, which shows only from there.
    sizes = _moves(linked, lower, upper, offset * smooth)
    far = np.abs(offset) > 4 * _LAZY * np.where(smooth, sizes, upper - lower)
    if offset[smooth & ~far].any():
        sizes = _moves(linked, lower, upper, offset * (smooth & far))
        far |= smooth & (np.abs(offset) > 4 * _LAZY * sizes)
    moderate = ((sizes >= _MODERATE[0]) & (sizes <= _MODERATE[1]))[smooth].all()
    scale = np.where(smooth & ~moderate, power_of_two(sizes / _TYPICAL), 1.0)
    shift = np.where(far, np.where(lower < upper, _short(offset, sizes), offset), 0.0)
    return changed(trimmed(arrays, lower, upper), shift, scale)


def _from_origin(arrays: Arrays, largest: Sequence[LargestColumn], origin: Vector) -> NormalForm:
    """From an upper bound a column is counted downwards, so that 1 - y is a binary again."""
    for column in largest:
        origin[[column.column, *column.parts.indices]] = 0.0
    signs = np.where((origin != 0) & (origin == arrays.upper), -1.0, 1.0)
    ends = np.sort(signs * (np.array([arrays.lower, arrays.upper]) - origin), axis=0) + 0.0
    matrix, limits = _by_columns(arrays.matrix, signs), _shifted_limits(arrays, origin)
    moved = Arrays(arrays.cost * signs, matrix, *limits, ends[0], ends[1], arrays.integer)
    form = normal_form(moved, largest)
    return replace(form, shift=origin + signs * form.shift, scale=signs * form.scale)


def distant(arrays: Arrays, point: Vector) -> Vector:
    """A round origin near the point for the columns that move little around it, and else 0."""
    sizes = _moves(arrays, arrays.lower, arrays.upper, point)
    return np.where(np.abs(point) > 4 * _LAZY * sizes, _short(point, sizes), 0.0)


def _moves(arrays: Arrays, lower: Vector, upper: Vector, origin: Vector) -> Vector:
    """How far each continuous column is likely to be from the origin. 1 for the others."""
    smooth = ~arrays.integer & (lower < upper)
    if origin.any():  # Implied bounds have margins, which must not be taken for sizes.
        row_lower, row_upper = _shifted_limits(arrays, origin, tolerances.ROUNDING)
        arrays = replace(arrays, row_lower=row_lower, row_upper=row_upper)
    sizes = magnitudes(arrays, lower - origin, upper - origin)
    return np.where(smooth, np.minimum(sizes, upper - lower), 1.0)


def trimmed(arrays: Arrays, lower: Vector, upper: Vector) -> Arrays:
    """Fix what the implied bounds fix, and bring in bounds and limits that are far beyond them."""
    with np.errstate(invalid="ignore"):
        reach = np.where(np.isinf(upper - lower), np.abs(np.clip(0.0, lower, upper)), upper - lower)
        reach = np.where(arrays.integer, np.maximum(reach, 1.0), reach)
        low = np.isfinite(arrays.lower) & (lower - arrays.lower > _LAZY * reach) & (reach > 0)
        high = np.isfinite(arrays.upper) & (arrays.upper - upper > _LAZY * reach) & (reach > 0)
        # The new bounds stay clear of the implied ones, so that no rounding error becomes a limit.
        low, high = (
            np.where(low, lower - reach, arrays.lower),
            np.where(high, upper + reach, arrays.upper),
        )
    fixed = lower == upper
    return replace(arrays, lower=np.where(fixed, lower, low), upper=np.where(fixed, upper, high))


def changed(arrays: Arrays, shift: Vector, scale: Vector, minor: Flags | None = None) -> NormalForm:
    """The arrays with their columns shifted and scaled, and their rows scaled to match."""
    fixed = (arrays.lower == arrays.upper) & np.isfinite(arrays.lower)
    shift = np.where(fixed, arrays.lower, shift)
    lower, upper = (arrays.lower - shift) / scale, (arrays.upper - shift) / scale
    matrix, limits = _by_columns(arrays.matrix, scale * ~fixed), _shifted_limits(arrays, shift)
    empty = np.diff(matrix.indptr) == 0
    excess = np.maximum(limits[0], -limits[1])
    met = empty & (excess <= 0.1 * allowance(arrays, shift))
    limits = np.where(met, -np.inf, limits[0]), np.where(met, np.inf, limits[1])
    rows = row_scales(matrix, *limits, arrays.integer, minor)
    # A row with no variable left that is not met must stay visibly so.
    rows[empty] = np.where(~met & np.isfinite(excess), excess, 1.0)[empty]
    matrix = divided(matrix, rows)
    if minor is not None:
        effects = np.abs(matrix.data) * np.maximum(-lower, upper)[matrix.indices]
        matrix.data[minor[matrix.indices] & (effects < tolerances.SOLVER / 10)] = 0
        matrix.eliminate_zeros()
    start = None if arrays.start is None else np.clip((arrays.start - shift) / scale, lower, upper)
    limits = limits[0] / rows, limits[1] / rows
    cost = arrays.cost * scale * ~fixed
    new = Arrays(cost, matrix, *limits, lower, upper, arrays.integer, start)
    return NormalForm(new, shift, scale, rows, minor)


def span_of(numbers: Vector) -> float:
    """How many times the smallest that is not 0 the largest is."""
    sizes = np.abs(numbers[numbers != 0])
    return float(sizes.max() / sizes.min()) if len(sizes) else 1.0


def spans(arrays: Arrays, minor: Flags | None = None) -> Vector:
    """Per entry, how many times the smallest of its row it is. `minor` columns do not count."""
    matrix, sizes = arrays.matrix, np.abs(arrays.matrix.data)
    counted = sizes if minor is None else np.where(minor[matrix.indices], np.inf, sizes)
    return sizes / row_reduce(np.minimum, matrix, counted, 1.0)[entry_rows(matrix)]


def _short(values: Vector, sizes: Vector) -> Vector:
    """Nearby multiples of a power of two, whose subtraction loses no digit."""
    grain = power_of_two(sizes)
    return np.rint(values / grain) * grain


def _by_columns(matrix: sparse.csr_array, factors: Vector) -> sparse.csr_array:
    scaled = matrix.copy()
    scaled.data *= factors[matrix.indices]
    scaled.eliminate_zeros()
    return scaled


def _shifted_limits(
    arrays: Arrays, shift: Vector, error: float = tolerances.LAST_DIGITS
) -> tuple[Vector, Vector]:
    used = arrays.matrix @ shift
    noise = error * (np.abs(arrays.matrix) @ np.abs(shift))
    lower, upper = arrays.row_lower - used, arrays.row_upper - used
    return np.where(np.abs(lower) <= noise, 0.0, lower), np.where(
        np.abs(upper) <= noise, 0.0, upper
    )
