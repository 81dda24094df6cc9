"""When a solver's "infeasible" could stand for "unbounded"."""

import numpy as np

from satisfice import Arrays


def may_be_unbounded(arrays: Arrays) -> bool:
    """Whether some column with a cost lacks a bound."""
    return bool(np.isinf(arrays.upper - arrays.lower)[arrays.cost != 0].any())
