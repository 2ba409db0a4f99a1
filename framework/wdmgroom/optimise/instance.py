"""A problem reduced to what the programs need."""

import functools
import math
from collections import Counter
from collections.abc import Iterable

from wdmgroom.model.network import Network
from wdmgroom.model.plan import Demand, Reason

Pair = tuple[str, str]


class Instance:
    """`units` holds the demands that the fibers could carry, by (source, target, rate)."""

    def __init__(self, network: Network, demands: Iterable[Demand]) -> None:
        self.network = network
        self.demands = tuple(demands)
        self.nodes = {node.name: node for node in network.nodes}
        self.capacities = sorted({link.capacity for link in network.links})
        self._hops: dict[tuple[str, int], dict[str, int]] = {}
        self.units: Counter[tuple[str, str, int]] = Counter()
        self.amounts: Counter[Pair] = Counter()
        for it in self.demands:
            if it.count and it.target in self.hops(it.source, it.rate):
                self.units[it.source, it.target, it.rate] += it.count
                self.amounts[it.source, it.target] += it.amount
        self.rates = sorted({rate for _, _, rate in self.units})
        # Every load is a multiple of this.
        self.step = math.gcd(*self.rates) or 1
        self.total = self.amounts.total()

    def usable(self, capacity: int) -> int:
        return capacity - capacity % self.step

    def totals(self, end: int) -> Counter[str]:
        """The amount from (0) or to (1) each node."""
        totals: Counter[str] = Counter()
        for pair, amount in self.amounts.items():
            totals[pair[end]] += amount
        return totals

    def hops(self, source: str, rate: int) -> dict[str, int]:
        """The fewest links to each node that can be reached over links wide enough."""
        narrowest = next((it for it in self.capacities if it >= rate), rate)
        if (source, narrowest) not in self._hops:
            found, queue = {source: 0}, [source]
            for node in queue:
                for target, capacity in self._neighbours[node]:
                    if capacity >= rate and target not in found:
                        found[target] = found[node] + 1
                        queue.append(target)
            self._hops[source, narrowest] = found
        return self._hops[source, narrowest]

    def widest(self, source: str, target: str) -> int:
        """The most that one lightpath between the two could carry."""
        fitting = (it for it in reversed(self.capacities) if target in self.hops(source, it))
        return self.usable(next(fitting, 0))

    def rounding_cut(self, source: str, target: str) -> tuple[int, int]:
        """A slope and an offset: V lightpaths carry at most slope * V + offset of the pair's own.

        Fractions of lightpaths would otherwise all be full. This is a mixed-integer rounding cut.
        """
        capacity = self.widest(source, target)
        full, rest = divmod(self.amounts[source, target], capacity)
        return rest, full * (capacity - rest)

    def lasting_reason(self, demand: Demand) -> Reason | None:
        if demand.target in self.hops(demand.source, demand.rate):
            return None
        is_connected = demand.target in self.hops(demand.source, 0)
        return Reason.RATE_ABOVE_CAPACITY if is_connected else Reason.DISCONNECTED

    @functools.cached_property
    def _neighbours(self) -> dict[str, list[tuple[str, int]]]:
        neighbours: dict[str, list[tuple[str, int]]] = {name: [] for name in self.nodes}
        for link in self.network.links:
            neighbours[link.source].append((link.target, link.capacity))
        return neighbours
