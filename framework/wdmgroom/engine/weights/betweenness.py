"""How central each link is."""

import functools
import statistics

from wdmgroom.model.network import Link

# In a larger network, the paths from this many nodes stand for all.
_MOST_SOURCES = 100


@functools.lru_cache(maxsize=4)
def betweenness(links: tuple[Link, ...]) -> dict[tuple[str, str], float]:
    """The shortest paths that cross each link, over the mean: its load, were traffic uniform.

    Spectrum grows with a path's links and with its km, so each link is longer by the mean length.
    """
    import networkx as nx

    # Whole metres, so that equal paths tie exactly.
    lengths = [round(1000 * (link.km or 0)) for link in links]
    per_link = sum(lengths) // len(links) or 1
    graph: nx.DiGraph[str] = nx.DiGraph()
    for link, length in zip(links, lengths, strict=True):
        graph.add_edge(link.source, link.target, weight=per_link + length)
    sources = _MOST_SOURCES if len(graph) > _MOST_SOURCES else None
    crossings = nx.edge_betweenness_centrality(graph, sources, weight="weight", seed=0)
    mean = statistics.fmean(crossings.values()) or 1
    return {ends: count / mean for ends, count in crossings.items()}
