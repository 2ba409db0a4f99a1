"""A plan from the ILP's flows: split into paths, then packed onto single lightpaths."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import attrs

from wdmgroom.errors import WdmgroomError
from wdmgroom.model.equipment import total_size
from wdmgroom.model.plan import Demand, Lightpath, Plan, Reason, Route, RoutedDemand
from wdmgroom.optimise.formulation import Bundle
from wdmgroom.optimise.instance import Instance
from wdmgroom.optimise.program import Key

Commodity = tuple[str, str, int]


@attrs.define
class _Channel:
    """A lightpath being filled. `quota` holds the units left of each rate packed by pattern."""

    lightpath: Lightpath
    room: int
    quota: dict[int, int]


class _Flows:
    """Whole flows, by all of their key but its last part."""

    def __init__(self, values: dict[Key, float]) -> None:
        self.by_head: dict[Any, Counter[Any]] = defaultdict(Counter)
        for key, value in values.items():
            match key:
                case ("link", source, capacity, tail, head, layer):
                    self.by_head["link", source, capacity, tail, layer][head] = round(value)
                case ("traffic", source, rate, Bundle() as bundle):
                    self.by_head["traffic", source, rate, bundle.source][bundle] = round(value)
                case _:
                    self.by_head[key[:-1]][key[-1]] = round(value)

    def take(self, *head: object, only: object = None) -> Any:
        """Take one unit from any flow under the head, and return the rest of its key."""
        flows = self.by_head[head]
        for last in flows if only is None else [only]:
            if flows[last] > 0:
                flows[last] -= 1
                return last
        return None


def extract(instance: Instance, values: dict[Key, float]) -> Plan:
    flows = _Flows(values)
    channels = _channels(flows)
    routes: dict[Commodity, list[Route]] = defaultdict(list)
    commodities = dict.fromkeys((source, rate) for source, _, rate in instance.units)
    for source, rate in sorted(commodities, key=lambda it: -it[1]):
        for bundles, units in _traffic_paths(instance, flows, source, rate):
            routes[source, bundles[-1].target, rate] += _pack(
                [channels[it] for it in bundles], rate, units
            )
    used = {i for found in routes.values() for route in found for i in route.lightpaths}
    kept = [it for bundle in channels.values() for it in bundle if it.lightpath.id in used]
    reasons = _Reasons(instance, kept)
    demands = [
        _routed(it, routes[it.source, it.target, it.rate], reasons) for it in instance.demands
    ]
    return Plan(instance.network, [it.lightpath for it in kept], demands)


def _channels(flows: _Flows) -> dict[Bundle, list[_Channel]]:
    paths = defaultdict(list)
    for head in [head for head in flows.by_head if head[0] == "add"]:
        while (layer := flows.take(*head)) is not None:
            nodes, layers = _optical_path(flows, head[1:], layer)
            paths[nodes[0], nodes[-1], head[2]].append((nodes, layers))
    channels: dict[Bundle, list[_Channel]] = defaultdict(list)
    made = 0
    for head in [head for head in flows.by_head if head[0] == "lightpaths"]:
        while (pattern := flows.take(*head)) is not None:
            bundle = head[1]
            lightpath = Lightpath(made, *paths[bundle[:3]].pop())
            channels[bundle].append(_Channel(lightpath, bundle.capacity, dict(pattern)))
            made += 1
    return channels


def _optical_path(flows: _Flows, flow: tuple[str, int], layer: int) -> tuple[list[str], list[int]]:
    node, entries = flow[0], list[tuple[str, int]]()
    while True:
        node = flows.take("link", *flow, node, layer)
        if node is None:
            raise _inexact()
        # A loop back to the same port is idle flow; leave it out.
        if (node, layer) in entries:
            del entries[entries.index((node, layer)) :]
        entries.append((node, layer))
        if flows.take("drop", *flow, node, only=layer):
            return [flow[0], *(name for name, _ in entries)], [it for _, it in entries]
        if not flows.take("bypass", *flow, node, only=layer):
            layer = flows.take(
                "convert to", *flow, node, flows.take("convert from", *flow, node, layer)
            )


def _traffic_paths(
    instance: Instance, flows: _Flows, source: str, rate: int
) -> Iterator[tuple[list[Bundle], int]]:
    leaving = {name: flows.by_head["traffic", source, rate, name] for name in instance.nodes}
    # What arrives at an end without a port is dropped in any case; this is what else is.
    optional = Counter(
        {name: flows.by_head["carried", source, name][rate] for name in instance.nodes}
    )
    for bundle, units in (item for found in leaving.values() for item in found.items()):
        optional[bundle.target] -= units * (not bundle.attached_target)
    while path := _walk(leaving, optional, source):
        units = min(leaving[it.source][it] for it in path)
        is_loop = path[0].source == path[-1].target
        if path[-1].attached_target and not is_loop:
            units = min(units, optional[path[-1].target])
            optional[path[-1].target] -= units
        for bundle in path:
            leaving[bundle.source][bundle] -= units
        if not is_loop:
            yield path, units


def _walk(leaving: dict[str, Counter[Any]], optional: Counter[str], source: str) -> list[Bundle]:
    """A path to a node that drops traffic, or an idle loop met on the way."""
    path: list[Bundle] = []
    node = source
    while bundle := next((it for it, units in leaving[node].items() if units > 0), None):
        path.append(bundle)
        node = bundle.target
        if not bundle.attached_target or optional[node] > 0:
            return path
        for position, earlier in enumerate(path):
            if earlier.source == node:
                return path[position:]
    if path:
        raise _inexact()
    return []


def _pack(bundles: list[list[_Channel]], rate: int, units: int) -> Iterator[Route]:
    """First fit in each bundle, which cannot fail while larger rates come first."""

    def fits(channel: _Channel) -> int:
        return min(channel.room // rate, channel.quota.get(rate, units))

    while units:
        chosen = [next(filter(fits, bundle), None) for bundle in bundles]
        channels = [it for it in chosen if it is not None]
        if len(channels) < len(chosen):
            raise _inexact()
        taken = min(units, *map(fits, channels))
        for channel in channels:
            channel.room -= taken * rate
            if rate in channel.quota:
                channel.quota[rate] -= taken
        units -= taken
        yield Route(taken, [it.lightpath.id for it in channels])


def _inexact() -> WdmgroomError:
    return WdmgroomError(
        "HiGHS's solution is not whole within its tolerance, because the capacity is so many "
        'times the smallest rate. Use coarser rates, or method "search".'
    )


class _Reasons:
    """The engine's reasons for blocking, judged on the finished plan."""

    def __init__(self, instance: Instance, channels: list[_Channel]) -> None:
        self._instance = instance
        self._rooms: dict[tuple[str, int], list[int]] = defaultdict(list)
        for channel in channels:
            for end in (0, -1):
                self._rooms[channel.lightpath.nodes[end], end].append(channel.room)

    def of(self, demand: Demand) -> Reason:
        nodes = self._instance.nodes
        if lasting := self._instance.lasting_reason(demand):
            return lasting
        for name, end, pools, reason in (
            (demand.source, 0, nodes[demand.source].equipment.transmitters, Reason.NO_TRANSMITTER),
            (demand.target, -1, nodes[demand.target].equipment.receivers, Reason.NO_RECEIVER),
        ):
            rooms = self._rooms[name, end]
            if len(rooms) == total_size(pools) and max(rooms, default=0) < demand.rate:
                return reason
        return Reason.NO_PATH


def _routed(demand: Demand, available: list[Route], reasons: _Reasons) -> RoutedDemand:
    """Demands of one pair and rate take the routes in the order of the input."""
    routes, left = [], demand.count
    while left and available:
        route = available.pop()
        routes.append(Route(min(left, route.count), route.lightpaths))
        if route.count > left:
            available.append(Route(route.count - left, route.lightpaths))
        left -= routes[-1].count
    return RoutedDemand(
        **attrs.asdict(demand), routes=routes, blocked=reasons.of(demand).value if left else None
    )
