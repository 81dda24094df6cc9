"""The chosen items, and the room that they take."""

from typing import Any

import pandas as pd

from satisfice import Instance
from satisfice_plugins.families.objectives import objective_names
from satisfice_plugins.families.presenting import amount, table


def present(instance: Instance, model: Any) -> dict[str, pd.DataFrame]:
    names = objective_names(instance)
    value = {(row["item"], row["objective"]): row["value"] for row in instance.rows("values")}
    chosen = [
        (item, *(amount(value.get((item, name), 0)) for name in names))
        for item, taken in model.take.items()
        if amount(taken)
    ]
    used = (
        (row["constraint"], amount(model.capacity[row["constraint"]].body), row["capacity"])
        for row in instance.rows("constraints")
    )
    return {
        "chosen items": pd.DataFrame(chosen, columns=["item", *names]),
        "capacities": table("constraint used capacity", used),
    }
