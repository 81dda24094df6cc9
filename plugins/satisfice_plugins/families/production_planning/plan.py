"""Who works, what is made and what is bought in each period."""

from typing import Any

import pandas as pd

from satisfice import Instance
from satisfice_plugins.families.algebra import grouped
from satisfice_plugins.families.presenting import amount, cost_parts, table


def present(instance: Instance, model: Any) -> dict[str, pd.DataFrame]:
    def by_period(*variables: Any) -> pd.DataFrame:
        columns = " ".join(["period", *(variable.name for variable in variables)])
        return table(columns, ((t, *(amount(v[t]) for v in variables)) for t in instance.periods))

    offers = grouped(model.purchases, 1)
    purchases = (
        (period, supplier, quantity)
        for period in instance.periods
        for supplier, _ in offers[period]
        if (quantity := amount(model.purchases[supplier, period]))
    )
    return {
        "workforce": by_period(model.workers, model.hires, model.fires),
        "production": by_period(model.regular, model.overtime, model.deliveries, model.backlog),
        "purchases": table("period supplier quantity", purchases),
        "stock": by_period(model.material_stock, model.product_stock),
        "cost parts": cost_parts(model),
    }
