"""The optimum of a tiny problem, by trying every plan that the verifier accepts."""

import itertools

import attrs

import wdmgroom
from wdmgroom import Lightpath, Plan, Route, RoutedDemand


def candidate_lightpaths(network):
    """Every walk that enters no port twice and could be lit on its own."""
    found = []

    def extend(nodes, wavelengths):
        for link in network.links:
            for wavelength in range(1, link.wavelengths + 1) if link.source == nodes[-1] else ():
                if (link.target, wavelength) in zip(nodes[1:], wavelengths, strict=True):
                    continue
                longer = Lightpath(0, [*nodes, link.target], [*wavelengths, wavelength])
                rules = {it.rule for it in wdmgroom.verify_plan(Plan(network, [longer], []))}
                if not rules:
                    found.append(longer)
                if rules <= {"receivers", "continuity"}:
                    extend(longer.nodes, longer.wavelengths)

    for node in network.nodes:
        extend([node.name], [])
    return found


def virtual_topologies(network, candidates, chosen=(), first=0):
    yield chosen
    for position in range(first, len(candidates)):
        more = (*chosen, attrs.evolve(candidates[position], id=len(chosen)))
        if not wdmgroom.verify_plan(Plan(network, more, [])):
            yield from virtual_topologies(network, candidates, more, position)


def routes(lightpaths, visited, target):
    for it in lightpaths:
        if it.nodes[0] == visited[-1] and it.nodes[-1] not in visited:
            rests = (
                [()]
                if it.nodes[-1] == target
                else routes(lightpaths, [*visited, it.nodes[-1]], target)
            )
            yield from ((it.id, *rest) for rest in rests)


def all_measures(problem):
    """The measures of every feasible plan that leaves no lightpath empty."""
    units = [it for it in problem.demands for _ in range(it.count)]
    for lightpaths in virtual_topologies(problem.network, candidate_lightpaths(problem.network)):
        options = [[(), *routes(lightpaths, [it.source], it.target)] for it in units]
        for picked in itertools.product(*options):
            if len({identifier for route in picked for identifier in route}) < len(lightpaths):
                continue
            demands = [
                RoutedDemand(it.source, it.target, it.rate, 1, [Route(1, route)] * bool(route))
                for it, route in zip(units, picked, strict=True)
            ]
            plan = Plan(problem.network, lightpaths, demands)
            if not wdmgroom.verify_plan(plan):
                yield wdmgroom.measure(plan)
