"""Optimising several objectives in turn, each without loosening the earlier ones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from satisfice import tolerances
from satisfice.errors import Infeasible, LimitReached, SolverError, Unbounded
from satisfice.solving.arrays import allowance, row_scale, sparse_rows, with_rows
from satisfice.solving.deadline import Deadline
from satisfice.solving.largest import LargestColumn, settled
from satisfice.solving.protocol import Arrays, Vector
from satisfice.solving.solver import Answer, Solver
from satisfice.solving.strategy import optimise


@dataclass(frozen=True, eq=False)
class Stage:
    """One objective to minimise."""

    cost: Vector
    gap: float
    step: float | None = None
    name: str = ""
    slack: float = 0.0
    """How much later stages may worsen it."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """The last point, and for each stage the gap that was left open."""

    x: Vector
    gaps: tuple[float, ...]
    proved: bool


def in_stages(
    solver: Solver,
    arrays: Arrays,
    largest: Sequence[LargestColumn],
    stages: Sequence[Stage],
    deadline: Deadline,
) -> Outcome:
    """Run the stages. Raises if the first finds no point, or if any is unbounded."""
    gaps, proved, x = [], True, arrays.start
    for number, stage in enumerate(stages, 1):
        solver.solves += 1
        arrays = replace(arrays, cost=stage.cost, start=x)
        left = deadline if number == len(stages) else deadline.share(0.6)
        answer = _stage(solver, arrays, largest, stage, left)
        if answer.x is None and answer.status == "limit" and left.passed and not deadline.passed:
            answer = _stage(solver, arrays, largest, stage, deadline)
        if answer.status == "unbounded":
            subject = f"The objective '{stage.name}'" if stage.name else "The method's objective"
            raise Unbounded(f"{subject} is unbounded: it improves without limit.")
        if answer.status == "infeasible":
            raise Infeasible("No plan meets the constraints.")
        if answer.x is None:
            raise LimitReached("The time limit was reached.")
        x = settled(answer.x, largest)
        proved &= answer.status == "optimal"
        open_gap = max(0.0, float(stage.cost @ x) - answer.bound)
        gaps.append(0.0 if stage.step and open_gap < 0.99 * stage.step else open_gap)
        if number < len(stages):
            arrays = _holding(arrays, stage, x)
    assert x is not None
    return Outcome(x, tuple(gaps), proved)


def _stage(
    solver: Solver,
    arrays: Arrays,
    largest: Sequence[LargestColumn],
    stage: Stage,
    deadline: Deadline,
) -> Answer:
    """A stage with a known point is feasible, whatever a solver's tolerances make of it."""
    known = arrays.start
    if known is None:
        return optimise(solver, arrays, largest, stage.gap, deadline)
    try:
        answer = optimise(solver, arrays, largest, stage.gap, deadline)
        if answer.status != "infeasible":
            return answer
    except SolverError:
        pass  # A row that is tight to the last digit can cause this too; widened, it is tried again.
    activity, margin = arrays.matrix @ known, tolerances.HOLD * allowance(arrays, known)
    margin[arrays.row_lower == arrays.row_upper] = 0
    wider = replace(
        arrays,
        row_lower=np.minimum(arrays.row_lower, activity - margin),
        row_upper=np.maximum(arrays.row_upper, activity + margin),
    )
    answer = optimise(solver, wider, largest, stage.gap, deadline)
    if answer.status == "infeasible":
        return Answer("optimal", known, float(stage.cost @ known))
    return answer


def _holding(arrays: Arrays, stage: Stage, x: Vector) -> Arrays:
    columns = np.flatnonzero(stage.cost)
    cost, margin = stage.cost[columns], stage.slack
    if stage.step:  # Midway between two attainable values, no tolerance can matter.
        margin = (np.floor(margin / stage.step + tolerances.SOLVER) + 0.5) * stage.step
    scale = row_scale(cost, float(np.abs(cost) @ np.abs(x[columns])), stage.step)
    row = sparse_rows([(columns, cost / scale)], len(arrays.cost))
    return with_rows(arrays, row, -np.inf, (cost @ x[columns] + margin) / scale)
