"""Finding the penalties that hide an objective's other costs, from the duals of its relaxation.

A penalty on a row becomes one of the `Shortfalls`. One on a bound, as in `1e9 * (1 - x)` with
`x <= 1`, makes that bound the origin of x. The duals need no trust: any give the same function.
Without this, a network with a paid penalty of 1e9 gets a wrong payoff row: the second solver cannot
see the other costs either.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from satisfice import tolerances
from satisfice.compiling.forms import Form
from satisfice.compiling.relaxation import BRIEF, relaxed_optimum
from satisfice.compiling.steps import divisor
from satisfice.solving.arrays import entry_rows, row_reduce
from satisfice.solving.protocol import Arrays, Flags, Indices, Vector
from satisfice.solving.reductions.bounds import NewBounds
from satisfice.solving.reductions.chain import Chain
from satisfice.solving.reductions.normal import has_moderate_rows
from satisfice.solving.reductions.shortfalls import Shortfalls

# An objective may hide a penalty if it is a multiple of some row but for this share.
_PARALLEL = 2.0**-17
# An ordinary cost may be this small a share of an integer's.
_FIXED_CHARGE = 2.0**-23
# Of the largest cost in play: a price above the first share belongs to the penalty, and a cost
# below the second is hidden by it.
_DEAR, _HIDDEN = 2.0**-10, 2.0**-13
# Penalties may be of several sizes. They must hide at least this share of the costs that are left.
_MOST_SIZES, _HIDDEN_SHARE = 3, 0.2
# A price is cut to this many digits, and a cost that is left is a decimal if it is this much
# nearer to one than chance would have it.
_PRICE_DIGITS, _NO_CHANCE = 10, 50
# A row of integers gets a slack only if no coefficient has more steps than this.
_MOST_STEPS = 2.0**17
# The terms of the priced rows may be this many times those of the objective. If they are more, each
# row is widened by this share of its terms.
_MOST_GROWTH, _HAIR = 200, 1e-6


def hidden_penalties(
    plain: Chain, form: Chain, objectives: Sequence[Form], steps: Sequence[float | None]
) -> tuple[Chain, list[Form], Vector]:
    """`plain` and its objectives, with each hidden penalty on a column of its own; and for each
    column its penalised bound, or 0. `form` is the normal form of `plain.arrays`.
    """
    arrays = plain.arrays
    prices, rests = np.zeros((len(objectives), len(arrays.row_lower))), list(objectives)
    origin, lower, upper = np.zeros(len(arrays.cost)), arrays.lower.copy(), arrays.upper.copy()
    for k, (objective, step) in enumerate(zip(objectives, steps, strict=True)):
        cost, moved = form.linear(objective.coefficients)
        suspect = _may_hide_costs(form.arrays, cost, objective.constant + moved)
        # Along a chain of small coefficients, scaling makes ordinary costs look like penalties.
        if suspect and has_moderate_rows(arrays):
            suspect = _may_hide_costs(arrays, objective.coefficients, objective.constant)
        if not suspect or not (found := relaxed_optimum(form.arrays, cost)):
            continue
        x, duals = found[0], _within_digits(form, objective, *found)
        duals[_is_unfit(form)] = 0.0
        duals[_too_fine(arrays, form, np.flatnonzero(duals))] = 0.0
        if (dear := _dear_prices(form.arrays, cost, x, duals) / form.row_scale).any():
            prices[k], rests[k] = (
                _in_steps(arrays, form, objective, dear, step)
                if step
                else _in_decimals(arrays, form, objective, dear, x)
            )
        bounds = _origin(arrays, form, rests[k].coefficients, x)
        there, (low, high) = bounds != 0, _stated_bounds(arrays)
        origin[there], lower[there], upper[there] = bounds[there], low[there], high[there]
    plain, rows = plain.then(NewBounds(lower, upper)), np.flatnonzero(prices.any(axis=0))
    if not len(rows):
        return plain, rests, origin
    short = _shortfalls(plain.arrays, form, rows, prices := prices[:, rows])
    for k, (own, price) in enumerate(zip(rests, prices, strict=True)):
        coefficients = np.append(own.coefficients, -price * short.units)
        rests[k] = Form(coefficients, own.constant + float(price @ short.limits), own.error_bound)
    return plain.then(short), rests, np.append(origin, np.zeros(len(rows)))


def _within_digits(form: Chain, objective: Form, x: Vector, duals: Vector) -> Vector:
    """Along a chain of small coefficients, duals can grow far beyond any cost, and the rounding
    errors of rows at such prices would show. With every row a hair wider, the least duals win.
    """
    arrays, levels = form.arrays, np.abs(form.invert(x)) + np.abs(form.scale)
    terms = abs(form.written.matrix) @ levels / form.row_scale
    if np.abs(duals) @ terms <= _MOST_GROWTH * objective.size(levels):
        return duals
    low, high = arrays.row_lower - _HAIR * terms, arrays.row_upper + _HAIR * terms
    cost = form.linear(objective.coefficients)[0]
    found = relaxed_optimum(replace(arrays, row_lower=low, row_upper=high), cost)
    return found[1] if found else duals


def _origin(arrays: Arrays, form: Chain, costs: Vector, x: Vector) -> Vector:
    """Per column, the bound at which a large cost keeps it in x, or 0."""
    cost, (low, high) = form.linear(costs)[0], _stated_bounds(arrays)
    bounds = np.where(cost > 0, low, high)
    # Integers are exact, so their costs can be larger before they do harm.
    there = np.where(arrays.integer, _PARALLEL, _DEAR) * np.abs(cost) > _least(cost)
    there &= (low < high) & (np.abs(form.convert(bounds) - x) <= tolerances.ROW)
    return np.where(there, bounds, 0.0)


def _in_steps(
    arrays: Arrays, form: Chain, objective: Form, prices: Vector, step: float
) -> tuple[Vector, Form]:
    """Nearby prices, and the objective less the priced rows, still in multiples of its step."""
    rows = np.flatnonzero(prices)
    grains = step / _row_steps(arrays, form, rows)
    prices[rows] = np.nan_to_num(np.rint(prices[rows] / grains) * grains)
    rest = objective.coefficients - prices @ arrays.matrix
    whole = arrays.integer & (form.arrays.lower < form.arrays.upper)
    rest[whole] = np.rint(rest[whole] / step) * step
    return prices, replace(objective, coefficients=rest)


def _in_decimals(
    arrays: Arrays, form: Chain, objective: Form, prices: Vector, x: Vector
) -> tuple[Vector, Form]:
    """The same for an objective with no step. A cost that was added to 1e9 has only seven digits.

    If that matters, costs that were short decimals are restored, and others get an error bound.
    """
    rest, sizes = objective.coefficients - prices @ arrays.matrix, abs(prices) @ abs(arrays.matrix)
    noise, best = np.finfo(float).eps * sizes, _beside_penalties(form, prices, rest, x)
    levels = np.maximum(np.abs(form.invert(x)), np.abs(form.invert(best)))
    lost = np.where(np.abs(rest) <= 8 * noise, rest, 0.0)
    # A column that x leaves at 0 may be in a plan that ties with it.
    usual = np.median(np.abs(x[x != 0])) if x.any() else 1.0
    spare = np.abs(form.scale) * np.minimum(usual, form.arrays.upper - form.arrays.lower)
    error = max((noise + np.abs(lost)) @ levels, ((noise + np.abs(lost)) * spare).max())
    small = np.abs(rest) * (np.abs(rest) < _DEAR * sizes.max())
    small *= _origin(arrays, form, rest - lost, x) == 0  # A bound's penalty is no ordinary cost.
    if error <= tolerances.ROUNDING * small @ levels:
        return prices, replace(objective, coefficients=rest - lost)
    cut = np.array([float(f"{price:.{_PRICE_DIGITS}g}") for price in prices.tolist()])
    near, touched = objective.coefficients - cut @ arrays.matrix, np.flatnonzero(noise)
    short, decimals = near.copy(), -np.ceil(np.log10(_NO_CHANCE * noise[touched])).astype(int)
    short[touched] = list(map(round, near[touched].tolist(), decimals.tolist()))
    if (np.abs(short - near) <= 2 * noise).all() and _least(short) >= _HIDDEN * _least(rest - lost):
        return cut, replace(objective, coefficients=short)
    # A margin near the solver's tolerance on the costs that are left would only mislead it.
    error_bound = float(error + 4 * tolerances.SOLVER * (small * (sizes > 0)) @ levels)
    return prices, Form(rest - lost, objective.constant, error_bound)


def _beside_penalties(form: Chain, prices: Vector, rest: Vector, x: Vector) -> Vector:
    """The optimum of the other costs where the priced rows bind. The penalty hid them from x."""
    arrays, cost = form.arrays, form.linear(rest)[0]
    limits = np.where(prices > 0, arrays.row_lower, arrays.row_upper)
    low, high = (np.where(prices, limits, end) for end in (arrays.row_lower, arrays.row_upper))
    found = cost.any() and relaxed_optimum(replace(arrays, row_lower=low, row_upper=high), cost)
    return found[0] if found else x


def _shortfalls(arrays: Arrays, form: Chain, rows: Indices, prices: Vector) -> Shortfalls:
    signs = -np.sign(prices[np.abs(prices).argmax(axis=0), np.arange(len(rows))])
    limits = np.where(signs > 0, arrays.row_upper[rows], arrays.row_lower[rows])
    terms, steps = arrays.matrix[rows], _row_steps(arrays, form, rows)
    counts = (limits - terms @ form.origin) / steps
    steps[np.abs(counts - np.rint(counts)) > tolerances.SOLVER] = np.nan
    return Shortfalls(rows, terms, signs, steps, limits)


def _may_hide_costs(arrays: Arrays, cost: Vector, constant: float) -> bool:
    """A cost stands out, the terms may cancel the constant, or they are nearly a row's multiple."""
    matrix, top = arrays.matrix, np.abs(cost).max(initial=0)
    stands_out = np.where(arrays.integer, _FIXED_CHARGE, _PARALLEL) * np.abs(cost) > _least(cost)
    if stands_out.any() or (0 < top <= abs(constant) and matrix.nnz < BRIEF):
        return True
    ratios = cost[matrix.indices] / matrix.data
    low, high = (row_reduce(end, matrix, ratios, 0.0) for end in (np.minimum, np.maximum))
    apart, size = high - low, np.abs(high)
    return bool(((apart < _PARALLEL * size) & (apart > tolerances.ROUNDING * size)).any())


