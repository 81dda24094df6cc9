"""Verdicts rest on evidence as written, or on a second solver. The values are by hand."""

import math
import os
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest
from pytest import approx

import satisfice
from satisfice import Solution
from satisfice.solving import opinions
from satisfice.solving import solver as solving
from satisfice.solving.reductions import normal
from tests.models import backend_function, choose_one, plugin, points, zimmermann

HIGHS = backend_function("highs")
OPTIONS = [(0, 9), (0, 7), (3, 3), (4, 4), (9, 0)]


def solved(model, function, *, picked, method="max-min"):
    traits = {"suitability": lambda arrays, front: 9.0} if picked else {}
    mock = plugin("backends", "mock", function, **traits)
    return satisfice.solve(model, method=method, backend=None if picked else "mock", plugins=[mock])


def blind_to(column):
    """A solver that never takes one option, however it is asked, and calls the rest optimal."""

    def solve(arrays, limits):
        upper = np.where(np.arange(len(arrays.cost)) == column, arrays.lower, arrays.upper)
        return HIGHS(replace(arrays, upper=upper, start=None), limits)

    return solve


@pytest.fixture
def asked(monkeypatch):
    """The names of the back ends that are called."""
    names, ask = [], solving.ask

    def spy(backend, *rest):
        names.append(backend.label)
        return ask(backend, *rest)

    monkeypatch.setattr(solving, "ask", spy)
    return names


@pytest.mark.parametrize("column", [1, 2, 4])
def test_a_better_point_of_the_second_solver_wins(column):
    result = solved(choose_one(*OPTIONS), blind_to(column), picked=True)
    assert (result.status, points(result)) == ("optimal", [(3, 3)])
    assert result.payoff_table().to_numpy().tolist() == [[0, 7], [9, 0]]
    assert result.solver["retries"]["the back end highs"]


@pytest.mark.parametrize("share", [0.1, 0.0], ids=["on a busy machine", "in a new worker"])
def test_a_second_opinion_that_got_little_processor_time_is_asked_again(monkeypatch, share):
    allowed = []

    def starved(arrays, limits):
        allowed.append(limits.seconds or 0)
        if limits.seconds is None or limits.seconds > 0.1:
            return HIGHS(arrays, limits)
        time.sleep(limits.seconds + 0.001)
        return replace(blind_to(2)(arrays, replace(limits, seconds=None)), status="limit")

    monkeypatch.setattr(opinions, "_LEAST_SECONDS", 0.05)
    monkeypatch.setattr(time, "process_time", lambda: time.perf_counter() * share)
    mocks = [
        plugin("backends", name, function, suitability=lambda *_, rating=rating: rating)
        for name, function, rating in (("first", blind_to(2), 9), ("second", starved, 5))
    ]
    result = satisfice.solve(choose_one(*OPTIONS), method="max-min", plugins=mocks)
    assert max(allowed) > 0.1
    assert (result.status, points(result)) == ("optimal", [(3, 3)])


def test_a_flow_that_is_small_only_in_the_normal_form_is_kept():
    """Each of seven filters lets 1% pass, of as much as is sent through it."""
    m, load = pyo.ConcreteModel(), 4e9
    m.bypassed, m.filtered = (pyo.Var(range(7), bounds=(0, None)) for _ in range(2))
    m.stages = pyo.ConstraintList()
    for k in range(7):
        m.stages.add(m.bypassed[k] + m.filtered[k] == load)
        load = m.bypassed[k] + 0.01 * m.filtered[k]
    m.residue = pyo.Objective(expr=load)
    m.energy = pyo.Objective(expr=sum((k + 1) * m.filtered[k] for k in range(7)))
    result = satisfice.solve(m, method="max-min")
    assert (result.status, result.plan.feasible) == ("optimal", True)
    ends = result.bounds["residue"]
    assert (ends["best"], ends["worst"]) == approx((4e9 * 0.01**7, 4e9), abs=4)


def test_a_named_back_end_that_is_beaten_keeps_its_plan_and_says_by_how_much():
    result = solved(choose_one((0, 9), (3, 3), (4, 4), (9, 0)), blind_to(1), picked=False)
    assert (result.status, points(result)) == ("incomplete", [(4, 4)])
    assert f"another solver beats it by {1 / 9:g}" in result.message


def test_a_beaten_payoff_row_says_by_how_much_in_the_users_units():
    result = solved(choose_one((0, 9), (3, 3), (9, 0.5), (9, 3)), blind_to(2), picked=False)
    assert result.status == "incomplete" and "beats it by 2.5" in result.message


