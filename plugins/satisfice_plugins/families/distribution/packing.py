"""Fitting the demands of one product and period into the centres, for the decoder."""

import math
from collections.abc import Sequence
from typing import NamedTuple

# Each demand tries to swap with this many that follow it, so a pass takes linear time.
_NEIGHBOURS = 6
_PASSES = 3
_LEAST_GAIN = 1e-6
# Sums of decimals may pass a limit that they meet exactly.
_ROUNDING = 1e-9


class Centre(NamedTuple):
    """What a load is charged at one centre, in weighted cost and risk."""

    on_hand: float
    holding: float
    supply: float
    capacity: float
    extra: float
    limit: float

    def charge(self, load: float) -> float:
        on_hand, holding, supply, capacity, extra, limit = self
        if load > limit + _ROUNDING:
            return math.inf
        charge = supply * (load - on_hand) if load > on_hand else holding * (on_hand - load)
        return charge + extra * (load - capacity) if load > capacity else charge


def pack(
    units: Sequence[float], offers: Sequence[dict[str, float]], centres: dict[str, Centre]
) -> list[str] | None:
    """A centre for each demand: greedily in the order given, then improved by moves and swaps.

    `offers` holds, for each demand, the charge for its route from each centre that can serve it.
    """
    load = dict.fromkeys(centres, 0.0)
    charged = {d: centre.charge(0.0) for d, centre in centres.items()}

    def change(d: str, by: float) -> float:
        return centres[d].charge(load[d] + by) - charged[d]

    def add(d: str, by: float) -> None:
        load[d] += by
        charged[d] = centres[d].charge(load[d])

    chosen = []
    for size, offer in zip(units, offers, strict=True):
        least, best = min([(route + change(d, size), d) for d, route in offer.items()])
        if least == math.inf:
            return None
        chosen.append(best)
        add(best, size)

    for _ in range(_PASSES):
        before = chosen.copy()
        for i, (size, offer) in enumerate(zip(units, offers, strict=True)):
            here = chosen[i]
            saved = offer[here] - change(here, -size)
            for there, route in offer.items():
                if there != here and route + change(there, size) < saved - _LEAST_GAIN:
                    add(here, -size)
                    add(there, size)
                    chosen[i] = there
                    break
            for j in range(i + 1, min(i + 1 + _NEIGHBOURS, len(units))):
                here, there, other = chosen[i], chosen[j], offers[j]
                if here == there or there not in offer or here not in other:
                    continue
                shift = units[j] - size
                routes = offer[there] + other[here] - offer[here] - other[there]
                if routes + change(here, shift) + change(there, -shift) < -_LEAST_GAIN:
                    add(here, shift)
                    add(there, -shift)
                    chosen[i], chosen[j] = there, here
        if chosen == before:
            break
    return chosen
