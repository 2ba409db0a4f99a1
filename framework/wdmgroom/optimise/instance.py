"""A problem reduced to what the programs need."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

import attrs

from wdmgroom.model.counting.tariff import Amounts
from wdmgroom.model.network import Network
from wdmgroom.model.plan import Demand, Plan
from wdmgroom.model.routes.reasons import LastingReasons

Pair = tuple[str, str]


def demands_of(plan: Plan) -> list[Demand]:
    """What the plan was asked for. The verifier lets 2.0 pass for 2, but a Demand does not."""
    return [
        attrs.evolve(demand, rate=int(demand.rate), count=int(demand.count)).demand
        for demand in plan.demands
    ]


def divided_up(amount: int, size: int) -> int:
    """The quotient rounded up, exact at any size."""
    return (amount + size - 1) // size


class Charges:
    """A tariff's charges for one network, looked up by the names of nodes."""

    def __init__(self, network: Network, amounts: Amounts) -> None:
        self.amounts = amounts
        self.links: dict[Pair, float] = dict(
            zip(network.links_by_ends, amounts.wavelength_link.tolist(), strict=True)
        )
        self.wavelengths = float(amounts.wavelengths[0])
        self._network = network

    def at(self, node: str, *kinds: str) -> float:
        """The charge for one of each of these kinds, which are fields of `Amounts`."""
        return sum(float(getattr(self.amounts, kind)[self._network.index(node)]) for kind in kinds)

    def lightpath(self, source: str, target: str) -> float:
        """The charge for a lightpath of the cheapest mode, with its transmitter and receiver."""
        ends = self.at(source, "transmitter") + self.at(target, "receiver")
        return ends + float(self.amounts.lightpath.min())


class Instance:
    """The demands that the fibers could carry, summed.

    `units` counts them by (source, target, rate), and `amounts` by (source, target). `sent` and
    `received` are the amounts from and to each node.
    """

    def __init__(self, network: Network, demands: Iterable[Demand]) -> None:
        self.network = network
        self.demands = tuple(demands)
        self.nodes = {node.name: node for node in network.nodes}
        self.capacities = sorted({link.capacity for link in network.links})
        self.units: Counter[tuple[str, str, int]] = Counter()
        self.amounts: Counter[Pair] = Counter()
        self.sent: Counter[str] = Counter()
        self.received: Counter[str] = Counter()
        reasons = LastingReasons(network)
        for demand in self.demands:
            if demand.count and reasons.of(demand.source, demand.target, demand.rate) is None:
                self.units[demand.source, demand.target, demand.rate] += demand.count
                self.amounts[demand.source, demand.target] += demand.amount
                self.sent[demand.source] += demand.amount
                self.received[demand.target] += demand.amount
        self.rates = sorted({rate for _, _, rate in self.units})
        # Every load is a multiple of this.
        self.step = math.gcd(*self.rates) or 1
        self.total = self.amounts.total()
        self.widest_capacity = self.usable(max(self.capacities, default=0))
        if network.modes:
            self.widest_capacity = min(self.widest_capacity, self._widest_in_a_mode())

    @property
    def has_like_lightpaths(self) -> bool:
        """Whether every lightpath takes one wavelength, and holds as much of any traffic."""
        is_uniform = len({self.usable(capacity) for capacity in self.capacities}) == 1
        return is_uniform and self.network.multiplexing and not self.network.modes

    @property
    def fills_whole_lightpaths(self) -> bool:
        """Whether lightpaths are alike, and each pair's traffic fills a whole number of them."""
        rests = (amount % self.widest_capacity for amount in self.amounts.values())
        return self.has_like_lightpaths and not any(rests)

    def _widest_in_a_mode(self) -> int:
        network = self.network
        if not network.multiplexing:
            return max(self.rates, default=0)
        held = [mode.capacity or mode.holds(network.wavelengths) for mode in network.modes]
        return self.usable(max(held))

    def amounts_by_yield(self, earnings: Sequence[float]) -> Counter[tuple[str, str, float]]:
        """The amounts that earn, by their source, their target and what 1 of amount earns."""
        amounts: Counter[tuple[str, str, float]] = Counter()
        for demand, earning in zip(self.demands, earnings, strict=True):
            if earning and demand.count and self.units[demand.source, demand.target, demand.rate]:
                amounts[demand.source, demand.target, earning / demand.rate] += demand.amount
        return amounts

    def usable(self, capacity: int) -> int:
        """The most of a capacity that these demands could fill."""
        return capacity - capacity % self.step

    def widest(self, source: str, target: str) -> int:
        """The most that one lightpath between the two could carry."""
        for capacity in reversed(self.capacities):
            if self.network.connects(source, target, capacity):
                return self.usable(capacity)
        return 0

    def rounding_cut(self, source: str, target: str, capacity: int) -> tuple[int, int]:
        """A slope and an offset: V lightpaths carry at most slope * V + offset of the pair's own.

        Fractions of lightpaths would otherwise all be full. This is a mixed-integer rounding cut.
        """
        full, rest = divmod(self.amounts[source, target], capacity)
        return rest, full * (capacity - rest)
