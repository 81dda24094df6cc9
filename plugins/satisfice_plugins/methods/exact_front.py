"""Every nondominated point, by searching what the points so far leave open."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from satisfice import Infeasible, Point, Problem
from satisfice_plugins.methods.lattice import Lattice

# Several slices per process even out the work. Beyond two objectives, slices overlap in their work.
_SLICES_PER_JOB = 3


def exact_front(problem: Problem) -> Iterator[Point]:
    """Every nondominated point of a model whose objectives move in steps, for any number of them.

    The region that no known point dominates is a union of boxes. Each solve minimises one objective
    within a box's other limits, then the sum of the rest; it finds a point or closes boxes. Source:
    Tamby and Vanderpooten, "Enumeration of the nondominated set of multiobjective discrete
    optimization problems".
    """
    lattice = Lattice(problem)
    corners = problem.payoff_table()
    yield from corners
    top = max(lattice.of(corner)[-1] for corner in corners)
    slices = (
        1 if problem.jobs == 1 else problem.jobs * (_SLICES_PER_JOB if len(corners) == 2 else 1)
    )
    cuts = np.unique(np.rint(np.linspace(0, top, slices + 1)[:-1]))
    yield from problem.explore(partial(_search, lattice, corners), [*pairwise([*cuts, np.inf])])
    problem.claim_complete()


def _search(lattice: Lattice, corners: list[Point], ends: tuple[float, float]) -> Iterator[Point]:
    """The front's points whose last objective lies from the first end up to the second.

    A box holds the points strictly below its upper corner.
    """
    count = len(corners)
    floor, boxes = np.zeros(count), np.full((1, count), np.inf)
    floor[-1], boxes[0, -1] = ends
    # Each row of `closed` is a box that is known to hold no feasible point.
    closed = np.zeros((0, count))
    for corner in corners:
        boxes = _split(boxes, lattice.of(corner))
    extent = np.max([lattice.of(corner) for corner in corners], axis=0) + 1
    while len(boxes := boxes[(boxes > floor).all(axis=1)]):
        box = boxes[np.argmax(np.minimum(boxes, 2 * extent)[:, 1:].prod(axis=1))]
        try:
            point = lattice.best_below(box[1:])
        except Infeasible:
            empty = np.array([np.inf, *box[1:]])
        else:
            found = lattice.of(point)
            empty = np.array([found[0], *box[1:]])
            if (found < boxes).all(axis=1).any():
                yield point
                boxes = _split(boxes, found, closed)
        closed = np.vstack([closed, empty])
        boxes = boxes[~(boxes <= empty).all(axis=1)]


def _split(boxes: np.ndarray, point: np.ndarray, closed: np.ndarray | None = None) -> np.ndarray:
    """Remove what a point dominates: each box around it gives way to one child per objective."""
    around = (point < boxes).all(axis=1)
    kept = boxes[~around]
    for k in range(len(point)):
        children = boxes[around].copy()
        children[:, k] = point[k]
        children = np.unique(children, axis=0)
        inside = (children[:, None] <= children[None]).all(axis=2).sum(axis=1) > 1
        for others in (kept, closed) if closed is not None else (kept,):
            inside |= np.any(np.all(children[:, None] <= others[None], axis=2), axis=1)
        kept = np.vstack([kept, children[~inside]])
    return kept