def _dear_prices(arrays: Arrays, cost: Vector, x: Vector, duals: Vector) -> Vector:
    """The large duals, if they make the costs of the columns in play much smaller.

    In a transport model, the cost is nearly a sum of the supply rows too. The duals know that it is
    the demand rows whose slacks a good plan closes.
    """
    # An unpaid penalty rests at 0. A reward that the rows keep there is in play all the same.
    drawn = np.where(cost < 0, arrays.upper > 0, arrays.lower < 0)
    matrix, used = arrays.matrix, drawn | (np.abs(x) > tolerances.ROW)
    effects = np.abs(duals) * row_reduce(np.maximum, matrix, np.abs(matrix.data), 0.0)
    top = np.abs(cost[used]).max(initial=0)
    prices, reduced = np.zeros(len(duals)), np.abs(cost - duals @ matrix)
    noise = tolerances.ROUNDING / 10 * np.abs(cost).max()
    for _ in range(_MOST_SIZES):
        dear = np.where(effects >= _DEAR * top, duals, 0.0)
        rest = np.abs(cost - dear @ matrix)
        rest[rest <= noise] = 0.0
        # A large cost that is left is a bound's, as a column's reduced cost says.
        on_bound = reduced >= _DEAR * top
        hidden = rest[rest > 0] < _HIDDEN * top
        # A penalty's price cancels a cost or dwarfs it. A budget's is only near each item's worth.
        charged = np.abs(dear) @ abs(matrix)
        ordinary = (np.minimum(rest, np.abs(cost)) > _DEAR * charged)[charged > 0]
        if hidden.sum() >= _HIDDEN_SHARE * len(hidden) and 2 * ordinary.sum() <= len(ordinary):
            prices = dear
        smaller = rest[used & ~on_bound].max(initial=0)
        if not 0 < smaller < top:
            break
        top = smaller
    return prices


