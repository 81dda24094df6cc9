"""Tables laid out as a matrix: a column for each tier, period, criterion or other name."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from satisfice.tables.draft import with_ends
from satisfice.tables.reading import bidders, evidence, naming
from satisfice.tables.reading.context import Context
from satisfice.tables.reading.grids import Grid
from satisfice.tables.reading.moments import period_kind
from satisfice.tables.reading.naming import Heading, Match, Names, halves, readings, unit_in
from satisfice.tables.reading.phrases import is_upper_end, tier_of
from satisfice.tables.reading.units import BARE, EACH, Unit
from satisfice.tables.reading.vocabulary import COSTS, OWN_FIGURES, RULES, SUSPECT, words
from satisfice.tables.schema import Table
from satisfice.tables.spelling import without_unit

_ORDINALS = r"#?(?<![\d/])[1-9](?![\d,.+])", r"(?i)(?:tier|break|level|step|staffel)[ _]?#?[1-9]\b"
Below = Callable[[int], evidence.Cells]
"""Gives the cells below a header."""
Headings = Mapping[int, Heading]


class Placed(NamedTuple):
    """Where a column of the schema stands, and the unit that its header gives."""

    at: int
    unit: Unit = BARE


class Block(NamedTuple):
    """The columns that give one row of the table for each row of the sheet."""

    label: str
    """The key that their header gives. Empty if one of the columns holds it."""
    columns: dict[str, Placed]
    written: str = ""
    """A tier's range, if `label` is only one end of it."""


