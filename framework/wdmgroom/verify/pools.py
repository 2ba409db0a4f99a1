"""Whether pools of devices can serve a set of uses."""

from collections import Counter
from collections.abc import Sequence


def shortfall(needs: Counter[tuple[int, ...]], sizes: Sequence[int | None]) -> int:
    """How many uses go without a device under the best assignment.

    `needs` counts the uses by the positions of the pools that could serve them. A plan does not
    say which device serves which use, so where there is a choice this is a maximum flow.
    """
    limited = {
        pools: uses for pools, uses in needs.items() if all(sizes[p] is not None for p in pools)
    }
    if all(len(pools) <= 1 for pools in limited):
        return sum(
            max(0, uses - sum(sizes[pool] or 0 for pool in pools))
            for pools, uses in limited.items()
        )
    import networkx as nx

    graph: nx.DiGraph[object] = nx.DiGraph()
    for pools, uses in limited.items():
        graph.add_edge("uses", pools, capacity=uses)
        for pool in pools:
            graph.add_edge(pools, pool)
            graph.add_edge(pool, "devices", capacity=sizes[pool])
    return sum(limited.values()) - int(nx.maximum_flow_value(graph, "uses", "devices"))
