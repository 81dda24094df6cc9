"""Weights of a tree of criteria, by the linear best-worst method."""

import math
import warnings
from collections.abc import Sequence
from itertools import permutations
from typing import Any

from satisfice import Instance, SatisficeWarning, SolverError
from satisfice_plugins.ranking import tree
from satisfice_plugins.ranking.tree import Row

_CONSISTENCY_INDEX = (0, 0.44, 1.00, 1.63, 2.30, 3.00, 3.73, 4.47, 5.23)
_ACCEPTABLE_RATIO = 0.1
# Below this, xi is the rounding of the simplex method.
_NOISE = 1e-12
# Published weights are rounded, so their sum may miss 1 by this share and still be meant as 1.
_ROUNDING = 0.02


def bwm(instance: Instance) -> dict[str, Any]:
    """The linear best-worst method (Rezaei), for each expert and each group of siblings.

    Minimises xi with |w_best - best_over_j w_j| <= xi, |w_j - over_worst_j w_worst| <= xi and
    sum w = 1. Experts are averaged, and a leaf's weight is the product along its path. Siblings
    with a `weight` keep it. The consistency ratio is xi over Rezaei's consistency index.
    """
    children, compared = tree.groups(instance), tree.comparisons(instance)
    local: dict[str, float] = {}
    consistency: list[Row] = []
    for parent, siblings in children.items():
        names, experts = [row["criterion"] for row in siblings], compared.get(parent, {})
        if siblings[0]["weight"] is not None:
            local |= zip(names, _given(siblings, parent, bool(experts)), strict=True)
        elif len(siblings) == 1:
            local[names[0]] = 1.0
        else:
            judged = [_judged([rows[name] for name in names], parent) for rows in experts.values()]
            local |= {
                n: math.fsum(one["weights"][n] for one in judged) / len(judged) for n in names
            }
            consistency += judged
    overall: dict[str | None, float] = {None: 1.0}
    criteria = []
    for row in tree.from_the_top(children):
        name, parent = row["criterion"], row["parent"]
        overall[name] = overall[parent] * local[name]
        criteria.append({"criterion": name, "parent": parent})
    weights = {row["criterion"]: overall[row["criterion"]] for row in tree.leaves(instance)}
    return {"weights": weights, "criteria": criteria, "consistency": consistency}


def _given(siblings: Sequence[Row], parent: str | None, compared: bool) -> list[float]:
    group = tree.group_name(parent)
    total = math.fsum(row["weight"] for row in siblings)
    if compared:
        _warn(f"There are weights for {group}, so their comparisons are not used.")
    if not any(math.isclose(total, whole, rel_tol=_ROUNDING) for whole in (1, 100)):
        _warn(f"The weights of {group} sum to {total:.6g}. They are scaled to sum to 1.")
    return [row["weight"] / total for row in siblings]


def _judged(rows: Sequence[Row], parent: str | None) -> Row:
    """One expert's weights for one group of siblings, and how consistent they are."""
    import numpy as np

    # Of several criteria with a 1, the other vector tells which was meant.
    best = min(rows, key=lambda row: (row["best_over"], -row["over_worst"]))
    worst = min(rows, key=lambda row: (row["over_worst"], -row["best_over"]))
    weights, xi = _solve(rows, rows.index(best), rows.index(worst))
    index = float(np.interp(worst["best_over"], range(1, 10), _CONSISTENCY_INDEX))
    ratio = xi / index if index else None if xi else 0.0
    who = f"Among {tree.group_name(parent)}, '{best['expert']}'"
    if contradiction := _contradiction(rows, best, worst):
        _warn(f"{who} gives best_over and over_worst that contradict each other: {contradiction}.")
    if ratio is not None and ratio > _ACCEPTABLE_RATIO:
        _warn(f"{who} has a consistency ratio of {ratio:.3f}, above {_ACCEPTABLE_RATIO}.")
    return {
        "expert": best["expert"],
        "parent": parent,
        "best": best["criterion"],
        "worst": worst["criterion"],
        "xi": xi,
        "ratio": ratio,
        "weights": {row["criterion"]: weight for row, weight in zip(rows, weights, strict=True)},
    }


def _solve(rows: Sequence[Row], best: int, worst: int) -> tuple[list[float], float]:
    import numpy as np
    from scipy.optimize import linprog

    size = len(rows)
    w = np.eye(size)
    gaps = [w[best] - row["best_over"] * w[j] for j, row in enumerate(rows)]
    gaps += [w[j] - row["over_worst"] * w[worst] for j, row in enumerate(rows)]
    within_xi = [[*(sign * gap), -1] for gap in gaps for sign in (1, -1)]
    found = linprog(
        [0] * size + [1],
        A_ub=within_xi,
        b_ub=np.zeros(len(within_xi)),
        A_eq=[[1] * size + [0]],
        b_eq=[1],
        method="highs-ds",
    )
    if not found.success:
        raise SolverError(f"The best-worst weights were not found: {found.message}")
    *weights, xi = map(float, found.x)
    return weights, xi if xi > _NOISE else 0.0


def _contradiction(rows: Sequence[Row], best: Row, worst: Row) -> str | None:
    if worst["best_over"] != best["over_worst"]:
        return (
            f"'{best['criterion']}' outweighs '{worst['criterion']}' by {worst['best_over']:g} "
            f"in one and by {best['over_worst']:g} in the other"
        )
    for one, other in permutations(rows, 2):
        if one["best_over"] < other["best_over"] and one["over_worst"] < other["over_worst"]:
            names = f"'{one['criterion']}' is above '{other['criterion']}'"
            return f"{names} in one and below it in the other"
    return None


def _warn(message: str) -> None:
    warnings.warn(message, SatisficeWarning, stacklevel=1)
