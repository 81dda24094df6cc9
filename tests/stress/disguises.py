"""The disguises of `satisfice check`, and two more: penalties that are paid, or multiplied out.

The core undoes both before any method sees the model, so only its own tests need them.
"""

import math
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from random import Random

import numpy as np

from satisfice.testing.textbook import disguises
from satisfice.testing.textbook.model import Column, Row
from satisfice.tolerances import LARGEST_NUMBER

# Beyond this, a constant would pass the largest number that a model may hold.
_LARGEST_CONSTANT = 9e14
# The shortfall that every plan pays for, and a solver's noise in one that a row leaves over.
_OWED, _NOISE = 2, 1e-9
# A continuous penalty column that no efficient plan uses may have any upper bound.
_TOP = 7


@dataclass(frozen=True)
class Disguise(disguises.Disguise):
    paid: int = 0
    """The price of a shortfall that an equality forces on every plan."""
    hidden: bool = False
    """Penalties are multiplied out, as in `1e9 * (demand - shipped)` and `1e9 * (1 - x)`."""


def draw_disguise(random, objectives=3):
    drawn = disguises.draw_disguise(random, objectives)
    random = Random(f"penalties {drawn.seed}")
    paid = disguises.huge(random) * (random.random() < 0.2)
    return Disguise(**asdict(drawn), paid=paid, hidden=random.random() < 0.5)


class Disguised(disguises.Disguised):
    def __init__(self, model, disguise):
        paid = disguise.paid * any(row.lower == row.upper for row in model.rows)
        hidden = disguise.hidden and bool(paid or disguise.shortage or disguise.forbidden)
        super().__init__(model, replace(disguise, paid=paid, hidden=hidden))
        self._left_over = {}
        """Column to row: the column is what this equality leaves over, and the row is a limit."""
        self._tops = {}
        """Column to number: the column is this number less its variable, as in `1e9 * (1 - x)`."""
        if paid:
            self._add_paid()
        for j in self._penalties if hidden else ():
            self._hide(j)
        if self.hidden_constant() > _LARGEST_CONSTANT or self._largest_cost() >= LARGEST_NUMBER:
            self.disguise, self._left_over, self._tops = (
                replace(self.disguise, hidden=False),
                {},
                {},
            )

    def unused_penalties(self):
        """The penalty columns' variables in a plan that pays no more than it must."""
        tops, columns = self._tops, self.padded.columns
        return {
            f"x[{columns[j].name}]": float(Fraction(abs(tops.get(j, 0) - level)) * self._units[j])
            for j, level in self._penalties.items()
        }

    def rounding(self, outcome):
        """What doubles cannot carry of those values: a few units in the last place."""
        return 4 * np.spacing(np.abs(self.shown(outcome)) + np.abs(self._constants))

    def hidden_constant(self):
        """The most that multiplying the penalties out adds to an objective."""
        limits = {j: self._dense.row_upper[i] for j, i in self._left_over.items()} | self._tops
        sums = np.abs(self._dense.costs[:, list(limits)]) @ np.abs(list(limits.values()))
        return float(np.max(sums * np.abs(self.scales)))

    def _largest_cost(self):
        """The objectives' largest coefficient or constant, with the penalties multiplied out."""
        d, tops = self._dense, self._tops
        costs, constants = d.costs.copy(), np.zeros(len(d.costs))
        for j, i in self._left_over.items():
            constants += costs[:, j] * d.row_upper[i]
            costs -= np.outer(costs[:, j], d.matrix[i])
        levels = [c.lower if c.fixed else tops.get(j, 0) for j, c in enumerate(self.padded.columns)]
        constants = (constants + costs @ np.array(levels, float)) * self.scales + self._constants
        costs *= self.scales[:, None] / np.array(self._units, float)
        return float(max(np.abs(costs).max(), np.abs(constants).max()))

    def _add_paid(self):
        """A second demand on an equality's terms, which exceeds the first."""
        m, size, random = self.padded, self.disguise.paid, self._random
        i = random.choice([i for i, row in enumerate(m.rows) if row.lower == row.upper])
        whole, charged = m.integer, random.randrange(len(self._scales))
        unit = Fraction(1) if whole else self._factors[i]
        price = self._penalty(size, charged, unit)
        costs = [price * (k == charged) for k in range(len(self._scales))]
        j = self._add_column(Column("owed", integer=whole), unit, costs)
        m.equal({**m.rows[i].terms, j: 1}, m.rows[i].upper + _OWED)
        self._factors.append(self._factors[i])
        self._sunk[charged] += _OWED * price
        self._penalties[j] = _OWED

    def _hide(self, j):
        """A column that stands in just one equality hides there, and any other behind its bound."""
        column, rows = self.padded.columns[j], self.padded.rows
        own = [i for i, row in enumerate(rows) if j in row.terms]
        row = rows[own[0]] if len(own) == 1 else None
        free = row and row.terms[j] == 1 and column.upper == math.inf
        if free and row.lower == row.upper and own[0] not in self._left_over.values():
            self._left_over[j] = own[0]
        else:
            self._tops[j] = float(min(column.upper, 1 if column.integer else _TOP))

    def _declared(self):
        return {
            j: replace(column, upper=self._tops.get(j, column.upper))
            for j, column in super()._declared().items()
            if j not in self._left_over
        }

    def _rows(self, x, expression):
        rows = self.padded.rows[:]
        for j, top in self._tops.items():
            x[j] = float(Fraction(top) * self._units[j]) - x[j]
        for j, i in self._left_over.items():
            rest = {other: value for other, value in rows[i].terms.items() if other != j}
            rows[i], unit = Row(rest, upper=rows[i].upper), self._units[j]
            x[j] = float(Fraction(rows[i].upper) * unit) - expression(rest, unit)
        return rows

    def _plan(self, variables):
        x = super()._plan(variables)
        for j, top in self._tops.items():
            x[j] = top - x[j]
        for j, i in self._left_over.items():
            x[j] += self._dense.row_upper[i] - self._dense.matrix[i] @ x
        for j, level in self._penalties.items():
            if (level or j in self._left_over) and abs(x[j] - level) < _NOISE:
                x[j] = level
        return x
