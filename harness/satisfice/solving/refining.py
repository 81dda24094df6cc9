"""One optimisation, solved again for as long as its own answer lets it be scaled better."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from satisfice.solving.arrays import cheaper, denoised, is_feasible, noise_in
from satisfice.solving.normal import NormalForm, changed, normal_form
from satisfice.solving.protocol import Answer, Arrays, Flags
from satisfice.solving.shortcuts.strategy import Route
from satisfice.solving.solver import Solver
from satisfice.solving.tightening import boxed, dangers, huge_integers, is_strained, tightened

Optimise = Callable[[Arrays], Route]

_MOST_ROUNDS = 4
_NEARBY = 32


def refined(solver: Solver, arrays: Arrays, gap: float, optimise: Optimise) -> Route:
    """The optimum. A well-scaled problem is solved once, as it is."""
    solver.doubt = ""
    if not is_strained(arrays):
        return optimise(arrays)
    if (huge := huge_integers(arrays)).any():
        answer = _as_quantities(solver, arrays, huge, gap, optimise)
        if answer.status != "limit":
            return Route(answer, [np.arange(len(huge))], np.zeros_like(huge))
        arrays = replace(arrays, start=answer.x)
    route, last = _Refinement(solver, optimise).within(arrays, _MOST_ROUNDS, search=True)
    solver.note(dangers(last))
    return route


def _as_quantities(
    solver: Solver, arrays: Arrays, huge: Flags, gap: float, optimise: Optimise
) -> Answer:
    """Integers cannot be scaled, so huge ones are relaxed first, and then made whole nearby.

    The answer is `limit`, with the best point known, unless that proves it.
    """
    form = normal_form(replace(arrays, integer=arrays.integer & ~huge))
    loose, best = refined(solver, form.arrays, gap, optimise).answer, arrays.start
    if loose.status == "infeasible" and best is None:
        return loose
    if loose.x is None:
        return Answer("limit", best)
    centre = np.where(arrays.integer, np.rint(form.outward(loose.x)), 0.0)
    radius = np.where(arrays.integer, _NEARBY * huge, np.inf)
    ends = np.maximum(arrays.lower, centre - radius), np.minimum(arrays.upper, centre + radius)
    nearby = replace(arrays, lower=ends[0], upper=ends[1], start=None)
    near = changed(nearby, centre, np.ones(len(centre)))
    with solver.guessing():
        found = refined(solver, near.arrays, gap, optimise).answer.x
    if found is not None and is_feasible(arrays, x := near.outward(found)):
        best = cheaper(arrays, best, x)
    if best is None or loose.status != "optimal":
        return Answer("limit", best)
    value, noise = float(arrays.cost @ best), noise_in(arrays, best)
    bound = loose.bound + float(arrays.cost @ form.shift)
    # A gap below the relaxation's noise asks for the last step, which only integers can prove.
    proved = -noise <= value - bound <= gap + noise and not 0 < gap < noise
    return Answer("optimal", best, min(bound, value)) if proved else Answer("limit", best)


class _Refinement:
    """Each step gives an answer, and the problem that the back end was last asked."""

    def __init__(self, solver: Solver, optimise: Optimise) -> None:
        self._solver, self._optimise = solver, optimise
        self._minor: Flags | None = None

    def within(self, arrays: Arrays, rounds: int, *, search: bool) -> tuple[Route, Arrays]:
        if rounds and (form := tightened(arrays, self._minor)):
            return self._through(form, arrays, rounds, search=search)
        box = boxed(arrays) if search else arrays
        cuts = (box.lower != arrays.lower).any() or (box.upper != arrays.upper).any()
        if cuts and (form := tightened(box, self._minor)):
            # Near the origin every big-M is small, so a solver finds a good plan there safely.
            with self._solver.guessing():
                found = self._through(form, box, _MOST_ROUNDS, search=False)[0].answer.x
            if found is not None and is_feasible(arrays, found):
                return self.within(replace(arrays, start=found), _MOST_ROUNDS, search=False)
        self._solver.doubt = ""
        route = self._optimise(arrays)
        if (
            rounds
            and route.answer.x is not None
            and (route.answer.status != "limit" or self._solver.doubt)
            and (arrays.start is None or (route.answer.x != arrays.start).any())
        ):
            arrays = replace(arrays, start=route.answer.x)
            if form := tightened(arrays, self._minor):
                return self._through(form, arrays, rounds, search=False)
        return route, arrays

    def _through(
        self, form: NormalForm, arrays: Arrays, rounds: int, *, search: bool
    ) -> tuple[Route, Arrays]:
        outer, self._minor = self._minor, form.minor
        route, last = self.within(form.arrays, rounds - 1, search=search)
        self._minor = outer
        answer = route.answer
        x = None if answer.x is None else denoised(arrays, form.outward(answer.x))
        bound = answer.bound + float(arrays.cost @ form.shift)
        return replace(route, answer=replace(answer, x=x, bound=bound)), last
