"""Rows of values as a CSV file, or as the sheets of a workbook. Text always stays text."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any

from satisfice.errors import InputError
from satisfice.outputs.escaping import spreadsheet_text, terminal_text

SHEET_ROWS, SHEET_COLUMNS = 1_048_576, 16_384
_LONGEST_TEXT, _LONGEST_TITLE = 32_767, 31
_WIDEST_COLUMN, _ROWS_MEASURED = 70, 200


@dataclass(frozen=True)
class Grid:
    """A table of Python values. None is an empty cell."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    notes: Mapping[str, str] = field(default_factory=dict)
    """By column: a remark that a workbook shows on the header."""
    text_columns: Sequence[str] = ()
    """Columns in which a spreadsheet must leave what is typed alone, so that 007 stays 007."""


def grid_of(title: str, frame: Any) -> Grid:
    """A data frame's rows. An index that means something becomes the first columns."""
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index() if len(frame) else frame
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    plain = [[cell.item() if hasattr(cell, "item") else cell for cell in row] for row in rows]
    return Grid(title, [str(name) for name in frame.columns], plain)


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    """UTF-8, with a byte-order mark only if Excel needs one to show the text rightly."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerows(map(_csv_cell, row) for row in chain([header], rows))
    text = buffer.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace")


def _csv_cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e16 else value
    if value is None or isinstance(value, int):
        return value
    return spreadsheet_text(str(value).replace("\r", "\n"))


class _Exact(float):
    """XlsxWriter formats a number to 16 digits, one too few to read every float back."""

    def __format__(self, _: str) -> str:
        return float.__repr__(self).removesuffix(".0")


def write_workbook(grids: Sequence[Grid], path: Path) -> None:
    """One sheet per grid."""
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    for grid in grids:
        if len(grid.rows) >= SHEET_ROWS or len(grid.header) > SHEET_COLUMNS:
            raise InputError(
                f"The table '{grid.title}' has {len(grid.rows):,} rows and {len(grid.header):,} "
                "columns, more than a sheet holds. Write CSV instead."
            )
    book = xlsxwriter.Workbook(str(path), {"tmpdir": str(path.parent)})
    styles = {
        "header": book.add_format({"bold": True, "bg_color": "#E8EEF4", "bottom": 1}),
        "text": book.add_format({"num_format": "@"}),
    }
    taken = {"history"}  # Excel keeps this name for itself.
    for grid in grids:
        _fill(book.add_worksheet(_sheet_title(grid.title, taken)), grid, styles)
    try:
        book.close()
    except FileCreateError as error:
        raise error.args[0] from error


def _sheet_title(title: str, taken: set[str]) -> str:
    base = (
        re.sub(r"[\[\]:*?/\\]", "_", terminal_text(title))[:_LONGEST_TITLE].strip("' ") or "table"
    )
    name, count = base, 1
    while name.casefold() in taken:
        count += 1
        name = f"{base[: _LONGEST_TITLE - 6]} ({count})"
    taken.add(name.casefold())
    return name


def _fill(sheet: Any, grid: Grid, styles: Mapping[str, Any]) -> None:
    for across, name in enumerate(grid.header):
        lengths = (_shown_length(row[across]) for row in grid.rows[:_ROWS_MEASURED])
        width = min(_WIDEST_COLUMN, max(8, len(name), *lengths) + 2)
        sheet.set_column(
            across, across, width, styles["text"] if name in grid.text_columns else None
        )
        _write_text(sheet, 0, across, name, styles["header"])
        if name in grid.notes:
            sheet.write_comment(0, across, grid.notes[name], {"width": 320, "height": 130})
    sheet.freeze_panes(1, 0)
    for down, row in enumerate(grid.rows, 1):
        for across, value in enumerate(row):
            if isinstance(value, bool):
                sheet.write_string(down, across, "yes" if value else "no")
            elif isinstance(value, int | float) and math.isfinite(value):
                sheet.write_number(down, across, _Exact(value))
            elif value is not None and value != "":
                # The text format keeps "=x" text even after someone edits the cell.
                style = styles["text"] if str(value)[0] in "=+-@" else None
                _write_text(sheet, down, across, str(value), style)


def _shown_length(value: Any) -> int:
    return len(f"{value:.10g}" if isinstance(value, float) else str(value))


def _write_text(sheet: Any, down: int, across: int, text: str, style: Any) -> None:
    if len(text) > _LONGEST_TEXT:
        raise InputError(f"'{text[:30]}...' is longer than a cell holds. Write CSV instead.")
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such a string for its own XML, and would write it unescaped.
        sheet.write_rich_string(down, across, text[0], text[1], text[2:])
    else:
        sheet.write_string(down, across, text, style)
