"""The baseline: the paper's algorithm on a networkx graph that is updated in place.

One Dijkstra for each placement, and under LCF one for each waiting demand. It covers what the
benchmarks need: like links, tunable transceivers, full grooming and no conversion.
"""

import itertools
from collections import Counter

import networkx as nx


class Literal:
    def __init__(self, problem):
        network, self.weights = problem.network, problem.policy.weights(problem.network)
        self.layers = range(network.wavelengths)
        self.capacity = network.links[0].capacity
        self.transceivers = network.nodes[0].equipment.transmitters[0].size
        self.graph, self.used, self.carried = nx.DiGraph(), Counter(), 0
        for name in (node.name for node in network.nodes):
            self.add((name, "access", 0), (name, "access", 1), "grooming")
            self.add((name, "access", 1), (name, "lightpath", 1), "mux")
            self.add((name, "lightpath", 0), (name, "access", 0), "demux")
            for layer in self.layers:
                self.add((name, layer, 0), (name, layer, 1), "bypass")
                self.add((name, "access", 1), (name, layer, 1), "transmitter")
                self.add((name, layer, 0), (name, "access", 0), "receiver")
        for link, layer in itertools.product(network.links, self.layers):
            self.add((link.source, layer, 1), (link.target, layer, 0), "wavelength_link")

    def add(self, tail, head, kind, **data):
        self.graph.add_edge(tail, head, kind=kind, weight=getattr(self.weights, kind), **data)

    def find(self, demand):
        def weight(_tail, _head, edge):
            return (
                edge["weight"] if "rooms" not in edge or max(edge["rooms"]) >= demand.rate else None
            )

        ends = (demand.source, "access", 1), (demand.target, "access", 0)
        try:
            return nx.single_source_dijkstra(self.graph, *ends, weight=weight)
        except nx.NetworkXNoPath:
            return None

    def place(self, demand, count, path):
        crossed = []
        for tail, head, kind in [
            (a, b, self.graph[a][b]["kind"]) for a, b in itertools.pairwise(path)
        ]:
            if kind == "transmitter":
                start = tail[0]
            elif kind == "wavelength_link":
                self.graph.remove_edge(tail, head)
            elif kind == "receiver":
                crossed.append(self.set_up(start, head[0]))
            elif kind == "lightpath":
                rooms = self.graph[tail][head]["rooms"]
                crossed.append((rooms, rooms.index(min(it for it in rooms if it >= demand.rate))))
        units = min(count, *(rooms[index] // demand.rate for rooms, index in crossed))
        for rooms, index in crossed:
            rooms[index] -= units * demand.rate
        self.carried += units * demand.rate
        return units

    def set_up(self, start, end):
        self.used.update([(start, "sends"), (end, "receives")])
        if self.used[start, "sends"] == self.transceivers:
            self.graph.remove_edges_from(
                ((start, "access", 1), (start, it, 1)) for it in self.layers
            )
        if self.used[end, "receives"] == self.transceivers:
            self.graph.remove_edges_from(((end, it, 0), (end, "access", 0)) for it in self.layers)
        ends = (start, "lightpath", 1), (end, "lightpath", 0)
        if not self.graph.has_edge(*ends):
            self.add(*ends, "lightpath", rooms=[])
        rooms = self.graph.edges[ends]["rooms"]
        rooms.append(self.capacity)
        return rooms, len(rooms) - 1


def maf(problem):
    literal = Literal(problem)
    for demand in sorted(problem.demands, key=lambda it: -it.amount):
        left = demand.count
        while left and (found := literal.find(demand)):
            left -= literal.place(demand, left, found[1])
    return literal.carried


def lcf(problem):
    literal, demands = Literal(problem), problem.demands
    left = {index: demand.count for index, demand in enumerate(demands)}
    while paths := {i: found for i in left if (found := literal.find(demands[i]))}:
        best = min(paths, key=lambda i: paths[i][0] / (left[i] * demands[i].rate))
        left[best] -= literal.place(demands[best], left[best], paths[best][1])
        left = {index: left[index] for index in paths if left[index]}
    return literal.carried
