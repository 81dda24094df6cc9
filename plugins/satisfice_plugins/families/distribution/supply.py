"""The efficient ways to bring one unit to a centre, for the decoder."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from satisfice_plugins.families.algebra import grouped
from satisfice_plugins.families.distribution.network import Network

# Over this width of the weight, one source gives way to the next. Mixing the two reaches the
# straight stretches of the front between its corners.
BLEND = 0.06


class Source(NamedTuple):
    """An order or a shortage, and the stock variables of the periods for which it is held."""

    cost: float
    risk: float
    variables: tuple[Any, ...]


class Supply:
    """The sources of one centre, product and period that are best at some weight on risk."""

    def __init__(self, sources: list[Source]) -> None:
        self.sources: list[Source] = []
        for source in sorted(sources, key=lambda source: source[:2]):
            if self.sources and source.risk >= self.sources[-1].risk:
                continue
            while len(self.sources) > 1 and (
                _switch(self.sources[-1], source) <= _switch(*self.sources[-2:])
            ):
                self.sources.pop()
            self.sources.append(source)
        self._switches = [_switch(*pair) for pair in pairwise(self.sources)]

    def price(self, weight: float) -> float:
        """The weighted cost and risk of one unit from the best source."""
        return min([cost + weight * (risk - cost) for cost, risk, _ in self.sources])

    def shares(self, weight: float) -> Iterator[tuple[Source, float]]:
        """The sources to use at this weight, with the share of each."""
        left = 1.0
        for source, switch in zip(self.sources, self._switches, strict=False):
            passed = min(1.0, max(0.0, (weight - switch) / BLEND + 0.5))
            if passed < left:
                yield source, left - passed
            if not passed:
                return
            left = passed
        yield self.sources[-1], left


def supplies(net: Network, model: Any) -> dict[tuple[str, str, str], Supply]:
    """By centre, product and period."""
    ordering = grouped(net.orders, 1, 2, 3)
    found = {}
    for (d, p), row in net.stock.items():
        held: list[Source] = []
        for t in net.periods:
            short = net.shortage_price(d, p)
            fresh = [Source(*net.orders[key], (model.order[key],)) for key in ordering[d, p, t]]
            found[d, p, t] = Supply(
                [*fresh, Source(short, short, (model.shortage[d, p, t],)), *held]
            )
            held = [
                Source(cost + row["holding_cost"], risk, (*variables, model.stock[d, p, t]))
                for cost, risk, variables in found[d, p, t].sources
            ]
    return found


def _switch(cheaper: Source, safer: Source) -> float:
    """The weight on risk at which the two are equally good."""
    dearer = safer.cost - cheaper.cost
    return dearer / (dearer + cheaper.risk - safer.risk)
