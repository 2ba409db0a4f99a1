"""The search as a method, and its stages."""

from contextlib import nullcontext
from typing import ClassVar

import attrs
import numpy as np

from wdmgroom import Objective, Plan, Problem, Reporter, Solution, best_of
from wdmgroom_plugins.methods.bars import watching
from wdmgroom_plugins.methods.reasons import with_reasons
from wdmgroom_plugins.methods.search.annealing import Annealing
from wdmgroom_plugins.methods.search.budget import Budget
from wdmgroom_plugins.methods.search.compiled import scope
from wdmgroom_plugins.methods.search.lowering import Lowering
from wdmgroom_plugins.methods.search.modes import SeenBars
from wdmgroom_plugins.methods.search.standing import Standing
from wdmgroom_plugins.options import ranged

_SECONDS = 10


@attrs.frozen
class Search:
    """Start from INGPROC's plan, then remove and rebuild parts of it, for the objective.

    Stops after `time_limit` seconds or `iterations`, whichever is first; with neither, after 10
    seconds. With `iterations` alone the result is repeatable. `searches` is the number of seeds
    to try, on the free cores: by default one, or one for each core if only time limits it.
    """

    OPTIMISES: ClassVar[bool] = True

    time_limit: float | None = ranged(None)
    iterations: int | None = ranged(None)
    searches: int | None = ranged(None, 1, 1000)

    def warm_up(self, problem: Problem) -> None:
        warm_up(problem)

    def solve(self, problem: Problem) -> Solution:
        warm_up(problem)
        is_unlimited = self.time_limit is None and self.iterations is None
        count = self.searches or (None if self.iterations is None else 1)
        return best_of(problem, self._search, count, _SECONDS if is_unlimited else self.time_limit)

    def _search(self, problem: Problem, seconds: float | None) -> Solution:
        with Reporter(problem) as reporter:
            # Another process has its own kernels to load, and must still end with the first.
            warm_up(problem)
            if seconds is not None:
                seconds = max(0, seconds - reporter.seconds)
            return improve(problem, seconds, self.iterations, reporter)


def warm_up(problem: Problem) -> None:
    """Load or compile the compiled loop, if the problem will use it."""
    if scope.admits(problem):
        from wdmgroom_plugins.methods.search.compiled.loading import load_kernels

        load_kernels()


def improve(
    problem: Problem, seconds: float | None, iterations: int | None, reporter: Reporter
) -> Solution:
    """INGPROC's plan or a better one. INGPROC's own time counts, but it is always finished."""
    objective = problem.linear_objective()
    budget = Budget(seconds, iterations, Standing(objective, reporter))
    bars = SeenBars(problem)
    with watching(problem, bars.note) if problem.network.modes else nullcontext(problem) as watched:
        plan, is_proven = _best_plan(watched, objective, budget, bars)
    status = budget.status()
    if objective.earnings is not None:
        plan = with_reasons(problem, plan)
    is_all_carried = all(demand.carried_count == demand.count for demand in plan.demands)
    if is_proven or (objective.spending is None and is_all_carried):
        return Solution(plan, objective.value(plan), "optimal")
    return Solution(plan, None, status)


def _best_plan(
    problem: Problem, objective: Objective, budget: Budget, bars: SeenBars
) -> tuple[Plan, bool]:
    """The plan, and whether it is known to meet a bound."""
    if objective.spending is not None and np.any(objective.spending.wavelengths):
        lowering = Lowering(problem, objective, budget, bars)
        plan = lowering.best_plan()
        return plan, lowering.is_proven(plan)
    offered = sum(demand.amount for demand in problem.demands)
    return Annealing(problem, objective, bars).best_plan(budget, offered), False
