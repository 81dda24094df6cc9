"""Penalties on what a row leaves over, as in `1e9 * (demand - x - y)` with `x + y <= demand`.

Multiplied out, x and y each earn about 1e9, and their own costs are in its last digits, where no
solver can tell them apart. So the row gets a slack column, which takes over the penalty. A penalty
that every plan must pay hides the other costs likewise, and moves to the rows that force it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from satisfice import tolerances
from satisfice.solving.arrays import entry_rows, row_reduce, with_columns
from satisfice.solving.normal import NormalForm
from satisfice.solving.protocol import Arrays, Indices, Vector

# An objective hides a penalty if it is a multiple of some row but for this share.
_PARALLEL = 2.0**-17
# A row's price belongs to the penalty if it is at least this share of the largest cost.
_DEAR = 2.0**-10


@dataclass(frozen=True, eq=False)
class Shortfalls:
    """Rows `terms @ x + signs * s == limits`, with the new columns s at least 0."""

    rows: Indices
    terms: sparse.csr_array
    signs: Vector
    limits: Vector
    prices: Vector
    """For each objective and row, the multiple of the row that is taken out of the objective."""

    def added(self, arrays: Arrays) -> Arrays:
        """The problem with the new columns last."""
        count, room = len(self.rows), (arrays.row_upper - arrays.row_lower)[self.rows]
        wider = with_columns(arrays, np.zeros(count), room)
        places = self.rows, len(arrays.cost) + np.arange(count)
        matrix = wider.matrix + sparse.csr_array((self.signs, places), wider.matrix.shape)
        lower, upper = arrays.row_lower.copy(), arrays.row_upper.copy()
        lower[self.rows] = upper[self.rows] = self.limits
        return replace(wider, matrix=sparse.csr_array(matrix), row_lower=lower, row_upper=upper)

    def objective(self, k: int, coefficients: Vector) -> tuple[Vector, float]:
        """The same function with its penalty on the new columns, and the constant that it gains."""
        prices = self.prices[k]
        rest, sizes = coefficients - prices @ self.terms, np.abs(prices) @ abs(self.terms)
        rest[np.abs(rest) <= tolerances.LAST_DIGITS * sizes] = 0.0
        return np.append(rest, -prices * self.signs), float(prices @ self.limits)

    def filled(self, x: Vector) -> Vector:
        """A point with the new columns worked out."""
        left = self.limits - self.terms @ x
        left[np.abs(left) <= tolerances.ROUNDING * (abs(self.terms) @ np.abs(x))] = 0.0
        return np.append(x, left * self.signs)


def shortfalls(arrays: Arrays, form: NormalForm, costs: Sequence[Vector]) -> Shortfalls | None:
    """The rows whose slacks the objectives penalise, if any. `form` is that of `arrays`."""
    prices = np.zeros((len(costs), len(arrays.row_lower)))
    for k, cost in enumerate(() if arrays.integer.all() else costs):
        if _may_hide_costs(form.arrays, scaled := form.linear(cost)[0]):
            prices[k] = _dear_prices(form.arrays, scaled) / form.row_scale
            taken = np.abs(prices[k] @ arrays.matrix * form.scale)[scaled == 0]
            # A big-M, which the normal form has shrunk, would multiply the penalty.
            prices[k] *= taken.max(initial=0) <= np.abs(scaled).max() / _DEAR
    rows = np.flatnonzero(prices.any(axis=0))
    if not len(rows):
        return None
    prices = prices[:, rows]
    signs = -np.sign(prices[np.abs(prices).argmax(axis=0), np.arange(len(rows))])
    limits = np.where(signs > 0, arrays.row_upper[rows], arrays.row_lower[rows])
    return Shortfalls(rows, arrays.matrix[rows], signs, limits, prices)


def _may_hide_costs(arrays: Arrays, cost: Vector) -> bool:
    """Whether a continuous column's cost stands out, or the costs are nearly a row's multiple."""
    least = np.abs(cost[cost != 0]).min(initial=np.inf)
    if _PARALLEL * np.abs(cost[~arrays.integer]).max() > least:
        return True
    matrix = arrays.matrix
    ratios = cost[matrix.indices] / matrix.data
    low, high = (row_reduce(end, matrix, ratios, 0.0) for end in (np.minimum, np.maximum))
    apart, size = high - low, np.abs(high)
    smooth = np.bincount(entry_rows(matrix), ~arrays.integer[matrix.indices], len(low)) > 0
    parallel = smooth & (np.diff(matrix.indptr) > 1) & (apart < _PARALLEL * size)
    return bool((parallel & (apart > tolerances.ROUNDING * size)).any())


def _dear_prices(arrays: Arrays, cost: Vector) -> Vector:
    """The large duals of the relaxation. They need no trust, since any leave the function as it is.

    In a transport model, the cost is nearly a sum of the supply rows too. The duals know that it is
    the demand rows whose slacks a good plan closes. All are 0 unless they make the costs of the
    columns that are in play much smaller.
    """
    from scipy.optimize import linprog

    matrix, top = arrays.matrix, np.abs(cost).max()
    above, below = np.isfinite(arrays.row_upper), np.isfinite(arrays.row_lower)
    found = linprog(
        cost / top,
        sparse.vstack([matrix[above], -matrix[below]]),
        np.append(arrays.row_upper[above], -arrays.row_lower[below]),
        bounds=np.column_stack([arrays.lower, arrays.upper]),
    )
    prices = np.zeros(matrix.shape[0])
    if not found.success:
        return prices
    duals = np.minimum(found.ineqlin.marginals, 0.0)
    prices[above] += duals[: above.sum()]
    prices[below] -= duals[above.sum() :]
    effects = np.abs(prices) * row_reduce(np.maximum, matrix, np.abs(matrix.data), 0.0)
    prices = np.where(effects >= _DEAR, prices * top, 0.0)
    inside = np.minimum(found.x - arrays.lower, arrays.upper - found.x) > tolerances.ROW
    before, after = (np.abs(c[inside]).max(initial=0) for c in (cost, cost - prices @ matrix))
    return prices * (after < _DEAR * before)
