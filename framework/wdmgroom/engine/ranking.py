"""The waiting demand whose path is cheapest for its size."""

import numpy as np

from wdmgroom.engine.groomer import Groomer
from wdmgroom.engine.kernels.arrays import Floats, Integers

TIE = 1 + 1e-12
"""Costs this close are equal: they differ only by the order in which weights were added."""


class Ranking:
    def __init__(self, groomer: Groomer) -> None:
        self._groomer = groomer

    def least(self, indices: Integers, divisors: Floats) -> int:
        costs = self._groomer._router.path_weights(self._groomer._requests[indices]) / divisors
        return int(np.argmax(costs <= costs.min() * TIE))
