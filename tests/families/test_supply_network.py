import pytest

import satisfice
from tests.families.instances import (
    assert_bounds,
    best_plan,
    parts,
    records,
    refusal,
    written,
)

ROUTES = (
    "from to cost risk defect_rate; F1 A 1 0.5 0.1; F2 A 2 0.1 0.2; F3 A 3 0.2 0;"
    "A W 4 0.3 -; W M 5 0.4 -"
)


def network(settings=None, **tables):
    return written(
        "supply-network",
        settings,
        **{
            "components": "component per_product; bolt 2; frame 1",
            "suppliers": "supplier component capacity price sustainability;"
            "F1 bolt 15 10 0.2; F2 bolt 20 12 0.9; F3 frame 10 100 0.5",
            "assemblers": "assembler capacity_low capacity_high assembly_cost; A 8 16 7",
            "warehouses": "warehouse capacity holding_cost; W 10 6",
            "customers": "customer demand; M 10",
            "routes": ROUTES,
        }
        | tables,
    )


def test_the_cnc_case_has_the_bounds_of_table_5(backend):
    assert_bounds(
        satisfice.solve("cnc-network", method="sum", backend=backend),
        cost=(26_501_100, 26_754_810),
        defects=(193.8, 243.4),
        sustainability=(1598.025, 1438.535),
        risk=(197.381, 247.911),
    )


def test_the_cheapest_plan_is_the_one_worked_by_hand(backend):
    plan = best_plan(network(), backend=backend)
    assert records(plan, "shipments", "from", "to", "goods", "quantity") == [
        ("A", "W", "product", 10),
        ("F1", "A", "bolt", 15),
        ("F2", "A", "bolt", 5),
        ("F3", "A", "frame", 10),
        ("W", "M", "product", 10),
    ]
    assert parts(plan) == {
        "transport": 15 + 10 + 30 + 40 + 50,
        "components": 150 + 60 + 1000,
        "assembly": 7 * 2 * 10,
        "holding": 60,
    }
    assert plan.objectives == pytest.approx(
        {"cost": 1555, "defects": 2.5, "sustainability": 12.5, "risk": 17}
    )
    assert plan.other_memberships["capacity[A]"] == pytest.approx(0.75)
    assert plan.variables["flow[F1,A]"] == 15


def test_the_risk_limit_caps_the_mean_over_all_routes():
    # Fifty units move, so total risk is at most 13: 11, plus 0.4 for each bolt from F1.
    plan = best_plan(network({"risk_limit": 0.26}))
    assert plan.variables["flow[F1,A]"] == 5


@pytest.mark.parametrize(
    ("tables", "named"),
    [
        ({"customers": "customer demand; M 9; Remote 1"}, "Remote"),
        ({"components": "component per_product; bolt 2; frame 1; unsold 1"}, "unsold"),
        ({"warehouses": "warehouse capacity holding_cost; W 9 6"}, "warehouse_capacity"),
        ({"customers": "customer demand; M 7"}, "least_output"),
    ],
)
def test_a_network_that_cannot_work_is_infeasible_by_name(tables, named):
    result = satisfice.solve(network(**tables))
    assert result.status == "infeasible"
    assert named in result.message


def test_a_customer_with_no_demand_needs_no_route():
    plan = best_plan(network(customers="customer demand; M 10; Idle 0"))
    assert plan.objectives["cost"] == 1555


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"routes": ROUTES + "; F1 W 1 0 0"}, "from the supplier 'F1' to the warehouse 'W'"),
        ({"routes": ROUTES + "; W A 1 0 0"}, "from the warehouse 'W' to the assembler 'A'"),
        ({"customers": "customer demand; M 10; W 0"}, "'W' is also in the table warehouses"),
        (
            {"assemblers": "assembler capacity_low capacity_high assembly_cost; A 17 16 7"},
            "capacity_low (17) is above capacity_high (16)",
        ),
    ],
)
def test_faults_are_named(tables, words):
    assert words in refusal(network(**tables))


def test_the_generator_says_when_it_adds_suppliers():
    with pytest.warns(satisfice.SatisficeWarning, match="generating 3, not 2"):
        instance = satisfice.load("supply-network:components=3,suppliers=2")
    assert sorted(instance.tables["suppliers"]["component"]) == ["C1", "C2", "C3"]
