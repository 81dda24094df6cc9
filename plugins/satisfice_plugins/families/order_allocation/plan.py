"""What is ordered from whom, and at which price."""

from typing import Any

import pandas as pd

from satisfice import Instance
from satisfice_plugins.families.algebra import grouped
from satisfice_plugins.families.order_allocation.tiers import price_tiers
from satisfice_plugins.families.presenting import amount, table


def present(instance: Instance, model: Any) -> dict[str, pd.DataFrame]:
    tiers = price_tiers(instance)
    of_product = grouped(tiers, 1)
    orders, totals = [], []
    listed = paid = 0.0
    for row in instance.rows("products"):
        product, bought = row["product"], 0.0
        for key in of_product[product]:
            if quantity := amount(model.quantity[key]):
                supplier, _, number = key
                tier = tiers[key]
                cost = amount(tier.price * quantity)
                orders.append(
                    (product, supplier, quantity, number, tier.price, tier.lead_time, cost)
                )
                bought += quantity
                listed += tiers[supplier, product, 1].price * quantity
                paid += cost
        totals.append((product, amount(bought), row["demand"]))
    parts = {"purchases at first-tier prices": listed, "quantity discounts": paid - listed}
    return {
        "orders": table("product supplier quantity tier price lead_time cost", orders),
        "products": table("product bought demand", totals),
        "cost parts": table("part amount", ((part, amount(cost)) for part, cost in parts.items())),
    }
