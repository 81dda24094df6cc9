"""One checked solve: the guards before a back end is called, and after it has answered."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from satisfice import tolerances
from satisfice.errors import SatisficeError, SolverError
from satisfice.solving.arrays import allowance, broken_rows, part, relaxed, row_reduce
from satisfice.solving.deadline import Deadline
from satisfice.solving.digits import with_carries
from satisfice.solving.protocol import Arrays, Flags, Limits, Solution, Vector

# Each inexact point that a back end offers costs at most three more solves to exclude.
_MOST_EXCLUSIONS = 400
# Rows are left as the user wrote them unless their coefficients are this far from 1.
_BADLY_SCALED = 2.0**12


@dataclass(frozen=True, eq=False)
class Answer:
    """A checked answer. Its point has whole integers and meets every row."""

    status: Literal["optimal", "limit", "infeasible", "unbounded"]
    x: Vector | None = None
    bound: float = -math.inf
    searched: bool = True
    """False if the relaxation alone proved it."""


@dataclass(eq=False)
class Solver:
    """A back end, with a record of what it has done."""

    name: str
    backend: Callable[[Arrays, Limits], Solution]
    seed: int = 0
    solves: int = 0
    """Optimisations asked for. The back end may be called several times for one."""
    seconds: float = 0.0
    given_up: int = 0
    """Shortcuts that were tried and took too long."""
    options: dict[str, list[Any]] = field(default_factory=dict)

    def solve(self, arrays: Arrays, gap: float, deadline: Deadline) -> Answer:
        """Solve to within an absolute gap. If `arrays.start` is given, the answer is no worse."""
        answer = self._exactly(arrays, gap, deadline)
        start = arrays.start
        if start is None or answer.status in ("unbounded", "infeasible"):
            return answer
        if answer.x is None or arrays.cost @ start < arrays.cost @ answer.x:
            return replace(answer, x=start, bound=min(answer.bound, float(arrays.cost @ start)))
        return answer

    def _exactly(self, arrays: Arrays, gap: float, deadline: Deadline) -> Answer:
        """Solve; and where rounding spoils the point, split the problem so as to exclude it."""
        best: Vector | None = None
        bound, stopped, pending = math.inf, False, [(arrays, -math.inf)]
        for _ in range(_MOST_EXCLUSIONS):
            if not pending:
                break
            piece, inherited = pending.pop()
            raw = self._presolved(piece, gap, deadline)
            if raw.status == "unbounded":
                return raw
            if raw.status == "infeasible":
                continue
            proved = max(inherited, raw.bound)
            if raw.x is None:
                bound, stopped = min(bound, proved), True
                continue
            x, culprit = self._rounded(piece, raw, gap, deadline)
            if x is not None and (best is None or arrays.cost @ x < arrays.cost @ best):
                best = x
            if culprit is None or raw.status == "limit":
                bound, stopped = min(bound, proved), stopped or raw.status == "limit"
            else:
                pending += [(side, proved) for side in _around(piece, culprit, raw.x[culprit])]
        if pending:
            raise SolverError(
                f"The back end '{self.name}' keeps returning points that break a constraint. "
                "The model may be badly scaled: try another back end."
            )
        if best is None:
            return Answer("limit", None, bound) if stopped else Answer("infeasible")
        return Answer(
            "limit" if stopped else "optimal", best, min(bound, float(arrays.cost @ best))
        )

    def _rounded(
        self, arrays: Arrays, raw: Answer, gap: float, deadline: Deadline
    ) -> tuple[Vector | None, int | None]:
        """The point with whole integers if it is feasible; and a column to split on, if needed."""
        assert raw.x is not None
        whole = np.rint(raw.x)
        near = arrays.integer | (np.abs(raw.x - whole) <= tolerances.SNAP)
        x = np.clip(np.where(near, whole, raw.x), arrays.lower, arrays.upper) + 0.0
        broken = broken_rows(arrays, x)
        if len(broken) and not arrays.integer.all():
            x = np.clip(np.where(arrays.integer, whole, raw.x), arrays.lower, arrays.upper) + 0.0
            broken = broken_rows(arrays, x)
        if len(broken) and arrays.integer.any() and not arrays.integer.all():
            refit = self._presolved(relaxed(fixed(arrays, arrays.integer, x)), 0.0, deadline)
            if refit.x is not None:
                x = np.clip(refit.x, arrays.lower, arrays.upper)
                broken = broken_rows(arrays, x, share=1.0)
        free = arrays.integer & (arrays.lower < arrays.upper)
        moved = np.where(free, np.abs(raw.x - whole), 0.0)
        if len(broken):
            weights = np.abs(arrays.matrix[broken]).sum(axis=0) * free
            if weights.any():
                return None, int(np.argmax(weights * (moved + tolerances.ROUNDING)))
            if moved.any():
                return None, int(np.argmax(moved))
            if len(broken_rows(arrays, x, share=1.0)):
                raise SolverError(
                    f"The back end '{self.name}' returned a point that breaks a constraint."
                )
        # A nearly whole value times a large coefficient can make a point look better than it is.
        lost = arrays.cost @ x - arrays.cost @ raw.x
        noise = 10 * tolerances.SOLVER * (np.abs(arrays.cost) @ np.maximum(1, np.abs(x)))
        open_gap = arrays.cost @ x - raw.bound
        if moved.any() and lost > min(gap or noise, noise) / 2 and open_gap > 1.5 * (gap or noise):
            return x, int(np.argmax(moved * (np.abs(arrays.cost) + tolerances.ROUNDING)))
        return x, None

    def _presolved(self, arrays: Arrays, gap: float, deadline: Deadline) -> Answer:
        """Settle here what solvers take badly: crossed bounds, fixed columns, empty rows."""
        crossed = (arrays.lower > arrays.upper).any() or (arrays.row_lower > arrays.row_upper).any()
        beyond = np.inf in arrays.lower or -np.inf in arrays.upper
        if crossed or beyond or np.inf in arrays.row_lower or -np.inf in arrays.row_upper:
            return Answer("infeasible")
        matrix = arrays.matrix
        movable = arrays.lower < arrays.upper
        limited = (arrays.row_lower > -np.inf) | (arrays.row_upper < np.inf)
        rows = limited & (row_reduce(np.add, matrix, movable[matrix.indices] * 1.0, 0.0) > 0)
        columns = np.zeros_like(movable)
        columns[matrix.indices[np.repeat(rows, np.diff(matrix.indptr))]] = True
        columns &= movable
        if rows.all() and columns.all() and rows.any():
            return self._settled(arrays, gap, deadline)

        idle = np.clip(0.0, arrays.lower, arrays.upper)
        x = np.where(arrays.cost > 0, arrays.lower, np.where(arrays.cost < 0, arrays.upper, idle))
        endless = np.isinf(x[~columns]).any()
        x = np.where(columns | np.isinf(x), idle, x)
        activity = matrix @ x
        excess = np.maximum(arrays.row_lower - activity, activity - arrays.row_upper)
        if (excess > 0.1 * allowance(arrays, x))[~rows].any():
            return Answer("infeasible")
        outside = float(arrays.cost[~columns] @ x[~columns])
        if not columns.any():
            return Answer("unbounded") if endless else Answer("optimal", x, outside)
        answer = self._settled(part(arrays, rows, columns, x), gap, deadline)
        if answer.x is None:
            return replace(answer, bound=answer.bound + outside)
        x[columns] = answer.x
        return Answer("unbounded") if endless else Answer(answer.status, x, answer.bound + outside)

    def _settled(self, arrays: Arrays, gap: float, deadline: Deadline) -> Answer:
        """Solvers say "unbounded" of some infeasible models. A solve with no cost tells which."""
        width, arrays = len(arrays.cost), with_carries(arrays)
        answer = self._call(arrays, gap, deadline)
        if answer.status != "unbounded":
            return answer if answer.x is None else replace(answer, x=answer.x[:width])
        search = self._call(replace(arrays, cost=np.zeros_like(arrays.cost)), 0.0, deadline)
        if search.x is not None:
            return answer
        return Answer("limit" if search.status == "limit" else "infeasible")

    def _call(self, arrays: Arrays, gap: float, deadline: Deadline) -> Answer:
        if deadline.passed:
            return Answer("limit")
        began = time.perf_counter()
        try:
            solution = self.backend(_scaled(arrays), Limits(deadline.seconds, gap, seed=self.seed))
        except (SatisficeError, MemoryError):
            raise
        except Exception as error:
            raise SolverError(f"The back end '{self.name}' failed: {error!r}") from error
        finally:
            self.seconds += time.perf_counter() - began
        if not isinstance(solution, Solution):
            raise SolverError(f"The back end '{self.name}' did not return a Solution.")
        for name, value in solution.options.items():
            if value not in self.options.setdefault(name, []):
                self.options[name].append(value)
        if solution.status not in ("optimal", "limit", "infeasible", "unbounded"):
            cause = solution.message or solution.status
            raise SolverError(f"The back end '{self.name}' failed: {cause}")
        if solution.status in ("infeasible", "unbounded"):
            # A solver that runs out of time may say "infeasible".
            return Answer("limit" if deadline.passed else solution.status)
        known = solution.bound is not None and not math.isnan(solution.bound)
        bound = float(solution.bound or 0.0) if known else -math.inf
        x = None if solution.x is None else np.asarray(solution.x, dtype=float)
        if x is None or x.shape != arrays.cost.shape or not np.isfinite(x).all():
            if solution.status == "limit":
                return Answer("limit", None, bound)
            raise SolverError(f"The back end '{self.name}' said optimal, but gave no valid point.")
        if solution.status == "optimal":
            slack = gap if arrays.integer.any() else 0.0
            return Answer("optimal", x, max(bound, float(arrays.cost @ x) - slack))
        usable = not len(broken_rows(arrays, x, share=1.0))
        return Answer("limit", x if usable else None, bound)


def fixed(arrays: Arrays, columns: Flags, x: Vector) -> Arrays:
    """The problem with some columns held at their values in x."""
    lower, upper = np.where(columns, x, arrays.lower), np.where(columns, x, arrays.upper)
    return replace(arrays, lower=lower, upper=upper, start=None)


def _around(arrays: Arrays, column: int, value: float) -> list[Arrays]:
    """The problem with an integer below, above and at its rounded value."""
    whole, sides = round(value), []
    for low, high in ((-np.inf, whole - 1), (whole + 1, np.inf), (whole, whole)):
        lower, upper = arrays.lower.copy(), arrays.upper.copy()
        lower[column], upper[column] = max(lower[column], low), min(upper[column], high)
        if lower[column] <= upper[column]:
            sides.append(replace(arrays, lower=lower, upper=upper, start=None))
    return sides


def _scaled(arrays: Arrays) -> Arrays:
    """Bring rows of very large or very small numbers towards 1, by powers of two."""
    matrix, sizes = arrays.matrix, np.abs(arrays.matrix.data)
    if sizes.max() < _BADLY_SCALED and sizes.min() > 1 / _BADLY_SCALED:
        return arrays
    largest = row_reduce(np.maximum, matrix, sizes, 1.0)
    smallest = np.maximum(row_reduce(np.minimum, matrix, sizes, 1.0), tolerances.ROUNDING * largest)
    middle = np.sqrt(largest * smallest)
    # Scaling down stops early: a unit of the row must stay far above the solver's tolerance.
    scale = np.where(
        largest < 1, middle, np.clip(largest / _BADLY_SCALED, 1, np.maximum(1, middle))
    )
    scale = 2.0 ** np.round(np.log2(scale))
    scaled = matrix.copy()
    scaled.data /= np.repeat(scale, np.diff(matrix.indptr))
    return replace(
        arrays,
        matrix=scaled,
        row_lower=arrays.row_lower / scale,
        row_upper=arrays.row_upper / scale,
    )
