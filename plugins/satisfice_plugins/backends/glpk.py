"""GLPK, through swiglpk."""

import ctypes
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from satisfice import Arrays, Change, Limits, Pool, Search, Solution, stoppable, supervised
from satisfice_plugins.backends import logs
from satisfice_plugins.backends.glpk_guard import AbandonedError, guarded
from satisfice_plugins.backends.presets import Preset, is_knapsack_like, misleads_cuts, span_of

_LARGEST_INT = 2**31 - 1
# With coefficients this far apart, cuts can make the basis singular, and GLPK then gives up.
_WIDEST = 1e8
# Its long-step ratio test has failed an assertion with coefficients 6e6 apart.
_WIDEST_FOR_LONG_STEPS = 1e5
_LOG_MILLISECONDS = 50
# swiglpk keeps the GIL, and with this many coefficients one node of a search can take seconds.
_SUPERVISED_FROM = 10_000
_POOL = Pool(__name__, "scipy.sparse", "swiglpk")

Basis = tuple[list[int], list[int]]
"""The status of each row, and of each column."""


@dataclass(frozen=True, eq=False, kw_only=True)
class _Vertex(Solution):
    basis: Basis


def suitability(arrays: Arrays, front: bool) -> float:
    """Best for the many small solves of a front on a few binaries, and risky elsewhere."""
    return 2.0 if front and is_knapsack_like(arrays) else 0.0


def solve(arrays: Arrays, limits: Limits, preset: Preset = "auto") -> Solution:
    """GLPK. It has almost no cost per solve, but is slow on large or hard models."""
    return _solve(arrays, limits, preset, None)


def session(first: Arrays, limits: Limits, preset: Preset = "auto") -> Callable[..., Solution]:
    """It keeps only the basis, since the next solve may be on another thread or in a worker."""
    last: Basis = [], []

    def again(lp: Arrays, limits: Limits, change: Change) -> Solution:
        nonlocal last
        found = _solve(lp, limits, preset, (last[0][: change.rows], last[1][: change.columns]))
        last = found.basis if isinstance(found, _Vertex) else last
        return found

    return again


@stoppable
def _solve(arrays: Arrays, limits: Limits, preset: Preset, basis: Basis | None) -> Solution:
    if Search.current().watched and arrays.matrix.nnz >= _SUPERVISED_FROM:
        return supervised(_POOL, solve_here, arrays, limits, preset, basis)
    return solve_here(arrays, limits, preset, basis)


def solve_here(arrays: Arrays, limits: Limits, preset: Preset, basis: Basis | None) -> Solution:
    """In this process, where other threads run only while Python reads GLPK's log."""
    import swiglpk as glp

    search = Search.current()
    glp.glp_term_out(glp.GLP_OFF)
    ends = None if limits.seconds is None else time.monotonic() + limits.seconds
    if misleads_cuts(arrays):  # GLPK's own scaling would make it worse.
        limits = replace(limits, presolve=False)
    problem = glp.glp_create_prob()
    try:
        _load(glp, problem, arrays)
        if limits.presolve:
            glp.glp_scale_prob(problem, glp.GLP_SF_GM | glp.GLP_SF_EQ | glp.GLP_SF_2N)
        warm = basis is not None and _takes(glp, problem, basis)
        relaxation = _simplex(search, problem, arrays, limits, ends, warm=warm)
        if basis and relaxation.status == "optimal":
            rows = [glp.glp_get_row_stat(problem, i + 1) for i in range(len(arrays.row_lower))]
            columns = [glp.glp_get_col_stat(problem, j + 1) for j in range(len(arrays.cost))]
            return _Vertex(**vars(relaxation), basis=(rows, columns))
        if relaxation.status != "optimal" or not arrays.integer.any():
            return relaxation
        return _branch(search, problem, arrays, limits, ends, preset)
    except AbandonedError as error:
        problem = None
        return Solution("error", message=f"GLPK gave up: {error}")
    finally:
        if problem is not None:
            glp.glp_delete_prob(problem)


