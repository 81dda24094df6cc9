"""A claim's verdict, from its figures and freshly computed values."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from satisfice.claims.figures import Computed, Figure, plain, show
from satisfice.claims.file import Claim, Value, Verdict
from satisfice.claims.formulas import evaluate
from satisfice.errors import InputError, SatisficeError


@dataclass(frozen=True)
class Comparison:
    """One figure beside its computed value."""

    what: str
    printed: str | None
    computed: Computed = None
    shown: str | None = None
    """The computed value, written like the figure. None if it is not computed."""
    matches: bool | None = None
    right: str | None = None
    matches_right: bool | None = None


@dataclass(frozen=True)
class Finding:
    """One printed result and its verdict."""

    result: str
    verdict: Verdict
    expected: Verdict
    reason: str
    values: tuple[Comparison, ...]
    fault: str
    """Why the claim does not hold; empty if it does."""

    @property
    def holds(self) -> bool:
        return not self.fault


def judge(claim: Claim, digits: int | None, run: Callable[[str], Any]) -> Finding:
    """The expected verdict only tells a slip from a deeper difference; numbers decide the rest."""
    try:
        values = tuple(_compare(value, claim, digits, run) for value in claim.values)
    except InputError:
        raise
    except SatisficeError as error:
        listed = tuple(Comparison(value.what, value.printed) for value in claim.values)
        return Finding(claim.result, "not reproducible", claim.verdict, "", listed, str(error))
    compared = [value for value in values if value.matches is not None]
    verdict: Verdict = "not reproducible"
    if compared and all(value.matches for value in compared):
        verdict = "reproduced"
    elif claim.verdict == "corrected" and all(v.matches or v.matches_right for v in compared):
        verdict = "corrected"
    faults = [f"{v.what} is {v.shown}, not {v.right}" for v in values if v.matches_right is False]
    if verdict != claim.verdict:
        faults.insert(0, f"It should be '{claim.verdict}'")
        missed = [value for value in compared if not value.matches and value.right is None]
        faults += [f"{value.what} is {value.shown}, not {value.printed}" for value in missed]
    fault = "; ".join(faults) + "." if faults else ""
    reason = " ".join(claim.reason.split()) if verdict == claim.verdict else ""
    return Finding(claim.result, verdict, claim.verdict, reason, values, fault)


def _compare(
    value: Value, claim: Claim, digits: int | None, run: Callable[[str], Any]
) -> Comparison:
    if value.read is None:
        return Comparison(value.what, value.printed)
    computed = plain(evaluate(value.read, run))
    within = claim.within if value.within is None else value.within
    printed = None if value.printed is None else Figure(value.printed, digits, within)
    right = None if value.right is None else Figure(value.right, digits, within)
    return Comparison(
        value.what,
        value.printed,
        computed,
        show(computed, right or printed),
        None if printed is None else printed.matches(computed),
        value.right,
        None if right is None else right.matches(computed),
    )
