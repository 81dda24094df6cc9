"""From a .mop file to a Pyomo model."""

import math
import warnings
from collections.abc import Iterator, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from satisfice import InputError, SatisficeWarning
from satisfice_plugins.formats.mop_parser import Column, Mop, Refused, Row, parse
from satisfice_plugins.formats.mop_text import quoted, read_lines

_MOST_NAMES_LISTED = 3


def read(path: str | PathLike[str]) -> Any:
    """MPS, in free or fixed layout, in which every N row is an objective."""
    path = Path(path)
    try:
        mop = parse(read_lines(path))
    except Refused as fault:
        raise InputError(f"{path}, line {fault.line}: {fault}.") from None
    remarks = [f"{path}, line {line}: {doubt}." for doubt, line in mop.doubts.items()]
    for remark in remarks + [f"{path}: {choice}" for choice in _choices_made(mop)]:
        warnings.warn(remark, SatisficeWarning, stacklevel=2)
    return _model(mop, mop.name or path.stem)


def _model(mop: Mop, name: str) -> Any:
    """Components are indexed by the file's names, which then cannot clash with Pyomo's own."""
    import pyomo.environ as pyo
    from pyomo.common.collections import ComponentMap
    from pyomo.core.expr import LinearExpression, MonomialTermExpression

    model = pyo.ConcreteModel(name=name)
    model.column = pyo.Var(list(mop.columns))
    variables = dict(model.column.items())
    for column_name, column in mop.columns.items():
        variable, bounds = variables[column_name], _column_bounds(column)
        if column.integer:
            variable.domain = pyo.Binary if bounds == (0, 1) else pyo.Integers
        variable.bounds = _finite_or_none(*bounds)

    def body(row: Row) -> Any:
        # Pyomo refuses a constraint that is plainly true or false, so an empty row gets a zero.
        coefficients = row.coefficients or {next(iter(variables)): 0.0}
        terms = [MonomialTermExpression((c, variables[n])) for n, c in coefficients.items()]
        return LinearExpression(terms)

    sense = pyo.maximize if mop.maximise else pyo.minimize
    model.objective = pyo.Objective([n for n, row in mop.rows.items() if row.kind == "N"])
    model.row = pyo.Constraint([n for n, row in mop.rows.items() if row.kind != "N"])
    for row_name, row in mop.rows.items():
        if row.kind == "N":
            model.objective[row_name] = body(row) - (row.rhs or 0)
            model.objective[row_name].sense = sense
            continue
        lower, upper = _finite_or_none(*_row_bounds(row))
        if lower is not None or upper is not None:
            model.row[row_name] = (
                body(row) == lower if lower == upper else (lower, body(row), upper)
            )
    components = (model.column, model.objective, model.row)
    model.satisfice_names = ComponentMap(
        (member, index) for component in components for index, member in component.items()
    )
    return model


def _column_bounds(column: Column) -> tuple[float, float]:
    if _taken_as_binary(column):
        return 0, 1
    lower = -math.inf if _taken_as_negative(column) else 0.0
    return column.bounds.get("lower", lower), column.bounds.get("upper", math.inf)


def _taken_as_binary(column: Column) -> bool:
    return column.integer and not column.bounds


def _taken_as_negative(column: Column) -> bool:
    return "lower" not in column.bounds and column.bounds.get("upper", 0) < 0


def _row_bounds(row: Row) -> tuple[float, float]:
    rhs = row.rhs or 0.0
    if row.range is None:
        return -math.inf if row.kind == "L" else rhs, math.inf if row.kind == "G" else rhs
    if row.kind == "L" or (row.kind == "E" and row.range < 0):
        return rhs - abs(row.range), rhs
    return rhs, rhs + abs(row.range)


def _finite_or_none(*bounds: float) -> tuple[float | None, ...]:
    return tuple(bound if math.isfinite(bound) else None for bound in bounds)


def _choices_made(mop: Mop) -> Iterator[str]:
    """Where other readers would take this file for another model."""
    if names := [name for name, column in mop.columns.items() if _taken_as_binary(column)]:
        yield (
            f"integers with no bounds are read as 0 or 1, as PolySCIP reads them: {_some(names)}. "
            "For a general integer, add a PL or an UP bound."
        )
    if names := [name for name, column in mop.columns.items() if _taken_as_negative(column)]:
        yield (
            f"a negative upper bound alone removes the lower bound of 0: {_some(names)}. "
            "Add an MI or a LO bound to say what is meant."
        )
    if names := [name for name, row in mop.rows.items() if row.kind == "N" and row.rhs]:
        yield f"an objective's right-hand side is read as minus its constant: {_some(names)}."


def _some(names: Sequence[str]) -> str:
    listed = ", ".join(map(quoted, names[:_MOST_NAMES_LISTED]))
    more = len(names) - _MOST_NAMES_LISTED
    return f"{listed} and {more} more" if more > 0 else listed
