"""A result as one HTML page that needs no other file."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from satisfice import __version__
from satisfice.outputs import plots, summary
from satisfice.outputs.display import shown
from satisfice.outputs.grids import Grid
from satisfice.pipeline.result import Result

_MOST_ROWS = 200
_MOST_BARS = 15


def page_of(result: Result) -> str:
    """The summary of a result that has a plan."""
    plan = result.plan
    overview = _chart(partial(plots.overview, result, titled=False))
    if result.front:
        sound = all(p.feasible and p.efficient is not False for p in result.plans)
        sections = [_section(summary.points(result), overview)]
        sections += map(_section, summary.indicators(result))
    else:
        sound = plan.feasible and plan.efficient is True
        sections = [_section(summary.goals(result), overview, summary.satisfaction(result))]
        sections += map(_section, summary.better_plan(plan))
        sections += [_section(grid, _bars_of(grid)) for grid in summary.plan_tables(plan)]
        if stress := summary.stress_tables(plan):
            chart = (
                _chart(partial(plots.histograms, plan)) if plots.varying_objectives(plan) else None
            )
            sections.append(_section(stress[0], chart, summary.stress_verdict(plan)))
            sections += map(_section, stress[1:])
    source = Path(__file__).with_name("page.html").read_text(encoding="utf-8")
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return environment.from_string(source).render(
        title=f"{'Front' if result.front else 'Plan'} for {result.instance}",
        facts=summary.facts(result)[1:],
        verdict=summary.verdict(result),
        sound=sound,
        notes=[note for note in (result.message, *result.notes) if note],
        sections=sections,
        version=__version__,
    )


def _section(grid: Grid, chart: Markup | None = None, remark: str = "") -> dict[str, Any]:
    return {"table": shown(grid, _MOST_ROWS), "chart": chart, "remark": remark}


def _chart(draw: Callable[[], Any]) -> Markup:
    # matplotlib has escaped all text in the drawing.
    svg = plots.render(draw, "svg").decode()
    return Markup(svg[svg.index("<svg") :])


def _bars_of(grid: Grid) -> Markup | None:
    """A short table of one name and its numbers, such as the parts of a cost, as bars."""
    rows = [row for row in grid.rows[: _MOST_BARS + 2] if str(row[0]).casefold() != "total"]
    if len(grid.header) < 2 or not 2 <= len(rows) <= _MOST_BARS:
        return None
    labels, values = [row[0] for row in rows], [row[1] for row in rows]
    named = all(isinstance(label, str) for label in labels) and len(set(labels)) == len(labels)
    if (
        not named
        or not all(type(value) in (int, float) for value in values)
        or len(set(values)) < 2
    ):
        return None
    return _chart(partial(plots.bars, labels, values, grid.header[1]))
