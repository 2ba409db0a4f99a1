"""From a plan to the arrays of a draft, and back."""

import itertools
import random
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from wdmgroom import Lightpath, Objective, Plan, Problem, Route, Tariff
from wdmgroom_plugins.methods.bars import barred_kinds, weights_by_kind
from wdmgroom_plugins.methods.search.compiled.kernels import draft as layout
from wdmgroom_plugins.methods.search.compiled.kernels.basics import NONE, Array
from wdmgroom_plugins.methods.search.compiled.kernels.changes import install
from wdmgroom_plugins.methods.search.compiled.kernels.draft import POINTS, Draft, Scratch, Spectrum
from wdmgroom_plugins.methods.search.pairs import typical_capacity

_UNLIMITED = 2**62
# A new route may be as long as this, or as the longest that the search starts with.
_MOST_HOPS = 8


class Saved(NamedTuple):
    """Copies of the arrays from which a plan can be read."""

    lightpaths: Array
    paths: Array
    routes: Array
    hops: Array


class Drafting:
    """Holds a feasible plan of a problem as `draft`, and reads plans back from that.

    1 of the objective's own unit is worth `points`. A new path may have `most_detour` links more
    than the longest in the plan, or than the network's diameter.
    """

    def __init__(
        self, problem: Problem, plan: Plan, objective: Objective, most_detour: int = 8
    ) -> None:
        self._problem, self._plan, self._network = problem, plan, problem.network
        self._kept = Plan(plan.network, [], [])
        if problem.start is not None and not problem.rearrange:
            self._kept = problem.start
        index, links, demands = self._network.index, self._network.links, problem.demands
        # For each row, the position of its link in the network, or of its demand in the problem.
        self._link_order = sorted(range(len(links)), key=lambda at: index(links[at].source))
        self._demand_order = sorted(
            range(len(demands)),
            key=lambda at: (index(demands[at].source), demands[at].target, -demands[at].rate),
        )
        self.draft = self._empty_draft(most_detour)
        self._describe_nodes()
        self._describe_links()
        self._describe_demands()
        self.points = POINTS / self._worth_of_a_lightpath(objective)
        self._describe_objective(objective)
        self._load()

    def save(self) -> Saved:
        draft, tally = self.draft, self.draft.tally[0]
        return Saved(
            _copy(draft.lightpaths[: tally["lightpath_rows"]]),
            _copy(draft.paths[: tally["lightpath_rows"]]),
            _copy(draft.routes[: tally["route_rows"]]),
            draft.hops["lightpath"].reshape(len(draft.routes), -1)[: tally["route_rows"]].copy(),
        )

    def plan(self, saved: Saved) -> Plan:
        """The saved plan. A demand that has come to be blocked has no reason yet."""
        lightpaths = self._read_lightpaths(saved)
        units: list[Counter[tuple[int, ...]]] = [Counter() for _ in self._plan.demands]
        routes = saved.routes[["demand", "units", "length"]].tolist()
        for (demand, count, length), rows in zip(routes, saved.hops.tolist(), strict=True):
            if count:
                ids = tuple(lightpaths[row].id for row in rows[:length])
                units[self._demand_order[demand]][ids] += count
        demands = []
        for demand, by_route in zip(self._plan.demands, units, strict=True):
            found = [Route(count, ids) for ids, count in by_route.items()]
            blocked = demand.blocked if by_route.total() < demand.count else None
            demands.append(attrs.evolve(demand, routes=found, blocked=blocked))
        return Plan(self._network, list(lightpaths.values()), demands)

    def _read_lightpaths(self, saved: Saved) -> dict[int, Lightpath]:
        """By row. A pinned one is still in its first row, and keeps its id."""
        links = [self._network.links[at] for at in self._link_order]
        ids = itertools.count(1 + max((kept.id for kept in self._kept.lightpaths), default=-1))
        lightpaths = {}
        for row in np.flatnonzero(saved.lightpaths["is_lit"]).tolist():
            if saved.lightpaths["is_pinned"][row]:
                lightpaths[row] = self._plan.lightpaths[row]
                continue
            channels = saved.paths[row, : saved.lightpaths["length"][row]].tolist()
            nodes = [links[channels[0][0]].source, *(links[link].target for link, _, _ in channels)]
            wavelengths = [wavelength + 1 for _, wavelength, _ in channels]
            capacity = int(saved.lightpaths["capacity"][row])
            lightpaths[row] = Lightpath(next(ids), nodes, wavelengths, capacity=capacity)
        return lightpaths

    def _empty_draft(self, most_detour: int) -> Draft:
        network, plan = self._network, self._plan
        nodes, links, demands = len(network.nodes), len(network.links), len(plan.demands)
        routes = [route for demand in plan.demands for route in demand.routes]
        most_hops = max([_MOST_HOPS, *(len(route.lightpaths) for route in routes)])
        longest = max((len(lightpath.wavelengths) for lightpath in plan.lightpaths), default=0)
        diameter = max(max(network.hops(node.name).values(), default=0) for node in network.nodes)
        # A move that finds no spare row does without, so these sizes need only be generous.
        lightpath_rows = 3 * len(plan.lightpaths) + demands + 64
        route_rows = 4 * (len(routes) + demands) + 256
        shape, words = (links, network.wavelengths), -(-network.wavelengths // 64)
        draft = Draft(
            tally=np.zeros(1, layout.TALLY),
            settings=np.zeros(1, layout.SETTINGS),
            nodes=np.zeros(nodes, layout.NODE),
            links=np.zeros(links, layout.LINK),
            demands=np.zeros(demands, layout.DEMAND),
            lightpaths=_spare_rows(lightpath_rows, layout.LIGHTPATH),
            paths=np.zeros(
                (2 * lightpath_rows, max(longest, diameter) + most_detour), layout.CHANNEL
            ),
            routes=_spare_rows(route_rows, layout.ROUTE),
            hops=np.zeros(route_rows * most_hops, layout.HOP),
            dark=np.zeros(lightpath_rows, np.int64),
            distances=np.zeros((nodes, nodes), np.int32),
            spectrum=Spectrum(
                owners=np.zeros((*shape, max(link.fibers for link in network.links)), np.int32),
                tolls=np.zeros(shape, np.int32),
                history=np.zeros(shape, np.int32),
                free=np.zeros((links, words), np.uint64),
            ),
            scratch=Scratch(
                vertices=np.zeros(2 * nodes, layout.VERTEX),
                heap=np.zeros(8 * (nodes + links) + lightpath_rows, layout.ENTRY),
                reach=np.zeros((nodes, network.wavelengths), np.int32),
                masks=np.zeros((nodes + 1, words), np.uint64),
                way=np.zeros(most_hops, np.int64),
                queue=np.zeros(demands, layout.ENTRY),
            ),
        )
        tally = draft.tally[0]
        tally["offered"] = sum(demand.amount for demand in self._problem.demands)
        tally["ceiling"], tally["most_hops"] = network.wavelengths, most_hops
        tally["capacity"], tally["multiplexes"] = (
            typical_capacity(self._problem),
            network.multiplexing,
        )
        tally["first_changed_lightpath"] = tally["first_changed_route"] = NONE
        tally["random"] = random.Random(self._problem.seed).getrandbits(64)
        draft.lightpaths["first_hop"] = draft.demands["first_route"] = NONE
        draft.nodes["first_leaving"] = draft.nodes["first_arriving"] = NONE
        return draft

    def _describe_nodes(self) -> None:
        barred = barred_kinds(weights_by_kind(self._problem))
        for record, node in zip(self.draft.nodes, self._network.nodes, strict=True):
            equipment = node.equipment
            record["free_transmitters"] = _total(pool.size for pool in equipment.transmitters)
            record["free_receivers"] = _total(pool.size for pool in equipment.receivers)
            if "converter" not in barred:
                record["free_converters"] = _total(pool.size for pool in equipment.converters)
            record["free_inputs"] = _total([equipment.grooming_ports.inputs])
            record["free_outputs"] = _total([equipment.grooming_ports.outputs])
            if equipment.grooms and "grooming" not in barred:
                record["switch_room"] = _total([equipment.switch.capacity])
            record["granularity"] = equipment.switch.granularity or 1

    def _describe_links(self) -> None:
        records, owners = self.draft.links, self.draft.spectrum.owners
        links = [self._network.links[at] for at in self._link_order]
        self._group_by_ends(records, links, "links")
        records["capacity"] = [link.capacity for link in links]
        records["free_channels"] = [link.wavelengths * link.fibers for link in links]
        owners[:] = layout.UNAVAILABLE
        for row, link in enumerate(links):
            owners[row, : link.wavelengths, : link.fibers] = layout.FREE

    def _describe_demands(self) -> None:
        records, most_hops = self.draft.demands, self.draft.tally["most_hops"][0]
        demands = [self._problem.demands[at] for at in self._demand_order]
        self._group_by_ends(records, demands, "demands")
        records["rate"] = [demand.rate for demand in demands]
        records["waiting"] = [demand.count for demand in demands]
        if not self._network.multiplexing:
            most_hops = 1
        records["most_hops"] = [min(demand.max_hops or most_hops, most_hops) for demand in demands]
        pairs = records["source"] * len(self.draft.nodes) + records["target"]
        pair_numbers = np.cumsum(np.diff(pairs, prepend=-1) != 0)
        records["pair"] = np.searchsorted(pair_numbers, pair_numbers)
        records["pair_end"] = np.searchsorted(pair_numbers, pair_numbers, "right")

    def _describe_objective(self, objective: Objective) -> None:
        draft, points = self.draft, self.points
        if objective.maximises:
            draft.demands["earning"] = points * self._earnings(objective)
            draft.demands["worth"] = draft.demands["earning"] / draft.demands["rate"]
        charges = (objective.spending or Tariff()).charges(self._network)
        for name in ("transmitter", "receiver", "converter", "switched"):
            draft.nodes[f"{name}_charge"] = points * getattr(charges, name)
        draft.nodes["input_charge"] = points * charges.grooming_input
        draft.nodes["output_charge"] = points * charges.grooming_output
        draft.links["charge"] = points * charges.wavelength_link[self._link_order]
        draft.tally["lightpath_charge"] = points * charges.lightpath[0]

    def _earnings(self, objective: Objective) -> Array:
        """What a unit of each row earns. Under throughput, that is its rate."""
        if objective.earnings is None:
            return self.draft.demands["rate"].astype(float)
        return np.array(objective.earnings)[self._demand_order]

    def _worth_of_a_lightpath(self, objective: Objective) -> float:
        """What an average full lightpath earns, or else what one adds to the spending."""
        if not objective.maximises:
            return objective.value(self._plan) / max(1, len(self._plan.lightpaths)) or 1
        tally = self.draft.tally[0]
        earned = float(self._earnings(objective) @ self.draft.demands["waiting"])
        return float(earned / tally["offered"] * tally["capacity"]) if earned else 1

    def _group_by_ends(self, records: Array, items: Sequence[Any], name: str) -> None:
        """Write the ends of links or demands, sorted by source, and each node's ranges."""
        nodes, index = self.draft.nodes, self._network.index
        records["source"] = [index(item.source) for item in items]
        records["target"] = [index(item.target) for item in items]
        records["by_target"] = np.argsort(records["target"], kind="stable")
        for side, ends in (("from", records["source"]), ("to", np.sort(records["target"]))):
            starts = np.searchsorted(ends, np.arange(len(nodes) + 1))
            nodes[f"{name}_{side}"], nodes[f"{name}_{side}_end"] = starts[:-1], starts[1:]

    def _load(self) -> None:
        draft = self.draft
        self._write_lightpaths()
        install(draft, len(self._plan.lightpaths), self._write_routes())
        owners = draft.spectrum.owners
        owners[(owners >= 0) & draft.lightpaths["is_pinned"][owners]] = layout.UNAVAILABLE

    def _write_lightpaths(self) -> None:
        draft, network, lightpaths = self.draft, self._network, self._plan.lightpaths
        links = [network.links[at] for at in self._link_order]
        link_rows = {(link.source, link.target): row for row, link in enumerate(links)}
        pinned = {lightpath.id for lightpath in self._kept.lightpaths}
        fibers_taken: Counter[tuple[int, int]] = Counter()
        for row, lightpath in enumerate(lightpaths):
            channels = []
            for ends, wavelength in zip(
                itertools.pairwise(lightpath.nodes), lightpath.wavelengths, strict=True
            ):
                place = link_rows[ends], wavelength - 1
                channels.append((*place, fibers_taken[place]))
                fibers_taken[place] += 1
            draft.paths[row, : len(channels)] = channels
        records = draft.lightpaths[: len(lightpaths)]
        records["source"] = [network.index(lightpath.nodes[0]) for lightpath in lightpaths]
        records["target"] = [network.index(lightpath.nodes[-1]) for lightpath in lightpaths]
        records["length"] = [len(lightpath.wavelengths) for lightpath in lightpaths]
        records["is_pinned"] = [lightpath.id in pinned for lightpath in lightpaths]

    def _write_routes(self) -> int:
        """Units that are kept get a route of their own. Returns the number of routes."""
        rows = {lightpath.id: row for row, lightpath in enumerate(self._plan.lightpaths)}
        hops = self.draft.hops["lightpath"].reshape(len(self.draft.routes), -1)
        written: list[tuple[int, int, int, bool]] = []
        for demand, at in enumerate(self._demand_order):
            kept = _units_by_route(self._kept, at)
            for is_kept, units in ((True, kept), (False, _units_by_route(self._plan, at) - kept)):
                for ids, count in units.items():
                    hops[len(written), : len(ids)] = [rows[identifier] for identifier in ids]
                    written.append((demand, count, len(ids), is_kept))
        self.draft.routes[["demand", "units", "length", "is_kept"]][: len(written)] = written
        return len(written)


def _units_by_route(plan: Plan, demand: int) -> Counter[tuple[int, ...]]:
    units: Counter[tuple[int, ...]] = Counter()
    for route in plan.demands[demand].routes if demand < len(plan.demands) else ():
        units[route.lightpaths] += route.count
    return units


def _total(sizes: Iterable[int | None]) -> int:
    return min(_UNLIMITED, sum(_UNLIMITED if size is None else size for size in sizes))


def _spare_rows(count: int, record: Any) -> Array:
    rows = np.zeros(count, record)
    rows["next_spare"] = [*range(1, count), NONE]
    return rows


def _copy(records: Array) -> Array:
    """NumPy copies records field by field, and bytes far faster."""
    return records.view(np.uint8).copy().view(records.dtype)