def _load(glp: Any, problem: Any, arrays: Arrays) -> None:
    glp.glp_add_rows(problem, len(arrays.row_lower))
    glp.glp_add_cols(problem, len(arrays.cost))
    kinds = (glp.GLP_FR, glp.GLP_UP), (glp.GLP_LO, glp.GLP_DB)
    for set_bounds, lower, upper in (
        (glp.glp_set_row_bnds, arrays.row_lower, arrays.row_upper),
        (glp.glp_set_col_bnds, arrays.lower, arrays.upper),
    ):
        for number, (low, high) in enumerate(zip(lower.tolist(), upper.tolist(), strict=True), 1):
            kind = glp.GLP_FX if low == high else kinds[low > -math.inf][high < math.inf]
            set_bounds(problem, number, kind, low, high)
    for number, cost in enumerate(arrays.cost.tolist(), 1):
        if cost:
            glp.glp_set_obj_coef(problem, number, cost)
    for column in np.flatnonzero(arrays.integer).tolist():
        glp.glp_set_col_kind(problem, column + 1, glp.GLP_IV)
    matrix = arrays.matrix
    rows = np.repeat(np.arange(1, matrix.shape[0] + 1), np.diff(matrix.indptr))
    glp.glp_load_matrix(
        problem,
        matrix.nnz,
        _filled(glp.intArray, rows.astype(np.intc)),
        _filled(glp.intArray, (matrix.indices + 1).astype(np.intc)),
        _filled(glp.doubleArray, np.ascontiguousarray(matrix.data, dtype=float)),
    )


def _takes(glp: Any, problem: Any, basis: Basis) -> bool:
    """Put the basis in, and say if it still is one. New rows are basic, and new columns are not."""
    for put, statuses in zip((glp.glp_set_row_stat, glp.glp_set_col_stat), basis, strict=True):
        for number, status in enumerate(statuses, 1):
            put(problem, number, status)
    return bool(basis[0]) and guarded(partial(glp.glp_factorize, problem)) == 0


def _filled(kind: Any, values: np.ndarray) -> Any:
    """A C array that counts from 1. swiglpk's own converters return freed memory."""
    array = kind(len(values) + 1)
    ctypes.memmove(int(array.this) + values.itemsize, values.ctypes.data, values.nbytes)
    return array


def _milliseconds(ends: float | None) -> int:
    if ends is None:
        return _LARGEST_INT
    return int(min(max(1000 * (ends - time.monotonic()), 1), _LARGEST_INT))


def _run(search: Search, routine: Any, problem: Any, control: Any) -> int:
    import swiglpk as glp

    work, noted = partial(routine, problem, control), math.inf
    if not search.watched:
        return int(guarded(work))

    def read(line: str) -> None:
        nonlocal noted
        if search.stopping:  # A search reads its limit at each node, and the simplex only once.
            control.tm_lim = 1
        if glp.glp_mip_status(problem) == glp.GLP_FEAS and glp.glp_mip_obj_val(problem) < noted:
            noted, search.x = glp.glp_mip_obj_val(problem), _point(glp.glp_mip_col_val, problem)
        logs.glpk(line, search)

    control.msg_lev, control.out_frq = glp.GLP_MSG_ON, _LOG_MILLISECONDS
    return int(guarded(work, read))


def _point(value: Any, problem: Any) -> np.ndarray:
    import swiglpk as glp

    return np.array([value(problem, j + 1) for j in range(glp.glp_get_num_cols(problem))])