@pytest.mark.parametrize("picked", [True, False])
def test_a_plan_from_anywhere_refutes_infeasible(picked):
    result = solved(zimmermann(), lambda arrays, limits: Solution("infeasible"), picked=picked)
    assert result.status == ("optimal" if picked else "error")
    assert not picked or result.plan.least == approx(23 / 31)


def test_an_unbounded_objective_is_not_optimal_because_one_solver_says_so():
    def timid(arrays, limits):
        return replace(HIGHS(replace(arrays, upper=arrays.upper.clip(max=100)), limits), duals=None)

    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(2), bounds=(0, None))
    m.row = pyo.Constraint(expr=m.x[0] <= m.x[1] + 3)
    m.gain = pyo.Objective(expr=3 * m.x[0] - 2 * m.x[1], sense=pyo.maximize)
    assert solved(m, timid, picked=True).status == "unbounded"
    assert solved(m, timid, picked=False).status != "optimal"


def test_duals_that_prove_an_optimum_spare_the_second_solver(asked):
    result = satisfice.solve(zimmermann(), method="max-min", backend="highs")
    assert result.plan.least == approx(23 / 31) and set(asked) == {"highs"}


def test_wrong_duals_prove_nothing():
    def boastful(arrays, limits):
        return HIGHS(replace(arrays, upper=arrays.upper.clip(max=5)), limits)

    assert solved(zimmermann(), boastful, picked=True).plan.least == approx(23 / 31)


def test_each_back_end_is_checked_by_another(backend, asked):
    result = satisfice.solve(choose_one(*OPTIONS), method="max-min", backend=backend)
    assert points(result) == [(3, 3)]
    assert set(asked) == {backend, "scip" if backend == "highs" else "highs"}
    assert 0 < result.cost["second_opinion_seconds"] <= result.cost["audit_seconds"]


def room(hours, loss, unit=1.0):
    """Air and wall, heated by gas or by power. The least heat keeps the air at its floor."""
    m, floors = pyo.ConcreteModel(), [17 + 5 * t % 6 for t in range(hours)]
    m.air, m.wall = pyo.Var(range(hours + 1)), pyo.Var(range(hours + 1))
    m.gas, m.power = (pyo.Var(range(hours), bounds=(0, None)) for _ in "ab")
    m.rows = pyo.ConstraintList(rule=[m.air[0] == 20 * unit, m.wall[0] == 15 * unit])
    air, wall, heat = 20, 15, 0
    for t, floor in enumerate(floors):
        kept = (1 - loss) * m.air[t] + loss * m.wall[t]
        m.rows.add(m.air[t + 1] == kept + m.gas[t] + m.power[t])
        m.rows.add(m.wall[t + 1] == 0.9 * m.wall[t] + loss * m.air[t])
        m.rows.add(m.air[t + 1] >= floor * unit)
        air, wall = (1 - loss) * air + loss * wall, 0.9 * wall + loss * air
        heat, air = heat + max(0, floor - air), max(air, floor)
    gas, power = sum(m.gas.values()), sum(m.power.values())
    m.cost, m.co2 = pyo.Objective(expr=gas + 3 * power), pyo.Objective(expr=4 * gas + power)
    return m, heat * unit


@pytest.mark.one_backend
@pytest.mark.parametrize("unit", [1, 1e-5, 1e7])
@pytest.mark.parametrize(("hours", "loss"), [(24, 1e-3), (150, 1e-2), (40, 1e-5)])
def test_a_chain_of_weak_links(backend, hours, loss, unit):
    model, heat = room(hours, loss, unit)
    result = satisfice.solve(model, method="max-min", backend=backend)
    assert (result.status, result.plan.least) == ("optimal", approx(0.5, abs=1e-5))
    assert result.bounds["cost"]["best"] == approx(heat, rel=1e-6)


@pytest.mark.parametrize("unit", [1, 1e6])
@pytest.mark.parametrize("depth", [12, 20])
def test_the_length_of_a_vector_by_rotations(backend, depth, unit):
    """The point of 3 x + 4 y = 25 that is nearest to the origin is 5 away."""
    m = pyo.ConcreteModel()
    m.v, m.rows = pyo.VarList(bounds=(0, None)), pyo.ConstraintList()
    a, b = m.v.add(), m.v.add()
    m.rows.add(3 * a + 4 * b == 25 * unit)
    for k in range(depth):
        cos, sin = (f(math.pi / 2 ** (k + 2)) for f in (math.cos, math.sin))
        along, across = m.v.add(), m.v.add()
        m.rows.add(along == cos * a + sin * b)
        m.rows.add(across >= cos * b - sin * a)
        m.rows.add(across >= sin * a - cos * b)
        a, b = along, across
    m.length = pyo.Objective(expr=a)
    result = satisfice.solve(m, backend=backend)
    assert (result.status, result.plan.objectives) == ("optimal", {"length": approx(5 * unit)})


