"""The prices of a problem's links and transceivers."""

from typing import TYPE_CHECKING

import attrs

from wdmgroom.errors import InputError
from wdmgroom.model.counting.objectives import THROUGHPUT, Objective, as_objective
from wdmgroom.optimise.bounds.pricing.market import Market
from wdmgroom.optimise.bounds.pricing.rounds import Pricing, usual_earnings
from wdmgroom.optimise.instance import Instance

if TYPE_CHECKING:
    from wdmgroom.engine.problem import Problem


@attrs.frozen
class ShadowPrices:
    """What one more of each resource is worth: more than 0 where it is short.

    The unit is the amount carried, in the network's unit; or money, under an objective that earns.

    Attributes
    ----------
    links : dict
        For each link's (source, target), in the order of the network's links: the price of one
        wavelength, or one slot, on one fiber.
    transmitters, receivers : dict
        For each node's name, in the order of the network's nodes: the price of one device.

    Examples
    --------
    >>> import wdmgroom
    >>> problem = wdmgroom.make_problem([("A", "B")], [("A", "B", 3)], wavelengths=1, capacity=12)
    >>> wdmgroom.prices(problem).transmitters
    {'A': 0.0, 'B': 0.0}
    """

    links: dict[tuple[str, str], float]
    transmitters: dict[str, float]
    receivers: dict[str, float]


def prices(problem: "Problem", objective: str | Objective | None = None) -> ShadowPrices:
    """Find where capacity is short: the shadow price of each link, transmitter and receiver.

    They are the dual values of a fractional flow of all the demands, in full lightpaths and
    without wavelength continuity. They are approximate, but the same on every call. Where several
    resources are short for the same traffic, they may share its worth in any way.

    Parameters
    ----------
    problem : Problem
        Its network and demands are used.
    objective : str or Objective, optional
        An objective, or a standard one's name; by default the problem's. Under one that earns, such
        as "revenue", the prices are in money. Under any other, they are those of carrying the most.

    Returns
    -------
    ShadowPrices

    Raises
    ------
    InputError
        If it is not given a problem, there is no such objective, or that does not fit the problem.

    Examples
    --------
    One more wavelength from A to B would carry 12 more:

    >>> import wdmgroom
    >>> links, traffic = [("A", "B"), ("B", "C")], [("A", "B", 3, 9), ("B", "C", 3)]
    >>> problem = wdmgroom.make_problem(links, traffic, wavelengths=1, capacity=12)
    >>> {ends: round(price) for ends, price in wdmgroom.prices(problem).links.items()}
    {('A', 'B'): 12, ('B', 'A'): 0, ('B', 'C'): 0, ('C', 'B'): 0}
    """
    if not hasattr(problem, "linear_objective"):
        raise InputError("give what make_problem returns.", type(problem).__name__, "problem")
    network = problem.network
    if objective == "revenue" and not any(demand.revenue for demand in problem.demands):
        raise InputError("needs demands that earn. Give them a `revenue`.", objective, "objective")
    if objective is None:
        objective = problem.linear_objective()
    objective = as_objective(objective, network, problem.demands)
    if objective.earnings is None:
        objective = THROUGHPUT
    instance, names = Instance(network, problem.demands), [node.name for node in network.nodes]
    links = [0.0] * len(network.links)
    transmitters = receivers = [0.0] * len(names)
    market = Market(instance, objective) if instance.total else None
    if market is not None and market.earnings.any():
        pricing = Pricing(market, usual_earnings(market))
        pricing.settle()
        found = pricing.prices
        links = found.links.tolist()
        transmitters, receivers = found.transmitters.tolist(), found.receivers.tolist()
    return ShadowPrices(
        dict(zip(network.links_by_ends, links, strict=True)),
        dict(zip(names, transmitters, strict=True)),
        dict(zip(names, receivers, strict=True)),
    )
