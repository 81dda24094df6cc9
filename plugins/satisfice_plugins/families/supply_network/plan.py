"""Who ships what to whom."""

from collections import defaultdict
from typing import Any

import pandas as pd

from satisfice import Instance
from satisfice_plugins.families.algebra import keyed
from satisfice_plugins.families.presenting import amount, cost_parts, table


def present(instance: Instance, model: Any) -> dict[str, pd.DataFrame]:
    suppliers = keyed(instance.rows("suppliers"), "supplier")
    assemblers = keyed(instance.rows("assemblers"), "assembler")
    warehouses = keyed(instance.rows("warehouses"), "warehouse")
    place = {site: position for position, site in enumerate(suppliers | assemblers | warehouses)}

    shipments = []
    sent: defaultdict[str, float] = defaultdict(int)
    for start, end in sorted(model.flow, key=lambda route: place[route[0]]):
        if quantity := amount(model.flow[start, end]):
            goods = suppliers[start]["component"] if start in suppliers else "product"
            shipments.append((start, end, goods, quantity))
            sent[start] += quantity

    return {
        "shipments": table("from to goods quantity", shipments),
        "assemblers": table(
            "assembler output capacity_low capacity_high",
            ((a, sent[a], r["capacity_low"], r["capacity_high"]) for a, r in assemblers.items()),
        ),
        "warehouses": table(
            "warehouse load capacity", ((w, sent[w], r["capacity"]) for w, r in warehouses.items())
        ),
        "cost parts": cost_parts(model),
    }
