"""The search's compiled loop, against the verifier, a recount and the ILP."""

import itertools
import random
import sys
import warnings

import attrs
import numpy as np
import pytest

import wdmgroom
from support import LINE, call
from wdmgroom import Objective, Tariff
from wdmgroom.engine.static.starting import keeps, starting_from
from wdmgroom_plugins.methods import Greedy, Search
from wdmgroom_plugins.methods.search.budget import Budget
from wdmgroom_plugins.methods.search.compiled import annealing, scope
from wdmgroom_plugins.methods.search.compiled.annealing import Run
from wdmgroom_plugins.methods.search.compiled.drafting import Drafting
from wdmgroom_plugins.methods.search.compiled.kernels.draft import POINTS
from wdmgroom_plugins.methods.search.compiled.pricing import Prices
from wdmgroom_plugins.methods.search.compiled.tuning import Tuning
from wdmgroom_plugins.methods.search.standing import Standing

EVERY_CHARGE = Tariff(
    transmitter=3,
    receiver=2,
    converter=1.5,
    grooming_input=0.5,
    grooming_output=0.25,
    switched=0.01,
    wavelength_link=1,
    lightpath=0.75,
)


@attrs.frozen
class Given:
    value: Objective

    def objective(self, network, demands):
        return self.value


def pursuing(problem, objective):
    return attrs.evolve(problem, objective="given", objective_plugins={"given": Given(objective)})


def random_node(rng):
    switch = {"type": "switch", "capacity": rng.choice([6, 30]), "granularity": rng.choice([1, 3])}
    sides = {"type": "tunable", "transmitters": rng.randint(0, 4), "receivers": rng.randint(0, 4)}
    return {
        "transceivers": rng.choice([2, 3, 5, "unlimited", sides]),
        "conversion": rng.choice(["none", "none", "full", {"type": "full", "converters": 1}]),
        "grooming": rng.choice(["full", "full", "none", {"type": "ports", "ports": 1}, switch]),
    }


def random_problem(seed, nodes=6, demands=16):
    """It has each rule that the compiled loop knows, with some chance."""
    rng = random.Random(seed)
    names = [str(node) for node in range(rng.randint(3, nodes))]
    pairs = list(itertools.permutations(names, 2))
    joined = [*itertools.pairwise(names), *rng.sample(pairs, len(names))]
    links = [
        {
            "source": source,
            "target": target,
            "fibers": rng.choice([1, 1, 2]),
            "wavelengths": rng.choice([3, 3, 2, 1]),
            "capacity": rng.choice([12, 12, 12, 6]),
            "directed": rng.random() < 0.2,
        }
        for source, target in {frozenset(ends): ends for ends in joined}.values()
    ]
    traffic = [
        wdmgroom.Demand(
            *rng.choice(pairs),
            rate=rng.choice([1, 3, 5, 12]),
            count=rng.randint(1, 4),
            max_hops=rng.choice([None, None, None, 1, 2]),
        )
        for _ in range(demands)
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wdmgroom.WdmgroomWarning)
        problem = wdmgroom.make_problem(
            links,
            traffic,
            node={name: random_node(rng) for name in names},
            multiplexing=rng.random() < 0.85,
            seed=seed,
        )
    assert scope.admits(problem)
    return problem


def objectives(problem):
    rng = random.Random(problem.seed)
    earnings = [rng.uniform(0, 3) * demand.rate for demand in problem.demands]
    return [
        Objective(),
        Objective(EVERY_CHARGE),
        Objective(earnings=earnings),
        Objective(EVERY_CHARGE, earnings),
    ]


