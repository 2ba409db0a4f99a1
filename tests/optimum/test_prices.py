"""No plan beats the bound of any prices, and good prices give the linear program's bound."""

import math

import attrs
import numpy as np
import pytest

import wdmgroom
from support import LINE, SHARED, mixed, needs_shared, rwa, tiny
from support.enumeration import nothing_carried, tiny_problem
from support.starts import random_plan
from wdmgroom import Objective, Tariff
from wdmgroom.optimise.bounds import priced, relaxation
from wdmgroom.optimise.bounds.pricing.market import Market
from wdmgroom.optimise.bounds.pricing.offers import Offers, OffersOfWholeLightpaths
from wdmgroom.optimise.instance import Instance
from wdmgroom_plugins.methods import Greedy


def with_like_lightpaths(problem):
    links = [attrs.evolve(link, capacity=10) for link in problem.network.links]
    network = attrs.evolve(problem.network, links=links, multiplexing=True)
    return attrs.evolve(problem, network=network)


def floors_at_random_prices(market, rng):
    kinds = [Offers, OffersOfWholeLightpaths] if market.has_part_filled_lightpaths else [Offers]
    supply = np.concatenate(market.supply)
    for kind in kinds * 4:
        numbers = rng.exponential(rng.choice([0.1, 1, 10]), len(supply))
        prices = market.by_kind(numbers * np.isfinite(supply) * (rng.random(len(supply)) < 0.5))
        shares = rng.dirichlet(np.ones(len(market.fibers)))
        yield kind(market, prices._replace(highest=shares * market.wavelength_charge)).floor()


def assert_not_beaten(problem, plan, objective):
    assert wdmgroom.verify_plan(plan) == []
    instance, value = Instance(problem.network, problem.demands), objective.value(plan)
    carried = wdmgroom.measure(plan).carried
    if not carried or not value:
        return
    floors = [
        *floors_at_random_prices(Market(instance, objective, carried), np.random.default_rng(1))
    ]
    if objective.maximises:
        floors.append(-priced.most_earned(instance, objective, -math.inf, math.inf))
    else:
        floors.append(priced.least_used(instance, objective, carried, value, math.inf, math.inf))
    assert np.all(np.array(floors) <= (-value if objective.maximises else value))


@pytest.mark.parametrize("seed", range(16))
def test_the_optimum_does_not_beat_any_prices(seed):
    problem = [tiny.mixed_problem, tiny_problem][seed % 4 == 0](seed)
    if seed % 2:
        problem = with_like_lightpaths(problem)
    for objective in tiny.objectives_for(problem, seed)[seed % 3 :: 3]:
        best = wdmgroom.solve_ilp(nothing_carried(problem), objective).plan
        assert_not_beaten(problem, best, objective)


@pytest.mark.parametrize("seed", range(9))
def test_with_modes_or_a_start_no_plan_beats_any_prices(seed):
    problem = mixed.mixed_problem(seed, modes=seed % 3 != 0)
    if not problem.network.modes:
        problem = attrs.evolve(problem, start=random_plan(problem, seed))
    plan = Greedy().solve(problem)
    for objective in tiny.objectives_for(problem, seed)[seed % 2 :: 2]:
        assert_not_beaten(problem, plan, objective)


@pytest.mark.parametrize(
    ("objective", "options"),
    [
        (Objective(), {"wavelengths": 3, "transceivers": 3}),
        (Objective(), {"wavelengths": 3, "transceivers": 3, "grooming": "none"}),
        (Objective(Tariff(lightpath=0.9)), {"wavelengths": 8}),
        (Objective(Tariff(wavelength_link=1, transmitter=4, switched=0.01)), {"wavelengths": 2}),
        (Objective(Tariff(wavelengths=1.5)), {"wavelengths": 8, "fibers": 2}),
    ],
)
def test_prices_reach_the_linear_programs_bound(objective, options, monkeypatch):
    plan = wdmgroom.solve("six-node", capacity="OC-48", **options)
    exact = wdmgroom.find_bound(plan, objective)
    monkeypatch.setattr(relaxation, "MOST_NODES_WITH_CUTS", 0)
    monkeypatch.setattr(relaxation, "MOST_FLOWS", 0)
    bound = wdmgroom.find_bound(plan, objective)
    assert wdmgroom.find_bound(plan, objective) == bound == pytest.approx(exact, rel=0.003)


