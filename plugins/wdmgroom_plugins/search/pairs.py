"""The demands as columns, grouped by their two ends."""

from typing import Any

import numpy as np

from wdmgroom import Problem


class Pairs:
    """`of` gives each demand's pair; `source`, `target` and `hops` describe each pair."""

    def __init__(self, problem: Problem) -> None:
        import networkx as nx

        network, index = problem.network, problem.network.index
        ends = np.array([(index(it.source), index(it.target)) for it in problem.demands])
        distinct, self.of = np.unique(ends, axis=0, return_inverse=True)
        self.of = self.of.reshape(-1)
        self.source, self.target = distinct.T
        self.rate = np.array([demand.rate for demand in problem.demands])
        self.capacity = max(link.capacity for link in network.links)
        graph: nx.DiGraph[int] = nx.DiGraph(
            [(index(a), index(b)) for a, b in network.links_by_ends]
        )
        graph.add_nodes_from(range(len(network.nodes)))
        hops = {
            it: nx.single_source_shortest_path_length(graph, it) for it in set(self.source.tolist())
        }
        self.hops = np.array([hops[a].get(b, len(graph)) for a, b in distinct.tolist()], float)

    def amounts(self, units: Any) -> Any:
        """Each pair's amount, from units of each demand, up to what one lightpath holds."""
        return np.minimum(np.bincount(self.of, units * self.rate, len(self.hops)), self.capacity)
