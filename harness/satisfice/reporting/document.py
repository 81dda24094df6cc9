"""A report's content, before it takes the form of a page, Markdown, LaTeX or CSV."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

from satisfice.outputs.numbers import MISSING, format_number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Style = Literal[
    "text",
    "prose",
    "count",
    "share",
    "value",
    "amount",
    "spread",
    "seconds",
    "rank",
    "percent",
    "p",
]
Tone = Literal["fault", "lead", "sound", "note"]

MOST_ROWS = 120
"""Of a table that people read. Its CSV file has them all."""


@dataclass(frozen=True)
class Column:
    """A heading, and how the values below it are written."""

    title: str
    style: Style = "text"

    @property
    def numeric(self) -> bool:
        return self.style not in ("text", "prose")

    def texts(self, values: Sequence[Any]) -> list[str]:
        """Amounts are all of one thing, so they get the same decimals."""
        known = [value for value in values if value is not None]
        if self.style != "amount" or not known or not 1e-3 < max(map(abs, known)) < 1e15:
            return [self.text(value) for value in values]
        most = max(0, 6 - math.floor(math.log10(max(map(abs, known)))))
        needed = max(len(f"{value:.{most}f}".partition(".")[2].rstrip("0")) for value in known)
        return [MISSING if value is None else f"{value:z,.{needed}f}" for value in values]

    def text(self, value: Any) -> str:
        if value is None:
            return MISSING
        if isinstance(value, str | bool) or self.style in ("text", "prose", "value", "amount"):
            return format_number(value)
        if self.style == "spread":
            return format_number(value, 4)
        if self.style == "percent" and 0 < abs(value) < 0.001:
            return f"{format_number(100 * value, 2)}%"
        if self.style == "p":
            return "<0.001" if value < 0.001 else f"{value:.3f}"
        if self.style == "count":
            return format_number(round(value, 1), 15)
        if self.style == "seconds":
            return f"{value:,.3f}" if value < 10 else f"{value:,.1f}"
        return format(value, {"share": "z,.4f", "rank": ".2f", "percent": "z.2%"}[self.style])


@dataclass
class Table:
    """Values at full precision. Its `name` is that of its files."""

    name: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    note: str = ""
    best: set[tuple[int, int]] = field(default_factory=set)
    """The row and column of each value to set in bold."""
    folded: bool = False
    """Detail: closed on the page until it is asked for, and only linked from Markdown."""
    printed: bool = False
    """Shown in the terminal too, as the main tables are."""

    def texts(self, most: int = MOST_ROWS) -> list[list[str]]:
        """The first rows as people read them."""
        shown = self.rows[:most]
        columns = [
            column.texts([row[at] for row in shown]) for at, column in enumerate(self.columns)
        ]
        return [list(row) for row in zip(*columns, strict=True)]

    def without_constant(self, *titles: str) -> Table:
        """Of these columns, each that holds one value throughout moves into the note."""
        columns = list(enumerate(self.columns))
        constant = {
            at: column
            for at, column in columns
            if column.title in titles and len({row[at] for row in self.rows}) == 1
        }
        kept = [at for at, _ in columns if at not in constant]
        said = ", ".join(
            f"{c.title} {c.text(self.rows[0][at])}"
            for at, c in constant.items()
            if self.rows[0][at]
        )
        return replace(
            self,
            columns=[self.columns[at] for at in kept],
            rows=[[row[at] for at in kept] for row in self.rows],
            best={(row, kept.index(at)) for row, at in self.best},
            note=f"{self.note} Throughout: {said}.".strip() if said else self.note,
        )

    def remark(self, most: int = MOST_ROWS) -> str:
        """The note, and what a cut after `most` rows leaves out."""
        if len(self.rows) <= most:
            return self.note
        cut = f"These are the first {most} of {len(self.rows):,} rows; {self.name}.csv has all."
        return f"{self.note} {cut}".strip()


@dataclass(frozen=True)
class Chart:
    """A figure that is drawn only if some format needs it."""

    name: str
    title: str
    note: str
    draw: Callable[[], Figure]


@dataclass(frozen=True)
class Finding:
    """A sentence or two for the top of the report."""

    tone: Tone
    text: str


@dataclass
class Section:
    """Tables, charts and paragraphs on one subject, and what they show."""

    name: str
    title: str
    blocks: list[Table | Chart | str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


@dataclass(frozen=True)
class Document:
    """The whole report."""

    title: str
    description: str
    scope: str
    """How many instances, methods and cells."""
    sections: list[Section]

    @property
    def findings(self) -> list[tuple[Finding, Section]]:
        order = ("lead", "fault", "sound", "note")
        found = [(finding, section) for section in self.sections for finding in section.findings]
        return sorted(found, key=lambda pair: order.index(pair[0].tone))

    @property
    def tables(self) -> list[Table]:
        return [b for section in self.sections for b in section.blocks if isinstance(b, Table)]

    @property
    def charts(self) -> list[Chart]:
        return [b for section in self.sections for b in section.blocks if isinstance(b, Chart)]
