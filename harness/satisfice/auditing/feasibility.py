"""Feasibility and values, evaluated on the Pyomo model so that the compiler is checked too.

Each expression is walked once for many plans, with an array in place of each variable's value.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from pyomo.common.numeric_types import native_types
from pyomo.core import value
from pyomo.core.expr import LinearExpression, MonomialTermExpression
from pyomo.core.expr.visitor import ExpressionValueVisitor

from satisfice import tolerances
from satisfice.auditing.two_stage import fault_in_scenarios
from satisfice.compiling.compiled import Compiled
from satisfice.compiling.two_stage import stages_of
from satisfice.modelling.quadratics import is_root
from satisfice.processes.garbage import uncollected
from satisfice.solving.arrays import allowance
from satisfice.solving.curved.columns import curved
from satisfice.solving.largest import sum_of_largest
from satisfice.solving.protocol import Vector
from satisfice.solving.reductions.written import allowance_as_written

# Plans are checked in batches whose tables have about this many entries.
_MOST_ENTRIES = 1_000_000


@uncollected()
def first_fault(compiled: Compiled, plans: Sequence[Vector]) -> str | None:
    """What is wrong with a plan, or None if all are feasible, with their objectives as compiled."""
    size = 1 + _MOST_ENTRIES // (1 + sum(compiled.arrays.matrix.shape))
    for start in range(0, len(plans), size):
        if fault := _fault(compiled, np.array(plans[start : start + size])):
            return fault
    return None


def _fault(compiled: Compiled, plans: Vector) -> str | None:
    """Every table here has a row for each plan."""
    if not np.isfinite(plans).all():
        return "has a value that is not a number"
    crisp, values = compiled.crisp, compiled.values(plans)
    if stages := stages_of(compiled):
        allowed = _allowed(compiled, plans, (compiled.given.arrays.matrix @ values.T).T)
        faults = map(partial(fault_in_scenarios, compiled, stages), plans, allowed)
        return next(filter(None, faults), None)
    for plan, j in np.argwhere(_outside(compiled, values))[:1]:
        name = crisp.names(compiled.variables[j])
        return f"gives {name} the value {values[plan, j]:g}, which its domain excludes"
    evaluation = _Evaluation(compiled.variables, values)
    for largest in crisp.largest:
        sums = [sum_of_largest(parts, largest.count) for parts in evaluation.of(largest.parts)]
        evaluation.levels[id(largest.variable)] = np.array(sums)
    bodies = evaluation.of([row.body for row in crisp.rows])
    lower, upper = (np.array([row[end] for row in crisp.rows]) for end in (1, 3))
    excess = np.maximum(lower - bodies, bodies - upper)
    errors = np.zeros_like(values)
    for column in curved(compiled.given.largest):
        errors[:, column.column] = column.uncertainty(values)
    allowed = _allowed(compiled, plans, bodies)
    if errors.any():
        allowed += errors @ abs(compiled.given.arrays.matrix).T
    for plan, i in np.argwhere(~(excess <= allowed))[:1]:
        return f"breaks the constraint {crisp.row_name(i)} by {excess[plan, i]:g}"
    levels = np.maximum(np.abs(values), tolerances.SOLVER)
    for k, objective in enumerate(crisp.objectives):
        true, given = evaluation.of([objective.expression])[:, 0], compiled.spelt_out[k]
        found = plans @ compiled.objectives[k].coefficients + compiled.constants[k]
        allowed = tolerances.CONTINUOUS * (1 + levels @ np.abs(given.coefficients))
        allowed += tolerances.ROUNDING * abs(given.constant) + errors @ np.abs(given.coefficients)
        allowed += tolerances.LAST_DIGITS * abs(compiled.constants[k])  # That of a far origin.
        allowed += tolerances.ROUNDING * np.abs(plans) @ np.abs(compiled.objectives[k].coefficients)
        for plan in np.flatnonzero(np.abs(found - true) > allowed)[:1]:
            name, ours = objective.name, true[plan]
            return f"has {name} = {ours:.15g} in the model, but {found[plan]:.15g} as compiled"
    return None


def _outside(compiled: Compiled, values: Vector) -> np.ndarray:
    """Which values of the user's own variables their domains exclude."""
    count = compiled.decisions
    facts = [
        (*v.bounds, v.value if v.fixed else None, v.is_integer())
        for v in compiled.variables[:count]
    ]
    lower, upper, fixed, integer = np.array(facts, dtype=float).reshape(-1, 4).T  # None is NaN.
    values = values[:, :count]
    margins = tolerances.SOLVER * np.maximum(np.abs(compiled.form.scale[:count]), np.abs(values))
    moved = np.abs(values - fixed) > tolerances.FIXED_NOISE * np.maximum(1.0, np.abs(values))
    return (
        (values < lower - margins) | (values > upper + margins) | moved | (values % 1 * integer > 0)
    )


