"""How the plans move along each sweep."""

from functools import partial
from statistics import fmean
from typing import Any

from satisfice.reporting.charts import sensitivity
from satisfice.reporting.curves import Sweep, sweeps_of
from satisfice.reporting.document import Chart, Column, Finding, Section, Table
from satisfice.reporting.evidence import Evidence
from satisfice.reporting.records import Record, distinct
from satisfice.reporting.sections.summaries import left_out
from satisfice.reporting.statistics import spread
from satisfice.reporting.wording import Names, sweep_text

_MOST_CHARTS, _MOST_PANELS = 6, 9
_SATISFACTION = {"least satisfaction": "least", "mean satisfaction": "mean"}
Curve = list[float | None]


def section(evidence: Evidence) -> Section | None:
    sweeps = [sweep for sweep in sweeps_of(evidence.of_kind["compromise"]) if _objectives(sweep)]
    if not sweeps:
        return None
    names = Names(sweep.fixed._replace(sweep=()) for sweep in sweeps)
    found = Section("sweeps", "Sweeps")
    for number, sweep in enumerate(sweeps[:_MOST_CHARTS], 1):
        backend = next(iter(sweep.curves))[1]
        shown = {m: points for (m, b), points in sweep.curves.items() if b == backend}
        quantities = [*_SATISFACTION, *_objectives(sweep)]
        panels = {
            quantity: {method: _curve(points, quantity) for method, points in shown.items()}
            for quantity in quantities[:_MOST_PANELS]
        }
        note = f"Solved with {backend}. A gap is a point without a plan."
        if len(quantities) > _MOST_PANELS:
            note += " The table has the other objectives."
        draw = partial(sensitivity.curves, sweep.paths[0], sweep.values, panels)
        title = f"{_subject(sweep, names)} along {sweep.axis}"
        found.blocks.append(Chart(f"sweep-{number}", title, note, draw))
    found.blocks += left_out(len(sweeps) - _MOST_CHARTS, "further sweep figure")
    rows = [row for sweep in sweeps for row in _rows(sweep, names)]
    found.blocks.append(_table(rows))
    moved = [row for row in rows if row[4] not in _SATISFACTION and row[-1] is not None]
    if moved:
        subject, axis, method, _, quantity, *_, variation = max(moved, key=lambda row: row[-1])
        text = (
            f"Along {axis}, {quantity} moves the most: a coefficient of variation of "
            f"{100 * variation:.3g}% for {method} on {subject}."
        )
        still = "No objective moves along a sweep."
        if variation or len(moved) == sum(row[4] not in _SATISFACTION for row in rows):
            found.findings.append(Finding("lead", text if variation else still))
    return found


def _subject(sweep: Sweep, names: Names) -> str:
    held = f" at {sweep_text(sweep.fixed.sweep)}" if sweep.fixed.sweep else ""
    return names(sweep.fixed) + held


def _objectives(sweep: Sweep) -> list[str]:
    records = (r for points in sweep.curves.values() for point in points for r in point if r.plans)
    return distinct(name for record in records for name in record.plans[0]["objectives"])


def _value(record: Record, quantity: str) -> float | None:
    if quantity in _SATISFACTION:
        return record.plans[0][_SATISFACTION[quantity]] if record.plans else 0.0
    return record.plans[0]["objectives"].get(quantity) if record.plans else None


def _mean(point: list[Record], quantity: str) -> float | None:
    values: list[Any] = [_value(record, quantity) for record in point]
    return None if None in values else fmean(values)


def _curve(points: list[list[Record]], quantity: str) -> Curve:
    planned = ([record for record in point if record.plans] for point in points)
    return [_mean(point, quantity) if point else None for point in planned]


def _rows(sweep: Sweep, names: Names) -> list[list[Any]]:
    rows = []
    for quantity in [*_objectives(sweep), *_SATISFACTION]:
        for (method, backend), points in sweep.curves.items():
            solvable = [point for point in points if point and not point[0].unsolvable]
            values: list[Any] = [_mean(point, quantity) for point in solvable]
            summary = spread(values) if values and None not in values else (None, None, None)
            failed = sum(any(record.failed for record in point) for point in solvable)
            labels = _subject(sweep, names), sweep.axis, method, backend, quantity
            rows.append([*labels, len(solvable), failed, *summary])
    return rows


def _table(rows: list[list[Any]]) -> Table:
    columns = [
        *(Column(title) for title in ("problem", "along", "method", "back end", "quantity")),
        *(Column("points", "count"), Column("failed", "count")),
        *(Column("mean", "value"), Column("std", "spread"), Column("cv", "percent")),
    ]
    note = (
        "Over the points of a sweep: the mean, the sample standard deviation (std) and the "
        "coefficient of variation (cv). Points proved to have no plan are not counted."
    )
    if any(row[6] for row in rows):
        note += (
            " A failed point counts as satisfaction 0, and leaves the objectives without a mean."
        )
    table = Table("sweeps", "Variation along each sweep", columns, rows, note)
    return table.without_constant("problem", "along", "method", "back end", "failed")
