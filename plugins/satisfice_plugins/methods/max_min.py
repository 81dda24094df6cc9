"""Methods that put the least satisfied goal first."""

from satisfice import Point, Problem


def max_min(problem: Problem) -> Point:
    """Maximise lambda, the least mu.

    The plan may be dominated. With piecewise shapes this is Wang and Liang's model. Source:
    Zimmermann, "Fuzzy programming and linear programming with several objective functions".
    """
    least = problem.variable()
    return problem.maximize(least, subject_to=[least <= mu for mu in problem.memberships])


def weighted_max_min(problem: Problem) -> Point:
    """Maximise lambda with w lambda <= mu, so that memberships follow the weights.

    Lambda may pass 1. Source: Lin, "A weighted max-min model for fuzzy goal programming".
    """
    level = problem.variable()
    rows = [goal.weight * level <= goal.membership for goal in problem.goals]
    return problem.maximize(level, subject_to=rows)


def two_phase(problem: Problem) -> Point:
    """Maximise lambda; then mean mu, with every mu at least that lambda.

    The plan is max-min optimal and efficient. Source: Lee and Li, "Fuzzy multiple objective
    programming and compromise programming with Pareto optimum".
    """
    least, mean = problem.variable(), sum(problem.memberships) / len(problem.goals)
    return problem.maximize(least, mean, subject_to=[least <= mu for mu in problem.memberships])


def leximin(problem: Problem) -> Point:
    """Maximise the least mu, then the second least, and so on.

    Stage k maximises the sum of the k least, which is exact on integer models too. The plan is
    max-min optimal and efficient. Source: Ogryczak and Sliwinski, "On direct methods for
    lexicographic min-max optimization".
    """
    least = problem.variable()
    stages, rows = [least], [least <= mu for mu in problem.memberships]
    for k in range(2, len(problem.goals) + 1):
        level = problem.variable(0, 1)
        below = [problem.variable(0, 1) for _ in problem.goals]
        rows += [gap >= level - mu for gap, mu in zip(below, problem.memberships, strict=True)]
        stages.append(k * level - sum(below))
    return problem.maximize(*stages, subject_to=rows)


def fair_max_min(problem: Problem) -> Point:
    """Max-min, with each uncertain objective first worsened by its distance from `best`.

    A linear mu then counts as 2 mu - 1, and lambda may be negative. Source: Sutthibutr,
    Chiadamrong, Hiraishi and Thajchayapong (2024).
    """
    least = problem.variable()
    counted = [
        goal.membership_at(2 * goal.attainment - 1) if goal.uncertain else goal.membership
        for goal in problem.goals
    ]
    return problem.maximize(least, subject_to=[least <= mu for mu in counted])
