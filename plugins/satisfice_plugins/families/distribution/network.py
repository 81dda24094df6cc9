"""The tables as the look-ups that the model, the decoder and the plan's tables share."""

from collections import defaultdict
from statistics import fmean

from satisfice import Instance
from satisfice_plugins.families.algebra import grouped, keyed

Demand = tuple[str, str, str]
"""Customer, product and period."""


class Network:
    """Only the combinations that exist, and the cost and risk of one unit of each activity."""

    def __init__(self, instance: Instance) -> None:
        self.periods = instance.periods
        self.failure_probability: float = instance.settings["failure_probability"]
        self.centres = keyed(instance.rows("centres"), "centre")
        self.modes = keyed(instance.rows("modes"), "mode")
        self.stock = keyed(instance.rows("stock"), "centre", "product")
        self.outbound = {(r["centre"], r["customer"]): r["cost"] for r in instance.rows("outbound")}

        needs = keyed(instance.rows("demand"), "customer", "product", "period")
        self.demand: dict[Demand, float] = {k: r["demand"] for k, r in needs.items() if r["demand"]}
        self.product_demand: defaultdict[tuple[str, str], float] = defaultdict(float)
        for (_, product, period), units in self.demand.items():
            self.product_demand[product, period] += units

        routes = grouped(self.outbound, 1)
        self.candidates = {
            (customer, product): [d for d, _ in routes[customer] if (d, product) in self.stock]
            for customer, product, _ in self.demand
        }
        """The centres that can serve each customer with each product."""

        self.orders: dict[tuple[str, str, str, str], tuple[float, float]] = {}
        """The cost and the risk of one unit, by supplier, centre, product and period."""
        delivering = grouped(instance.rows("suppliers"), "supplier")
        for route in instance.rows("inbound"):
            supplier, site = route["supplier"], (route["centre"], route["product"])
            for row in delivering[supplier] if site in self.stock else ():
                chance = row["disruption_probability"]
                cost = (1 - chance) * route["cost"] + chance * self.stock[site]["price"]
                self.orders[supplier, *site, row["period"]] = cost, chance * route["cost"]

        self.rates: dict[tuple[str, str], float] = {}
        """What is charged for one unit, by mode and product."""
        averaged = instance.settings.get("mode_costs") == "average"
        for product, rows in grouped(instance.rows("mode_costs"), "product").items():
            mean = fmean(row["cost"] for row in rows)
            self.rates |= {(r["mode"], product): mean if averaged else r["cost"] for r in rows}

    def can_fail(self, centre: str) -> bool:
        return bool(self.centres[centre]["can_fail"])

    def chance(self, centre: str, level: int) -> float:
        """The chance that this centre, at this level of a chain, is the one that serves."""
        q = self.failure_probability
        return q**level * (1 - q if self.can_fail(centre) else 1)

    def shortage_price(self, centre: str, product: str) -> float:
        """The cost of one unit short, which is also its risk."""
        return float(self.stock[centre, product]["price"] + self.centres[centre]["shortage_cost"])
