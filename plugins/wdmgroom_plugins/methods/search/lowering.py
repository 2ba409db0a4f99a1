"""Lowers the highest wavelength in use.

Few single changes lower it, so a charge for it gives annealing nothing to follow. Instead, the
wavelengths above a ceiling are taken out of the network, and the search wins back the traffic
that was on them. Each time that it does, the ceiling falls, until it meets the bound. Where the
compiled loop can, eviction comes first: it moves lightpaths and leaves their traffic alone.
"""

import math

import attrs
import numpy as np

from wdmgroom import (
    Groomer,
    Lightpath,
    Network,
    Objective,
    Plan,
    Problem,
    Route,
    Tariff,
    find_bound,
    measure,
)
from wdmgroom_plugins.methods.reasons import topped_up
from wdmgroom_plugins.methods.search.annealing import Annealing
from wdmgroom_plugins.methods.search.budget import Budget
from wdmgroom_plugins.methods.search.compiled import scope
from wdmgroom_plugins.methods.search.modes import SeenBars

# Shares of the budget that is left: for a round that has other charges to lower as well, and for
# one that lowers the ceiling by more than one wavelength.
_ROUND_SHARE, _LEAP_SHARE = 0.3, 0.02
# Finding the bound may take these seconds and this share of the time left, but at most half of it.
_BOUND_SECONDS, _BOUND_SHARE = 2, 0.05


class Lowering:
    """The search for an objective that charges for the highest wavelength."""

    def __init__(
        self, problem: Problem, objective: Objective, budget: Budget, bars: SeenBars
    ) -> None:
        self._budget = budget
        self._problem, self._objective, self._bars = problem, objective, bars
        self._others = _without_wavelengths(objective, problem.network)
        self._counts_only_wavelengths = self._others == Objective()
        self._unlike = _unlike_their_scheme(problem)
        # The first plan is judged by the whole objective, so no result is worse than INGPROC's.
        self._best = Annealing(problem, objective, bars).groomer.plan()
        self._bound: int | None = None

    def best_plan(self) -> Plan:
        problem, budget, current = self._problem, self._budget, self._noted(self._best)
        if not self._counts_only_wavelengths or measure(current).blocked:
            current = self._carry(problem, _ROUND_SHARE)
        self._lower(current)
        if self._counts_only_wavelengths and measure(self._best).blocked and budget.progress() < 1:
            # Carrying comes first, so it gets most of what the lowering has left.
            from_the_best = _below(problem.network.wavelengths, problem, self._best)
            self._lower(self._carry(from_the_best, 1 - _ROUND_SHARE))
        if self._objective.earnings is not None:
            return self._best
        # Carrying comes first, and what a ceiling blocked may fit above it.
        return topped_up(problem, self._best)

    def is_proven(self, plan: Plan) -> bool:
        """Whether the plan carries all, and meets a bound that the search came to need."""
        return _highest(plan) == self._bound and not measure(plan).blocked

    def _carry(self, problem: Problem, share: float) -> Plan:
        """A round of annealing on all the wavelengths."""
        offered = sum(demand.amount for demand in problem.demands)
        annealing = Annealing(problem, self._others, self._bars)
        found = annealing.best_plan(self._budget.part(share), offered)
        return self._noted(attrs.evolve(found, network=self._problem.network))

    def _lower(self, current: Plan) -> None:
        if self._counts_only_wavelengths and scope.admits(self._problem):
            current = self._evict(current)
        self._regroom(current)

    def _noted(self, plan: Plan) -> Plan:
        self._best = max(self._best, plan, key=self._objective.rank)
        self._budget.standing.record_plan(self._best)
        return plan

    def _least(self) -> int:
        """No plan that carries as much as the best has fewer wavelengths. It is found only once."""
        if self._bound is None:
            seconds = left = self._budget.seconds_left(1)
            if left is not None:
                seconds = min(left / 2, _BOUND_SECONDS + _BOUND_SHARE * left)
            self._bound = math.floor(find_bound(self._best, "wavelengths", time_limit=seconds))
        return self._bound

    def _evict(self, plan: Plan) -> Plan:
        from wdmgroom_plugins.methods.search.compiled.descent import descended

        budget = self._budget.part(_ROUND_SHARE) if _can_regroom(plan) else self._budget
        floor = max(_floor(self._problem, plan, self._unlike), self._bound or 0)
        return self._noted(
            descended(self._problem, plan, self._objective, budget, floor, self._least)
        )

    def _regroom(self, current: Plan) -> None:
        """Rounds of annealing under ever lower ceilings. The steps double while they succeed."""
        problem, budget, step = self._problem, self._budget, 1
        share = 1 if self._counts_only_wavelengths else _ROUND_SHARE
        while budget.progress() < 1:
            floor = _floor(problem, current, self._unlike)
            if self._counts_only_wavelengths:
                floor = max(floor, self._least())
            if _highest(current) <= floor:
                return
            budget.count_iteration()
            ceiling, enough = max(floor, _highest(current) - step), measure(self._best).carried
            annealing = Annealing(_below(ceiling, problem, current), self._others, self._bars)
            found = annealing.best_plan(budget.part(share if step == 1 else _LEAP_SHARE), enough)
            found = self._noted(attrs.evolve(found, network=problem.network))
            if found is self._best or measure(found).carried >= enough:
                current, step = found, 2 * step
            elif step == 1:
                return
            else:
                step = 1


