"""Loads or compiles the kernels, so that no run's time includes that."""

import contextlib
import functools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numba.core import event

from wdmgroom.engine.dynamic.simulation import simulate_stream
from wdmgroom.engine.problem import Problem, has_protection
from wdmgroom.engine.routing.candidates import candidates_of
from wdmgroom.engine.routing.menu import Actions
from wdmgroom.engine.routing.shortest import PlainFinder
from wdmgroom.engine.static.progress import Progress
from wdmgroom.model.equipment import Equipment, RegeneratorPool
from wdmgroom.model.formulas.formula import Formula
from wdmgroom.model.network import Link, Network, Node, is_plain
from wdmgroom.model.plan import Demand
from wdmgroom.model.routes.placement import CandidatePaths, NewLightpath
from wdmgroom.model.service import has_limits
from wdmgroom.model.stream import Requests, Stream
from wdmgroom.model.weights import Weights


class _Flat:
    def weights(self) -> Weights:
        return Weights()


class _ByLoad:
    def weights(self) -> Weights:
        return Weights(wavelength_link=Formula("utilization"))


class _OnePath:
    def candidates(self, network: Network) -> CandidatePaths:
        return CandidatePaths(lambda source, target: [[source, target]])


class _OneProposal:
    def propose(self, request: object) -> list[NewLightpath]:
        return [NewLightpath("ab", 1)]


class _FirstAllowed:
    def act(self, observation: object, mask: Any) -> int:
        return int(mask.argmax())


def _one_agent() -> Actions:
    return Actions(_OnePath(), agent=_FirstAllowed())


class Kernels(NamedTuple):
    """What decides which kernels a run calls. They are compiled anew for each such variant."""

    router: Callable[[], object] | None
    has_details: bool
    has_relays: bool
    ranks: bool
    is_dynamic: bool
    # Whether it only places one demand after another: never many in one call, and it removes none.
    # The small kernel for formulas then waits until it is called.
    only_places: bool = False

    def tiny_problem(self) -> Problem:
        equipment = Equipment(regenerators=[RegeneratorPool(1)] if self.has_relays else [])
        links = [Link("a", "b", wavelengths=1, capacity=1)]
        network = Network(
            [Node("a", equipment), Node("b")], links, multiplexing=not self.has_details
        )
        return Problem(
            network=network,
            demands=[Demand("a", "b", rate=1, count=2)],
            policy=_Flat() if self.only_places else _ByLoad(),
            selection=None,
            routing=self.router and self.router(),
        )


def kernels_for(problem: Problem, stream: Stream | None = None, method: Any = None) -> Kernels:
    """Without a `method`, they are those that any method may need."""
    router: Callable[[], object] | None = None
    has_details, has_relays = not is_plain(problem.network) or has_protection(problem), False
    if candidates_of(problem.routing, problem.network) is not None:
        equipment = (node.equipment for node in problem.network.nodes)
        router = _one_agent if isinstance(problem.routing, Actions) else _OnePath
        has_details = True
        has_relays = any(own.converters or own.regenerators for own in equipment)
    elif hasattr(problem.routing, "propose"):
        router = _OneProposal
    else:
        services = map(problem.rules.apply, stream.services) if stream else problem.demands
        has_details = has_details or any(map(has_limits, services))
    ranks = stream is None and hasattr(problem.selection, "choose")
    kernels = Kernels(router, has_details, has_relays, ranks, stream is not None)
    if (
        not ranks
        or method is None
        or getattr(method, "OPTIMISES", False)
        or has_protection(problem)
    ):
        return kernels
    return kernels._replace(only_places=True)


@functools.cache
def warm_up(kernels: Kernels) -> None:
    if kernels.is_dynamic:
        # The calendar starts empty, so the first request also takes the way round the kernel.
        requests = Requests([0, 0], [1, 1], [0, 0], [1, 1], [1, 1])
        simulate_stream(kernels.tiny_problem(), Stream([requests], 2, rates=[1]))
        return
    progress = Progress(kernels.tiny_problem())
    router, first = progress.router, np.zeros(1, np.int64)
    if kernels.ranks:
        progress.path_weights(first)
    if kernels.ranks and isinstance(router.finder, PlainFinder):
        router.finder.weigh_all(router.ledger.arrays, router.weigher.arrays, 0, 1, 1.0)
    progress.place(0)
    if not kernels.only_places:
        progress.carry(first)
        progress.remove(0, (0,))


@contextlib.contextmanager
def on_compile(tell: Callable[[], None]) -> Iterator[None]:
    """Call `tell` whenever Numba starts to compile a function, rather than loading it."""

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _event: Any) -> None:
            tell()

        def on_end(self, _event: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
