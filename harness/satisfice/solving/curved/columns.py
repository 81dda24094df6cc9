"""A column that stands for a sum of squares of linear functions, or for the root of that sum."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from satisfice import tolerances
from satisfice.solving.arrays import broken_rows, entry_rows, excess_of, widened
from satisfice.solving.largest import LargestColumn
from satisfice.solving.protocol import Arrays, Flags, Indices, Vector
from satisfice.solving.reductions.bounds import LAZY


@dataclass(frozen=True, eq=False)
class CurvedColumn(LargestColumn):
    """A solve keeps the column at or above its value by tangents, so it has no dual."""

    root: bool
    subject: str
    """Where it stands, as in "the objective 'risk'"."""
    error: float = 0.0
    """The share of its terms by which the factors may miss the form that the user wrote."""

    def total(self, values: Vector) -> float:
        return float(np.linalg.norm(values) if self.root else values @ values)

    @property
    def multiples(self) -> list[float]:
        return [math.nan]

    @property
    def numbers(self) -> list[Vector]:
        """All that tells it from another."""
        parts = self.parts
        return [parts.data, parts.indices, parts.indptr, np.append(self.constants, self.root)]

    def ceiling(self, arrays: Arrays) -> float:
        return math.inf

    def parts_unit(self, unit: float) -> float:
        return unit if self.root else math.sqrt(unit)

    def cover(self, width: int) -> sparse.csr_array:
        """A sum of squares is not of the size of its parts."""
        return super().cover(width) if self.root else widened(self.parts, width)

    def with_dual(self, arrays: Arrays) -> Arrays:
        return arrays

    def uncertainty(self, plans: Vector) -> Vector:
        """For each plan, by how much the user's own expression may differ from the column."""
        sizes = np.abs(plans[:, : self.parts.shape[1]]) @ abs(self.parts).T + np.abs(self.constants)
        values = plans[:, : self.parts.shape[1]] @ self.parts.T + self.constants
        squares = (values**2).sum(axis=1)
        missed = (sizes * (self.error * sizes + tolerances.ROUNDING * np.abs(values))).sum(axis=1)
        return np.sqrt(squares + missed) - np.sqrt(squares) if self.root else missed


def curved(columns: Sequence[LargestColumn]) -> list[CurvedColumn]:
    return [column for column in columns if isinstance(column, CurvedColumn)]


