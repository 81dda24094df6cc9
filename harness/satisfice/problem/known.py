"""The plans found so far, which later solves start from."""

from collections.abc import Sequence

import numpy as np

from satisfice import tolerances
from satisfice.problem.algebra import Constraint, Expression, Quantity, constant_of, terms_of
from satisfice.problem.point import Point, value_at
from satisfice.solving.protocol import Vector


class KnownPoints:
    """Points, with their values of the goals."""

    def __init__(self, quantities: Sequence[Quantity]) -> None:
        self._quantities = list(quantities)
        self._points: list[Point] = []
        self._table = np.zeros((0, len(quantities)))

    def add(self, point: Point) -> None:
        self._points.append(point)
        self._table = np.vstack([self._table, [value_at(point, q) for q in self._quantities]])

    def best(self, objectives: Sequence[Expression], rows: Sequence[Constraint]) -> Point | None:
        """The lexicographically best point that meets the rows that are stated in goals alone."""
        meets = np.ones(len(self._points), dtype=bool)
        for row in filter(lambda row: self._can_judge(row.expression), rows):
            values, size = self._values(row.expression), abs(constant_of(row.expression))
            noise = tolerances.ROUNDING * size if size < np.inf else 0.0
            meets &= (np.abs(values) if row.equality else values) <= noise
        if not meets.any():
            return None
        if not all(map(self._can_judge, objectives)):
            return self._points[np.flatnonzero(meets)[-1]]
        rivals = np.flatnonzero(meets)
        order = np.lexsort([self._values(objective)[rivals] for objective in reversed(objectives)])
        return self._points[rivals[order[0]]]

    def _can_judge(self, expression: Expression) -> bool:
        return all(symbol in self._quantities for symbol in terms_of(expression))

    def _values(self, expression: Expression) -> Vector:
        factors = [terms_of(expression).get(quantity, 0.0) for quantity in self._quantities]
        return self._table @ factors + constant_of(expression)
