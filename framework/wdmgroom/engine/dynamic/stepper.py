"""The event loop, paused at each request until an agent has acted."""

import functools
from collections.abc import Callable
from typing import Any, cast

import numpy as np

from wdmgroom.engine.dynamic.simulator import Simulator
from wdmgroom.engine.dynamic.supply import Supply
from wdmgroom.engine.kernels import events
from wdmgroom.engine.kernels.agents import listing, stepping
from wdmgroom.engine.kernels.arrays import Records
from wdmgroom.engine.kernels.scratch import NO_PATH
from wdmgroom.engine.machine_code import for_types
from wdmgroom.engine.problem import Problem
from wdmgroom.engine.routing.agents import AgentFinder
from wdmgroom.model.stream import Stream

_AT_ONCE = 1024


class Stepper(Simulator):
    """`menu` always describes the waiting request. The problem's router is an `Actions`.

    `earlier` is a stepper of the same network and actions, whose fixed paths are used again.
    """

    def __init__(self, problem: Problem, stream: Stream, earlier: "Stepper | None") -> None:
        super().__init__(problem, stream.services)
        self._finder = cast(AgentFinder, self.router.finder)
        self.menu = self._finder.menu
        if earlier and earlier.menu.fixed and self.menu.fixed:
            self.menu.fixed.copy_paths(earlier.menu.fixed)
        self._numbers = np.array([self.menu.numbers_of(service) for service in self.services])
        self._supply = Supply(stream, len(problem.network.nodes))
        self._length = None if stream.endless else stream.warmup + stream.requests
        # One more than are drawn at once, since a step also reads the request after its own.
        self._requests: Records = np.zeros(_AT_ONCE + 1, events.REQUEST)
        self._requests[:1] = next(self._supply.take(1))
        self._position = self._last = 0
        self._compiled_step: Callable[[int, int], int] | None = None
        self._bound: tuple[Any, ...] = (None, None)
        self._list()

    def waiting(self) -> tuple[float, float, int, int, int, int]:
        """The time, holding time, source, target, rate and service of the waiting request."""
        return self._requests.item(self._position)[:6]  # type: ignore[no-any-return]

    def step(self, action: int) -> None:
        """Serve the waiting request, and go on to the next. An action with no placement blocks."""
        if self._position == self._last:
            self._draw()
        answer = stepping.NOT_TAKEN
        if self._compiled_step is not None:
            answer = self._compiled_step(self._position, action)
        if answer == stepping.NOT_TAKEN:
            count = self._finder.choose(action)
            steps = self._finder.scratch.steps
            self._admit(steps, count or NO_PATH, self._requests, self._position)
        self._position += 1
        if answer != listing.LISTED:
            self._list()

    def _draw(self) -> None:
        """Move the waiting request to the front, and put the next ones behind it."""
        requests = self._requests
        requests[0], self._position = requests[self._position], 0
        left = _AT_ONCE if self._length is None else self._length - self._supply.taken
        self._last = max(1, min(left, _AT_ONCE))
        # The last observation of a trace needs a request too, so the final one comes again.
        following = next(self._supply.take(self._last)) if left else requests[:1]
        requests[1 : self._last + 1] = following

    def _list(self) -> None:
        time, _, source, target, rate, service = self.waiting()
        self.advance(time)
        request = source, target, rate, 1, self.services[service]
        self.menu.prepare(self.router.weigher.for_request(request), request)
        self._bind()

    def _bind(self) -> None:
        """Give the compiled step the present arrays, if one can do all the work."""
        menu, weigher = self.menu, self.router.weigher
        if (
            menu.fixed is None
            or menu.has_searches
            or weigher.needs_python
            or weigher.formulas.by_kind
        ):
            return
        # These are the only arrays that are replaced as they fill.
        scratch, calendar = menu.fixed.scratch, self._calendar
        if self._bound[0] is scratch and self._bound[1] is calendar:
            return
        self._bound = scratch, calendar
        graph = self.router.ledger.arrays, weigher.arrays, scratch
        arrays = (*graph, calendar, menu.arrays, self._requests, self._facts, self._numbers)
        self._compiled_step = functools.partial(for_types(stepping.step, *arrays, 0, 0), *arrays)
