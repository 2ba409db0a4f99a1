"""Lowers the highest wavelength in use.

Few single changes lower it, so a charge for it gives annealing nothing to follow. Instead, the
wavelengths above a ceiling are taken out of the network, and the search wins back the traffic
that was on them. Each time that it does, the ceiling falls.
"""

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
    ingproc,
    measure,
)
from wdmgroom_plugins.methods.search.annealing import Annealing
from wdmgroom_plugins.methods.search.budget import Budget
from wdmgroom_plugins.methods.search.modes import SeenBars

# Shares of the budget that is left: for a round that has other charges to lower as well, and for
# one that lowers the ceiling by more than one wavelength.
_ROUND_SHARE, _LEAP_SHARE = 0.3, 0.02


def lowest_plan(problem: Problem, objective: Objective, budget: Budget, bars: SeenBars) -> Plan:
    others = _without_wavelengths(objective, problem.network)
    share = 1 if others == Objective() else _ROUND_SHARE
    # The first plan is judged by the whole objective, so that no result is worse than INGPROC's.
    best = Annealing(problem, objective, bars).groomer.plan()
    budget.standing.record_plan(best)
    annealing = Annealing(problem, others, bars)
    annealing.run(budget.part(_ROUND_SHARE), sum(demand.amount for demand in problem.demands))
    current = annealing.groomer.plan()
    best = max(best, current, key=objective.rank)
    budget.standing.record_plan(best)
    step, unlike = 1, _unlike_their_scheme(problem)
    while budget.progress() < 1 and _highest(current) > (floor := _floor(problem, current, unlike)):
        budget.count_iteration()
        ceiling, enough = max(floor, _highest(current) - step), measure(best).carried
        annealing = Annealing(_below(ceiling, problem, current), others, bars)
        annealing.run(budget.part(share if step == 1 else _LEAP_SHARE), enough)
        found = attrs.evolve(annealing.groomer.plan(), network=problem.network)
        best = max(best, found, key=objective.rank)
        budget.standing.record_plan(best)
        if best is found or measure(found).carried >= enough:
            current, step = found, 2 * step
        elif step == 1:
            break
        else:
            step = 1
    return best if objective.earnings is not None else _topped_up(problem, best)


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


def _topped_up(problem: Problem, plan: Plan) -> Plan:
    """Carrying comes first, and what a ceiling blocked may fit above it."""
    if not measure(plan).blocked:
        return plan
    groomer = Groomer(attrs.evolve(problem, start=plan, rearrange=False))
    ingproc(groomer)
    return groomer.plan()
