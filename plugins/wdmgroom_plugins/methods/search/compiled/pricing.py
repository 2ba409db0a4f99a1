"""Prices for the links and transceivers that are short.

A price rises while its resource is used up, and falls while some is free. So traffic that needs
much of what is short gives way to traffic that needs little, and paths go round the bottlenecks.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from wdmgroom_plugins.methods.search.compiled.kernels.basics import Array
from wdmgroom_plugins.methods.search.compiled.kernels.changes import reweigh
from wdmgroom_plugins.methods.search.compiled.kernels.draft import BARRED, POINTS, Draft

_HEAVIEST = 1000 * POINTS
# A price changes in proportion to itself plus this, so that it can leave 0.
_SEED_PRICE = 0.05 * POINTS
# More than this many free lower a price no faster.
_PLENTY = 3


class Prices:
    """A draft's prices, which begin at 0. Each link weighs `link_weight` besides."""

    def __init__(self, draft: Draft, link_weight: float) -> None:
        self._draft, self._link_weight = draft, link_weight
        self._links = np.zeros(len(draft.links))
        self._transmitters, self._receivers = np.zeros((2, len(draft.nodes)))

    def adapt(self, step: float, link_slack: float, device_slack: float) -> None:
        """Move each price towards the one at which, on average, the slack is left free."""
        links, nodes = self._draft.links, self._draft.nodes
        _adapt(self._links, links["free_channels"], step, link_slack)
        _adapt(self._transmitters, nodes["free_transmitters"], step, device_slack)
        _adapt(self._receivers, nodes["free_receivers"], step, device_slack)

    def follow_history(self, factor: float) -> None:
        """Price each link by its mean history, so that even its free wavelengths are spared."""
        history = self._draft.spectrum.history[:, : self._draft.tally["ceiling"][0]]
        self._links = factor * history.mean(axis=1)

    def apply(self, share: float) -> None:
        """Make each weight the charge plus this share of the price."""
        draft, links, nodes = self._draft, self._draft.links, self._draft.nodes
        nodes["transmitter_weight"] = nodes["transmitter_charge"] + share * self._transmitters
        nodes["receiver_weight"] = nodes["receiver_charge"] + share * self._receivers
        # The search for a path needs every step to weigh something.
        nodes["converter_weight"] = np.clip(nodes["converter_charge"], 1, _HEAVIEST)
        weights = links["charge"] + self._link_weight + share * self._links
        links["weight"] = np.clip(weights, 1, _HEAVIEST)
        ends = links["target"].astype(np.int32), links["source"].astype(np.int32)
        backwards = csr_array((links["weight"].astype(float), ends), draft.distances.shape)
        draft.distances[:] = np.minimum(dijkstra(backwards), BARRED)
        reweigh(draft)


def _adapt(prices: Array, free: Array, step: float, slack: float) -> None:
    prices += step * (slack - np.minimum(free, _PLENTY)) * (prices + _SEED_PRICE)
    np.clip(prices, 0, _HEAVIEST, out=prices)