@pytest.mark.parametrize("seed", range(20))
def test_the_draft_stays_feasible_and_its_totals_are_those_of_a_recount(seed):
    problem = random_problem(seed)
    start = Greedy().solve(problem)
    for objective in objectives(problem):
        # So hot that most moves are kept: it is the last draft that is checked, not the best.
        run = Run(problem, start, objective, Tuning(hottest=1, coldest=0.2))
        run.best_plan(Budget(None, 300, Standing(objective, wdmgroom.Reporter())), np.inf)
        drafting = run.drafting
        plan, draft = drafting.plan(drafting.save()), drafting.draft
        assert wdmgroom.verify_plan(plan) == []
        value = (draft.tally["earned"][0] - draft.tally["spent"][0]) / drafting.points
        expected = objective.value(plan) if objective.maximises else -objective.value(plan)
        assert value == pytest.approx(expected, abs=1e-6)
        assert draft.tally["carried"][0] == wdmgroom.measure(plan).carried
        fresh = Drafting(problem, plan, objective).draft
        for name in ("transmitters", "receivers", "converters", "inputs", "outputs"):
            assert (draft.nodes[f"free_{name}"] == fresh.nodes[f"free_{name}"]).all()
        assert (draft.nodes["switch_room"] == fresh.nodes["switch_room"]).all()
        assert (draft.links["free_channels"] == fresh.links["free_channels"]).all()


@pytest.mark.parametrize("seed", range(20, 32))
def test_it_keeps_a_start_plan_and_is_never_worse_than_greedy(seed):
    whole = random_problem(seed)
    old = Greedy().solve(attrs.evolve(whole, demands=whole.demands[:5]))
    old = attrs.evolve(
        old, lightpaths=[attrs.evolve(lightpath, fibers=()) for lightpath in old.lightpaths]
    )
    for rearrange in (False, True):
        problem = starting_from(attrs.evolve(whole, demands=whole.demands[5:]), old, rearrange)
        assert scope.admits(problem)
        greedy = Greedy().solve(problem)
        for objective in [*objectives(problem), Objective(Tariff(wavelengths=1))]:
            plan = Search(iterations=100).solve(pursuing(problem, objective)).plan
            assert wdmgroom.verify_plan(plan) == []
            assert objective.rank(plan) >= objective.rank(greedy)
            assert rearrange or keeps(plan, old)
            for demand in plan.demands:
                assert bool(demand.blocked) == (demand.carried_count < demand.count)


def test_it_finds_nearly_every_optimum_of_tiny_cases():
    greedy_hits = search_hits = 0
    for seed in range(40, 50):
        problem = random_problem(seed, nodes=4, demands=7)
        greedy = Greedy().solve(problem)
        for objective in objectives(problem):
            plan = Search(iterations=2000).solve(pursuing(problem, objective)).plan
            exact = wdmgroom.solve_ilp(greedy, objective, 600)
            assert exact.status == "optimal"
            best = pytest.approx(objective.value(exact.plan))
            assert objective.rank(plan)[0] <= objective.rank(exact.plan)[0] + 1e-6
            greedy_hits += objective.value(greedy) == best
            search_hits += objective.value(plan) == best
    assert greedy_hits < 25
    assert search_hits >= 36


def all_pairs_on_a_ring(nodes, **options):
    ring = [(node, (node + 1) % nodes) for node in range(nodes)]
    traffic = [(*pair, 1) for pair in itertools.permutations(range(nodes), 2)]
    options = {"wavelengths": 80, "capacity": 1, "grooming": "none"} | options
    problem = wdmgroom.make_problem(ring, traffic, selection="given", **options)
    return attrs.evolve(problem, objective="wavelengths")


@pytest.mark.parametrize(
    ("options", "fewest"),
    [({}, 15), ({"fibers": 3}, 5), ({"conversion": "full"}, 15), ({"grooming": "full"}, 15)],
)
def test_eviction_reaches_the_known_fewest_wavelengths_of_a_ring_and_stops(options, fewest):
    """All pairs of an odd ring of n nodes need (n * n - 1) / 8 wavelengths, and no more."""
    problem = all_pairs_on_a_ring(11, **options)
    assert wdmgroom.measure(Greedy().solve(problem)).wavelengths > fewest
    solution = Search(iterations=100_000).solve(problem)
    assert wdmgroom.verify_plan(solution.plan) == []
    assert wdmgroom.measure(solution.plan).wavelengths == fewest
    assert (solution.bound, solution.status) == (fewest, "optimal")


