"""The short text that `run` and `report` print."""

import textwrap

from tabulate import tabulate

from satisfice.outputs.escaping import terminal_text
from satisfice.reporting.document import Document, Table

_WIDTH, _MOST_ROWS = 100, 30
_MAIN = ("comparison", "fronts", "placement", "sweeps", "scenarios", "backends", "rankings")


def as_text(document: Document) -> str:
    """The findings and the main tables."""
    parts = [f"{terminal_text(document.title)}\n{document.scope}"]
    parts.append("\n".join(_wrapped(finding.text, "- ") for finding, _ in document.findings))
    parts += [_table(table) for table in document.tables if table.printed or table.name in _MAIN]
    return "\n\n".join(filter(None, parts))


def _wrapped(text: str, bullet: str = "") -> str:
    return textwrap.fill(
        terminal_text(text),
        _WIDTH,
        initial_indent=bullet,
        subsequent_indent=" " * len(bullet),
        break_on_hyphens=False,
        break_long_words=False,
    )


def _table(table: Table) -> str:
    rows = [
        [
            ("*" if (row, at) in table.best else "") + terminal_text(text)
            for at, text in enumerate(texts)
        ]
        for row, texts in enumerate(table.texts(_MOST_ROWS))
    ]

    body = tabulate(
        rows,
        [terminal_text(column.title) for column in table.columns],
        disable_numparse=True,
        colalign=["right" if column.numeric else "left" for column in table.columns],
    )
    legend = " (* best)" if table.best else ""
    cut = f"\nand {len(table.rows) - len(rows):,} more rows" if len(table.rows) > len(rows) else ""
    return f"{table.title}{legend}\n{body}{cut}"
