"""A static problem as it is being solved: what is carried so far, and how."""

from typing import TYPE_CHECKING

import numpy as np

from wdmgroom.engine.problem import Problem
from wdmgroom.engine.router import Router
from wdmgroom.engine.tables import Request
from wdmgroom.model.plan import Plan, Reason, Route, RoutedDemand

if TYPE_CHECKING:
    from wdmgroom.engine.literal import AuxiliaryGraph


class Groomer:
    """Applies IGABAG to a problem's demands, which are known by their index, in any order."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._router = Router(problem.network, problem.policy)
        index = problem.network.index
        rows = [(index(d.source), index(d.target), d.rate, d.count) for d in problem.demands]
        # The last column counts down as units are carried.
        self._requests = np.array(rows, np.int64).reshape(-1, 4)
        self._routes: list[dict[tuple[int, ...], int]] = [{} for _ in rows]
        self._blocked: dict[int, Reason] = {}

    def remaining(self, demand: int) -> int:
        """The demand's units that are not carried."""
        return int(self._requests[demand, 3])

    def place(self, demand: int) -> int:
        """Carry as much of the demand as its shortest path takes. Returns the units: 0 if none."""
        source, target, rate, count = request = self._request(demand)
        if not count:
            return 0
        steps, _ = self._router.find(request)
        if self._problem._observer is not None:
            self._problem._observer(self, demand, steps)
        if not steps:
            self._blocked[demand] = self._router.reason(source, target, rate)
            return 0
        units, route = self._router.commit(steps, rate, count)
        self._requests[demand, 3] = count - units
        routes = self._routes[demand]
        routes[route] = routes.get(route, 0) + units
        return units

    def carry(self, demand: int) -> None:
        """Place the demand again and again, until it is carried or blocked."""
        while self.place(demand):
            pass

    def auxiliary_graph(self, demand: int) -> "AuxiliaryGraph":
        """The networkx graph on which the demand's next path would be sought."""
        from wdmgroom.engine.literal import auxiliary_graph

        return auxiliary_graph(self._router, self._request(demand))

    def plan(self) -> Plan:
        """The lightpaths and routes as they are now."""
        state = self._router.state
        ids = state.arrays.lightpaths["id"][: state.arrays.tally["lightpath_slots"][0]].tolist()
        left, demands = self._requests[:, 3].tolist(), []
        for index, demand in enumerate(self._problem.demands):
            routes = [
                Route(units, [ids[slot] for slot in route])
                for route, units in self._routes[index].items()
            ]
            reason = self._blocked.get(index) if left[index] else None
            ends = demand.source, demand.target
            demands.append(
                RoutedDemand(*ends, demand.rate, demand.count, routes, reason and reason.value)
            )
        return Plan(self._problem.network, state.lightpaths(), demands)

    def _request(self, demand: int) -> Request:
        return tuple(self._requests[demand].tolist())
