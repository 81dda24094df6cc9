"""A ranking as text for the terminal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from satisfice.outputs.escaping import terminal_text
from satisfice.ranking.result import Ranking

if TYPE_CHECKING:
    import pandas as pd


def as_text(result: Ranking) -> str:
    """The order first, then what it rests on."""
    order = result.ranking_table()
    parts = [
        terminal_text(
            f"{result.instance}: weights by {result.weighting}, ranked by {result.method}"
        ),
        _table(order[["rank", *order.columns.drop("rank")]]) if result.ranking else "No suppliers.",
        "Criteria\n" + _table(result.weight_table()),
    ]
    if result.consistency:
        parts.append("Consistency\n" + _table(result.consistency_table()))
    if result.sensitivity:
        parts += _sensitivity(result.sensitivity)
    return "\n\n".join(parts)


def _sensitivity(swept: dict[str, Any]) -> Iterator[str]:
    import pandas as pd

    steps = [(f"{step['weight']:g}", _order(step["ranks"])) for step in swept["steps"]]
    title = terminal_text(
        f"Sensitivity to the weight of {swept['criterion']}, now {swept['weight']:.4f}"
    )
    yield f"{title}\n{_table(pd.DataFrame(steps, columns=['weight', 'order']))}"
    changes = [
        terminal_text(
            f"From {c['weight']:.3f}, {c['supplier']} overtakes {', '.join(c['overtakes'])}."
        )
        for c in swept["changes"]
    ]
    yield "\n".join(changes) or "The order is the same at every step."


def _order(ranks: dict[str, int]) -> str:
    tied: dict[int, list[str]] = {}
    for supplier, rank in ranks.items():
        tied.setdefault(rank, []).append(supplier)
    return " > ".join(" = ".join(suppliers) for suppliers in tied.values())


def _table(frame: pd.DataFrame) -> str:
    from tabulate import tabulate

    rows: Sequence[Sequence[Any]] = (
        frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    )
    cells = [
        [f"{v:z.4f}" if isinstance(v, float) else terminal_text(str(v)) for v in row]
        for row in rows
    ]
    align = ["right" if dtype.kind in "if" else "left" for dtype in frame.dtypes]
    # Names such as 007 or 1e3 must stay as they were typed.
    return str(tabulate(cells, list(frame.columns), disable_numparse=True, colalign=align))
