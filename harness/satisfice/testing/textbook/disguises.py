"""Ways to write a model that change none of its answers."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import Any

import numpy as np

from satisfice.testing.textbook.model import (
    CEILING,
    Column,
    Dense,
    Floats,
    Model,
    Number,
    Row,
    Terms,
)

_LEADING_DIGITS = ("1", "1", "2.5", "3.6", "7.3", "1.609", "4.184", "9.81")
# Beyond this, a scaled charge would pass the largest number that a model may hold.
_LARGEST_SCALE = 10**10
# A big-M of 1e9 less a multiple of this is still an exact double.
_GRAIN = 2**20


@dataclass(frozen=True)
class Disguise:
    """The default changes nothing."""

    quantity: str = ""
    """A factor on every continuous column and its rows, or `mixed` for one of its own on each."""
    priced: bool = False
    """Prices per unit stay as they were, so objectives grow with a common quantity."""
    scales: tuple[str, ...] = ()
    """A factor per objective. A negative one also turns its sense."""
    constants: tuple[float, ...] = ()
    shortage: int = 0
    """The price of leaving demand unmet."""
    forbidden: int = 0
    """The surcharge on copies of some columns."""
    big_m: int = 0
    no_limit: int = 0
    """The bound of columns that had none."""
    fixed: int = 0
    """How many fixed variables are added."""
    shuffled: bool = False
    seed: int = 0
    accounts: bool = False
    """Each objective is a variable, which an equality defines."""
    bound_rows: bool = False
    """Upper bounds are written as rows."""
    slacks: bool = False
    """Half of the inequalities are equalities with a slack variable, which hides a big-M."""

    def __str__(self) -> str:
        shown = {f.name: getattr(self, f.name) for f in fields(self) if f.name != "seed"}
        return " ".join(f"{key}={_brief(value)}" for key, value in shown.items() if value) or "none"


def _brief(value: Any) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_brief, value))
    return str(value) if isinstance(value, str | bool) else f"{value:g}"


def _factor(random: Random, low: int, high: int) -> str:
    """A short decimal from 10**low to 10**high."""
    power = random.randint(low, high)
    return f"{'1' if power == high else random.choice(_LEADING_DIGITS)}e{power}"


def huge(random: Random) -> int:
    """A penalty or a big-M, from 1e5 to 1e9."""
    return int(Fraction(random.choice([_factor(random, 5, 8), "1e9"])))


def draw_disguise(random: Random, objectives: int = 3) -> Disguise:
    """Each part is present in about two of five, so that most disguises combine a few."""

    def sometimes(value: Any, otherwise: Any = 0) -> Any:
        return value if random.randint(0, 4) >= 3 else otherwise

    each = range(objectives)
    quantity = random.choice(["", _factor(random, -3, 8), _factor(random, 4, 8), "mixed"])
    scales = tuple(random.choice(["", "", "-"]) + _factor(random, -6, 6) for _ in each)
    constants = tuple(random.choice([0, 1, 1, -1]) * float(_factor(random, 3, 9)) for _ in each)
    penalty = sometimes(random.choice(["shortage", "forbidden"]))
    return Disguise(
        quantity=quantity,
        priced=quantity not in ("", "mixed") and random.choice([False, True]),
        scales=sometimes(scales, ()),
        constants=sometimes(constants, ()),
        shortage=huge(random) if penalty == "shortage" else 0,
        forbidden=huge(random) if penalty == "forbidden" else 0,
        big_m=sometimes(huge(random)),
        no_limit=sometimes(huge(random)),
        fixed=sometimes(random.randint(1, 3)),
        shuffled=random.choice([False, True, True]),
        seed=random.randint(0, 2**16),
        accounts=sometimes(True, False),
        bound_rows=sometimes(True, False),
        slacks=sometimes(True, False),
    )


class Disguised:
    """A model in disguise, with the maps between its numbers and the original's.

    Numbers are worked out as fractions and rounded once, as a user's decimals are. A big-M or a
    penalty is its stated size in the new units, but at most that size in the original ones, and
    never too small to be harmless. `disguise` keeps only the parts that apply to the model.
    """

    def __init__(self, model: Model, disguise: Disguise) -> None:
        self.disguise = disguise = _applicable(model, disguise)
        self._random, count = Random(disguise.seed), len(model.objectives)
        self.padded = model.copy()
        """The model with all that the disguise adds, still in the original units."""
        self._grained = disguise.big_m > 0 and any(
            row.switch is not None and row.terms[row.switch] > 0 for row in model.rows
        )
        self._units = [Fraction(1) if c.integer else self._quantity() for c in model.columns]
        self._factors = [self._row_factor(row.terms) for row in model.rows]
        growth = self._quantity() if disguise.priced else 1
        stated = [Fraction(scale) for scale in disguise.scales or "1" * count]
        self._scales = [
            (sign if scale > 0 else -sign) * min(abs(scale) * growth, Fraction(_LARGEST_SCALE))
            for sign, scale in zip(model.signs, stated, strict=True)
        ]
        self.scales = np.array(self._scales, float)
        """What each minimised objective is multiplied by. Negative if it is then maximised."""
        self._constants = disguise.constants or (0.0,) * count
        self._sunk = [0] * count
        self._penalties: dict[int, int] = {}
        """Each penalty column, with its value in every efficient plan."""
        self._loosen()
        self._add_shortages()
        self._add_forbidden_copies()
        self._add_fixed()

    def pyomo(self) -> Any:
        """A fresh Pyomo model, with variables `x[...]`, rows `row[...]` and objectives f0, f1..."""
        import pyomo.environ as pyo

        random, padded, m = Random(self.disguise.seed), self.padded, pyo.ConcreteModel()

        def ordered(items: Any) -> list[Any]:
            listed = list(items)
            return random.sample(listed, len(listed)) if self.disguise.shuffled else listed

        def scaled(value: Number, factor: Fraction) -> float | None:
            return float(Fraction(value) * factor) if math.isfinite(value) else None

        def expression(terms: Terms, factor: Fraction) -> Any:
            return sum(scaled(terms[j], factor / self._units[j]) * x[j] for j in ordered(terms))

        named = self._declared()
        m.x = pyo.Var(ordered(column.name for column in named.values()))
        x = {j: m.x[column.name] for j, column in named.items()}
        m.slack, m.account = pyo.VarList(bounds=(0, None)), pyo.VarList()
        m.bound, m.definition = pyo.ConstraintList(), pyo.ConstraintList()
        for j, column in named.items():
            variable, unit = x[j], self._units[j]
            binary = column.integer and (column.lower, column.upper) == (0, 1)
            if column.integer:
                variable.domain = pyo.Binary if binary else pyo.Integers
            if column.fixed:
                variable.fix(scaled(column.lower, unit))
            elif self.disguise.bound_rows and not binary and column.upper < math.inf:
                variable.setlb(scaled(column.lower, unit))
                m.bound.add(variable <= scaled(column.upper, unit))
            else:
                variable.bounds = scaled(column.lower, unit), scaled(column.upper, unit)
        rows = self._rows(x, expression)
        order = ordered(range(len(rows)))
        m.row = pyo.Constraint(order)
        for i in order:
            row, factor = rows[i], self._factors[i]
            body, low = expression(row.terms, factor), scaled(row.lower, factor)
            high = scaled(row.upper, factor)
            if self.disguise.slacks and low is None and i % 2:
                m.row[i] = body + m.slack.add() == high
            else:
                m.row[i] = body == low if row.lower == row.upper else (low, body, high)
        for k, (terms, scale) in enumerate(zip(padded.objectives, self._scales, strict=True)):
            value = expression(terms, scale) + self._constants[k]
            if self.disguise.accounts:
                m.definition.add((account := m.account.add()) == value)
                value = account
            sense = pyo.minimize if scale > 0 else pyo.maximize
            m.add_component(f"f{k}", pyo.Objective(expr=value, sense=sense))
        return m

    def shown(self, outcome: Floats) -> Floats:
        """The disguised objectives' values at an outcome of the original."""
        return (outcome + self._sunk) * self.scales + self._constants

    def outcome(self, variables: Mapping[str, float]) -> Floats:
        """The original's minimised objectives at a plan of the disguised model."""
        return self._dense.costs @ self._plan(variables) - self._sunk

    def violation(self, variables: Mapping[str, float]) -> tuple[float, str]:
        """The most that a plan breaks anything by, in the original units, and what that is."""
        d, x = self._dense, self._plan(variables)
        whole = np.where(d.integer, np.round(x), x)
        columns = np.maximum.reduce([d.lower - x, x - d.upper, np.abs(x - whole)])
        columns -= 4 * np.spacing(np.abs(x))
        sums, noise = d.matrix @ whole, 4 * np.spacing(np.abs(d.matrix) @ np.abs(whole))
        rows = np.maximum(d.row_lower - sums, sums - d.row_upper) - noise
        if rows.max() > columns.max():
            return float(rows.max()), f"row[{rows.argmax()}]"
        return float(columns.max()), f"x[{self.padded.columns[columns.argmax()].name}]"

    def _plan(self, variables: Mapping[str, float]) -> Floats:
        pairs = zip(self.padded.columns, self._units, strict=True)
        x = [c.lower if c.fixed else variables.get(f"x[{c.name}]", 0.0) / u for c, u in pairs]
        return np.array(x, float)

    @cached_property
    def _dense(self) -> Dense:
        return Dense(self.padded)

    def _declared(self) -> dict[int, Column]:
        """The columns that get a variable."""
        return dict(enumerate(self.padded.columns))

    def _rows(self, x: dict[int, Any], expression: Callable[[Terms, Fraction], Any]) -> list[Row]:
        """The rows to write. A subclass may put expressions in the place of the variables `x`."""
        return self.padded.rows

    def _quantity(self) -> Fraction:
        stated = self.disguise.quantity or "1"
        factor = Fraction(_factor(self._random, -3, 8) if stated == "mixed" else stated)
        return Fraction(round(factor * _GRAIN), _GRAIN) if self._grained else factor

    def _row_factor(self, terms: Terms) -> Fraction:
        """With a common quantity, a row that only counts choices in a mixed model stays."""
        counts = not self.padded.integer and all(self.padded.columns[j].integer for j in terms)
        return Fraction(1) if counts and self.disguise.quantity != "mixed" else self._quantity()

    def _loosen(self) -> None:
        m, big, limit = self.padded, self.disguise.big_m, self.disguise.no_limit
        for i, (row, factor) in enumerate(zip(m.rows, self._factors, strict=True)):
            if big and row.switch is not None:
                old = Fraction(row.terms[row.switch])
                new = math.ceil(max(abs(old) * factor, big * min(factor, Fraction(1)))) / factor
                upper = row.upper + new - old if old > 0 else row.upper
                terms = {**row.terms, row.switch: new if old > 0 else -new}
                m.rows[i] = replace(row, terms=terms, upper=upper)
        for j, (column, unit) in enumerate(zip(m.columns, self._units, strict=True)):
            if limit:
                far = max(limit / unit, Fraction(CEILING))
                m.columns[j] = replace(
                    column, lower=max(column.lower, -far), upper=min(column.upper, far)
                )

    def _add_column(self, column: Column, unit: Fraction, costs: list[Number]) -> int:
        m, j = self.padded, len(self.padded.columns)
        m.columns.append(replace(column, name=f"{column.name}_{j}"))
        self._units.append(unit)
        for k, cost in enumerate(costs):
            if cost:
                m.objectives[k] = {**m.objectives[k], j: cost}
        return j

    def _enter(self, i: int, j: int, coefficient: Number) -> None:
        row = self.padded.rows[i]
        self.padded.rows[i] = replace(row, terms={**row.terms, j: coefficient})

    def _penalty(self, size: int, k: int, unit: Fraction) -> int:
        return max(CEILING, min(size, round(size * unit / abs(self._scales[k]))))

    def _add_shortages(self) -> None:
        m, size, count = self.padded, self.disguise.shortage, len(self._scales)
        whole, charged = m.integer, self._random.randrange(count)
        for i in [i for i, row in enumerate(m.rows) if size and row.demand]:
            unit = Fraction(1) if whole else self._factors[i]
            costs: list[Number] = [CEILING] * count
            costs[charged] = self._penalty(size, charged, unit)
            self._enter(i, j := self._add_column(Column("short", integer=whole), unit, costs), 1)
            self._penalties[j] = 0

    def _add_forbidden_copies(self) -> None:
        """A copy does what its original does, within the same bound, and only costs more."""
        m, size = self.padded, self.disguise.forbidden
        switches = {row.switch for row in m.rows}
        options = [j for j, c in enumerate(m.columns) if c.lower == 0 and j not in switches]
        for j in self._random.sample(options, min(2, len(options))) if size else ():
            column, unit = m.columns[j], self._units[j]
            costs = [terms.get(j, 0) for terms in m.objectives]
            charged = self._random.randrange(len(costs))
            costs[charged] += self._penalty(size, charged, unit)
            copy = self._add_column(replace(column, name="forbidden"), unit, costs)
            self._penalties[copy] = 0
            for i, row in enumerate(m.rows):
                if j in row.terms:
                    self._enter(i, copy, row.terms[j])
            if column.upper < CEILING:
                m.at_most({j: 1, copy: 1}, column.upper)
                self._factors.append(unit)

    def _add_fixed(self) -> None:
        m, random = self.padded, self._random
        plain = [i for i, row in enumerate(m.rows) if row.switch is None]
        for _ in range(self.disguise.fixed):
            value, integer = random.randint(1, 9), random.random() < 0.5
            costs = [random.randint(-9, 9) for _ in self._scales]
            unit = Fraction(1) if integer else self._quantity()
            j = self._add_column(Column("fixed", value, value, integer, True), unit, [*costs])
            self._sunk = [sunk + value * cost for sunk, cost in zip(self._sunk, costs, strict=True)]
            for i in random.sample(plain, min(2, len(plain))):
                self._enter(i, j, coefficient := random.choice([-3, -1, 1, 2]))
                row, shift = m.rows[i], coefficient * value
                m.rows[i] = replace(row, lower=row.lower + shift, upper=row.upper + shift)


def _applicable(model: Model, disguise: Disguise) -> Disguise:
    """Without the parts that find nothing to change, or that would change the status."""
    count = len(model.objectives)
    shortage = model.status == "optimal" and any(row.demand for row in model.rows)
    unlimited = model.status != "unbounded" and any(c.upper == math.inf for c in model.columns)
    return replace(
        disguise,
        scales=disguise.scales[:count],
        constants=disguise.constants[:count],
        shortage=disguise.shortage * shortage,
        forbidden=disguise.forbidden or disguise.shortage * (not shortage),
        big_m=disguise.big_m * any(row.switch is not None for row in model.rows),
        no_limit=disguise.no_limit * unlimited,
    )
