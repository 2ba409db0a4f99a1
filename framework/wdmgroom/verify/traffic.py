"""Rules for demands and their routes."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from wdmgroom.model.plan import Lightpath, Plan, Route, RoutedDemand
from wdmgroom.verify.violation import Violation


def _name(index: int, demand: RoutedDemand) -> str:
    return f"demand {index} ({demand.source} -> {demand.target})"


def demands(plan: Plan) -> Iterator[Violation]:
    nodes = {node.name for node in plan.network.nodes}
    for index, demand in enumerate(plan.demands):
        name = _name(index, demand)
        if demand.source == demand.target or not {demand.source, demand.target} <= nodes:
            yield Violation("demand", f"{name} does not join two different nodes of the network")
        if demand.rate < 1 or demand.count < 0:
            yield Violation("demand", f"{name} has rate {demand.rate} and count {demand.count}")
        elif demand.carried_count > demand.count:
            yield Violation(
                "demand", f"{name} routes {demand.carried_count} units of its {demand.count}"
            )


def routes(plan: Plan) -> Iterator[Violation]:
    by_id = {lightpath.id: lightpath for lightpath in plan.lightpaths if lightpath.nodes}
    for index, demand in enumerate(plan.demands):
        for route in demand.routes:
            if fault := _route_fault(demand, route, by_id):
                yield Violation("route", f"{_name(index, demand)} has a route that {fault}")


def _route_fault(demand: RoutedDemand, route: Route, by_id: dict[int, Lightpath]) -> str | None:
    if route.count < 1:
        return f"carries {route.count} units"
    position = demand.source
    for identifier in route.lightpaths:
        if identifier not in by_id:
            return f"uses lightpath {identifier}, which does not exist"
        nodes = by_id[identifier].nodes
        if nodes[0] != position:
            return f"is at {position}, but lightpath {identifier} starts at {nodes[0]}"
        position = nodes[-1]
    return None if position == demand.target else f"ends at {position}"


def capacities(plan: Plan, lightpaths: Sequence[Lightpath]) -> Iterator[Violation]:
    load: Counter[int] = Counter()
    for demand in plan.demands:
        for route in demand.routes:
            for identifier in route.lightpaths:
                load[identifier] += max(0, demand.rate * route.count)
    links = plan.network.links_by_ends
    for lightpath in lightpaths:
        capacity = min(links[ends].capacity for ends in pairwise(lightpath.nodes))
        if load[lightpath.id] > capacity:
            yield Violation(
                "capacity", f"lightpath {lightpath.id} carries {load[lightpath.id]} of {capacity}"
            )


def grooming_ports(plan: Plan, lightpaths: Sequence[Lightpath]) -> Iterator[Violation]:
    ends = {lightpath.id: lightpath.nodes[-1] for lightpath in lightpaths}
    arriving, leaving = defaultdict(set), defaultdict(set)
    for demand in plan.demands:
        for route in demand.routes:
            for first, second in pairwise(route.lightpaths):
                if first in ends:
                    arriving[ends[first]].add(first)
                    leaving[ends[first]].add(second)
    for node in plan.network.nodes:
        ports = node.equipment.grooming_ports
        for side, used, limit in (
            ("arriving", arriving[node.name], ports.inputs),
            ("leaving", leaving[node.name], ports.outputs),
        ):
            if limit is not None and len(used) > limit:
                yield Violation(
                    "grooming",
                    f"node {node.name} switches traffic of the {side} lightpaths {sorted(used)}, "
                    f"but has {limit} such port(s)",
                )
