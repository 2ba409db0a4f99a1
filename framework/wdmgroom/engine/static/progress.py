"""A static problem as it is being solved: what is carried so far, and how."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from wdmgroom.engine.kernels import placing
from wdmgroom.engine.kernels.arrays import Floats, Integers
from wdmgroom.engine.kernels.placing import CAUSE, MIRROR, RATE, SOURCE, TARGET, WAITING
from wdmgroom.engine.problem import Problem, is_protected, scheme_for
from wdmgroom.engine.protection import given
from wdmgroom.engine.protection.attempt import Carried
from wdmgroom.engine.protection.protector import NoScheme, Protector
from wdmgroom.engine.request import Request
from wdmgroom.engine.resources import installing
from wdmgroom.engine.resources.describing import lightpaths_of
from wdmgroom.engine.routing.router import Router
from wdmgroom.errors import InputError
from wdmgroom.model.plan import Plan, Route, RoutedDemand, routed
from wdmgroom.model.routes.duplex import mirrors
from wdmgroom.model.service import NO_SERVICE, service_of

Ids = tuple[int, ...]
Routes = dict[Ids, tuple[int, Ids]]
"""By the ids of its lightpaths, a route's units and rows. Replaced, never changed, so that a
snapshot can share them."""

Spares = dict[Ids, tuple[tuple[int, Ids, Ids], ...]]
"""By the ids of a route: the units, ids and rows of each of its backup routes, oldest first."""

_LOG_LENGTH = 16384


class Progress:
    """Demands are known by their index. Under duplex, all that is done to one is done to its
    way back as well.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        services = list(map(service_of, problem.demands))
        stated = [index for index, service in enumerate(services) if service is not NO_SERVICE]
        self.services = np.fromiter(services, object, len(services))
        self.router = Router(problem, {services[index] for index in stated})
        self.table = _table_of(problem)
        facts_of = self.router.weigher.formulas.facts_of
        self.facts = np.tile(facts_of(NO_SERVICE), (len(services), 1))
        for index in stated:
            self.facts[index] = facts_of(services[index])
        self.routes: list[Routes] = [{}] * len(self.table)
        # By demand: the routes that it had in the start plan, and those of them that must stay.
        self.started: dict[int, Routes] = {}
        self.kept: dict[int, Routes] = {}
        self.spares: dict[int, Spares] = {}
        self.kept_spares: dict[int, Spares] = {}
        self.protector = Protector(self.router, problem.seed)
        self.log = np.empty(_LOG_LENGTH, np.int64)

    def request(self, demand: int) -> Request:
        source, target, rate, count, _, _ = self.table[demand].tolist()
        return source, target, rate, count, self.services[demand]

    def scheme(self, demand: int) -> Any:
        """Its protection scheme, or None."""
        if self.router.ledger.backups is None or not is_protected(self.problem, demand):
            return None
        return scheme_for(self.problem, self.services[demand].class_) or NoScheme()

    def waiting(self) -> Integers:
        """The demands with units left. Of a demand and its way back, the first stands for both."""
        is_first = self.table[:, MIRROR] >= np.arange(len(self.table))
        return np.flatnonzero((self.table[:, WAITING] > 0) & is_first)

    def path_weights(self, demands: Integers) -> Floats:
        return self.router.path_weights(self.table[demands], self.services[demands])

    def place(self, demand: int, barred: tuple[str, ...] = ()) -> int:
        _, _, rate, count, _ = request = self.request(demand)
        if not count:
            return 0
        scheme, observer = self.scheme(demand), self.problem.observer
        if scheme is None:
            answer, _ = self.router.find(request, barred)
            if observer is not None:
                observer(self, demand, answer)
            carried = answer if answer < 0 else Carried(*self.router.commit(answer, rate, count))
        else:
            if observer is not None:
                observer(self, demand, self.protector.rehearse(scheme, request, barred))
            carried = self.protector.place(scheme, request, barred)
        if not isinstance(carried, Carried):
            self._set(demand, CAUSE, carried)
            return 0
        return self._take(demand, count, carried)

    def put(
        self,
        demand: int,
        parts: Sequence[installing.Part],
        units: int | None,
        spare: Sequence[installing.Part] = (),
    ) -> int:
        source, target, rate, count, service = self.request(demand)
        if not count and units is None:
            raise InputError(f"demand {demand} has 0 unit(s) left to carry.")
        if (units or 0) > count:
            raise InputError(f"demand {demand} has {count} unit(s) left to carry.", units, "units")
        request, must_survive = (
            (source, target, rate, units or count, service),
            self.scheme(demand) is not None,
        )
        carried = given.put(
            self.router.ledger,
            request,
            parts,
            spare,
            whole=units is not None,
            must_survive=must_survive,
        )
        return self._take(demand, count, carried)

    def _take(self, demand: int, count: int, carried: Carried) -> int:
        units, rows, spare = carried
        id_of = self.router.ledger.ids.item
        ids = tuple(map(id_of, rows))
        self._set(demand, WAITING, count - units)
        self._record(demand, units, ids, rows)
        if spare:
            spares = self.spares.get(demand, {})
            own = (*spares.get(ids, ()), (units, tuple(map(id_of, spare)), spare))
            self._set_spares(demand, {**spares, ids: own})
        return units

    def _set(self, demand: int, column: int, value: int) -> None:
        self.table[demand, column] = value
        if self.problem.network.duplex:
            self.table[self.table[demand, MIRROR], column] = value

    def carry(self, order: Integers, barred: tuple[str, ...] = ()) -> None:
        is_compiled = self.problem.observer is None and self.router.places_in_kernels
        done = 0
        while done < len(order):
            demand = order.item(done)
            if not self.table.item(demand, WAITING):
                done += 1
                continue
            if is_compiled:
                finished, has_placed = self._carry_compiled(order[done:], barred)
                done += finished
                if finished or has_placed:
                    continue
            if not self.place(demand, barred):
                done += 1

    def _carry_compiled(self, order: Integers, barred: tuple[str, ...]) -> tuple[int, bool]:
        """The demands finished, and whether anything was placed. If neither, the first demand
        needs Python.
        """
        router, once = self.router, self.router.weigher.needs_python
        weights = router.weights_for(self.request(order.item(0)), barred)
        graph = router.ledger.arrays, weights, router.finder.scratch, router.weigher.lend_formulas()
        done, logged = placing.carry_all(
            *graph, self.table, self.facts, order[:1] if once else order, self.log, once
        )
        router.ledger.version += logged > 0
        log, position = tuple(self.log[:logged].tolist()), 0
        while position < logged:
            demand, units, crossed = log[position : position + 3]
            first_id, first_row, position = (
                position + 3,
                position + 3 + crossed,
                position + 3 + 2 * crossed,
            )
            self._record(demand, units, log[first_id:first_row], log[first_row:position])
        return done, logged > 0

    def _record(self, demand: int, units: int, ids: Ids, rows: Ids) -> None:
        """Add units to a route, or take them off if they are negative."""
        routes = self.routes[demand]
        total = units + routes[ids][0] if ids in routes else units
        routes = {**routes, ids: (total, rows)}
        if not total:
            del routes[ids]
        self.routes[demand] = routes
        if self.problem.network.duplex:
            back = [(units, *self._way_back(rows)) for units, rows in routes.values()]
            self.routes[self.table[demand, MIRROR]] = {
                ids: (units, rows) for units, ids, rows in back
            }

    def _way_back(self, rows: Ids) -> tuple[Ids, Ids]:
        """The ids and rows of a route's twin."""
        twins = self.router.ledger.arrays.lightpaths["twin"][list(reversed(rows))]
        return tuple(self.router.ledger.ids[twins].tolist()), tuple(twins.tolist())

    def movable_units(self, demand: int, ids: Ids) -> int:
        kept = self.kept.get(demand, {})
        return self.routes[demand][ids][0] - (kept[ids][0] if ids in kept else 0)

    def remove(self, demand: int, ids: Ids) -> None:
        if ids not in self.routes[demand]:
            raise InputError(f"is no route of demand {demand}. See routes().", ids)
        units, rows = self.routes[demand][ids]
        if self.kept:
            units = self.movable_units(demand, ids)
        if not units:
            raise InputError("is a route of the start plan, which stays without `rearrange`.", ids)
        self._record(demand, -units, ids, rows)
        if demand in self.spares:
            self._remove_spares(demand, ids)
        self.router.ledger.release(rows, units * self.table.item(demand, RATE))
        self._set(demand, WAITING, self.table.item(demand, WAITING) + units)

    def _remove_spares(self, demand: int, ids: Ids) -> None:
        kept, spares = self.kept_spares.get(demand, {}).get(ids, ()), self.spares[demand]
        self._set_spares(demand, {**spares, ids: kept})
        for units, _, rows in spares.get(ids, ())[len(kept) :]:
            self.router.ledger.release(rows, units * self.table.item(demand, RATE))

    def _set_spares(self, demand: int, spares: Spares) -> None:
        self.spares[demand] = {ids: own for ids, own in spares.items() if own}
        if self.problem.network.duplex:
            self.spares[self.table.item(demand, MIRROR)] = {
                self._way_back(self.routes[demand][ids][1])[0]: tuple(
                    (units, *self._way_back(rows)) for units, _, rows in own
                )
                for ids, own in self.spares[demand].items()
            }

    def snapshot(self) -> Any:
        return (
            self.router.ledger.snapshot(),
            self.table.copy(),
            self.routes.copy(),
            self.spares.copy(),
        )

    def restore(self, snapshot: Any) -> None:
        resources, table, routes, spares = snapshot
        self.router.ledger.restore(resources)
        self.table[...], self.routes, self.spares = table, routes.copy(), spares.copy()

    def plan(self) -> Plan:
        lightpaths, start = lightpaths_of(self.router.ledger), self.problem.start
        if start is not None:
            places = {lightpath.id: place for place, lightpath in enumerate(start.lightpaths)}
            lightpaths.sort(key=lambda lightpath: places.get(lightpath.id, len(places)))
        demands = [self._routed(index, row) for index, row in enumerate(self.table.tolist())]
        return Plan(self.problem.network, lightpaths, demands)

    def _routed(self, index: int, row: list[int]) -> RoutedDemand:
        source, target, rate, waiting, _, cause = row
        if self.problem.start and self.routes[index] is self.started.get(index) and not cause:
            return self.problem.start.demands[index]
        routes = [Route(units, ids) for ids, (units, _) in self.routes[index].items()]
        if index in self.spares:
            routes = [part for route in routes for part in _by_backup(route, self.spares[index])]
        reason = (
            self.router.reason(source, target, rate, cause).value if waiting and cause else None
        )
        return routed(self.problem.demands[index], routes, reason, self.scheme(index) is not None)


