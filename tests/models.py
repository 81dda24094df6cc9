"""Small models for tests, and their exact enumeration in rational arithmetic."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from types import SimpleNamespace

import pyomo.environ as pyo
from hypothesis import strategies as st

import satisfice


def dot(coefficients, x):
    return sum(c * v for c, v in zip(coefficients, x, strict=True))


@dataclass(frozen=True)
class Tiny:
    """Integers in 0..top. An objective is (sign, coefficients, constant); sign 1 minimises."""

    tops: tuple
    rows: tuple
    objectives: tuple

    @property
    def names(self):
        return [f"f{k}" for k in range(len(self.objectives))]

    def model(self):
        model = pyo.ConcreteModel()
        model.x = pyo.Var(
            range(len(self.tops)), domain=pyo.Integers, bounds=lambda _, j: (0, self.tops[j])
        )
        x = list(model.x.values())
        model.rows = pyo.ConstraintList()
        for coefficients, limit in self.rows:
            model.rows.add((None, dot(map(float, coefficients), x), float(limit)))
        for name, (sign, coefficients, constant) in zip(self.names, self.objectives, strict=True):
            expression = dot(map(float, coefficients), x) + float(constant)
            model.add_component(name, pyo.Objective(expr=expression, sense=sign))
        return model

    def values(self, x):
        """The objectives at x, all minimised."""
        return tuple(sign * (dot(c, x) + constant) for sign, c, constant in self.objectives)

    def of(self, plan):
        return self.values([plan.variables.get(f"x[{j}]", 0) for j in range(len(self.tops))])

    @cached_property
    def outcomes(self):
        grid = product(*(range(top + 1) for top in self.tops))
        feasible = (x for x in grid if all(dot(c, x) <= limit for c, limit in self.rows))
        return sorted({self.values(x) for x in feasible})

    @cached_property
    def front(self):
        kept = []
        for y in self.outcomes:  # In lexicographic order, only earlier points can dominate.
            if not any(all(a <= b for a, b in zip(z, y, strict=True)) for z in kept):
                kept.append(y)
        return kept

    def ends(self, rule):
        """The best and the worst value of each objective."""
        count = range(len(self.objectives))
        table = [min(self.outcomes, key=lambda y, k=k: (y[k], *y)) for k in count]
        worst_over = table if rule == "payoff" else self.outcomes
        return [table[k][k] for k in count], [max(y[k] for y in worst_over) for k in count]


SMALL = st.integers(-6, 6).map(Fraction)
DECIMAL = st.integers(-9999, 9999).map(lambda n: Fraction(n, 1000))
MILLIONS = st.integers(-(10**6), 10**6).map(Fraction)
NEAR_A_MILLION = st.integers(0, 20).map(lambda n: Fraction(10**6 - n))


@st.composite
def tiny(draw, kinds=(SMALL, DECIMAL), objectives=(2, 3), variables=(2, 5)):
    """Feasible by construction, with mixed senses, constants, ties and duplicate objectives."""
    count = draw(st.integers(*variables))
    tops = tuple(draw(st.sampled_from([1, 1, 2, 3] if count < 7 else [1])) for _ in range(count))
    inside = [draw(st.integers(0, top)) for top in tops]
    rows = []
    for _ in range(draw(st.integers(1, 2))):
        coefficients = tuple(draw(SMALL) for _ in tops)
        rows.append((coefficients, dot(coefficients, inside) + draw(st.integers(0, 4))))
    goals = []
    for _ in range(draw(st.integers(*objectives))):
        if goals and draw(st.integers(0, 9)) == 9:
            goals.append(goals[0])
            continue
        kind, constant = draw(st.sampled_from(kinds)), draw(st.sampled_from([0, -7, 1000]))
        goals.append((draw(st.sampled_from([1, -1])), tuple(draw(kind) for _ in tops), constant))
    return Tiny(tops, tuple(rows), tuple(goals))


def choose_one(*options, senses=None):
    """A model that picks one of the options, each a tuple of objective values."""
    model = pyo.ConcreteModel()
    model.pick = pyo.Var(range(len(options)), domain=pyo.Binary)
    model.one = pyo.Constraint(expr=sum(model.pick.values()) == 1)
    for k, column in enumerate(zip(*options, strict=True)):
        expression = dot(column, list(model.pick.values()))
        sense = senses[k] if senses else pyo.minimize
        model.add_component(f"f{k}", pyo.Objective(expr=expression, sense=sense))
    return model


def zimmermann():
    """The example of Zimmermann, "Fuzzy programming and linear programming with several ..."."""
    model = pyo.ConcreteModel()
    model.x = x = pyo.Var(domain=pyo.NonNegativeReals)
    model.y = y = pyo.Var(domain=pyo.NonNegativeReals)
    model.rows = pyo.ConstraintList()
    for row in (-x + 3 * y <= 21, x + 3 * y <= 27, 4 * x + 3 * y <= 45, 3 * x + y <= 30):
        model.rows.add(row)
    model.trade = pyo.Objective(expr=-x + 2 * y, sense=pyo.maximize)
    model.profit = pyo.Objective(expr=2 * x + y, sense=pyo.maximize)
    return model


def points(result):
    return sorted(tuple(plan.objectives.values()) for plan in result.plans)


def plugin(kind, name, target, **traits):
    """An object that registers one thing, for `plugins=[...]`."""
    hook = satisfice.hookimpl(lambda register: register(name, target, **traits))
    holder = type(
        "Plugin", (SimpleNamespace,), {"__hash__": object.__hash__, "__eq__": object.__eq__}
    )
    return holder(**{f"register_{kind}": hook})


def backend_function(name):
    from satisfice.registry.choices import choose
    from satisfice.registry.plugins import Registry

    return choose(Registry(), "backend", name)
