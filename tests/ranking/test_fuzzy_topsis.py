import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import satisfice
from tests.ranking.panels import panel, rated


def by_definition(columns, weights, w):
    """The steps in their published order: normalise, weigh, find the ideals, measure."""
    near, far = [0] * 3, [0] * 3
    for (direction, ratings), weight in zip(columns, weights, strict=True):
        top, least = max(r[3] for r in ratings), min(r[0] for r in ratings)
        if direction == "cost":
            v = [[weight * least / x for x in reversed(r)] for r in ratings]
        else:
            v = [[weight * x / top for x in r] for r in ratings]
        for s, corners in enumerate(v):
            near[s] += math.dist(corners, [max(r[3] for r in v)] * 4) / 2
            far[s] += math.dist(corners, [min(r[0] for r in v)] * 4) / 2
    cc = [w * f / sum(far) - (1 - w) * n / sum(near) for n, f in zip(near, far, strict=True)]
    return [(n, f, (1 + c) / 2, f / (n + f)) for n, f, c in zip(near, far, cc, strict=True)]


TRAPEZOID = st.lists(st.integers(1, 50), min_size=4, max_size=4, unique=True).map(sorted)
COLUMN = st.tuples(st.sampled_from(["benefit", "cost"]), st.tuples(*[TRAPEZOID] * 3))


@given(columns=st.tuples(COLUMN, COLUMN), w=st.sampled_from([0, 0.3, 0.5, 1]))
def test_scores_follow_the_definition_for_benefits_and_costs(columns, w):
    instance = panel(
        criteria=[("c0", None, columns[0][0], 0.3), ("c1", None, columns[1][0], 0.7)],
        ratings=[
            ("E", f"S{s}", f"c{j}", " ".join(map(str, rating)))
            for j, (_, ratings) in enumerate(columns)
            for s, rating in enumerate(ratings)
        ],
    )
    rows = satisfice.rank(instance, ranking=f"fuzzy-topsis:w={w}").ranking
    expected = by_definition(columns, (0.3, 0.7), w)
    for row in rows:
        found = (row["d_star"], row["d_minus"], row["score"], row["closeness"])
        assert found == pytest.approx(expected[int(row["supplier"][1])])
    assert [row["score"] for row in rows] == pytest.approx(sorted(e[2] for e in expected)[::-1])


def test_the_cheapest_supplier_wins_a_cost():
    rows = satisfice.rank(rated([20, 10, 30], "cost")).ranking
    assert [row["supplier"] for row in rows] == ["S1", "S0", "S2"]


def test_equal_suppliers_share_a_rank_and_keep_their_order():
    rows = satisfice.rank(rated(["F", "G", "7 8 8 9", "P"])).ranking
    assert [(r["supplier"], r["rank"]) for r in rows] == [
        ("S1", 1),
        ("S2", 1),
        ("S0", 3),
        ("S3", 4),
    ]


@pytest.mark.parametrize("ratings", [["5"], ["0", "0"], ["3", "3", "3"]])
def test_with_nothing_to_tell_apart_every_score_is_a_half(ratings):
    rows = satisfice.rank(rated(ratings)).ranking
    assert {(row["score"], row["closeness"], row["rank"]) for row in rows} == {(0.5, 0.5, 1)}


@pytest.mark.parametrize(
    ("text", "corners"),
    [
        ("mg", (5, 6, 7, 8)),
        ("Very  Good", (8, 9, 10, 10)),
        ("medium-poor", (2, 3, 4, 5)),
        ("7", (7, 7, 7, 7)),
        (7.5, (7.5, 7.5, 7.5, 7.5)),
        ("1 2 4", (1, 2, 2, 4)),
        ("4 7 7,5 10", (4, 7, 7.5, 10)),
        ("(4, 7, 7.5, 10)", (4, 7, 7.5, 10)),
        ("(1,2,4)", (1, 2, 2, 4)),
    ],
)
def test_each_way_to_write_a_rating(text, corners):
    assert satisfice.rank(rated([text])).ranking[0]["ratings"]["c"] == corners


def test_a_scale_replaces_the_terms_and_may_give_numbers_a_meaning():
    scale = [("gut", "5 7 9"), ("1", "8 9 10")]
    rows = satisfice.rank(rated(["GUT", "1"], scale=scale)).ranking
    assert [row["ratings"]["c"] for row in rows] == [(8, 9, 9, 10), (5, 7, 7, 9)]
    with pytest.raises(satisfice.InputError, match="Unknown term 'VG'"):
        satisfice.rank(rated(["VG"], scale=scale))
