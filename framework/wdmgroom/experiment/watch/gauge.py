"""Adds a bound and the gap to a method's reports, for whoever watches."""

import functools
import time
from collections.abc import Callable

import attrs

from wdmgroom.engine.problem import Problem
from wdmgroom.experiment.watch.reporter import SearchProgress
from wdmgroom.model.counting.objectives import Objective, Solution, carried_amount, gap
from wdmgroom.optimise.bounds.combined import best_bound
from wdmgroom.optimise.instance import Instance

Watcher = Callable[[SearchProgress], object]

# A method that ends sooner than this is not held up for a bound.
SECONDS_BEFORE_A_BOUND = 1.0
_SHARE_FOR_BOUNDS = 0.1


class Gauge:
    """Stands between a method and its watcher. `seconds` is the time that watching has taken."""

    def __init__(self, problem: Problem, watcher: Watcher) -> None:
        self.seconds = 0.0
        self._problem, self._watcher = problem, watcher
        self._bound: float | None = None
        self._carried_when_bounded, self._seconds_on_bounds = 0, 0.0
        self._error: Exception | None = None

    @functools.cached_property
    def _objective(self) -> Objective:
        return self._problem.linear_objective()

    def hear(self, progress: SearchProgress) -> bool:
        """Pass a report on. Returns whether the method should stop."""
        start = time.perf_counter()
        try:
            if progress.bound is None:
                self._renew_bound(progress)
            return bool(self._watcher(self._with_gap(progress)))
        except Exception as error:
            # Raised from here, it would be blamed on the method.
            self._error = error
            return True
        finally:
            self.seconds += time.perf_counter() - start

    def finish(self, solution: Solution, seconds: float) -> None:
        """Give the last report, or raise what an earlier one raised."""
        if self._error is not None:
            raise self._error
        value, carried = self._objective.value(solution.plan), carried_amount(solution.plan)
        self._watcher(self._with_gap(SearchProgress(1, seconds, value, carried, solution.bound)))

    def _renew_bound(self, progress: SearchProgress) -> None:
        value, carried = progress.value, progress.carried
        if value is None or carried is None or progress.seconds < SECONDS_BEFORE_A_BOUND:
            return
        # The least that a plan needs rises with what it carries.
        is_outdated = not self._objective.maximises and carried != self._carried_when_bounded
        whole_seconds = progress.seconds / max(progress.share, 0.01)
        allowed = _SHARE_FOR_BOUNDS * whole_seconds - self._seconds_on_bounds
        if self._bound is None or (is_outdated and allowed > self._seconds_on_bounds):
            start = time.monotonic()
            instance = Instance(self._problem.network, self._problem.demands)
            self._bound = best_bound(instance, self._objective, value, carried, start + allowed)
            self._carried_when_bounded = carried
            self._seconds_on_bounds += time.monotonic() - start

    def _with_gap(self, progress: SearchProgress) -> SearchProgress:
        bound = self._bound if progress.bound is None else progress.bound
        if bound is None or progress.value is None:
            return progress
        return attrs.evolve(progress, bound=bound, gap=gap(progress.value, bound))
