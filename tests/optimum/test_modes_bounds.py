"""With modes, no plan beats a bound, and the bounds see slots, reach and what modes cost."""

import math

import attrs
import pytest

import wdmgroom
from support import mode_cases
from support.mode_cases import OBJECTIVES, empty_plan, objective_of, random_case
from wdmgroom import Demand, Equipment, Link, Mode, Network, Node
from wdmgroom.optimise.bounds import mode_relaxation, priced, relaxation
from wdmgroom_plugins.methods.search.method import Search


@pytest.fixture
def use_bound(monkeypatch):
    """Chooses the relaxation of small networks, that of large ones, or counting alone."""
    nodes, flows = mode_relaxation.MOST_NODES_BY_SOURCE, relaxation.MOST_FLOWS
    # Prices have tests of their own.
    monkeypatch.setattr(priced, "most_earned", lambda *_: math.inf)
    monkeypatch.setattr(priced, "least_used", lambda *_: -math.inf)

    def use(kind):
        monkeypatch.setattr(
            mode_relaxation, "MOST_NODES_BY_SOURCE", 0 if kind == "large" else nodes
        )
        monkeypatch.setattr(relaxation, "MOST_FLOWS", -1 if kind == "counting" else flows)

    return use


def check_bounds(plan, names, use_bound):
    assert wdmgroom.verify_plan(plan) == []
    for kind in ("large", "small"):
        use_bound(kind)
        for name in names:
            objective = objective_of(name, plan)
            bound, value = wdmgroom.find_bound(plan, objective), objective.value(plan)
            assert value <= bound + 1e-6 if objective.maximises else value >= bound - 1e-6


@pytest.mark.parametrize("seed", range(300, 316))
def test_no_method_beats_a_bound(seed, use_bound):
    network, demands = random_case(seed, demands=4, slots=(3, 4, 6))
    name, greedy = OBJECTIVES[seed % 8], mode_cases.greedy_plan(network, demands)
    objective = objective_of(name, greedy)
    problem = attrs.evolve(mode_cases.problem_of(network, demands), objective=objective)
    searched = Search(iterations=10).solve(problem).plan
    check_bounds(greedy, OBJECTIVES, use_bound)
    for plan in (searched, wdmgroom.solve_ilp(searched, objective, 600).plan):
        check_bounds(plan, [name], use_bound)


@pytest.mark.parametrize("seed", range(403, 419))
def test_no_enumerated_plan_of_any_widths_beats_a_bound(seed, use_bound):
    network, demands = random_case(seed, shapes=[["AB"], ["AB", "BC"]])
    start, name = empty_plan(network, demands), OBJECTIVES[seed % 8]
    kinds = mode_cases.loopless_kinds(network, lambda mode: range(1, network.wavelengths + 1))
    check_bounds(mode_cases.Enumeration(start, kinds, name, start).best, [name], use_bound)


def line(modes, demands, band=10, multiplexing=True):
    """A greedy plan on A - B - C, of 100 km each. B regenerates at a price, and does not groom."""
    relay = Equipment(
        grooming_ports=wdmgroom.GroomingPorts(0, 0), regenerators=[wdmgroom.RegeneratorPool(None)]
    )
    nodes = [Node("A"), Node("B", relay, prices=wdmgroom.NodePrices(regenerator=3)), Node("C")]
    links = [Link(*ends, band, 1000, km=100) for ends in ("AB", "BC")]
    network = Network(nodes, links, modes=modes, multiplexing=multiplexing)
    return mode_cases.greedy_plan(network, demands)


@pytest.mark.parametrize("kind", ["counting", "small", "large"])
def test_widths_count(kind, use_bound):
    use_bound(kind)
    modes = [Mode("wide", 10, slots=2), Mode("too short", 100, reach=99)]
    assert wdmgroom.find_bound(line(modes, [Demand("A", "C", 10, 9)])) == 50
    plan = line(modes, [Demand("A", "C", 10, 3)])
    assert wdmgroom.find_bound(plan, "wavelength_links") == 12
    assert wdmgroom.find_bound(plan, "wavelengths") == 6


@pytest.mark.parametrize("kind", ["counting", "small", "large"])
@pytest.mark.parametrize(("multiplexing", "slots"), [(True, 5), (False, 8)])
def test_an_elastic_lightpath_has_one_guard(kind, multiplexing, slots, use_bound):
    use_bound(kind)
    modes = [Mode("elastic", slot_capacity=10, guard=1)]
    plan = line(modes, [Demand("A", "B", 10, 4)], multiplexing=multiplexing)
    assert wdmgroom.find_bound(plan, "wavelength_links") == slots


@pytest.mark.parametrize("kind", ["small", "large"])
def test_reach_costs_a_regenerator_or_a_dearer_mode(kind, use_bound):
    use_bound(kind)
    modes = [Mode("near", 10, reach=100, price=2, power=6), Mode("far", 10, price=7, power=4)]
    plan = line(modes, [Demand("A", "C", 10, 2), Demand("A", "B", 10)])
    assert wdmgroom.find_bound(plan, "cost") == pytest.approx(2 * (2 + 3) + 2)
    assert wdmgroom.find_bound(plan, "power") == pytest.approx(3 * 4)
