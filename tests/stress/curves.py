"""Models with sums of squares and their roots, in objectives and in rows.

Each is a column of a linear model, which a cone holds up in the reference's solves. For
satisfice it is written as squares, multiplied out, or as a variable above its terms.
"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from itertools import pairwise
from random import Random

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr import replace_expressions

from satisfice.testing.textbook.model import Dense, Model
from satisfice.testing.textbook.searches import NoReference, Solves, linear
from tests.stress.cones import conic
from tests.stress.disguises import Disguised
from tests.stress.witnesses import EXACT, Witnesses

SHAPES = ("separable", "dense", "low-rank", "least-squares", "differences", "many")
STYLES = ("squares", "squares", "expanded", "row")


@dataclass(frozen=True)
class Curve:
    column: int
    parts: list
    """Pairs of terms and a constant."""
    root: bool

    def of(self, x, sqrt=np.sqrt):
        """From numbers, or from any library's variables."""
        values = (sum(float(a) * x[j] for j, a in t.items()) + float(b) for t, b in self.parts)
        total = sum(value**2 for value in values)
        return sqrt(total) if self.root else total

    def expanded(self, x):
        """The same with no brackets, as from a covariance matrix."""
        columns = sorted({j for terms, _ in self.parts for j in terms})
        rows = [[*(terms.get(j, 0) for j in columns), b] for terms, b in self.parts]
        form, z = np.array(rows).T @ np.array(rows), [*(x[j] for j in columns), 1]
        total = sum(float(form[i, j]) * z[i] * z[j] for i, j in zip(*form.nonzero(), strict=True))
        return pyo.sqrt(total) if self.root else total


@dataclass
class CurvedModel(Model):
    curves: list = field(default_factory=list)

    def copy(self):
        return CurvedModel(**vars(super().copy()), curves=self.curves)


def curved_model(base, shape, random, twist=""):
    """Terms for some objectives, and perhaps a limit, on the scale of the model's own optima."""
    m, count = CurvedModel(**vars(base.copy())), len(base.objectives)
    plans = [Solves(base).plan([linear(axis)]) for axis in np.eye(count)]
    if any(plan is None for plan in plans):
        raise NoReference("The model to be curved has no plan.")
    sizes, ranges = np.abs(plans).max(axis=0), np.ptp(plans @ Dense(base).costs.T, axis=0)
    moving = np.flatnonzero(np.ptp(plans, axis=0) > 1e-3).tolist()
    if len(moving) < 2 or ranges.min() < 0.1:
        raise NoReference("The model's optima hardly differ.")

    def add(size):
        columns = [*moving, *random.sample(range(len(sizes)), 2)]
        columns = list(dict.fromkeys(random.sample(columns, min(len(columns), 12))))
        parts = _parts(shape, random, columns, sizes, random.choice(plans))
        curves = []
        for own in [[part] for part in parts] if shape == "many" else [parts]:
            curve = Curve(m.add("curve"), own, shape != "many" and random.random() < 0.35)
            largest = max(curve.of(plan) for plan in plans) or 1.0
            factor = Fraction(f"{(size / largest) ** (1 if curve.root else 0.5):.1e}")
            own = [({j: a * factor for j, a in t.items()}, b * factor) for t, b in own]
            curves.append(replace(curve, parts=own))
        m.curves = [*m.curves, *curves]
        return curves

    for k in random.sample(range(count), random.choice([1, 1, 2])):
        own = {curve.column: 1 for curve in add(min(ranges[k], 300) * random.choice([0.3, 1, 3]))}
        m.objectives[k] = own if random.random() < 0.5 else {**m.objectives[k], **own}
    if twist == "infeasible" or random.random() < 0.35:
        limited = add(10)
        limit = sum(curve.of(np.mean(plans, axis=0)) for curve in limited) + 0.01
        terms = {curve.column: 1 for curve in limited}
        if twist == "infeasible":
            probe = replace(m.copy(), objectives=[terms])
            limit, m.status = 0.98 * CurvedWitnesses(probe).best([linear([1])])[0] - 0.01, twist
        m.at_most(terms, Fraction(f"{limit:.3f}"))
    return m


def _parts(shape, random, columns, sizes, plan):
    def terms(chosen):
        units = {j: Fraction(f"{1 / max(sizes[j], 1):.0e}") for j in chosen}
        return {j: random.choice([-2, -1, 1, 2, 3, 5]) * unit for j, unit in units.items()}

    if shape in ("separable", "many"):
        lines = [terms([j]) for j in columns]
    elif shape == "differences":
        lines = [{i: 1, j: -1} for i, j in pairwise(columns)]
    else:
        rank = {"dense": len(columns), "low-rank": 2, "least-squares": 2 * len(columns)}[shape]
        lines = [terms(columns) for _ in range(rank)]
    aimed = shape == "least-squares" or random.random() < 0.3
    levels = [sum(a * plan[j] for j, a in line.items()) * random.uniform(0.5, 1) for line in lines]
    return [(t, -Fraction(f"{v:.2f}") * aimed) for t, v in zip(lines, levels, strict=True)]


class CurvedWitnesses(Witnesses):
    """A conic solver is the only one."""

    def __init__(self, model, allowance=EXACT):
        super().__init__(model, max(allowance, 20 * EXACT))
        solves = Solves(model, partial(conic, model.curves))
        self._solvers = {"conic": solves}

    def is_firm(self, outcome):
        """Its plans lie inside the rows, and what that costs is far below a fault."""
        return True

    def found(self, stages, limits=None, slack=0.0, solvers=None):
        return super().found(stages, limits, slack, ["conic"])


class CurvedDisguised(Disguised):
    """Without the penalties that would let a plan dodge a curve."""

    def __init__(self, model, disguise):
        self.style = Random(f"style {disguise.seed} {len(model.columns)}").choice(STYLES)
        accounts = disguise.accounts and self.style == "row"
        disguise = replace(disguise, shortage=0, forbidden=0, hidden=False, accounts=accounts)
        # As an equality with a slack, a limit on a curve is not convex.
        disguise = replace(disguise, slacks=disguise.slacks and self.style == "row")
        # Like a constant, a penalty that is paid must leave a curve's small range its digits.
        super().__init__(model, replace(disguise, paid=min(disguise.paid, 10**7)))
        self._curves = model.curves

    def pyomo(self):
        m, columns = super().pyomo(), self.padded.columns
        variables = [m.x[column.name] for column in columns]
        x = [variable / float(unit) for variable, unit in zip(variables, self._units, strict=True)]
        terms, m.curve = {}, pyo.ConstraintList()
        for curve in self._curves:
            term = curve.expanded(x) if self.style == "expanded" else curve.of(x, pyo.sqrt)
            terms[id(variables[curve.column])] = float(self._units[curve.column]) * term
            if self.style == "row":
                m.curve.add(term <= x[curve.column])
        if self.style != "row":
            for part in m.component_data_objects((pyo.Constraint, pyo.Objective)):
                part.set_value(replace_expressions(part.expr, terms))
        return m

    def violation(self, variables):
        x = self._plan(variables)
        missed = max(curve.of(x) - x[curve.column] for curve in self._curves)
        return max(super().violation(variables), (missed, "a curve"))

    def _plan(self, variables):
        x = super()._plan(variables)
        for curve in self._curves if self.style != "row" else ():
            x[curve.column] = curve.of(x)
        return x
