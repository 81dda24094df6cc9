"""Blends of the least membership with the mean."""

from typing import Annotated

from pydantic import Field

from satisfice import Point, Problem

Gamma = Annotated[float, Field(ge=0, le=1, description="1 is max-min; 0 compensates fully.")]


def augmented_max_min(problem: Problem) -> Point:
    """Maximise lambda + mean mu.

    The plan is efficient, but may give up some of the least mu. Source: Arikan, "A fuzzy solution
    approach for multi objective supplier selection".
    """
    least, mean = problem.variable(), sum(problem.memberships) / len(problem.goals)
    return problem.maximize(least + mean, subject_to=[least <= mu for mu in problem.memberships])


def torabi_hassini(problem: Problem, gamma: Gamma = 0.5) -> Point:
    """Maximise gamma lambda + (1 - gamma) sum w mu.

    Efficient for gamma below 1 and positive weights. Source: Torabi and Hassini, "An interactive
    possibilistic programming approach for multiple objective supply chain master planning".
    """
    least, weighted = problem.variable(), sum(g.weight * g.membership for g in problem.goals)
    rows = [least <= mu for mu in problem.memberships]
    return problem.maximize(gamma * least + (1 - gamma) * weighted, subject_to=rows)


def werners(problem: Problem, gamma: Gamma = 0.5) -> Point:
    """Maximise lambda + (1 - gamma) mean(mu - lambda): the "fuzzy and".

    Efficient for gamma below 1. Source: Werners, "Aggregation models in mathematical programming".
    """
    least, mean = problem.variable(), sum(problem.memberships) / len(problem.goals)
    rows = [least <= mu for mu in problem.memberships]
    return problem.maximize(least + (1 - gamma) * (mean - least), subject_to=rows)
