"""A textbook model, a disguise and a method, put together from a seed."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from random import Random
from typing import Any

import numpy as np
from hypothesis import strategies as st

from satisfice.testing.textbook.kinds import KINDS
from satisfice.testing.textbook.model import Floats, Model
from satisfice.testing.textbook.searches import NoReference, Solves, Stage, linear
from tests.stress.definitions import (
    ON_MEMBERSHIPS,
    ON_OBJECTIVES,
    WEIGHTED,
    stages_of,
)
from tests.stress.disguises import Disguise, Disguised, draw_disguise
from tests.stress.large import LARGE
from tests.stress.reference import Reference

GRID_POINTS = 3
GRID = f"augmecon:points={GRID_POINTS}"
EXACT_FRONTS = ("exact-front", "augmecon:points=exact")
COMPROMISES = (*ON_MEMBERSHIPS, *ON_OBJECTIVES)
TWISTS = ("infeasible", "unbounded", "infeasible-with-ray", "agreeing")

# Balancing goals over hundreds of integers is a hard search, whatever the units.
_LINEAR = ("average", "weighted-additive", "lexicographic", "sum", "goal-programming")
_LARGE_EVERY = 16
_LARGE_SECONDS = 30.0


@dataclass(frozen=True, eq=False)
class Case:
    kind: str
    twist: str
    model: Model
    disguised: Disguised
    reference: Reference
    method: str
    weights: Floats

    def __str__(self) -> str:
        kind = "/".join(filter(None, [self.kind, str(len(self.weights)), self.twist]))
        rule = " bounds=range" if self.reference.rule == "range" else ""
        return f"{kind} [{self.disguised.disguise}] {self.options['method']}{rule}"

    @property
    def options(self) -> dict[str, Any]:
        """The keyword arguments of `satisfice.solve`, but for the back end."""
        options: dict[str, Any] = {"method": self.method, "bounds": self.reference.rule}
        if self.method == "lexicographic":
            order = np.argsort(-self.weights, kind="stable")
            options["method"] += ":order=" + ",".join(f"f{k}" for k in order)
        if self.method in WEIGHTED:
            options["weights"] = {f"f{k}": w for k, w in enumerate(self.weights.tolist())}
        if self.kind in LARGE:
            options["time_limit"] = _LARGE_SECONDS
        return options

    @property
    def status(self) -> str:
        """The right status. The rule `range` calls an unbounded bad side `unbounded` too."""
        if self.model.status == "optimal" and np.isinf(self.reference.worst).any():
            return "unbounded"
        return self.model.status

    @cached_property
    def stages(self) -> list[Stage]:
        """What a compromise method minimises."""
        return stages_of(self.method, self.reference, self.weights, np.abs(self.disguised.scales))

    @cached_property
    def optimum(self) -> Floats:
        """An outcome that is optimal for a compromise method."""
        if self.reference.flat.all():
            return self.reference.ideal
        limits = self.reference.worst if self.method in ON_MEMBERSHIPS else None
        return self.reference.best(self.stages, limits)


def twisted_model(kind: str, seed: int | str, objectives: int = 2, twist: str = "") -> Model:
    """One of `KINDS` or `LARGE` with two or three objectives, perhaps with one of `TWISTS`."""
    random = Random(f"model {seed}")
    return twisted((KINDS | LARGE)[kind](random), random, objectives, twist)


def twisted(model: Model, random: Random, objectives: int, twist: str) -> Model:
    """The model itself, left with its first objectives and given the twist."""
    del model.objectives[objectives:], model.signs[objectives:]
    if twist in ("infeasible", "infeasible-with-ray", "agreeing"):
        plan = Solves(model).plan([linear(np.eye(objectives)[0])])
        if plan is None:
            raise NoReference("The model to be twisted has no plan.")
        (_agree if twist == "agreeing" else _overspend)(model, plan, random)
    if twist in ("unbounded", "infeasible-with-ray"):
        _add_ray(model, random)
    return model


def _agree(model: Model, plan: Floats, random: Random) -> None:
    """The other objectives become the first plus charges that its best plan does not pay."""
    first = model.objectives[0]
    unused = [j for j, c in enumerate(model.columns) if c.lower == 0 and abs(plan[j]) < 1e-9]
    for k in range(1, len(model.objectives)):
        charges = {j: first.get(j, 0) + random.randint(1, 9) for j in unused}
        model.objectives[k] = {**first, **charges}


def _overspend(model: Model, plan: Floats, random: Random) -> None:
    """A budget just below the least cost, which the relaxation can often still meet."""
    least = sum(cost * plan[j] for j, cost in model.objectives[0].items())
    model.at_most(model.objectives[0], math.floor(least + 1e-6) - random.randint(1, 3))
    model.status = "infeasible"


def _add_ray(model: Model, random: Random) -> None:
    """Goods that sell for more than they cost on one objective, and for as much on the others."""
    whole = model.integer
    bought, sold = model.add("resale", integer=whole), model.add("sold", integer=whole)
    model.at_most({sold: 1, bought: -1}, 3)
    gaining = random.randrange(len(model.objectives))
    for k, terms in enumerate(model.objectives):
        model.objectives[k] = {**terms, bought: 2, sold: -3 if k == gaining else -2}
    if model.status == "optimal":
        model.status = "unbounded"


def disguises() -> st.SearchStrategy[Disguise]:
    """Hypothesis makes every choice, and shrinks towards no disguise."""
    return st.randoms(use_true_random=False).map(draw_disguise)


def make_case(
    kind: str,
    seed: int | str,
    disguise: Disguise,
    method: str,
    *,
    objectives: int = 2,
    twist: str = "",
    rule: str = "payoff",
) -> Case:
    """Under the rule `range`, the parts of the disguise that would move a worst value go."""
    model, random = twisted_model(kind, seed, objectives, twist), Random(f"weights {seed}")
    reference = Reference(model, rule)
    if rule == "range":
        disguise = replace(disguise, shortage=0, forbidden=0, no_limit=0)
    # A share of no range is not defined, unless one plan is best on everything.
    if method in ("tchebycheff", "goal-programming") and model.status == "optimal":
        method = "lexicographic" if 0 < reference.flat.sum() < objectives else method
    weights = np.array([random.randint(1, 5) for _ in range(objectives)], float)
    return Case(kind, twist, model, Disguised(model, disguise), reference, method, weights)


def numbered_case(number: int, seed: int = 0, disguise: Disguise | None = None) -> Case:
    """A case of the stress run. Kinds take turns, and so do each kind's methods.

    The disguise is drawn from the number unless one is given. Hypothesis's own draws depend on
    its version and on the constants in the loaded code, so a number would not replay after a fix.
    """
    random = Random(f"case {seed} {number}")
    larger, place = divmod(number, _LARGE_EVERY)
    large = place == _LARGE_EVERY - 1
    names = list(LARGE if large else KINDS)
    turn, position = divmod(larger if large else number - larger, len(names))
    kind = names[position]
    shape = (KINDS | LARGE)[kind](Random(0))
    methods: tuple[str, ...] = COMPROMISES
    if not large:
        fronts = EXACT_FRONTS * 3 if shape.integer else ("two-phase", GRID, "dichotomic")
        methods = (*methods, *fronts, GRID, "dichotomic")
    elif any(column.integer for column in shape.columns):
        methods = _LINEAR
    method = methods[(turn + 7 * position + seed) % len(methods)]
    objectives = 2 if method == "dichotomic" else random.choice([2, 2, 3])
    # Naming the conflict in a large infeasible model takes a hundred times as long as a solve.
    twist = random.choices(["", *TWISTS], [90, 1, 3, 0, 6] if large else [86, 4, 3, 1, 6])[0]
    ranged = method in COMPROMISES and not large and random.random() < 0.12
    return make_case(
        kind,
        f"{seed} {number}",
        disguise or draw_disguise(random),
        method,
        objectives=objectives,
        twist=twist,
        rule="range" if ranged else "payoff",
    )
