"""Where each node of a network is drawn."""

import attrs
import numpy as np

from wdmgroom.model.network import Network

_MOST_LAID_OUT = 600


@attrs.frozen
class Placed:
    """Each node's (x, y). On a map that is its longitude and latitude.

    `guessed` counts the nodes of a map that have no coordinates.
    """

    places: dict[str, tuple[float, float]]
    is_map: bool
    guessed: int


def place_nodes(network: Network) -> Placed:
    """A map if most nodes have coordinates, and otherwise a layout by springs."""
    known = {
        node.name: (node.longitude, node.latitude)
        for node in network.nodes
        if node.longitude is not None and node.latitude is not None
    }
    if 2 * len(known) > len(network.nodes):
        return Placed(_among_neighbours(network, known), True, len(network.nodes) - len(known))
    return Placed(_by_springs(network), False, 0)


def _among_neighbours(
    network: Network, known: dict[str, tuple[float, float]]
) -> dict[str, tuple[float, float]]:
    """A node without coordinates settles at the middle of its neighbours."""
    centre = tuple(np.mean(list(known.values()), axis=0))
    places = {node.name: known.get(node.name, centre) for node in network.nodes}
    neighbours: dict[str, list[str]] = {}
    for link in network.links:
        for name, other in ((link.source, link.target), (link.target, link.source)):
            if name not in known:
                neighbours.setdefault(name, []).append(other)
    for _ in range(20):
        for name, others in neighbours.items():
            places[name] = tuple(np.mean([places[other] for other in others], axis=0))
    return places


def _by_springs(network: Network) -> dict[str, tuple[float, float]]:
    import networkx as nx

    graph: nx.Graph[str] = nx.Graph(list(network.links_by_ends))
    graph.add_nodes_from(node.name for node in network.nodes)
    if len(graph) > _MOST_LAID_OUT:
        places = nx.circular_layout(graph)
    elif nx.is_connected(graph):
        places = nx.kamada_kawai_layout(graph)
    else:
        places = nx.spring_layout(graph, seed=1)
    return {name: (float(x), float(y)) for name, (x, y) in places.items()}
