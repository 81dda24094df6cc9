"""The report as Markdown, with its figures linked."""

import re
from collections.abc import Collection

from tabulate import tabulate

from satisfice.outputs.escaping import markdown_text
from satisfice.reporting.document import Chart, Document, Table

_MOST_ROWS = 60


def as_markdown(document: Document, formats: Collection[str]) -> str:
    """Detail is linked where its CSV file is among the `formats`, and printed where it is not."""
    parts = [f"# {markdown_text(document.title)}", _line(document.description), document.scope]
    if document.findings:
        parts += ["## Findings", "\n".join(f"- {_line(f.text)}" for f, _ in document.findings)]
    for section in document.sections:
        blocks, links = [], []
        for block in section.blocks:
            if isinstance(block, Table) and block.folded and "csv" in formats:
                links.append(f"- [{markdown_text(block.title)}](tables/{block.name}.csv)")
            elif isinstance(block, Table):
                blocks.append(table_markdown(block))
            elif not isinstance(block, Chart):
                blocks.append(_line(block))
            elif "png" in formats:
                title, note = markdown_text(block.title), markdown_text(block.note)
                blocks.append(f"![{title}](figures/{block.name}.png)\n\n**{title}.** {note}")
        if blocks or links:
            parts += [f"## {section.title}", *blocks, "\n".join(links)]
    return "\n\n".join(filter(None, parts)) + "\n"


def table_markdown(table: Table) -> str:
    """With its title and note."""
    rows = [
        [
            f"**{markdown_text(text)}**" if (row, at) in table.best else markdown_text(text)
            for at, text in enumerate(texts)
        ]
        for row, texts in enumerate(table.texts(_MOST_ROWS))
    ]
    body = tabulate(
        rows,
        [markdown_text(column.title) for column in table.columns],
        "pipe",
        disable_numparse=True,
        colalign=["right" if column.numeric else "left" for column in table.columns],
    )
    parts = f"### {markdown_text(table.title)}", body, _line(table.remark(_MOST_ROWS))
    return "\n\n".join(filter(None, parts))


def _line(text: str) -> str:
    """Text that starts a line, where a name could otherwise open a list."""
    escaped = markdown_text(text).strip()
    return re.sub(r"^(\d+(?=[.)](?: |$))|(?=[-+=]))", r"\1\\", escaped)
