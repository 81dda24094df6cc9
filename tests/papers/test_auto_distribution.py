"""Almadani and Aziz. Expected values are from a separate implementation."""

import pytest

from tests.papers.solving import assert_bounds, membership, solved


@pytest.mark.parametrize(
    ("mode_costs", "cost"),
    [("per-mode", (7_149_362.0, 7_233_217.7)), ("average", (7_867_273.2, 7_951_128.9))],
)
def test_the_ends_of_the_front_and_the_compromise_on_every_solver(backend, mode_costs, cost):
    changes = (("settings.mode_costs", mode_costs),)
    result = solved("auto-distribution", "augmented-max-min", backend, changes=changes)
    assert_bounds(result, cost=cost, risk=(3_337_021.8, 3_505_080.5))
    assert result.plan.least == membership(0.66679)