class _Evaluation(ExpressionValueVisitor):
    """Expressions at many plans. A variable with one value in them all stays a plain number."""

    def __init__(self, variables: Sequence[Any], values: Vector) -> None:
        self._count, columns = len(values), np.ascontiguousarray(values.T)
        self.levels: dict[int, Any] = dict(zip(map(id, variables), values[0].tolist(), strict=True))
        for j in np.flatnonzero((values != values[0]).any(axis=0)).tolist():
            self.levels[id(variables[j])] = columns[j]

    def of(self, expressions: Sequence[Any]) -> Vector:
        table = np.empty((len(expressions), self._count))
        for k, expression in enumerate(expressions):
            if expression.__class__ is LinearExpression:
                table[k] = self._linear(expression.args)
            else:
                table[k] = self.dfs_postorder_stack(expression)
        return table.T

    def visit(self, node: Any, values: list[Any]) -> Any:
        if is_root(node):  # Rounding may leave a sum of products just below 0.
            return np.sqrt(np.maximum(values[0], 0.0))
        return node._apply_operation(values)  # Pyomo has no public way to apply it to vectors.

    def visiting_potential_leaf(self, node: Any) -> tuple[bool, Any]:
        if node.__class__ in native_types:
            return True, node
        if id(node) in self.levels:
            return True, self.levels[id(node)]
        if node.__class__ is LinearExpression:  # Most of a model, and slow to walk term by term.
            return True, self._linear(node.args)
        return (False, None) if node.is_expression_type() else (True, value(node))

    def _linear(self, terms: Sequence[Any]) -> Any:
        total, levels = 0, self.levels
        for term in terms:
            factor, rest = term.args if term.__class__ is MonomialTermExpression else (1, term)
            factor = factor if factor.__class__ in native_types else value(factor)
            level = levels.get(id(rest))
            total = total + factor * (value(rest) if level is None else level)
        return total


def _allowed(compiled: Compiled, plans: Vector, bodies: Vector) -> Vector:
    """Each row's allowance in the user's units, with the rounding errors of its own large terms."""
    given = compiled.given.arrays
    terms = (np.abs(given.matrix) @ np.abs(compiled.values(plans)).T).T + np.abs(bodies)
    allowed = np.array([allowance(compiled.arrays, x) for x in plans]) * compiled.form.row_scale
    allowed = np.minimum(allowed, allowance_as_written(terms))
    allowed += 4 * tolerances.LAST_DIGITS * terms + tolerances.ROUNDING * np.abs(bodies)
    # A row with no variable left that can move was judged when it was compiled.
    settled = np.diff(compiled.arrays.matrix.indptr) == 0
    settled &= np.isinf(compiled.arrays.row_lower) & np.isinf(compiled.arrays.row_upper)
    noise = tolerances.ROW + tolerances.CONTINUOUS * (terms + np.abs(compiled.form.origin).sum())
    return np.where(settled, allowed + noise, allowed)
