"""The quantities over which each price of a supplier holds."""

import math
from operator import itemgetter
from typing import NamedTuple

from satisfice import Instance
from satisfice_plugins.families.algebra import grouped


class Tier(NamedTuple):
    start: int
    top: int
    price: float
    lead_time: float


def price_tiers(instance: Instance) -> dict[tuple[str, str, int], Tier]:
    """Each tier by supplier, product and number from 1. None reaches far beyond demand.

    Capacity is left to its own constraint, so that an infeasible model can name it.
    """
    most = {row["product"]: math.ceil(row["demand_high"]) for row in instance.rows("products")}
    ascending = sorted(instance.rows("prices"), key=itemgetter("min_quantity"))
    listed = grouped(ascending, "supplier", "product")
    tiers = {}
    for offer in instance.rows("suppliers"):
        supplier, product = offer["supplier"], offer["product"]
        rows = listed[supplier, product]
        ends = [row["min_quantity"] - 1 for row in rows[1:]] + [math.inf]
        for number, (row, end) in enumerate(zip(rows, ends, strict=True), 1):
            start = row["min_quantity"]
            top = min(end, max(start, most[product]))
            tiers[supplier, product, number] = Tier(start, top, row["price"], row["lead_time"])
    return tiers
