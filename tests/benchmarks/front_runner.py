"""One front by one tool, in that tool's own environment. It prints JSON.

Arguments: the tool, a model's file, the same model's arrays as JSON, and the CPU seconds after
which to give up. The time is CPU time, workers included, and the least of several runs if short.
"""

import json
import math
import multiprocessing
import os
import resource
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

MOST_RUNS, ENOUGH = 50, 1.0
costs = []
"""What each of our runs says of its own times."""


def satisfice_front(path, _, method, backend=None):
    import satisfice

    # These import what the method, the file's reader and the back ends need.
    if path.endswith(".mop"):
        satisfice.solve("knapsack:items=14,objectives=3", method=method, backend=backend)
    satisfice.solve(path, backend=backend)

    def run():
        result = satisfice.solve(path, method=method, backend=backend)
        assert result.complete, result.message
        signs = [1 if ends["sense"] == "min" else -1 for ends in result.bounds.values()]
        values = [zip(signs, plan.objectives.values(), strict=True) for plan in result.plans]
        costs.append(dict(result.cost))
        return [[sign * value for sign, value in each] for each in values], result.solves

    return run


def moiptimiser_front(_, data):
    """Tamby and Vanderpooten's direct variant, which is exact only with no gap."""
    import gurobipy as gp
    from moiptimiser.impl import Tamby2020DirectMOIPtimiser

    for name, value in (("OutputFlag", 0), ("Threads", 1), ("MIPGap", 0)):
        gp.setParam(name, value)

    def run():
        model = gp.Model()
        ends = enumerate(data["bounds"])
        x = [model.addVar(*end, vtype=gp.GRB.INTEGER, name=f"x{j}") for j, end in ends]
        for terms, sense, limit in data["rows"]:
            model.addLConstr(gp.LinExpr(terms, x), sense, limit)
        for k, costs in enumerate(data["costs"]):
            model.setObjectiveN(gp.LinExpr(costs, x), k)
        model.update()
        search = Tamby2020DirectMOIPtimiser(model)
        return search.find_non_dominated_objective_vectors(), search.num_solver_calls

    return run


def pyaugmecon_front(_, data, solver):
    import pyomo.environ as pyo
    from pyaugmecon import PyAugmecon, PyAugmeconConfig
    from pyomo.common.errors import ApplicationError

    multiprocessing.set_start_method("spawn", force=True)  # Its locks must match its workers.
    threading.Thread(target=watch_workers, daemon=True).start()
    quiet = {"write_csv": False, "progress_bar": False, "log_to_console": False}

    def run():
        model, bounds = pyo.ConcreteModel(), data["bounds"]
        model.x = pyo.Var(range(len(bounds)), domain=pyo.Integers, bounds=lambda _, j: bounds[j])
        model.rows, model.obj_list = pyo.ConstraintList(), pyo.ObjectiveList()

        def total(terms):
            return sum(factor * model.x[j] for j, factor in enumerate(terms) if factor)

        for terms, sense, limit in data["rows"]:
            ends = None if sense == "<" else limit, None if sense == ">" else limit
            model.rows.add((ends[0], total(terms), ends[1]))
        for costs in data["costs"]:
            model.obj_list.add(-total(costs), sense=pyo.maximize)
        config = PyAugmeconConfig(mode="exact", solver_name=solver, workers=1, **quiet)
        try:
            points = PyAugmecon(model, config).solve().points
        except (RuntimeError, ApplicationError, MemoryError):
            # CBC may crash or call a row of the payoff table infeasible, and its grid may not fit.
            points = []
        return [[-value for value in y] for y in points], None

    return run


def benpy_front(_, data):
    """Bensolve, with its default algorithm."""
    import benpy
    import numpy as np

    def run():
        problem, (terms, senses, limits) = benpy.vlpProblem(), zip(*data["rows"], strict=True)
        problem.P, problem.B = np.array(data["costs"]), np.array(terms)
        problem.a = np.where(np.array(senses) == "<", -np.inf, limits)
        problem.b = np.where(np.array(senses) == ">", np.inf, limits)
        problem.l, problem.s = np.array(data["bounds"]).T
        problem.options["message_level"] = 0
        image = benpy.solve(problem).Primal
        return np.array(image.vertex_value)[np.array(image.vertex_type) == 1], None

    return run


def cpu_seconds():
    used = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(each.ru_utime + each.ru_stime for each in used)


def give_up(*_, workers=()):
    for worker in workers:
        with suppress(Exception):
            worker.kill()
    answer = {"stopped": True, "seconds": min([*times, float(patience)])}
    os.write(output, f"\n{json.dumps(answer)}\n".encode())
    os._exit(0)


def watch_workers():
    """The timer counts this process alone."""
    import psutil

    while True:
        time.sleep(1)
        with suppress(psutil.NoSuchProcess):
            ended, workers = cpu_seconds() - began, psutil.Process().children(recursive=True)
            if ended + sum(sum(each.cpu_times()[:4]) for each in workers) > float(patience):
                give_up(workers=workers)


if __name__ == "__main__":
    tool, path, arrays, patience = sys.argv[1:]
    output = os.dup(1)  # A tool that is stopped may have redirected standard output.
    (name, *options), began = tool.split("/"), math.inf
    run = globals()[f"{name}_front"](path, json.loads(Path(arrays).read_text()), *options)
    signal.signal(signal.SIGPROF, give_up)
    times = []
    while len(times) < MOST_RUNS and sum(times) < min(ENOUGH, float(patience) / 2):
        signal.setitimer(signal.ITIMER_PROF, float(patience) * (name != "pyaugmecon"))
        began = cpu_seconds()
        points, solves = run()
        times.append(cpu_seconds() - began)
    began = math.inf
    signal.setitimer(signal.ITIMER_PROF, 0)
    answer = {
        "points": [[float(value) for value in point] for point in points],
        "solves": solves,
        "seconds": min(times),
        "cost": costs[times.index(min(times))] if costs else None,
        "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    }
    print("\n" + json.dumps(answer))
