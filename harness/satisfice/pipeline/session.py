"""One prepared instance on one back end: bounds once, then any number of methods."""

import math
import os
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from satisfice import tolerances
from satisfice.auditing.conflict import constraints_in_conflict, goals_in_conflict
from satisfice.auditing.efficiency import Verdict
from satisfice.auditing.scenarios import StressTest
from satisfice.errors import Infeasible, LimitReached, SatisficeWarning, SolverError, Unbounded
from satisfice.goals.bounds import Bounds, Rules, bounds_tolerance, find_bounds
from satisfice.goals.selection import Selection, goals_of, select
from satisfice.methods.point import proof_of
from satisfice.methods.running import Found, run_method
from satisfice.methods.workspace import Workspace
from satisfice.metrics.fronts import indicators
from satisfice.pipeline.plans import Auditor, advice, bound_records, goal_records, plan_from
from satisfice.pipeline.prepare import Prepared
from satisfice.pipeline.request import Request
from satisfice.pipeline.result import Plan, Result, Status
from satisfice.registry.choices import Choice
from satisfice.registry.plugins import Registry
from satisfice.solving.backends import version_of
from satisfice.solving.deadline import Deadline
from satisfice.solving.protocol import Vector
from satisfice.solving.solver import Solver

Progress = Callable[[str], None]
BoundsKey = tuple[Rules, float]

# Of the time left: the bounds' share, and then the method's. The audit gets the rest.
_BOUNDS_SHARE = 0.75
_METHOD_SHARE = 0.9


@dataclass(eq=False)
class Session:
    """Solves requests. `known_bounds` holds plain data, which other processes may share."""

    prepared: Prepared
    backend: Choice
    registry: Registry
    tolerance: float = tolerances.DEFAULT
    picked: bool = False
    known_bounds: dict[BoundsKey, Bounds] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._auditor = Auditor(self.prepared)
        self._version = version_of(self.backend.plugin)

    def selection(self, request: Request) -> Selection:
        """The request's goals and weights, checked against the model. Nothing is solved."""
        section = self.prepared.source.goals if request.section is None else request.section
        return select(
            self.prepared.compiled, section, request.goals, request.weights, request.bounds
        )

    def bounds(self, request: Request, deadline: Deadline) -> Bounds:
        """The bounds that the request needs, solved for only once."""
        compiled, front = self.prepared.compiled, request.method.plugin.traits["front"]
        tolerance = bounds_tolerance(compiled, self.tolerance, front=front)
        key = self.selection(request).rules, tolerance
        if key not in self.known_bounds:
            # Bounds that have every worst value that is needed serve as well.
            for (rules, its_tolerance), bounds in self.known_bounds.items():
                covers = all(r in (None, s) for r, s in zip(key[0], rules, strict=True))
                if covers and its_tolerance == tolerance:
                    return bounds
            self.known_bounds[key] = find_bounds(compiled, self._solver(0), *key, deadline)
        return self.known_bounds[key]

    def solve(
        self, request: Request, deadline: Deadline, progress: Progress = lambda _: None
    ) -> Result:
        """Bounds, method, audit and metrics. Only bad input raises; all else is a status."""
        prepared, solver = self.prepared, self._solver(request.seed)
        result = Result(
            instance=prepared.source.name,
            method=request.method.label,
            backend=self.backend.label,
            treatment=prepared.treatment,
            status="error",
            front=request.method.plugin.traits["front"],
            tolerance=self.tolerance,
            seed=request.seed,
            cost={
                "build_seconds": prepared.build_seconds,
                "compile_seconds": prepared.compile_seconds,
            },
        )
        progress("bounds")
        try:
            bounds = self.bounds(request, deadline.share(_BOUNDS_SHARE))
        except Infeasible:
            progress("explaining the infeasibility")
            conflict = constraints_in_conflict(prepared.compiled, solver, deadline)
            result = replace(result, status="infeasible", message=conflict.message)
            result = replace(result, conflict=conflict.details)
        except (Unbounded, LimitReached, SolverError) as error:
            result = _failed(result, error)
        else:
            result = self._with_method(result, request, bounds, solver, deadline, progress)
        options = {k: v[0] if len(v) == 1 else v for k, v in solver.options.items()}
        record = {"name": self.backend.plugin.name, "version": self._version, "picked": self.picked}
        result.solver.update(record, options=self.backend.parameters | options)
        result.cost["peak_memory_mb"] = _peak_memory()
        return result

    def _with_method(
        self,
        result: Result,
        request: Request,
        bounds: Bounds,
        solver: Solver,
        deadline: Deadline,
        progress: Progress,
    ) -> Result:
        compiled, source = self.prepared.compiled, self.prepared.source
        goals = goals_of(compiled, self.selection(request), bounds)
        until = deadline.share(_METHOD_SHARE)
        workspace = Workspace(compiled, goals, bounds, solver, self.tolerance, until, result.front)
        workspace.jobs = request.jobs
        if source.family and source.family.decoder and source.instance:
            workspace.decoder = partial(
                source.family.decoder, source.instance, compiled.crisp.model
            )
        result = replace(result, bounds=bound_records(goals), goals=goal_records(goals, None))

        progress(request.method.plugin.name)
        began, found = time.perf_counter(), Found([])
        try:
            found = run_method(request.method, workspace, progress)
        except (Infeasible, Unbounded, SolverError) as error:
            result = _failed(result, error)
        seconds, solves, solver_seconds = time.perf_counter() - began, solver.solves, solver.seconds

        began = time.perf_counter()
        workspace.deadline = Deadline.after(0) if found.interrupted else deadline
        try:
            if found.points:
                progress("audit")
                result = self._with_plans(result, request, workspace, found)
            elif found.stopped:
                result = replace(result, status="timeout", message=found.stopped)
            elif result.status == "infeasible" or not result.message:
                result = _without_plan(result, workspace)
        except SolverError as error:
            result = _failed(result, error)
        result.cost.update(
            bounds_seconds=bounds.seconds,
            solver_seconds=solver_seconds,
            method_seconds=seconds,
            audit_seconds=time.perf_counter() - began,
            bounds_solves=bounds.solves,
            method_solves=solves,
            audit_solves=solver.solves - solves,
        )
        notes = tuple(dict.fromkeys(workspace.notes))
        return replace(result, solves=bounds.solves + solves, seconds=seconds, notes=notes)

    def _with_plans(
        self, result: Result, request: Request, workspace: Workspace, found: Found
    ) -> Result:
        audited = _audited(self._auditor, workspace, found, request.method.parameters["repair"])
        plans = [plan_from(self.prepared, workspace.goals, x, verdict) for x, verdict in audited]
        status, message = _status(request, workspace, found)
        proof = None if result.front or found.stopped else proof_of(found.points[0])
        gap = max(workspace.gap, workspace.bounds.gap)
        result = replace(
            result,
            status=status,
            message=message,
            complete=workspace.complete and status == "optimal",
            goals=goal_records(workspace.goals, audited[0][0]),
            optimum=proof.optimum if proof else (),
            optimum_unit=proof.units if proof else (),
            gap=gap if math.isfinite(gap) and status != "heuristic" and not found.stopped else None,
        )
        if result.front:
            points = [[item.goal.form(x) for item in workspace.objectives] for x, _ in audited]
            result = replace(result, front_metrics=indicators(points, points))
        else:
            workspace.notes += advice(self.prepared, audited[0][0])
        if request.scenarios:
            plans = _stressed(plans, [x for x, _ in audited], request, workspace)
        plans = [replace(plan, metrics=self._metrics(plan, result)) for plan in plans]
        return replace(result, plans=tuple(plans))

    def _metrics(self, plan: Plan, result: Result) -> dict[str, Any]:
        numbers = {}
        for name, metric in self.registry.all("metric").items():
            try:
                numbers[name] = {
                    key: float(value) if value is not None and math.isfinite(value) else None
                    for key, value in metric.target(plan, result).items()
                }
            except Exception as error:
                message = f"The metric '{name}' of '{metric.package}' failed: {error!r}"
                warnings.warn(message, SatisficeWarning, stacklevel=1)
        return numbers

    def _solver(self, seed: int) -> Solver:
        return Solver(self.backend.label, self.backend, seed)


