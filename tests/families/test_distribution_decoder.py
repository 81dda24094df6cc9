import random
from statistics import median

import moocore
import pyomo.core as pyo
import pytest
from hypothesis import given
from hypothesis import strategies as st

import satisfice
from satisfice_plugins.families.distribution import FAMILY
from tests.families.instances import ideals, with_tables
from tests.families.test_distribution import network


def decoding(source):
    instance = satisfice.load(source)
    model = FAMILY.build(instance)
    return model, FAMILY.decoder(instance, model)


def checked(model, pairs):
    """The cost and the risk of a decoded plan, which must meet the whole model."""
    assert len({id(variable) for variable, _ in pairs}) == len(pairs)
    for variable in model.component_data_objects(pyo.Var):
        variable.value = 0
    for variable, value in pairs:
        assert value in variable.domain, variable.name
        assert variable.lb <= value <= (value if variable.ub is None else variable.ub)
        variable.value = value
    for row in model.component_data_objects(pyo.Constraint):
        assert row.slack() > -1e-6, row.name
    return pyo.value(model.cost), pyo.value(model.risk)


def random_plans(source, count, seed=0):
    model, decoder = decoding(source)
    draw = random.Random(seed)
    genomes = [[0] * decoder.genes, [1] * decoder.genes]
    genomes += [[draw.random() for _ in range(decoder.genes)] for _ in range(count)]
    return [checked(model, pairs) for genes in genomes if (pairs := decoder.decode(genes))]


@given(st.integers(1, 5), st.integers(1, 9), st.integers(1, 3), st.integers(0, 999))
def test_genes_decode_to_feasible_plans(centres, customers, periods, seed):
    source = f"distribution:centres={centres},customers={customers},periods={periods},seed={seed}"
    assert len(random_plans(source, 8, seed)) >= 5


@given(st.integers(0, 999))
def test_missing_rows_and_large_stocks_decode_to_feasible_plans(seed):
    instance = satisfice.load(f"distribution:centres=6,customers=4,periods=3,seed={seed}")
    tables = instance.tables
    sparse = with_tables(
        instance,
        stock=tables["stock"].assign(initial_stock=tables["stock"]["price"] * 20.5).iloc[1:],
        outbound=tables["outbound"].iloc[2:],
        suppliers=tables["suppliers"].iloc[[0, 3, 5]],
        inbound=tables["inbound"].sample(frac=0.5, random_state=seed),
    )
    assert len(random_plans(sparse, 8, seed)) >= 5


def test_random_genes_come_near_both_ends_of_the_exact_front():
    costs, risks = zip(*random_plans("auto-distribution", 200), strict=True)
    assert 0 <= (min(costs) - 7_149_361.9) / (7_233_217.7 - 7_149_362.0) < 0.05
    assert 0 <= (min(risks) - 3_337_021.7) / (3_505_080.5 - 3_337_021.8) < 0.05


def test_the_end_genes_give_the_optima_of_a_small_network():
    instance = network(suppliers="S 1 0.25; T 1 0", inbound="S Near G 8; T Near G 15")
    model, decoder = decoding(instance)
    rest = [0, 0.5] + [0] * (decoder.genes - 3)
    cheapest, safest = (checked(model, decoder.decode([end, *rest])) for end in (0, 1))
    assert {"cost": cheapest[0], "risk": safest[1]} == pytest.approx(ideals(instance))


@pytest.mark.parametrize(
    "rows",
    [
        {"outbound": "Near C 3"},
        {"modes": "van 30 2 10; lorry 100 0 50"},
        {"centres": "Near yes 40 5 5 2 50; Safe no 50 0 7 0 50"},
    ],
)
def test_an_infeasible_network_decodes_to_nothing(rows):
    assert random_plans(network(**rows), 3) == []


@pytest.mark.slow
@pytest.mark.parametrize("source", ["auto-distribution", "distribution:customers=8,seed=3"])
def test_nsga2_reaches_95_percent_of_the_hypervolume_of_an_exact_grid(source):
    grid = satisfice.solve(source, method="augmecon:points=50").plan_table()

    def hypervolume(points):
        scaled = (points - grid.min()) / (grid.max() - grid.min())
        return moocore.hypervolume(scaled.to_numpy(), ref=[1.1, 1.1])

    fronts = (satisfice.solve(source, method="nsga2", seed=seed) for seed in range(5))
    assert median(hypervolume(front.plan_table()) for front in fronts) >= 0.95 * hypervolume(grid)