def test_a_bound_that_continuity_puts_out_of_reach_is_not_claimed():
    """On a one-way triangle, three paths of two links load each link twice, but all clash."""
    links = [
        {"source": ends[0], "target": ends[1], "directed": True} for ends in ("AB", "BC", "CA")
    ]
    traffic = [("A", "C", 1), ("B", "A", 1), ("C", "B", 1)]
    problem = wdmgroom.make_problem(links, traffic, wavelengths=4, capacity=1, grooming="none")
    solution = Search(iterations=500).solve(attrs.evolve(problem, objective="wavelengths"))
    assert wdmgroom.measure(solution.plan).wavelengths == 3
    assert wdmgroom.find_bound(solution.plan, "wavelengths") == 2
    assert solution.status == "iteration limit"


def test_lightpaths_are_found_above_the_64th_wavelength():
    """Greedy spends each wavelength of the line on one long demand, where two short ones fit."""
    traffic = [("A", "C", 1, 70), ("A", "B", 1, 70), ("B", "C", 1, 70)]
    options = {"wavelengths": 70, "capacity": 1, "selection": "given"}
    problem = wdmgroom.make_problem(LINE, traffic, **options)
    assert wdmgroom.measure(Greedy().solve(problem)).carried == 70
    assert wdmgroom.measure(Search(iterations=3000).solve(problem).plan).carried == 140


def test_only_what_is_used_up_gets_a_price():
    problem = wdmgroom.make_problem(LINE, [("A", "B", 1, 9)], wavelengths=2, capacity=1)
    draft = Drafting(problem, Greedy().solve(problem), Objective()).draft
    prices = Prices(draft, link_weight=1)
    for _ in range(30):
        prices.adapt(step=0.2, link_slack=0.5, device_slack=0.5)
    prices.apply(1)
    is_full = draft.links["free_channels"] == 0
    assert is_full.sum() == 1
    assert draft.links["weight"][is_full] > POINTS / 2
    assert (draft.links["weight"][~is_full] == 1).all()
    assert not draft.nodes["transmitter_weight"].any()


def six_node(**options):
    options = {"wavelengths": 3, "capacity": "OC-48", "transceivers": 3} | options
    return wdmgroom.make_problem("six-node", "network", **options)


@pytest.mark.parametrize(
    "options",
    [
        {"policy": "load-aware"},
        {"policy": {"type": "weights", "bypass": float("inf")}},
        {"routing": {"type": "k-shortest", "by": "hops"}},
        {"protection": "dedicated"},
        {"conversion": {"type": "limited", "range": 1}},
        {"transceivers": {"type": "fixed", "wavelengths": [1, 2, 2]}},
        {"regenerators": 1},
    ],
)
def test_rules_that_it_does_not_know_are_left_to_the_general_loop(options):
    assert not scope.admits(six_node(**options))


@pytest.mark.parametrize(
    ("kind", "measure"), [("grooming", "switched"), ("converter", "converters")]
)
def test_it_crosses_no_kind_of_edge_that_the_policy_bars(kind, measure):
    def used(weight):
        policy = {"type": "weights", "wavelength_link": 1, kind: weight}
        problem = six_node(policy=policy, conversion="full", transceivers=4)
        assert scope.admits(problem)
        plan = Search(iterations=1000).solve(problem).plan
        return sum(getattr(use, measure) for use in wdmgroom.measure(plan).equipment.values())

    assert used(float("inf")) == 0 < used(1)


def test_only_a_run_that_uses_the_loop_loads_it_and_before_its_clock_starts():
    script = """
import sys, wdmgroom
from wdmgroom_plugins.methods import Search
options = {"wavelengths": 3, "capacity": "OC-48", "transceivers": 3}
name = "wdmgroom_plugins.methods.search.compiled.kernels"
wdmgroom.solve("six-node", **options)
wdmgroom.solve("six-node", method=Search(iterations=2), policy="load-aware", **options)
print(name in sys.modules)
Search().warm_up(wdmgroom.make_problem("six-node", "network", **options))
modules = [module for key, module in sys.modules.items() if key.startswith(name)]
values = [value for module in modules for value in vars(module).values()]
count = lambda: sum(len(value.signatures) for value in values if hasattr(value, "py_func"))
before = count()
for objective in ("throughput", "lightpaths", "wavelengths"):
    options = {"wavelengths": 6, "capacity": "OC-48", "objective": objective}
    wdmgroom.solve("six-node", method=Search(iterations=50), **options)
print(before > 0, count() - before)
"""
    assert call(sys.executable, "-c", script).split() == ["False", "True", "0"]


