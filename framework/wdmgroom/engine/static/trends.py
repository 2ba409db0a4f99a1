"""Which edges have grown lighter since the weights were last looked at."""

import numpy as np

from wdmgroom.engine.kernels.arrays import Integers, WeightArrays
from wdmgroom.engine.kernels.placing import RATE
from wdmgroom.engine.static.progress import Progress


class Trends:
    """Compares the weights themselves, and so needs to know nothing of how they are computed.

    `by_rate` has a copy of the weights for each rate, or under None one that serves all rates.
    """

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._weigher = progress.router.weigher
        self.by_rate: dict[int | None, WeightArrays] = {}

    def look(self, waiting: Integers) -> set[int] | None:
        """The rows of the lightpaths that are lighter than before. None if any other edge is."""
        before, self.by_rate = self.by_rate, self._copies(waiting)
        if not self.by_rate.keys() <= before.keys():
            return None
        lightpaths: set[int] = set()
        for rate, weights in self.by_rate.items():
            for kind in self._weigher.changing_kinds:
                old, new = getattr(before[rate], kind), getattr(weights, kind)
                if kind == "lightpath":
                    shared = min(len(old), len(new))
                    lightpaths.update(np.flatnonzero(new[:shared] < old[:shared]).tolist())
                elif (new < old).any():
                    return None
        return lightpaths

    def _copies(self, waiting: Integers) -> dict[int | None, WeightArrays]:
        first = self._copy(waiting.item(0))
        if not self._weigher.read_rate:
            return {None: first}
        rates, places = np.unique(self._progress.table[waiting, RATE], return_index=True)
        return {
            rate: self._copy(waiting.item(place)) if place else first
            for rate, place in zip(rates.tolist(), places.tolist(), strict=True)
        }

    def _copy(self, demand: int) -> WeightArrays:
        weights = self._weigher.for_request(self._progress.request(demand))
        in_use = max(1, len(self._progress.router.ledger.touched_lightpaths()))
        weights = weights._replace(lightpath=weights.lightpath[:in_use])
        return weights._replace(
            **{kind: getattr(weights, kind).copy() for kind in self._weigher.changing_kinds}
        )
