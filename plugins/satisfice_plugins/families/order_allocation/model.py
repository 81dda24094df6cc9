"""Order allocation as an integer model with one binary per price tier."""

from typing import Any

import pyomo.core as pyo

import satisfice
from satisfice_plugins.families.algebra import grouped, keyed, total
from satisfice_plugins.families.order_allocation.tiers import price_tiers


def build(instance: satisfice.Instance) -> pyo.ConcreteModel:
    products = keyed(instance.rows("products"), "product")
    offers = keyed(instance.rows("suppliers"), "supplier", "product")
    tiers = price_tiers(instance)
    of_offer, of_product = grouped(tiers, 0, 1), grouped(tiers, 1)

    model = pyo.ConcreteModel("order-allocation")
    model.quantity = quantity = pyo.Var(
        list(tiers), domain=pyo.Integers, bounds=lambda _, *k: (0, tiers[k].top)
    )
    model.tier = tier = pyo.Var(list(tiers), domain=pyo.Binary)

    model.capacity = pyo.Constraint(
        list(offers),
        rule=lambda _, *o: total(quantity[k] for k in of_offer[o]) <= offers[o]["capacity"],
        doc="a supplier delivers at most its capacity",
    )
    model.one_tier = pyo.Constraint(
        list(offers),
        rule=lambda _, *o: total(tier[k] for k in of_offer[o]) <= 1,
        doc="an order lies in at most one price tier",
    )
    model.tier_start = pyo.Constraint(
        [k for k in tiers if tiers[k].start > 0],
        rule=lambda _, *k: quantity[k] >= tiers[k].start * tier[k],
        doc="an order is at least its tier's min_quantity",
    )
    model.tier_top = pyo.Constraint(
        list(tiers),
        rule=lambda _, *k: quantity[k] <= tiers[k].top * tier[k],
        doc="an order ends below the next tier's min_quantity",
    )

    for p, product in products.items():
        bought = total(quantity[k] for k in of_product[p])
        satisfice.soft(model, f"demand[{p}]", bought, about=_triangle(product, "demand"))
    for p, product in products.items():
        # With no demand nothing is bought, and any divisor leaves the lead time as wanted.
        wanted, units = product["lead_time"], product["demand"] or 1
        delay = total((tiers[k].lead_time - wanted) / units * quantity[k] for k in of_product[p])
        satisfice.soft(
            model, f"lead_time[{p}]", wanted + delay, about=_triangle(product, "lead_time")
        )

    def over_orders(column: str) -> Any:
        return total(offers[k[:2]][column] * quantity[k] for k in tiers)

    model.cost = pyo.Objective(expr=total(tiers[k].price * quantity[k] for k in tiers))
    model.lateness = pyo.Objective(expr=over_orders("late_rate"))
    model.defects = pyo.Objective(expr=over_orders("defect_rate"))
    model.score = pyo.Objective(expr=over_orders("score"), sense=pyo.maximize)
    return model


def _triangle(product: dict[str, Any], column: str) -> tuple[float, float, float]:
    return product[f"{column}_low"], product[column], product[f"{column}_high"]
