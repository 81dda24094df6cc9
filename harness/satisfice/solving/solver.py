"""One checked solve. A back end's verdict is passed on only with its evidence."""

import math
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from satisfice import tolerances
from satisfice.solving.arrays import broken_rows, cheaper, noise_in, within_reach
from satisfice.solving.deadline import Deadline
from satisfice.solving.interrupts import absorbed, raising
from satisfice.solving.ladder import Backend, Opener, Rung, Spares, Trouble, ask, rungs
from satisfice.solving.normal import spans
from satisfice.solving.parallel.crew import Crew
from satisfice.solving.protocol import Answer, Arrays, Vector
from satisfice.solving.rays import directions, is_ray
from satisfice.solving.reduction import reduced
from satisfice.solving.rounding import around, meets_bound, rounded
from satisfice.solving.tightening import is_strained

# Each inexact point that a back end offers costs at most three more solves to exclude.
_MOST_EXCLUSIONS = 400
# Such a problem gains nothing from a start, and one that is handed back costs a second solve.
_TINY_COLUMNS = 8
# In a held row, an unpaid penalty of this many times the other costs can mislead a search.
_SAFE_PENALTY = 2.0**14


@dataclass(eq=False)
class Solver:
    """A back end, with a record of what it has done."""

    name: str
    backend: Backend
    seed: int = 0
    spares: Spares = tuple
    """Gives other back ends for the last rungs: none if the user named this one."""
    front: bool = False
    """It solves for a front, where most problems are infeasible or hand back their start."""
    series: Opener | None = None
    """The back end's way to solve one LP for many costs, if it has one."""
    solves: int = 0
    """Optimisations asked for. The back end may be called several times for one."""
    seconds: float = 0.0
    given_up: int = 0
    """Shortcuts that were tried and took too long."""
    kept_choices: bool = False
    """Some row of the payoff table broke its ties only under its first stage's binaries."""
    options: dict[str, list[Any]] = field(default_factory=dict)
    climbed: Counter[str] = field(default_factory=Counter)
    """How often each rung of the ladder was needed."""
    doubt: str = ""
    """Why an answer is `limit` although no limit was reached."""
    caveat: str = ""
    """Why a back end that did not fail gave a point without a proof, in its own words."""
    dangers: dict[int, float] = field(default_factory=dict)
    """The rows that stayed badly scaled in some solve, each with the span of its coefficients."""
    sure: bool = True
    cold: bool = False
    """The start is a plan for another purpose. It checks the answer, but would slow the search."""
    endless: bool = False
    """Some objective improves without limit. In a sum, solvers can overlook so slight a slope."""
    crew: Crew = field(default_factory=Crew)
    """The other processes that may take some of its work."""

    def solve(self, arrays: Arrays, gap: float, deadline: Deadline) -> Answer:
        """Solve to within an absolute gap. If `arrays.start` is given, the answer is no worse.

        Where rounding spoils a point, the problem is split so as to exclude it.
        """
        if deadline.passed:
            return Answer("limit", arrays.start)
        best, bound, stopped, pending = arrays.start, math.inf, False, [(arrays, -math.inf)]
        duals = None
        for _ in range(_MOST_EXCLUSIONS):
            piece, proved = pending.pop()
            if best is None or not meets_bound(arrays, best, proved, gap):
                answer, pieces = _Climb(self, piece, gap, deadline).answer()
                if answer.status == "unbounded":
                    return answer
                best, duals = cheaper(arrays, answer.x, best), answer.duals
                proved = math.inf if answer.status == "infeasible" else max(proved, answer.bound)
                stopped |= answer.status == "limit"
                pending += [(side, proved) for side in pieces]
                proved = math.inf if pieces else proved
            bound = min(bound, proved)
            if not pending:
                break
        else:
            self.doubt = f"The back end '{self.name}' keeps returning points that rounding spoils."
            bound, stopped = min(bound, *(proved for _, proved in pending)), True
        if best is None:
            return Answer("limit", None, bound) if stopped else Answer("infeasible")
        value = float(arrays.cost @ best)
        return Answer("limit" if stopped else "optimal", best, min(bound, value), duals=duals)

    @contextmanager
    def guessing(self) -> Iterator[None]:
        """Within the block only points are used, so verdicts are not checked a second time."""
        sure, doubt, self.sure = self.sure, self.doubt, False
        try:
            yield
        finally:
            self.sure, self.doubt = sure, doubt

    def note(self, spans: Vector) -> None:
        """Record the rows whose coefficients span too much."""
        for row in np.flatnonzero(spans > tolerances.SAFE_SPAN).tolist() if self.sure else ():
            self.dangers[row] = max(self.dangers.get(row, 0.0), float(spans[row]))

    def call(self, rung: Rung, arrays: Arrays, gap: float, deadline: Deadline) -> Answer:
        """The back end's own answer. Raises `Trouble` if it has none."""

        def timed(problem: Arrays) -> Answer:
            if deadline.passed:
                return Answer("limit")
            began = time.perf_counter()
            try:
                with raising(True):
                    answer, solution = ask(rung, problem, gap, deadline)
            except KeyboardInterrupt:
                if not absorbed():
                    raise
                return Answer("limit")
            finally:
                self.seconds += time.perf_counter() - began
            for name, value in solution.options.items() if rung.backend is self.backend else ():
                if value not in self.options.setdefault(name, []):
                    self.options[name].append(value)
            unproved = solution.status == "limit" and solution.x is not None
            if unproved and solution.message and not deadline.passed:
                reason = solution.message.rstrip(".")
                self.caveat = f"The back end '{self.name}' gave no proof: {reason}."
            return answer

        return reduced(arrays, timed)