def test_a_run_warms_its_method_up_before_solving():
    calls = []

    class Warming:
        def warm_up(self, problem):
            calls.append("warm_up")

        def solve(self, problem):
            calls.append("solve")
            return Greedy().solve(problem)

    wdmgroom.solve(LINE, [("A", "B", 1)], wavelengths=1, capacity=1, method=Warming())
    assert calls == ["warm_up", "solve"]


def test_a_cached_kernel_sees_a_change_in_another_file_of_its_folder(tmp_path):
    head = "import pathlib, wdmgroom\ncompiler = wdmgroom.Compiler(pathlib.Path(__file__).parent)\n"
    (tmp_path / "outer.py").write_text(
        f"{head}from inner import number\n@compiler.kernel\ndef twice():\n"
        "    return 2 * number()\nprint(twice())\n"
    )
    for number in (1, 20):
        inner = f"{head}@compiler.helper\ndef number():\n    return {number}\n"
        (tmp_path / "inner.py").write_text(inner)
        assert call(sys.executable, str(tmp_path / "outer.py")).strip() == str(2 * number)


def test_a_bound_without_time_is_true_but_looser():
    """Nine requests cross the bridge between two triangles each way, which counting cannot see."""
    links = [tuple(ends) for ends in ("AB", "BC", "CA", "CD", "DE", "EF", "FD")]
    traffic = [(*pair, 1) for pair in itertools.permutations("ABCDEF", 2)]
    plan = wdmgroom.solve(links, traffic, wavelengths=20, capacity=1, grooming="none")
    assert wdmgroom.find_bound(plan, "wavelengths", time_limit=0) < 9
    assert wdmgroom.find_bound(plan, "wavelengths") == 9
    with pytest.raises(wdmgroom.InputError, match="time_limit"):
        wdmgroom.find_bound(plan, time_limit=-1)


def test_a_small_network_is_annealed_again_and_again_with_and_without_prices(monkeypatch):
    begun, begin = [], annealing.Run.__init__

    def noting(run, problem, plan, objective, tuning):
        begun.append((problem.seed, tuning.price_step > 0, wdmgroom.measure(plan).carried))
        begin(run, problem, plan, objective, tuning)

    monkeypatch.setattr(annealing.Run, "__init__", noting)
    monkeypatch.setattr(annealing, "_MOST_MOVES_PER_LIGHTPATH", 10)
    options = {"wavelengths": 3, "capacity": "OC-48", "transceivers": 3}
    solution = Search(iterations=700).solve(wdmgroom.make_problem("six-node", "network", **options))
    seeds, is_priced, carried = zip(*begun, strict=True)
    assert (len(set(seeds)), is_priced) == (4, (True, False, True, False))
    assert list(carried) == sorted(carried)
    assert solution.status == "iteration limit"


def test_the_fewest_wavelengths_spend_what_is_left_on_carrying():
    """One wavelength is the bound at once, but not all of the traffic fits."""
    options = {"wavelengths": 1, "capacity": "OC-48", "transceivers": 3}
    problem = wdmgroom.make_problem("six-node", "network", **options)
    made = []
    count = Budget.count_iteration
    with pytest.MonkeyPatch.context() as patched:
        patched.setattr(
            Budget, "count_iteration", lambda own, n=1: (made.append((own, n)), count(own, n))
        )
        Search(iterations=1000).solve(attrs.evolve(problem, objective="wavelengths"))
    whole = made[-1][0]
    assert sum(n for own, n in made if own is whole) > 750
