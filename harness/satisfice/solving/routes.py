"""The two routes of a problem, and the best point that any solve on either has given.

The first route is the arrays of the first solve. The other is the model as written if those are
rewritten, and a rescaled model if they are not.
"""

from functools import cached_property

import numpy as np

from satisfice import tolerances
from satisfice.solving.arrays import cheaper, excess_of, is_feasible, row_reduce, spans
from satisfice.solving.deadline import Deadline
from satisfice.solving.protocol import Answer, Arrays, Limits, Vector
from satisfice.solving.reductions.chain import Chain
from satisfice.solving.reductions.normal import normalised
from satisfice.solving.reductions.written import as_written, holds_as_written, is_rewritten
from satisfice.solving.retries import ALL, AS_ALONE
from satisfice.solving.solver import Solver

# Of a typical cost of an objective that is held, this much may be bought by missing a row.
_VISIBLE = 1e-3


class Routes:
    """`arrays` are `form.arrays`, with the rows and columns of one solve."""

    def __init__(self, form: Chain, arrays: Arrays, leverage: float) -> None:
        self._form, self._arrays, self.first = form, arrays, Chain.of(arrays)
        self._leverage = leverage
        self.known = arrays.start
        """The best point from anywhere that meets both the arrays and the model as written."""

    @cached_property
    def written(self) -> Chain:
        return as_written(self._form, self._arrays) if is_rewritten(self._form) else self.first

    @cached_property
    def other(self) -> Chain:
        if self.written is self.first:
            return normalised(self.first)
        # No search can use a row whose terms are lost in each other's rounding, and some crash.
        arrays = self.written.arrays
        lost = arrays.integer.any() and spans(arrays).max(initial=0) * tolerances.ROUNDING > 1
        return self.first if lost else self.written

    @property
    def last_resort(self) -> Chain:
        return self.written if is_rewritten(self._form) else self.other

    def opposite(self, route: Chain) -> Chain:
        return self.other if route is self.first else self.first

    def ways(self, route: Chain, usual: slice = ALL) -> slice:
        """Which attempts suit a route."""
        return AS_ALONE if route is not self.first and is_rewritten(self._form) else usual

    def brought_back(
        self, solver: Solver, route: Chain, point: Vector | None, gap: float, deadline: Deadline
    ) -> Vector | None:
        """A route's point as one of `arrays`, if it meets both those and the model as written."""
        if point is None:
            return None
        arrays, given = self._arrays, route.invert(point)
        raw = Answer("optimal", given, np.inf)
        x, _ = solver.rounded(Limits(seed=solver.options.seed), arrays, raw, gap, deadline)
        if x is not None and not holds_as_written(self._form, x):
            # In a unit of 1e9, tidying takes a flow of 0.003 for a rounding error.
            x = np.clip(np.where(arrays.integer, x, given), arrays.lower, arrays.upper)
            x = x if is_feasible(arrays, x) else None
        return self.learnt(x)

    def leans(self, x: Vector) -> bool:
        """Whether x misses a row by enough to loosen an objective that is held.

        If that objective pays a penalty of 1e9, then 1e-7 of a unit buys 100 of its other costs.
        """
        if not self._leverage:
            return False
        arrays, matrix = self._arrays, self._arrays.matrix
        missed = excess_of(arrays, x) - tolerances.LAST_DIGITS * (abs(matrix) @ np.abs(x))
        units = missed / row_reduce(np.maximum, matrix, np.abs(matrix.data), 1.0)
        return bool(units.max(initial=0) * self._leverage > _VISIBLE)

    def learnt(self, x: Vector | None) -> Vector | None:
        if x is None or not holds_as_written(self._form, x) or self.leans(x):
            return None
        self.known = cheaper(self._arrays, self.known, x)
        return x
