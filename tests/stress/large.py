"""Textbook models that are large enough for the solving shortcuts, and too large to enumerate."""

from dataclasses import replace
from random import Random

from satisfice.testing.textbook.kinds import (
    facility_location,
    fixed_charge_supply,
    storage_dispatch,
)
from satisfice.testing.textbook.model import Model, total


def _side_by_side(parts: list[Model]) -> Model:
    """Independent models, with their objectives added up."""
    m = Model(objectives=[{}, {}, {}], signs=parts[0].signs)
    for part in parts:
        _include(m, part)
    return m


def many_plants(random: Random) -> Model:
    """Over 100 binaries with fixed charges, in many independent blocks."""
    parts = [fixed_charge_supply(random)]
    while sum(len(part.columns) for part in parts) < 210:
        parts.append(fixed_charge_supply(random))
    return _side_by_side(parts)


def wide_location(random: Random) -> Model:
    """Over 500 columns with fixed charges, in one block."""
    return facility_location(random, sites=6, customers=84)


def many_grids(random: Random) -> Model:
    """Over 500 continuous columns, in many independent blocks."""
    return _side_by_side([storage_dispatch(random) for _ in range(32)])


def wide_matching(random: Random) -> Model:
    """Over 500 binaries in one block, whose relaxation has whole corners."""
    m, side = Model(), 23
    pairs = [m.binaries("pair", side) for _ in range(side)]
    for line in (*pairs, *zip(*pairs, strict=True)):
        m.at_most(total(line), 1)
    every = range(side * side)
    m.maximise({j: random.randint(1, 60) for j in every})
    m.maximise({j: random.randint(-30, 30) for j in every})
    m.minimise({j: random.randint(-9, 40) for j in every})
    return m


LARGE = {
    generate.__name__.replace("_", "-"): generate
    for generate in (many_plants, wide_location, many_grids, wide_matching)
}


def _include(model, other):
    """Add another model's columns and rows, and add its objectives to the first's."""
    start = len(model.columns)

    def moved(terms):
        return {start + j: value for j, value in terms.items()}

    model.columns += [replace(c, name=f"{c.name}_{start}") for c in other.columns]
    for row in other.rows:
        switch = None if row.switch is None else start + row.switch
        model.rows.append(replace(row, terms=moved(row.terms), switch=switch))
    pairs = zip(model.objectives, other.objectives, strict=True)
    model.objectives = [{**own, **moved(added)} for own, added in pairs]
