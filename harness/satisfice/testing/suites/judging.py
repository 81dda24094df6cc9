"""Reading a result against the oracle."""

import math
from collections.abc import Iterable
from functools import lru_cache

from satisfice.pipeline.result import Result
from satisfice.testing.oracle import Oracle, Values, outcome_of
from satisfice.testing.properties import Violation
from satisfice.testing.trials import PATIENCE, Trial

NEAR = 1e-6
"""Tiny problems have small whole numbers, so that different answers differ by far more."""


_oracle = lru_cache(maxsize=512)(Oracle)


def oracle_of(trial: Trial) -> Oracle:
    return _oracle(trial.problem, trial.bounds or "payoff", trial.shape)


def solved(result: Result, trial: Trial) -> Result:
    """The result of a solve that had every reason to finish with a plan."""
    if result.status in ("incomplete", "timeout"):
        cause = f"It did not finish (the limit was {PATIENCE:g} s)."
        raise Violation(f"{cause} The status is {result.status}: {result.message}", trial)
    if not result.plans:
        raise Violation(f"The status is {result.status}: {result.message}", trial)
    return result


def outcomes(result: Result, trial: Trial) -> set[Values]:
    """The trial's objectives at the result's plans, computed from the plain data."""
    oracle = oracle_of(trial)
    return {outcome_of(trial.problem, oracle.plan(plan.variables)) for plan in result.plans}


def shown(values: Iterable[float]) -> str:
    return "(" + ", ".join(f"{value + 0.0:.10g}" for value in values) + ")"


def require_same(
    subject: str, first: dict[str, float], second: dict[str, float], where: str, *trials: Trial
) -> None:
    """Two trials must give the same named numbers."""
    for name in first | second:
        a, b = first.get(name, math.nan), second.get(name, math.nan)
        if not math.isclose(a, b, rel_tol=NEAR, abs_tol=NEAR):
            raise Violation(f"{subject} {name} is {a:.10g}, but {b:.10g} {where}.", *trials)
