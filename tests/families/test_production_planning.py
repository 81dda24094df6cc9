import pandas as pd
import pytest

import satisfice
from tests.families.instances import (
    assert_bounds,
    best_plan,
    ideals,
    parts,
    records,
    with_tables,
    written,
)

PERIOD = {
    "regular_hours": 20,
    "overtime_hours": 4,
    "machine_hours": 1000,
    "machine_hours_per_unit": 1,
    "material_space": 1,
    "product_space": 1,
    "warehouse_space": 30,
    "regular_cost": 0.1,
    "overtime_cost": 0.2,
    "wage": 5,
    "hiring_cost": 7,
    "firing_cost": 100,
    "min_service": 0.5,
    "max_failure_rate": 0.1,
    "material_holding_cost": 1,
    "product_holding_cost": 4,
    "delivery_cost": 1,
    "backlog_cost": 50,
}
SETTINGS = {
    "initial_workers": 2,
    "productivity": 0.5,
    "max_workforce_change": 0.5,
    "minutes_per_unit": 30,
    "material_per_unit": 2,
}


def factory(demands, settings=(), period=(), **tables):
    """A worker makes 20 products in regular time, at 3 each, and 4 in overtime, at 6."""
    offers = "".join(f";A {t} 1000 1 0.5" for t in range(1, len(demands) + 1))
    instance = written(
        "production-planning",
        SETTINGS | dict(settings),
        **{
            "suppliers": "supplier score service_level failure_rate; A 2 0.9 0.05",
            "offers": "supplier period capacity price transport_cost" + offers,
        }
        | tables,
    )
    rows = [PERIOD | dict(period) | {"period": t, "demand": d} for t, d in enumerate(demands, 1)]
    return with_tables(instance, periods=pd.DataFrame(rows))


@pytest.mark.parametrize(
    ("theta", "cost", "value"),
    [
        (0.5, (170_268, 215_216.57), 6914.286),
        (0.8, (189_910.56, 234_859.13), 6914.286),
        (1, (203_005.6, 205_425.6), 0),
    ],
)
def test_the_case_has_the_computed_payoff_table(backend, theta, cost, value):
    result = satisfice.solve(
        "fair-planning", method="sum", backend=backend, treatment=f"credibility:theta={theta}"
    )
    assert_bounds(result, cost=cost, workforce_change=(0, 4), purchase_value=(value, 0))


def test_a_rush_takes_one_hire_all_overtime_and_some_backlog(backend):
    plan = best_plan(factory([80]), backend=backend)
    assert records(plan, "workforce", "workers", "hires", "fires") == [(3, 1, 0)]
    assert records(plan, "production", "regular", "overtime", "backlog") == [(60, 12, 8)]
    assert records(plan, "purchases", "supplier", "quantity") == [("A", 144)]
    assert parts(plan) == pytest.approx(
        {
            "material": 144,
            "material transport": 72,
            "regular production": 180,
            "overtime production": 72,
            "wages": 15,
            "hiring": 7,
            "delivery": 72,
            "backlog": 400,
        }
    )
    expected = {"cost": 962, "workforce_change": 1, "purchase_value": 288}
    assert plan.objectives == pytest.approx(expected)


@pytest.mark.parametrize(
    ("settings", "period", "stored"),
    [({}, {}, 30), ({"max_product_stock": 12}, {}, 12), ({}, {"product_space": 5}, 6)],
)
def test_stock_is_built_ahead_up_to_its_tightest_limit(settings, period, stored):
    instance = factory([0, 100], {"max_workforce_change": 0} | settings, period)
    assert records(best_plan(instance), "stock", "period", "product_stock") == [
        ("1", stored),
        ("2", 0),
    ]


def test_a_period_with_no_offer_makes_nothing_since_stock_is_not_drawn_on():
    offers = "supplier period capacity price transport_cost; A 1 1000 1 0.5"
    plan = best_plan(factory([0, 40], offers=offers))
    assert records(plan, "production", "period", "regular", "backlog") == [
        ("1", 30, 0),
        ("2", 0, 10),
    ]


@pytest.mark.parametrize("poor", ["B 1 0.9 0.25", "B 1 0.1 0.05"])
def test_a_poor_supplier_is_limited_by_the_mean_rates(poor):
    instance = factory(
        [10],
        period={"min_service": 0.7},
        suppliers=f"supplier score service_level failure_rate; A 2 0.9 0.05; {poor}",
        offers="supplier period capacity price transport_cost; A 1 100 9 0; B 1 100 1 0",
    )
    assert records(best_plan(instance), "purchases", "supplier", "quantity") == [
        ("A", 15),
        ("B", 5),
    ]


def test_purchases_are_limited_by_machines_and_material_stock():
    instance = factory([100], {"max_material_stock": 7}, {"machine_hours": 11.5})
    assert ideals(instance)["purchase_value"] == pytest.approx(2 * (2 * 11 + 7))


def test_output_that_needs_no_machine_and_no_material_is_limited_by_labour():
    instance = factory([80], {"material_per_unit": 0}, {"machine_hours_per_unit": 0})
    assert ideals(instance)["cost"] == pytest.approx(962 - 144 - 72)
