"""Greedy, search, the ILP and the bounds keep their order."""

import itertools
import math
import random

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wdmgroom
from support import LINE, networks
from wdmgroom.optimise.bounds import relaxation
from wdmgroom_plugins.methods import Greedy, Search
from wdmgroom_plugins.methods.search import annealing
from wdmgroom_plugins.methods.search.annealing import accepts

objectives = st.sampled_from(["throughput", "throughput", "lightpaths", "wavelength_links", "cost"])
unlike_problems = networks.problems(nodes=4, wavelengths=2, demands=8) | networks.problems(
    nodes=4, wavelengths=2, demands=8, rates=(10, 40, 100)
)


def rounded(plan, objective):
    carried, used = objective.rank(plan)
    return carried, round(used, 6)


@settings(max_examples=80)
@given(unlike_problems, objectives)
def test_greedy_search_optimum_and_bound_are_in_order(problem, objective):
    problem = attrs.evolve(problem, objective=objective)
    greedy, searched = Greedy().solve(problem), Search(iterations=40).solve(problem).plan
    exact = wdmgroom.solve_ilp(greedy, objective)
    plans = [greedy, searched, exact.plan]
    assert exact.status == "optimal"
    assert [wdmgroom.verify_plan(plan) for plan in plans] == [[]] * 3
    ranks = [rounded(plan, problem.linear_objective()) for plan in plans]
    assert ranks == sorted(ranks)
    demands = [demand for plan in plans for demand in plan.demands]
    assert all(demand.blocked for demand in demands if demand.carried_count < demand.count)
    best = problem.linear_objective().value(exact.plan)
    for most_nodes in (relaxation.MOST_NODES_WITH_CUTS, 0):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(relaxation, "MOST_NODES_WITH_CUTS", most_nodes)
            bound = wdmgroom.find_bound(exact.plan, objective)
        assert best <= bound if objective == "throughput" else bound <= best + 1e-6


def six_node(**options):
    return wdmgroom.solve(
        "six-node", **{"wavelengths": 3, "capacity": "OC-48", "transceivers": 3} | options
    )


def test_with_iterations_it_is_repeatable_and_beats_its_start():
    method = {"type": "search", "iterations": 300}
    first = six_node(method=method)
    assert first == six_node(method=method) != six_node(method=method, seed=2)
    assert wdmgroom.measure(first).carried > wdmgroom.measure(six_node()).carried


@pytest.mark.parametrize("limit", ["iterations", "time_limit"])
def test_with_no_room_to_search_it_returns_its_start(limit):
    assert six_node(method={"type": "search", limit: 0}) == six_node()


@pytest.mark.parametrize("objective", ["lightpaths", "wavelength_links", "cost"])
def test_minimising_saves_without_dropping_traffic(objective):
    options = {
        "wavelengths": 8,
        "transceivers": 9,
        "prices": {"transceiver": 5, "grooming_port": 1},
    }
    start = wdmgroom.measure(six_node(**options))
    found = wdmgroom.measure(
        six_node(method={"type": "search", "iterations": 300}, objective=objective, **options)
    )
    assert (start.throughput, found.throughput) == (1, 1)
    assert getattr(found, objective) < getattr(start, objective)


def test_any_run_can_report_its_gap(write):
    study = """
    network = { topology = "six-node", wavelengths = 3, capacity = "OC-48" }
    solve.bound = true
    sweep."nodes.transceivers" = [3, 7]
    """
    scarce, ample = wdmgroom.run(write("study.toml", study), "out", report=False).runs
    assert 758 <= scarce["bound"] < 6 * 3 * 48
    assert (scarce["gap"], scarce["status"]) == (
        pytest.approx(1 - scarce["carried"] / scarce["bound"]),
        "feasible",
    )
    assert ample["bound"] == 957


@pytest.mark.parametrize(("units", "status"), [(4, "optimal"), (5, "feasible")])
def test_a_minimum_is_optimal_only_if_all_is_carried(units, status):
    study = {
        "network": {"links": [["A", "B"]], "wavelengths": 1, "capacity": 4},
        "traffic": [["A", "B", 1, units]],
        "solve": {"objective": "lightpaths", "bound": True},
    }
    (run,) = wdmgroom.run(study, "out", report=False).runs
    assert (run["bound"], run["gap"], run["status"]) == (1, 0, status)


