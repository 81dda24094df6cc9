"""Lending a plan's values to a Pyomo model, which gets its own back afterwards."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any


@contextmanager
def holding(variables: Sequence[Any], values: Iterable[float]) -> Iterator[None]:
    """Within the block, each variable has the given value."""
    # A pair for each variable would set off a garbage collection of the whole model.
    saved, stales = [v.value for v in variables], [v.stale for v in variables]
    try:
        for variable, value in zip(variables, values, strict=True):
            variable.set_value(value, skip_validation=True)
        yield
    finally:
        for variable, value, stale in zip(variables, saved, stales, strict=True):
            variable.set_value(value, skip_validation=True)
            variable.stale = stale
