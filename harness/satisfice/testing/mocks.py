"""Back ends that misbehave on purpose."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal

import numpy as np
from scipy.sparse import csr_array

from satisfice.registry.hooks import Register, hookimpl
from satisfice.registry.plugins import Registry
from satisfice.solving.arrays import with_rows
from satisfice.solving.backends import best_backend, named_backend
from satisfice.solving.protocol import Arrays, Limits, Solution

Backend = Callable[[Arrays, Limits], Solution]


class Relay:
    """Passes each solve on to a real back end, and counts them."""

    name = "relay"

    def __init__(self, backend: str | Backend | None = None) -> None:
        self._backend = named_backend(Registry(), backend) if isinstance(backend, str) else backend
        self.solves = 0

    def __call__(self, arrays: Arrays, limits: Limits) -> Solution:
        self._backend = self._backend or best_backend(Registry(), arrays, front=False)
        self.solves += 1
        return self._answer(self._backend, arrays, limits)

    def _answer(self, backend: Backend, arrays: Arrays, limits: Limits) -> Solution:
        return backend(arrays, limits)

    @hookimpl
    def register_backends(self, register: Register) -> None:
        register(self.name, self)


class NoisyBackend(Relay):
    """A plugin with the back end `noisy`, which moves each value of a point by up to `noise`.

    Use it as `solve(..., backend="noisy", plugins=[NoisyBackend()])`. `backend` is the real one,
    by name or as a function; left out, it is picked. The attribute `solves` counts the calls.
    """

    name = "noisy"

    def __init__(
        self, noise: float = 1e-9, *, backend: str | Backend | None = None, seed: int = 0
    ) -> None:
        super().__init__(backend)
        self._noise, self._random = noise, np.random.default_rng(seed)

    def _answer(self, backend: Backend, arrays: Arrays, limits: Limits) -> Solution:
        solution = backend(arrays, limits)
        if solution.x is None:
            return solution
        moves = self._random.uniform(-self._noise, self._noise, len(solution.x))
        return replace(solution, x=solution.x + moves)


class TieBreakingBackend(Relay):
    """A plugin with the back end `tie-breaking`, which picks its own among equally good points.

    It favours high integers, or with `high=False` low ones. Every answer is still optimal, so a
    method's guarantees must survive it. It is used as `NoisyBackend` is.
    """

    name = "tie-breaking"

    def __init__(self, *, high: bool = True, backend: str | Backend | None = None) -> None:
        super().__init__(backend)
        self._sign = -1.0 if high else 1.0

    def _answer(self, backend: Backend, arrays: Arrays, limits: Limits) -> Solution:
        solution = backend(arrays, limits)
        if solution.status != "optimal" or solution.x is None:
            return solution
        optimum, bounded = arrays.cost @ solution.x, np.isfinite(arrays.upper - arrays.lower)
        tied = with_rows(arrays, csr_array(arrays.cost[None]), -np.inf, optimum)
        taste = self._sign * np.arange(1, len(bounded) + 1) * (arrays.integer & bounded)
        other = backend(replace(tied, cost=taste, start=None), replace(limits, gap=0.0))
        # A solver may fail on a row that is tight to the last digit. The first answer then stands.
        return replace(solution, x=other.x) if other.status == "optimal" else solution


class FailingBackend(Relay):
    """A plugin with the back end `failing`, which answers `after` solves and fails all later ones.

    `status` is `limit` for a time-out, or `error`. With `point`, a time-out still has a point.
    It is used as `NoisyBackend` is. The solves for the bounds count too.
    """

    name = "failing"

    def __init__(
        self,
        after: int,
        *,
        status: Literal["limit", "error"] = "limit",
        point: bool = False,
        backend: str | Backend | None = None,
    ) -> None:
        super().__init__(backend)
        self._after, self._status, self._point = after, status, point

    def _answer(self, backend: Backend, arrays: Arrays, limits: Limits) -> Solution:
        if self.solves <= self._after:
            return backend(arrays, limits)
        x = backend(arrays, limits).x if self._point else None
        return Solution(self._status, x, message=f"it was told to fail after {self._after} solves")
