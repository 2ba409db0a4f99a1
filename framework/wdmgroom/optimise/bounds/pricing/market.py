"""The resources and the demands as arrays. Traffic is counted in widest lightpaths."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdmgroom.model.counting.objectives import Objective, charges_of
from wdmgroom.model.equipment import Equipment, total_size
from wdmgroom.optimise.bounds.modes import amounts_per_slot
from wdmgroom.optimise.instance import Instance

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


class Resources(NamedTuple):
    """A number for each resource: its supply, its price or its use.

    `links` are wavelength-links, and `switches` the traffic that changes lightpaths at each node.
    `own` is the traffic that each pair of nodes sends over its own lightpaths, less what
    `Market.rest` allows for each of them. `highest` is each link's lightpaths for each fiber,
    which the highest wavelength in use must cover.
    """

    links: Floats
    transmitters: Floats
    receivers: Floats
    switches: Floats
    own: Floats
    highest: Floats


class Market:
    """What is for sale, and who wants it.

    An order is the traffic of one pair of nodes that has one yield and, without multiplexing, one
    rate. `required` is the amount that must be carried under an objective that only spends.
    """

    def __init__(self, instance: Instance, objective: Objective, required: int = 0) -> None:
        network, self.scale = instance.network, instance.widest_capacity
        self.node_count = len(network.nodes)
        self.required = None if objective.maximises else required / self.scale
        self.tails = np.array([network.index(link.source) for link in network.links], np.intp)
        self.heads = np.array([network.index(link.target) for link in network.links], np.intp)
        self.fibers = np.array([link.fibers for link in network.links], float)
        self.slots_per_link = _slots_per_link(instance)
        self.sources = np.array([network.index(pair[0]) for pair in instance.amounts], np.intp)
        self.targets = np.array([network.index(pair[1]) for pair in instance.amounts], np.intp)
        self.link_numbers = self._numbered(self.tails, self.heads)
        self.pair_numbers = self._numbered(self.sources, self.targets)
        self._add_orders(instance, objective)

        # V whole lightpaths carry at most rest * V + offset of their pair's own traffic.
        cuts = np.array([instance.rounding_cut(*pair, self.scale) for pair in instance.amounts])
        self.rest, offsets = (cuts / self.scale).astype(float).T
        self.has_part_filled_lightpaths = (
            instance.has_like_lightpaths and not instance.fills_whole_lightpaths
        )

        equipment = [node.equipment for node in network.nodes]
        self.supply = Resources(
            links=self.fibers * [link.wavelengths for link in network.links],
            transmitters=np.array([_or_inf(total_size(kit.transmitters)) for kit in equipment]),
            receivers=np.array([_or_inf(total_size(kit.receivers)) for kit in equipment]),
            switches=np.array([_most_switched(kit, instance) for kit in equipment]),
            own=offsets,
            highest=np.zeros(len(network.links)),
        )
        charges = charges_of(objective, network)
        self.wavelength_charge = float(charges.wavelengths[0])
        self.charges = Resources(
            links=charges.wavelength_link,
            transmitters=charges.transmitter + charges.lightpath.min(),
            receivers=charges.receiver,
            switches=charges.grooming_input
            + charges.grooming_output
            + charges.switched * float(self.scale),
            own=np.zeros(len(offsets)),
            highest=np.zeros(len(network.links)),
        )

    def first_row(self, kind: str) -> int:
        """Where a field of `Resources` begins when all are laid end to end."""
        return sum(map(len, self.supply[: Resources._fields.index(kind)]))

    def by_kind(self, numbers: Floats) -> Resources:
        return Resources(*np.split(numbers, np.cumsum(list(map(len, self.supply)))[:-1]))

    def _numbered(self, sources: Indices, targets: Indices) -> Indices:
        """The position of each pair of nodes among these; -1 for any other."""
        numbers = np.full((self.node_count, self.node_count), -1, np.intp)
        numbers[sources, targets] = np.arange(len(sources))
        return numbers

    def _add_orders(self, instance: Instance, objective: Objective) -> None:
        network = instance.network
        pair_numbers = {pair: number for number, pair in enumerate(instance.amounts)}
        orders: Counter[tuple[int, float, int]] = Counter()
        for number, demand in enumerate(instance.demands):
            if not demand.count or not instance.units[demand.source, demand.target, demand.rate]:
                continue
            if objective.earnings is not None:
                earned = objective.earnings[number] / demand.rate
            else:
                earned = 1 if objective.maximises else 0
            fill = self.scale if network.multiplexing else demand.rate
            orders[pair_numbers[demand.source, demand.target], earned, fill] += demand.amount
        pairs, yields, fills = zip(*orders, strict=True)
        self.pairs = np.array(pairs, np.intp)
        self.amounts = np.array(list(orders.values()), float) / self.scale
        self.earnings = np.array(yields, float) * self.scale
        # The lightpaths that an order needs to send as much as the widest one holds.
        self.lightpaths = self.scale / np.array(fills, float)
        # With modes, `slots_per_link` has allowed for lightpaths that are not full.
        self.channels = np.ones(len(orders)) if network.modes else self.lightpaths


def _slots_per_link(instance: Instance) -> Floats:
    """The fewest slots of each link that carry as much as the widest lightpath; inf if none do."""
    network = instance.network
    if network.modes:
        held = list(amounts_per_slot(instance).values())
    elif network.multiplexing:
        held = [instance.usable(link.capacity) for link in network.links]
    else:
        held = [instance.widest_capacity] * len(network.links)
    return np.array([instance.widest_capacity / amount if amount else math.inf for amount in held])


def _most_switched(equipment: Equipment, instance: Instance) -> float:
    if not any(map(equipment.switch.switches, instance.rates)):
        return 0
    ports, capacity = equipment.grooming_ports, _or_inf(equipment.switch.capacity)
    return min(_or_inf(ports.inputs), _or_inf(ports.outputs), capacity / instance.widest_capacity)


def _or_inf(limit: int | None) -> float:
    return math.inf if limit is None else float(limit)
