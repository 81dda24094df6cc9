"""Treatments that replace each uncertain number by one value."""

from satisfice import Crisp, UncertainModel


def nominal(model: UncertainModel) -> Crisp:
    """Every uncertain number at its mode."""
    return Crisp(
        [objective.at(lambda number: number.mode) for objective in model.objectives],
        [row.at(lambda number: number.mode) for row in model.rows],
    )


def expected_value(model: UncertainModel) -> Crisp:
    """Every uncertain number at (low + 2 mode + high) / 4."""
    return Crisp(
        [objective.at(lambda number: number.expected) for objective in model.objectives],
        [row.at(lambda number: number.expected) for row in model.rows],
    )
