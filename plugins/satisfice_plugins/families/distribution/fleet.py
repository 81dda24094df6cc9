"""The cheapest use of the transport modes, for the decoder.

Modes share no constraint with the other decisions and carry no risk, so every efficient plan uses
them in the same, cheapest way. It is found once, and needs no genes.
"""

from typing import Any

from satisfice_plugins.families.distribution.network import Network

# A limit on nodes, unlike one on time, gives the same plan on every machine.
_OPTIONS = {"mip_rel_gap": 1e-9, "node_limit": 2000}


def cheapest_transport(net: Network, model: Any) -> list[tuple[Any, float]] | None:
    """Values for `trips` and `carried`, or None if the modes cannot carry the demand."""
    values = []
    for period in net.periods:
        found = _one_period(net, model, period)
        if found is None:
            return None
        values += found
    return values


def _one_period(net: Network, model: Any, t: str) -> list[tuple[Any, float]] | None:
    import numpy as np
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import dok_array

    demand = {p: units for (p, period), units in net.product_demand.items() if period == t}
    cargoes = [(m, p) for m, p in net.rates if p in demand]
    if not cargoes:
        return None if demand else []
    modes = {m: row for row, m in enumerate(dict.fromkeys(m for m, _ in cargoes))}
    products = {p: row for row, p in enumerate(demand, len(modes))}

    # Columns: the trips of each mode, then each cargo. Rows: each mode's room, then each demand.
    matrix = dok_array((len(modes) + len(products), len(modes) + len(cargoes)))
    for m, row in modes.items():
        matrix[row, row] = -net.modes[m]["vehicle_capacity"]
    for column, (m, p) in enumerate(cargoes, len(modes)):
        matrix[modes[m], column] = matrix[products[p], column] = 1
    needed = list(demand.values())
    rows = LinearConstraint(matrix, [-np.inf] * len(modes) + needed, [0] * len(modes) + needed)
    cost = [net.modes[m]["trip_cost"] for m in modes] + [net.rates[cargo] for cargo in cargoes]
    whole = np.arange(len(cost)) < len(modes)
    most_trips = [min(net.modes[m]["max_trips"], model.trips[m, t].ub) for m in modes]
    upper = np.array(most_trips + [np.inf] * len(cargoes))

    point = milp(
        cost, integrality=whole, bounds=Bounds(0, upper), constraints=rows, options=dict(_OPTIONS)
    ).x
    if point is not None:
        # Solving again at the rounded trips removes what the integrality tolerance let through.
        trips = np.where(whole, point.round(), 0)
        point = milp(cost, bounds=Bounds(trips, np.where(whole, trips, upper)), constraints=rows).x
    if point is None:
        return None
    variables = [model.trips[m, t] for m in modes] + [model.carried[m, p, t] for m, p in cargoes]
    return [(v, value) for v, value in zip(variables, point.tolist(), strict=True) if value > 0]
