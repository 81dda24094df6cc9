import pytest

from satisfice.claims.figures import Figure, plain, show


@pytest.mark.parametrize(
    ("figure", "inside", "outside"),
    [
        (Figure("0.518"), 0.519, 0.5191),
        (Figure("0.530"), 0.529, 0.535),
        (Figure("1,598.03"), 1598.025, 1598.05),
        (Figure("26,502,480"), 26_502_479, 26_502_475),
        (Figure("26,502,480", digits=7), 26_502_475, 26_502_469),
        (Figure("197.35", digits=7), 197.36, 197.37),
        (Figure("220", within=0), 220, 221),
        (Figure("1", within=1e-4), 0.99995, 0.999),
        (Figure("−1.5e3"), -1410, 1500),
        (Figure("S4 S1"), ["S4", "S1"], ["S1", "S4"]),
        (Figure("4 7.5"), (4.0, 7.5), (4.0, 7.6)),
        (Figure("yes"), True, False),
        (Figure("0"), 0, float("nan")),
        (Figure("0"), [0], None),
    ],
)
def test_a_figure_matches_to_one_unit_in_its_last_significant_digit(figure, inside, outside):
    assert figure.matches(plain(inside))
    assert not figure.matches(plain(outside))


@pytest.mark.parametrize(
    ("value", "printed", "shown"),
    [(1598.025, "1,598.03", "1,598.025"), (26_585_670.0, "1", "26,585,670"), (-1e-9, "0.5", "0")],
)
def test_a_computed_value_is_shown_with_one_more_digit(value, printed, shown):
    assert show(value, Figure(printed)) == shown
