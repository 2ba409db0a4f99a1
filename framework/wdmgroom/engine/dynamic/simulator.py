"""The event loop: a stream of requests on the same engine as static runs."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from wdmgroom.engine.kernels import events
from wdmgroom.engine.kernels.arrays import NONE, Floats, Records
from wdmgroom.engine.kernels.scratch import HEAP_ENTRY
from wdmgroom.engine.machine_code import for_types
from wdmgroom.engine.problem import Problem
from wdmgroom.engine.resources.layout import Layout
from wdmgroom.engine.routing.router import Router
from wdmgroom.engine.weights.weighing import quietly
from wdmgroom.model.counting.tariff import Amounts, Tariff
from wdmgroom.model.service import Service, service_of

_INTEGRALS = ["wavelength_link_time", "transceiver_time", "lightpath_time"]


class Simulator:
    """Under numbers and formulas whole pieces run compiled; else each request comes back here."""

    def __init__(self, problem: Problem, services: Sequence[Service]) -> None:
        self.services = tuple(service_of(problem.rules.apply(service)) for service in services)
        self.router = Router(problem, self.services)
        self._facts = np.array(
            [self.router.weigher.formulas.facts_of(own) for own in self.services]
        )
        layout = self.router.ledger.layout
        self._metered: list[Literal["cost", "power"]] = []
        if problem.network.has_prices:
            self._metered.append("cost")
        if problem.network.has_power:
            self._metered.append("power")
        clock = np.zeros(1, events.CLOCK)
        clock["released_leg"] = NONE
        self._calendar = events.Calendar(
            clock,
            departures=np.zeros(0, HEAP_ENTRY),
            legs=np.zeros(0, events.LEG),
            meters=np.zeros(len(self._metered), events.METER),
            charges=np.array(
                [_charges(layout, measure) for measure in self._metered] or [np.zeros(1)]
            ),
        )
        self._start = 0.0
        self._serve_kernel: tuple[Any, Any] = None, None

    @property
    def now(self) -> float:
        return float(self._calendar.clock["now"][0])

    @property
    def connections(self) -> int:
        return int(self._calendar.clock["connections"][0])

    def serve(self, requests: Records) -> None:
        """Offer each request at its time, and fill in its `outcome` and `hops`."""
        if not self.router.places_in_kernels:
            for position in range(len(requests)):
                self._serve_one(requests, position)
        else:
            serve_many = self._serve_each if self.router.weigher.needs_python else self._serve_all
            done = 0
            while done < len(requests):
                done = serve_many(requests, done)
                if done < len(requests):
                    self._place(requests, done)
                    done += 1
        self.router.ledger.version += 1

    def _for_kernel(self, requests: Records) -> tuple[Any, Any, Any, Any, Any, Any, Any]:
        router, weigher = self.router, self.router.weigher
        graph = router.ledger.arrays, weigher.arrays, router.finder.scratch
        return *graph, weigher.lend_formulas(), self._calendar, requests, self._facts

    def _serve_all(self, requests: Records, first: int) -> int:
        """Returns the position of a request that has arrived, but that the kernel cannot place."""
        done = events.serve(*self._for_kernel(requests), first, False)
        self.router.ledger.version += 1
        return done

    @quietly
    def _serve_each(self, requests: Records, first: int) -> int:
        """As `_serve_all`, but the weight functions run before each request."""
        ledger, weigher, services = self.router.ledger, self.router.weigher, self.services
        self.advance(requests["time"].item(first))
        weights, arguments = weigher.arrays, self._for_kernel(requests)
        # Only the work space can change its type: when a part of it is first needed.
        if self._serve_kernel[0] is not self.router.finder.scratch:
            serve = for_types(events.serve, *arguments, first, True)
            self._serve_kernel = self.router.finder.scratch, serve
        serve = self._serve_kernel[1]
        for position in range(first, len(requests)):
            _, _, source, target, rate, service, _, _ = requests.item(position)
            if weigher.run_functions((source, target, rate, 1, services[service])) is not weights:
                weights, arguments = weigher.arrays, self._for_kernel(requests)
            if serve(*arguments, position, True) == position:
                return position
            ledger.version += 1
        return len(requests)

    def _serve_one(self, requests: Records, position: int) -> None:
        self.advance(requests["time"].item(position))
        self._place(requests, position)

    def _place(self, requests: Records, position: int) -> None:
        router = self.router
        _, _, source, target, rate, service, _, _ = requests.item(position)
        answer, _ = router.find((source, target, rate, 1, self.services[service]))
        self._admit(router.finder.scratch.steps, answer, requests, position)

    def _admit(self, steps: Records, answer: int, requests: Records, position: int) -> None:
        state, route = self.router.ledger.arrays, self.router.finder.scratch.route
        while not events.admit(state, steps, answer, route, self._calendar, requests, position):
            self._calendar = self._calendar._replace(
                departures=_enlarged(self._calendar.departures), legs=_enlarged(self._calendar.legs)
            )

    def advance(self, time: float) -> None:
        """Let every connection leave that is due by then."""
        ledger = self.router.ledger
        events.advance(ledger.arrays, self.router.finder.scratch.route, self._calendar, time)
        ledger.version += 1

    def start_measuring(self, time: float) -> None:
        self.advance(float(time))
        self._start = float(time)
        self._calendar.clock[_INTEGRALS] = 0
        self._calendar.meters["integral"] = 0

    def time_averages(self) -> dict[str, float | None]:
        """From the first measured arrival to the last."""
        clock, layout = self._calendar.clock[0], self.router.ledger.layout
        duration = float(clock["now"]) - self._start
        integrals = {
            "wavelength_use": (clock["wavelength_link_time"], layout.network.wavelength_links),
            "transceiver_use": (clock["transceiver_time"], layout.limited_transceivers),
            "mean_lightpaths": (clock["lightpath_time"], 1),
        }
        if layout.network.modes:
            integrals["spectrum_use"] = integrals["wavelength_use"]
        for measure, meter in zip(self._metered, self._calendar.meters, strict=True):
            integrals[measure] = meter["integral"], 1
        return {
            name: float(integral) / (duration * size) if duration * size else None
            for name, (integral, size) in integrals.items()
        }


def _enlarged(records: Records) -> Records:
    return np.append(records, np.zeros(len(records) + 64, records.dtype))


def _charges(layout: Layout, measure: Literal["cost", "power"]) -> Floats:
    """One row of charges, as `metering` reads it. Under duplex each includes the way back."""
    charges = Tariff.of(layout.network, measure).charges(layout.network)
    by_link = charges.wavelength_link[layout.link_order]
    if layout.network.duplex:
        by_link = by_link + by_link[[layout.link_between[b, a] for a, b in layout.link_between]]
        # Prices are the same for both directions of a transceiver or a port.
        charges = Amounts(*(2 * values for values in charges))
    return np.concatenate(charges._replace(wavelength_link=by_link))
