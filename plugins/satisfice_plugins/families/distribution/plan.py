"""Who serves whom, who steps in, what is ordered and how it travels."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean
from typing import Any

import pandas as pd

from satisfice import Instance
from satisfice_plugins.families.algebra import grouped
from satisfice_plugins.families.distribution.network import Network
from satisfice_plugins.families.presenting import amount, cost_parts, table


def present(instance: Instance, model: Any) -> dict[str, pd.DataFrame]:
    net = Network(instance)
    when = {period: position for position, period in enumerate(net.periods)}

    def by_period(columns: str, rows: Any) -> pd.DataFrame:
        return table(columns, sorted(rows, key=lambda row: when[row[0]]))

    chains = grouped((link for link, chosen in model.assign.items() if amount(chosen)), 0, 1, 2)
    service = []
    load: defaultdict[tuple[str, str, str], float] = defaultdict(float)
    for (c, p, t), units in net.demand.items():
        centre, *backups = (link[3] for link in sorted(chains[c, p, t], key=lambda link: link[4]))
        service.append((t, c, p, amount(units), centre, ", ".join(backups)))
        load[centre, p, t] += units

    centres, extras = [], set(model.extra)
    for site in model.stock:
        d, p, t = site
        extra = model.extra[site] if site in extras else 0
        numbers = [amount(x) for x in (load[site], extra, model.shortage[site], model.stock[site])]
        is_open = amount(model.open[d, t])
        if is_open or any(numbers):
            centres.append((t, d, "yes" if is_open else "no", p, *numbers))

    orders = ((t, s, d, p, amount(units)) for (s, d, p, t), units in model.order.items())
    cargoes = grouped(model.carried, 0, 2)
    transport = (
        (t, m, amount(model.trips[m, t]), p, amount(model.carried[m, p, t]))
        for keys in cargoes.values()
        for m, p, t in keys
    )
    return {
        "service": by_period("period customer product demand centre backups", service),
        "centres": by_period("period centre open product load extra shortage stock", centres),
        "orders": by_period("period supplier centre product quantity", _moving(orders)),
        "transport": by_period("period mode mode_trips product carried", _moving(transport)),
        "cheapest modes": table("product mode rate mean_rate", _cheapest_modes(instance)),
        "cost parts": cost_parts(model),
    }


def _moving(rows: Any) -> Iterator[tuple[Any, ...]]:
    return (row for row in rows if row[-1])


def _cheapest_modes(instance: Instance) -> Iterator[tuple[str, str, float, float]]:
    for product, rows in grouped(instance.rows("mode_costs"), "product").items():
        rate, mode = min((row["cost"], row["mode"]) for row in rows)
        yield product, mode, amount(rate), amount(fmean(row["cost"] for row in rows))
