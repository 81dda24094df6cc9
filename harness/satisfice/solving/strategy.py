"""One optimisation, by the quickest route that still proves its gap."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from satisfice.solving.deadline import Deadline
from satisfice.solving.largest import LargestColumn, in_use
from satisfice.solving.protocol import Arrays
from satisfice.solving.solver import Answer, Solver

# Costs are scaled until the largest is about here, well clear of solvers' absolute tolerances.
_SMALLEST_TOP_COST = 2.0**10
_LARGEST_TOP_COST = 2.0**24


def optimise(
    solver: Solver, arrays: Arrays, largest: Sequence[LargestColumn], gap: float, deadline: Deadline
) -> Answer:
    """Minimise `arrays.cost` to within an absolute gap."""
    width = len(arrays.cost)
    top = float(np.abs(arrays.cost).max(initial=0)) or 1.0
    scale = 2.0 ** np.round(np.log2(np.clip(top, _SMALLEST_TOP_COST, _LARGEST_TOP_COST) / top))
    arrays = replace(arrays, cost=arrays.cost * scale)
    for column in in_use(arrays, largest):
        arrays = column.with_dual(arrays)
    answer = solver.solve(arrays, gap * scale, deadline)
    return Answer(
        answer.status, None if answer.x is None else answer.x[:width], answer.bound / scale
    )
