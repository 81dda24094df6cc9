"""Robust sourcing against the same model written plainly in Pyomo, with HiGHS on both sides."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from functools import cache

import psutil
import pytest

import satisfice
from tests.benchmarks import plain_sourcing
from tests.benchmarks.baselines import patience, run_baseline
from tests.benchmarks.conftest import opinions, timed

TREATMENT = "bertsimas-sim:gamma=25,rhs=1"
LARGE = "sourcing:items=30,suppliers=100,tiers=3,periods=5"
COMMAND = [sys.executable, "-m", "satisfice", "solve", LARGE, "--backend", "highs", "--json"]
COMMAND += ["--method", "two-phase", "--treatment", TREATMENT, "--tolerance", "1e-3"]

pytestmark = pytest.mark.filterwarnings("ignore:The plan ends")


def test_the_papers_case(measure, say):
    options = {"method": "two-phase", "treatment": TREATMENT, "backend": "highs"}
    result, seconds = measure(lambda: satisfice.solve("auto-sourcing", **options), rounds=2)
    share = opinions(result.cost)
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
        f"auto-sourcing: {seconds:.1f} s ({share}) against {plain['seconds']:.1f} s: "
        f"{plain['seconds'] / seconds:.1f} times"
    )
    assert plain["seconds"] / seconds >= 5


def test_thirty_items_from_a_hundred_suppliers(say, pytestconfig):
    """Each side is a whole process, imports and data included."""
    result, seconds, memory = watched(*COMMAND)
    plan, share = result["plans"][0], opinions(result["cost"])
    assert (result["status"], plan["feasible"], plan["efficient"]) == ("optimal", True, True)
    theirs = [sys.executable, "-m", "tests.benchmarks.plain_sourcing", LARGE, "1e-3"]
    wait = max(patience(0), 1.1 * seconds)
    plain, their_seconds = timed(run_baseline, theirs, wait, cwd=pytestconfig.rootpath)
    if plain is not None:
        assert plan["least"] == pytest.approx(plain["least"], abs=3e-3)
    over = "> " * (plain is None)
    say(
        f"30 x 100 sourcing: {seconds:.0f} s ({share}), {memory:.0f} MB, gap {result['gap']:.1e}, "
        f"least {plan['least']:.5f}, against {over}{their_seconds:.0f} s: "
        f"{over}{their_seconds / seconds:.1f} times; {result['cost']}"
    )
    assert result["gap"] <= 1e-3
    assert memory < 2048
    assert their_seconds > seconds


@cache
def watched(*command):
    """A command's JSON, its wall time, and the most megabytes that its processes held together."""
    began, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile() as output:
        root = psutil.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        while root.poll() is None:
            with suppress(psutil.Error):
                family = [root, *root.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.2)
        seconds = time.perf_counter() - began
        output.seek(0)
        return json.load(output), seconds, peak / 2**20


def test_two_jobs_give_the_same_answer_within_the_memory(say):
    """One after the other, since two jobs need two idle cores."""
    before, their_seconds, _ = watched(*COMMAND)
    now, seconds, memory = watched(*COMMAND, "--jobs", "2")
    say(
        f"30 x 100 sourcing with two jobs: {seconds:.0f} s and {memory:.0f} MB in all, against "
        f"{their_seconds:.0f} s with one: {their_seconds / seconds:.1f} times; {now['cost']}"
    )
    plan = now["plans"][0]
    assert (now["status"], plan["feasible"], plan["efficient"]) == ("optimal", True, True)
    assert now["gap"] <= 1e-3
    assert plan["least"] == pytest.approx(before["plans"][0]["least"], abs=3e-3)
    assert memory < 2048
