"""A linear model as plain data."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Number = float | Fraction
Terms = Mapping[int, Number]
"""Coefficients, by the position of their column."""
Floats = NDArray[np.float64]

CEILING = 10_000
"""No efficient plan of a textbook model has a larger value, and no independent part of a model
moves an objective by more when a unit of demand is dropped."""


@dataclass(frozen=True)
class Column:
    name: str
    lower: Number = 0
    upper: Number = math.inf
    integer: bool = False
    fixed: bool = False


@dataclass(frozen=True)
class Row:
    terms: Terms
    lower: Number = -math.inf
    upper: Number = math.inf
    switch: int | None = None
    """A binary whose coefficient is a big-M: a larger one adds no efficient outcome. If it is
    positive, the upper limit contains it too."""
    demand: bool = False
    """A shortage here that costs `CEILING` on every objective is in no efficient plan."""


@dataclass
class Model:
    """Every objective is minimised; a sign of -1 says that the user maximises its negative."""

    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    objectives: list[Terms] = field(default_factory=list)
    signs: list[int] = field(default_factory=list)
    status: Literal["optimal", "infeasible", "unbounded"] = "optimal"
    """Known by construction."""

    @property
    def integer(self) -> bool:
        return all(column.integer for column in self.columns)

    def add(
        self, name: str, upper: Number = math.inf, *, lower: Number = 0, integer: bool = False
    ) -> int:
        self.columns.append(Column(f"{name}_{len(self.columns)}", lower, upper, integer))
        return len(self.columns) - 1

    def binaries(self, name: str, count: int) -> list[int]:
        return [self.add(name, 1, integer=True) for _ in range(count)]

    def at_most(self, terms: Terms, limit: Number, *, switch: int | None = None) -> None:
        self.rows.append(Row(terms, upper=limit, switch=switch))

    def at_least(self, terms: Terms, limit: Number, *, demand: bool = False) -> None:
        self.rows.append(Row(terms, lower=limit, demand=demand))

    def equal(self, terms: Terms, value: Number, *, demand: bool = False) -> None:
        self.rows.append(Row(terms, value, value, demand=demand))

    def minimise(self, terms: Terms) -> None:
        self.objectives.append(terms)
        self.signs.append(1)

    def maximise(self, terms: Terms) -> None:
        self.objectives.append({j: -value for j, value in terms.items()})
        self.signs.append(-1)

    def copy(self) -> "Model":
        lists = self.columns[:], self.rows[:], self.objectives[:], self.signs[:]
        return Model(*lists, self.status)


def total(columns: Iterable[int], coefficient: Number = 1) -> dict[int, Number]:
    return dict.fromkeys(columns, coefficient)


class Dense:
    """A finished model's numbers as arrays."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self.lower = np.array([column.lower for column in model.columns], float)
        self.upper = np.array([column.upper for column in model.columns], float)
        self.integer = np.array([column.integer for column in model.columns])
        self.row_lower = np.array([row.lower for row in model.rows], float)
        self.row_upper = np.array([row.upper for row in model.rows], float)

    @cached_property
    def matrix(self) -> Floats:
        return self._table([row.terms for row in self._model.rows])

    @cached_property
    def costs(self) -> Floats:
        return self._table(self._model.objectives)

    def _table(self, lines: list[Terms]) -> Floats:
        table = np.zeros((len(lines), len(self.lower)))
        for line, terms in zip(table, lines, strict=True):
            line[list(terms)] = [float(value) for value in terms.values()]
        return table
