"""Every numerical tolerance of the core, each with its reason."""

DEFAULT = 1e-6
"""The default optimality tolerance, as a share of an objective's range."""

SOLVER = 1e-9
"""What back ends are asked to use for feasibility and integrality. At their own defaults, solvers
accept a point one unit beyond a row whose coefficients are near a million."""

ROW = 1e-6
"""The audit's allowance on a row, in the row's own unit, or in its largest coefficient if that is
smaller than 1. The solving layer allows a tenth of it, so that what it accepts passes."""

CONTINUOUS = 1e-9
"""Added to a row's allowance per unit of its continuous terms, which solvers only approximate."""

ROUNDING = 1e-12
"""The relative error of a sum of many doubles. Values nearer than this are the same value."""

SNAP = 1e-10
"""A continuous value this near a whole number is taken as that number, if it stays feasible."""

HOLD = 0.02
"""When a solver calls a stage infeasible although a point is known, rows are widened to that point
and by this share of their allowance. The earlier answer had used the solver's own tolerance."""

EXACT_STEP = 0.9
"""A gap of less than one step proves an optimum. The rest is room for the solver's rounding."""

HELD_GAP = 1e-3
"""At the default tolerance, an objective that is then held gets only this share of the gap: a
nearly optimal plan can differ widely from the optimal one in the objectives that follow."""

ZERO_RANGE = 1e-9
"""Best and worst count as equal when they differ by less than this share of their size. Solvers
cannot tell continuous values apart more finely. Objectives with a step are compared by the step."""

SMALLEST_TERM = 1e-2
"""With a loose tolerance, terms lighter than this share of the heaviest do not tighten the gap.
Otherwise an augmentation of 1e-4 would take back all the speed that the tolerance should buy."""

FINEST_STEP = 1e-10
"""An objective whose step is a smaller share of its largest coefficient counts as continuous."""

LARGEST_NUMBER = 1e15
"""Solvers refuse larger coefficients, or take them for infinity."""

INFINITE_BOUND = 1e20
"""Solvers take a bound or a limit of this size to mean that there is none."""

MOST_MERGED_STEPS = 5e7
"""Lexicographic stages are merged into one weighted sum only while its values stay below this, so
that one step is still far above the solver's tolerance."""

STEEPEST_TRADE = 1e5
"""Within a solver's tolerance, the audit's rival may be a hair worse on one goal, and on a steep
front that buys a visible gain on another. A gain counts only beyond this multiple of the loss."""