class Matrix:
    """One way to read a table as a matrix: headers give `key`, and the cells below give `value`."""

    def __init__(self, grid: Grid, table: Table, key: str, value: str, context: Context) -> None:
        columns = with_ends(table.columns)
        self.key, self.value, self._grid = columns[key], columns[value], grid
        self._names = Names.of(c for c in columns.values() if c.name not in {*table.key} - {key})
        self._context, self._is_tier = context, self.key.kind in ("number", "integer")
        self.is_free = self.key.kind == "name" and not self.key.refers_to
        """Any header may be a name, since this is the table that introduces them."""
        self.doubted: dict[int, str] = {}
        """The columns that may be one more name's, each with the reason for doubt."""

    @cached_property
    def _known(self) -> Names | None:
        known = self._context.known(self.key)
        if self.key.refers_to and not known:
            known = sorted(self._context.listed(self.key, self._grid))
        return Names({n: (without_unit(n), n.lstrip("0") or n) for n in known}) if known else None

    def blocks(self, headings: Headings, cells: Below, told: set[int]) -> list[Block]:
        """The blocks among these columns, if they make a matrix. The user vouches for `told`."""
        if self._is_tier and (pairs := self._pairs(headings)):
            return pairs
        found = {at: split for at, text in headings.items() if (split := self._split(text))}
        # "Price Brothers" and "Baltic Freight" are names, unless other headers are cut alike.
        cut = {at: own for at, own in found.items() if self.is_free and own[0] not in headings[at]}
        uses = Counter([*(m.name for _, m in cut.values()), *(n for n, _ in found.values())])
        for at, (label, match) in cut.items():
            is_rare = uses[match.name] == 1 or 2 * len(cut) < len(found)
            if is_rare and uses[label] == 1 and match.unit == BARE:
                found[at] = " ".join(headings[at]), Match(self.value.name, naming.EXACT)
        uses, groups = Counter(m.name for _, m in found.values()), dict[str, dict[str, Placed]]()
        is_single = len({label for label, _ in found.values()}) < 2
        for at, (label, match) in found.items():
            # A group's name may have run on over a column that is the same for all groups.
            is_own = match.name == self.value.name or (self.is_free and len(headings[at]) == 1)
            if is_own or is_single or uses[match.name] > 1:
                groups.setdefault(label, {}).setdefault(match.name, Placed(at, match.unit))
        blocks = [Block(label, own) for label, own in groups.items() if self.value.name in own]
        if self.is_free:
            blocks = self._believed(blocks, headings, cells, told)
            return blocks if len(blocks) + len(self.doubted) > 1 else []
        if blocks and self.key.kind == "period" and not self._known:
            # A quarter beside its months is left over, to be shown to be their total.
            ((usual, _),) = Counter(period_kind(block.label) for block in blocks).most_common(1)
            return [block for block in blocks if period_kind(block.label) == usual]
        # `Price 1` and `Price 2` give no quantities, nor do `2024` and `2025`.
        tiers = [tier for block in blocks if self._is_tier and (tier := tier_of(block.label))]
        counts = sorted(tier.low or 0 for tier in tiers if tier.low == tier.high)
        are_ordinals = len(counts) == len(tiers) > 0 and counts[-1] - counts[0] < len(counts)
        return [] if are_ordinals else blocks

    def _believed(
        self, blocks: list[Block], headings: Headings, cells: Below, told: set[int]
    ) -> list[Block]:
        """Without the columns that hold no values, or that may be the user's own figures."""
        holds = evidence.filled if self.value.terms else evidence.has_figures
        grouped = {block.label for block in blocks if len(block.columns) > 1}
        own = {block.label: block.columns[self.value.name] for block in blocks}
        own = {name: p for name, p in own.items() if name in grouped or holds(cells(p.at))}
        sure = bidders.among(own, self._context.listed(self.key, self._grid) if own else ())
        # Numbers in another unit say nothing of the others.
        units = Counter(placed.unit for placed in own.values())
        lone = {unit for unit in units if units[unit] == 1 < len(units)}
        figures = {name: () if p.unit in lone else cells(p.at) for name, p in own.items()}
        doubts = bidders.doubts(figures, sure, self._context, are_bids=self.value.bid)
        places = {name: placed.at for name, placed in own.items()}
        computed = Counter(at for kind, _, at in self._grid.marks if kind == "computed")
        for name, at in places.items():
            rest = {other: places[other] for other in places.keys() - {name, *doubts}}
            if self._grid.is_hidden(at):
                doubts[name] = "it is hidden"
            elif self.value.bid and 1 < len(rest) < 30 and name not in {*sure, *doubts, *grouped}:
                first, last = min(rest.values()), max(rest.values())
                gap = map(cells, (*range(last + 1, at), *range(at + 1, first)))
                is_bare = [" ".join(headings[places[n]]) == n for n in (name, *rest)]
                if last - first < len(rest) and not all(map(evidence.has_figures, gap)):
                    doubts[name] = "it stands apart from the others"
                elif rest.keys() <= grouped or (is_bare[0] and not any(is_bare[1:])):
                    doubts[name] = "it is headed unlike the others"
                elif computed[at] > 1 + max(computed[other] for other in rest.values()):
                    doubts[name] = "it alone is worked out by formulas"
        self.doubted = {places[n]: why for n, why in doubts.items() if places[n] not in told}
        return [b for b in blocks if b.label in places and places[b.label] not in self.doubted]

    def keyed(self, blocks: Sequence[Block]) -> Sequence[Block]:
        """One row's tiers, each labelled by the end that the schema asks for.

        `up to 99, up to 499` start at 0 and 100. `1+, 100+` end at 99 and nowhere.
        """
        tiers = [tier for block in blocks if self._is_tier and (tier := tier_of(block.label))]
        found = []
        for block, (low, high, unit) in zip(blocks, tiers, strict=False):
            if is_upper_end(self.key):
                above = [tier.low - 1 for tier in tiers if tier.low and tier.low > (low or 0)]
                end = min(above, default=None) if high is None else high
            else:
                below = [t.high + 1 for t in tiers if t.high and high and t.high < high]
                end = max(below, default=0) if low is None else low
            label = block.label if end is None else f"{end} {unit}".strip()
            found.append(Block(label, block.columns, block.label))
        return found if len(found) == len(blocks) else blocks

    def _pairs(self, headings: Headings) -> list[Block]:
        """`Qty 1, Price 1, Qty 2, Price 2`. A price more than quantities is that of the first."""
        found: dict[str, list[Placed]] = {}
        for at, heading in headings.items():
            bare = (filter(None, (re.sub(o, " ", t).strip() for t in heading)) for o in _ORDINALS)
            if match := next(filter(None, (self._names.best(tuple(b)) for b in bare)), None):
                found.setdefault(match.name, []).append(Placed(at, match.unit))
        keys, values = found.pop(self.key.name, []), found.get(self.value.name, [])
        from_zero = len(values) - len(keys) == 1 and self.key.name.startswith("min_")
        numbered = all(re.search(_ORDINALS[0], " ".join(headings[key.at])) for key in keys)
        if len(values) < 2 or not (len(keys) == len(values) or (from_zero and numbered and keys)):
            return []
        blocks = [Block("0", {})] * from_zero + [Block("", {self.key.name: key}) for key in keys]
        for at, block in enumerate(blocks):
            block.columns.update({n: p[at] for n, p in found.items() if len(p) == len(blocks)})
        return blocks

    def _split(self, heading: Heading) -> tuple[str, Match] | None:
        """A header as a label, and the column of the schema that stands under it."""
        plain = Match(self.value.name, naming.EXACT)
        for text, rest in self._cuts(heading):
            if not (labelled := self.label(text)):
                continue
            match = self._names.match(rest) if rest else plain
            if match is None and (own := naming.header_unit(rest)):
                match = plain._replace(unit=own)
            elif match and match.name == self.key.name:
                match = None if self.is_free or text not in heading[-1] else plain
            elif match is None and text in heading and (text == heading[-1] or self._known):
                # Any words may stand above the labels, or below one that is a known name.
                odd = OWN_FIGURES | COSTS | RULES if self.value.terms else SUSPECT - {"unit"}
                is_other = words(rest) & odd - words(self.value.name)
                is_count = self.is_free and self.value.bid and self._context.counts.within(rest)
                match = None if is_other or is_count else plain._replace(unit=unit_in(rest))
            if match:
                return labelled[0], match._replace(unit=labelled[1].over(match.unit))
        return None

    def _cuts(self, heading: Heading) -> Iterator[tuple[str, str]]:
        """Each way to take a label out of a header, with the rest of it."""
        whole = " ".join(heading)[: naming.LONGEST_NAME]
        for at, text in enumerate(heading if heading[1:] or not self.is_free else ()):
            yield text, " ".join(heading[:at] + heading[at + 1 :])
        for label, rest in (*halves(whole), *(pair[::-1] for pair in halves(whole))):
            if not self.is_free or self._names.match(rest):
                yield re.sub(r"^[(\[](.*)[)\]]$", r"\1", label.strip(" -–:")), rest
        yield whole, ""

    def label(self, text: str) -> tuple[str, Unit] | None:
        """The key that a text names, and any unit beside it."""
        if self._is_tier:
            return next((reading for reading in readings(text) if tier_of(reading[0])), None)
        if self._known and (match := self._known.match(text)):
            return match.name, match.unit
        if not text or not self.is_free:
            return (text, BARE) if self.key.kind == "period" and period_kind(text) else None
        # "Acme (USD)" and "Acme unit" are Acme's, but "Acme Box" is a name.
        if text.casefold().endswith((" unit", " each")):
            return text.rpartition(" ")[0], Unit(per=EACH)
        priced = (r for r in readings(text) if r[0] and (r[1].currency or r[1].per or r[1].lot))
        return next((r for r in priced if text.startswith(r[0])), (text, BARE))
