"""From genes to feasible distribution plans.

The genes steer a greedy construction. In order, they are:

- the weight on risk against cost, which places the plan along the front;
- how far each demand's own weight may stray from it, which reaches plans that no one weight gives;
- a shift of the weight for the choice of suppliers;
- a threshold, then one gene per centre and period: a centre below the threshold stays closed;
- per demand, its turn in the construction, then the stray of its weight.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from satisfice import Decoder, Instance
from satisfice_plugins.families.algebra import grouped
from satisfice_plugins.families.distribution.fleet import cheapest_transport
from satisfice_plugins.families.distribution.network import Demand, Network
from satisfice_plugins.families.distribution.packing import Centre, pack
from satisfice_plugins.families.distribution.supply import BLEND, supplies

_GLOBAL_GENES = 4
_SUPPLY_SHIFT = 0.2
# Neither objective's weight is ever 0, so that the ends of the front are efficient too.
_LEAST_WEIGHT = 1e-6
_CHAINS_REMEMBERED = 50_000


def decoder(instance: Instance, model: Any) -> Decoder:
    construction = _Construction(Network(instance), model)
    return Decoder(construction.genes, construction.decode)


class _Construction:
    def __init__(self, net: Network, model: Any) -> None:
        self.net, self.model = net, model
        self.transport = cheapest_transport(net, model)
        self.supplies = supplies(net, model)
        self.demands = grouped(net.demand, 1, 2)
        self.handling = grouped(net.stock, 1)
        self.open_gene = {key: gene for gene, key in enumerate(model.open, _GLOBAL_GENES)}
        first = _GLOBAL_GENES + len(self.open_gene)
        self.turn_gene = {need: first + 2 * number for number, need in enumerate(net.demand)}
        self.genes = first + 2 * len(net.demand)
        self.chains = lru_cache(_CHAINS_REMEMBERED)(self._chains)
        self.possible = self.transport is not None and all(
            self.chains(c, p, frozenset()) for c, p in net.candidates
        )

    def decode(self, genes: Sequence[float]) -> list[tuple[Any, float]] | None:
        """Where the genes ask for what cannot be done, they are overruled step by step."""
        if not self.possible:
            return None
        net, model = self.net, self.model
        genes = [float(gene) for gene in genes]
        # Stretched, so that the end genes are clear of every blend of sources.
        position = (1 + 2 * BLEND) * genes[0] - BLEND
        supply_weight = position + _SUPPLY_SHIFT * (genes[2] - 0.5)
        on_hand = {site: row["initial_stock"] for site, row in net.stock.items()}
        values = list(self.transport or ())
        flows: dict[int, list[Any]] = {}

        def add(variable: Any, units: float) -> None:
            flows.setdefault(id(variable), [variable, 0.0])[1] += units

        for t in net.periods:
            closed = frozenset(
                d for d in net.centres if genes[self.open_gene[d, t]] < 2 * genes[3] - 1
            )
            opened: dict[str, None] = {}
            for p, sites in self.handling.items():
                chains = self._assigned(p, t, genes, position, closed, on_hand)
                if chains is None:
                    return None
                load: defaultdict[str, float] = defaultdict(float)
                for need, chain in chains.items():
                    load[chain[0]] += net.demand[need]
                    for level, d in enumerate(chain):
                        values.append((model.assign[*need, d, level], 1))
                        opened[d] = None
                for d, _ in sites:
                    if load[d] > net.centres[d]["capacity"]:
                        values.append((model.extra[d, p, t], load[d] - net.centres[d]["capacity"]))
                    missing = load[d] - on_hand[d, p]
                    on_hand[d, p] = max(0.0, -missing)
                    if missing < 0:
                        add(model.stock[d, p, t], -missing)
                    elif missing > 0:
                        for source, share in self.supplies[d, p, t].shares(supply_weight):
                            for variable in source.variables:
                                add(variable, share * missing)
            values += [(model.open[d, t], 1) for d in opened]
        return values + [(variable, units) for variable, units in flows.values()]

    def _assigned(
        self,
        p: str,
        t: str,
        genes: list[float],
        position: float,
        closed: frozenset[str],
        on_hand: dict[tuple[str, str], float],
    ) -> dict[Demand, tuple[str, ...]] | None:
        """The chain of each demand for one product and period."""
        net, weight = self.net, _weight(position)
        centres = {}
        for d, _ in self.handling[p]:
            row = net.centres[d]
            centres[d] = Centre(
                on_hand[d, p],
                (1 - weight) * net.stock[d, p]["holding_cost"],
                self.supplies[d, p, t].price(weight),
                row["capacity"],
                (1 - weight) * row["extra_cost"],
                row["capacity"] + row["extra_capacity"],
            )

        def attempt(needs: list[Demand], shut: frozenset[str]) -> Any:
            options = [
                self.chains(c, p, shut) or self.chains(c, p, frozenset()) for c, _, _ in needs
            ]
            units = [net.demand[need] for need in needs]
            offers = []
            for need, size, chains in zip(needs, units, options, strict=True):
                own = _weight(position + genes[1] ** 2 * (2 * genes[self.turn_gene[need] + 1] - 1))
                offers.append(
                    {
                        d: size * (cost + own * (risk - cost))
                        for d, (cost, risk, _) in chains.items()
                    }
                )
            chosen = pack(units, offers, centres)
            if chosen is None:
                return None
            return {n: chains[d][2] for n, chains, d in zip(needs, options, chosen, strict=True)}

        in_turn = sorted(self.demands[p, t], key=lambda need: genes[self.turn_gene[need]])
        found = attempt(in_turn, closed)
        if found is None and closed:
            found = attempt(in_turn, frozenset())
        if found is None:
            hardest = sorted(in_turn, key=lambda n: (len(net.candidates[n[:2]]), -net.demand[n]))
            found = attempt(hardest, frozenset())
        return found

    def _chains(
        self, c: str, p: str, closed: frozenset[str]
    ) -> dict[str, tuple[float, float, tuple[str, ...]]]:
        """For each first centre: a unit's cost and risk, and the safest chain that starts there.

        The safest backups are the open centres from the nearest on, up to one that cannot fail.
        """
        net = self.net
        nearest = sorted(set(net.candidates[c, p]) - closed, key=lambda d: (net.outbound[d, c], d))
        end = next((place for place, d in enumerate(nearest) if not net.can_fail(d)), None)
        if end is None:
            return {}
        chains = {}
        for first in nearest:
            backups = [d for d in nearest[: end + 1] if d != first] if net.can_fail(first) else []
            chain = (first, *backups)
            risk = sum(net.outbound[d, c] * net.chance(d, level) for level, d in enumerate(chain))
            chains[first] = (net.outbound[first, c], risk, chain)
        return chains


def _weight(position: float) -> float:
    return min(1 - _LEAST_WEIGHT, max(_LEAST_WEIGHT, position))
