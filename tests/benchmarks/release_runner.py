"""Run by either version: the mean CPU seconds of some solves over several rounds, and statuses.

The versions run at once on one core. Its speed drifts, which moves both means alike, but not the
least times, since those come from different moments.
"""

import json
import os
import sys
import tempfile
import warnings

import satisfice

if hasattr(os, "sched_setaffinity"):  # Two virtual cores can differ in speed by a third.
    os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
warnings.simplefilter("ignore")
solves = json.loads(sys.argv[1])
satisfice.solve("knapsack:items=8", method="augmecon", backend=solves[0]["backend"])
satisfice.solve("supply-network", method="sum", backend=solves[0]["backend"])


def work():
    if "instances" not in solves[0]:
        results = [satisfice.solve(**options) for options in solves]
        return [result.status for result in results], len(results[-1].plans)
    every = [entry["name"] for entry in satisfice.plugins("methods") if not entry["front"]]
    study = {"methods": every} | solves[0]
    study["backends"] = [study.pop("backend")]
    with tempfile.TemporaryDirectory() as folder:
        statuses = satisfice.run(study, out=folder, report=False, quiet=True)["status"].tolist()
    return statuses, len(statuses)


times = []
while len(times) < 2 or (len(times) < 12 and sum(times) < 10):
    began = sum(os.times()[:4])
    statuses, plans = work()
    times.append(sum(os.times()[:4]) - began)
    if times[0] > 40:
        break
print(json.dumps({"seconds": sum(times) / len(times), "statuses": statuses, "plans": plans}))
