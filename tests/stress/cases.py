"""The cases of the stress run, by name: `104` is a textbook model, `s104` a drawn structure, and
`q104` one of either with squares.
"""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import count
from random import Random

import numpy as np

from satisfice.testing.textbook.kinds import KINDS
from satisfice.testing.textbook.searches import NoReference, linear
from tests.stress.curves import SHAPES, CurvedDisguised, CurvedWitnesses, curved_model
from tests.stress.disguises import Disguise, Disguised, draw_disguise
from tests.stress.structures import STRUCTURES, structure
from tests.stress.textbook import (
    COMPROMISES,
    GRID,
    TWISTS,
    Case,
    numbered_case,
    twisted,
)
from tests.stress.witnesses import Witnesses

_METHODS = (*COMPROMISES, "max-min", "two-phase", GRID, "dichotomic")
# The judge reads the bounds from the result, so a constant must leave them their digits.
_LARGEST_CONSTANT = 1e7
# Between these shares of an objective's size, a solver's noise is a visible part of its range.
_NO_RANGE, _CLEAR_RANGE = 1e-12, 1e-3
_FIRM = 2e-6
_MOST_DRAWS = 50
_CURVED_EVERY = 12


def named_case(name, seed):
    name = str(name)
    if name.startswith("s"):
        return structured_case(int(name[1:]), seed)
    if name.startswith("q"):
        return curved_case(int(name[1:]), seed)
    return numbered_case(int(name), seed)


def names(kinds=("textbook", "structures", "curves")):
    """The run's order, without end. Of the structures, single kinds can be chosen too."""
    for number in count():
        if "textbook" in kinds:
            yield str(number)
        if "structures" in kinds or _kind(number) in kinds:
            yield f"s{number}"
        if "curves" in kinds and number % _CURVED_EVERY == 0:
            yield f"q{number // _CURVED_EVERY}"


def _kind(number):
    return list(STRUCTURES)[number // 2 % len(STRUCTURES)]


def structured_case(number, seed):
    """An even number is a model as it was drawn, and the next is the same model in disguise.

    Kinds take turns, and each is continuous and mixed in turn.
    """
    kind, (turn, place) = _kind(number), divmod(number // 2, len(STRUCTURES))
    random, mixed = Random(f"structure {seed} {number // 2}"), (turn + place) % 2 == 1
    method = random.choice(_METHODS)
    objectives = 2 if method == "dichotomic" else random.choice([2, 2, 3])
    twist = random.choices(["", *TWISTS], [88, 4, 3, 1, 4])[0]
    model, reference = _drawn(kind, random, mixed, objectives, twist)
    # A share of no range is not defined.
    if method in ("tchebycheff", "goal-programming") and model.status == "optimal":
        method = "lexicographic" if reference.flat.any() else method
    weights = np.array([random.randint(1, 5) for _ in range(objectives)], float)
    disguised = Disguised(model, _disguise(random) if number % 2 else Disguise())
    label = f"{kind}-mixed" if any(column.integer for column in model.columns) else kind
    return Case(label, twist, model, disguised, reference, method, weights)


def curved_case(number, seed):
    """As for structures, an odd number is the model before it in disguise. Shapes take turns."""
    shape, random = SHAPES[number // 2 % len(SHAPES)], Random(f"curves {seed} {number // 2}")
    method, objectives = random.choice([*COMPROMISES, GRID, GRID]), random.choice([2, 2, 3])
    twist, mixed = random.choices(["", "infeasible", "unbounded"], [90, 6, 4])[0], random.random()
    for _ in range(_MOST_DRAWS):
        kind = random.choice([*STRUCTURES, *KINDS])
        base = KINDS[kind](random) if kind in KINDS else structure(kind, random, mixed < 0.3)
        with suppress(NoReference):
            model = curved_model(twisted(base, random, objectives, ""), shape, random, twist)
            model = twisted(model, random, objectives, twist * (twist == "unbounded"))
            reference = CurvedWitnesses(model)
            if twist or (_well_posed(reference, conflict=True) and not reference.flat.any()):
                weights = np.array([random.randint(1, 5) for _ in range(objectives)], float)
                disguised = CurvedDisguised(model, _disguise(random) if number % 2 else Disguise())
                twist = f"{kind}/{disguised.style}/{twist}".rstrip("/")
                return Case(f"curved-{shape}", twist, model, disguised, reference, method, weights)
    raise NoReference(f"No {shape} model of {_MOST_DRAWS} has a reference.")


def _drawn(kind, random, mixed, objectives, twist):
    for _ in range(_MOST_DRAWS):
        try:
            model = twisted(structure(kind, random, mixed), random, objectives, twist)
            reference = Witnesses(model)
            if model.status != "optimal" or _well_posed(reference, conflict=twist != "agreeing"):
                return model, reference
        except NoReference:
            continue
    raise NoReference(f"No {kind} model of {_MOST_DRAWS} has a reference.")


def _well_posed(reference, conflict):
    """Each range is either clear or none, and a solver's tolerance moves no ideal."""
    shares = (reference.worst - reference.ideal) / reference.size
    clear = shares > _CLEAR_RANGE
    if not (clear | (shares < _NO_RANGE)).all() or (conflict and not clear.any()):
        return False
    loose = [reference.loosened.best([linear(axis)]) @ axis for axis in np.eye(reference.count)]
    unit = np.where(clear, reference.unit, reference.size)
    return (np.abs(reference.ideal - loose) < _FIRM * unit).all()


def _disguise(random):
    drawn = draw_disguise(random)
    growth = float(drawn.quantity) if drawn.priced else 1
    limits = [_LARGEST_CONSTANT * growth * abs(float(scale)) for scale in drawn.scales or "111"]
    pairs = zip(drawn.constants, limits, strict=False)
    return replace(drawn, constants=tuple(math.copysign(min(abs(c), top), c) for c, top in pairs))
