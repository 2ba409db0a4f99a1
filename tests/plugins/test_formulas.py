"""A formula weighs edges as the same expression does in Python, without leaving the kernels."""

import itertools
import random
import re

import attrs
import numpy as np
import pytest

import wdmgroom
from support import LINE
from support.arrivals import Recorder
from support.formulas import KINDS, OPERATIONS, Given, column, names_of, twin_policies
from support.internals import inside
from support.mixed import RATES, mixed_problem
from wdmgroom import Formula, Service
from wdmgroom.engine.kernels import events, placing
from wdmgroom.engine.routing.router import Router
from wdmgroom.engine.weights.rows import rows_of
from wdmgroom.engine.weights.weighing import Weigher
from wdmgroom_plugins.selection import LeastCostFirst

SERVICES = [Service(), Service("gold", revenue=3.5), Service("iron")]
pytestmark = pytest.mark.filterwarnings("ignore:no demand has the class")


def plain_problem(seed):
    """A network of the paper's kind, which has a search of its own."""
    rng = random.Random(seed)
    pairs = list(itertools.permutations("ABCDE", 2))
    problem = wdmgroom.make_problem(
        [(*ends, rng.choice([50, 400])) for ends in ("AB", "BC", "CD", "DE", "EA", "AC")],
        [(*rng.choice(pairs), rng.choice(RATES), rng.randint(1, 4)) for _ in range(20)],
        wavelengths=rng.randint(1, 3),
        capacity=8,
        transceivers=rng.choice([2, 4, "unlimited"]),
        node={"C": {"conversion": {"type": "full", "converters": 1}}, "D": {"grooming": "none"}},
        selection="given",
    )
    return with_classes(problem)


def with_classes(problem):
    """By the rate, so that a demand and its way back have one class."""
    services = [SERVICES[demand.rate % 3] for demand in problem.demands]
    demands = [
        attrs.evolve(demand, class_=service.class_, revenue=service.revenue)
        for demand, service in zip(problem.demands, services, strict=True)
    ]
    return attrs.evolve(problem, demands=demands)


def any_problem(seed):
    if seed % 3 == 0:
        return plain_problem(seed)
    problem = with_classes(mixed_problem(seed, modes=seed % 3 == 1))
    modes = [attrs.evolve(mode, price=mode.reach / 7, power=3) for mode in problem.network.modes]
    return attrs.evolve(problem, network=attrs.evolve(problem.network, modes=modes))


def or_its_error(work, problem):
    try:
        return work(problem)
    except wdmgroom.PluginError as error:
        return re.sub(" from the formula .*;", ";", str(error))


def plan_of(problem):
    groomer = wdmgroom.Groomer(problem)
    wdmgroom.ingproc(groomer)
    return groomer.plan()


def outcomes_of(problem):
    rng, count, nodes = np.random.default_rng(1), 120, len(problem.network.nodes)
    sources = rng.integers(nodes, size=count)
    requests = wdmgroom.ServiceRequests(
        np.cumsum(rng.exponential(1 / 15, count)),
        rng.exponential(1, count),
        sources,
        (sources + rng.integers(1, nodes, count)) % nodes,
        rng.choice(RATES, count),
        rng.integers(len(SERVICES), size=count),
    )
    stream, recorder = (
        wdmgroom.Stream([requests], count, rates=RATES, services=SERVICES),
        Recorder(),
    )
    measures = wdmgroom.simulate(attrs.evolve(problem, demands=[]), stream, metrics=[recorder])
    return measures, recorder.column("hops").tolist()


@pytest.mark.parametrize("work", [plan_of, outcomes_of])
def test_a_random_formula_does_what_its_function_does(work):
    errors = 0
    for seed in range(150):
        problem = any_problem(seed)
        if seed % 2:
            problem = attrs.evolve(problem, selection=LeastCostFirst())
        twins = twin_policies(random.Random(seed), problem.network)
        ours, theirs = (or_its_error(work, attrs.evolve(problem, policy=own)) for own in twins)
        assert ours == theirs, (seed, twins[0])
        errors += isinstance(ours, str)
    assert 0 < errors < 20


@attrs.frozen
class RecomputeEverything:
    def choose(self, demands):
        costs = demands.path_weights() / demands.amount
        return int(np.flatnonzero(costs <= costs.min() * (1 + 1e-12))[0])


def assert_lcf_is_exact(problem):
    lazy, full = (
        or_its_error(plan_of, attrs.evolve(problem, selection=scheme))
        for scheme in (LeastCostFirst(), RecomputeEverything())
    )
    # The two weigh the rates in another order, so a bad formula may fail on another edge.
    assert lazy == full or {type(lazy), type(full)} == {str}, problem.policy
    return lazy


def test_lcf_stays_exact_under_weights_that_rise_and_fall():
    for seed in range(200):
        problem = any_problem(seed)
        policy, _ = twin_policies(random.Random(-seed), problem.network)
        assert_lcf_is_exact(attrs.evolve(problem, policy=policy))


@pytest.mark.parametrize(
    "weights",
    [
        {"transmitter": "inf if rate < 3 else 20"},
        {"transmitter": "inf if demand.class_ == 'iron' else 20"},
        {"grooming": "inf if wavelength_utilization < 0.2 else 1"},
        {"lightpath": "1 + 40 * residual / capacity"},
        {"wavelength_link": "rate * (1 + 9 * utilization)", "lightpath": "rate / residual"},
    ],
)
def test_lcf_sees_bars_lifted_and_lightpaths_grow_lighter(weights):
    numbers = {"transmitter": 20, "wavelength_link": 10, "lightpath": 1, "grooming": 5}
    policy = Given(numbers | {kind: Formula(text) for kind, text in weights.items()})
    for seed in range(12):
        plan = assert_lcf_is_exact(attrs.evolve(plain_problem(seed), policy=policy))
        assert plan.lightpaths


