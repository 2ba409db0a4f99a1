"""Traffic-selection schemes (Zhu, Zang, Zhu and Mukherjee, Section III-B)."""

from collections.abc import Iterable

import attrs
import numpy as np

from wdmgroom import Backlog


@attrs.frozen
class LeastCostFirst:
    """Least path weight for the amount left, ranked again after each placement."""

    def choose(self, demands: Backlog) -> int:
        return demands.least_weight(per=demands.amount)


@attrs.frozen
class MaximumUtilizationFirst:
    """Greatest amount for each link between source and target."""

    def order(self, demands: Backlog) -> Iterable[int]:
        return np.argsort(-demands.amount / demands.hops, kind="stable")


@attrs.frozen
class MaximumAmountFirst:
    """Greatest amount."""

    def order(self, demands: Backlog) -> Iterable[int]:
        return np.argsort(-demands.amount, kind="stable")


@attrs.frozen
class GivenOrder:
    """The order of the input."""

    def order(self, demands: Backlog) -> Iterable[int]:
        return range(len(demands))