def _simplex(
    search: Search,
    problem: Any,
    arrays: Arrays,
    limits: Limits,
    ends: float | None,
    warm: bool = False,
) -> Solution:
    import swiglpk as glp

    control = glp.glp_smcp()
    glp.glp_init_smcp(control)
    control.msg_lev, control.tm_lim = glp.GLP_MSG_OFF, _milliseconds(ends)
    control.tol_bnd = control.tol_dj = limits.precision
    # At tight tolerances GLPK can cycle for ever, even at the optimum. Few solves need this long.
    control.it_lim = 1_000 + 2 * sum(arrays.matrix.shape)
    if limits.alternative or warm:
        control.meth = glp.GLP_DUALP
    if not warm:
        glp.glp_adv_basis(problem, 0)
    code = _run(search, glp.glp_simplex, problem, control)
    control.it_lim = min(50 * control.it_lim, _LARGEST_INT)
    if code == glp.GLP_EITLIM:  # It goes on from where it is, at its default tolerance.
        control.tol_bnd = control.tol_dj = 1e-7
        control.tm_lim = _milliseconds(ends)
        code = _run(search, glp.glp_simplex, problem, control)
    if code != glp.GLP_ETMLIM and glp.glp_get_status(problem) not in (glp.GLP_OPT, glp.GLP_UNBND):
        # Rounding alone can fail the tight tolerance, so its default has the last word.
        control.tol_bnd = control.tol_dj = 1e-7
        control.meth, control.tm_lim = glp.GLP_DUALP, _milliseconds(ends)
        glp.glp_std_basis(problem)
        code = _run(search, glp.glp_simplex, problem, control)
    if limits.precision >= 1e-7 and code == 0 and glp.glp_get_status(problem) == glp.GLP_NOFEAS:
        # On a retry its presolver is asked too, as `glpsol` would. It can overcome tiny pivots.
        control.presolve, control.tm_lim = glp.GLP_ON, _milliseconds(ends)
        if (code := _run(search, glp.glp_simplex, problem, control)) == glp.GLP_ENOPFS:
            return Solution("infeasible")
    status = glp.glp_get_status(problem)
    if code == glp.GLP_ETMLIM:
        return Solution("limit")
    if code == 0 and status == glp.GLP_OPT:
        rows = range(1, len(arrays.row_lower) + 1)
        duals = np.array([glp.glp_get_row_dual(problem, row) for row in rows])
        return Solution(
            "optimal", _point(glp.glp_get_col_prim, problem), searched=True, duals=duals
        )
    if code == 0 and status == glp.GLP_NOFEAS:
        return Solution("infeasible")
    if code == 0 and glp.glp_get_dual_stat(problem) == glp.GLP_NOFEAS:
        return Solution("unbounded")
    return Solution("error", message=f"glp_simplex returned code {code} and status {status}")


def _branch(
    search: Search, problem: Any, arrays: Arrays, limits: Limits, ends: float | None, preset: str
) -> Solution:
    import swiglpk as glp

    spread = span_of(arrays)
    if preset == "auto":
        wide = spread > _WIDEST
        preset = "lean" if is_knapsack_like(arrays) or wide or not limits.presolve else "cuts"
    root, record = glp.glp_get_obj_val(problem), {"preset": preset}
    control = glp.glp_iocp()
    glp.glp_init_iocp(control)
    control.msg_lev, control.tm_lim = glp.GLP_MSG_OFF, _milliseconds(ends)
    control.tol_int, control.tol_obj = limits.precision, 1e-12
    control.flip = int(spread <= _WIDEST_FOR_LONG_STEPS)
    if preset == "cuts":  # Pseudo-cost branching would help too, but can fail an assertion.
        control.mir_cuts = control.cov_cuts = control.gmi_cuts = glp.GLP_ON
    # GLPK's gap is relative to a value not yet known. This one holds up to twice the root's.
    control.mip_gap = min(0.5, limits.gap / (2 * abs(root) + limits.gap + 1))
    code = _run(search, glp.glp_intopt, problem, control)
    if code == glp.GLP_EMIPGAP and control.mip_gap * abs(glp.glp_mip_obj_val(problem)) > limits.gap:
        control.mip_gap, control.tm_lim = 0.0, _milliseconds(ends)
        _simplex(search, problem, arrays, limits, ends)
        code = _run(search, glp.glp_intopt, problem, control)
    status, x = glp.glp_mip_status(problem), None
    if status in (glp.GLP_OPT, glp.GLP_FEAS):
        x = _point(glp.glp_mip_col_val, problem)
    if code == 0 and status == glp.GLP_NOFEAS:
        return Solution("infeasible", options=record)
    if code in (0, glp.GLP_EMIPGAP) and x is not None:
        bound = float(arrays.cost @ x) if code == 0 else None
        return Solution("optimal", x, bound, options=record, searched=True)
    if code == glp.GLP_ETMLIM:
        return Solution("limit", x, root, options=record)
    return Solution("error", message=f"glp_intopt returned code {code} and status {status}")
