"""The linear program over the ways found so far, whose dual values are the prices.

It is solved roughly, by the primal-dual hybrid gradient method with Halpern's averaging. Each step
is two sparse products. An inexact solution only makes the bound less tight.
"""

import math

import numpy as np

from wdmgroom.optimise.bounds.pricing.market import Floats, Market, Resources
from wdmgroom.optimise.bounds.pricing.offers import Matrix, Offers

# The order of a column that is a spare lightpath.
_NO_ORDER = -1
_MOST_IDLE_ROUNDS = 2
# The share of all traffic by which flows may break the limits, and still count as a solution.
_TOLERANCE = 1e-5


class Master:
    """Has a flow for each way. Its rows are the limited resources, the orders and their total.

    `usual_price` is about what a full lightpath earns or costs. It sets the size of the steps.
    """

    def __init__(self, market: Market, usual_price: float) -> None:
        from scipy.sparse import csc_array

        self._market, self._usual_price = market, usual_price
        supply, self._charges = np.concatenate(market.supply), np.concatenate(market.charges)
        is_limited = np.isfinite(supply)
        is_limited[market.first_row("highest") :] = market.wavelength_charge > 0
        self._limited = np.flatnonzero(is_limited)
        least_total = market.required or 0
        self._limits = np.concatenate([supply[is_limited], market.amounts, [-least_total]])
        self._row_prices = np.zeros(len(self._limits))
        self._ways = csc_array((len(supply), 0))
        self._orders, self._idle_rounds = np.zeros(0, np.intp), np.zeros(0, np.intp)
        self._flows, self._highest = np.zeros(0), 0.0

    @property
    def entries(self) -> int:
        """The size of the program, which the time of a step follows."""
        return int(self._ways.nnz) + len(self._limits)

    def prices(self) -> Resources:
        market, numbers = self._market, np.zeros(len(self._charges))
        numbers[self._limited] = self._row_prices[: len(self._limited)]
        prices = market.by_kind(numbers)
        # The links must share the charge for the highest wavelength exactly.
        shares = prices.highest if prices.highest.any() else market.fibers
        return prices._replace(highest=shares / shares.sum() * market.wavelength_charge)

    def add(self, offers: Offers) -> None:
        """Take each offer that beats its order's known ways, and drop the ways long unused."""
        from scipy.sparse import hstack

        self._idle_rounds = np.where(self._flows > 0, 0, self._idle_rounds + 1)
        kept = np.flatnonzero(self._idle_rounds <= _MOST_IDLE_ROUNDS)
        costs = self._ways.T @ (np.concatenate(offers.prices) + self._charges)
        of_orders = kept[self._orders[kept] != _NO_ORDER]
        cheapest = np.full(len(offers.costs), np.inf)
        np.minimum.at(cheapest, self._orders[of_orders], costs[of_orders])
        orders = np.flatnonzero(offers.costs < cheapest * (1 - 1e-9))
        spare = offers.spare_lightpaths()
        self._ways = hstack([self._ways[:, kept], offers.ways(orders), spare], format="csc")
        added = np.append(orders, np.full(spare.shape[1], _NO_ORDER))
        self._orders = np.append(self._orders[kept], added)
        self._flows = np.append(self._flows[kept], np.zeros(len(added)))
        self._idle_rounds = np.append(self._idle_rounds[kept], np.zeros_like(added))

    def count_own_traffic(self) -> None:
        """Enter the ways so far, which are single hops, in the rows of whole lightpaths."""
        from scipy.sparse import csc_array

        market, pairs = self._market, self._market.pairs[self._orders]
        places = market.first_row("own") + pairs, np.arange(len(pairs))
        self._ways = self._ways + csc_array((1 - market.rest[pairs], places), self._ways.shape)

    def improve(self, steps: int) -> float:
        """Move the flows and the prices.

        Returns what the flows spend less what they earn, or inf if they still break a limit.
        """
        matrix, costs = self._program()
        sizes, transposed = abs(matrix), matrix.T
        flow_steps = 1 / self._usual_price / np.maximum(sizes.sum(axis=0), 1)
        price_steps = self._usual_price / np.maximum(sizes.sum(axis=1), 1)
        flows = new_flows = first_flows = np.append(self._flows, self._highest)
        prices = new_prices = first_prices = self._row_prices
        for step in range(steps):
            new_flows = np.maximum(0, flows - flow_steps * (costs + transposed @ prices))
            ahead = 2 * new_flows - flows
            new_prices = np.maximum(0, prices + price_steps * (matrix @ ahead - self._limits))
            pull_back = 1 / (step + 2)
            flows = (1 - pull_back) * ahead + pull_back * first_flows
            prices = (1 - pull_back) * (2 * new_prices - prices) + pull_back * first_prices
        self._flows, self._highest, self._row_prices = new_flows[:-1], new_flows[-1], new_prices
        excess = np.maximum(0, matrix @ new_flows - self._limits).sum()
        is_feasible = excess <= _TOLERANCE * self._market.amounts.sum()
        return float(np.sum(costs * new_flows)) if is_feasible else math.inf

    def _program(self) -> tuple[Matrix, Floats]:
        """The matrix and the costs. The last column is the highest wavelength in use."""
        from scipy.sparse import block_array, csr_array

        market, columns = self._market, np.flatnonzero(self._orders != _NO_ORDER)
        shape = len(market.amounts), len(self._orders)
        of_orders = csr_array((np.ones(len(columns)), (self._orders[columns], columns)), shape)
        total = np.zeros((1, len(self._orders)))
        total[0, columns] = 0 if market.required is None else -1
        highest = np.zeros((len(self._charges), 1))
        highest[market.first_row("highest") :] = -1
        blocks = [
            [self._ways.tocsr()[self._limited], csr_array(highest[self._limited])],
            [of_orders, None],
            [csr_array(total), None],
        ]
        costs = self._ways.T @ self._charges - of_orders.T @ market.earnings
        return block_array(blocks, format="csr"), np.append(costs, market.wavelength_charge)
