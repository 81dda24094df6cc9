from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import satisfice
from tests.families.instances import (
    assert_bounds,
    best_plan,
    ideals,
    parts,
    records,
    refusal,
    written,
)

HEADERS = {
    "centres": "centre can_fail capacity extra_capacity opening_cost extra_cost shortage_cost",
    "stock": "centre product initial_stock holding_cost price",
    "demand": "customer product period demand",
    "suppliers": "supplier period disruption_probability",
    "inbound": "supplier centre product cost",
    "outbound": "centre customer cost",
    "modes": "mode vehicle_capacity max_trips trip_cost",
    "mode_costs": "mode product cost",
}
ROWS = {
    "centres": "Near yes 80 30 5 2 50; Safe no 200 0 7 0 50",
    "stock": "Near G 10 1 20; Safe G 0 1 20",
    "demand": "C G 1 100",
    "suppliers": "S 1 0.25",
    "inbound": "S Near G 8; S Safe G 8",
    "outbound": "Near C 3; Safe C 9",
    "modes": "van 30 2 10; lorry 100 1 50",
    "mode_costs": "van G 1; lorry G 5",
}


def network(settings=(), **rows):
    tables = {name: f"{HEADERS[name]};{text}" for name, text in (ROWS | rows).items()}
    return written("distribution", {"failure_probability": 0.2} | dict(settings), **tables)


@pytest.mark.parametrize(
    ("modes", "cost"),
    [("per-mode", (7_149_362.0, 7_233_217.7)), ("average", (7_867_273.2, 7_951_128.9))],
)
def test_the_case_has_the_computed_payoff_table(backend, modes, cost):
    changes = {"settings.mode_costs": modes}
    result = satisfice.solve("auto-distribution", method="sum", backend=backend, changes=changes)
    assert_bounds(result, cost=cost, risk=(3_337_021.8, 3_505_080.5))


def test_the_cheapest_plan_is_the_one_worked_by_hand(backend):
    plan = best_plan(network(), backend=backend)
    assert records(plan, "service", "customer", "centre", "backups") == [("C", "Near", "Safe")]
    assert records(plan, "transport", "mode", "mode_trips", "carried") == [
        ("lorry", 1, 40),
        ("van", 2, 60),
    ]
    assert records(plan, "cheapest modes", "product", "mode", "rate") == [("G", "van", 1)]
    assert parts(plan) == pytest.approx(
        {
            "opening": 12,
            "outbound": 300,
            "orders": 90 * (0.75 * 8 + 0.25 * 20),
            "extra capacity": 40,
            "trips": 70,
            "carriage": 260,
        }
    )
    assert plan.objectives["risk"] == pytest.approx(90 * 0.25 * 8 + 0.8 * 300 + 0.2 * 900)


def test_the_baseline_charges_the_mean_rate_on_every_mode():
    plan = best_plan(network({"mode_costs": "average"}))
    assert (parts(plan)["trips"], parts(plan)["carriage"]) == (50, 300)
    assert records(plan, "cheapest modes", "mode", "rate", "mean_rate") == [("van", 1, 3)]


def test_orders_are_held_for_a_period_with_no_supplier_and_shortage_covers_the_rest():
    ahead = best_plan(network(demand="C G 1 0; C G 2 100"))
    assert (parts(ahead)["holding"], parts(ahead)["opening"]) == (100, 12)
    too_late = best_plan(network(suppliers="S 2 0.25"))
    assert parts(too_late)["shortage"] == pytest.approx(90 * 70)


def test_a_centre_without_the_product_is_in_no_chain():
    plan = best_plan(network(stock="Safe G 0 1 20"))
    assert records(plan, "service", "centre", "backups") == [("Safe", "")]


@given(
    st.lists(st.tuples(st.booleans(), st.integers(1, 30)), min_size=1, max_size=4),
    st.sampled_from([0, 0.3, 0.9, 1]),
)
def test_the_least_risk_is_that_of_the_best_chain_by_enumeration(others, q):
    centres = [(False, 25), *others]
    risks = []
    for order in permutations(centres):
        risk = 0
        for level, (fails, cost) in enumerate(order):
            risk += 100 * cost * q**level * (1 - q if fails else 1)
            if not fails:
                break
        risks.append(risk)

    def each(row):
        cells = ((d, "yes" if fails else "no", cost) for d, (fails, cost) in enumerate(centres))
        return ";".join(row.format(*three) for three in cells)

    instance = network(
        {"failure_probability": q},
        centres=each("D{} {} 100 0 1 0 50"),
        stock=each("D{} G 0 1 20"),
        inbound=each("S D{} G 0"),
        outbound=each("D{0} C {2}"),
    )
    assert ideals(instance)["risk"] == pytest.approx(min(risks))


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ({"demand": "C G 1 100; Remote G 1 5"}, "Remote"),
        ({"outbound": "Near C 3"}, "backup"),
        ({"modes": "van 30 2 10; lorry 100 0 50"}, "max_trips"),
        ({"centres": "Near yes 40 5 5 2 50; Safe no 50 0 7 0 50"}, "capacity"),
    ],
)
def test_demand_that_cannot_be_served_is_infeasible_by_name(rows, named):
    result = satisfice.solve(network(**rows))
    assert result.status == "infeasible"
    assert named in result.message


def test_one_centre_must_be_unable_to_fail():
    centres = "Near yes 80 30 5 2 50; Safe yes 200 0 7 0 50"
    assert "Every centre can fail" in refusal(network(centres=centres))
