"""The waiting demand whose path is cheapest for its size, with few searches.

While no edge grows lighter, a demand's path only grows heavier as resources are taken, except
through a new lightpath. So each demand keeps a lower bound, which a new lightpath a -> b lowers to
weight(source, a) + the hop + weight(b, target), and only the best candidate is searched again.
A lightpath that has grown lighter counts as new. If any other edge has, all demands are searched.
"""

import functools
from typing import cast

import numpy as np

from wdmgroom.engine.kernels.arrays import Floats, Integers, WeightArrays
from wdmgroom.engine.kernels.placing import RATE, SOURCE, TARGET, WAITING
from wdmgroom.engine.routing.shortest import PlainFinder
from wdmgroom.engine.static.mirror import Mirror
from wdmgroom.engine.static.progress import Progress
from wdmgroom.engine.static.trends import Trends
from wdmgroom.engine.weights.weighing import weight_at

TIE = 1 + 1e-12
"""Costs this close are equal: they differ only by the order in which weights were added."""


class Ranking:
    """Lives for one INGPROC, in which demands only leave the backlog and nothing is released."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._router, self._table = progress, progress.router, progress.table
        self._bounds = np.zeros(len(self._table))
        # The state's version at which each bound was the exact weight.
        self._exact_at = np.full(len(self._table), -1)
        # No path is left for these, whatever the weights become.
        self._is_hopeless = np.zeros(len(self._table), bool)
        self._trends = Trends(progress)
        self._version_seen: int | None = None
        self._lightpaths_seen = 0

    def least(self, waiting: Integers, divisors: Floats) -> int:
        ledger = self._router.ledger
        if not self._router.finder.IS_EXACT:
            self._weigh(waiting)
        elif self._router.weigher.is_fixed:
            self._follow_fixed_weights(waiting)
        else:
            self._follow_changing_weights(waiting)
        self._version_seen = ledger.version
        self._lightpaths_seen = ledger.arrays.tally["next_id"].item()
        costs = self._bounds[waiting] / divisors
        while True:
            row = int(costs.argmin())
            if costs[row] == np.inf:
                return row
            if self._exact_at[waiting[row]] == self._router.ledger.version:
                row = int((costs <= costs[row] * TIE).argmax())
                if self._exact_at[waiting[row]] == self._router.ledger.version:
                    return row
            costs[row] = self._refresh(waiting[row]) / divisors[row]

    def _refresh(self, demand: int) -> float:
        self._bounds[demand] = weight = self._router.find(self._progress.request(demand))[1]
        self._exact_at[demand] = self._router.ledger.version
        return weight

    def _weigh(self, demands: Integers) -> None:
        self._bounds[demands] = self._progress.path_weights(demands)
        self._exact_at[demands] = self._router.ledger.version

    def _new_lightpaths(self) -> list[int]:
        ledger = self._router.ledger
        if ledger.arrays.tally["next_id"].item() == self._lightpaths_seen:
            return []
        return np.flatnonzero(ledger.touched_lightpaths()["id"] >= self._lightpaths_seen).tolist()

    def _follow_fixed_weights(self, waiting: Integers) -> None:
        if self._version_seen is None:
            self._weigh(waiting)
            return
        for row in self._new_lightpaths():
            weights = self._router.weigher.for_request(self._progress.request(waiting.item(0)))
            self._lower_through(row, weights, None)

    def _follow_changing_weights(self, waiting: Integers) -> None:
        weigher = self._router.weigher
        if self._version_seen == self._router.ledger.version and not weigher.has_ever_read_demand:
            return
        pathless = self._pathless(waiting)
        lighter = None
        if self._version_seen is not None and not weigher.has_ever_read_demand:
            lighter = self._trends.look(waiting)
        if lighter is None or weigher.has_ever_read_demand:
            self._weigh(waiting[~self._is_hopeless[waiting]])
            return
        for row in lighter.union(self._new_lightpaths()):
            for rate, weights in self._trends.by_rate.items():
                self._lower_through(row, weights, rate)
        if len(pathless):
            self._weigh(pathless)

    def _pathless(self, waiting: Integers) -> Integers:
        """The demands whose paths are all barred by infinite weights, and so may yet gain one."""
        demands: Integers = waiting[(self._bounds[waiting] == np.inf) & ~self._is_hopeless[waiting]]
        if not len(demands):
            return demands
        weights = self._router.weigher.arrays
        kinds = self._router.weigher.changing_kinds
        unbarred = weights._replace(
            **{kind: np.zeros_like(getattr(weights, kind)) for kind in kinds}
        )
        found = self._router.finder.weigh(
            unbarred, self._table[demands], self._progress.services[demands]
        )
        self._is_hopeless[demands] = found == np.inf
        return np.compress(found < np.inf, demands)

    def _lower_through(self, row: int, weights: WeightArrays, rate: int | None) -> None:
        """For the demands of one rate, or of any rate if that is None."""
        lightpath = self._router.ledger.arrays.lightpaths[row]
        start, end, room = (int(lightpath[name]) for name in ("source", "target", "residual"))
        least_rate, room = rate or 1, min(room, rate or room)
        if room < least_rate:
            return
        hop = weights.mux[start] + weight_at(weights, "lightpath", row) + weights.demux[end]
        boarding = weights.grooming[start] if lightpath["attached_source"] else np.inf
        alighting = weights.grooming[end] if lightpath["attached_target"] else np.inf
        for demand in self._by_ends.get((start, end), ()):
            fits = least_rate <= self._table[demand, RATE] <= room
            if fits and hop < self._bounds[demand] < np.inf:
                self._bounds[demand] = hop
        # A demand that has no path gains none by a lightpath that it could have set up itself.
        waiting = np.flatnonzero(
            (self._bounds > hop + min(boarding, alighting)) & (self._bounds < np.inf)
        )
        rates, counts = self._table[waiting, RATE], self._table[waiting, WAITING]
        waiting = waiting[(least_rate <= rates) & (rates <= room) & (counts > 0)]
        if len(waiting):
            sources, targets = self._table[waiting, SOURCE], self._table[waiting, TARGET]
            through = (
                hop
                + np.where(sources == start, 0, boarding)
                + np.where(targets == end, 0, alighting)
            )
            if isinstance(self._router.finder, PlainFinder):
                self._lower_by_search(waiting, through, start, end, weights)
            else:
                # The detailed search has no way back, so the rest of the path counts as nothing.
                self._bounds[waiting] = np.minimum(self._bounds[waiting], through)

    def _lower_by_search(
        self, waiting: Integers, through: Floats, start: int, end: int, weights: WeightArrays
    ) -> None:
        sources, targets, rates = self._table[waiting, :WAITING].T
        slack = self._bounds[waiting] - through
        for rate in np.unique(rates[slack > 0]).tolist():
            rows = np.flatnonzero((rates == rate) & (slack > 0))
            rest = self._distances(weights, end, targets[rows], rate, slack[rows], backward=False)
            rest += self._distances(
                weights, start, sources[rows], rate, slack[rows] - rest, backward=True
            )
            self._bounds[waiting[rows]] = np.minimum(
                self._bounds[waiting[rows]], through[rows] + rest
            )

    def _distances(
        self,
        weights: WeightArrays,
        node: int,
        others: Integers,
        rate: int,
        useful: Floats,
        backward: bool,
    ) -> Floats:
        """Between a node and others; inf where it is more than would be of use."""
        router, radius = self._router, useful[others != node].max(initial=-1)
        if radius < 0:
            return np.where(others == node, 0, np.inf)
        graph = (
            (self._mirror.arrays(), self._mirror.weights(weights))
            if backward
            else (router.ledger.arrays, weights)
        )
        found = cast(PlainFinder, router.finder).weigh_all(*graph, node, rate, float(radius))
        found[node] = 0
        return found[others]

    @functools.cached_property
    def _by_ends(self) -> dict[tuple[int, int], list[int]]:
        demands: dict[tuple[int, int], list[int]] = {}
        for demand, (source, target) in enumerate(self._table[:, [SOURCE, TARGET]].tolist()):
            demands.setdefault((source, target), []).append(demand)
        return demands

    @functools.cached_property
    def _mirror(self) -> Mirror:
        return Mirror(self._router)
