"""The step of an objective: a number that divides the difference between any two of its values."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from satisfice import tolerances
from satisfice.solving.largest import LargestColumn
from satisfice.solving.protocol import Arrays, Vector

_MOST_DECIMALS = 12
_LARGEST_DENOMINATOR = 100_000
# A coefficient is often the sum of a few decimals, each rounded in its last place.
_FEW_ULPS = 16 * np.finfo(float).eps
# Continuous variables are followed through equalities only in models small enough for whole fronts.
_MOST_EQUALITIES = 5_000


def step_of(
    objectives: Sequence[Vector], arrays: Arrays, largest: Sequence[LargestColumn]
) -> list[float | None]:
    """Each objective's step: None if it is continuous, and 1 if it is constant."""
    columns = np.where(arrays.lower == arrays.upper, 0.0, np.where(arrays.integer, 1.0, np.nan))
    if any(np.isnan(columns[np.flatnonzero(objective)]).any() for objective in objectives):
        _follow_equalities(columns, arrays)
        for column in largest:
            parts = [column.parts.data * columns[column.parts.indices], column.constants]
            shares = np.outer(np.concatenate(parts), [1.0, column.count % 1])
            columns[column.column] = divisor(shares.ravel())
    steps = [
        divisor(objective[objective != 0] * columns[objective != 0]) for objective in objectives
    ]
    return [None if math.isnan(step) else step or 1.0 for step in steps]


def divisor(values: Vector) -> float:
    """The greatest common divisor of decimals or simple fractions; NaN if they have none."""
    sizes = np.unique(np.abs(values[values != 0]))
    if not len(sizes):
        return 0.0
    if np.isnan(sizes).any():
        return math.nan
    for decimals in range(_MOST_DECIMALS + 1):
        scaled = sizes * 10.0**decimals
        if scaled[-1] > 2**53:
            break
        if (np.abs(scaled - np.rint(scaled)) <= _FEW_ULPS * scaled).all():
            step = int(np.gcd.reduce(np.rint(scaled).astype(np.int64))) / 10**decimals
            if step >= tolerances.FINEST_STEP * sizes[-1]:
                return step
            break
    numerator, denominator = 0, 1
    for size in sizes.tolist():
        fraction = Fraction(size).limit_denominator(_LARGEST_DENOMINATOR)
        numerator = math.gcd(numerator, fraction.numerator)
        denominator = math.lcm(denominator, fraction.denominator)
        too_fine = numerator / denominator < tolerances.FINEST_STEP * sizes[-1]
        if too_fine or abs(fraction - size) > _FEW_ULPS * size:
            return math.nan
    return numerator / denominator


def _follow_equalities(columns: Vector, arrays: Arrays) -> None:
    """A continuous variable has a step if an equality defines it by variables that have one."""
    matrix = arrays.matrix
    pending = np.flatnonzero(arrays.row_lower == arrays.row_upper).tolist()
    while 0 < len(pending) <= _MOST_EQUALITIES:
        waiting = []
        for row in pending:
            entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
            indices, data = matrix.indices[entries], matrix.data[entries]
            unknown = np.isnan(columns[indices])
            if unknown.sum() == 1:
                step = divisor(data[~unknown] * columns[indices[~unknown]])
                columns[indices[unknown]] = step / abs(data[unknown])
            elif unknown.any():
                waiting.append(row)
        if len(waiting) == len(pending):
            return
        pending = waiting
