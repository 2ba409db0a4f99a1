"""Cheapest paths over the links, and over chains of lightpaths."""

import numpy as np

from wdmgroom.optimise.bounds.pricing.market import Floats, Indices, Market

# Free lightpaths can lead in a circle, so a chain this long goes straight to its target.
_LONGEST_CHAIN = 12


class FiberPaths:
    """The cheapest path of links from each of `origins`. `costs` has a row for every node."""

    def __init__(self, market: Market, weights: Floats, origins: Indices) -> None:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        size, usable = market.node_count, np.isfinite(weights)
        # SciPy takes a stored 0 for an edge. Its older releases need 32-bit indices.
        ends = market.tails[usable].astype(np.int32), market.heads[usable].astype(np.int32)
        graph = csr_array((weights[usable], ends), shape=(size, size))
        self._market = market
        self.costs = np.full((size, size), np.inf)
        self._previous = np.full((size, size), -1, np.intp)
        self.costs[origins], self._previous[origins] = dijkstra(
            graph, indices=origins, return_predecessors=True
        )

    def links(self, sources: Indices, targets: Indices) -> tuple[Indices, Indices]:
        """Each link of each of these paths: the path's position, and the link's number."""
        paths, links, under_way = [], [], np.arange(len(sources))
        while True:
            previous = self._previous[sources, targets]
            paths.append(under_way)
            links.append(self._market.link_numbers[previous, targets])
            goes_on = previous != sources
            if not goes_on.any():
                return np.concatenate(paths), np.concatenate(links)
            under_way, sources, targets = under_way[goes_on], sources[goes_on], previous[goes_on]


class Chains:
    """For each pair of the market, the cheapest chain of two or more lightpaths.

    `hops` has the cost of riding a lightpath from each node to each other, and `switching` that of
    changing lightpaths at each node. Either may be inf.
    """

    def __init__(self, market: Market, hops: Floats, switching: Floats) -> None:
        self._market = market
        self._later_hops = hops + switching[:, None]
        # Floyd and Warshall's algorithm. A row is a target, so that its costs lie side by side.
        self._to_target = self._later_hops.T.copy()
        np.fill_diagonal(self._to_target, 0)
        for node in np.flatnonzero(np.isfinite(switching)):
            through = self._to_target[:, node, None] + self._to_target[node]
            np.minimum(self._to_target, through, out=self._to_target)
        pairs = np.arange(len(market.sources))
        by_first_stop = hops[market.sources] + self._to_target[market.targets]
        by_first_stop[pairs, market.targets] = np.inf
        self._first_stops = by_first_stop.argmin(axis=1)
        self.costs: Floats = by_first_stop[pairs, self._first_stops]

    def hops(self, pairs: Indices) -> tuple[Indices, Indices, Indices]:
        """Each lightpath of these pairs' chains: the pair's position, and the lightpath's ends."""
        under_way, targets = np.arange(len(pairs)), self._market.targets[pairs]
        stops = self._first_stops[pairs]
        chains, tails, heads = [under_way], [self._market.sources[pairs]], [stops]
        while len(under_way):
            by_next_stop = self._later_hops[stops] + self._to_target[targets]
            # Where switching is free, many chains tie, and one that ends is the best of them.
            is_last = self._later_hops[stops, targets] <= by_next_stop.min(axis=1) * (1 + 1e-12)
            is_last |= len(chains) == _LONGEST_CHAIN
            next_stops = np.where(is_last, targets, by_next_stop.argmin(axis=1))
            chains.append(under_way)
            tails.append(stops)
            heads.append(next_stops)
            under_way, stops, targets = under_way[~is_last], next_stops[~is_last], targets[~is_last]
        return np.concatenate(chains), np.concatenate(tails), np.concatenate(heads)
