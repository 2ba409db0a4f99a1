"""IGABAG, the integrated grooming algorithm (Zhu, Zang, Zhu and Mukherjee, Section III-A)."""

import numpy as np

from wdmgroom.engine.finder import Finder
from wdmgroom.engine.kernels import paths, update
from wdmgroom.engine.kernels.arrays import Floats, Integers, WeightArrays
from wdmgroom.engine.state import NetworkState
from wdmgroom.engine.tables import Request
from wdmgroom.engine.weighing import Policy, Weigher
from wdmgroom.model.network import Network
from wdmgroom.model.plan import Reason


class Router:
    """A network's state and a policy. Routes are tuples of lightpath slots."""

    def __init__(self, network: Network, policy: Policy) -> None:
        self.state = NetworkState(network)
        self.weigher = Weigher(self.state, policy)
        self.finder = Finder(self.state)
        self._barred: dict[tuple[str, ...], tuple[WeightArrays, WeightArrays]] = {}

    def find(self, request: Request, barred: tuple[str, ...] = ()) -> tuple[int, float]:
        """Steps 1 and 2: the shortest path's number of steps (0 if none) and its weight.

        `barred` names kinds of edge that the path may not take.
        """
        source, target, rate, _ = request
        weights = self.weigher.for_request(request)
        if barred:
            if self._barred.get(barred, (None,))[0] is not weights:
                shut = {kind: np.full_like(getattr(weights, kind), np.inf) for kind in barred}
                self._barred[barred] = weights, weights._replace(**shut)
            weights = self._barred[barred][1]
        return self.finder.find(weights, source, target, rate)

    def commit(self, steps: int, rate: int, count: int) -> tuple[int, tuple[int, ...]]:
        """Steps 3 to 7, for the path just found: the units carried and their route."""
        scratch = self.finder.scratch
        units, crossed = update.commit(self.state.arrays, scratch, steps, rate, count)
        self.state.version += 1
        return units, tuple(scratch.route[:crossed].tolist())

    def release(self, route: tuple[int, ...], amount: int) -> None:
        update.release(self.state.arrays, np.array(route, np.int64), amount)
        self.state.version += 1

    def reason(self, source: int, target: int, rate: int) -> Reason:
        """Why there is no path."""
        if lasting := self.lasting_reason(source, target, rate):
            return lasting
        if not paths.can_add(self.state.arrays, source, rate):
            return Reason.NO_TRANSMITTER
        if not paths.can_drop(self.state.arrays, target, rate):
            return Reason.NO_RECEIVER
        return Reason.NO_PATH

    def lasting_reason(self, source: int, target: int, rate: int) -> Reason | None:
        """Why there is no path even in the empty network's fibers, if so."""
        if self.state.physical_hops(source, rate)[target] < np.inf:
            return None
        is_connected = self.state.physical_hops(source)[target] < np.inf
        return Reason.RATE_ABOVE_CAPACITY if is_connected else Reason.DISCONNECTED

    def path_weights(self, requests: Integers) -> Floats:
        """The shortest path's weight for each row of requests, inf where there is none."""
        found = np.empty(len(requests))
        order = np.lexsort((requests[:, 0], requests[:, 2]))
        changes = np.flatnonzero(np.diff(requests[order, 2])) + 1
        for rows in np.split(order, changes) if len(order) else ():
            weights = self.weigher.for_request(tuple(requests[rows[0]].tolist()))
            if self.weigher.read_demand:
                found[rows] = [self.find(tuple(row))[1] for row in requests[rows].tolist()]
            else:
                found[rows] = self.finder.weigh(weights, np.ascontiguousarray(requests[rows, :3]))
        return found