@pytest.mark.parametrize(
    ("units", "bound", "status"), [(4, 4, "optimal"), (5, None, "iteration limit")]
)
def test_the_search_claims_the_optimum_only_if_all_is_carried(units, bound, status):
    problem = wdmgroom.make_problem(LINE, [("A", "B", 1, units)], wavelengths=1, capacity=4)
    solution = Search(iterations=5).solve(problem)
    assert (solution.bound, solution.status) == (bound, status)


def test_annealing_accepts_a_worse_plan_as_often_as_its_temperature_says():
    rng = random.Random(1)

    def share_accepted(loss, progress):
        return sum(accepts(-loss, 0, progress, rng) for _ in range(4000)) / 4000

    assert share_accepted(0, 0) == share_accepted(-1, 1) == 1
    assert share_accepted(0.12, 0) == pytest.approx(math.exp(-1), abs=0.03)
    assert share_accepted(0.02, 1) == pytest.approx(math.exp(-2), abs=0.03)
    assert share_accepted(0.5, 1) == 0


def test_the_general_loop_goes_on_from_a_worse_plan(monkeypatch):
    merits = []

    def spy(new_merit, merit, progress, rng):
        merits.append(merit)
        return accepts(new_merit, merit, progress, rng)

    monkeypatch.setattr(annealing, "accepts", spy)
    six_node(method={"type": "search", "iterations": 300}, policy="load-aware")
    steps = [after - before for before, after in itertools.pairwise(merits)]
    assert sum(step < 0 for step in steps) >= 10


def test_a_method_whose_plan_beats_its_own_bound_is_refused(write):
    @attrs.frozen
    class Boastful:
        def solve(self, problem):
            return wdmgroom.Solution(Greedy().solve(problem), bound=1)

    study = {
        "network": {"links": LINE, "wavelengths": 1, "capacity": 9},
        "traffic": [["A", "B", 2]],
    }
    with pytest.raises(wdmgroom.WdmgroomError, match="a plan of 2, which beats the bound 1"):
        wdmgroom.run(study | {"solve": {"method": Boastful()}}, "out", report=False)


@settings(max_examples=40)
@given(networks.problems())
def test_a_groomer_can_remove_routes_and_go_back(problem):
    groomer = wdmgroom.Groomer(problem)
    wdmgroom.ingproc(groomer)
    plan, snapshot = groomer.plan(), groomer.snapshot()
    for demand, lightpaths, _ in groomer.routes()[::2]:
        groomer.remove(demand, lightpaths)
    groomer.carry(range(len(problem.demands))[::-1])
    changed, usage = wdmgroom.measure(groomer.plan()), groomer.usage()
    assert wdmgroom.verify_plan(groomer.plan()) == []
    assert usage == pytest.approx(
        (changed.carried, changed.lightpaths, changed.wavelength_links, changed.cost)
    )
    groomer.restore(snapshot)
    assert groomer.plan() == plan


@settings(max_examples=70)
@given(networks.problems())
def test_carrying_in_bulk_is_placing_one_by_one(problem):
    with pytest.MonkeyPatch.context() as patch:
        # So short a log fills up, and the kernel has to come back for more room.
        patch.setattr("wdmgroom.engine.static.progress._LOG_LENGTH", 20)
        bulk = wdmgroom.Groomer(problem)
    single = wdmgroom.Groomer(problem)
    for limits in ({"multihop": False}, {"new_lightpaths": False}, {}):
        bulk.carry(range(len(problem.demands)), **limits)
        for demand in range(len(problem.demands)):
            while single.place(demand, **limits):
                pass
        assert bulk.plan() == single.plan()
        assert "multihop" not in limits or all(len(ids) == 1 for _, ids, _ in bulk.routes())


def test_a_plan_that_costs_nothing_is_optimal(write):
    study = {
        "network": {"links": LINE, "wavelengths": 1, "capacity": 9},
        "traffic": [["A", "C", 2]],
    }
    solve = {"objective": "cost", "bound": True}
    (run,) = wdmgroom.run(
        study | {"solve": solve, "prices": {"converter": 1}}, "out", report=False
    ).runs
    assert (run["cost"], run["bound"], run["status"]) == (0, 0, "optimal")
