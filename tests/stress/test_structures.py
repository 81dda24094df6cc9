"""The drawn structures are what the judges take them for."""

from random import Random

import numpy as np
import pytest
from pytest import approx

from satisfice.testing.textbook.kinds import textbook_model
from satisfice.testing.textbook.model import Dense
from tests.stress.alone import Written
from tests.stress.cases import named_case, names
from tests.stress.differential import plain_plans
from tests.stress.disguises import Disguise, Disguised
from tests.stress.structures import STRUCTURES, structure
from tests.stress.witnesses import Witnesses


@pytest.mark.parametrize("kind", STRUCTURES)
def test_each_draw_has_another_shape_and_a_reference(kind):
    cases = [named_case(next(names([kind])), seed) for seed in range(3)]
    assert len({(Dense(case.model).matrix != 0).tobytes() for case in cases}) == 3
    for case in cases:
        assert case.kind.startswith(kind)
        assert case.model.status != "optimal" or np.isfinite(case.reference.payoff).all()


@pytest.mark.parametrize("mixed", [False, True])
def test_each_solver_alone_finds_the_ideals(backend, mixed):
    model = structure("network", Random(1), mixed)
    plans = plain_plans(Disguised(model, Disguise(scales=("-2", "1", "3"), fixed=2)), backend)
    assert max(missed for missed, _ in plans) < 1e-7
    assert [z[k] for k, (_, z) in enumerate(plans)] == approx(Witnesses(model).ideal, rel=1e-4)


def test_a_structure_is_run_plain_and_then_in_disguise():
    plain, disguised = named_case("s4", 7), named_case("s5", 7)
    assert plain.model == disguised.model == named_case("s4", 7).model != named_case("s4", 8).model
    assert plain.disguised.disguise == Disguise() != disguised.disguised.disguise


@pytest.mark.parametrize(
    ("seed", "disguise"),
    [
        (2872, {"quantity": "mixed", "scales": ("7.3e5", "-1e6", "1"), "seed": 15358}),
        (9307, {"quantity": "7.3e4", "priced": True, "fixed": 1, "seed": 2772}),
    ],
)
def test_a_multiplied_out_penalty_makes_no_number_that_is_refused(seed, disguise):
    model = textbook_model("fixed-charge-supply", seed, 3)
    written = Written(Disguised(model, Disguise(shortage=10**9, hidden=True, **disguise)).pyomo())
    assert max(np.abs(written.costs).max(), np.abs(written.constants).max()) < 1e15