def _can_regroom(plan: Plan) -> bool:
    """False if each unit needs a lightpath of its own from end to end, and has one."""
    network = plan.network
    if measure(plan).blocked:
        return True
    smallest = min(demand.rate for demand in plan.demands)
    shares = 2 * smallest <= max(link.capacity for link in network.links)
    return network.multiplexing and (shares or any(node.equipment.grooms for node in network.nodes))


def _without_wavelengths(objective: Objective, network: Network) -> Objective:
    tariff = attrs.evolve(objective.spending or Tariff(), wavelengths=0)
    has_charges = np.concatenate(tariff.charges(network)).any()
    return Objective(tariff if has_charges else None, objective.earnings)


def _kept(problem: Problem) -> Plan | None:
    return None if problem.rearrange else problem.start


def _unlike_their_scheme(problem: Problem) -> list[int]:
    """The start plan's demands that are protected without a scheme, or unprotected despite one."""
    if problem.start is None:
        return []
    fresh = Groomer(attrs.evolve(problem, start=None, rearrange=False)).plan().demands
    return [
        index
        for index, demand in enumerate(problem.start.demands)
        if demand.routes and demand.protected != fresh[index].protected
    ]


def _floor(problem: Problem, plan: Plan, unlike: list[int]) -> int:
    """The lowest ceiling. The `unlike` demands must fit, or they would come back as new ones."""
    routes = [route for index in unlike for route in plan.demands[index].routes]
    ids = {identifier for route in routes for identifier in route.lightpaths + route.backup}
    tops = [_top(lightpath) for lightpath in plan.lightpaths if lightpath.id in ids]
    return max(1, _highest(_kept(problem)), *tops)


def _top(lightpath: Lightpath) -> int:
    of_backup = lightpath.backup.wavelengths if lightpath.backup else ()
    return max(lightpath.wavelengths + of_backup) + lightpath.slots - 1


def _highest(plan: Plan | None) -> int:
    return 0 if plan is None else max(map(_top, plan.lightpaths), default=0)


def _below(ceiling: int, problem: Problem, plan: Plan) -> Problem:
    """The problem with no wavelength above the ceiling, starting from what is left of the plan."""
    links = [
        attrs.evolve(link, wavelengths=min(link.wavelengths, ceiling))
        for link in problem.network.links
    ]
    network = attrs.evolve(problem.network, links=links)
    if _kept(problem) is not None:
        # A start plan is kept or movable as a whole, so what was added to it is placed anew.
        return attrs.evolve(problem, network=network)
    lightpaths = [lightpath for lightpath in plan.lightpaths if _top(lightpath) <= ceiling]
    ids = {lightpath.id for lightpath in lightpaths}

    def fits(route: Route) -> bool:
        return ids.issuperset(route.lightpaths + route.backup)

    demands = [
        attrs.evolve(demand, routes=[route for route in demand.routes if fits(route)])
        for demand in plan.demands
    ]
    start = Plan(network, lightpaths, demands)
    return attrs.evolve(problem, network=network, start=start, rearrange=True)
