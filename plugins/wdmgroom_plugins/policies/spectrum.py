"""The policy for the flexible grid. docs/optical.md says where its constants were chosen."""

import attrs

from wdmgroom import Formula, Network, Weights
from wdmgroom_plugins.options import ranged

_POSITION = 6


@attrs.frozen(kw_only=True)
class LeastSpectrum:
    """The fewest new slots times links, low in the band, and away from the busiest links.

    One slot weighs 1 on an average link; the share `centrality` of that is in proportion to the
    shortest paths that cross the link. A new lightpath weighs up to `position` more, the higher in
    the band it begins: by default 6, or 0 if all lightpaths have one width. Each lightpath
    crossed weighs `hop`, and each transmitter, receiver and converter `device`.
    """

    centrality: float = ranged(0.25, most=1)
    position: float | None = ranged(None)
    hop: float = ranged(0.25)
    device: float = ranged(0.25)

    def weights(self, network: Network) -> Weights:
        position = _default_position(network) if self.position is None else self.position
        by_centrality = Formula("1 + share * (betweenness - 1)", share=self.centrality)
        # On the receiver, the position counts once for a lightpath, and hardly slows the search.
        by_position = Formula(
            "device + position / wavelengths * (wavelength - 1)",
            device=self.device,
            position=position,
        )
        return Weights(
            wavelength_link=by_centrality if self.centrality else 1,
            transmitter=self.hop + self.device,
            receiver=by_position,
            converter=self.device,
            regenerator=2 * self.device,
            lightpath=self.hop,
        )


def _default_position(network: Network) -> float:
    """With one width, no gap is too narrow to use, and a detour to a lower slot wastes links."""
    widths = {mode.slots + mode.guard for mode in network.modes}
    is_elastic = any(mode.slot_capacity for mode in network.modes)
    return _POSITION if is_elastic or len(widths) > 1 else 0
