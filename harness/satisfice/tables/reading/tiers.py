"""A last price tier that ends, as `100-499` does. The table keeps only where each tier starts."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, partial

from satisfice.tables.draft import Cell, Sheet, spelt
from satisfice.tables.findings import quoted
from satisfice.tables.questions import READ
from satisfice.tables.reading.columns import Columns
from satisfice.tables.reading.evidence import number
from satisfice.tables.reading.phrases import is_quantity, is_upper_end, tier_of
from satisfice.tables.reading.units import BARE, Unit, unit_of

_HOLDS = "to let its price hold for any order that the capacity allows"


def ask_about_last_tiers(found: Columns, sheet: Sheet, name: str, labels: Sequence[Cell]) -> None:
    """`labels` are each row's tier as it was written. An end that no order can pass is harmless."""
    tiers = {label: tier_of(spelt(label)) for label in set(labels)}
    ends = {label: t.high for label, t in tiers.items() if t and t.high and t.high != t.low}
    # A blank under `500+` is no further break, so the tier before it goes on.
    is_open = any(t and t.high is None for t in (tier_of(block.label) for block in found.blocks))
    if not ends or is_open or is_upper_end(found.schema[name]):
        return
    key, last = [n for n in found.table.key if n != name], dict[tuple[str, ...], tuple[int, int]]()
    for row, (offer, label) in enumerate(zip(sheet.keys(key), labels, strict=False)):
        if tier := tiers[label]:
            start = (tier.high if tier.low is None else tier.low) or 0
            last[offer] = max(last.get(offer, (0, row)), (start, row))
    wanted = cache(partial(_wanted, found))
    for _, row in last.values():
        if (tier := tiers[labels[row]]) is None or labels[row] not in ends:
            continue
        unit = _plain((unit_of(tier.unit, True) or BARE).over(sheet.units[name][row]))
        most = [
            wanted(target, unit).get(spelt(sheet.columns[n][row]), math.inf)
            for n in key
            for target in found.schema[n].refers_to * (n in sheet.columns)
        ]
        if min(most, default=math.inf) > ends[labels[row]]:
            doubt = f"{quoted(labels[row])} is the offer's last tier, and more may be ordered. "
            doubt += f"If it has no price for more, give it a capacity of {tier.high} too."
            where = sheet.at(row, name)
            found.context.manifest.settle(
                where, doubt, "cells", f"{found.grid.name}.tiers", (READ, _HOLDS)
            )


def _plain(unit: Unit) -> Unit:
    return unit._replace(measure=None) if unit.measure and unit.measure.name == "pcs" else unit


def _wanted(found: Columns, target: str, unit: Unit) -> dict[str, float]:
    """By name, the most that a table asks for. Infinite if its figures are in another unit."""
    table, column = target.split(".")
    sheet, schema = found.context.sheets.get(table), found.context.family.tables
    if sheet is None:
        return {}
    columns = (c for t in schema if t.name == table for c in t.columns)
    counts = [c.name for c in columns if c.required and is_quantity(c)]
    given = [n for n in sheet.columns if n.removesuffix("_high") in counts]
    totals = defaultdict[str, float](float)
    for row, name in enumerate(sheet.columns[column] if given else ()):
        # "1.250" may be either number, so the larger counts.
        values = [number(sheet.columns[n][row], mark) or 0 for n in given for mark in ".,"]
        is_same = all(_plain(sheet.units[n][row]) == unit for n in given)
        totals[spelt(name)] += max(values) if is_same and any(values) else math.inf
    return totals
