"""INGPROC and the selection schemes."""

import statistics

import attrs
import numpy as np
import pytest
from hypothesis import given, settings

import wdmgroom
from support import LINE, networks
from wdmgroom.engine.static.mirror import Mirror
from wdmgroom.engine.static.progress import Progress

TABLE_IV = {
    (3, 3): (671, 651, 642),
    (4, 3): (898, 843, 856),
    (5, 3): (953, 884, 929),
    (7, 3): (956, 957, 957),
    (3, 4): (671, 651, 642),
    (4, 4): (944, 843, 848),
    (5, 4): (988, 988, 988),
}


def six_node(transceivers, wavelengths, selection):
    options = {"transceivers": transceivers, "wavelengths": wavelengths, "selection": selection}
    return wdmgroom.measure(wdmgroom.solve("six-node", capacity="OC-48", **options))


def test_table_iv_is_within_four_percent_on_average():
    errors = [
        abs(six_node(*row, selection).carried - published) / published
        for row, cells in TABLE_IV.items()
        for selection, published in zip(("LCF", "MUF", "MAF"), cells, strict=True)
    ]
    assert len(errors) == 21
    assert statistics.mean(errors) <= 0.04


def test_muf_matches_table_iv_in_every_row():
    assert [six_node(*row, "MUF").carried for row in TABLE_IV] == [
        it[1] for it in TABLE_IV.values()
    ]


@pytest.mark.parametrize(
    ("selection", "first"), [("given", "BA"), ("MAF", "AD"), ("MUF", "DC"), ("LCF", "CA")]
)
def test_each_scheme_begins_with_its_own_demand(selection, first):
    demands = [("B", "A", 1), ("A", "D", 40), ("D", "C", 25), ("C", "A", 36), ("C", "D", 25)]
    plan = wdmgroom.solve(
        [*LINE, ("C", "D")], demands, wavelengths=2, capacity=48, selection=selection
    )
    assert plan.lightpaths[0].nodes[0] + plan.lightpaths[0].nodes[-1] == first


@attrs.frozen
class RecomputeEverything:
    def choose(self, demands):
        costs = demands.path_weights() / demands.amount
        return int(np.flatnonzero(costs <= costs.min() * (1 + 1e-12))[0])


def placements(problem):
    made = []
    groomer = wdmgroom.Groomer(
        attrs.evolve(problem, observer=lambda _, demand, steps: made.append((demand, steps)))
    )
    wdmgroom.ingproc(groomer)
    return made, groomer.plan()


@settings(max_examples=150)
@given(networks.problems(nodes=8, demands=40))
def test_fast_lcf_chooses_as_lcf_that_recomputes_everything(problem):
    fast = placements(problem)
    assert fast == placements(attrs.evolve(problem, selection=RecomputeEverything()))
    assert wdmgroom.verify_plan(fast[1]) == []


@pytest.mark.parametrize("policy", ["MinTH", "MinLP", "MinWL", "load-aware"])
def test_fast_lcf_on_congested_nsfnet(policy):
    problem = wdmgroom.make_problem(
        "nsfnet", "random", wavelengths=6, capacity="OC-192", transceivers=8, policy=policy
    )
    assert placements(problem) == placements(attrs.evolve(problem, selection=RecomputeEverything()))


@settings(max_examples=60)
@given(networks.problems(networks.fixed_policies))
def test_the_search_on_the_mirror_is_the_search_backward(problem):
    progress, nodes = Progress(problem), range(len(problem.network.nodes))
    router, mirror = progress.router, Mirror(progress.router)
    for index, demand in enumerate(problem.demands):
        weights = router.weigher.for_request(progress.request(index))
        forward, backward = (
            np.array([router.finder.weigh_all(*graph, node, demand.rate, 1e300) for node in nodes])
            for graph in (
                (router.ledger.arrays, weights),
                (mirror.arrays(), mirror.weights(weights)),
            )
        )
        apart = ~np.eye(len(nodes), dtype=bool)
        np.testing.assert_allclose(backward.T[apart], forward[apart])
        progress.place(index)
