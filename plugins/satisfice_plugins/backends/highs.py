"""HiGHS, through highspy."""

import time
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from satisfice import Arrays, Limits, Pool, Search, Solution, stoppable, supervised
from satisfice_plugins.backends.options import Options, held_to_gap, obey
from satisfice_plugins.backends.presets import Preset, is_knapsack_like, resolved, span_of

LEAN: dict[str, Any] = {
    "mip_allow_restart": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_root_presolve_only": True,
    "mip_pscost_minreliable": 2,
}
# On knapsacks, and with many general integers, branching is quicker than choosing how to.
CHEAP_NODES: dict[str, Any] = {
    "mip_heuristic_effort": 0.0,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 0,
}
# With many columns, fixing most of them by their reduced costs pays again.
WIDE: dict[str, Any] = {
    "mip_allow_restart": True,
    "mip_heuristic_run_root_reduced_cost": True,
}
_WIDE_FROM_COLUMNS = 1_500
# A search that is longer than this was no small one. `auto` goes on with the default options.
# A wide model's nodes cost more, and the default heuristics often end its search at the root.
_LEAN_NODES, _WIDE_NODES = 2_000, 100
# Dense rows, such as those of memberships, make each simplex iteration price every column.
_INTERIOR_FROM_COLUMNS = 10_000
PRIMAL_SIMPLEX = 4
# At 1e-9, several rules of presolve cut off optima of small, well-scaled mixed problems. A
# front of unit commitment then gets a dominated point, since its solves have no second opinion.
_MIXED_PRECISION, _PLAIN_SPAN = 1e-8, 1e5
# A proof or a limit rests on these. The others only tune, and not every version has them all.
_NEEDED = ("_gap", "_tolerance", "time_limit")
# With coefficients beyond these, as a model may have before it is scaled, a search can crash.
_SAFE = 1e-9, 2e7
_SMALL = 20_000
_POOL = Pool(__name__, "scipy.sparse", "highspy")


def suitability(arrays: Arrays, front: bool) -> float:
    """The all-round choice."""
    return 1.0


@stoppable
def solve(arrays: Arrays, limits: Limits, preset: Preset = "auto") -> Solution:
    """HiGHS. It is always installed, and the strongest of the four on large models."""
    return _solve(arrays, limits, preset)


@stoppable
def solve_as_told(arrays: Arrays, limits: Limits, threads: int, options: Options) -> Solution:
    """With HiGHS's own defaults, and the user's options over them."""
    return held_to_gap(_solve(arrays, limits, "default", threads, options), arrays, limits, options)


def _solve(
    arrays: Arrays, limits: Limits, preset: Preset, threads: int = 1, given: Options = None
) -> Solution:
    sizes = np.abs(arrays.matrix.data)
    risky = arrays.integer.any() and ((sizes < _SAFE[0]) | (sizes > _SAFE[1])).any()
    run = partial(supervised, _POOL, solve_here) if risky else solve_here
    return run(arrays, limits, preset, threads, given)


def solve_here(
    arrays: Arrays, limits: Limits, preset: Preset, threads: int, given: Options
) -> Solution:
    """In this process."""
    import highspy

    chosen = resolved(preset, arrays)
    options = options_for(limits) | {"threads": threads}
    if preset == "auto" and not arrays.integer.any() and len(arrays.cost) >= _INTERIOR_FROM_COLUMNS:
        options["solver"] = "ipx"
    if _is_plain_mixture(arrays):
        options["mip_feasibility_tolerance"] = max(limits.precision, _MIXED_PRECISION)
    if not limits.presolve:
        options["presolve"] = "off"
    if limits.alternative:
        chosen, options["simplex_strategy"] = "default", PRIMAL_SIMPLEX
        options.pop("solver", None)
    lean = _lean(arrays, patient=preset == "lean") if chosen == "lean" else {}
    statuses, began = highspy.HighsModelStatus, time.monotonic()

    def run(problem: Arrays, extra: dict[str, Any]) -> Any:
        left = np.inf if limits.seconds is None else limits.seconds - (time.monotonic() - began)
        return _run(problem, options | extra | {"time_limit": max(left, 1e-3)}, given)

    highs = run(arrays, lean)
    if lean and highs.getModelStatus() == statuses.kSolutionLimit:
        if (np.abs(arrays.matrix.data) < _SAFE[0]).any():  # At 1e-9 it can then dive for ever.
            options["mip_feasibility_tolerance"] = max(limits.precision, _MIXED_PRECISION)
        chosen, highs = "default", run(replace(arrays, start=_point(highs)), {})
    if limits.presolve and given is None and _is_presolves_word(highs, arrays):
        again = run(arrays, lean | {"presolve": "off", "mip_max_nodes": _WIDE_NODES})
        if _cost(again, arrays) < _cost(highs, arrays) - limits.gap:
            highs = run(replace(arrays, start=_point(again)), {"presolve": "off"})

    status, info, record = highs.getModelStatus(), highs.getInfo(), {"preset": chosen}
    x = _point(highs)
    bound = info.mip_dual_bound if arrays.integer.any() else None
    if status == statuses.kOptimal:
        searched = info.simplex_iteration_count > 0 or not arrays.integer.any()
        duals = None if arrays.integer.any() else np.array(highs.getSolution().row_dual)
        return Solution("optimal", x, bound, options=record, searched=searched, duals=duals)
    if status == statuses.kInfeasible:
        return Solution("infeasible", options=record)
    if status in (statuses.kUnbounded, statuses.kUnboundedOrInfeasible):
        return Solution("unbounded", options=record)
    if status in (statuses.kTimeLimit, statuses.kSolutionLimit, statuses.kIterationLimit):
        return Solution("limit", x, bound, options=record)
    return Solution("error", message=highs.modelStatusToString(status), options=record)


