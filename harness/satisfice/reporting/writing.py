"""Writing a report's files."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from satisfice.outputs.atomic import write_bytes, write_text
from satisfice.outputs.grids import csv_bytes
from satisfice.reporting.composing import compose
from satisfice.reporting.evidence import Evidence
from satisfice.reporting.forms.markdown import as_markdown
from satisfice.reporting.forms.text import as_text
from satisfice.reporting.records import Cell
from satisfice.reporting.results import results_grid

FORMATS = ("html", "md", "csv", "tex", "pdf", "png")


def write_report(
    cells: Sequence[Cell], study: Mapping[str, Any], out: Path, formats: Collection[str] = FORMATS
) -> str:
    """Write `results.csv` and the report into `out`. Returns the findings and the main tables."""
    evidence = Evidence(cells, study)
    grid = results_grid(evidence)
    write_bytes(out / "results.csv", csv_bytes(grid.header, grid.rows))
    document = compose(evidence)
    if "md" in formats:
        write_text(out / "report.md", as_markdown(document, ()))
    return as_text(document)
