"""Why traffic is blocked."""

import enum
import functools
import math
from typing import TYPE_CHECKING

from wdmgroom.model.equipment import total_size
from wdmgroom.model.modes import TOLERANCE
from wdmgroom.model.network import Network, impairments_of

if TYPE_CHECKING:
    import networkx as nx


class Reason(enum.StrEnum):
    """Why traffic was blocked: the first of these that applies. Each is also a string.

    Examples
    --------
    >>> import wdmgroom
    >>> plan = wdmgroom.solve([("A", "B")], [("A", "B", 48)], wavelengths=1, capacity=12)
    >>> plan.demands[0].blocked == wdmgroom.Reason.RATE_ABOVE_CAPACITY
    True
    """

    DISCONNECTED = "disconnected"
    RATE_ABOVE_CAPACITY = "rate above capacity"
    OUT_OF_REACH = "out of reach"
    NO_TRANSMITTER = "no transmitter"
    NO_RECEIVER = "no receiver"
    MAX_HOPS = "max hops"
    MAX_KM = "max km"
    NO_CONTIGUOUS_SLOTS = "no contiguous slots"
    NO_BACKUP = "no backup"
    NO_PATH = "no path"
    # There is a path, but an objective that earns gains nothing by it.
    NOT_WORTHWHILE = "not worthwhile"
    # The ILP did not carry it, though there may be a path.
    LEFT_OUT = "left out"


def possible_reasons(
    network: Network, has_limits: bool, has_protection: bool = False
) -> list[Reason]:
    """Those that a run gives a column each."""
    left_out = {Reason.NOT_WORTHWHILE, Reason.LEFT_OUT}
    if not has_protection:
        left_out.add(Reason.NO_BACKUP)
    if not network.modes:
        left_out |= {Reason.OUT_OF_REACH, Reason.NO_CONTIGUOUS_SLOTS}
    if not has_limits:
        left_out |= {Reason.MAX_HOPS, Reason.MAX_KM}
    return [reason for reason in Reason if reason not in left_out]


class RateGroups:
    """Rates that the same links, modes and switches can take have the same lasting reasons."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._capacities = {link.capacity for link in network.links}
        self._switches = {node.equipment.switch for node in network.nodes}
        self._first_rates: dict[tuple[bool, ...], int] = {}

    def typical(self, rate: int) -> int:
        """The first rate of this one's group that was asked about."""
        slots = self._network.wavelengths
        fits = (
            *(rate <= capacity for capacity in self._capacities),
            *((mode.width(rate) or math.inf) <= slots for mode in self._network.modes),
            *(switch.switches(rate) for switch in self._switches),
        )
        return self._first_rates.setdefault(fits, rate)


class LastingReasons:
    """The reasons that would hold on the empty network too."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._impairments = impairments_of(network)
        self._budgets = [
            math.inf if budget is None else budget for budget in self._impairments.budgets
        ]
        self._known: dict[tuple[str, str, int], Reason | None] = {}
        self._in_reach: dict[tuple[str, float], set[str]] = {}

    def of(self, source: str, target: str, rate: int) -> Reason | None:
        key = source, target, rate
        if key not in self._known:
            self._known[key] = self._find(source, target, rate)
        return self._known[key]

    def _find(self, source: str, target: str, rate: int) -> Reason | None:
        network = self._network
        if not network.connects(source, target, rate):
            is_connected = network.connects(source, target)
            return Reason.RATE_ABOVE_CAPACITY if is_connected else Reason.DISCONNECTED
        if not network.modes:
            return None
        budgets = [
            budget
            for mode, budget in zip(network.modes, self._budgets, strict=True)
            if (mode.width(rate) or math.inf) <= network.wavelengths
        ]
        if not budgets:
            return Reason.RATE_ABOVE_CAPACITY
        if max(budgets) < math.inf and not self._is_in_reach(source, target, rate, max(budgets)):
            return Reason.OUT_OF_REACH
        return None

    def _is_in_reach(self, source: str, target: str, rate: int, budget: float) -> bool:
        """In one span, or in several that meet at regenerators or switches."""
        relays, seen = [source], {source}
        for relay in relays:
            reached = self._one_span_from(relay, budget)
            if target in reached:
                return True
            relays += [name for name in reached - seen if self._relays(name, rate)]
            seen |= reached
        return False

    def _relays(self, name: str, rate: int) -> bool:
        equipment = self._network.nodes[self._network.index(name)].equipment
        grooms = self._network.multiplexing and equipment.grooms and equipment.switch.switches(rate)
        return grooms or total_size(equipment.regenerators) != 0

    def _one_span_from(self, source: str, budget: float) -> set[str]:
        import networkx as nx

        if (source, budget) not in self._in_reach:
            # Each edge counts the node that it leaves, but the source is not crossed.
            cutoff = budget * TOLERANCE + self._impairments.nodes[self._network.index(source)]
            found = nx.single_source_dijkstra_path_length(self._graph, source, cutoff)
            self._in_reach[source, budget] = set(found)
        return self._in_reach[source, budget]

    @functools.cached_property
    def _graph(self) -> "nx.DiGraph[str]":
        import networkx as nx

        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.add_nodes_from(node.name for node in self._network.nodes)
        for link, added in zip(self._network.links, self._impairments.links, strict=True):
            leaving = self._impairments.nodes[self._network.index(link.source)]
            graph.add_edge(link.source, link.target, weight=leaving + added)
        return graph
