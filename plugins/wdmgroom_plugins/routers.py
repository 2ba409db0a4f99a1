"""Routers."""

import functools
import itertools
from typing import TYPE_CHECKING, Literal

import attrs

from wdmgroom import CandidatePaths, InputError, Network
from wdmgroom_plugins.options import ranged

if TYPE_CHECKING:
    import networkx as nx

# Lengths are compared in whole millimetres, so that equal paths tie exactly.
_PER_KM = 10**6


@attrs.frozen
class AuxiliaryGraph:
    """IGABAG: the lightest of all paths under the policy, over any number of lightpaths."""

    def candidates(self, network: Network) -> None:
        return None


@attrs.frozen(kw_only=True)
class KShortest:
    """An existing direct lightpath with room, or else a new one on one of the `k` shortest paths.

    Paths are ordered `by` km and then hops, or by hops and then km. `fit` picks among the free
    wavelengths: those of the first path that has any, or with `order = "slot-first"` those of all.
    """

    k: int = ranged(5, least=1, most=1000)
    by: Literal["km", "hops"] = "km"
    fit: Literal["first", "last", "random", "most-used", "least-used"] = "first"
    order: Literal["path-first", "slot-first"] = "path-first"

    def candidates(self, network: Network) -> CandidatePaths:
        for link in network.links if self.by == "km" else ():
            if link.km is None:
                raise InputError(
                    f"k-shortest by km needs lengths, but that of the link {link.source} -> "
                    f'{link.target} is unknown. Give every link its km, or write by = "hops".'
                )
        shortest = _shortest_paths(_weighted_links(network, self.by), self.k)

        def paths(source: str, target: str) -> list[list[str]]:
            if network.duplex and network.index(source) > network.index(target):
                return [path[::-1] for path in shortest.between(target, source)]
            return shortest.between(source, target)

        return CandidatePaths(paths, self.fit, slot_first=self.order == "slot-first", k=self.k)


def _weighted_links(network: Network, by: str) -> tuple[tuple[str, str, int], ...]:
    """One whole number for each link, in which the first criterion outweighs the second."""
    lengths = [round((link.km or 0) * _PER_KM) for link in network.links]
    per_length, per_hop = (len(network.nodes), 1) if by == "km" else (1, sum(lengths) + 1)
    return tuple(
        (link.source, link.target, length * per_length + per_hop)
        for link, length in zip(network.links, lengths, strict=True)
    )


class _ShortestPaths:
    """Yen's algorithm, once for each pair."""

    def __init__(self, links: tuple[tuple[str, str, int], ...], count: int) -> None:
        self._links, self._count = links, count
        self._known: dict[tuple[str, str], list[list[str]]] = {}

    def between(self, source: str, target: str) -> list[list[str]]:
        import networkx as nx

        if (source, target) not in self._known:
            try:
                found = nx.shortest_simple_paths(self._graph, source, target, weight="weight")
                self._known[source, target] = list(itertools.islice(found, self._count))
            except (nx.NetworkXNoPath, nx.NodeNotFound):
                self._known[source, target] = []
        return self._known[source, target]

    @functools.cached_property
    def _graph(self) -> "nx.DiGraph[str]":
        import networkx as nx

        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.add_weighted_edges_from(self._links)
        return graph


# The runs of a sweep mostly share their network.
_shortest_paths = functools.lru_cache(maxsize=4)(_ShortestPaths)
