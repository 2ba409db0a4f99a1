"""A linear relaxation: fractions of lightpaths, and no wavelength continuity.

On its own that would fill every lightpath to the brim. So a pair's single-hop traffic is held to
what whole lightpaths could carry of it, and the rest must cross two lightpaths or more. That
needs a flow for each source over each pair of nodes; a network too large for it gets single-hop
flows alone, without the cut, which is weaker but still valid.
"""

import itertools
import time
from collections import Counter

from wdmgroom.model.counting.objectives import THROUGHPUT, charges_of
from wdmgroom.model.equipment import total_size
from wdmgroom.optimise import highs
from wdmgroom.optimise.bounds import mode_relaxation
from wdmgroom.optimise.instance import Charges, Instance, Pair, divided_up
from wdmgroom.optimise.program import Program, Terms

MOST_NODES_WITH_CUTS = 32
MOST_FLOWS = 60_000
"""Sources times links past which no program is solved at all."""
# Past this many it is slow, so prices must do if time is short, or if traffic fills whole
# lightpaths, for the program's advantage is that it rounds each node's traffic up to those.
_MOST_QUICK_FLOWS, _AMPLE_SECONDS = 10_000, 30


def is_enough(instance: Instance) -> bool:
    """Whether the program knows all that prices could add."""
    return instance.has_like_lightpaths and _has_cuts(instance)


def most_carried(instance: Instance, deadline: float) -> float | None:
    """None if the program is too large, or is not solved in time."""
    if _is_left_out(instance, deadline):
        return None
    no_charges = Charges(instance.network, charges_of(THROUGHPUT, instance.network))
    relaxation = _relaxation(instance, no_charges, 0)
    bound = highs.solve(relaxation.program, relaxation.carried, deadline, maximise=True).bound
    return None if bound is None else bound * instance.widest_capacity


def least_used(
    instance: Instance, charges: Charges, carried: int, known: float, deadline: float
) -> float | None:
    """The least charge for carrying so much, which some plan does for `known`. None as above."""
    if _is_left_out(instance, deadline):
        return None
    relaxation = _relaxation(instance, charges, carried)
    return highs.minimise_scaled(relaxation.program, relaxation.costs, deadline, known).bound


def most_earned(
    instance: Instance,
    charges: Charges,
    amounts: Counter[tuple[str, str, float]],
    known: float,
    deadline: float,
) -> float | None:
    """The most earnings less charges, of which some plan has `known`. None as above."""
    if _is_left_out(instance, deadline):
        return None
    relaxation, scale = _relaxation(instance, charges, 0), instance.widest_capacity
    gains = {key: -cost for key, cost in relaxation.costs.items()}
    for (source, target, earned), amount in amounts.items():
        key = ("paid for", source, target, earned)
        relaxation.program.variable(key, {("paid for", source, target): 1}, amount / scale)
        gains[key] = earned * scale
    return highs.maximise_scaled(relaxation.program, gains, deadline, known).bound


def _relaxation(
    instance: Instance, charges: Charges, required: int
) -> "_Relaxation | mode_relaxation.ModeRelaxation":
    kind = mode_relaxation.ModeRelaxation if instance.network.modes else _Relaxation
    return kind(instance, charges, required)


def _is_left_out(instance: Instance, deadline: float) -> bool:
    seconds = deadline - time.monotonic()
    if seconds <= 0 or mode_relaxation.is_too_large(instance):
        return True
    prices_must_do = seconds < _AMPLE_SECONDS or instance.fills_whole_lightpaths
    most = _MOST_QUICK_FLOWS if prices_must_do and not instance.network.modes else MOST_FLOWS
    return not _has_cuts(instance) and len(instance.sent) * len(instance.network.links) > most


def _has_cuts(instance: Instance) -> bool:
    is_small = len(instance.nodes) <= MOST_NODES_WITH_CUTS
    return is_small and not instance.network.modes and not instance.fills_whole_lightpaths


