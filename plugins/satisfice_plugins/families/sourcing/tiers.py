"""The quantities over which each price of an offer holds."""

from operator import itemgetter
from typing import NamedTuple

from satisfice import Instance
from satisfice_plugins.families.algebra import grouped


class Tier(NamedTuple):
    start: float
    top: float
    price: float


def price_tiers(instance: Instance) -> dict[tuple[str, str, str, int], Tier]:
    """Each tier that its offer's capacity reaches, by item, supplier, period and number from 1."""
    listed = grouped(
        sorted(instance.rows("prices"), key=itemgetter("max_quantity")), "item", "supplier"
    )
    tiers = {}
    for offer in instance.rows("offers"):
        item, supplier, period = offer["item"], offer["supplier"], offer["period"]
        start = 1.0
        for number, row in enumerate(listed[item, supplier], 1):
            top = min(row["max_quantity"], offer["capacity"])
            if start <= top:
                tiers[item, supplier, period, number] = Tier(start, top, row["price"])
            start = row["max_quantity"]
    return tiers
