"""Objectives by strict priority."""

from typing import Annotated

from pydantic import Field

from satisfice import InputError, Point, Problem
from satisfice_plugins.methods.by_objective import PerObjective, per_objective, require_active

Order = Annotated[list[str] | None, Field(description="As in order=risk,cost. The rest follow.")]
Slack = Annotated[
    PerObjective, Field(description="The share of its range that each may lose: 0.05 or cost:0.05.")
]


def lexicographic(problem: Problem, order: Order = None, slack: Slack = 0.0) -> Point:
    """Optimise the objectives in order, each without worsening the earlier ones beyond their slack.

    With no slack the plan is efficient in the objectives.
    """
    first, shares = order or [], per_objective(problem, "slack", slack)
    require_active(problem, "order", first)
    if len(set(first)) < len(first):
        raise InputError(f"order: an objective is named twice in {','.join(first)}.")
    if any(share < 0 for share in shares.values()):
        raise InputError("slack: it must be at least 0.")
    ordered = sorted(problem.objectives, key=lambda f: [*first, f.name].index(f.name))
    allowed = [shares.get(f.name, 0.0) * f.range for f in ordered]
    return problem.minimize(*(f.value for f in ordered), slack=allowed)