class _Relaxation:
    """Traffic is counted in widest lightpaths, which keeps all coefficients near 1."""

    def __init__(self, instance: Instance, charges: Charges, required: int) -> None:
        self.program = Program()
        self.carried: Terms = {}
        self.costs: Terms = {}
        self._instance, self._charges = instance, charges
        self._scale = instance.widest_capacity
        self._has_cuts = _has_cuts(instance)
        self.program.limit(("total",), None, required / self._scale)
        for name in instance.nodes:
            self._limit_node(name, carries_all=required == instance.total)
        if self._has_cuts:
            sources, pairs = list(instance.nodes), list(itertools.permutations(instance.nodes, 2))
        else:
            sources, pairs = list(instance.sent), list(instance.amounts)
        for source in sources:
            self._add_links(source)
        for pair in pairs:
            self._add_pair(pair)
        if charges.wavelengths:
            self._add_highest_wavelength()

    def _add_highest_wavelength(self) -> None:
        """No fiber has more lightpaths than the highest wavelength in use."""
        rows: Terms = {}
        for ends, link in self._instance.network.links_by_ends.items():
            rows["below the highest", *ends] = -link.fibers
            self.program.limit(("below the highest", *ends))
        self.program.variable(("highest",), rows)
        self.costs["highest",] = self._charges.wavelengths

    def _limit_node(self, name: str, carries_all: bool) -> None:
        equipment = self._instance.nodes[name].equipment
        for row, pools, own_amount in (
            ("sent", equipment.transmitters, self._instance.sent[name]),
            ("received", equipment.receivers, self._instance.received[name]),
        ):
            fewest = divided_up(own_amount, self._scale) if carries_all else 0
            self.program.limit((row, name), total_size(pools), fewest)
        ports = equipment.grooming_ports
        limits: list[float] = [
            limit for limit in (ports.inputs, ports.outputs) if limit is not None
        ]
        if equipment.switch.capacity is not None:
            limits.append(equipment.switch.capacity / self._scale)
        self.program.limit(("switched", name), min(limits, default=None))

    def _add_links(self, source: str) -> None:
        """Rows "lit" balance the flow of the source's lightpaths at each other node."""
        for (tail, head), link in self._instance.network.links_by_ends.items():
            if head == source:
                continue
            key, fibers = ("link", source, tail, head), ("fibers", tail, head)
            rows: Terms = {("lit", source, head): 1, fibers: 1}
            if tail != source:
                rows["lit", source, tail] = -1
            if self._charges.wavelengths:
                rows["below the highest", tail, head] = 1
            self.program.variable(key, rows)
            self.program.limit(fibers, link.wavelengths * link.fibers)
            self.costs[key] = self._charges.links[tail, head]

    def _add_pair(self, pair: Pair) -> None:
        instance, program, scale = self._instance, self.program, self._scale
        source, target = pair
        capacity = instance.widest(source, target) if self._has_cuts else scale
        if not capacity:
            return
        wanted = instance.amounts[pair]
        slope, offset = instance.rounding_cut(*pair, capacity) if self._has_cuts else (0, wanted)
        room, cut = ("room", *pair), ("cut", *pair)
        rows: Terms = {("lit", *pair): -1, ("sent", source): 1, ("received", target): 1}
        program.variable(
            ("lightpaths", *pair), rows | {room: -capacity / scale, cut: -slope / scale}
        )
        program.limit(room)
        program.limit(cut, offset / scale)
        self.costs["lightpaths", *pair] = self._charges.lightpath(source, target)
        if wanted:
            program.limit(("wanted", *pair), wanted / scale)
            program.limit(("paid for", *pair))
            rows = {("wanted", *pair): 1, ("paid for", *pair): -1, ("total",): 1, room: 1, cut: 1}
            program.variable(("direct", *pair), rows)
            self.carried["direct", *pair] = 1
        if self._has_cuts and instance.network.multiplexing:
            self._add_multihop(pair)

    def _add_multihop(self, pair: Pair) -> None:
        """First hops cannot deliver: row "delivered" counts only what has been switched."""
        tail, head = pair
        if self._instance.amounts[pair]:
            rows: Terms = {
                ("wanted", *pair): 1,
                ("paid for", *pair): -1,
                ("total",): 1,
                ("traffic", *pair): -1,
                ("delivered", *pair): 1,
            }
            self.program.variable(("indirect", *pair), rows)
            self.carried["indirect", *pair] = 1
        self.program.limit(("delivered", *pair))
        switching_charge = self._charges.at(tail, "grooming_input", "grooming_output")
        switching_charge += self._charges.at(tail, "switched") * self._scale
        for source in self._instance.sent:
            is_switched = source != tail
            if source == head or (is_switched and not self._instance.nodes[tail].equipment.grooms):
                continue
            key = ("traffic", source, tail, head)
            rows = {("room", *pair): 1, ("traffic", source, head): 1}
            if is_switched:
                rows["traffic", source, tail] = -1
                rows["delivered", source, head] = -1
                rows["switched", tail] = 1
                self.costs[key] = switching_charge
            self.program.variable(key, rows)
