"""Which goals are active, with what weights, between which bounds."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

import numpy as np

from satisfice.compiling.compiled import Compiled
from satisfice.errors import InputError
from satisfice.goals.bounds import Bounds, Rules
from satisfice.goals.membership import AnyGoal, ObjectiveGoal, Shape, SoftGoal
from satisfice.goals.settings import GoalSettings, goal_settings, matching, unknown_goal


@dataclass(frozen=True)
class Selection:
    """What the user asks of the goals. It is checked before anything is solved."""

    settings: dict[str, GoalSettings]
    weights: dict[str, float]
    """Of the active goals, summing to 1."""
    rules: Rules


def select(
    compiled: Compiled,
    section: Mapping[str, Any],
    active: Sequence[str] | None,
    weights: Mapping[str, float] | None,
    rule: str | None,
) -> Selection:
    """Check the goal settings, `--goals` and `--weights` against the model."""
    signs = {objective.name: objective.sign for objective in compiled.crisp.objectives}
    soft = [goal.name for goal in compiled.crisp.soft]
    settings = goal_settings(section, signs, soft, rule)
    names = list(settings)
    chosen = (
        set(names) if active is None else {n for p in active for n in _named(p, names, "goals")}
    )
    if not chosen:
        raise InputError("goals: name at least one goal.")
    rules = tuple(
        settings[name].bounds if settings[name].end(0, sign) is None else None
        for name, sign in signs.items()
    )
    return Selection(settings, _weights(weights, names, chosen, signs), rules)


def goals_of(compiled: Compiled, selection: Selection, bounds: Bounds) -> list[AnyGoal]:
    """Every goal, objectives first."""

    def common(name: str) -> tuple[bool, float, float]:
        weights = selection.weights
        return name in weights, weights.get(name, 0.0), selection.settings[name].floor

    goals: list[AnyGoal] = []
    for k, objective in enumerate(compiled.crisp.objectives):
        name, sign, settings = objective.name, objective.sign, selection.settings[objective.name]
        best, worst = _ends(name, sign, settings, bounds, k)
        terms = objective.uncertain.terms if objective.uncertain else ()
        goal = ObjectiveGoal(
            name,
            compiled.objectives[k],
            *common(name),
            sign=sign,
            ideal=bounds.ideal[k],
            best=best,
            worst=worst,
            shape=_shape(name, sign, settings, best, worst),
            step=compiled.steps[k],
            resolution=bounds.resolution[k],
            uncertain=any(term.is_coefficient for term in terms),
        )
        goals.append(goal)
    for soft, form in zip(compiled.crisp.soft, compiled.soft, strict=True):
        goals.append(SoftGoal(soft.name, form, *common(soft.name), soft.corners))
    return goals


def _named(pattern: str, names: Sequence[str], place: str) -> list[str]:
    found = matching(pattern, names)
    if not found:
        raise InputError(f"{place}: {unknown_goal(pattern, names)}")
    return found


def _weights(
    given: Mapping[str, float] | None, names: list[str], active: set[str], signs: Mapping[str, int]
) -> dict[str, float]:
    weights: dict[str, float] = {}
    for pattern in sorted(given or (), key=len):
        weight = (given or {})[pattern]
        if isinstance(weight, bool | str) or not 0 <= weight < math.inf:
            raise InputError(f"weights: {pattern}={weight} is refused: it must be at least 0.")
        weights |= dict.fromkeys(_named(pattern, names, "weights"), float(weight))
    objectives = [name for name in signs if name in active]
    missing = [name for name in objectives if name not in weights]
    if given and missing:
        raise InputError(
            f"weights: every active objective needs one. Missing: {', '.join(missing)}."
        )
    usual = fmean(weights[name] for name in objectives) if given and objectives else 1.0
    weights = {name: weights.get(name, usual) for name in names if name in active}
    total = sum(weights.values())
    if not total:
        raise InputError("weights: at least one active goal needs a weight above 0.")
    return {name: weight / total for name, weight in weights.items()}


def _ends(
    name: str, sign: int, settings: GoalSettings, bounds: Bounds, k: int
) -> tuple[float, float]:
    own_best, own_worst, resolution = (
        settings.end(1, sign),
        settings.end(0, sign),
        bounds.resolution[k],
    )
    best = bounds.ideal[k] if own_best is None else sign * own_best
    worst = bounds.worst[k] if own_worst is None else sign * own_worst
    assert worst is not None
    if own_best is None and own_worst is None:
        return (worst, worst) if worst - best <= resolution else (best, worst)
    if own_worst is None and best - worst > resolution:
        raise InputError(
            f"goals.{name}: best ({own_best:g}) is worse than the worst value that the rule "
            f"`{settings.bounds}` gives ({sign * worst:g}). Set goals.{name}.worst too."
        )
    # A worst value that no plan attains is a demand that cannot be met: the solve will say so.
    if best > worst or math.isclose(best, worst, rel_tol=1e-12):
        return (best, best) if own_worst is None else (worst, worst)
    return best, worst


def _shape(name: str, sign: int, settings: GoalSettings, best: float, worst: float) -> Shape:
    if best == worst:
        return Shape()
    if not settings.points:
        attainments = np.linspace(0, 1, len(settings.shape) + 2)
        return Shape(tuple(attainments.tolist()), (0.0, *settings.shape, 1.0))
    corners = {0.0: 0.0, 1.0: 1.0}
    for value, membership in settings.points:
        attainment = (worst - sign * value) / (worst - best)
        if not 0 <= attainment <= 1 or corners.setdefault(attainment, membership) != membership:
            raise InputError(
                f"goals.{name}.points: [{value:g}, {membership:g}] does not lie between worst "
                f"({sign * worst:g}) and best ({sign * best:g}). Add points at 0 and 1."
            )
    return Shape(tuple(sorted(corners)), tuple(corners[at] for at in sorted(corners)))
