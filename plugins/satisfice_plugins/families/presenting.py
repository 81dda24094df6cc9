"""Reading a plan off a model's variables."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
import pyomo.core as pyo

# Solvers leave noise of about 1e-9 on continuous variables, which is not a shipment.
_DECIMALS = 6


def amount(quantity: Any) -> float:
    """The value of a variable or an expression, without noise; whole numbers as `int`."""
    value = round(pyo.value(quantity), _DECIMALS)
    return int(value) if value == int(value) else value


def table(columns: str, rows: Iterable[tuple[Any, ...]]) -> pd.DataFrame:
    """A frame with the columns named in `columns`, separated by spaces."""
    return pd.DataFrame(list(rows), columns=columns.split())


def cost_parts(model: Any) -> pd.DataFrame:
    """The parts of `cost`, with every uncertain number at its most likely value."""
    return table("part amount", ((part, amount(cost)) for part, cost in model.cost_part.items()))
