"""Exact fronts against pyaugmecon 2, with both sides on the same two cores."""

import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean

import pytest

import satisfice
from satisfice.pipeline.prepare import prepare
from satisfice.pipeline.sources import open_source
from satisfice.registry.choices import choose
from satisfice.registry.plugins import Registry
from tests.benchmarks.baselines import run_baseline
from tests.benchmarks.conftest import timed

NAMES = ["mavrotas-2kp50", "mavrotas-2kp100", "mobkp-p3-n20-1", "mavrotas-3kp40"]
JOBS = 2
# A baseline that takes longer is stopped, and its ratio is a lower bound.
PATIENCE = float(os.environ.get("SATISFICE_BASELINE_SECONDS", 600))


@pytest.fixture(scope="module")
def pyaugmecon(tmp_path_factory):
    """The folder of programs of an environment with pyaugmecon, which needs Python 3.12."""
    folder, uv = tmp_path_factory.mktemp("pyaugmecon"), [sys.executable, "-m", "uv"]
    subprocess.run(
        [*uv, "venv", "--python", os.environ.get("SATISFICE_PYTHON312", "3.12"), folder], check=True
    )
    wanted = ["--compile-bytecode", "pyaugmecon[highs,cbc]==2.0.1"]
    subprocess.run([*uv, "pip", "install", "--python", folder / "bin/python", *wanted], check=True)
    return folder / "bin"


def knapsack_arrays(path):
    registry = Registry()
    compiled = prepare(open_source(path, registry), choose(registry, "treatment", None)).compiled
    assert all(objective.sign == -1 for objective in compiled.crisp.objectives)
    return {
        "values": [(-form.coefficients).tolist() for form in compiled.objectives],
        "weights": compiled.arrays.matrix.toarray().tolist(),
        "limits": compiled.arrays.row_upper.tolist(),
    }


def test_exact_fronts(measure, say, pyaugmecon, tmp_path):
    paths = [Path(os.environ.get("SATISFICE_FRONTS", "absent"), f"{name}.mop") for name in NAMES]
    if not all(path.exists() for path in paths):
        pytest.skip("set SATISFICE_FRONTS to a folder of published fronts")
    for backend in (None, "highs"):  # Neither side's imports are timed.
        satisfice.solve("knapsack:items=5", method="exact-front", backend=backend)

    def ours(path, backend):
        return timed(satisfice.solve, path, method="exact-front", backend=backend, jobs=JOBS)

    runs, _ = measure(lambda: [(ours(path, None), ours(path, "highs")) for path in paths])
    best, same = [], []
    for path, ((picked, picked_seconds), (highs, highs_seconds)) in zip(paths, runs, strict=True):
        front = sorted(picked.plan_table().to_numpy().tolist())
        assert picked.complete and sorted(highs.plan_table().to_numpy().tolist()) == front
        (data := tmp_path / "knapsack.json").write_text(json.dumps(knapsack_arrays(path)))
        theirs, shown = {}, {}
        for solver in ("highs", "cbc"):
            command = [
                pyaugmecon / "python",
                Path(__file__).with_name("pyaugmecon_front.py"),
                data,
                solver,
                JOBS,
            ]
            environment = os.environ | {"PATH": f"{pyaugmecon}{os.pathsep}{os.environ['PATH']}"}
            answer = run_baseline(command, PATIENCE, cwd=tmp_path, env=environment)
            theirs[solver] = PATIENCE if answer is None else answer["seconds"]
            shown[solver] = f"{'> ' * (answer is None)}{theirs[solver]:.1f} s"
            if answer is not None and answer["points"] != front:
                shown[solver] += f" (not counted: {len(answer['points'])} points, another front)"
                del theirs[solver]
        best += [min(theirs.values()) / picked_seconds] if theirs else []
        same += [theirs["highs"] / highs_seconds] if "highs" in theirs else []
        say(
            f"{path.stem}: {len(front)} points, {picked.solves} solves; "
            f"{picked.backend} {picked_seconds:.2f} s, highs {highs_seconds:.2f} s; "
            f"pyaugmecon with highs {shown['highs']}, with cbc {shown['cbc']}"
        )
    for label, ratios in (("default back end", best), ("HiGHS on both sides", same)):
        listed = ", ".join(f"{ratio:.1f}" for ratio in ratios)
        say(f"fronts, {label}: {listed}; geometric mean {geometric_mean(ratios):.1f}")
    assert geometric_mean(best) >= 10
    assert geometric_mean(same) >= 3
    assert min(best + same) >= 1