@dataclass(frozen=True, eq=False)
class Curves:
    """Several curved columns at once. `owner` gives each part's place in `columns` and `root`."""

    columns: Indices
    root: Flags
    owner: Indices
    parts: sparse.csr_array
    constants: Vector

    @classmethod
    def of(cls, curves: Sequence[CurvedColumn], width: int) -> Curves:
        blocks = [sparse.csr_array((0, width)), *(widened(each.parts, width) for each in curves)]
        return cls(
            np.array([each.column for each in curves], int),
            np.array([each.root for each in curves], bool),
            np.arange(len(curves)).repeat([len(each.constants) for each in curves]),
            sparse.vstack(blocks, format="csr"),
            np.concatenate([np.zeros(0), *(each.constants for each in curves)]),
        )

    @cached_property
    def counts(self) -> Vector:
        return self.sums(np.ones(len(self.owner)))

    @cached_property
    def _sizes(self) -> sparse.csr_array:
        return abs(self.parts)

    def sums(self, per_part: Vector) -> Vector:
        return np.bincount(self.owner, per_part, len(self.columns)).astype(float)

    def greatest(self, per_part: Vector) -> Vector:
        found = np.zeros(len(self.columns))
        np.maximum.at(found, self.owner, per_part)
        return found

    def terms(self, x: Vector) -> Vector:
        """The sum of each part's terms' sizes, which is what rounding errors are relative to."""
        return np.asarray(self._sizes @ np.abs(x) + np.abs(self.constants))

    def values(self, x: Vector) -> Vector:
        """The parts at x. What only rounding has left of one is 0."""
        values = self.parts @ x + self.constants
        return np.where(np.abs(values) > tolerances.LAST_DIGITS * self.terms(x), values, 0.0)

    def totals(self, values: Vector) -> Vector:
        squares = self.sums(values**2)
        return np.where(self.root, np.sqrt(squares), squares)

    def bends(self, totals: Vector) -> Vector:
        """A column's slope along a part is this times the part."""
        return np.where(self.root, 1 / np.maximum(totals, tolerances.ROUNDING), 2.0)

    def slopes(self, x: Vector) -> sparse.csr_array:
        """For each column, the gradient at x of its true value less the column itself."""
        y, count, rows = self.values(x), len(self.columns), entry_rows(self.parts)
        factors = y * self.bends(self.totals(y))[self.owner]
        places = np.append(self.owner[rows], np.arange(count))
        data = np.append(self.parts.data * factors[rows], -np.ones(count))
        indices = np.append(self.parts.indices, self.columns)
        return sparse.csr_array((data, (places, indices)), (count, len(x)))

    def planes(self, x: Vector) -> tuple[sparse.csr_array, Vector]:
        """Rows and their upper limits: no column lies below the plane that touches it at x."""
        y, rows = self.values(x), self.slopes(x)
        bends = self.bends(self.totals(y))
        limits = np.where(self.root, 0.0, self.sums(y**2)) - bends * self.sums(y * self.constants)
        # At a free optimum, rounding is all that is left of a slope, and would tilt the plane.
        errors = (np.abs(y) + (y != 0) * self.terms(x) / 100) * bends[self.owner]
        places = self.owner, np.arange(len(y))
        noise = sparse.csr_array((errors, places), (len(limits), len(y))) @ self._sizes
        kept = sparse.csr_array(rows * (abs(rows) > tolerances.ROUNDING * noise))
        kept.eliminate_zeros()
        return kept, limits - (rows - kept) @ x

    def as_nothing(self, x: Vector) -> Vector:
        """Each column's value if its parts are 0 to a solver's tolerance.

        Two variables that only differ in a part may both rest at a lazy bound, and excuse no gap.
        """
        usual, own = self.terms(np.clip(np.abs(x), 1.0, LAZY)), self.terms(np.abs(x))
        return self.totals(tolerances.SOLVER * usual + tolerances.LAST_DIGITS * own)

    def short(self, x: Vector) -> Flags:
        """The columns that x puts below their true values."""
        return x[self.columns] < self.totals(self.values(x))

    def raised(self, x: Vector) -> Vector:
        """x with no column below its true value."""
        x = x.copy()
        x[self.columns] = np.maximum(x[self.columns], self.totals(self.values(x)))
        return x

    def plan_at(self, arrays: Arrays, x: Vector) -> Vector | None:
        """The raised point, if it is feasible.

        In a unit of 1e8, what rounding has left of a 0 would break a row as written.
        """
        for point in (x * (np.abs(x) > tolerances.SNAP), x):
            if self._meets(arrays, point := self.raised(point.clip(arrays.lower, arrays.upper))):
                return point
        return None

    def _meets(self, arrays: Arrays, x: Vector) -> bool:
        """Whether a raised point meets the rows, and those with these columns to the last digits.

        At the least variance, missing a limit on it by 1e-10 buys 1e-5 of the return.
        """
        if (x < arrays.lower).any() or (x > arrays.upper).any():
            return False
        sizes, own = np.abs(x), np.zeros(len(x))
        values, own[self.columns] = np.abs(self.values(x)), 1.0
        sizes[self.columns] = np.maximum(
            sizes[self.columns],
            self.sums(self.terms(x) * np.where(self.root[self.owner], 1.0, values)) / 10,
        )
        matrix = abs(arrays.matrix)
        missed = excess_of(arrays, x) > 10 * tolerances.LAST_DIGITS * (matrix @ sizes)
        if missed[matrix @ own > 0].any():
            return False
        return not len(broken_rows(arrays, x, 100 * tolerances.CLEAN))

    def scaled(self, units: Vector) -> tuple[Curves, Vector]:
        """With each column's parts in its unit; and the unit that this gives all the columns."""
        scale, own = np.ones(self.parts.shape[1]), units[self.owner]
        scale[self.columns] = np.where(self.root, units, units**2)
        parts = self.parts.copy()
        parts.data *= scale[parts.indices] / own.repeat(np.diff(parts.indptr))
        return replace(self, parts=parts, constants=self.constants / own), scale
