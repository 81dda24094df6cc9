"""Whole integer fronts against moiptimiser and pyaugmecon, in CPU time.

A ratio counts only if the other side gives the published front, or is stopped.
"""

import sys
from statistics import geometric_mean

import pytest

from tests.benchmarks.baselines import patience
from tests.benchmarks.conftest import opinions
from tests.benchmarks.peers import front_by, peers_python
from tests.published import published

# A baseline runs at least this many times as long as we did, and we are stopped after a minute.
MARGIN, OUR_SECONDS = 1.25, 60
FRONT, MOIPTIMISER = "satisfice/front:error=0", "moiptimiser"
PYAUGMECON = ["pyaugmecon/highs", "pyaugmecon/cbc"]

MANY_OBJECTIVES = ["mobkp-p4-n20-1", "kirlik-kp-p5-n20-1", "mobkp-p6-n20-1", "kirlik-kp-p4-n40-1"]
GRID_SIZED = ["mavrotas-2kp50", "mavrotas-2kp100", "mobkp-p3-n20-1", "mavrotas-3kp40"]
OTHERS = [
    "kirlik-kp-p3-n10-1",
    "kirlik-kp-p4-n10-1",
    "kirlik-ap-p3-n5-1",
    "voptlib-spa-sppnw41",
    "voptlib-2kp50-11",
]


@pytest.fixture(scope="module")
def peers(tmp_path_factory):
    return peers_python(tmp_path_factory.getbasetemp())


@pytest.fixture(scope="module")
def run(tmp_path_factory, say):
    """A tool's answer on an instance, worked out once. None if it is not the published front."""
    folder, known = tmp_path_factory.mktemp("fronts"), {}

    def remembered(python, tool, name, seconds=OUR_SECONDS):
        found = known.get(key := (python, tool, name), {"stopped": True, "seconds": 0})
        if found and found.get("stopped") and found["seconds"] < seconds:
            known[key] = answer(*key, seconds)
        return known[key]

    def answer(python, tool, name, seconds):
        path, front = published(name)
        found = front_by(python, tool, path, seconds, folder)
        label = f"{name}, {tool}"
        if found is None or found.get("stopped"):
            say(
                f"{label}: stopped"
                + (f" at {found['seconds']:.1f} s" if found else ", and not counted")
            )
            return found
        if sorted(tuple(map(round, point)) for point in found["points"]) != front:
            say(f"{label}: not counted: {len(found['points'])} points, another front")
            return None
        # A process starts with its parent's peak, so this is an upper bound.
        line = f"{label}: {found['seconds']:.3f} s, {found['solves']} solves"
        if python == sys.executable:
            share = opinions(found["cost"])
            line += f", at most {found['megabytes']:.0f} MB, {share}"
        say(line)
        return found

    return remembered


@pytest.fixture
def ratios(run, say):
    """How many times as long the fastest of some tools takes on each instance."""

    def against(python, tools, names, wait, ours=FRONT):
        found, listed = [], []
        for name in names:
            own = run(sys.executable, ours, name)
            assert own and not own.get("stopped") and own["megabytes"] < 2048
            seconds = max(patience(wait), MARGIN * own["seconds"])
            theirs = [answer for tool in tools if (answer := run(python, tool, name, seconds))]
            if best := min(theirs, key=lambda answer: answer["seconds"], default=None):
                found.append(best["seconds"] / own["seconds"])
                listed.append(f"{name} {'over ' * best.get('stopped', False)}{found[-1]:.1f}")
        mean = f"{'over ' * any('over ' in each for each in listed)}{geometric_mean(found):.1f}"
        say(f"{ours} against {', '.join(tools)}: {', '.join(listed)}; geometric mean {mean}")
        return found

    return against


def test_many_objectives_against_moiptimiser(ratios, peers):
    found = ratios(peers, [MOIPTIMISER], MANY_OBJECTIVES, wait=15)
    assert geometric_mean(found) >= 30 and min(found) >= 1


def test_never_slower_than_moiptimiser(ratios, peers):
    assert min(ratios(peers, [MOIPTIMISER], OTHERS + GRID_SIZED, wait=2)) >= 1


def test_against_pyaugmecon_with_highs_on_both_sides(ratios, peers):
    names, ours = ["mavrotas-2kp50", "mobkp-p3-n20-1"], "satisfice/exact-front/highs"
    assert min(ratios(peers, PYAUGMECON[:1], names, wait=12, ours=ours)) >= 1


def test_against_pyaugmecon(ratios, peers):
    assert min(ratios(peers, PYAUGMECON, GRID_SIZED, wait=6)) >= 1
