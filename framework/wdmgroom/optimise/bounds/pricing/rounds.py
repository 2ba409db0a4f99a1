"""Offers and prices in turn, until the bound settles.

Work is counted and not timed, so that a bound is the same on a slow machine.
"""

import math
import time

from wdmgroom.optimise.bounds.pricing.market import Market
from wdmgroom.optimise.bounds.pricing.master import Master
from wdmgroom.optimise.bounds.pricing.offers import Offers, OffersOfWholeLightpaths

_STEPS_IN_A_ROUND = 50
# The first rounds only collect ways, so a stage that cannot afford this many is of no use.
_FEWEST_ROUNDS, _MOST_ROUNDS = 25, 80
# A bound has settled if flows come within this share of it, or it moves less in so many rounds.
_SETTLED, _PATIENCE = 1e-5, 15
_MOST_WORK = 1.5e9
"""Entries of the master's matrix times its steps. This many take some seconds."""


class Pricing:
    """Keeps the best prices so far, and the `floor` that they prove.

    No plan's spending, less its earnings, is below the floor. The rounds stop once it reaches
    `enough`, or at `deadline` on the monotonic clock.
    """

    def __init__(
        self,
        market: Market,
        usual_price: float,
        enough: float = math.inf,
        deadline: float = math.inf,
    ) -> None:
        self._market, self._master = market, Master(market, usual_price)
        self._enough, self._deadline, self._work = enough, deadline, 0.0
        self.prices, self.floor = self._master.prices(), -math.inf

    def settle(self) -> None:
        """Find the prices of a fractional flow, in which every lightpath is full."""
        self._run(Offers, 0)

    def tighten(self) -> None:
        """After `settle`: allow for the lightpaths that a pair's own traffic cannot fill."""
        market = self._market
        work_of_chains = market.node_count**2 * (market.node_count / 2)
        work_of_chains += market.node_count * len(market.sources)
        work_of_a_round = work_of_chains + _STEPS_IN_A_ROUND * self._master.entries
        is_affordable = self._work + _FEWEST_ROUNDS * work_of_a_round <= _MOST_WORK
        if market.has_part_filled_lightpaths and is_affordable:
            self._master.count_own_traffic()
            self._run(OffersOfWholeLightpaths, work_of_chains)

    def _run(self, kind: type[Offers], work_of_offers: float) -> None:
        floors: list[float] = []
        value_of_flows = math.inf
        while len(floors) < _MOST_ROUNDS and not self._must_stop():
            offers = kind(self._market, self._master.prices())
            if (floor := offers.floor()) > self.floor:
                self.prices, self.floor = offers.prices, floor
            floors.append(self.floor)
            if self._must_stop() or self._has_settled(floors, value_of_flows):
                return
            self._master.add(offers)
            value_of_flows = self._master.improve(_STEPS_IN_A_ROUND)
            self._work += work_of_offers + _STEPS_IN_A_ROUND * self._master.entries

    def _must_stop(self) -> bool:
        return self.floor >= self._enough or time.monotonic() >= self._deadline

    def _has_settled(self, floors: list[float], value_of_flows: float) -> bool:
        tolerance = _SETTLED * abs(self.floor)
        if value_of_flows - self.floor <= tolerance:
            return True
        if len(floors) < _FEWEST_ROUNDS:
            return False
        return self._work > _MOST_WORK or self.floor - floors[-_PATIENCE] <= tolerance


def usual_earnings(market: Market) -> float:
    """What a full lightpath of the demands earns on average."""
    return float((market.earnings * market.amounts).sum() / market.amounts.sum())
