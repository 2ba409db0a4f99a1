"""The placements that an agent chooses among for a request, and what it is shown of them."""

import itertools
from typing import Any

import attrs
import numpy as np

from wdmgroom.engine.kernels.agents import listing, observing
from wdmgroom.engine.kernels.arrays import Floats, Records, WeightArrays
from wdmgroom.engine.kernels.scratch import NO_PATH, STEP, Query
from wdmgroom.engine.problem import Problem
from wdmgroom.engine.request import Request, limits_of
from wdmgroom.engine.resources.ledger import Ledger
from wdmgroom.engine.routing.candidates import CandidateFinder, candidates_of
from wdmgroom.engine.routing.detailed import DetailedFinder
from wdmgroom.engine.routing.edges import edges_of
from wdmgroom.engine.weights.weighing import Weigher
from wdmgroom.errors import InputError, blaming
from wdmgroom.model.network import Network
from wdmgroom.model.routes.placement import CandidatePaths
from wdmgroom.model.service import Service

NO_PROTECTION = "an action is one placement, with no backup. Leave the protection out."


@attrs.frozen
class Actions:
    """Stands as a problem's router: the plugins that make the actions, and the agent, if any."""

    router: Any
    policies: tuple[Any, ...] = ()
    spectrum: bool = False
    agent: Any = None

    def candidates(self, network: Network) -> CandidatePaths | None:
        return candidates_of(self.router, network)


class Menu:
    """The actions, in order: a direct lightpath, each fixed path, each policy's path, and blocking.

    Under the auxiliary graph there are no fixed paths and no direct lightpath, and the problem's
    own policy stands in if no other is named.
    """

    def __init__(self, ledger: Ledger, weigher: Weigher, problem: Problem) -> None:
        if ledger.backups is not None:
            raise InputError(NO_PROTECTION, key="protection")
        actions, network = problem.routing, problem.network
        self._ledger, self.classes = ledger, sorted(problem.rules.classes)
        self.fixed: CandidateFinder | None = None
        self.paths, policies = 0, actions.policies
        if (given := actions.candidates(network)) is not None:
            self.paths = _count_paths(given, actions.router, network)
            self.fixed = CandidateFinder(
                ledger, weigher.is_fixed, actions.router, given, problem.seed
            )
        elif not policies:
            policies = (problem.policy,)
        self._searches = [_Search(ledger, policy, problem.seed) for policy in policies]
        self._first_search = self.paths + 1 if self.fixed else 0
        self.arrays = self._empty_arrays(self._first_search + len(policies) + 1, actions.spectrum)

    @property
    def has_searches(self) -> bool:
        return bool(self._searches)

    @property
    def weighers(self) -> list[Weigher]:
        """Those of the policies that have an action."""
        return [search.weigher for search in self._searches]

    def prepare(self, weights: WeightArrays, request: Request) -> None:
        """List the request's placements and observe them. An infinite weight bars an edge."""
        source, target, rate, _, service = request
        state, query = self._ledger.arrays, Query(source, target, rate, *limits_of(service), False)
        if (fixed := self.fixed) is not None:
            while need := listing.list_paths(state, weights, fixed.scratch, self.arrays, query):
                fixed.supply(need, request)
            fixed.end_search()
        for action, search in enumerate(self._searches, self._first_search):
            steps = search.steps_for(request)
            weight = sum(edge.weight for edge in edges_of(self._ledger, weights, steps))
            self._make_room_for(len(steps))
            self.arrays.steps[action, : len(steps)] = steps
            self.arrays.counts[action] = len(steps) if weight < np.inf else 0
            self.arrays.weights[action] = weight
        observing.observe(state, self.arrays, query, self.numbers_of(service))

    def shortage(self, weights: WeightArrays, request: Request) -> int:
        """Why the request just prepared has no placement, as a search's negative answer."""
        answer = self.fixed.find(weights, request)[0] if self.fixed else self._searches[0].answer
        # A policy may have found a path, which `weights` then barred.
        return min(answer, NO_PATH)

    def numbers_of(self, service: Service) -> Floats:
        """The revenue, and then a 1 or a 0 for each class."""
        is_of_class = [service.class_ == name for name in self.classes]
        return np.array([service.revenue or 0, *is_of_class], float)

    def _make_room_for(self, steps: int) -> None:
        old = self.arrays.steps
        if steps > old.shape[1]:
            self.arrays = self.arrays._replace(steps=np.zeros((len(old), 2 * steps), STEP))
            self.arrays.steps[:, : old.shape[1]] = old

    def _empty_arrays(self, actions: int, shows_spectrum: bool) -> listing.MenuArrays:
        layout, network = self._ledger.layout, self._ledger.network
        nodes, words = self._ledger.arrays.free_to_transmit.shape
        per_link = 1 + network.wavelengths if shows_spectrum else 1
        of_request = 2 + len(self.classes) + 2 * nodes
        size = actions * observing.COLUMNS + of_request + 3 * nodes + len(network.links) * per_link
        devices = [layout.device_counts[kind] for kind in ("transmitters", "receivers")]
        return listing.MenuArrays(
            setup=np.array([(self.paths, largest_rate(network), shows_spectrum)], listing.SETUP),
            steps=np.zeros((actions, nodes), STEP),
            counts=np.zeros(actions, np.int64),
            weights=np.zeros(actions),
            mask=np.zeros(actions, np.int8),
            observation=np.zeros(size, np.float32),
            link_order=layout.link_order,
            link_sizes=layout.link_sizes,
            devices=np.column_stack(devices).astype(float),
            spare=np.zeros((2, words), np.uint64),
        )


class _Search:
    """The lightest path in the auxiliary graph under one policy, and the last `answer`."""

    def __init__(self, ledger: Ledger, policy: Any, seed: int) -> None:
        self.weigher = Weigher(ledger, policy, seed)
        self._finder = DetailedFinder(ledger, self.weigher.is_fixed)
        self._finder.prepare_search(is_confined=False)
        self.answer = NO_PATH

    def steps_for(self, request: Request) -> Records:
        self.answer, _ = self._finder.find(self.weigher.for_request(request), request)
        return self._finder.scratch.steps[: max(0, self.answer)]


def _count_paths(given: CandidatePaths, router: Any, network: Network) -> int:
    if given.slot_first:
        problem = 'the agent picks the path, so its order cannot be "slot-first".'
        raise InputError(problem, key="routing")
    if given.k is not None:
        return given.k
    pairs = itertools.permutations([node.name for node in network.nodes], 2)
    with blaming(router):
        return max(len(list(given.paths(*pair))) for pair in pairs)


def largest_rate(network: Network) -> int:
    """The most that any one lightpath could hold."""
    of_links = max(link.capacity for link in network.links)
    of_modes = [
        mode.capacity or (mode.slot_capacity or 0) * max(1, network.wavelengths - mode.guard)
        for mode in network.modes
    ]
    return min(of_links, max(of_modes, default=of_links))
