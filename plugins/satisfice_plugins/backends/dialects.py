"""What the solvers behind Pyomo call their options."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from satisfice import Limits


@dataclass(frozen=True)
class Dialect:
    """The names of one solver's options. Each has a default gap that would drop Pareto points."""

    relative_gap: str
    absolute_gap: str | None
    seconds: str
    tolerances: tuple[str, ...] = ()
    seed: str | None = None
    threads: str | None = None
    always: Mapping[str, Any] = field(default_factory=dict)
    no_presolve: Mapping[str, Any] = field(default_factory=dict)

    def needed(self, limits: Limits) -> dict[str, Any]:
        """The options that a proof and the time limit rest on."""
        chosen = {self.relative_gap: 0, **self.always}
        chosen |= dict.fromkeys(self.tolerances, limits.precision)
        if self.absolute_gap:
            chosen[self.absolute_gap] = limits.gap
        if limits.seconds is not None:
            whole = self is DIALECTS["glpk"]
            seconds = max(limits.seconds, 1e-3)
            chosen[self.seconds] = math.ceil(seconds) if whole else seconds
        return chosen

    def tuning(self, limits: Limits, threads: int) -> dict[str, Any]:
        """The options that a solve can do without."""
        if self is DIALECTS["cbc"] and threads == 1:
            threads = 0  # CBC counts those beside its own.
        # CBC takes a seed of 0 to mean the time of day.
        named = (self.seed, 1 + limits.seed % 1_999_999_999), (self.threads, threads)
        chosen = {name: value for name, value in named if name}
        return chosen if limits.presolve else chosen | dict(self.no_presolve)


DIALECTS = {
    "gurobi": Dialect(
        *("MIPGap", "MIPGapAbs", "TimeLimit"),
        ("IntFeasTol", "FeasibilityTol", "OptimalityTol"),
        *("Seed", "Threads"),
        no_presolve={"Presolve": 0},
    ),
    "cplex": Dialect(
        *("mip_tolerances_mipgap", "mip_tolerances_absmipgap", "timelimit"),
        ("mip_tolerances_integrality", "simplex_tolerances_feasibility"),
        *("randomseed", "threads"),
        always={"preprocessing_reduce": 1},  # Its dual reductions can cut off optima.
        no_presolve={"preprocessing_presolve": "n"},
    ),
    "scip": Dialect(
        *("limits/gap", "limits/absgap", "limits/time"),
        ("numerics/feastol",),
        *("randomization/randomseedshift", "lp/threads"),
        no_presolve={"presolving/maxrounds": 0},
    ),
    "cbc": Dialect(
        *("ratioGap", "allowableGap", "seconds"),
        ("integerTolerance", "primalTolerance", "dualTolerance", "increment"),
        *("randomCbcSeed", "threads"),
        # Its preprocessing cuts off optima when coefficients are large.
        always={"timeMode": "elapsed", "preprocess": "off"},
        no_presolve={"presolve": "off", "cuts": "off"},
    ),
    # With its presolvers, glpsol does not say that an LP is infeasible, and may never return.
    "glpk": Dialect("mipgap", None, "tmlim", always={"nopresol": None, "nointopt": None}),
}

# As in MOSEK, Knitro and cuOpt; GAMS; BARON; Xpress; and CP Optimizer.
_RELATIVE = r"gap|optcr|epsr|relstop|relativeoptimality"
_ABSOLUTE = r"abs.*gap|gap.*abs|allowablegap|optca|epsa|absstop"


def family_of(solver: str) -> str:
    """The solver itself, whichever of Pyomo's interfaces is named: `appsi_cplex` is `cplex`."""
    known = (*DIALECTS, "highs", "xpress")
    return next((word for word in solver.split("_") if word in known), solver)


def leaves_a_gap(options: Mapping[str, Any]) -> bool:
    """Whether the user has set a gap other than 0."""
    gaps = f"{_RELATIVE}|{_ABSOLUTE}"
    return any(value != 0 for name, value in options.items() if re.search(gaps, name.lower()))


def closes_the_gap(options: Mapping[str, Any]) -> bool:
    """Whether the user has set a relative gap to 0."""
    names = [name.lower() for name, value in options.items() if value == 0]
    return any(re.search(_RELATIVE, name) and not re.search(_ABSOLUTE, name) for name in names)
