"""Sums of the objectives in their own units."""

from satisfice import Point, Problem


def plain_sum(problem: Problem) -> Point:
    """Minimise the sum of the objectives, signed by sense: the "vector maximum" model.

    The plan is efficient in the objectives. The one with the largest numbers decides it.
    """
    return problem.minimize(sum(f.value for f in problem.objectives))


def weighted_sum(problem: Problem) -> Point:
    """Minimise sum w f, signed by sense: the "utility function" model.

    With positive weights the plan is efficient in the objectives.
    """
    return problem.minimize(sum(f.weight * f.value for f in problem.objectives))
