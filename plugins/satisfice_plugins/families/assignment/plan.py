"""Who does which task."""

from typing import Any

import pandas as pd

from satisfice import Instance
from satisfice_plugins.families.algebra import keyed
from satisfice_plugins.families.objectives import objective_names
from satisfice_plugins.families.presenting import amount


def present(instance: Instance, model: Any) -> dict[str, pd.DataFrame]:
    names = objective_names(instance)
    costs = keyed(instance.rows("costs"), "agent", "task", "objective")
    pairings = [
        (*pair, *(amount(costs[*pair, name]["cost"]) for name in names))
        for pair, chosen in model.assign.items()
        if amount(chosen)
    ]
    return {"assignments": pd.DataFrame(pairings, columns=["agent", "task", *names])}
