"""Loads or compiles the kernels, so that no search's time includes that."""

import functools

from wdmgroom import Demand, Link, Network, Node, Objective, Plan, Problem, RoutedDemand, Weights
from wdmgroom_plugins.methods.search.compiled.drafting import Drafting
from wdmgroom_plugins.methods.search.compiled.kernels.annealing import anneal
from wdmgroom_plugins.methods.search.compiled.kernels.eviction import fit_under
from wdmgroom_plugins.methods.search.compiled.pricing import Prices


class _Flat:
    def weights(self) -> Weights:
        return Weights()


@functools.cache
def load_kernels() -> None:
    """Every draft has the same types, so a tiny one serves for all."""
    network = Network([Node("a"), Node("b")], [Link("a", "b", wavelengths=1, capacity=1)])
    problem = Problem(
        network=network, demands=[Demand("a", "b", 1)], policy=_Flat(), selection=None
    )
    draft = Drafting(problem, Plan(network, [], [RoutedDemand("a", "b", 1, 1)]), Objective()).draft
    Prices(draft, 0).apply(0)
    anneal(draft, 0, 0, 0.0)
    fit_under(draft, 1, 0)