def _is_unfit(form: Chain) -> Flags:
    """Rows that are only bounds, or have a big-M, which would multiply a price, or are robust.

    A robust row's column is worked out afresh after each solve, which would leave its slack behind.
    """
    arrays = form.written
    robust = abs(arrays.matrix[:, [each.column for each in form.largest]]).sum(axis=1) > 0
    free = (form.arrays.integer & (form.arrays.lower < form.arrays.upper)).astype(float)
    given, now = (abs(matrix) @ free for matrix in (arrays.matrix, form.arrays.matrix))
    shrunk = given > (1 + tolerances.ROUNDING) * now * form.row_scale
    return np.asarray(robust | shrunk | (np.diff(arrays.matrix.indptr) == 1))


def _too_fine(arrays: Arrays, form: Chain, rows: Indices) -> Indices:
    """The rows of integers whose slack no solver could count, as a budget's in cents."""
    terms = form.arrays.matrix[rows]
    whole = abs(terms) @ ~arrays.integer == 0
    largest = row_reduce(np.maximum, terms, np.abs(terms.data), 0.0) * form.row_scale[rows]
    return rows[whole][~(largest[whole] <= _MOST_STEPS * _row_steps(arrays, form, rows[whole]))]


def _stated_bounds(arrays: Arrays) -> tuple[Vector, Vector]:
    """The columns' bounds, with those that are written as rows."""
    matrix, lower, upper = arrays.matrix, arrays.lower.copy(), arrays.upper.copy()
    alone = (np.diff(matrix.indptr) == 1)[rows := entry_rows(matrix)] & (matrix.data != 0)
    ends = [end[rows[alone]] / matrix.data[alone] for end in (arrays.row_lower, arrays.row_upper)]
    np.maximum.at(lower, matrix.indices[alone], np.minimum(*ends))
    np.minimum.at(upper, matrix.indices[alone], np.maximum(*ends))
    whole = np.ceil(lower - tolerances.SOLVER), np.floor(upper + tolerances.SOLVER)
    return np.where(arrays.integer, whole[0], lower), np.where(arrays.integer, whole[1], upper)


def _row_steps(arrays: Arrays, form: Chain, rows: Indices) -> Vector:
    """For each of these rows, a divisor of its changes. NaN if a continuous column moves it."""
    movable, terms = form.arrays.lower < form.arrays.upper, arrays.matrix[rows]
    changes = terms.data * np.where(movable, np.where(arrays.integer, 1, np.nan), 0)[terms.indices]
    return np.array([divisor(row) or np.nan for row in np.split(changes, terms.indptr[1:])[:-1]])


def _least(cost: Vector) -> float:
    return float(np.abs(cost[cost != 0]).min(initial=np.inf))
