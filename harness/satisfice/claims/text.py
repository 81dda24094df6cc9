"""Verdicts as text for the terminal, and as a Markdown page."""

import textwrap
from collections.abc import Iterator, Sequence

from satisfice.claims.result import Case, Reproduction
from satisfice.claims.verdicts import Finding
from satisfice.outputs.escaping import markdown_text, terminal_text

_WIDTH = 100
_HEADERS = ("Result", "Figure", "Printed", "Computed", "Verdict")
_INTRODUCTION = """\
# Published results

`{command}` writes this page. It computes each result afresh.

| Verdict | Meaning |
|---|---|
| reproduced | Every figure matches to one unit in its last digit, unless a note says otherwise. |
| corrected | The paper has a slip, and the right value is known. |
| not reproducible | The published data and equations do not give the figures. A note says why. |

A dash under Computed marks a figure that is not compared. One under Printed marks a value that is
computed as evidence.
"""


def as_text(reproduction: Reproduction) -> str:
    """A table per case with its notes, then the counts."""
    from tabulate import tabulate

    parts = []
    for case in reproduction.cases:
        parts.append(_wrapped(f"{case.name}: {case.source}".removesuffix(": ")))
        rows = [[_one_line(cell) for cell in row] for row in _rows(case)]
        widths = [30, 28, None, None, None]
        parts.append(tabulate(rows, _HEADERS, disable_numparse=True, maxcolwidths=widths))
        parts += [_wrapped(f"{title}: {note}") for title, note in _notes(case)]
    return "\n\n".join([*parts, "\n".join(_summary(reproduction))])


def _summary(reproduction: Reproduction) -> Iterator[str]:
    for case in reproduction.cases:
        counts = ", ".join(f"{count} {verdict}" for verdict, count in case.counts.items())
        yield f"{_one_line(case.name)}: {counts}"
    failed = sum(not finding.holds for case in reproduction.cases for finding in case.findings)
    yield f"FAILED: {failed} not as expected." if failed else "Every verdict is as expected."


def as_markdown(reproduction: Reproduction, command: str) -> str:
    """A page that says which command wrote it."""
    counts = [[case.name, *map(str, case.counts.values())] for case in reproduction.cases]
    verdicts = [verdict.capitalize() for verdict in reproduction.cases[0].counts]
    parts = [_INTRODUCTION.format(command=command).rstrip(), _table(["Case", *verdicts], counts)]
    return "\n\n".join([*parts, *map(case_as_markdown, reproduction.cases)])


def case_as_markdown(case: Case) -> str:
    """One section of the page."""
    parts = [f"## {markdown_text(case.name)}", markdown_text(case.source)]
    parts.append(_table(_HEADERS, list(_rows(case))))
    if notes := [
        f"- **{markdown_text(title)}.** {markdown_text(note)}" for title, note in _notes(case)
    ]:
        parts += ["### Notes", "\n".join(notes)]
    if case.departures:
        departures = "\n".join(f"- {markdown_text(departure)}" for departure in case.departures)
        parts += ["### Departures from the printed model", departures]
    return "\n\n".join(filter(None, parts))


def _rows(case: Case) -> Iterator[list[str]]:
    for finding in case.findings:
        for position, value in enumerate(finding.values):
            head, verdict = ("", "") if position else (finding.result, _verdict(finding))
            yield [head, value.what, value.printed or "-", value.shown or "-", verdict]


def _verdict(finding: Finding) -> str:
    return finding.verdict if finding.holds else f"{finding.verdict} (FAILED)"


def _notes(case: Case) -> Iterator[tuple[str, str]]:
    """Results that share a reason share a note."""
    results: dict[str, list[str]] = {}
    for finding in case.findings:
        if note := finding.fault or finding.reason:
            results.setdefault(note, []).append(finding.result)
    for note, names in results.items():
        yield "; ".join(names), note


def _table(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(map(markdown_text, row))} |" for row in (headers, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(headers), *lines[1:]])


def _wrapped(text: str) -> str:
    return textwrap.fill(_one_line(text), _WIDTH)


def _one_line(text: str) -> str:
    return terminal_text(" ".join(text.split()))
