"""Charts of one result. They use no pyplot, so a notebook's own figures are left alone."""

import io
import warnings
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from satisfice.errors import SatisficeWarning
from satisfice.outputs.escaping import plot_text
from satisfice.outputs.numbers import digits_to_tell_apart, format_number
from satisfice.pipeline.result import Plan, Result

_BLUE, _ORANGE, _GREY = "#2a6f97", "#c8551b", "#9aa5b1"
_MOST_BARS, _MOST_HISTOGRAMS, _LONGEST_LABEL = 30, 6, 40
_STYLE: dict[Any, Any] = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "figure.constrained_layout.use": True,
    "font.size": 9,
    "grid.color": "#e4e7eb",
    "pdf.fonttype": 42,
    # The viewer's own fonts then set the text, in any script.
    "svg.fonttype": "none",
    "svg.hashsalt": "satisfice",
    "text.parse_math": True,
    "text.usetex": False,
}
_UNDATED: dict[str, Any] = {
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "pdf": {"CreationDate": None},
}


def render(draw: Callable[[], Figure], kind: str) -> bytes:
    """The figure that `draw` makes, as `png`, `svg` or `pdf`."""
    buffer = io.BytesIO()
    with mpl.rc_context(_STYLE), warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        draw().savefig(buffer, format=kind, dpi=160, metadata=_UNDATED.get(kind))
    if kind != "svg" and any("missing from" in str(warning.message) for warning in raised):
        message = "The plot's font lacks some letters of your names. An .svg or .html file has all."
        warnings.warn(message, SatisficeWarning, stacklevel=2)
    return buffer.getvalue()


def overview(result: Result, titled: bool = True) -> Figure:
    """A front's points, or one plan's satisfaction of each goal."""
    single = not result.front or len(result.plan.objectives) < 2
    figure = _satisfaction(result.plan) if single else _front(result)
    if titled:
        state = "" if result.status == "optimal" else f" ({result.status})"
        figure.suptitle(plot_text(f"{result.instance}: {result.method}{state}"), wrap=True)
    return figure


def bars(labels: Sequence[str], values: Sequence[float], measure: str) -> Figure:
    """One bar per label, with its value at the end."""
    figure, axes = _bar_axes(labels)
    drawn = axes.barh(range(len(labels)), values, 0.65, color=_BLUE)
    axes.bar_label(drawn, [format_number(value) for value in values], padding=3)
    axes.margins(x=0.18)
    axes.set_xlabel(_label(measure))
    _readable(axes.xaxis, 4)
    return figure


