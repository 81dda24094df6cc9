"""Models of the stress run that a solver alone gets right, or that one solver gets wrong."""

import pytest

from tests.stress.cases import named_case
from tests.stress.judging import run
from tests.stress.structures import STRUCTURES

pytestmark = pytest.mark.usefixtures("brief_rival")
SEED = 3


def assert_right(name, seed, kind):
    case = named_case(name, seed)
    assert case.kind == kind
    judgement = run(case)
    assert judgement.verdict == "right", f"{case}: {judgement.reason}"


@pytest.mark.parametrize(
    ("number", "seed", "kind"),
    [(104, 918273, "unit-commitment"), (911, 55021, "many-plants"), (991, 55021, "wide-location")],
)
def test_a_payoff_tie_that_highs_breaks_wrongly_is_mended(number, seed, kind):
    assert_right(number, seed, kind)


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("s0", "horizon"),
        ("s52", "horizon"),
        ("s20", "band"),
        ("s124", "band"),
        ("s98", "band-mixed"),
        ("s127", "cone-mixed"),
    ],
)
def test_a_long_weak_chain_is_solved(name, kind):
    assert_right(name, SEED, kind)


@pytest.mark.parametrize(
    ("name", "seed", "kind"),
    [
        pytest.param("s133", 12, "cascade", id="a hidden penalty beside moderate rows"),
        pytest.param(184, 11, "unit-commitment", id="numbers that stall SCIP as written"),
        pytest.param("s367", 12, "cascade-mixed", id="numbers that crash HiGHS as written"),
        pytest.param("s67", 3479921243809, "tall-mixed", id="one point that presolve cuts off"),
        pytest.param("s730", 6669104981389, "cascade-mixed", id="a chain that is no penalty"),
        pytest.param("s1450", 6669104981389, "band-mixed", id="a band that is no penalty"),
        pytest.param("s46", 5504914090725, "band-mixed", id="one small limit in moderate rows"),
        pytest.param("s47", 5504914090725, "band-mixed", id="duals that a chain magnifies"),
        pytest.param("s853", 5504914090725, "band", id="a second solver that needs a second"),
        pytest.param(448, 5504914090725, "diet", id="a ray in the last digits of a sum"),
        pytest.param(338, 5504914090725, "network-flow", id="a rival that the reference misses"),
        pytest.param(1357, 5504914090725, "bin-packing", id="a point that presolve alone denies"),
        pytest.param(66, 5541442437923, "network-flow", id="lost digits of a column not in use"),
        pytest.param("s1047", 5541442437923, "tree-mixed", id="a relaxation at its lazy bounds"),
        pytest.param(226, 8119487497867, "network-flow", id="a tie that the relaxation misses"),
        pytest.param(112, 3479921243809, "diet", id="a ray that a penalty hides as written"),
    ],
)
def test_the_model_as_written_does_no_harm(name, seed, kind):
    assert_right(name, seed, kind)


@pytest.mark.one_backend
@pytest.mark.parametrize(("name", "seed"), [("s53", 11), (911, 55021)])
def test_a_lazy_bound_sets_no_scale_and_no_second_opinion_crashes(backend, name, seed):
    if (name, backend) == (911, "glpk"):
        pytest.skip("GLPK needs more than the case's 30 seconds.")
    assert run(named_case(name, seed), backend).verdict == "right"


@pytest.mark.slow
def test_a_coefficient_below_the_tolerance_does_not_hang_highs():
    assert run(named_case("s55", 8119487497867), "highs").verdict == "right"


def test_variables_at_a_lazy_bound_excuse_no_gap_in_their_difference():
    assert run(named_case("q8", 2152039383699), "scip").verdict in ("right", "unanswered")


def test_a_ray_settles_an_unbounded_integer_problem_that_scip_would_loop_on(backend):
    assert run(named_case(297, 5253642671370), backend).verdict == "right"


def test_a_plan_that_the_audit_finds_better_for_a_grids_solve_takes_its_place(backend):
    assert run(named_case("s46", 1114477257146), backend).verdict == "right"


def test_a_rival_that_is_as_exact_as_any_point_is_not_said_to_lean_on_a_tolerance(backend):
    assert run(named_case("s20", 1474321941874), backend).verdict == "right"


def test_a_far_better_rival_counts_although_rounding_keeps_it_from_being_a_plan(backend):
    assert run(named_case("s1035", 5541442437923), backend).verdict in ("right", "unanswered")


@pytest.mark.one_backend
@pytest.mark.parametrize("name", ["s21", 105, 153])
def test_a_solver_in_doubt_still_gives_a_plan(backend, name):
    assert run(named_case(name, 4541721030727), backend).verdict in ("right", "unanswered")


@pytest.mark.one_backend
@pytest.mark.parametrize("name", ["s267", "s311"])
def test_a_plan_of_the_model_as_written_is_not_lost(backend, name):
    assert run(named_case(name, 3860516059095), backend).verdict in ("right", "unanswered")


@pytest.mark.parametrize("number", range(2 * len(STRUCTURES)))
def test_no_structure_gets_a_wrong_answer_and_each_plain_one_gets_an_answer(number):
    case = named_case(f"s{number}", SEED)
    judgement = run(case)
    allowed = ("right", "unanswered") if number % 2 else ("right",)
    assert judgement.verdict in allowed, f"{case}: {judgement.reason}"
