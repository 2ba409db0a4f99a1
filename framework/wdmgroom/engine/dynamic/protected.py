"""The event loop for traffic with backups, which Python keeps."""

import heapq
import itertools
from collections.abc import Sequence

import numpy as np

from wdmgroom.engine.dynamic.simulator import Simulator
from wdmgroom.engine.kernels import events
from wdmgroom.engine.kernels.arrays import Records
from wdmgroom.engine.problem import Problem, scheme_for
from wdmgroom.engine.protection.attempt import Carried
from wdmgroom.engine.protection.protector import Protector
from wdmgroom.engine.resources.describing import amounts_in_use
from wdmgroom.model.counting.tariff import Tariff
from wdmgroom.model.service import Service


class ProtectedSimulator(Simulator):
    """The kernels' calendar stays empty here, and only integrates what is in use over time."""

    def __init__(self, problem: Problem, services: Sequence[Service]) -> None:
        super().__init__(problem, services)
        self._protector = Protector(self.router, problem.seed)
        self._schemes = [scheme_for(problem, service.class_) for service in self.services]
        network = problem.network
        self._charges = [
            np.concatenate(Tariff.of(network, measure).charges(network))
            for measure in self._metered
        ]
        # A heap of (earliest time, order of arrival, time due, rate, what it holds).
        self._departures: list[tuple[float, int, float, int, Carried]] = []
        self._order = itertools.count()

    @property
    def connections(self) -> int:
        return len(self._departures)

    def _serve_one(self, requests: Records, position: int) -> None:
        request, ledger = requests[position], self.router.ledger
        time, holding, source, target, rate, service, _, _ = request.item()
        self.advance(time)
        first_new_id = ledger.arrays.tally["next_id"].item()
        carried = self._protector.place(
            self._schemes[service], (source, target, rate, 1, self.services[service])
        )
        if not isinstance(carried, Carried):
            request["outcome"] = carried
            return
        # The operation and the hops are those of the working route.
        has_new = any(ledger.ids[row] >= first_new_id for row in carried.rows)
        request["hops"] = len(carried.rows)
        request["outcome"] = events.operation(len(carried.rows), has_new)
        departure = (
            events.earliest(time, holding),
            next(self._order),
            time + holding,
            rate,
            carried,
        )
        heapq.heappush(self._departures, departure)
        self._read_meters()

    def advance(self, time: float) -> None:
        while self._departures and self._departures[0][0] <= time:
            _, _, due, rate, carried = heapq.heappop(self._departures)
            super().advance(min(time, due))
            carried.release(self.router, rate)
            self._read_meters()
        super().advance(time)

    def _read_meters(self) -> None:
        if self._charges:
            used = np.concatenate(amounts_in_use(self.router.ledger, with_highest=False))
            self._calendar.meters["level"] = [charges @ used for charges in self._charges]
