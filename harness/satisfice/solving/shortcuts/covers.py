"""Rows that every integer point meets, and that tighten models with fixed charges or price tiers.

Let a binary y switch a quantity x, so that l y <= x <= u y. Take a row `sum a x - sum b w`, with
all variables at least 0.

- If it is at least d > 0, then `sum min(a u, d) y`, plus the terms with no switch, is too.
- If it is at most d >= 0, then `sum b w >= sum max(a l - d, 0) y`.
- If it is at most d > 0 and has no w, then only one order can start above d / 2. Likewise, those
  that start above d / 3 count once, those above 2 d / 3 twice, and the count is at most 2.

They use the demand as treated, so they are tighter than any that a family could state.
"""

import numpy as np
from scipy import sparse

from satisfice import tolerances
from satisfice.solving.arrays import entry_rows, row_reduce, with_rows
from satisfice.solving.protocol import Arrays, Indices, Vector
from satisfice.solving.shortcuts.switches import switches

_PARTS = (2, 3)


def with_covers(arrays: Arrays) -> Arrays:
    """The arrays with each kind of row, wherever one says something new."""
    if not (arrays.integer & (arrays.lower < arrays.upper)).any():
        return arrays
    (top_switch, top), (start_switch, start) = switches(arrays)
    if not (top_switch >= 0).any():
        return arrays
    matrix = arrays.matrix
    columns, data = matrix.indices, matrix.data
    rows = entry_rows(matrix)
    usable = (np.diff(matrix.indptr) > 2) & (
        row_reduce(np.minimum, matrix, arrays.lower[columns], 0.0) >= 0
    )

    def add(
        to: Arrays, needed: np.ndarray, kept: np.ndarray, at: Indices, values: Vector, lower: Vector
    ) -> Arrays:
        wanted = usable & (np.bincount(rows[needed], minlength=len(usable)) > 0)
        if not wanted.any():
            return to
        kept = kept & wanted[rows]
        added = sparse.csr_array((values[kept], (rows[kept], at[kept])), matrix.shape)
        added.eliminate_zeros()
        return with_rows(to, added[wanted], lower[wanted], np.inf)

    demand = arrays.row_lower[rows]
    switched = (data > 0) & (top_switch[columns] >= 0)
    values = np.where(switched, np.minimum(data * top[columns], demand), data)
    needed = switched & (demand > 0) & (data * top[columns] > demand)
    at = np.where(switched, top_switch[columns], columns)
    covered = add(arrays, needed, data > 0, at, values, arrays.row_lower)

    limit = arrays.row_upper[rows]
    surplus = data * start[columns] - limit
    needed = (data > 0) & (start_switch[columns] >= 0) & (limit >= 0) & (surplus > 0)
    at = np.where(needed, start_switch[columns], columns)
    values = np.where(needed, -surplus, -data)
    covered = add(
        covered, needed & (limit > 0), needed | (data < 0), at, values, np.zeros(len(usable))
    )

    plain = row_reduce(np.minimum, matrix, data, 0.0)[rows] > 0
    started = plain & (start_switch[columns] >= 0) & (limit > 0) & np.isfinite(limit)
    shares = np.divide(data * start[columns], limit, out=np.zeros(len(data)), where=started)
    for parts in _PARTS:
        values = np.maximum(np.ceil(parts * shares - tolerances.ROW) - 1, 0)
        needed = (values > 0) & (np.bincount(rows, values)[rows] >= parts)
        if needed.any():
            most = np.full(len(usable), parts - 1.0)
            covered = add(covered, needed, needed, start_switch[columns], -values, -most)
    return covered
