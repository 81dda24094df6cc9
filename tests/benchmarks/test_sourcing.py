"""Robust sourcing against the same model written plainly in Pyomo, with HiGHS on both sides."""

import subprocess
import sys

import pytest

import satisfice
from tests.benchmarks import plain_sourcing
from tests.benchmarks.baselines import run_baseline
from tests.benchmarks.conftest import timed

TREATMENT = "bertsimas-sim:gamma=25,rhs=1"
LARGE = "sourcing:items=30,suppliers=100,tiers=3,periods=5"
PATIENCE = 20 * 60

pytestmark = pytest.mark.filterwarnings("ignore:The plan ends")


def test_the_papers_case(measure, say):
    options = {"method": "two-phase", "treatment": TREATMENT, "backend": "highs"}
    result, seconds = measure(lambda: satisfice.solve("auto-sourcing", **options), rounds=2)
    plain = plain_sourcing.solve("auto-sourcing", gap=0)
    assert (result.status, result.plan.least) == (
        "optimal",
        pytest.approx(plain["least"], abs=1e-4),
    )
    for name, ends in result.bounds.items():
        margin = 1e-4 * abs(ends["worst"] - ends["best"])
        assert (ends["best"], ends["worst"]) == pytest.approx(
            (abs(plain["best"][name]), abs(plain["worst"][name])), abs=margin
        )
    say(
        f"auto-sourcing: {seconds:.1f} s against {plain['seconds']:.1f} s: "
        f"{plain['seconds'] / seconds:.1f} times"
    )
    assert plain["seconds"] / seconds >= 5


def test_thirty_items_from_a_hundred_suppliers(measure, say, pytestconfig):
    """Each side is a whole process, imports and data included."""
    options = ["--method", "two-phase", "--treatment", TREATMENT, "--tolerance", "1e-3", "--json"]
    ours = [sys.executable, "-m", "satisfice", "solve", LARGE, "--backend", "highs", *options]
    result, seconds = measure(lambda: run_baseline(ours, PATIENCE, stderr=subprocess.DEVNULL))
    plan, memory = result["plans"][0], result["cost"]["peak_memory_mb"]
    assert (result["status"], plan["feasible"], plan["efficient"]) == ("optimal", True, True)
    theirs = [sys.executable, "-m", "tests.benchmarks.plain_sourcing", LARGE, "1e-3"]
    plain, their_seconds = timed(run_baseline, theirs, PATIENCE, cwd=pytestconfig.rootpath)
    if plain is not None:
        assert plan["least"] == pytest.approx(plain["least"], abs=3e-3)
    over = "> " * (plain is None)
    say(
        f"30 x 100 sourcing: {seconds:.0f} s and {memory:.0f} MB, gap {result['gap']:.1e}, "
        f"least {plan['least']:.5f}, against {over}{their_seconds:.0f} s: "
        f"{over}{their_seconds / seconds:.1f} times; {result['cost']}"
    )
    assert result["gap"] <= 1e-3
    assert memory < 2048
    assert their_seconds / seconds >= 10
