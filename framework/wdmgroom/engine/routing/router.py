"""IGABAG, the integrated grooming algorithm (Zhu, Zang, Zhu and Mukherjee, Section III-A)."""

import functools
from collections.abc import Iterable

import numpy as np

from wdmgroom.engine.kernels import scratch
from wdmgroom.engine.kernels.arrays import Floats, Integers, WeightArrays
from wdmgroom.engine.kernels.placing import RATE, SOURCE
from wdmgroom.engine.problem import Problem, has_protection
from wdmgroom.engine.request import Request
from wdmgroom.engine.resources.ledger import Ledger
from wdmgroom.engine.routing.agents import AgentFinder
from wdmgroom.engine.routing.candidates import CandidateFinder, candidates_of
from wdmgroom.engine.routing.detailed import DetailedFinder
from wdmgroom.engine.routing.edges import Edge, edges_of, placement_of
from wdmgroom.engine.routing.finder import Finder, Services
from wdmgroom.engine.routing.menu import Actions
from wdmgroom.engine.routing.proposals import ProposalFinder
from wdmgroom.engine.routing.shortest import PlainFinder
from wdmgroom.engine.weights.weighing import Weigher
from wdmgroom.model.network import is_plain, require_lengths
from wdmgroom.model.routes.placement import Placement
from wdmgroom.model.routes.reasons import LastingReasons, Reason
from wdmgroom.model.service import Service, has_limits

# An answer that no kernel gives: there is a path, but none that can be protected.
NO_BACKUP = -9
SHORTAGES = {
    NO_BACKUP: Reason.NO_BACKUP,
    scratch.NO_PATH: Reason.NO_PATH,
    scratch.NO_TRANSMITTER: Reason.NO_TRANSMITTER,
    scratch.NO_RECEIVER: Reason.NO_RECEIVER,
    scratch.OVER_HOPS: Reason.MAX_HOPS,
    scratch.OVER_KM: Reason.MAX_KM,
    scratch.SCATTERED: Reason.NO_CONTIGUOUS_SLOTS,
}
# The kinds of edge that are shut, by whether a path may have several lightpaths, and new ones.
BARRED = {
    (True, True): (),
    (False, True): ("grooming",),
    (True, False): ("transmitter",),
    (False, False): ("grooming", "transmitter"),
}


class Router:
    """A network's ledger, a policy, and a way of finding paths. Routes are tuples of rows."""

    def __init__(self, problem: Problem, services: Iterable[Service] = ()) -> None:
        given = candidates_of(problem.routing, problem.network)
        has_agent = isinstance(problem.routing, Actions) or hasattr(problem.routing, "act")
        self.ledger = Ledger(
            problem.network,
            has_agent or given is not None or not is_plain(problem.network),
            has_protection(problem),
        )
        self.weigher = Weigher(self.ledger, problem.policy, problem.seed)
        self.finder: Finder
        if has_agent:
            self.finder = AgentFinder(self.ledger, self.weigher, problem)
        elif given is not None:
            self.finder = CandidateFinder(
                self.ledger, self._keeps_floors(), problem.routing, given, problem.seed
            )
        elif hasattr(problem.routing, "propose"):
            self.finder = ProposalFinder(self.ledger, problem.routing, problem.seed)
        else:
            self.finder = self._detailed() if self.ledger.has_details else PlainFinder(self.ledger)
        self._barred: dict[tuple[str, ...], tuple[WeightArrays, WeightArrays]] = {}
        services = list(services)
        for service in services:
            self.expect(service)
        if services or problem.demands:
            of_actions = self.finder.menu.weighers if isinstance(self.finder, AgentFinder) else []
            for weigher in (self.weigher, *of_actions):
                weigher.formulas.check_classes(services)

    def _keeps_floors(self) -> bool:
        """The detailed search's lower bounds rest on the weights of these two kinds."""
        return {"wavelength_link", "receiver"}.isdisjoint(self.weigher.changing_kinds)

    def _detailed(self) -> DetailedFinder:
        finder = DetailedFinder(self.ledger, self._keeps_floors())
        finder.prepare_search(is_confined=False)
        return finder

    def expect(self, service: Service) -> None:
        """Be ready for requests of this service. The plain search knows no limits."""
        if service.max_km is not None:
            require_lengths(self.ledger.network, "max_km")
        if has_limits(service) and isinstance(self.finder, PlainFinder):
            self.ledger.add_details()
            self.finder = self._detailed()

    @property
    def needs_python(self) -> bool:
        """Whether each placement must come back to Python."""
        return self.weigher.needs_python or not self.places_in_kernels

    @property
    def places_in_kernels(self) -> bool:
        """Whether a kernel can both find and take a path. Backups are kept in Python."""
        return self.finder.IS_COMPILED and self.ledger.backups is None

    def find(self, request: Request, barred: tuple[str, ...] = ()) -> tuple[int, float]:
        """Steps 1 and 2: the path's number of steps, or a negative answer; and its weight."""
        return self.finder.find(self.weights_for(request, barred), request)

    def weights_for(self, request: Request, barred: tuple[str, ...]) -> WeightArrays:
        """The weights with these kinds of edge shut. The other arrays are shared."""
        weights = self.weigher.for_request(request)
        if not barred:
            return weights
        if self._barred.get(barred, (None,))[0] is not weights:
            shut = {kind: np.full_like(getattr(weights, kind), np.inf) for kind in barred}
            self._barred[barred] = weights, weights._replace(**shut)
        return self._barred[barred][1]

    def commit(self, steps: int, rate: int, count: int) -> tuple[int, tuple[int, ...]]:
        """Steps 3 to 7, for the path just found: the units carried and their route."""
        found = self.finder.scratch
        return self.ledger.commit(found.steps, steps, found.route, rate, count)

    def found_edges(self, answer: int) -> list[Edge]:
        """The path just found; none if the answer was negative."""
        return edges_of(
            self.ledger, self.weigher.arrays, self.finder.scratch.steps[: max(0, answer)]
        )

    def placement(self, request: Request, barred: tuple[str, ...]) -> Placement | None:
        steps, weight = self.find(request, barred)
        return (
            placement_of(self.ledger, self.finder.scratch.steps[:steps], weight)
            if steps > 0
            else None
        )

    def reason(self, source: int, target: int, rate: int, answer: int) -> Reason:
        """Why there was no path: the network itself, or else the shortage at that time."""
        names = self.ledger.layout.names
        return self._lasting.of(names[source], names[target], rate) or SHORTAGES[answer]

    @functools.cached_property
    def _lasting(self) -> LastingReasons:
        return LastingReasons(self.ledger.network)

    def path_weights(self, demands: Integers, services: Services) -> Floats:
        """The path's weight for each row of a table of demands, inf where there is none."""
        found = np.empty(len(demands))
        order = np.lexsort((demands[:, SOURCE], demands[:, RATE]))
        changes = np.flatnonzero(np.diff(demands[order, RATE])) + 1

        def request(row: int) -> Request:
            source, target, rate, count = demands[row, :4].tolist()
            return source, target, rate, count, services[row]

        for rows in np.split(order, changes) if len(order) else ():
            weights = self.weigher.for_request(request(rows[0]))
            if self.weigher.read_demand:
                found[rows] = [self.find(request(row))[1] for row in rows]
            else:
                found[rows] = self.finder.weigh(weights, demands[rows], services[rows])
        return found
