"""The cheapest use of the transport modes, for the decoder.

Modes share no constraint with the other decisions and carry no risk, so every efficient plan uses
them in the same, cheapest way. It is found once, and needs no genes.
"""

from typing import Any

from satisfice_plugins.families.algebra import grouped
from satisfice_plugins.families.distribution.network import Network

_OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    # Tight, or a sliver of a trip could carry whole units.
    "mip_feasibility_tolerance": 1e-9,
    # A limit on nodes, unlike one on time, gives the same plan on every machine.
    "mip_max_nodes": 2000,
}


def cheapest_transport(net: Network, model: Any) -> list[tuple[Any, float]] | None:
    """Values for `trips` and `carried`, or None if the modes cannot carry the demand."""
    carriable = {product for _, product in net.rates}
    if any(product not in carriable for product, _ in net.product_demand):
        return None
    values = []
    for cargoes in grouped(model.carried, 2).values():
        found = _one_period(net, model, cargoes)
        if found is None:
            return None
        values += found
    return values


def _one_period(
    net: Network, model: Any, cargoes: list[tuple[str, str, str]]
) -> list[tuple[Any, float]] | None:
    import highspy

    highs = highspy.Highs()
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    carried = {cargo: highs.addVariable(obj=net.rates[cargo[:2]]) for cargo in cargoes}
    trips = {}
    for (m, t), aboard in grouped(cargoes, 0, 2).items():
        mode = net.modes[m]
        most = min(mode["max_trips"], model.trips[m, t].ub)
        trips[m, t] = highs.addIntegral(ub=most, obj=mode["trip_cost"])
        highs.addConstr(sum(carried[c] for c in aboard) <= mode["vehicle_capacity"] * trips[m, t])
    for need, shares in grouped(cargoes, 1, 2).items():
        highs.addConstr(sum(carried[c] for c in shares) == net.product_demand[need])

    # HiGHS keeps one thread count per process: if that is not 1 already, 0 accepts what it is.
    for threads in (1, 0):
        highs.setOptionValue("threads", threads)
        if highs.run() != highspy.HighsStatus.kError:
            break
    if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return None
    point = highs.getSolution().col_value
    values = [(model.trips[key], round(point[v.index])) for key, v in trips.items()]
    values += [(model.carried[key], point[v.index]) for key, v in carried.items()]
    return [(variable, value) for variable, value in values if value > 0]
