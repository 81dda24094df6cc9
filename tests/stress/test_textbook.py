"""The references agree with each other, and the disguises change no answer."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given
from pyomo.repn import generate_standard_repn
from pytest import approx

from satisfice.testing.textbook.kinds import KINDS, textbook_model
from satisfice.testing.textbook.model import CEILING, Model
from satisfice.testing.textbook.searches import Solves, linear, value_of
from tests.stress.disguises import Disguise, Disguised
from tests.stress.reference import Reference
from tests.stress.textbook import COMPROMISES, disguises, make_case, numbered_case, twisted_model


def test_a_reference_worked_by_hand():
    m = Model()
    x, y = m.add("x", 10), m.add("y", 10)
    m.at_least({x: 1, y: 2}, 6)
    m.at_least({x: 2, y: 1}, 6)
    m.minimise({x: 1})
    m.minimise({y: 1})
    reference = Reference(m)
    assert reference.payoff.tolist() == [[0, 6], [6, 0]]
    assert reference.corners.tolist() == [[0, 6], [2, 2], [6, 0]]
    assert reference.gain(np.array([1.0, 4.0])) == approx(0, abs=1e-7)
    assert reference.gain(np.array([2.0, 5.0])) == approx(0.5)
    assert Reference(m, "range").worst.tolist() == [10, 10]


@pytest.mark.parametrize("kind", ["set-covering", "cutting-stock", "bin-packing"])
def test_solves_agree_with_enumeration(kind):
    for seed, method in enumerate(COMPROMISES):
        case = make_case(kind, seed, Disguise(), method, objectives=3)
        limits = case.reference.worst
        if case.stages:
            pair = (
                case.reference.best(case.stages, limits),
                Solves(case.model).best(case.stages, limits),
            )
            for stage in case.stages:
                assert value_of(stage, pair[0]) == approx(value_of(stage, pair[1]), abs=1e-8)


@pytest.mark.parametrize("kind", KINDS)
def test_what_a_disguise_adds_moves_no_payoff_row_and_no_corner(kind):
    """At the smallest sizes, where a penalty or a bound is nearest to mattering."""
    model = textbook_model(kind, 1)
    disguise = Disguise(shortage=1, forbidden=1, big_m=500, no_limit=CEILING, fixed=2, paid=1)
    disguised = Disguised(model, disguise)
    plain, padded = Reference(model), Reference(disguised.padded)
    assert padded.corners == approx(disguised.shown(plain.corners) * model.signs, abs=1e-6)


@given(disguises())
def test_pyomo_evaluates_a_disguised_plan_as_the_maps_say(disguise):
    model = textbook_model("unit-commitment", 0, objectives=3)
    plan = Solves(model).plan([linear(np.ones(3))])
    disguise = replace(disguise, quantity="3.6e7" if disguise.quantity else "")
    disguised = Disguised(model, disguise)
    m, unit = disguised.pyomo(), float(Fraction(disguise.quantity or 1))
    values = {
        f"x[{c.name}]": v * (1 if c.integer else unit)
        for c, v in zip(model.columns, plan, strict=True)
    }
    values |= disguised.unused_penalties()
    for variable in m.x.values():
        if not variable.fixed:
            variable.set_value(values.get(variable.name, 0), skip_validation=True)
    for row in (*m.definition.values(), *m.row.values()):
        terms = generate_standard_repn(row.body)
        for variable, sign in zip(terms.linear_vars, terms.linear_coefs, strict=True):
            if variable.value is None:  # An account or a slack, which its row defines.
                variable.set_value(0)
                variable.set_value((row.ub - pyo.value(row.body)) / sign, skip_validation=True)
    outcome = np.array([sum(c * plan[j] for j, c in terms.items()) for terms in model.objectives])
    assert disguised.outcome(values) == approx(outcome)
    # A multiplied-out penalty of 1e9 on a demand of 40 is worked out to about 1e-5.
    noise = 1e-4 * np.abs(disguised.scales) * disguised.disguise.hidden
    for k, shown in enumerate(disguised.shown(outcome)):
        assert pyo.value(m.component(f"f{k}")) == approx(shown, rel=1e-12, abs=noise[k])
    assert disguised.violation(values)[0] < 1e-9
    rooms = [row.slack() for row in (*m.row.values(), *m.bound.values())]
    assert min(rooms + [slack.value for slack in m.slack.values()]) > -1e-9 * unit


def test_the_large_kinds_pass_the_thresholds_of_the_shortcuts():
    def size(kind):
        columns = twisted_model(kind, 0).columns
        return len(columns), sum(column.integer for column in columns)

    assert size("many-plants")[1] > 100
    assert size("wide-matching")[1] > 500
    assert min(size("wide-location")[0], size("many-grids")[0]) > 500


def test_a_number_always_gives_the_same_case():
    assert str(numbered_case(5)) == str(numbered_case(5)) != str(numbered_case(5, seed=1))
