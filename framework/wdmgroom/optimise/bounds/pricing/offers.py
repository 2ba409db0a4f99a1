"""Each order's cheapest way at given prices, and the bound that those prices prove."""

from typing import Any

import numpy as np

from wdmgroom.optimise.bounds.pricing.market import Floats, Indices, Market, Resources
from wdmgroom.optimise.bounds.pricing.paths import Chains, FiberPaths

# The share of the terms of a sum that covers the rounding of floats, many times over.
_ROUNDING = 1e-10

Matrix = Any
"""A sparse array of SciPy. It has a row for each resource, in the order of `Resources`."""
Entries = tuple[Indices, Indices, Floats]


class Offers:
    """Traffic pays only for its share of a lightpath, so that a single hop is the cheapest way.

    `costs` has each order's, for as much traffic as the widest lightpath holds.
    """

    def __init__(self, market: Market, prices: Resources) -> None:
        self._market, self.prices = market, prices
        self._paid = Resources(*map(np.add, prices, market.charges))
        self._paths = FiberPaths(market, self._link_weights(), self._origins())
        self.costs = self._costs()

    def floor(self) -> float:
        """No plan's spending, less its earnings, is below this."""
        market, carried = self._market, self._carried()
        spent = float(np.sum(carried[carried > 0] * self.costs[carried > 0]))
        earned = float(np.sum(carried * market.earnings))
        prices, supply = np.concatenate(self.prices), np.concatenate(market.supply)
        # What is unlimited has no price.
        worth = float(np.sum(prices[prices > 0] * supply[prices > 0]))
        return spent - earned - worth - _ROUNDING * (spent + earned + worth)

    def ways(self, orders: Indices) -> Matrix:
        """A column for each of these orders, with the resources that its cheapest way uses."""
        market, pairs = self._market, self._market.pairs[orders]
        ends = market.sources[pairs], market.targets[pairs]
        columns = np.arange(len(orders))
        entries = self._lit(columns, *ends, market.lightpaths[orders], market.channels[orders])
        return self._matrix(entries, len(orders))

    def spare_lightpaths(self) -> Matrix:
        """Columns that carry nothing. They teach the master how high `own` prices may go."""
        return self.ways(np.zeros(0, np.intp))

    def _origins(self) -> Indices:
        return np.unique(self._market.sources)

    def _link_weights(self) -> Floats:
        market = self._market
        per_slot = self._paid.links + self._paid.highest / market.fibers
        weights, is_usable = np.full(len(per_slot), np.inf), np.isfinite(market.slots_per_link)
        weights[is_usable] = per_slot[is_usable] * market.slots_per_link[is_usable]
        return weights

    def _costs(self) -> Floats:
        market, paid = self._market, self._paid
        sources, targets = market.sources[market.pairs], market.targets[market.pairs]
        of_ends = market.lightpaths * (paid.transmitters[sources] + paid.receivers[targets])
        costs: Floats = of_ends + market.channels * self._paths.costs[sources, targets]
        return costs

    def _carried(self) -> Floats:
        """The orders that pay; or, if an amount is required, the cheapest that make it up."""
        market, costs = self._market, self.costs
        if market.required is None:
            return np.where(market.earnings > costs, market.amounts, 0)
        cheapest_first = np.argsort(costs, kind="stable")
        amounts = np.where(np.isfinite(costs), market.amounts, 0)[cheapest_first]
        carried = np.empty(len(costs))
        left = market.required * (1 - _ROUNDING) - (amounts.cumsum() - amounts)
        carried[cheapest_first] = np.clip(left, 0, amounts)
        return carried

    def _lit(
        self, columns: Indices, tails: Indices, heads: Indices, devices: Floats, channels: Floats
    ) -> list[Entries]:
        """What these lightpaths take, each on its cheapest path."""
        market, first_row = self._market, self._market.first_row
        lightpaths, links = self._paths.links(tails, heads)
        slots = channels[lightpaths] * market.slots_per_link[links]
        return [
            (first_row("transmitters") + tails, columns, devices),
            (first_row("receivers") + heads, columns, devices),
            (first_row("links") + links, columns[lightpaths], slots),
            (first_row("highest") + links, columns[lightpaths], slots / market.fibers[links]),
        ]

    def _matrix(self, entries: list[Entries], width: int) -> Matrix:
        from scipy.sparse import csc_array

        rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
        height = sum(map(len, self._market.supply))
        return csc_array((values, (rows, columns)), shape=(height, width))


class OffersOfWholeLightpaths(Offers):
    """A pair's own traffic seldom fills its last lightpath, so some traffic must ride several.

    Traffic on a lightpath of its own pair pays the price `own` on top of its share, and in return
    that lightpath is cheaper for all who ride it.
    """

    @property
    def _most_discount(self) -> float:
        """The share of its cost by which a lightpath may get cheaper.

        Above 1 the bound would be false. Near 1, long chains of free lightpaths slow the search.
        """
        return 0.5 if self._market.supply.switches.any() else 1

    def ways(self, orders: Indices) -> Matrix:
        market, pairs = self._market, self._market.pairs[orders]
        is_direct = self._direct_costs[pairs] <= self._chains.costs[pairs]
        direct, chained = np.flatnonzero(is_direct), np.flatnonzero(~is_direct)
        chains, tails, heads = self._chains.hops(pairs[chained])
        # The first hops come first, and each later one is switched where it begins.
        stops, switched = tails[len(chained) :], chained[chains[len(chained) :]]
        entries = [
            *self._ridden(direct, market.sources[pairs[direct]], market.targets[pairs[direct]]),
            (market.first_row("own") + pairs[direct], direct, np.ones(len(direct))),
            *self._ridden(chained[chains], tails, heads),
            (market.first_row("switches") + stops, switched, np.ones(len(stops))),
        ]
        return self._matrix(entries, len(orders))

    def spare_lightpaths(self) -> Matrix:
        market, pairs = self._market, self._overpriced
        columns, shares = np.arange(len(pairs)), np.full(len(pairs), self._most_discount)
        entries = self._lit(columns, market.sources[pairs], market.targets[pairs], shares, shares)
        allowed = (market.first_row("own") + pairs, columns, -market.rest[pairs])
        return self._matrix([*entries, allowed], len(pairs))

    def _origins(self) -> Indices:
        return np.arange(self._market.node_count)

    def _costs(self) -> Floats:
        market, paid = self._market, self._paid
        own = market.sources, market.targets
        hops = self._paths.costs + paid.transmitters[:, None] + paid.receivers
        np.fill_diagonal(hops, np.inf)
        price, rest, most = self.prices.own.copy(), market.rest, self._most_discount * hops[own]
        self._overpriced = np.flatnonzero(rest * price > most)
        price[self._overpriced] = most[self._overpriced] / rest[self._overpriced]
        self.prices = self.prices._replace(own=price)
        hops[own] = np.maximum(0, hops[own] - rest * price)
        switching = np.where(market.supply.switches > 0, paid.switches, np.inf)
        self._chains, self._direct_costs = Chains(market, hops, switching), hops[own] + price
        costs: Floats = np.minimum(self._direct_costs, self._chains.costs)[market.pairs]
        return costs

    def _ridden(self, columns: Indices, tails: Indices, heads: Indices) -> list[Entries]:
        market, each = self._market, np.ones(len(columns))
        pairs = market.pair_numbers[tails, heads]
        columns_of_pairs, pairs = columns[pairs >= 0], pairs[pairs >= 0]
        allowed = (market.first_row("own") + pairs, columns_of_pairs, -market.rest[pairs])
        return [*self._lit(columns, tails, heads, each, each), allowed]
