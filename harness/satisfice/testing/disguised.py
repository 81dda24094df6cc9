"""Textbook models, in disguise, as subjects of a check."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache
from itertools import count
from random import Random
from typing import Any

import numpy as np

from satisfice.testing.textbook.disguises import Disguise, Disguised, draw_disguise
from satisfice.testing.textbook.kinds import KINDS, textbook_model
from satisfice.testing.textbook.model import Floats
from satisfice.testing.textbook.reference import Reference
from satisfice.testing.textbook.searches import linear

DOMAINS = ("continuous", "mixed", "integer")
# The objectives' units take turns, so that a short run has very small and very large ones.
_POWERS = (0, 5, -5, -2, 3)
# Beside a larger constant, even a right method's own arithmetic would lose the range's digits.
_LARGEST_CONSTANT = 1e5
_RAYS = 5


@dataclass(frozen=True)
class TextbookProblem:
    """A model with the objectives `f0`, `f1` and so on. Its bound rule is `payoff`."""

    kind: str
    seed: int
    count: int
    """Of objectives."""
    disguise: Disguise

    def __str__(self) -> str:
        return f"{self.kind} ({self.domain}), disguise: {self.disguised.disguise}"

    @property
    def domain(self) -> str:
        return _domain(self.kind)

    @property
    def names(self) -> list[str]:
        """The objectives' names."""
        return [f"f{k}" for k in range(self.count)]

    @property
    def answers(self) -> "Answers":
        return _answers(self.kind, self.seed, self.count)

    @cached_property
    def disguised(self) -> Disguised:
        return Disguised(self.answers.model, self.disguise)

    def model(self) -> Any:
        return self.disguised.pyomo()

    def source(self) -> str:
        """The text of a `.py` file that `satisfice solve` reads."""
        return f"# The textbook model {self}\n{_written(self.model())}"

    def simpler(self) -> Iterator["TextbookProblem"]:
        """With no disguise, with an objective less, or with a part of the disguise less."""
        plain = Disguise(seed=self.disguise.seed)
        parts = [{f.name: getattr(plain, f.name)} for f in fields(plain)]
        others = [replace(self, disguise=plain), replace(self, count=2)]
        others += [replace(self, disguise=replace(self.disguise, **part)) for part in parts]
        return (other for other in others if other != self and other.answers.conflict)


class Answers(Reference):
    """What the properties need to know of an undisguised model."""

    @property
    def conflict(self) -> bool:
        return not self.flat.any()

    @cached_property
    def max_min(self) -> float:
        return float(self.memberships(self.best([self._furthest(self.ideal)])).min())

    @cached_property
    def sample(self) -> Floats:
        """The front if it can be listed, and else efficient outcomes from all over it."""
        if self.front is not None:
            return self.front
        mixes = np.random.default_rng(0).dirichlet(np.ones(self.count), _RAYS)
        stages = [[self._furthest(mix @ self.payoff), linear(1 / self.unit)] for mix in mixes]
        return np.vstack([self.payoff, *map(self.best, stages)])

    def outdoing(self, outcome: Floats) -> Floats:
        """The outcome whose least gain on this one is greatest."""
        return self.best([self._furthest(outcome)])

    def _furthest(self, origin: Floats) -> Floats:
        return np.column_stack([np.diag(1 / self.unit), -origin / self.unit])


@lru_cache(maxsize=128)
def _answers(kind: str, seed: int, objectives: int) -> Answers:
    return Answers(textbook_model(kind, seed, objectives))


@lru_cache
def _domain(kind: str) -> str:
    whole = [column.integer for column in KINDS[kind](Random(0)).columns]
    return DOMAINS[any(whole) + all(whole)]


def textbook_problems(seed: int, *, front: bool, unit_free: bool) -> Iterator[TextbookProblem]:
    """Continuous, mixed and integer models in turn, without end. Their objectives conflict.

    Only a `unit_free` method gets objectives whose units lie far apart: for any other, the
    smallest would vanish in the solver's tolerance.
    """
    for number in count():
        random, (turn, place) = Random(f"check {seed} {number}"), divmod(number, len(DOMAINS))
        kinds = [name for name in KINDS if _domain(name) == DOMAINS[place]]
        kind = kinds[(turn + seed) % len(kinds)]
        # A front of three objectives is long work, and longest on a mixed model.
        three = turn % 2 and DOMAINS[place] != "mixed" if front else number % 2 == 0
        disguise = _in_units(draw_disguise(random), _POWERS[number % len(_POWERS)], unit_free)
        drawn = (
            TextbookProblem(kind, random.getrandbits(32), 2 + three, disguise) for _ in count()
        )
        yield next(problem for problem in drawn if problem.answers.conflict)


def _in_units(disguise: Disguise, power: int, unit_free: bool) -> Disguise:
    scales = disguise.scales
    if not (unit_free and scales):
        scales = tuple(f"{s.partition('e')[0]}e{power}" for s in scales or ("1", "2.5", "1"))
    limits = [_LARGEST_CONSTANT * abs(float(scale)) for scale in scales]
    pairs = zip(disguise.constants, limits, strict=False)
    constants = tuple(math.copysign(min(abs(c), limit), c) for c, limit in pairs)
    return replace(disguise, scales=scales, constants=constants, priced=False)


def _written(model: Any) -> str:
    from pyomo.repn import generate_standard_repn

    def total(expression: Any) -> str:
        terms = generate_standard_repn(expression)
        pairs = zip(terms.linear_coefs, terms.linear_vars, strict=True)
        parts = [f"{float(a)!r} * {v.parent_component()}[{v.index()!r}]" for a, v in pairs]
        parts += [repr(float(terms.constant))] * bool(terms.constant or not parts)
        return " + ".join(parts).replace("+ -", "- ")

    def declared(variables: Iterable[Any]) -> Iterator[str]:
        for v in variables:
            if v.is_integer():
                yield f"x[{v.index()!r}].domain = pyo.{v.domain}"
            yield f"x[{v.index()!r}]" + (f".fix({v.value})" if v.fixed else f".bounds = {v.bounds}")

    lines = ["import pyomo.environ as pyo", "", "model = pyo.ConcreteModel()"]
    lines += [f"model.x = x = pyo.Var({list(model.x)})", *declared(model.x.values())]
    for added in filter(len, (model.slack, model.account)):
        lines.append(f"model.{added} = {added} = pyo.Var({list(added)}, bounds={added[1].bounds})")
    model.x.unfix()  # so that fixed variables stay in the sums
    for rows in filter(len, (model.bound, model.definition, model.row)):
        lines.append(f"model.{rows} = pyo.Constraint({list(rows)})")
        for i, row in rows.items():
            body = total(row.body)
            text = f"{body} == {row.ub}" if row.equality else f"({row.lb}, {body}, {row.ub})"
            lines.append(f"model.{rows}[{i}] = {text}")
    for k in count():
        if (f := model.component(f"f{k}")) is None:
            break
        sense = "" if f.is_minimizing() else ", sense=pyo.maximize"
        lines.append(f"model.{f.name} = pyo.Objective(expr={total(f.expr)}{sense})")
    return "\n".join(lines) + "\n"
