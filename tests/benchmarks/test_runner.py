"""The runner's overhead per cell, and how its time and memory grow with the number of cells."""

import json
import subprocess
import sys

FEW = 500
# In a process of its own, so that the peak memory is the run's. `own` is the time that the cells
# spent solving and auditing. All else is overhead: planning, pipes, metrics, store and results.csv.
RUN = """
import json, sys, time
import satisfice, satisfice.reporting.writing, satisfice.studies.execution
from satisfice.pipeline.memory import peak_memory
from satisfice.studies.store import read_cells

def run(repeats):
    study = {"instances": ["knapsack:items=3"], "methods": ["sum"], "backends": ["highs"]}
    began = time.perf_counter()
    frame = satisfice.run(study | {"repeats": repeats}, out=sys.argv[2], report=False, quiet=True)
    seconds = time.perf_counter() - began
    assert list(frame["status"]) == ["optimal"] * repeats
    megabytes, costs = peak_memory(), [cell["result"]["cost"] for cell in read_cells(sys.argv[2])]
    # The second opinions on the bounds were asked for once, and count in every cell's audit.
    own = sum(c["method_seconds"] + c["audit_seconds"] - c["bounds_opinion_seconds"] for c in costs)
    return {"overhead": seconds - own, "megabytes": megabytes}

print(json.dumps(run(int(sys.argv[1]))))
"""


def measure(cells, folder):
    command = [sys.executable, "-c", RUN, str(cells), str(folder / str(cells))]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def test_overhead_is_under_20_ms_a_cell_and_grows_linearly(benchmark, tmp_path):
    measure(2, tmp_path)  # The first start compiles and caches, so it is no baseline.
    idle, small = measure(1, tmp_path), measure(FEW, tmp_path)
    large = benchmark.pedantic(measure, (10 * FEW, tmp_path), rounds=1)
    benchmark.extra_info.update(one=idle, few=small, many=large)
    print(benchmark.extra_info)
    assert (small["overhead"] - idle["overhead"]) / FEW < 0.020
    assert 0 < large["overhead"] / (10 * FEW) < 0.020
    # Net of the fixed costs, which would hide a growth that is faster than linear. The factor
    # leaves room for noise; quadratic growth would give 100.
    for key in ("overhead", "megabytes"):
        assert large[key] - idle[key] < 10 * 2 * (small[key] - idle[key])
