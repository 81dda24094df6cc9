"""Feasibility and values, evaluated on the Pyomo model so that the compiler is checked too."""

import numpy as np
from pyomo.core import value

from satisfice import tolerances
from satisfice.compiling.compiled import Compiled
from satisfice.modelling.values import holding
from satisfice.solving.arrays import allowance
from satisfice.solving.largest import sum_of_largest
from satisfice.solving.protocol import Vector


def first_fault(compiled: Compiled, x: Vector) -> str | None:
    """What is wrong with a plan, or None if it is feasible and its objectives are as compiled."""
    crisp, variables = compiled.crisp, compiled.variables
    if not np.isfinite(x).all():
        return "has a value that is not a number"
    for variable, level in zip(variables[: compiled.decisions], x.tolist(), strict=False):
        lower, upper = variable.bounds
        margin = tolerances.SOLVER * max(1.0, abs(level))
        below = lower is not None and level < lower - margin
        above = upper is not None and level > upper + margin
        moved = variable.fixed and level != variable.value
        if below or above or moved or (level % 1 and variable.is_integer()):
            return f"gives {crisp.names(variable)} the value {level:g}, which its domain excludes"
    with holding(variables, x.tolist()):
        for largest in crisp.largest:
            parts = np.array([value(part) for part in largest.parts], dtype=float)
            largest.variable.set_value(sum_of_largest(parts, largest.count))
        bodies = np.array([value(row.body) for row in crisp.rows], dtype=float)
        objectives = [value(objective.expression) for objective in crisp.objectives]
    lower, upper = (np.array([row[end] for row in crisp.rows]) for end in (1, 3))
    excess = np.maximum(lower - bodies, bodies - upper)
    allowed = allowance(compiled.arrays, x) + tolerances.ROUNDING * np.abs(bodies)
    for index in np.flatnonzero(~(excess <= allowed)).tolist():
        return f"breaks the constraint {crisp.row_name(index)} by {excess[index]:g}"
    for objective, form, true in zip(
        crisp.objectives, compiled.objectives, objectives, strict=True
    ):
        if abs(form(x) - true) > tolerances.CONTINUOUS * (1 + form.size(x) + abs(form.constant)):
            return f"has {objective.name} = {true:g} in the model, but {form(x):g} as compiled"
    return None
