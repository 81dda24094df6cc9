"""Points, solves and seconds for every published front, on the picked back end and one core."""

import csv
import os
from pathlib import Path

import pytest

import satisfice

FOLDER = Path(os.environ.get("SATISFICE_FRONTS", "absent"))


@pytest.mark.parametrize("method", ["exact-front", "augmecon"])
@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.mop")), ids=lambda path: path.stem)
def test_a_published_front(measure, say, path, method):
    satisfice.solve("knapsack:items=5", method=method)  # Imports are not timed.
    result, seconds = measure(lambda: satisfice.solve(path, method=method))
    with path.with_suffix(".front.csv").open() as file:
        published = sorted([*map(float, row)] for row in list(csv.reader(file))[1:])
    assert sorted(result.plan_table().to_numpy().tolist()) == published
    say(
        f"{path.stem}, {method}, {result.backend}: "
        f"{len(published)} points, {result.solves} solves, {seconds:.2f} s"
    )