def test_lcf_searches_little_under_a_formula_that_only_rises(monkeypatch):
    searched, path_weights = [], Router.path_weights

    def counting(router, demands, services):
        searched.append(len(demands))
        return path_weights(router, demands, services)

    monkeypatch.setattr(Router, "path_weights", counting)
    policy = {"type": "weights", "wavelength_link": "10 + 50 * utilization", "lightpath": 1}
    plan = wdmgroom.solve("nsfnet", "random", wavelengths=4, capacity="OC-192", policy=policy)
    assert len(plan.demands) <= sum(searched) <= 2 * len(plan.demands)


def must_convert():
    node = {
        "A": {"transceivers": {"type": "fixed", "transmitters": [1], "receivers": []}},
        "B": {"conversion": {"type": "full", "converters": 4}, "grooming": "none"},
        "C": {"transceivers": {"type": "fixed", "transmitters": [], "receivers": [2]}},
    }
    links = [("A", "B", 50), ("B", "C", 50)]
    return wdmgroom.make_problem(links, [("A", "C", 1)], wavelengths=2, capacity=8, node=node)


@pytest.mark.parametrize("kind", KINDS)
def test_the_kernel_reads_each_name_as_a_function_does(kind):
    """With `rate` in it, even a formula of fixed columns is left to the kernel."""
    compared = set()
    for seed, problem in enumerate([*map(any_problem, range(12)), must_convert()]):
        progress = inside(wdmgroom.Groomer(problem))
        ledger, weighers = progress.router.ledger, {}
        for name in names_of(kind):
            text, function = column(name, problem.network)
            twins = Formula(f"{text} + 0 * rate"), function
            weighers[name] = [Weigher(ledger, Given({kind: own}), 0) for own in twins]
        for demand in range(len(problem.demands)):
            progress.place(demand)
            rows, request = rows_of(kind, ledger, False).item, progress.request(demand)
            for name, twins in weighers.items():
                ours, theirs = (getattr(own.for_request(request), kind)[rows] for own in twins)
                assert ours.tolist() == theirs.tolist(), (seed, name)
                compared.update([name] if ours.any() else [])
            if demand % 4 == 3:
                for route in list(progress.routes[demand - 2]):
                    progress.remove(demand - 2, route)
    assert compared == set(names_of(kind))


VALUES = [0.0, -1.0, 2.5, 7.0, np.inf, -np.inf, np.nan]


@pytest.mark.parametrize("template", OPERATIONS)
def test_each_operation_on_awkward_numbers(template):
    """`x + 0 * rate` is computed by the kernel, and inf - inf is NaN."""
    problem = wdmgroom.make_problem(LINE, [("A", "B", 1)], wavelengths=1, capacity=1)
    progress, rng = inside(wdmgroom.Groomer(problem)), random.Random(template)
    choices = list(itertools.product(VALUES, repeat=template.count("{")))
    for values in rng.sample(choices, min(len(choices), 49)):
        texts = [f"({value} + 0 * rate)".replace("nan", "inf - inf") for value in values]
        formula = Formula(template.format(*texts))
        live = Weigher(progress.router.ledger, Given({"mux": formula}), 0).formulas
        live.refresh(progress.request(0))
        with np.errstate(all="ignore"):
            expected = OPERATIONS[template](*map(np.float64, values))
        np.testing.assert_array_equal(live.computed("mux")[1], expected, formula.text)


def test_a_formula_compiles_nothing_and_needs_no_python(monkeypatch):
    problem = attrs.evolve(plain_problem(1), policy=Given({"wavelength_link": 1}))
    plan_of(problem), outcomes_of(problem)
    before = [list(kernel.signatures) for kernel in (placing.carry_all, events.serve)]
    monkeypatch.setattr(Formula, "__call__", None)
    formulas = {"wavelength_link": Formula("exp(utilization)"), "lightpath": Formula("links")}
    problem = attrs.evolve(problem, policy=Given(formulas))
    assert not inside(wdmgroom.Groomer(problem)).router.needs_python
    plan_of(problem), outcomes_of(problem)
    assert [list(kernel.signatures) for kernel in (placing.carry_all, events.serve)] == before


def test_formulas_and_functions_mix_and_a_function_runs_once_for_each_request():
    calls, problem = [], plain_problem(2)

    def scarcity(edges, state):
        calls.append(state.demand)
        return 20 + 9 * edges.utilization

    by_load = Formula("1 + 9 * utilization")
    mixed, pure = (
        outcomes_of(attrs.evolve(problem, policy=Given({"transmitter": own, "lightpath": by_load})))
        for own in (scarcity, Formula("20 + 9 * utilization"))
    )
    assert (mixed, len(calls)) == (pure, 120)


def test_a_formula_follows_the_state_when_the_first_limit_comes():
    policy = Given({"transmitter": Formula("1 + 8 * wavelength_use + 100 * (wavelength - 1)")})
    problem = wdmgroom.make_problem(LINE, wavelengths=2, capacity=1, policy=policy)
    groomer = wdmgroom.OnlineGroomer(problem)
    groomer.offer("A", "B", 1)
    assert groomer.find("B", "C", 1).weight == 3
    groomer.offer("B", "C", 1, max_hops=1)
    assert groomer.find("C", "B", 1).weight == 5
