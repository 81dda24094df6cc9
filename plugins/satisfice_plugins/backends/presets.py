"""The `preset` parameter that the back ends share."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from satisfice import Arrays

Preset = Annotated[
    Literal["auto", "default", "lean"],
    Field(
        description="`default` keeps the solver's own search options, for fair comparisons. "
        "`lean` turns off what does not pay on small models. `auto` chooses by size."
    ),
]

_SMALL_COLUMNS = 5_000
_TINY = 1e-6


def resolved(preset: str, arrays: Arrays) -> str:
    """`default` or `lean`."""
    if preset != "auto":
        return preset
    return "lean" if len(arrays.cost) <= _SMALL_COLUMNS else "default"


def is_knapsack_like(arrays: Arrays) -> bool:
    """Few binaries in few rows, where nodes are too cheap for cuts and heuristics to pay."""
    binary = arrays.integer.all() and (arrays.upper - arrays.lower <= 1).all()
    return bool(binary) and len(arrays.cost) <= 250 and len(arrays.row_lower) <= 40


def misleads_cuts(arrays: Arrays) -> bool:
    """Whether a coefficient is so small that the cuts of CBC or GLPK may remove the optimum."""
    sizes = np.abs(arrays.matrix.data)
    return bool((sizes[sizes > 0] < _TINY).any())


def span_of(arrays: Arrays) -> float:
    """The largest coefficient of the matrix, as a multiple of the smallest."""
    sizes = np.abs(arrays.matrix.data)
    return float(sizes.max(initial=0) / sizes.min(initial=np.inf, where=sizes > 0))
