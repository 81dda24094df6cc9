import pytest

from satisfice import InputError
from satisfice.claims.formulas import evaluate

RESULT = {
    "least": 0.5,
    "memberships": {"capacity[A1]": 0.25},
    "flows": [{"to": "a", "units": 4}, {"to": "b", "units": 0}, {"to": "a", "units": 2}],
    "sites": [{"to": "a", "rate": 3}, {"to": "b", "rate": 9}],
}


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ('r.least + 2 * -r.memberships["capacity[A1]"] / 4', 0.375),
        ("r.flows.units[-1]", 2),
        ('sum(where(r.flows, "to", "a").units)', 6),
        ("mean(nonzero(r.flows.units))", 3),
        ("mean(join(r.flows, r.sites).rate)", 5),
        ("[count(r.flows), max(r.flows.units), r.least > 1]", [3, 4, False]),
    ],
)
def test_a_formula_reads_and_combines_results(formula, expected):
    assert evaluate(formula, {"r": RESULT}.get) == expected


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("r.laest", "Did you mean 'least'"),
        ("r.least.real", "has no entry 'real'"),
        ("r.flows[9]", "out of range"),
        ("r.least / 0", "division by zero"),
        ("r.least ** 2", "not allowed"),
        ("r.flows.clear()", "not allowed"),
        ("print(r)", "Unknown function 'print'"),
        ("r.least +", "not a formula"),
    ],
)
def test_anything_else_is_refused(formula, message):
    with pytest.raises(InputError, match=message):
        evaluate(formula, {"r": RESULT}.get)
