"""The benchmarks' work, against the first release. The two share a core, so noise hits both."""

import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from satisfice.reporting.writing import FORMATS
from tests.benchmarks.baselines import run_baseline
from tests.benchmarks.test_reading import LARGE, continental, plain, workbook
from tests.benchmarks.test_reporting import TABLES
from tests.benchmarks.test_scaling import QUICKLY, SIZES

CASES = ["cnc-network", "green-allocation", "auto-sourcing", "fair-planning", "auto-distribution"]
METHODS = ["sum", "average", "max-min", "augmented-max-min", "two-phase", "leximin", "tchebycheff"]
ROBUST = {"method": "two-phase", "backend": "highs", "treatment": "bertsimas-sim:gamma=25,rhs=1"}
FRONTS = os.environ.get("SATISFICE_FRONTS")


def solves(instance, method, backend, times=1):
    return [{"instance": instance, "method": method, "backend": backend}] * times


STUDIES = {
    "all methods": {"instances": CASES},
    "trivial cells": {"instances": ["knapsack:items=3"], "methods": ["sum"], "repeats": 1500},
}
SOLVES = {
    **{case: [solves(case, method, "highs")[0] for method in METHODS] for case in CASES},
    "robust auto-sourcing": [{"instance": "auto-sourcing", **ROBUST}],
    "order-allocation": solves(
        "order-allocation:products=2,suppliers=6,tiers=3", "two-phase", "scip", 3
    ),
    "supply-network": solves("supply-network:customers=40,seed=3", "two-phase", "highs", 5),
    "distribution": solves("distribution:customers=12,centres=5", "two-phase", "highs", 2),
    **{
        f"{name} on {backend}": solves(f"{FRONTS}/{name}.mop", "exact-front", backend)
        for name in ("mavrotas-2kp50", "mobkp-p4-n20-1")
        for backend in (("glpk", "highs") if FRONTS else ())
    },
    **{
        f"{name} on glpk": solves(f"{FRONTS}/{name}.mop", "exact-front", "glpk", 10)
        for name in (("kirlik-kp-p3-n10-1", "voptlib-spa-sppnw41") if FRONTS else ())
    },
    **{
        f"{family} at each size": [
            {"instance": family + size, "backend": "highs"} | QUICKLY for size in sizes
        ]
        for family, sizes in SIZES.items()
    },
    "large sourcing": [
        {"instance": "sourcing:items=30,suppliers=100,tiers=3,periods=5", "tolerance": 1e-3}
        | ROBUST
    ],
}


@pytest.fixture
def compare(release, say):
    """Check the ratio of the times for some work, and give the outcome that both must have."""

    def both(name, *work):
        def run(python):
            command = [python, Path(__file__).with_name("release_runner.py"), json.dumps(work)]
            own = {"PYTHONPATH": ""} if python == release else {}
            return run_baseline(command, 1200, env=os.environ | own)

        with ThreadPoolExecutor(2) as pool:
            theirs, ours = pool.map(run, (release, sys.executable))
        before, now = theirs["seconds"], ours["seconds"]
        say(f"{name}: {now:.2f} s against {before:.2f} s: {now / before:.2f}")
        assert ours["outcome"] == theirs["outcome"]
        assert now <= 1.15 * before
        return ours["outcome"]

    return both


@pytest.mark.parametrize("name", STUDIES)
def test_studies(compare, name):
    assert compare(f"study of {name}", "study", STUDIES[name] | {"backends": ["highs"]})


@pytest.mark.parametrize("name", SOLVES)
def test_solves(compare, name):
    assert compare(name, "solve", SOLVES[name])


@pytest.mark.parametrize("save", [plain, continental, workbook])
def test_reading(compare, tmp_path, save):
    path = save(tmp_path / "many", LARGE)
    assert compare(f"reading, {save.__name__}", "read", str(path)) == LARGE


@pytest.mark.parametrize("formats", [TABLES, FORMATS], ids=["tables", "whole"])
def test_reporting(compare, formats):
    assert compare(f"report as {', '.join(formats)}", "report", formats)
