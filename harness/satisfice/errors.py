"""Everything that satisfice raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class SatisficeError(Exception):
    """The base of every error whose message is meant for the user."""


class InputError(SatisficeError):
    """The data, a name or an option is wrong. The command line exits with 2."""


class Unsupported(InputError):
    """Valid parts that cannot work together. A study records the cell as skipped."""


class Infeasible(SatisficeError):
    """No plan meets the constraints of a solve."""


class Unbounded(SatisficeError):
    """The objective of a solve improves without limit."""


class LimitReached(SatisficeError):
    """A limit stopped the work. The plans found so far are kept."""


class SolverError(SatisficeError):
    """A back end or a method failed, or gave an answer that did not survive checking."""


class SatisficeWarning(UserWarning):
    """Something that the user should know, and that does not stop the work."""


_MOST_NAMES_LISTED = 40


def unknown_name(kind: str, name: str, valid: Iterable[str]) -> str:
    """The message for a name that does not exist: the nearest valid one, then all of them."""
    names = list(dict.fromkeys(valid))
    folded = {candidate.casefold(): candidate for candidate in names}
    nearest = get_close_matches(name.casefold(), folded, n=1, cutoff=0.5)
    hint = f" Did you mean '{folded[nearest[0]]}'?" if nearest else ""
    listed = ", ".join(names[:_MOST_NAMES_LISTED]) or "none"
    if len(names) > _MOST_NAMES_LISTED:
        listed += f" and {len(names) - _MOST_NAMES_LISTED} more"
    return f"Unknown {kind} '{name}'.{hint} Valid: {listed}."
