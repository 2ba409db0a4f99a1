"""Policies that follow the load on links and nodes."""

import attrs

from wdmgroom import Formula, Network, Weights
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


@attrs.frozen
class Frugal:
    """For dynamic traffic: short lightpaths and idle links first, and small requests are groomed.

    It is `load-aware`, but an existing lightpath weighs 10 for each link that it crosses, and
    grooming weighs in proportion to the rate: 960 for a quarter of a wavelength.
    """

    def weights(self, network: Network) -> Weights:
        line_rates = [mode.capacity for mode in network.modes if mode.capacity]
        line_rate = max(line_rates or [link.capacity for link in network.links])
        return attrs.evolve(
            LoadAware().weights(),
            lightpath=Formula("1 + 10 * links"),
            grooming=Formula("3840 * rate / line_rate", line_rate=line_rate),
        )
