"""The general loop, whose moves the engine makes. It works with every problem."""

import functools
import math
import random

from wdmgroom import Groomer, Objective, Plan, Problem, ingproc
from wdmgroom_plugins.methods.reasons import topped_up
from wdmgroom_plugins.methods.search.budget import Budget
from wdmgroom_plugins.methods.search.compiled import scope
from wdmgroom_plugins.methods.search.judge import Judge
from wdmgroom_plugins.methods.search.modes import OtherModes, SeenBars
from wdmgroom_plugins.methods.search.pairs import Pairs
from wdmgroom_plugins.methods.search.rebuild import Rebuild
from wdmgroom_plugins.methods.search.ruin import Ruin

# Temperatures are in lightpaths' worth.
_HOTTEST, _COLDEST = 0.12, 0.01


class Annealing:
    """Begins with INGPROC's plan. `groomer` holds it until `best_plan` is called."""

    def __init__(self, problem: Problem, objective: Objective, bars: SeenBars) -> None:
        self.groomer = Groomer(problem)
        self._problem, self._objective, self._bars = problem, objective, bars
        # If traffic can cost more than it earns, INGPROC can make the start plan worse.
        earlier = []
        for stage in (self._carry_waiting, self._free_idle_lightpaths):
            if objective.earnings is not None:
                earlier.append((self._rank(), self.groomer.snapshot()))
            stage()
        for rank, snapshot in earlier:
            if rank > self._rank():
                self.groomer.restore(snapshot)

    def _rank(self) -> tuple[float, float]:
        return Judge(self.groomer, self._problem, self._objective)().rank

    def _carry_waiting(self) -> None:
        ingproc(self.groomer)

    def _free_idle_lightpaths(self) -> None:
        """Removing routes would never free a start plan's empty lightpaths."""
        if not self._problem.rearrange or self.groomer.loads().load.all():
            return
        # Under duplex two go at once, so the list is made anew each time.
        while not (loads := self.groomer.loads()).load.all():
            self.groomer.tear_down(int(loads.id[loads.load == 0][0]))
        ingproc(self.groomer)

    def best_plan(self, budget: Budget, enough: int) -> Plan:
        """Search until the budget is spent. For throughput, stop once `enough` is carried.

        The compiled loop does it where it can.
        """
        problem, objective = self._problem, self._objective
        may_add = objective.earnings is not None and self.groomer.remaining.any()
        if not self.groomer.routes(movable=True) and not may_add:
            return self.groomer.plan()
        if not scope.admits(problem):
            self._run(budget, enough)
            return self.groomer.plan()
        from wdmgroom_plugins.methods.search.compiled.annealing import annealed

        start = self.groomer.plan()
        found = annealed(problem, start, objective, budget, enough)
        may_lose = objective.earnings is not None and objective.spending is not None
        return found if found is start or may_lose else topped_up(problem, found)

    def _run(self, budget: Budget, enough: int) -> None:
        groomer, problem, objective = self.groomer, self._problem, self._objective
        pairs, rng = Pairs(problem, objective), random.Random(problem.seed)
        other_modes = OtherModes(groomer, pairs, problem, objective, self._bars)
        rebuild = Rebuild(groomer, pairs, problem, objective, other_modes)
        judge = Judge(groomer, problem, objective)
        best_rank, merit = judge()
        budget.standing.record(best_rank, objective)
        best = current = groomer.snapshot()
        has_backup_routes = any(
            route.backup for demand in groomer.plan().demands for route in demand.routes
        )
        new_ruin = functools.partial(Ruin, groomer, pairs, rng, has_backup_routes)
        ruin, is_throughput = new_ruin(), objective == Objective()
        while (progress := budget.progress()) < 1:
            if is_throughput and best_rank[0] >= enough:
                break
            budget.count_iteration()
            rebuild.apply(ruin.apply(), ruin.left_out)
            new_rank, new_merit = judge()
            if new_rank > best_rank or accepts(new_merit, merit, progress, rng):
                current, merit, ruin = groomer.snapshot(), new_merit, new_ruin()
                if new_rank > best_rank:
                    best, best_rank = current, new_rank
                    budget.standing.record(best_rank, objective)
            else:
                groomer.restore(current)
        groomer.restore(best)


def accepts(new_merit: float, merit: float, progress: float, rng: random.Random) -> bool:
    """A loss is accepted with probability exp(-loss / temperature). `progress` runs from 0 to 1."""
    temperature: float = _HOTTEST * (_COLDEST / _HOTTEST) ** progress
    return new_merit >= merit + temperature * math.log(1 - rng.random())