def histograms(plan: Plan) -> Figure:
    """Each objective that varies over the stress test's scenarios, beside its planned value."""
    varying = list(varying_objectives(plan).items())[:_MOST_HISTOGRAMS]
    figure = Figure((7, 2.1 * len(varying)))
    for axes, (name, values) in zip(
        figure.subplots(len(varying), squeeze=False).flat, varying, strict=True
    ):
        axes.hist(values, bins=min(30, max(5, len(values) // 10)), color=_BLUE)
        axes.axvline(plan.objectives[name], color=_ORANGE, label="as planned")
        axes.set(xlabel=_label(name), ylabel="scenarios")
        axes.legend(frameon=False)
        _readable(axes.xaxis, 5)
    return figure


def varying_objectives(plan: Plan) -> dict[str, list[float]]:
    """The stress test's values of each objective that is not the same in all scenarios."""
    objectives = (plan.scenarios or {}).get("objectives", {})
    values = {name: list(entry.get("values", ())) for name, entry in objectives.items()}
    return {n: v for n, v in values.items() if v and np.ptp(v) > 1e-9 * np.abs(v).max()}


def _label(name: str) -> str:
    short = len(name) <= _LONGEST_LABEL
    return plot_text(name if short else f"{name[: _LONGEST_LABEL - 13]}…{name[-12:]}")


def _readable(axis: Any, ticks: int) -> None:
    """Whole values on the ticks, where matplotlib would put an offset in the corner."""
    axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: format_number(round(value, 12), 11)))


def _bar_axes(labels: Sequence[str]) -> tuple[Figure, Any]:
    figure = Figure((7, 1 + 0.28 * len(labels)))
    axes = figure.subplots()
    axes.set_yticks(range(len(labels)), [_label(label) for label in labels])
    axes.tick_params(axis="y", length=0)
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.grid(axis="x")
    return figure, axes


def _satisfaction(plan: Plan) -> Figure:
    levels = plan.memberships | plan.other_memberships
    names, caption = list(levels), "satisfaction (0 is the worst, 1 the best)"
    if len(names) > _MOST_BARS:
        names = sorted(names, key=lambda n: (n not in plan.memberships, levels[n]))[:_MOST_BARS]
        caption += f": the {_MOST_BARS} lowest of {len(levels):,} goals"
    active = [name in plan.memberships for name in names]
    labels = [name if on else f"{name} (dropped)" for name, on in zip(names, active, strict=True)]
    figure, axes = _bar_axes(labels)
    values = [levels[name] for name in names]
    drawn = axes.barh(
        range(len(names)), values, 0.65, color=[_BLUE if on else _GREY for on in active]
    )
    axes.bar_label(drawn, [f"{value:.3f}" for value in values], padding=3)
    axes.set(xlim=(0, 1.09), xlabel=caption)
    axes.spines["bottom"].set_bounds(0, 1)
    return figure


def _front(result: Result) -> Figure:
    names = list(result.plan.objectives)
    active = [name for name in names if name not in result.plan.other_memberships]
    names = active if len(active) > 1 else names
    values = np.array([[plan.objectives[name] for name in names] for plan in result.plans], float)
    senses = [result.bounds.get(name, {}).get("sense", "min") for name in names]
    labels = [f"{_label(name)} ({sense})" for name, sense in zip(names, senses, strict=True)]
    dominated = np.array([plan.efficient is False for plan in result.plans])
    if len(names) > 3:
        return _parallel(values, labels, senses, dominated)
    figure = Figure((7, 4.6) if len(names) == 2 else (11, 4))
    pairs = list(combinations(range(len(names)), 2))
    size = float(np.clip(2500 / len(values), 5, 30))
    for axes, (x, y) in zip(figure.subplots(1, len(pairs), squeeze=False).flat, pairs, strict=True):
        kept, lost = values[~dominated], values[dominated]
        if len(names) == 2:
            axes.scatter(kept[:, x], kept[:, y], size, color=_BLUE)
        else:
            (z,) = {0, 1, 2} - {x, y}
            dots = axes.scatter(kept[:, x], kept[:, y], size, c=kept[:, z], cmap="viridis")
            scale = figure.colorbar(dots, ax=axes, location="top", label=labels[z])
            _readable(scale.ax.xaxis, 3)
        if len(lost):
            axes.scatter(lost[:, x], lost[:, y], size, _ORANGE, marker="x", label="dominated")
            axes.legend(frameon=False)
        axes.set(xlabel=labels[x], ylabel=labels[y])
        axes.grid()
        _readable(axes.xaxis, 6 if len(names) == 2 else 3)
        _readable(axes.yaxis, 6)
    return figure


def _parallel(values: Any, labels: list[str], senses: list[str], dominated: Any) -> Figure:
    """One line per point, over one axis per objective, each with its best value at the top."""
    maximised = np.array(senses) == "max"
    best = np.where(maximised, values.max(axis=0), values.min(axis=0))
    worst = np.where(maximised, values.min(axis=0), values.max(axis=0))
    heights = 1 - (values - best) / np.where(best == worst, 1, worst - best)
    figure = Figure((max(7, 1.5 * len(labels)), 4.6))
    axes = figure.subplots()
    opacity = float(np.clip(40 / len(values), 0.15, 0.9))
    for line, lost in zip(heights, dominated, strict=True):
        colour = _ORANGE if lost else mpl.colormaps["viridis"](0.9 * line[0])
        axes.plot(line, color=colour, alpha=opacity, linewidth=1, linestyle=":" if lost else "-")
    for at, ends in enumerate(zip(best, worst, strict=True)):
        top, bottom = (format_number(end, digits_to_tell_apart(ends)) for end in ends)
        axes.plot([at, at], [0, 1], color="#323f4b", linewidth=1)
        axes.text(at, 1.02, top, ha="center", va="bottom")
        axes.text(at, -0.02, bottom, ha="center", va="top")
    axes.set_xticks(range(len(labels)), labels)
    axes.set_yticks([0, 1], ["worst", "best"])
    axes.set(ylim=(-0.08, 1.08), xlim=(-0.3, len(labels) - 0.7))
    axes.set_xlabel("Dotted lines are dominated." if dominated.any() else "")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    return figure