def _by_backup(route: Route, spares: Spares) -> list[Route]:
    """A route's units, split by the backup route that they have, if any."""
    units_by_backup: Counter[Ids] = Counter()
    for units, ids, _ in spares.get(route.lightpaths, ()):
        units_by_backup[ids] += units
    units_by_backup[()] = route.count - units_by_backup.total()
    return [
        Route(units, route.lightpaths, backup=ids)
        for ids, units in units_by_backup.items()
        if units
    ]


def _table_of(problem: Problem) -> Integers:
    """The columns are those of `placing`."""
    index, demands = problem.network.index, problem.demands
    table = np.zeros((len(demands), CAUSE + 1), np.int64)
    table[:, SOURCE] = [index(demand.source) for demand in demands]
    table[:, TARGET] = [index(demand.target) for demand in demands]
    table[:, RATE] = [demand.rate for demand in demands]
    table[:, WAITING] = [demand.count for demand in demands]
    table[:, MIRROR] = np.arange(len(demands))
    if problem.network.duplex:
        ways_back = mirrors(demands)
        for position, demand in enumerate(demands):
            if position not in ways_back:
                raise InputError(
                    f"under duplex each demand is listed both ways, but {demand} is not."
                )
            table[position, MIRROR] = ways_back[position]
    return table
