"""A static problem as it is being solved: what is carried so far, and how."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from wdmgroom.engine.problem import Problem
from wdmgroom.engine.router import Router
from wdmgroom.engine.tables import Request
from wdmgroom.errors import InputError
from wdmgroom.model.plan import Lightpath, Plan, Reason, Route, RoutedDemand

if TYPE_CHECKING:
    from wdmgroom.engine.literal import AuxiliaryGraph

Ids = tuple[int, ...]
# By the ids of its lightpaths, a route's units and slots. Replaced, never changed, so that a
# snapshot can share them.
Routes = dict[Ids, tuple[int, Ids]]

_BARRED = {
    (True, True): (),
    (False, True): ("grooming",),
    (True, False): ("transmitter",),
    (False, False): ("grooming", "transmitter"),
}


class Usage(NamedTuple):
    carried: int
    lightpaths: int
    wavelength_links: int
    cost: float


class Groomer:
    """Applies IGABAG to a problem's demands, which are known by their index, in any order."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._router = Router(problem.network, problem.policy)
        index = problem.network.index
        rows = [(index(d.source), index(d.target), d.rate, d.count) for d in problem.demands]
        # The last column counts down as units are carried.
        self._requests = np.array(rows, np.int64).reshape(-1, 4)
        self._routes: list[Routes] = [{}] * len(rows)
        self._blocked: dict[int, Reason] = {}
        self._carried = 0
        self._ids = self._router.state.arrays.lightpaths["id"]

    def remaining(self, demand: int) -> int:
        """The demand's units that are not carried."""
        return int(self._requests[demand, 3])

    def place(self, demand: int, *, multihop: bool = True, new_lightpaths: bool = True) -> int:
        """Carry as much of the demand as its shortest path takes. Returns the units: 0 if none.

        The path can be kept to one lightpath, or to existing lightpaths.
        """
        source, target, rate, count = request = self._request(demand)
        if not count:
            return 0
        barred = _BARRED[multihop, new_lightpaths]
        steps, _ = self._router.find(request, barred)
        if self._problem._observer is not None:
            self._problem._observer(self, demand, steps)
        if not steps:
            if not barred:
                self._blocked[demand] = self._router.reason(source, target, rate)
            return 0
        units, slots = self._router.commit(steps, rate, count)
        self._requests[demand, 3] = count - units
        self._carried += units * rate
        ids, routes = tuple(map(self._ids.item, slots)), self._routes[demand]
        self._routes[demand] = {**routes, ids: (units + routes.get(ids, (0,))[0], slots)}
        return units

    def carry(self, demand: int, *, multihop: bool = True, new_lightpaths: bool = True) -> None:
        """Place the demand again and again, until it is carried or blocked."""
        while self.place(demand, multihop=multihop, new_lightpaths=new_lightpaths):
            pass

    def routes(self) -> list[tuple[int, Ids, int]]:
        """Each route, as (demand, lightpath ids, units)."""
        return [
            (demand, ids, units)
            for demand, routes in enumerate(self._routes)
            for ids, (units, _) in routes.items()
        ]

    def lightpaths(self) -> list[Lightpath]:
        return self._router.state.lightpaths()

    def remove(self, demand: int, lightpaths: Ids) -> None:
        """Take a demand off one of its routes. A lightpath left empty is torn down."""
        routes = dict(self._routes[demand])
        if lightpaths not in routes:
            raise InputError(f"is no route of demand {demand}. See routes().", lightpaths)
        units, slots = routes.pop(lightpaths)
        amount = units * self._problem.demands[demand].rate
        self._router.release(slots, amount)
        self._routes[demand] = routes
        self._requests[demand, 3] += units
        self._carried -= amount

    def usage(self) -> Usage:
        """The plan's totals, without building it."""
        state = self._router.state
        tally = state.arrays.tally[0]
        counts = int(tally["lightpaths"]), int(tally["wavelength_links"])
        return Usage(self._carried, *counts, state.cost())

    def snapshot(self) -> object:
        """The present state, to go back to with `restore`, any number of times."""
        counts, routes = self._requests[:, 3].copy(), self._routes.copy()
        return (
            self,
            self._router.state.snapshot(),
            counts,
            routes,
            self._blocked.copy(),
            self._carried,
        )

    def restore(self, snapshot: Any) -> None:
        owner, state, counts, routes, blocked, carried = snapshot
        if owner is not self:
            raise InputError("that snapshot is of another Groomer.")
        self._router.state.restore(state)
        self._requests[:, 3] = counts
        self._routes, self._blocked, self._carried = routes.copy(), blocked.copy(), carried

    def auxiliary_graph(self, demand: int) -> "AuxiliaryGraph":
        """The networkx graph on which the demand's next path would be sought."""
        from wdmgroom.engine.literal import auxiliary_graph

        return auxiliary_graph(self._router, self._request(demand))

    def plan(self) -> Plan:
        """The lightpaths and routes as they are now."""
        left, demands = self._requests[:, 3].tolist(), []
        for index, it in enumerate(self._problem.demands):
            routes = [Route(units, ids) for ids, (units, _) in self._routes[index].items()]
            reason = self._blocked.get(index) if left[index] else None
            demands.append(
                RoutedDemand(
                    it.source, it.target, it.rate, it.count, routes, reason and reason.value
                )
            )
        return Plan(self._problem.network, self.lightpaths(), demands)

    def _request(self, demand: int) -> Request:
        return tuple(self._requests[demand].tolist())
