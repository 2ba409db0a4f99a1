"""Policies that follow the load on links and nodes."""

import attrs

from wdmgroom import Formula, Weights
from wdmgroom_plugins.options import ranged
from wdmgroom_plugins.policies.paper import MIN_TH


@attrs.frozen
class LoadAware:
    """MinTH, with a wavelength-link dearer by `slope` times its link's utilisation."""

    slope: float = ranged(50)

    def weights(self) -> Weights:
        by_load = Formula("10 + slope * utilization", slope=self.slope)
        return attrs.evolve(MIN_TH, wavelength_link=by_load)


@attrs.frozen
class Adaptive:
    """MinTH while resources are plentiful; towards MinLP or MinWL as they grow scarce.

    Above `threshold` utilisation, a node's transceivers rise in weight to `transceiver` when all
    are taken, and a link's wavelengths to `wavelength_link`. Paths then go round the scarce
    resource, over existing lightpaths if need be.
    """

    threshold: float = ranged(0.5, most=1)
    transceiver: float = ranged(1000, least=20)
    wavelength_link: float = ranged(1000, least=10)

    def weights(self) -> Weights:
        def rising(start: float, end: float) -> Formula:
            return Formula(
                "start + (end - start) * (max(utilization - threshold, 0) / span) ** 2",
                start=start,
                end=end,
                threshold=self.threshold,
                span=1 - self.threshold or 1,
            )

        return attrs.evolve(
            MIN_TH,
            transmitter=rising(20, self.transceiver),
            receiver=rising(20, self.transceiver),
            regenerator=rising(40, 2 * self.transceiver),
            wavelength_link=rising(10, self.wavelength_link),
        )