def test_a_narrow_link_inside_the_network_counts():
    links = [
        {"source": source, "target": target, "capacity": capacity}
        for source, target, capacity in [("A", "B", 12), ("B", "C", 3), ("C", "D", 12)]
    ]
    plan = wdmgroom.solve(links, [("A", "D", 1, 20)], wavelengths=1)
    assert wdmgroom.find_bound(plan) == 3


def test_a_load_that_is_exactly_whole_is_not_rounded_up():
    """On a ring of 40, the 21 lightpaths have two ways to go, and 42 share them evenly."""
    ring = [(node, (node + 1) % 40) for node in range(40)]
    for count, least in ((21, 11), (42, 21)):
        traffic = [(node, node + 20, 1, count // 7) for node in range(7)]
        plan = wdmgroom.solve(ring, traffic, wavelengths=50, capacity=1)
        assert wdmgroom.find_bound(plan, "wavelengths") == least


@needs_shared
@pytest.mark.parametrize("name", ["ATT", "NSF2.48"])
def test_the_bound_on_wavelengths_is_the_optimum_of_set_w(name):
    problem, best = rwa.instance(SHARED / "benchmarks" / "rwa", name)
    assert wdmgroom.find_bound(Greedy().solve(problem), "wavelengths") == best


def test_prices_show_what_is_short_in_the_objectives_unit():
    traffic = [wdmgroom.Demand("A", "C", 3, 9, revenue=5)]
    problem = wdmgroom.make_problem(
        LINE, traffic, wavelengths=4, capacity=12, node={"C": {"transceivers": 2}}
    )
    for objective, worth in (("throughput", 12), ("lightpaths", 12), ("revenue", 20)):
        prices = wdmgroom.prices(attrs.evolve(problem, objective=objective))
        assert prices == wdmgroom.prices(problem, objective)
        assert prices.receivers == pytest.approx({"A": 0, "B": 0, "C": worth}, abs=0.01)
        assert max(*prices.links.values(), *prices.transmitters.values()) < 0.01


def test_prices_take_an_objective_only_if_it_fits():
    problem = wdmgroom.make_problem(LINE, [("A", "B", 3, 9)], wavelengths=1, capacity=12, fibers=2)
    prices = wdmgroom.prices(problem, wdmgroom.Objective(earnings=[5]))
    assert prices.links["A", "B"] == pytest.approx(20, abs=0.01)
    for objective in ("revenue", "profit", wdmgroom.Objective(earnings=[5, 5])):
        with pytest.raises(wdmgroom.InputError):
            wdmgroom.prices(problem, objective)


@pytest.mark.parametrize("traffic", [[], [("A", "C", 99)]])
def test_with_nothing_to_carry_all_is_free(traffic):
    prices = wdmgroom.prices(wdmgroom.make_problem(LINE, traffic, wavelengths=1, capacity=4))
    assert {*prices.links.values(), *prices.transmitters.values()} == {0}
    with pytest.raises(wdmgroom.InputError, match="make_problem"):
        wdmgroom.prices("nsfnet")


def test_a_middling_network_also_gets_the_linear_program():
    """It rounds each node's traffic up to whole lightpaths, which prices do not."""
    options = {"wavelengths": 40, "transceivers": 40, "capacity": "OC-192", "selection": "MAF"}
    plan = wdmgroom.solve("topohub:gabriel/60/2", {"type": "random", "count": 400}, **options)
    in_a_hurry = wdmgroom.find_bound(plan, "wavelength_links", time_limit=25)
    used = wdmgroom.measure(plan).wavelength_links
    assert in_a_hurry < wdmgroom.find_bound(plan, "wavelength_links") == 1317 <= used
