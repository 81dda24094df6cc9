"""An error inside GLPK costs one call of it, and not the process."""

import subprocess
import sys
import threading

import pytest

import satisfice
from tests.backends.test_other_solvers import front_of, knapsack
from tests.conftest import backends

pytestmark = [
    pytest.mark.solver,
    pytest.mark.skipif("glpk" not in backends(), reason="needs swiglpk"),
    pytest.mark.skipif(sys.platform == "win32", reason="its wheel exports no error hook"),
]


def sabotage(monkeypatch, routine, every):
    """Make a routine hit one of GLPK's fatal errors now and then. Gives the threads that did."""
    import swiglpk as glp

    real, calls, threads = getattr(glp, routine), [], set()

    def failing(problem, control):
        calls.append(1)
        if len(calls) % every == 0:
            threads.add(threading.current_thread().name)
            glp.glp_add_cols(problem, -1)
        return real(problem, control)

    monkeypatch.setattr(glp, routine, failing)
    return threads


@pytest.mark.parametrize("routine", ["glp_simplex", "glp_intopt"])
def test_the_front_is_still_that_of_enumeration(monkeypatch, capfd, routine):
    threads, (model, front) = sabotage(monkeypatch, routine, every=3), knapsack()
    result = satisfice.solve(model, method="exact-front", backend="glpk")
    assert (result.complete, front_of(result)) == (True, front)
    assert threads
    assert capfd.readouterr() == ("", "")


def test_if_every_try_fails_the_result_gives_the_cause(monkeypatch):
    sabotage(monkeypatch, "glp_simplex", every=1)
    result = satisfice.solve(knapsack()[0], backend="glpk")
    assert result.status == "error"
    assert "GLPK gave up: glp_add_cols: ncs = -1; invalid number of columns" in result.message


def test_the_process_then_ends_cleanly_and_the_users_own_problem_lives():
    script = """
import gc, pytest, satisfice, swiglpk as glp
from tests.backends.test_glpk_errors import knapsack, sabotage
own = glp.glp_create_prob()
glp.glp_add_cols(own, 7)
sabotage(pytest.MonkeyPatch(), "glp_simplex", every=3)
for model in (knapsack()[0], "supply-network"):
    print(satisfice.solve(model, backend="glpk").status)
gc.collect()
print(glp.glp_get_num_cols(own))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout.split()) == (0, ["optimal", "optimal", "7"]), done.stderr
