"""A study of all compromise methods on the papers' cases, against a plain Pyomo script."""

import math
from itertools import count

import pytest

import satisfice
from satisfice.modelling.declarations import declarations
from satisfice.registry.plugins import Registry
from satisfice.studies.store import read_cells
from tests.benchmarks.conftest import timed
from tests.benchmarks.plain_script import PlainScript

CASES = ["cnc-network", "green-allocation", "auto-sourcing", "fair-planning", "auto-distribution"]
METHODS = [entry["name"] for entry in satisfice.plugins("methods") if not entry["front"]]


def plain_study(case):
    """The same Pyomo model and solver, with a gap small enough to give the same answers."""
    data = satisfice.load(case)
    model = Registry().get("family", data.family).target.build(data)
    declared = declarations(model)
    soft = [(goal.expression, goal.corners) for goal in declared.soft.values()]
    names = ("cost", "defects", "environment", "social") if "shape" in data.goals else ()
    shapes = {name: data.goals.get(name, data.goals)["shape"] for name in names}
    uncertain = ["cost"] if declared.numbers else []
    script = PlainScript(
        model, gap=0, rule=data.goals["bounds"], soft=soft, shapes=shapes, uncertain=uncertain
    )
    return {method: script.run(method) for method in METHODS}


def test_all_compromise_methods(measure, say, tmp_path):
    study = {"instances": CASES, "methods": METHODS, "backends": ["highs"]}
    folders = (tmp_path / str(number) for number in count())

    def ours(jobs=1):
        satisfice.run(study, out=(folder := next(folders)), jobs=jobs, report=False, quiet=True)
        return read_cells(folder)

    cells, seconds = measure(ours, rounds=2)
    _, on_two = timed(ours, jobs=2)
    plain = {case: timed(plain_study, case) for case in CASES}
    for cell in cells:
        result, theirs = cell["result"], plain[cell["instance"]][0][cell["method"]]
        assert result["status"] == "optimal" and result["plans"][0]["efficient"] is not None
        margin = 1e-4 * result["optimum_unit"][0]
        assert result["optimum"][0] == pytest.approx(theirs, abs=margin), cell["method"]
    for case in CASES:
        costs = [cell["result"]["cost"] for cell in cells if cell["instance"] == case]
        methods, audits = (
            sum(cost[f"{part}_seconds"] for cost in costs) for part in ("method", "audit")
        )
        say(
            f"{case}: bounds {costs[0]['bounds_seconds']:.2f} s, methods {methods:.2f} s, "
            f"audit {audits:.2f} s; plain {plain[case][1]:.2f} s"
        )
    total = math.fsum(spent for _, spent in plain.values())
    say(f"{len(cells)} cells: {seconds:.1f} s against {total:.1f} s: {total / seconds:.1f} times")
    say(f"with two jobs: {on_two:.1f} s: {total / on_two:.1f} times")
    assert total / seconds >= 3
