"""The baseline for dynamic traffic: flexnetsim, with first fit on precomputed shortest paths."""

import contextlib
import io
import itertools
import json
import tempfile
import time
from pathlib import Path

import networkx as nx


def requests_per_second(network, load, requests):
    """Each request takes one wavelength, since flexnetsim does no grooming."""
    import flexnetsim

    status = flexnetsim.Controller.status

    def first_fit(source, target, _rate, connection, its_network, paths):
        links = [its_network.links[number] for number in paths[source][target][0]]
        for slot in range(network.wavelengths):
            if not any(link.get_slot(slot) for link in links):
                for link in links:
                    connection.add_link(link.id, from_slot=slot, to_slot=slot + 1)
                return status.ALLOCATED, connection
        return status.NOT_ALLOCATED, connection

    with tempfile.TemporaryDirectory() as folder:
        simulator = flexnetsim.Simulator(*_write_inputs(network, Path(folder)))
    simulator.set_allocation_algorithm(first_fit)
    simulator.goalConnections, simulator.lambdaS, simulator.mu = requests, load, 1
    simulator.init()
    start = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()):
        simulator.run()
    return requests / (time.perf_counter() - start), simulator.get_Blocking_Probability()


def _write_inputs(network, folder):
    ends = [(network.index(link.source), network.index(link.target)) for link in network.links]
    graph, nodes = nx.DiGraph(ends), range(len(network.nodes))
    links = [
        {"id": number, "src": a, "dst": b, "lenght": 1, "length": 1, "slots": network.wavelengths}
        for number, (a, b) in enumerate(ends)
    ]
    routes = [
        {"src": a, "dst": b, "paths": [nx.shortest_path(graph, a, b)]}
        for a, b in itertools.permutations(nodes, 2)
    ]
    contents = {
        "network.json": {"nodes": [{"id": node} for node in nodes], "links": links},
        "routes.json": {"routes": routes},
    }
    for name, content in contents.items():
        (folder / name).write_text(json.dumps(content))
    return [str(folder / name) for name in contents]
