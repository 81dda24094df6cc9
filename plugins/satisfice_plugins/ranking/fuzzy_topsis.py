"""Scores of suppliers by their distances from an ideal and an anti-ideal supplier."""

from collections.abc import Mapping
from functools import lru_cache
from statistics import fmean
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from satisfice import Instance
from satisfice_plugins.ranking import tree
from satisfice_plugins.ranking.ratings import Scale, Trapezoid

Floats = NDArray[np.float64]
Panel = dict[str, dict[str, Trapezoid]]


def fuzzy_topsis(
    instance: Instance,
    weights: Mapping[str, float],
    *,
    w: Annotated[
        float, Field(ge=0, le=1, description="The weight of being far from the anti-ideal.")
    ] = 0.5,
) -> list[dict[str, Any]]:
    """Fuzzy TOPSIS on trapezoids, with the modified closeness that Lo, Liou, Wang and Tsai use.

    d* and d- are a supplier's weighted distances from the ideal and the anti-ideal.
    CC = w d- / sum(d-) - (1 - w) d* / sum(d*), and the score is (1 + CC) / 2.
    The classic closeness d- / (d* + d-) is given too.
    """
    panel, criteria, from_ideal, from_anti_ideal = _unweighted(instance)
    # A weight scales a criterion's ratings and both of its ideals, and so its distances.
    vector = np.array([weights[criterion] for criterion in criteria])
    d_star, d_minus = from_ideal @ vector, from_anti_ideal @ vector
    cc = w * _shares(d_minus) - (1 - w) * _shares(d_star)
    return [
        {
            "supplier": supplier,
            "score": (1 + index) / 2,
            "d_star": near,
            "d_minus": far,
            "cc": index,
            "closeness": far / (near + far) if near + far else 0.5,
            "ratings": panel[supplier],
        }
        for supplier, near, far, index in zip(
            panel, d_star.tolist(), d_minus.tolist(), cc.tolist(), strict=True
        )
    ]


# A sensitivity analysis ranks one instance under hundreds of weightings.
@lru_cache(maxsize=1)
def _unweighted(instance: Instance) -> tuple[Panel, list[str], Floats, Floats]:
    """The combined ratings, and each supplier's two distances on each criterion."""
    panel, leaves = _combined(instance), tree.leaves(instance)
    from_ideal, from_anti_ideal = [], []
    for leaf in leaves:
        x = np.array([ratings[leaf["criterion"]] for ratings in panel.values()], dtype=float)
        x = x.min() / x[:, ::-1] if leaf["direction"] == "cost" else x / (x.max() or 1)
        from_ideal.append(np.sqrt(np.mean((x - x.max()) ** 2, axis=1)))
        from_anti_ideal.append(np.sqrt(np.mean((x - x.min()) ** 2, axis=1)))
    criteria = [leaf["criterion"] for leaf in leaves]
    return panel, criteria, np.transpose(from_ideal), np.transpose(from_anti_ideal)


def _combined(instance: Instance) -> Panel:
    """The experts' ratings of each supplier on each criterion as (min a, mean b, mean c, max d)."""
    scale = Scale(instance)
    given: dict[str, dict[str, list[Trapezoid]]] = {}
    for row in instance.rows("ratings"):
        ratings = given.setdefault(row["supplier"], {}).setdefault(row["criterion"], [])
        ratings.append(scale.read(row["rating"]))
    return {
        supplier: {criterion: _envelope(ratings) for criterion, ratings in by_criterion.items()}
        for supplier, by_criterion in given.items()
    }


def _envelope(ratings: list[Trapezoid]) -> Trapezoid:
    a, b, c, d = zip(*ratings, strict=True)
    low, high = float(min(a)), float(max(d))
    # The mean of equal floats can miss them by a bit, which would set equal suppliers apart.
    return low, min(max(fmean(b), low), high), min(max(fmean(c), low), high), high


def _shares(distances: Floats) -> Floats:
    """Where every distance is 0 the suppliers are alike, and share equally."""
    total = distances.sum()
    return distances / total if total else np.full(len(distances), 1 / len(distances))
