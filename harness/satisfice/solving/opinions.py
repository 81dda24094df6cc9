"""The evidence for a solve's verdict, and the other ways to solve it if that is lacking.

A second opinion takes the other route and another solver. Only a point of it can overturn a
verdict, since that is checked.
"""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from satisfice import tolerances
from satisfice.solving.arrays import allowance, cheaper, excess_of, noise_in
from satisfice.solving.certificates import duality_gap
from satisfice.solving.deadline import Deadline
from satisfice.solving.options import Options
from satisfice.solving.protocol import Answer, Arrays, Vector
from satisfice.solving.reductions.chain import Chain
from satisfice.solving.reductions.written import holds_as_written
from satisfice.solving.retries import ALL, AS_ALONE, RETRIES, Trouble, attempts
from satisfice.solving.rounding import is_exact, meets_bound
from satisfice.solving.routes import Routes
from satisfice.solving.solver import Solver
from satisfice.solving.stats import Stats, retry
from satisfice.solving.tightening import is_badly_scaled

# A second opinion gets as long as the first took, or this if it is longer. Under a time limit it
# leaves most of the rest to the solves that follow.
_LEAST_SECONDS, _MOST_OF_THE_REST = 1.0, 0.25
# That second is one of the processor's. A search that got less than this share of it is done again.
_BUSY = 0.7
# With less than this share of a core, it ran in a worker, whose start may have taken all its time.
_ELSEWHERE, _SECONDS_ELSEWHERE = 0.05, 4.0