def _audited(
    auditor: Auditor, workspace: Workspace, found: Found, repair: bool
) -> list[tuple[Vector, Verdict]]:
    """The audited plans, distinct and in order. Ctrl-C skips the searches that are left."""
    audited = {}
    for point in found.points:
        try:
            x, verdict = auditor.audited(workspace, point, repair=repair)
        except KeyboardInterrupt:
            workspace.deadline = Deadline.after(0)
            x, verdict = auditor.audited(workspace, point, repair=False)
        audited[tuple(item.goal.form(x) for item in workspace.judged)] = x, verdict
    return [audited[key] for key in sorted(audited)]


def _status(request: Request, workspace: Workspace, found: Found) -> tuple[Status, str]:
    if found.stopped:
        return "incomplete", found.stopped
    if not workspace.bounds.proved:
        return "incomplete", "A limit stopped a solve for the bounds, so they are not proved."
    if not workspace.proved:
        return "incomplete", "A limit stopped a solve, so the plan is not proved optimal."
    unsolved = any(proof_of(point) is None for point in found.points)
    return "heuristic" if request.method.plugin.traits["heuristic"] or unsolved else "optimal", ""


def _stressed(
    plans: list[Plan], points: list[Vector], request: Request, workspace: Workspace
) -> list[Plan]:
    test = StressTest(workspace.compiled, request.scenarios, request.draws, request.seed)
    if not test.has_uncertainty:
        workspace.notes.append("The model has no uncertain numbers, so all scenarios are the same.")
    try:
        outcomes = [test.of(x, workspace.solver, workspace.deadline) for x in points]
    except (LimitReached, Unbounded, Infeasible) as error:
        workspace.notes.append(f"The stress test did not finish. {error}")
        return plans
    return [replace(plan, scenarios=found) for plan, found in zip(plans, outcomes, strict=True)]


def _without_plan(result: Result, workspace: Workspace) -> Result:
    """The model has plans, since it has bounds. So the goals, or else the method, are at fault."""
    conflict = goals_in_conflict(workspace)
    if conflict is not None:
        return replace(
            result, status="infeasible", message=conflict.message, conflict=conflict.details
        )
    cause = "its own constraints cannot be met" if result.message else "none found"
    return replace(result, status="error", message=f"The method gave no plan: {cause}.")


def _failed(result: Result, error: Exception) -> Result:
    if isinstance(error, SolverError) and os.environ.get("SATISFICE_DEBUG"):
        raise error
    statuses: dict[type, Status] = {
        Infeasible: "infeasible",
        Unbounded: "unbounded",
        LimitReached: "timeout",
    }
    return replace(result, status=statuses.get(type(error), "error"), message=str(error))


def _peak_memory() -> float:
    """Of this process so far, in megabytes."""
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 2**20
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
