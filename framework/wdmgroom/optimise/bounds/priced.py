"""The bounds that prices prove. They are infinite if the deadline has passed."""

from wdmgroom.model.counting.objectives import Objective
from wdmgroom.optimise.bounds.pricing.market import Market
from wdmgroom.optimise.bounds.pricing.rounds import Pricing, usual_earnings
from wdmgroom.optimise.instance import Instance


def most_earned(instance: Instance, objective: Objective, enough: float, deadline: float) -> float:
    """The most carried, or earned less spent. It stops tightening once it is down to `enough`."""
    market = Market(instance, objective)
    return -_floor(Pricing(market, usual_earnings(market), -enough, deadline))


def least_used(
    instance: Instance,
    objective: Objective,
    carried: int,
    known: float,
    enough: float,
    deadline: float,
) -> float:
    """The least charge for carrying so much, which some plan does for `known`."""
    market = Market(instance, objective, carried)
    # Prices mostly lie well below what the known plan spends on a lightpath's worth of traffic.
    usual_price = 0.5 * known * market.scale / carried
    return _floor(Pricing(market, usual_price, enough, deadline))


def _floor(pricing: Pricing) -> float:
    pricing.settle()
    pricing.tighten()
    return pricing.floor