@dataclass(eq=False)
class Inquiry:
    """One optimisation. `arrays` are `form.arrays`, with the rows and columns of this solve."""

    solver: Solver
    form: Chain
    arrays: Arrays
    gap: float
    deadline: Deadline
    seconds: float
    """What the first answer took."""
    thorough: bool
    """False for one of a front's many solves, whose optimum is not confirmed."""
    leverage: float
    """As in `Task`."""

    def verdict(self, first: Answer) -> Answer:
        """The first answer itself if it stands. If none does, `limit`, with the first doubt."""
        self._routes = Routes(self.form, self.arrays, self.leverage)
        self._bound = -np.inf  # What a second solver has proved of a point that beats an answer.
        doubt, own = "", self.arrays.start
        for answer, route in self._answers(first):
            objection = self._objection(answer, route, again=bool(doubt))
            if not objection and not (doubt and answer.status == "limit"):
                return answer
            doubt, own = (
                doubt or objection,
                cheaper(self.arrays, own, self._routes.learnt(answer.x)),
            )
            if self.deadline.passed:
                break
        return Answer(
            "limit",
            self._routes.known if self.solver.options.picked else own,
            self._bound,
            doubt=doubt,
        )

    def _answers(self, first: Answer) -> Iterator[tuple[Answer, Chain]]:
        """A back end that the user named is the only one to answer, since studies compare them."""
        routes, own = self._routes, self.solver.options
        self._swapped = False  # The second solver gave the answer, so the first is its second.
        yield first, routes.first
        second, same, last = _second(own), routes.first, routes.last_resort
        ways = [(second, same, ALL), (own, same, RETRIES), (own, last, ALL), (second, last, ALL)]
        for options, route, tries in ways:
            if options is second and own.picked:
                self.solver.stats += retry(f"the back end {second.backend.name}")
            elif options is second:
                continue
            elif route is not same:
                self.solver.stats += retry("the other route")
            self._swapped = options is second
            yield self._solved(options, route, tries), route

    def _solved(self, options: Options, route: Chain, ways: slice) -> Answer:
        """A solve on a route, with no shortcut, as an answer to `arrays`."""
        arrays, lent, known = route.arrays, None, self._routes.known
        if arrays.start is None and known is not None:
            # Retries widen the rows to it. It is not shown, or a solver could just hand it back.
            arrays = replace(arrays, start=(lent := route.convert(known)))
        solver = Solver(replace(options, cold=options.cold or lent is not None))
        answer = solver.solve(arrays, self.gap, self.deadline, self._routes.ways(route, ways))
        self.solver.stats += solver.stats
        if answer.x is None:
            return replace(answer, bound=-np.inf)
        if answer.x is lent and answer.status == "limit":
            return Answer("limit")
        x = self._routes.brought_back(solver, route, answer.x, self.gap, self.deadline)
        offset = self.arrays.cost @ route.invert(answer.x) - route.arrays.cost @ answer.x
        bound = answer.bound + float(offset)
        if x is None or not meets_bound(self.arrays, x, bound, self.gap):
            return Answer("limit", x)
        return Answer(answer.status, x, bound, doubt=answer.doubt)

    def _objection(self, answer: Answer, route: Chain, *, again: bool) -> str:
        """Why the answer may not be passed on. Empty if it may."""
        subject, x = self.solver.subject, answer.x
        if x is not None and not holds_as_written(self.form, x):
            return f"{subject} returned a point that breaks a constraint of the model as written."
        if x is not None and x is not self.arrays.start and self._routes.leans(x):
            return (
                f"{subject} returned a point that misses a row by enough to loosen a held penalty."
            )
        if answer.status == "limit":
            return "" if self.deadline.passed else answer.doubt
        if x is None:
            agreed = self._is_agreed(answer.status, route)
            return "" if agreed else f"{subject} said {answer.status}, but no second solve agrees."
        asks = again or (self.thorough and self.arrays.cost.any() and not self.deadline.passed)
        if not asks or self._is_proved(answer):
            return ""
        self._routes.learnt(x)
        for look in self._looks_from(route):
            if look.status == "unbounded":
                return f"{subject} called a plan optimal, but another solver improves it for ever."
            # In a unit of 1e8, a rounding error can keep a far better point from being `known`.
            own = None if look.x is None or self._routes.leans(look.x) else look.x
            rival = cheaper(self.arrays, self._routes.known, own)
            if rival is not None and (gain := self._gain(rival, x)):
                if look.status == "optimal":
                    self._bound = float(self.arrays.cost @ rival) - self.gap
                return f"{subject} called a plan optimal, but another solver beats it by {gain:g}."
            if look.status == "limit":  # It has had its time, unless that went on awkward numbers.
                done = not look.doubt and (look.x is not None or self.seconds > _LEAST_SECONDS)
            else:
                done = look.x is not None and not self._gain(x, look.x)
            if done:
                return ""
        # In the user's own units, one solver's word is not enough for a model that needs scaling.
        alone = self._routes.ways(route) == AS_ALONE
        return f"{subject} gave an optimum that no second solve confirms." if alone else ""

    def _is_proved(self, answer: Answer) -> bool:
        """Whether its duals prove it on the model as written."""
        arrays, x, duals = self.arrays, answer.x, answer.duals
        if x is None or duals is None or len(duals) != len(arrays.row_lower):
            return False
        route, scales = self._routes.written, np.ones(len(duals))
        scales[: len(self.form.row_scale)] = self.form.row_scale
        left = duality_gap(route.arrays, route.convert(x), duals, route.row_scale / scales)
        return left <= self.gap + self._noise(x)

    def _looks_from(self, route: Chain) -> Iterator[Answer]:
        """Searches for a better point. On awkward numbers, the first may be of no use."""
        other, look = self._routes.opposite(route), Answer("infeasible")
        for solver, deadline in self._opinion():
            limits = attempts(solver.options.seed)[self._routes.ways(other)][0].limits
            with suppress(Trouble):
                raw = solver.call(limits, replace(other.arrays, start=None), self.gap, deadline)
                x = self._routes.brought_back(solver, other, raw.x, self.gap, self._brief())
                look = Answer("limit" if raw.status == "limit" else "optimal", x)
        yield look
        for own in (False, True):
            for solver, deadline in self._opinion(own=own, cold=True):
                arrays = replace(self.arrays, start=self._routes.known)
                look = solver.solve(arrays, self.gap, deadline, RETRIES if own else ALL)
                self._routes.learnt(look.x)
            yield look

    def _is_agreed(self, status: str, route: Chain) -> bool:
        """Whether the other route is "infeasible" or "unbounded" too, and no point refutes it."""
        infeasible, arrays, other = status == "infeasible", self.arrays, self._routes.opposite
        if (
            infeasible
            and not self.thorough
            and arrays.integer.all()
            and not is_badly_scaled(arrays)
        ):
            return True  # Most solves of such a front are infeasible, and solvers get them right.

        def says_so(way: Chain, *, own: bool = False) -> bool:
            if infeasible and self._routes.known is not None:
                return False
            problem = replace(way.arrays, cost=way.arrays.cost * (not infeasible))
            # Presolve is the usual cause of a false "infeasible", in every solver.
            usual = RETRIES if infeasible and way is self._routes.first else ALL
            for solver, deadline in self._opinion(own=own, may_be_unbounded=not infeasible):
                found = solver.solve(problem, self.gap, deadline, self._routes.ways(way, usual))
                self._routes.brought_back(solver, way, found.x, self.gap, self.deadline)
            return found.status == status

        # As written, awkward numbers often look infeasible, so the first route is searched too.
        if (
            infeasible
            and says_so(self._routes.first)
            and not (self.thorough and route is self._routes.first)
        ):
            return True
        return says_so(other(route)) or says_so(other(route), own=True)

    def _opinion(self, *, own: bool = False, **changes: Any) -> Iterator[tuple[Solver, Deadline]]:
        """The second solver and its time; and again with more, if a busy machine took that away.

        The answer's `own` back end is the last resort, and has all the time.
        """
        first, began, used = self.solver.options, time.perf_counter(), time.process_time()
        options = Options(first.backend, seed=first.seed + 1)
        options = options if own != self._swapped else _second(first)
        solver, deadline = (
            Solver(replace(options, **changes)),
            self.deadline if own else self._brief(),
        )
        yield solver, deadline
        share = (time.process_time() - used) / max(time.perf_counter() - began, 1e-9)
        needed = _LEAST_SECONDS / share if share > _ELSEWHERE else _SECONDS_ELSEWHERE
        starved = _BUSY * needed > max(_LEAST_SECONDS, self.seconds)
        if starved and deadline.passed and not self.deadline.passed:
            yield solver, self._brief(needed)
        self.solver.stats += Stats(opinion_seconds=time.perf_counter() - began)

    def _brief(self, seconds: float = 0.0) -> Deadline:
        brief = Deadline.after(max(_LEAST_SECONDS, self.seconds, seconds))
        return Deadline(min(brief.at, self.deadline.share(_MOST_OF_THE_REST).at))

    def _gain(self, better: Vector, x: Vector) -> float:
        """How much less it costs than x. 0 if the gap, noise or a tolerance may explain that."""
        arrays, gain = self.arrays, float(self.arrays.cost @ (x - better))
        if is_exact(arrays, self.gap):
            return gain if gain > 1.1 * self.gap else 0.0
        used = np.max(excess_of(arrays, better) / allowance(arrays, better), initial=0.0)
        used *= used > 100 * tolerances.CLEAN  # Less is as exact as any solver's own point.
        # With other integers it is another plan, and no mere step along a steep edge.
        steepest = tolerances.STEEPEST_TRADE / (100 if (better != x)[arrays.integer].any() else 1)
        bought = steepest * tolerances.ROW * used * abs(arrays.cost) @ abs(x)
        return gain if gain > 1.1 * self.gap + bought + self._noise(x) else 0.0

    def _noise(self, x: Vector) -> float:
        """A share of the cost's terms. A rewriting's units count little, as they may be wrong."""
        terms = float(abs(self.arrays.cost) @ abs(x))
        return 10 * tolerances.CONTINUOUS * terms + noise_in(self.arrays, x) / 100


def _second(options: Options) -> Options:
    """For the other back end. If there is none, for the same one."""
    return Options(options.second or options.backend, seed=options.seed)
