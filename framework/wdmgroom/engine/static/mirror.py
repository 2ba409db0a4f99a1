"""The auxiliary graph with every edge reversed, so that the one search can also run backward."""

from collections.abc import Iterable

import numpy as np

from wdmgroom.engine.kernels import arrays
from wdmgroom.engine.kernels.arrays import Records, WeightArrays
from wdmgroom.engine.routing.router import Router

_NODE_TWINS = (("first_leaving", "first_arriving"), ("free_inputs", "free_outputs"))
_LIGHTPATH_TWINS = (
    ("source", "target"),
    ("attached_source", "attached_target"),
    ("next_leaving", "next_arriving"),
)


class Mirror:
    """Only what the search reads is mirrored; nothing is committed here."""

    def __init__(self, router: Router) -> None:
        self._ledger = router.ledger
        original = router.ledger.arrays
        self._link_order = np.argsort(original.links["target"], kind="stable")
        links = original.links[self._link_order]
        _copy_swapped(links, original.links[self._link_order], [("source", "target")])
        nodes = original.nodes.copy()
        boundaries = np.searchsorted(links["source"], np.arange(len(nodes) + 1))
        nodes["first_link"], nodes["end_link"] = boundaries[:-1], boundaries[1:]
        self._arrays = original._replace(
            nodes=nodes,
            links=links,
            rule_inputs=original.rule_outputs,
            rule_outputs=original.rule_inputs,
            free_on_link=original.free_on_link.copy(),
            free_to_transmit=original.free_to_receive,
            free_to_receive=original.free_to_transmit,
            lightpaths=np.zeros(len(original.lightpaths), arrays.LIGHTPATH),
        )
        self._version = -1
        self._mirrored: tuple[WeightArrays, WeightArrays] | None = None

    def weights(self, weights: WeightArrays) -> WeightArrays:
        """The mirror of weights whose optical edges will not be written to again."""
        if self._mirrored is None or self._mirrored[0] is not weights:
            mirrored = weights._replace(
                mux=weights.demux,
                demux=weights.mux,
                transmitter=weights.receiver,
                receiver=weights.transmitter,
                converter=np.ascontiguousarray(weights.converter.transpose(0, 2, 1)),
                wavelength_link=weights.wavelength_link[self._link_order],
            )
            self._mirrored = weights, mirrored
        return self._mirrored[1]

    def arrays(self) -> arrays.Resources:
        """The mirror of the state as it is now."""
        if self._version != self._ledger.version:
            original, mirror = self._ledger.arrays, self._arrays
            used = self._ledger.touched_lightpaths()
            mirror.free_on_link[:] = original.free_on_link[self._link_order]
            for name in ("residual", "closed"):
                mirror.lightpaths[name][: len(used)] = used[name]
            _copy_swapped(mirror.lightpaths[: len(used)], used, _LIGHTPATH_TWINS)
            _copy_swapped(mirror.nodes, original.nodes, _NODE_TWINS)
            self._version = self._ledger.version
        return self._arrays


def _copy_swapped(into: Records, records: Records, twins: Iterable[tuple[str, str]]) -> None:
    for one, other in twins:
        into[one], into[other] = records[other], records[one]