def options_for(limits: Limits) -> dict[str, Any]:
    return {
        "output_flag": False,
        "threads": 1,
        "random_seed": limits.seed % 2**31,
        "mip_rel_gap": 0.0,
        "mip_abs_gap": limits.gap,
        "mip_feasibility_tolerance": limits.precision,
        "primal_feasibility_tolerance": limits.precision,
        "dual_feasibility_tolerance": limits.precision,
        "small_matrix_value": 1e-12,
    }


def _is_plain_mixture(arrays: Arrays) -> bool:
    """Binaries and quantities, with no coefficient that would magnify a looser tolerance."""
    widths = (arrays.upper - arrays.lower)[arrays.integer]
    if arrays.integer.all() or widths.max(initial=0) != 1:
        return False
    return span_of(arrays) <= _PLAIN_SPAN


def _is_presolves_word(highs: Any, arrays: Arrays) -> bool:
    """Whether presolve alone says that no point of a small integer problem beats the start.

    Now and then that is false, and most solves of an exact front have no second opinion.
    """
    if not arrays.integer.any() or arrays.matrix.nnz > _SMALL:
        return False
    if highs.getInfo().simplex_iteration_count > 0:
        return False
    status, start = highs.getModelStatus().name, arrays.start
    if status == "kOptimal" and start is not None:
        return _cost(highs, arrays) >= float(arrays.cost @ start)
    return bool(status == "kInfeasible")


def _cost(highs: Any, arrays: Arrays) -> float:
    return np.inf if (x := _point(highs)) is None else float(arrays.cost @ x)


def _lean(arrays: Arrays, *, patient: bool) -> dict[str, Any]:
    if is_knapsack_like(arrays):
        return LEAN | CHEAP_NODES
    wide = len(arrays.cost) >= _WIDE_FROM_COLUMNS
    options = LEAN if patient else LEAN | {"mip_max_nodes": _WIDE_NODES if wide else _LEAN_NODES}
    if wide:
        return options | WIDE
    general = (arrays.upper - arrays.lower)[arrays.integer] > 1
    return options | CHEAP_NODES if 3 * general.sum() > len(general) else options


def _point(highs: Any) -> np.ndarray | None:
    import highspy

    feasible = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return np.array(highs.getSolution().col_value) if feasible or optimal else None


def _run(arrays: Arrays, options: dict[str, Any], given: Options) -> Any:
    # A fresh handle each time: on a kept one the time limit adds up, and an old basis can hurt.
    highs = loaded(arrays, options)
    obey(partial(_set, highs), given, "HiGHS")
    optimise(highs)
    return highs


def _set(highs: Any, name: str, value: Any) -> None:
    if highs.setOptionValue(name, str(value)).name != "kOk":  # It reads any kind from text.
        known = highs.getOptionType(name)[0].name == "kOk"
        raise ValueError("it takes no such value" if known else "there is no such option")


def _release_threads() -> None:
    """End the scheduler that a solve began. It would fix the thread count for all later code."""
    import highspy

    highspy.Highs.resetGlobalScheduler(False)


def optimise(highs: Any) -> None:
    """Run, and leave this thread's scheduler as it was."""
    import highspy

    search = Search.current()
    with search.polled_by(partial(_poll, highs, search)):
        try:
            ran = highs.run()
        except BaseException:
            _release_threads()
            raise
        if ran != highspy.HighsStatus.kError or highs.getModelStatus().name != "kNotset":
            _release_threads()
            return
        # Other code has a scheduler with more threads, which 0 accepts.
        highs.setOptionValue("threads", 0)
        highs.run()
        highs.setOptionValue("threads", 1)


def _poll(highs: Any, search: Search) -> None:
    """Callbacks slow a brief solve, so they begin only here."""
    if search.stopping:  # Presolve never calls back, but it does look at the time limit.
        highs.setOptionValue("time_limit", 0.0)

    def improved(event: Any) -> None:
        search.x = np.array(event.data_out.mip_solution)

    def glance(event: Any) -> None:
        search.cost, search.bound = event.data_out.mip_primal_bound, event.data_out.mip_dual_bound
        highs.stopCallback(highs.cbMipInterrupt.callback_type)

    if not highs.cbMipInterrupt.callbacks:
        highs.cbMipImprovingSolution.subscribe(improved)
        highs.cbMipInterrupt.subscribe(glance)
    highs.startCallback(highs.cbMipInterrupt.callback_type)


def loaded(arrays: Arrays, options: dict[str, Any]) -> Any:
    import highspy

    highs = highspy.Highs()
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk and name.endswith(_NEEDED):
            raise ValueError(f"HiGHS refused the option {name}={value}")
    matrix = arrays.matrix
    passed = highs.passModel(
        *(matrix.shape[1], matrix.shape[0], matrix.nnz),
        *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0),
        *(arrays.cost, arrays.lower, arrays.upper, arrays.row_lower, arrays.row_upper),
        *(matrix.indptr, matrix.indices, matrix.data, arrays.integer.astype(np.int32)),
    )
    if passed == highspy.HighsStatus.kError:
        raise ValueError("HiGHS refused the problem's numbers")
    if arrays.start is not None and arrays.integer.any():
        start = highspy.HighsSolution()
        start.col_value = arrays.start
        highs.setSolution(start)
    return highs
