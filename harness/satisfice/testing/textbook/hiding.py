"""Penalties written without a column of their own, as `1e9 * (demand - shipped)` is."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from satisfice.testing.textbook.model import Model

# A continuous penalty column that no efficient plan uses may have any upper bound.
_TOP = 7


@dataclass(frozen=True)
class Hiding:
    """How each penalty column is left out of the Pyomo model."""

    rows: dict[int, int] = field(default_factory=dict)
    """Column to row: the column is what this equality leaves over, and the row becomes a limit."""
    tops: dict[int, float] = field(default_factory=dict)
    """Column to number: the column is this number less its variable, as in `1e9 * (1 - x)`."""


def hiding(model: Model, penalties: Iterable[int]) -> Hiding:
    """A column that stands in just one equality hides there, and any other behind its bound."""
    found = Hiding()
    for j in penalties:
        column, rows = model.columns[j], [i for i, row in enumerate(model.rows) if j in row.terms]
        row = model.rows[rows[0]] if len(rows) == 1 else None
        free = row and row.terms[j] == 1 and column.upper == math.inf
        if row and free and row.lower == row.upper and rows[0] not in found.rows.values():
            found.rows[j] = rows[0]
        else:
            found.tops[j] = float(min(column.upper, 1 if column.integer else _TOP))
    return found
