"""A linear relaxation: fractions of lightpaths, and no wavelength continuity.

On its own that would fill every lightpath to the brim. So a pair's single-hop traffic is held to
what whole lightpaths could carry of it, and the rest must cross two lightpaths or more. That
needs a flow for each source over each pair of nodes; a network too large for it gets single-hop
flows alone, without the cut, which is weaker but still valid.
"""

import itertools

from wdmgroom.model.equipment import total_size
from wdmgroom.optimise.instance import Instance, Pair
from wdmgroom.optimise.program import Key, Program

MOST_NODES_WITH_CUTS = 32
MOST_FLOWS = 60_000
"""Sources times links past which no program is solved at all."""


def relaxed_optimum(
    instance: Instance, objective: str, carried: int, deadline: float
) -> float | None:
    sources = {source for source, _ in instance.amounts}
    if len(sources) * len(instance.network.links) > MOST_FLOWS:
        return None
    relaxation = _Relaxation(instance, objective != "throughput" and carried == instance.total)
    maximise = objective == "throughput"
    relaxation.program.limit(("total",), None, 0 if maximise else carried / relaxation.scale)
    bound = relaxation.program.solve(relaxation.costs[objective], deadline, maximise=maximise).bound
    return None if bound is None else bound * (relaxation.scale if maximise else 1)


class _Relaxation:
    """Traffic is counted in widest lightpaths, which keeps all coefficients near 1."""

    def __init__(self, instance: Instance, carries_all: bool) -> None:
        self._instance, self.program = instance, Program()
        self.scale = instance.usable(instance.capacities[-1])
        self._has_cuts = len(instance.nodes) <= MOST_NODES_WITH_CUTS
        self._sources = list(dict.fromkeys(source for source, _ in instance.amounts))
        self.costs: dict[str, dict[Key, float]] = {
            name: {} for name in ("throughput", "lightpaths", "wavelength_links", "cost")
        }
        self._limit_nodes(carries_all)
        for source in instance.nodes if self._has_cuts else self._sources:
            self._add_links(source)
        for pair in (
            itertools.permutations(instance.nodes, 2) if self._has_cuts else instance.amounts
        ):
            self._add_pair(pair)

    def _limit_nodes(self, carries_all: bool) -> None:
        sent, received = self._instance.totals(0), self._instance.totals(1)
        for name, node in self._instance.nodes.items():
            equipment, ports = node.equipment, node.equipment.grooming_ports
            for row, pools, own in (
                ("sent", equipment.transmitters, sent),
                ("received", equipment.receivers, received),
            ):
                self.program.limit(
                    (row, name), total_size(pools), -(-own[name] // self.scale) * carries_all
                )
            limits = [it for it in (ports.inputs, ports.outputs) if it is not None]
            self.program.limit(("switched", name), min(limits, default=None))

    def _add_links(self, source: str) -> None:
        for link in self._instance.network.links:
            if link.target != source:
                key, fibers = (
                    ("link", source, link.source, link.target),
                    ("fibers", link.source, link.target),
                )
                rows: dict[Key, float] = {("lit", source, link.target): 1, fibers: 1}
                rows["lit", source, link.source] = -(link.source != source)
                self.program.variable(key, rows)
                self.program.limit(fibers, link.wavelengths * link.fibers)
                self.costs["wavelength_links"][key], self.costs["cost"][key] = 1, link.price

    def _add_pair(self, pair: Pair) -> None:
        instance, program, (source, target) = self._instance, self.program, pair
        capacity = instance.widest(*pair) if self._has_cuts else self.scale
        if not capacity:
            return
        wanted, key = instance.amounts[pair], ("lightpaths", *pair)
        slope, offset = instance.rounding_cut(*pair) if self._has_cuts else (0, wanted)
        rows: dict[Key, float] = {("lit", *pair): -1, ("sent", source): 1, ("received", target): 1}
        rows |= {("room", *pair): -capacity / self.scale, ("cut", *pair): -slope / self.scale}
        program.variable(key, rows)
        program.limit(("room", *pair))
        program.limit(("cut", *pair), offset / self.scale)
        price = sum(instance.nodes[name].prices.transceiver for name in pair) / 2
        self.costs["lightpaths"][key], self.costs["cost"][key] = 1, price
        if wanted:
            carried: dict[Key, float] = {("wanted", *pair): 1, ("total",): 1}
            program.limit(("wanted", *pair), wanted / self.scale)
            program.variable(("direct", *pair), carried | {("room", *pair): 1, ("cut", *pair): 1})
            self.costs["throughput"]["direct", *pair] = 1
        if self._has_cuts:
            self._add_multihop(pair)

    def _add_multihop(self, pair: Pair) -> None:
        """First hops cannot deliver: row "delivered" counts only what has been switched."""
        (tail, head), program = pair, self.program
        if self._instance.amounts[pair]:
            rows: dict[Key, float] = {
                ("wanted", *pair): 1,
                ("total",): 1,
                ("traffic", *pair): -1,
                ("delivered", *pair): 1,
            }
            program.variable(("indirect", *pair), rows)
            self.costs["throughput"]["indirect", *pair] = 1
        program.limit(("delivered", *pair))
        for source in self._sources:
            if source == head or not (
                source == tail or self._instance.nodes[tail].equipment.grooms
            ):
                continue
            key, rows = (
                ("traffic", source, *pair),
                {("room", *pair): 1, ("traffic", source, head): 1},
            )
            if source != tail:
                rows |= {
                    ("traffic", source, tail): -1,
                    ("delivered", source, head): -1,
                    ("switched", tail): 1,
                }
                self.costs["cost"][key] = self._instance.nodes[tail].prices.grooming_port
            program.variable(key, rows)
