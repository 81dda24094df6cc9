"""Sums of the memberships."""

from satisfice import Point, Problem


def average(problem: Problem) -> Point:
    """Maximise mean mu.

    The plan is efficient if every membership rises strictly up to its ideal.
    """
    return problem.maximize(sum(problem.memberships) / len(problem.goals))


def weighted_additive(problem: Problem) -> Point:
    """Maximise sum w mu.

    Efficient as `average` is, with positive weights. Source: Tiwari, Dharmar and Rao, "Fuzzy goal
    programming: an additive model".
    """
    return problem.maximize(sum(goal.weight * goal.membership for goal in problem.goals))