@pytest.mark.parametrize("power", [-30, 30])
def test_a_ruinous_rewriting_gives_no_false_verdict(backend, monkeypatch, power):
    def drifting(arrays, lower, upper):
        return 2.0 ** np.rint(np.linspace(0, power, len(lower)))

    monkeypatch.setattr(normal, "magnitudes", drifting)
    model, heat = room(24, 1e-5)
    result = satisfice.solve(model, method="max-min", backend=backend)
    assert result.status in ("optimal", "incomplete")
    if result.status == "optimal":
        assert result.bounds["cost"]["best"] == approx(heat, rel=1e-6)
        assert result.plan.least == approx(0.5, abs=1e-5)


@pytest.mark.slow
@pytest.mark.skipif(not os.environ.get("SATISFICE_AWKWARD"), reason="needs SATISFICE_AWKWARD")
def test_greenbea_of_netlib():
    result = satisfice.solve(Path(os.environ["SATISFICE_AWKWARD"]) / "greenbea.mps.gz")
    assert (result.status, result.plan.efficient) == ("optimal", True)
    assert list(result.plan.objectives.values()) == approx([-72555248.129846], rel=1e-9)


@pytest.mark.parametrize("periods", [50, 100])
def test_a_ray_along_a_chain_that_halves_is_found(periods):
    m = pyo.ConcreteModel()
    m.x, m.bought = pyo.Var(range(periods + 1), bounds=(0, None)), pyo.Var(bounds=(0, 2))
    m.decay = pyo.Constraint(range(periods), rule=lambda m, t: m.x[t + 1] == m.x[t] / 2)
    m.need = pyo.Constraint(expr=m.x[periods] + m.bought >= 1)
    m.left, m.cost = pyo.Objective(expr=m.x[periods], sense=-1), pyo.Objective(expr=m.bought)
    assert satisfice.solve(m).status == "unbounded"


@pytest.mark.parametrize(("volume", "margin"), [(1e8, 1e-8), (8.63e8, 7.46e-8), (1e8, 1e-6)])
def test_a_thin_margin_on_a_large_volume_is_right_or_not_proved(volume, margin):
    m = pyo.ConcreteModel()
    m.sold, m.bought = pyo.Var(bounds=(0, volume)), pyo.Var(bounds=(0, None))
    m.y, m.z, m.on = pyo.Var(bounds=(0, 10)), pyo.Var(bounds=(0, 10)), pyo.Var(domain=pyo.Binary)
    m.rows = pyo.ConstraintList(rule=[m.y + m.z >= 5, m.bought >= m.sold + m.y, m.z <= 10 * m.on])
    m.f = pyo.Objective(expr=m.bought - (1 + margin) * m.sold + 2 * m.z)
    m.g = pyo.Objective(expr=3 * m.y + m.z + m.on)
    result = satisfice.solve(m, method="max-min")
    assert result.status == "optimal" or (result.status == "incomplete" and margin < 1e-6)
    if result.status == "optimal":
        assert result.bounds["f"]["best"] == approx(5 - margin * volume, abs=5e-5)
        assert result.plan.least == approx(9 / 19, abs=1e-4)


def test_a_demand_that_solvers_would_take_for_infinity_is_refused():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(-1e25, 1e25))
    m.need, m.cost = pyo.Constraint(expr=m.x >= 2e20), pyo.Objective(expr=m.x)
    with pytest.raises(satisfice.InputError, match="'need' must reach 1e20"):
        satisfice.solve(m)


def test_a_plan_that_dominates_a_payoff_row_has_the_table_found_again(monkeypatch):
    """Both solvers miss the tie-break at first. The method's plan then refutes the row."""
    ask, stages = solving.ask, []

    def blind_in_the_bounds(backend, limits, arrays, *rest):
        if stages == ["bounds"]:
            arrays = replace(arrays, upper=np.where(np.arange(3) == 1, 0.0, arrays.upper))
        return ask(backend, limits, arrays, *rest)

    monkeypatch.setattr(solving, "ask", blind_in_the_bounds)
    model = choose_one((0, 9), (0, 2), (9, 0))
    result = satisfice.solve(model, method="sum", progress=stages.append)
    assert result.status == "optimal"
    assert result.payoff_table().to_numpy().tolist() == [[0, 2], [9, 0]]
