"""Run by either version: the mean CPU seconds of some work over several rounds, and its outcome.

The versions run at once on one core. Its speed drifts, which moves both means alike, but not the
least times, since those come from different moments.
"""

import json
import os
import sys
import tempfile
import time
import warnings
from pathlib import Path

import satisfice

sys.path.append(str(Path(__file__).parents[2]))


def warm(backend):
    satisfice.solve("knapsack:items=8", method="augmecon", backend=backend)
    satisfice.solve("supply-network", method="sum", backend=backend)


def solving(solves):
    def work():
        results = [satisfice.solve(**options) for options in solves]
        assert {result.status for result in results} == {"optimal"}
        return len(results[-1].plans)

    warm(solves[0]["backend"])
    return work


def studying(study):
    def work():
        with tempfile.TemporaryDirectory() as folder:
            frame = satisfice.run({"methods": every} | study, out=folder, report=False, quiet=True)
        assert set(frame["status"]) == {"optimal"}
        return len(frame)

    every = [entry["name"] for entry in satisfice.plugins("methods") if not entry["front"]]
    warm(study["backends"][0])
    return work


def reading(path):
    from tests.tables.shop import load

    return lambda: len(load(path).tables["offers"])


def reporting(formats):
    from satisfice.reporting.writing import write_report
    from tests.reporting.cells import STUDY, crossed

    def work():
        with tempfile.TemporaryDirectory() as folder:
            return "10,200 cells" in write_report(cells, STUDY, Path(folder), formats)

    cells = crossed(150)
    return work


def seconds():
    return time.process_time() + sum(os.times()[2:4])


if hasattr(os, "sched_setaffinity"):  # Two virtual cores can differ in speed by a third.
    os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
warnings.simplefilter("ignore")
kind, argument = json.loads(sys.argv[1])
work = {"solve": solving, "study": studying, "read": reading, "report": reporting}[kind](argument)
times = []
while len(times) < 2 or (len(times) < 12 and sum(times) < 10):
    began = seconds()
    outcome = work()
    times.append(seconds() - began)
    if times[0] > 40:
        break
print(json.dumps({"seconds": sum(times) / len(times), "outcome": outcome}))
