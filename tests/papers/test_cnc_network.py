"""Lo, Pai and Deveci. Expected values are printed, or from a separate implementation."""

import pytest

import satisfice
from tests.papers.solving import assert_bounds, first, membership, solved

CASE = "cnc-network"
OBJECTIVES = "cost defects sustainability risk"
TABLE_5 = {
    "cost": (26_501_100, 26_754_810),
    "defects": (193.8, 243.4),
    "sustainability": (1598.025, 1438.535),
    "risk": (197.381, 247.911),
}
PLAIN_SUM = [1, 0.4284, 0.3427, 0.3653]


def test_tables_5_and_6_on_every_solver(backend):
    result = solved(CASE, "augmented-max-min", backend)
    assert_bounds(result, **TABLE_5)
    assert result.plan.least + result.plan.mean == membership(1.337247)


def test_the_plan_of_table_6():
    plan = solved(CASE, "augmented-max-min").plan
    assert first(plan.objectives) == pytest.approx(
        [26_585_670, 209.57, 1546.148, 214.223], abs=1e-3
    )
    assert first(plan.memberships) == membership([0.6667, 0.6820, 0.6747, 0.6667])
    assert list(plan.tables["assemblers"]["output"]) == [220, 170]
    used = plan.tables["shipments"].merge(satisfice.load(CASE).tables["routes"])
    assert used["defect_rate"][used["defect_rate"] > 0].mean() == pytest.approx(0.078, abs=1e-3)
    assert used["risk"].mean() == pytest.approx(0.052, abs=1e-3)


SUBSETS = [
    ("cost capacity", 1.442638, {"cost": 26_502_475}),
    ("cost defects capacity", 1.410889, {"cost": 26_573_375, "defects": 197.35}),
    (
        "cost defects sustainability capacity",
        1.406341,
        {"cost": 26_585_670, "defects": 204.48, "sustainability": 1584.26},
    ),
    ("cost defects risk capacity", 1.36026, {}),
]


@pytest.mark.parametrize(("goals", "optimum", "values"), SUBSETS)
def test_tables_7_to_10_on_every_solver(backend, goals, optimum, values):
    plan = solved(CASE, "augmented-max-min", backend, goals=goals).plan
    assert plan.least + plan.mean == membership(optimum)
    if backend == "highs":
        assert {name: plan.objectives[name] for name in values} == pytest.approx(values, abs=0.01)


def test_table_11_sum(backend):
    assert first(solved(CASE, "sum", backend).plan.memberships) == membership(PLAIN_SUM)


def test_table_11_weighted_sum(backend):
    weights = dict(zip(OBJECTIVES.split(), (0.2, 0.2, 0.3, 0.3), strict=True))
    plan = satisfice.solve(CASE, method="weighted-sum", weights=weights, backend=backend).plan
    assert first(plan.memberships) == membership(PLAIN_SUM)


def test_table_11_global_criterion_gives_an_efficient_plan(backend):
    plan = solved(CASE, "global-criterion", backend).plan
    assert first(plan.memberships) == membership([0.3718, 0.7671, 0.7257, 0.8225])
    assert plan.efficient


@pytest.mark.parametrize(("goals", "least"), [(OBJECTIVES, 0.67126), (None, 0.66667)])
def test_table_11_max_min_without_and_with_the_capacities(backend, goals, least):
    assert solved(CASE, "max-min", backend, goals=goals).plan.least == pytest.approx(
        least, abs=1e-5
    )


def test_table_11_average(backend):
    plan = solved(CASE, "average", backend, goals=OBJECTIVES).plan
    assert plan.mean == membership(0.70385)
    assert first(plan.memberships) == membership([0.5730, 0.6673, 0.9221, 0.6529])


def with_capacity(step, backend="highs"):
    held = [
        (f"goals.{name}.{end}", value)
        for name, ends in TABLE_5.items()
        for end, value in zip(("best", "worst"), ends, strict=True)
    ]
    changes = (("warehouses.W1.capacity", 145 + 7.25 * step), *held)
    return solved(CASE, "augmented-max-min", backend, changes=changes).plan


def test_a_larger_first_warehouse_is_filled_and_lifts_two_memberships():
    plan = with_capacity(9)
    assert list(plan.tables["warehouses"]["load"]) == [210, 85, 95]
    assert first(plan.memberships)[1:3] == membership([0.69758, 0.68244])


@pytest.mark.slow
def test_the_capacity_sweep_starts_at_table_6_and_never_falls(backend):
    optima = [plan.least + plan.mean for plan in (with_capacity(k, backend) for k in range(10))]
    assert optima[0] == membership(1.337247)
    assert optima == pytest.approx(sorted(optima), abs=1e-5)
    assert optima[-1] == membership(with_capacity(9).least + with_capacity(9).mean)
