"""Any solver that Pyomo can drive."""

import logging
import math
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from satisfice import Arrays, Limits, Solution, Unsupported, unknown_name

# Per solver: its options for the relative gap, the absolute gap and the time limit, and those for
# its tolerances. Each defaults to a relative gap that would drop Pareto points.
_OPTIONS: dict[str, tuple[str, str | None, str, tuple[str, ...]]] = {
    "highs": ("mip_rel_gap", "mip_abs_gap", "time_limit", ("mip_feasibility_tolerance",)),
    "gurobi": ("MIPGap", "MIPGapAbs", "TimeLimit", ("IntFeasTol", "FeasibilityTol")),
    "cplex": (
        *("mip_tolerances_mipgap", "mip_tolerances_absmipgap", "timelimit"),
        ("mip_tolerances_integrality", "simplex_tolerances_feasibility"),
    ),
    "xpress": ("miprelstop", "mipabsstop", "timelimit", ("miptol", "feastol")),
    "scip": ("limits/gap", "limits/absgap", "limits/time", ("numerics/feastol",)),
    "cbc": ("ratioGap", "allowableGap", "seconds", ("integerTolerance", "primalTolerance")),
    "glpk": ("mipgap", None, "tmlim", ()),
}


def solve(
    arrays: Arrays,
    limits: Limits,
    solver: Annotated[str, Field(description="The name for Pyomo's SolverFactory.")],
    options: Annotated[
        dict[str, int | float | str] | None,
        Field(description="The solver's own options, each written `options.NAME=VALUE`."),
    ] = None,
) -> Solution:
    """Any solver that Pyomo can drive, such as `pyomo:solver=gurobi`.

    The model is rebuilt for each solve, so this is slower than the other back ends. The gap and
    the tolerances are set for HiGHS, Gurobi, CPLEX, Xpress, SCIP, CBC and GLPK. For any other
    solver, set its gap to 0 through `options`.
    """
    import pyomo.environ as pyo
    from pyomo.common.log import LoggingIntercept

    with LoggingIntercept(module="pyomo", level=logging.CRITICAL):
        driver = pyo.SolverFactory(solver)
        if not driver.available(exception_flag=False):
            if solver not in pyo.SolverFactory:
                raise Unsupported(unknown_name("Pyomo solver", solver, sorted(pyo.SolverFactory)))
            raise Unsupported(f"Pyomo cannot find the solver '{solver}'. Is it installed?")
        chosen = _options(solver, limits) | {k: _number(v) for k, v in (options or {}).items()}
        for name, value in chosen.items():
            driver.options[name] = value
        model = _model(arrays)
        if solver.endswith("_persistent"):
            driver.set_instance(model)
        results = driver.solve(model, load_solutions=False)
        ending, x = str(results.solver.termination_condition), None
        if ending in ("optimal", "maxTimeLimit", "feasible") and len(results.solution):
            results.solver.status = pyo.SolverStatus.ok
            model.solutions.load_from(results)
            x = np.array([variable.value or 0.0 for variable in model.x.values()])
    if ending == "optimal":
        return Solution("optimal", x)
    if ending in ("maxTimeLimit", "feasible", "intermediateNonInteger"):
        return Solution("limit", x)
    if ending == "infeasible":
        return Solution("infeasible")
    if ending in ("unbounded", "infeasibleOrUnbounded"):
        return Solution("unbounded")
    return Solution("error", message=f"{solver} ended with '{ending}'")


def _options(solver: str, limits: Limits) -> dict[str, Any]:
    known = next((names for name, names in _OPTIONS.items() if name in solver), None)
    if known is None:
        return {}
    relative, absolute, seconds, tolerances = known
    chosen: dict[str, Any] = {relative: 0} | dict.fromkeys(tolerances, limits.precision)
    if solver == "glpk":  # With its presolver, glpsol does not say that an LP is infeasible.
        chosen["nopresol"] = None
    if absolute:
        chosen[absolute] = limits.gap
    if limits.seconds is not None:
        chosen[seconds] = math.ceil(limits.seconds)
    return chosen


def _number(value: int | float | str) -> int | float | str:
    for kind in (int, float) if isinstance(value, str) else ():
        try:
            return kind(value)
        except ValueError:
            continue
    return value


def _model(arrays: Arrays) -> Any:
    import pyomo.environ as pyo

    def finite(end: Any) -> float | None:
        return float(end) if math.isfinite(end) else None

    def row(model: Any, i: int) -> Any:
        entries = slice(arrays.matrix.indptr[i], arrays.matrix.indptr[i + 1])
        terms = arrays.matrix.data[entries].tolist(), arrays.matrix.indices[entries].tolist()
        body = pyo.quicksum(a * model.x[j] for a, j in zip(*terms, strict=True))
        return finite(arrays.row_lower[i]), body, finite(arrays.row_upper[i])

    model = pyo.ConcreteModel()
    model.x = pyo.Var(
        range(len(arrays.cost)),
        domain=lambda _, j: pyo.Integers if arrays.integer[j] else pyo.Reals,
        bounds=lambda _, j: (finite(arrays.lower[j]), finite(arrays.upper[j])),
    )
    model.rows = pyo.Constraint(range(len(arrays.row_lower)), rule=row)
    cost = enumerate(arrays.cost.tolist())
    model.cost = pyo.Objective(expr=pyo.quicksum(c * model.x[j] for j, c in cost))
    return model
