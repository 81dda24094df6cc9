"""Charts in the space of the objectives: fronts and membership shapes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from satisfice.outputs.numbers import format_number
from satisfice.reporting.charts.canvas import (
    GREY,
    INK,
    label,
    legend,
    legend_height,
    mark,
    plain_ticks,
    sheet,
)
from satisfice.reporting.records import Record, grouped
from satisfice.reporting.references import Reference
from satisfice.reporting.wording import listing
from satisfice.solving.protocol import Vector

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_PANELS = 6
_MOST_POINTS = 600
_PALE = "#b4bec8"


def fronts(reference: Reference) -> Figure:
    """The reference, each front method's points, and the compromise plans as large marks."""
    firsts = [group[0] for group in grouped(reference.points, lambda r: r.method).values()]
    found = {r.method: reference.points[r] for r in firsts if r.kind == "front"}
    plans = [record for record in firsts if record.kind != "front"]
    alike = grouped(plans, lambda record: reference.points[record].tobytes()).values()
    chosen = {_named(group): reference.points[group[0]] for group in alike}
    styles = {"reference front": {"marker": "o", "color": _PALE, "ms": 5, "mew": 0}}
    # Hollow marks of different sizes stay visible where several methods found one point.
    styles |= {
        name: mark(at) | {"ms": 5 + 2 * (at % 3), "mfc": "none", "mew": 0.9}
        for at, name in enumerate(found)
    }
    styles |= {name: mark(at) | {"ms": 8, "mec": INK} for at, name in enumerate(chosen, len(found))}
    series = {"reference front": reference.front} | found | chosen
    thinned = {name: _thinned(points) for name, points in series.items()}
    senses = ["min" if sign > 0 else "max" for sign in reference.signs]
    titles = [f"{label(n, 22)} ({s})" for n, s in zip(reference.objectives, senses, strict=True)]
    draw = _pairs if len(titles) <= 3 else _parallel
    figure, handles = draw(thinned, styles, titles, reference)
    cut = {name: f"{name} ({_MOST_POINTS} of {len(series[name]):,} points)" for name in series}
    legend(figure, {cut[n] if len(series[n]) > _MOST_POINTS else n: h for n, h in handles.items()})
    return figure


def memberships(records: Sequence[Record], goals: Sequence[str]) -> Figure:
    """One panel per goal: its membership function, and where each plan lies on it."""
    alike = grouped(
        records, lambda r: tuple(f"{v:.4f}" for v in r.plans[0]["memberships"].values())
    )
    plans = {_named(group): group[0] for group in alike.values()}
    figure, panels = sheet(len(goals), 1.75, extra=legend_height(plans))
    handles = {}
    for axes, goal in zip(panels, goals, strict=True):
        x, y = np.transpose(sorted(records[0].result["goals"][goal]["points"]))
        values = {
            name: r.plans[0]["objectives"].get(goal, r.result["goals"][goal].get("value"))
            for name, r in plans.items()
        }
        reach = [*x, *(value for value in values.values() if value is not None)]
        room = 0.08 * (max(reach) - min(reach)) or 1.0
        axes.plot([min(reach) - room, *x, max(reach) + room], [y[0], *y, y[-1]], color=GREY)
        for place, (name, record) in enumerate(plans.items()):
            height = record.plans[0]["memberships"][goal]
            style = mark(place) | {"ms": 6, "mec": "white", "mew": 0.5, "ls": ""}
            (handles[name],) = axes.plot([values[name]], [height], **style)
        axes.set(ylim=(-0.07, 1.07), yticks=[0, 0.5, 1], xlabel=label(goal, 30))
        axes.margins(x=0)
        plain_ticks(axes.xaxis, 4, room=28)
        if axes.get_subplotspec().is_first_col():
            axes.set_ylabel("satisfaction")
    legend(figure, handles)
    return figure


def _named(group: Sequence[Record]) -> str:
    return listing((record.method for record in group), 6)


def _thinned(points: Vector) -> Vector:
    ordered = points[np.argsort(points[:, 0], kind="stable")]
    return ordered[np.linspace(0, len(points) - 1, min(len(points), _MOST_POINTS)).astype(int)]


def _pairs(
    series: dict[str, Vector], styles: dict[str, Any], titles: list[str], reference: Reference
) -> tuple[Figure, dict[str, Any]]:
    pairs = list(combinations(range(len(titles)), 2))
    figure, panels = sheet(len(pairs), 3.8 if len(pairs) == 1 else 2.5, extra=legend_height(series))
    handles = {}
    for axes, (x, y) in zip(panels, pairs, strict=True):
        for name, points in series.items():
            values = points * reference.signs
            style = styles[name] | {"ms": styles[name]["ms"] * (1 if len(pairs) == 1 else 0.75)}
            (handles[name],) = axes.plot(values[:, x], values[:, y], ls="", **style)
        axes.set(xlabel=titles[x], ylabel=titles[y])
        plain_ticks(axes.xaxis, *((7, 90) if len(pairs) == 1 else (4, 20)))
        plain_ticks(axes.yaxis, 5)
    return figure, handles


def _parallel(
    series: dict[str, Vector], styles: dict[str, Any], titles: list[str], reference: Reference
) -> tuple[Figure, dict[str, Any]]:
    """One line per point, over one axis per objective, each with its best value at the top."""
    figure, (axes,) = sheet(1, 3.8, extra=legend_height(series))
    everything = np.vstack(list(series.values()))
    best, worst = everything.min(axis=0), everything.max(axis=0)
    places, handles = np.append(np.arange(len(titles)), np.nan), {}
    for name, points in series.items():
        heights = 1 - (points - best) / np.where(best == worst, 1, worst - best)
        broken = np.column_stack([heights, np.full(len(points), np.nan)]).ravel()
        style = styles[name] | {"lw": 2, "ms": 6}
        if len(points) > 1:
            style = {
                "color": styles[name]["color"],
                "lw": 0.8,
                "alpha": 0.7 if len(points) < 60 else 0.3,
            }
        (handles[name],) = axes.plot(np.tile(places, len(points)), broken, **style)
    for at, sign in enumerate(reference.signs):
        axes.plot([at, at], [0, 1], color=INK, linewidth=0.8, zorder=1.9)
        axes.text(at, 1.03, format_number(sign * best[at], 5), ha="center", va="bottom")
        axes.text(at, -0.03, format_number(sign * worst[at], 5), ha="center", va="top")
    axes.set_xticks(range(len(titles)), titles, rotation=30 if len(titles) > 5 else 0)
    axes.set_yticks([0, 1], ["worst", "best"])
    axes.set(ylim=(-0.1, 1.1), xlim=(-0.35, len(titles) - 0.65))
    axes.tick_params(length=0)
    axes.grid(False)
    axes.spines[:].set_visible(False)
    return figure, handles
