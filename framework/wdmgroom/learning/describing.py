"""The name and the bound of each number of an observation, in the kernel's order."""

import numpy as np

from wdmgroom.engine.kernels.agents.observing import KM_PER_LENGTH
from wdmgroom.engine.routing.agents import Agent
from wdmgroom.engine.routing.menu import Menu
from wdmgroom.model.network import Network

_ANY = float(np.finfo(np.float32).max)


def describe_observation(menu: Menu, network: Network) -> list[tuple[str, float]]:
    """Each number's name and greatest value. None is below 0."""
    bounds = _feature_bounds(menu, network)
    of_actions = [
        (f"action {action}: {feature}", bounds.get(feature, 1.0))
        for action in range(len(menu.arrays.mask))
        for feature in Agent.FEATURES
    ]
    links = [f"{link.source} -> {link.target}" for link in network.links]
    shares = [f"class: {name}" for name in menu.classes]
    for part in ("source", "target", "transmitters", "receivers", "switch"):
        shares += [f"{part}: {node.name}" for node in network.nodes]
    shares += [f"utilization: {link}" for link in links]
    if menu.arrays.setup["shows_spectrum"][0]:
        slots = range(1, network.wavelengths + 1)
        shares += [f"slot {slot} free: {link}" for link in links for slot in slots]
    return [*of_actions, ("rate", 1.0), ("revenue", _ANY), *((name, 1.0) for name in shares)]


def _feature_bounds(menu: Menu, network: Network) -> dict[str, float]:
    """Those that are not shares. A fixed path has no loop, but a policy's path may have."""
    links = network.wavelength_links if menu.has_searches else len(network.nodes) - 1
    longest = max(link.km or 0 for link in network.links)
    hops = links if menu.has_searches else 1
    return {
        "hops": hops,
        "new_lightpaths": hops,
        "links": links,
        "length": 1 + links * longest / KM_PER_LENGTH,
        "slots": min(links * network.wavelengths, network.wavelength_links),
        "relays": links,
        "cuts": links,
    }
