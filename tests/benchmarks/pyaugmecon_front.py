"""The baseline for exact fronts. It runs in pyaugmecon's own environment, and prints JSON.

Arguments: a JSON file with a knapsack's arrays, the solver's name, and the number of workers.
"""

import json
import multiprocessing
import sys
import time
from pathlib import Path

import pyomo.environ as pyo
from pyaugmecon import PyAugmecon, PyAugmeconConfig


def knapsack(data):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(len(data["values"][0])), domain=pyo.Binary)
    model.rows, model.obj_list = pyo.ConstraintList(), pyo.ObjectiveList()
    for weights, limit in zip(data["weights"], data["limits"], strict=True):
        model.rows.add(sum(w * model.x[j] for j, w in enumerate(weights)) <= limit)
    for values in data["values"]:
        model.obj_list.add(sum(v * model.x[j] for j, v in enumerate(values)), sense=pyo.maximize)
    return model


if __name__ == "__main__":
    multiprocessing.set_start_method("spawn", force=True)  # Its locks must match its workers.
    problem = json.loads(Path(sys.argv[1]).read_text())
    began = time.perf_counter()
    quiet = {"write_csv": False, "progress_bar": False, "log_to_console": False}
    config = PyAugmeconConfig(
        mode="exact", solver_name=sys.argv[2], workers=int(sys.argv[3]), **quiet
    )
    found = PyAugmecon(knapsack(problem), config).solve()
    points = sorted([round(value) for value in point] for point in found.points)
    print(json.dumps({"points": points, "seconds": time.perf_counter() - began}))
