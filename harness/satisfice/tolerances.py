"""Every numerical tolerance of the core, each with its reason."""

DEFAULT = 1e-6
"""The default optimality tolerance, as a share of an objective's range."""

VISIBLE = 10
"""A best or worst value that is off by this many tolerances is not proved, whatever the cause."""

SOLVER = 1e-9
"""What back ends are asked to use for feasibility and integrality. At their own defaults, solvers
accept a point one unit beyond a row whose coefficients are near a million."""

LOOSE_SOLVER = 1e-7
"""What a back end is asked for once it has failed at the tight tolerance. Most solvers use it."""

ROW = 1e-6
"""The audit's allowance on a row of the normal form, or on its largest coefficient if that is
smaller than 1; in a row of integers, on its smallest. The solving layer allows a tenth of it, so
that what it accepts passes."""

CLEAN = 1e-5
"""A point that uses more than this share of a row's allowance has leant on a solver's tolerance."""

CONTINUOUS = 1e-9
"""Added to a row's allowance per unit of its continuous terms, which solvers only approximate."""

ROUNDING = 1e-12
"""The relative error of a sum of many doubles. Values nearer than this are the same value."""

LAST_DIGITS = 2e-15
"""The relative error of a few operations on doubles, by which implied bounds are kept safe."""

SNAP = 1e-10
"""A continuous value this near 0 in the normal form is taken as 0, if the point stays feasible."""

FIXED_NOISE = 1e-5
"""A variable fixed this near its domain got its value from a solver: Gurobi's integers, the
loosest, are whole to this tolerance."""

SAFE_SPAN = 1e5
"""Where a row's coefficients span more, solvers begin to fail, so a failure then names the row."""

HOLD = 0.02
"""When a solver fails on a stage although a point is known, rows are widened to that point and by
up to this share of their allowance. The earlier answer had used the solver's own tolerance."""

EXACT_STEP = 0.9
"""A gap of less than one step proves an optimum. The rest is room for the solver's rounding."""

HELD_GAP = 1e-3
"""At the default tolerance, an objective that is then held gets only this share of the gap: a
nearly optimal plan can differ widely from the optimal one in the objectives that follow."""

ZERO_RANGE = 1e-9
"""Best and worst count as equal when they differ by less than this share of the terms in play.
Solvers cannot tell continuous values apart more finely. Objectives with a step go by the step."""

PLAIN_NOISE = 1e-3
"""A range below this share of what solvers resolve is a rounding error. Between the two, it is not
known whether the objective is constant."""

SMALLEST_TERM = 1e-2
"""With a loose tolerance, terms lighter than this share of the heaviest do not tighten the gap.
Otherwise an augmentation of 1e-4 would take back all the speed that the tolerance should buy."""

FINEST_STEP = 1e-10
"""An objective whose step is a smaller share of its largest coefficient counts as continuous."""

NEGATIVE_CURVATURE = 1e-9
"""A quadratic form is convex but for rounding if, with its diagonal scaled to 1, no eigenvalue is
below minus this share of the largest."""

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
