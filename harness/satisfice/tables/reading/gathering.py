"""Gathering a table's cells from a grid: merged cells, blank names and matrices written out."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any

from satisfice.tables.cells import NUMERIC
from satisfice.tables.draft import Cell, Sheet, Unreadable, spelt
from satisfice.tables.findings import listed, quoted
from satisfice.tables.questions import IGNORE, READ
from satisfice.tables.reading import phrases
from satisfice.tables.reading.annotations import Annotations
from satisfice.tables.reading.columns import Columns
from satisfice.tables.reading.evidence import SAMPLE, number
from satisfice.tables.reading.formats import shown_name
from satisfice.tables.reading.grids import ALL, is_blank
from satisfice.tables.reading.matrices import Block, Matrix
from satisfice.tables.reading.phrases import is_dash, is_money, is_no_bid
from satisfice.tables.reading.rows import Body
from satisfice.tables.reading.tiers import ask_about_last_tiers
from satisfice.tables.reading.units import BARE
from satisfice.tables.reading.vocabulary import may_matter
from satisfice.tables.schema import Column

MERGED = Unreadable("this cell is merged with another. Give each row its own value.")
_DITTO = frozenset(('"', "''", "〃", "”", "„", '-"-', "ditto", "dito", "idem", "同上"))
_DOUBTS = {
    "hidden": "is in a hidden row",
    "struck": "is struck through",
    "commented": "has the comment {}, which is not applied",
    "dash": "has a dash, which may be a cost of 0 or no such row",
    "starred": "has the mark of a footnote, which is not applied",
    "zero": "has a price of 0, which may mean no bid",
}


class Gatherer:
    """Gathers each column's cells, for every row of the sheet and every block of a matrix."""

    def __init__(self, found: Columns, body: Body) -> None:
        self._grid, self._found, self._body = found.grid, found, body
        self._columns = {placed.at: found.schema[name] for name, placed in found.places()}
        self._names = [at for at, column in self._columns.items() if column.kind == "name"]
        self._dropped: set[int] = set()
        self._cells = found.cells = cache(self._read)

    def sheet(self) -> Sheet:
        found, grid, matrix, downs = self._found, self._grid, self._found.matrix, self._body.data
        self._ask_about_cells()
        beside = Annotations(found, self._body)
        rows: Sequence[int] = range(len(downs))
        rows = [row for row in rows if row not in self._dropped] if self._dropped else rows
        rows, blocks = self._records(matrix, rows) if matrix else (rows, [])

        def pick(name: str, by_place: Mapping[int, Sequence[Any]], empty: Any) -> Sequence[Any]:
            if name in found.fixed:
                own = by_place[found.fixed[name].at]
                return own if isinstance(rows, range) else [own[row] for row in rows]
            places = zip(rows, (block.columns.get(name) for block in blocks), strict=True)
            return [by_place[placed.at][row] if placed else empty for row, placed in places]

        sheet = Sheet(grid.place, {}, [downs[row] + 1 for row in rows], grid.delimiter)
        sheet.table, sheet.is_turned, absent = found.table.name, grid.is_turned, found.absent()
        for name, column in (pair for pair in found.schema.items() if pair[0] not in absent):
            places = [placed for other, placed in found.places() if other == name]
            cells = sheet.columns[name] = pick(name, {p.at: self._cells(p.at) for p in places}, "")
            if column.kind in NUMERIC or column.terms:
                sheet.units[name] = pick(name, {p.at: beside.of(column, p) for p in places}, BARE)
            if matrix and name not in found.fixed:
                own = (b.columns.get(name) or b.columns[matrix.value.name] for b in blocks)
                sheet.under[name] = [found.shown(placed.at) for placed in own]
                if name == matrix.key.name:
                    sheet.columns[name] = [b.label or c for b, c in zip(blocks, cells, strict=True)]
        for down, term in self._body.terms.items() if found.is_free else ():
            values = (b.columns[matrix.value.name].at for b in blocks if matrix)
            sheet.columns[term.name] = [grid.cell(down, at) for at in values]
            sheet.units[term.name] = [term.unit] * len(blocks)
        for name in (n for n in found.table.key if phrases.is_quantity(found.schema[n])):
            cells = sheet.columns.get(name, ())
            labels = [b.written or c for b, c in zip(blocks, cells, strict=False)] or cells
            ask_about_last_tiers(found, sheet, name, labels)
        return sheet

    def _ask_about_cells(self) -> None:
        """Hidden rows, struck cells and prices of 0 may each be meant, or stand for nothing."""
        grid, found, comments = self._grid, self._found, []
        rows = {down: row for row, down in enumerate(self._body.data)} if grid.marks else {}
        spots: dict[str, list[tuple[int, int]]] = {kind: [] for kind in _DOUBTS}
        for (kind, down, at), text in (mark for mark in grid.marks.items() if mark[0][0] in spots):
            # A mark on a header is on its column. A template explains its headers in comments.
            is_header = down in found.span and at != ALL and (not text or at in found.values())
            own = [*rows.values()] if is_header else [rows[down]] if down in rows else []
            if own and (at == ALL or (at in self._columns and grid.cell(down, at) != "")):
                is_odd = kind != "commented" or may_matter(text, is_about=True)
                spots[kind] += [(row, at) for row in own if is_odd]
                comments += [((own[0], at), text)] if is_odd and text else []

        def holding(places: Iterable[int], test: Callable[[Any], object]) -> list[tuple[int, int]]:
            odd = {at: set(filter(test, set(self._cells(at)))) for at in places}
            cells = ((at, enumerate(self._cells(at))) for at in odd if odd[at])
            return [(row, at) for at, own in cells for row, cell in own if cell in odd[at]]

        # In a matrix of costs a dash rules a pair out, so in a list of the pairs it may too.
        costs = (found.fixed[n].at for _, n in found.table.wide if "cost" in n and n in found.fixed)
        spots["dash"] = holding(costs, lambda c: is_dash(str(c)) and not phrases.is_zero(c))
        bids = [at for at, column in self._columns.items() if column.bid]
        rated = [at for at, column in self._columns.items() if column.terms and column.required]
        zeros = holding(bids + rated, lambda c: not {*str(c)} & {*"123456789"} and number(c) == 0)
        spots["zero"] = [s for s in zeros if s[1] in bids or is_money(self._label(*s).casefold())]
        starred = holding(bids, lambda cell: str(cell).rstrip()[-1:] in {*"*†‡"})
        marked = [at for at in bids if found.is_free and {*found.shown(at)} & {*"*†‡"}]
        starred += holding(marked, number)
        texts = (str(c) for other in found.context.grids if starred for r in other.rows for c in r)
        spots["starred"] = starred * any(re.match(r"\s*[*†‡].*\w", text) for text in texts)
        self._leave_out(holding(bids, is_no_bid))
        for kind, doubt in _DOUBTS.items():
            if left := sorted(spot for spot in spots[kind] if spot[0] not in self._dropped):
                self._settle(left, kind, doubt.format(quoted(min(comments)[1] if comments else "")))

    def _label(self, row: int, at: int) -> str:
        names = [spelt(self._cells(name)[row]) for name in self._names]
        return ", ".join(names + [self._found.shown(a) for a in self._found.values() if a == at])

    def _settle(self, spots: Sequence[tuple[int, int]], kind: str, doubt: str) -> None:
        grid, manifest, (row, at) = self._grid, self._found.context.manifest, spots[0]
        lines = list(dict.fromkeys(grid.line(self._body.data[row]) for row, _ in spots))
        place = f"{grid.place}, {lines[0]}" + ("" if at == ALL else f", {grid.stripe(at)}")
        doubt = f"{quoted(self._label(row, at))} {doubt}."
        doubt += f" The same holds for {listed(lines[1:])}." * (len(lines) > 1)
        if manifest.settle(place, doubt, "cells", f"{grid.name}.{kind}", IGNORE, READ) == IGNORE:
            self._found.assumed.append(f"what is {kind} in {listed(lines)} is left out")
            self._leave_out(spots)

    def _leave_out(self, spots: Iterable[tuple[int, int]]) -> None:
        """Empty each cell, or drop its row if that cannot do without it."""
        needed = {ALL, *(p.at for p in self._found.fixed.values() if self._columns[p.at].required)}
        for row, at in spots:
            if at in needed:
                self._dropped.add(row)
            else:
                self._cells(at)[row] = ""

    def _records(self, matrix: Matrix, rows: Sequence[int]) -> tuple[list[int], list[Block]]:
        """The cells of a matrix that hold a value. Among quantities a dash is one: it is 0."""
        value, found, blocks, said = matrix.value, list[int](), list[Block](), self._found.assumed
        is_count = phrases.is_quantity(value) or not (phrases.is_money(value.name) or value.terms)
        keys = value.name, matrix.key.name

        @cache
        def is_value(cell: Cell) -> bool:
            return not (is_blank(cell) or is_no_bid(cell) or (is_dash(str(cell)) and not is_count))

        def has_value(block: Block, row: int) -> bool:
            # A supplier that makes no bid may still have today's quantity beside it.
            own = (p for name, p in block.columns.items() if name in keys or not value.required)
            return any(is_value(self._cells(placed.at)[row]) for placed in own)

        for row in rows:
            filled = [block for block in self._found.blocks if has_value(block, row)]
            found += [row] * len(filled)
            blocks += matrix.keyed(filled)
            if not filled and len(said) < SAMPLE:
                said.append(f"{self._grid.line(self._body.data[row])} has no {value.name}")
        return found, blocks

    def _read(self, at: int) -> list[Cell]:
        """One column of the sheet, with merged cells and blank names filled in."""
        grid, body, found, key = self._grid, self._body, self._found, self._found.table.key
        if (column := self._columns.get(at)) is None:
            return grid.column(at, body.data)
        is_name = column.kind in ("name", "period")
        # An optional name that leads the key groups the rows. One that follows may be left empty.
        is_alone = len({*key} & found.fixed.keys()) < 2 and not found.matrix and column.name in key
        may_repeat = is_name and (column.required or key[:1] == (column.name,)) and not is_alone
        downs = sorted([*body.data, *body.headings]) if may_repeat and body.headings else body.data
        cells, merged = grid.column(at, downs), dict[int, tuple[int, int]]()
        for (top, left), (bottom, _) in (m for m in grid.merges if m[0][1] <= at <= m[1][1]):
            if self._columns.get(left) is column and top > found.span[-1] and grid.text(top, left):
                below = range(top + (at == left), min(bottom + 1, len(grid.rows)))
                merged |= dict.fromkeys(below, (top, left))
        for row, down in enumerate(downs if merged or (is_name and grid.formats) else ()):
            # A merged amount may be the sum of its rows.
            spot = merged.get(down, (down, at))
            cell = MERGED if down in merged and phrases.is_amount(column) else grid.cell(*spot)
            code = grid.formats.get(spot) if column.kind == "name" else None
            cells[row] = (code and isinstance(cell, int | float) and shown_name(cell, code)) or cell
        # "Acme*" is Acme, if a footnote begins with the star.
        marks = "".join({label[:1] for label, _ in body.left_out.values()} & {*"*†‡¹²³"})
        if is_name and marks:
            cells = [c.rstrip(marks) or c if isinstance(c, str) else c for c in cells]
        if may_repeat or (column.measure == "time" and not found.matrix):
            self._fill_down(column, cells, downs)
        if downs is not body.data:
            cells = list(map(dict(zip(downs, cells, strict=True)).__getitem__, body.data))
        return cells

    def _fill_down(self, column: Column, cells: list[Cell], downs: Sequence[int]) -> None:
        """What is left blank is the same as above, but not across an empty row."""
        # A ditto mark is a name if it stands first, or if another sheet has that name.
        gaps = {c for c in set(cells) if spelt(c).casefold() in _DITTO and c != cells[0]}
        named, filled = {*self._found.context.known(column)} if gaps else set(), []
        gaps = {c for c in gaps if spelt(c) not in named} | set(filter(is_blank, set(cells)))
        for row, down in enumerate(downs if gaps else ()):
            is_gap = row and cells[row] in gaps and cells[row - 1] not in gaps
            is_gap = is_gap and (column.measure != "time" or self._body.row(down).is_unnamed)
            if is_gap and down - 1 not in self._body.breaks:
                cells[row] = cells[row - 1]
                filled.append(str(down + 1))
        if filled:
            rows = f"row{'s' * (len(filled) > 1)} {listed(filled)}"
            self._found.assumed.append(f"the blank {column.name} in {rows} is the one above")