class _Climb:
    """One problem's way up the ladder, until a verdict has its evidence."""

    def __init__(self, solver: Solver, arrays: Arrays, gap: float, deadline: Deadline) -> None:
        self._solver, self._arrays, self._gap, self._deadline = solver, arrays, gap, deadline
        self._known = arrays.start
        self._refused = False

    def answer(self) -> tuple[Answer, list[Arrays]]:
        """The answer, and the pieces that are still to solve if rounding spoilt its point."""
        solver, causes = self._solver, []
        for rung in rungs(solver.backend, solver.spares, solver.seed):
            try:
                if self._refused and self._known is None and (verdict := self._search(rung)):
                    return verdict, []
                solver.climbed.update([rung.name] if rung.name else [])
                if found := self._on(rung):
                    return found
            except Trouble as trouble:
                causes.append(str(trouble).rstrip("."))
        cause = causes[0] if causes else "gave a verdict that no second solve confirmed"
        solver.doubt = f"The back end '{solver.name}' {cause}."
        return Answer("limit", self._known), []

    def _on(self, rung: Rung) -> tuple[Answer, list[Arrays]] | None:
        """An answer with its evidence, or None if the next rung must confirm it."""
        arrays, known = self._arrays, self._known
        if rung.margin and known is not None:
            # The known point may have used a tolerance, and the start may be what misled.
            arrays = replace(within_reach(arrays, known, rung.margin), start=None)
        if self._solver.cold or len(arrays.cost) <= _TINY_COLUMNS:
            arrays = replace(arrays, start=None)
        raw = self._solver.call(rung, arrays, self._gap, self._deadline)
        if self._hands_back(arrays, raw):
            misleads = _misleads(arrays)
            if _leans(arrays) or (misleads and not raw.searched):
                return None  # Asked in the same way, it would only say the same.
            if misleads or not raw.searched:
                arrays = replace(arrays, start=None)
                raw = self._solver.call(rung, arrays, self._gap, self._deadline)
        if raw.status in ("infeasible", "unbounded"):
            return self._without_point(rung, raw)
        x, culprit = (None, None) if raw.x is None else self._rounded(rung, arrays, raw)
        # What only the margin gained is no gain, and would spoil the solves that follow.
        if not (rung.margin and known is not None and x is not None and self._ties(known, x)):
            self._known = cheaper(arrays, x, known)
        if raw.status == "limit":
            return replace(raw, x=self._known), []
        if self._known is not None and self._beats(self._known, raw.bound):
            raise Trouble("called a point optimal, although a better one is known")
        if culprit is not None and raw.x is not None:
            pieces = around(replace(self._arrays, start=self._known), culprit, raw.x[culprit])
            return replace(raw, x=self._known), pieces
        if x is None:
            raise Trouble("returned a point that breaks a constraint")
        if not meets_bound(arrays, x, raw.bound, self._gap):
            raise Trouble("returned a point that is optimal only beyond its bounds")
        if self._solver.endless and (verdict := self._along_a_ray(rung)):
            return verdict, []
        return replace(raw, x=self._known), []

    def _without_point(self, rung: Rung, raw: Answer) -> tuple[Answer, list[Arrays]] | None:
        """Solvers mix up "infeasible" and "unbounded", so each is settled from a feasible point."""
        if self._known is None:
            if raw.status == "infeasible" and self._is_believed():
                return raw, []
            self._refused = True
            if raw.status == "infeasible":
                return None
            if (verdict := self._search(rung)) is not None:
                return None if verdict.status == "infeasible" else (verdict, [])
        if verdict := self._along_a_ray(rung):
            return verdict, []
        if raw.status == "infeasible":
            raise Trouble("called a problem infeasible, although a feasible point is known")
        raise Trouble("called a problem unbounded, although no direction improves it for ever")

    def _along_a_ray(self, rung: Rung) -> Answer | None:
        """The verdict, unless no direction improves a known point for ever."""
        if (cone := directions(self._arrays)) is None:
            return None
        ray = self._solver.call(rung, cone, 0.0, self._deadline)
        if ray.x is not None and is_ray(cone, ray.x):
            return Answer("unbounded")
        return Answer("limit", self._known) if ray.status == "limit" else None

    def _search(self, rung: Rung) -> Answer | None:
        """Look for any point at all. None if one is found, and otherwise the verdict."""
        arrays = replace(self._arrays, cost=np.zeros_like(self._arrays.cost))
        pending = [arrays]
        for _ in range(_MOST_EXCLUSIONS):
            if not pending:
                return Answer("infeasible")
            raw = self._solver.call(rung, piece := pending.pop(), 0.0, self._deadline)
            x, culprit = (None, None) if raw.x is None else self._rounded(rung, piece, raw)
            if x is not None:
                self._known = x
                return None
            if raw.status == "limit":
                return Answer("limit")
            if raw.x is not None:
                if culprit is None:
                    break
                pending += around(piece, culprit, raw.x[culprit])
        raise Trouble("returned a point that breaks a constraint")

    def _rounded(self, rung: Rung, arrays: Arrays, raw: Answer) -> tuple[Vector | None, int | None]:
        return rounded(arrays, raw, self._gap, partial(self._refit, rung))

    def _refit(self, rung: Rung, arrays: Arrays) -> Vector | None:
        with suppress(Trouble):
            return self._solver.call(rung, arrays, 0.0, self._deadline).x
        return None

    def _beats(self, x: Vector, bound: float) -> bool:
        arrays = self._arrays
        exact = self._gap > 0 and arrays.integer[arrays.cost != 0].all()
        return bool(bound - arrays.cost @ x > self._gap + (0.0 if exact else noise_in(arrays, x)))

    def _ties(self, known: Vector, x: Vector) -> bool:
        arrays = self._arrays
        same = (known == x)[arrays.integer].all()
        return bool(same and arrays.cost @ (known - x) <= 2 * noise_in(arrays, x))

    def _hands_back(self, arrays: Arrays, raw: Answer) -> bool:
        """A search that wrongly prunes everything ends with its start, and calls that optimal."""
        if arrays.start is None or raw.x is None or raw.status != "optimal" or self._is_believed():
            return False
        return bool(np.abs(raw.x - arrays.start).max(initial=0) <= tolerances.SOLVER)

    def _is_believed(self) -> bool:
        """On a front of a whole-numbered, well-scaled model, second solves would only cost time."""
        solver = self._solver
        plain = solver.front and self._arrays.integer.all()
        return not solver.sure or bool(plain and not self._strained)

    @cached_property
    def _strained(self) -> bool:
        return is_strained(self._arrays)


def _leans(arrays: Arrays) -> bool:
    """Whether the start meets some row only within tolerance, so that its ties may be cut off."""
    assert arrays.start is not None
    return bool(arrays.integer.any() and len(broken_rows(arrays, arrays.start, tolerances.CLEAN)))


def _misleads(arrays: Arrays) -> bool:
    """Whether a row is so badly scaled that a search from the start may prune too much."""
    unpaid = ~arrays.integer & (arrays.start == arrays.lower)
    safe = np.where(unpaid, _SAFE_PENALTY, tolerances.SAFE_SPAN / 2)[arrays.matrix.indices]
    return bool(arrays.integer.any() and (spans(arrays) > safe).any())
