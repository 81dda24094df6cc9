"""Lo, Liou, Wang and Tsai. Expected values are printed, or from a separate implementation."""

import pytest

import satisfice
from tests.papers.solving import assert_bounds, first, membership, solved
from tests.ranking.panels import panel


def printed(numbers, unit=1e-3):
    return pytest.approx(numbers, abs=unit)


@pytest.fixture(scope="module")
def ranked():
    return satisfice.rank("green-suppliers", sensitivity="C11")


def test_table_5_weights_and_consistency(ranked):
    tops = [row["weight"] for row in ranked.criteria if row["parent"] is None]
    assert tops == printed([0.52389, 0.31818, 0.15793], 1e-5)
    ratios = [row["ratio"] for row in ranked.consistency]
    assert ratios == printed([0.038, 0.042, 0.039, 0.039, 0.042, 0.033, 0.012, 0.033])


def test_table_6_global_weights(ranked):
    expected = [0.294, 0.109, 0.121, 0.084, 0.161, 0.073, 0.010, 0.073, 0.036, 0.039]
    assert list(ranked.weights.values()) == printed(expected)


def test_tables_8_and_9_combine_eight_ratings():
    terms = ["G", "MG", "G", "MG", "MG", "VG", "G", "F"]
    ratings = [(f"E{expert}", "S1", "C11", term) for expert, term in enumerate(terms)]
    (row,) = satisfice.rank(panel(criteria=[("C11", None, None, 1)], ratings=ratings)).ranking
    assert row["ratings"]["C11"] == (4, 7, 7.5, 10)


def test_table_12_distances_and_scores(ranked):
    table = ranked.ranking_table().sort_values("supplier")
    assert list(table["d_star"]) == printed([0.402, 0.552, 0.587, 0.335, 0.693, 0.611])
    assert list(table["d_minus"]) == printed([0.687, 0.550, 0.520, 0.770, 0.422, 0.494])
    assert list(table["score"]) == printed([0.5183, 0.4966, 0.4916, 0.5296, 0.4762, 0.4878], 1e-4)


def test_table_18_the_order_changes_at_a_half(ranked):
    orders = [" ".join(step["order"]) for step in ranked.sensitivity["steps"]]
    assert orders == ["S4 S1 S2 S3 S6 S5"] * 4 + ["S4 S1 S3 S6 S2 S5"] * 5


def orders(plan):
    return list(plan.tables["orders"].sort_values("supplier")["quantity"])


def test_table_15_and_the_intended_model(backend):
    result = solved("green-allocation", "augmented-max-min", backend)
    assert_bounds(
        result,
        cost=(677_750, 766_143),
        lateness=(649.5, 815),
        defects=(509.5, 613),
        score=(13_777.5, 12_420.5),
    )
    plan = result.plan
    assert (plan.least, plan.mean) == membership((0.59029, 0.72752))
    assert orders(plan) == [7635, 2565, 5800, 10_000]
    assert first(plan.objectives) == printed([701_677.5, 702.745, 551.905, 13_221.555])


def test_table_16(backend):
    plan = solved("green-allocation-printed", "augmented-max-min", backend).plan
    assert (plan.least, plan.mean) == membership((0.53937, 0.75496))
    assert orders(plan) == [8500, 5500, 2753, 9247]
    assert plan.objectives["cost"] == printed(705_018, 1)
    assert first(plan.objectives)[1:] == printed([725.735, 540.771, 13_236.073])


def test_table_17_with_its_memberships_corrected(backend):
    goals = "cost lateness defects demand lead_time"
    plan = solved("green-allocation-printed", "augmented-max-min", backend, goals=goals).plan
    assert first(plan.memberships, 3) == membership([0.7502, 0.5543, 0.5543])
    assert orders(plan) == [7088, 5794, 5800, 7318]
    assert plan.objectives["cost"] == printed(699_835, 1)
    assert first(plan.objectives, 3)[1:] == printed([723.266, 555.628])
