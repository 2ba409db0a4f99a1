"""The ILP against enumeration, the paper, and its own limits."""

import math

import pytest

import wdmgroom
from support import LINE
from support.enumeration import OBJECTIVES, all_outcomes, assert_best, nothing_carried, tiny_problem
from wdmgroom.optimise import highs
from wdmgroom.optimise.ilp.formulation import Formulation
from wdmgroom.optimise.ilp.scope import Scope
from wdmgroom.optimise.ilp_layers.optics import LayerOptics
from wdmgroom_plugins.methods import ilp


@pytest.mark.parametrize("seed", range(40))
def test_the_ilp_equals_exhaustive_enumeration(seed):
    problem = tiny_problem(seed)
    every = list(all_outcomes(problem))
    for objective in OBJECTIVES:
        assert_best(wdmgroom.solve_ilp(nothing_carried(problem), objective), objective, every)


def test_it_proves_957_on_the_six_node_instance(write):
    study = """
    network = { topology = "six-node", wavelengths = 3, capacity = "OC-48" }
    nodes.transceivers = 5
    solve.method = "ilp"
    """
    (run,) = wdmgroom.run(write("study.toml", study), "out", report=False).runs
    assert (run["carried"], run["bound"], run["gap"], run["status"]) == (957, 957, 0, "optimal")


def test_parallel_lightpaths_are_not_pooled_for_40g_beside_100g():
    """Two 100G lightpaths hold four 40G units, not five; 10G fills what they leave."""
    demands = [("A", "B", "40G", 5), ("A", "B", "10G", 3), ("B", "C", "100G", 1)]
    plan = wdmgroom.solve(LINE, demands, wavelengths=2, capacity="100G", method="ilp")
    assert [demand.carried_count for demand in plan.demands] == [4, 3, 1]
    assert plan.demands[0].blocked == "no path"


def test_the_heuristic_start_is_a_solution_of_the_program():
    options = {"wavelengths": 3, "capacity": "OC-48", "transceivers": 4}
    plan = wdmgroom.solve(
        "six-node", conversion="full", grooming={"type": "ports", "ports": 2}, **options
    )
    problem = wdmgroom.make_problem(
        "six-node", "network", conversion="full", grooming={"type": "ports", "ports": 2}, **options
    )
    scope = Scope(problem.network, problem.demands, "throughput", None, ())
    formulation = Formulation(scope, LayerOptics(scope))
    program = formulation.program
    for key, value in formulation.warm_start(plan).items():
        program.uppers[program.columns[key]] = value
    answer = highs.solve(program, formulation.carried, math.inf, maximise=True)
    assert (
        wdmgroom.measure(formulation.extract(answer.values)).carried
        == wdmgroom.measure(plan).carried
    )


def test_the_least_is_not_optimal_while_more_might_be_carried():
    """Carrying nothing needs no lightpath, and there is no time to learn that more can be."""
    problem = wdmgroom.make_problem(LINE, [("A", "C", 1)], wavelengths=1, capacity=4)
    solution = wdmgroom.solve_ilp(nothing_carried(problem), "lightpaths", time_limit=0)
    assert (solution.plan.lightpaths, solution.bound, solution.status) == ((), 0, "time limit")


def test_with_nothing_to_carry_an_idle_lightpath_is_not_optimal():
    network = wdmgroom.make_problem(LINE, wavelengths=1, capacity=4).network
    idle = wdmgroom.Plan(network, [wdmgroom.Lightpath(0, "AB", [1])], [])
    solution = wdmgroom.solve_ilp(idle, "lightpaths")
    assert (solution.plan.lightpaths, solution.bound, solution.status) == ((), 0, "optimal")


@pytest.mark.parametrize("function", ["solve_ilp", "find_bound"])
def test_an_unknown_objective_is_refused(function):
    plan = nothing_carried(tiny_problem(0))
    with pytest.raises(wdmgroom.InputError, match='Did you mean "lightpaths"'):
        getattr(wdmgroom, function)(plan, "lightpath")


def test_out_of_time_it_returns_a_verified_plan_with_a_bound(write):
    study = """
    network = { topology = "nsfnet", wavelengths = 8, capacity = "OC-192" }
    nodes.transceivers = 12
    traffic = "random"
    sweep."solve.method" = ["greedy", { type = "ilp", time_limit = 0.5 }]
    """
    greedy, ilp = wdmgroom.run(write("study.toml", study), "out", jobs=1, report=False).runs
    assert greedy["carried"] <= ilp["carried"] < ilp["bound"] <= ilp["offered"]
    assert ilp["status"] == "time limit"


@pytest.mark.parametrize(
    ("network", "traffic", "words"),
    [
        (
            "topology = 'topohub:gabriel/275/0', capacity = 'OC-192'",
            "{type = 'random', count = 900}",
            "variables in the ILP",
        ),
        (
            "links = [[0, 1]], capacity = 9000",
            "[[0, 1, 7], [0, 1, 11], [0, 1, 13], [0, 1, 17]]",
            "[17, 13, 11, 7]",
        ),
    ],
)
def test_what_it_cannot_build_is_refused_before_any_run(cli, write, network, traffic, words):
    study = f"network = {{{network}, wavelengths = 20}}\ntraffic = {traffic}\nsolve.method = 'ilp'"
    result = cli("run", write("study.toml", study))
    assert (result.code, words in result.err, '"search"' in result.err) == (2, True, True)


@pytest.mark.parametrize(
    ("converters", "ports", "carried"), [(1, 0, 1), (2, 0, 2), (0, 1, 1), (1, 1, 2)]
)
def test_pools_of_converters_and_ports_are_honoured(converters, ports, carried):
    """A sends on wavelength 1 alone and C receives on 2, so each unit needs a device at B."""
    node = {
        "A": {"transceivers": {"type": "fixed", "wavelengths": [1, 1, 1]}},
        "B": {
            "conversion": {"type": "full", "converters": converters},
            "grooming": {"type": "ports", "ports": ports},
        },
        "C": {"transceivers": {"type": "fixed", "wavelengths": [2, 2, 2]}},
    }
    problem = wdmgroom.make_problem(
        LINE, [("A", "C", 1, 3)], wavelengths=2, fibers=3, capacity=1, node=node
    )
    solution = wdmgroom.solve_ilp(nothing_carried(problem))
    assert (wdmgroom.measure(solution.plan).carried, solution.bound) == (carried, carried)


def test_a_demand_that_has_a_path_is_not_said_to_have_none():
    line = wdmgroom.solve(LINE, [("A", "C", 4)], wavelengths=1, capacity=4)
    loss = wdmgroom.Objective(wdmgroom.Tariff(wavelength_link=2), [1])
    assert wdmgroom.solve_ilp(line, loss).plan.demands[0].blocked == "left out"


def test_what_the_candidate_paths_leave_out_is_counted_as_such(monkeypatch):
    """The ILP starts from nothing here, and has only the direct path."""
    monkeypatch.setattr(
        ilp, "improve", lambda problem, *_: wdmgroom.Solution(nothing_carried(problem))
    )
    study = {
        "network": {"links": [("A", "B"), ("B", "C"), ("A", "C")], "wavelengths": 1},
        "mode": {"only": {"capacity": 4}},
        "nodes": {"grooming": "none"},
        "traffic": [("A", "C", 4, 2)],
        "solve": {"method": {"type": "ilp", "paths": 1}},
    }
    (run,) = wdmgroom.run(study, "out", report=False).runs
    assert (run["carried"], run["blocked_left_out"], run["blocked_no_path"]) == (4, 4, 0)
