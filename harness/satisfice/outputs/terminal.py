"""A result as plain text. Nothing depends on the terminal's width, so nothing is cut to fit it."""

from satisfice.outputs import summary
from satisfice.outputs.display import shown
from satisfice.outputs.escaping import terminal_text
from satisfice.outputs.grids import Grid
from satisfice.pipeline.result import Result

_MOST_ROWS = 200


def print_result(result: Result) -> None:
    """Print a result to standard output. Its `notes` are warnings, and left to the caller."""
    print(result_text(result))


def result_text(result: Result) -> str:
    """The header, the goals or the front, the audit, the plan's tables and the stress test."""
    facts = [f"{name + ':':<11}{terminal_text(value)}" for name, value in summary.facts(result)]
    parts = ["\n".join(facts), "\n".join(map(terminal_text, result.message.splitlines()))]
    if result.plans and result.front:
        parts += [summary.verdict(result), table_text(summary.points(result))]
        parts += map(table_text, summary.indicators(result))
        parts.append("For each point's plan, add --out front.xlsx or --out front.csv.")
    elif result.plans:
        plan = result.plan
        parts.append(table_text(summary.goals(result)))
        parts.append(f"{terminal_text(summary.satisfaction(result))}\n{summary.verdict(result)}")
        parts += map(table_text, summary.better_plan(plan) + summary.plan_tables(plan))
        parts += [summary.stress_verdict(plan), *map(table_text, summary.stress_tables(plan))]
    return "\n\n".join(part for part in parts if part)


def table_text(grid: Grid) -> str:
    """A titled table, with names to the left and numbers to the right."""
    from tabulate import tabulate

    table = shown(grid, _MOST_ROWS)
    if not table.rows:
        return f"{table.title}: none"
    sides = ["right" if numeric else "left" for numeric in table.numeric]
    text = tabulate(table.rows, table.header, disable_numparse=True, colalign=sides)
    more = f"\n... and {table.hidden:,} more rows. For all of them, add --out FILE.xlsx."
    return f"{table.title}\n{text}" + more * bool(table.hidden)
