"""A grid's cells as the text that a person reads, on the terminal or on a page."""

from dataclasses import dataclass
from typing import Any

from satisfice.outputs.escaping import terminal_text
from satisfice.outputs.grids import Grid
from satisfice.outputs.numbers import digits_to_tell_apart, format_number

# Shares of a range: more decimals than these are below the default tolerance.
_SHARES = ("satisfaction", "gain (share of range)")
_COMPARED = ("goals", "a better plan")


@dataclass(frozen=True)
class Shown:
    """The first rows of a grid as text."""

    title: str
    header: list[str]
    rows: list[list[str]]
    numeric: list[bool]
    hidden: int
    """How many rows were cut."""


def shown(grid: Grid, most_rows: int) -> Shown:
    """Values that are to be compared, such as a goal's best and worst, never look the same."""
    rows = grid.rows[:most_rows]
    columns = [[row[at] for row in rows] for at in range(len(grid.header))]
    down = [_digits(column) if grid.title == "points" else 7 for column in columns]
    text = []
    for row in rows:
        across = _digits(row[1:4]) if grid.title in _COMPARED else 7
        cells = zip(row, grid.header, down, strict=True)
        text.append([_cell(value, name, max(digits, across)) for value, name, digits in cells])
    numeric = [any(map(_is_number, column)) for column in columns]
    title = terminal_text(grid.title).replace("_", " ")
    header = [terminal_text(name) for name in grid.header]
    return Shown(title[:1].upper() + title[1:], header, text, numeric, len(grid.rows) - len(rows))


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _digits(values: Any) -> int:
    return digits_to_tell_apart(filter(_is_number, values))


def _cell(value: Any, column: str, digits: int) -> str:
    if column in _SHARES and _is_number(value):
        return f"{round(value, 5) + 0.0:.5f}"
    return terminal_text(format_number(value, digits))
