"""Counts, lists and the names of problems, as they read in a sentence."""

from collections.abc import Iterable, Sequence
from typing import Any

from satisfice.reporting.records import Problem, distinct


def count(number: int, noun: str) -> str:
    """As in `1 cell` and `1,200 cells`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(names: Iterable[str], most: int = 4) -> str:
    """As in `a, b and c`, and `a, b, c and 9 more`."""
    items = list(names)
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def verb(subjects: Sequence[Any] | int, singular: str, plural: str) -> str:
    """The form that agrees with so many subjects."""
    return singular if (subjects if isinstance(subjects, int) else len(subjects)) == 1 else plural


def value_text(value: Any) -> str:
    """A value from a study file."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(value_text, value))}]"
    if isinstance(value, dict):
        return sweep_text(value.items())
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def sweep_text(sweep: Iterable[tuple[str, Any]]) -> str:
    """As in `a=1, b=2`."""
    return ", ".join(f"{path}={value_text(value)}" for path, value in sweep)


class Names:
    """Names problems by only the parts in which some of them differ."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        known = distinct(problems)
        self.parts = [
            part
            for part in ("treatment", "goals", "sweep")
            if len({getattr(problem, part) for problem in known}) > 1
        ]

    def columns(self, problem: Problem) -> list[str]:
        """One text for each of `parts`."""
        texts = {
            "treatment": problem.treatment,
            "goals": problem.goals or "all",
            "sweep": sweep_text(problem.sweep) or "unchanged",
        }
        return [texts[part] for part in self.parts]

    def variant(self, problem: Problem) -> str:
        """All but the instance."""
        pairs = zip(self.parts, self.columns(problem), strict=True)
        return "; ".join(f"goals {text}" if part == "goals" else text for part, text in pairs)

    def __call__(self, problem: Problem) -> str:
        variant = self.variant(problem)
        return f"{problem.instance} ({variant})" if variant else problem.instance
