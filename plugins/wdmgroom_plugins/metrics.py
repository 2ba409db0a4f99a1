"""More columns for static runs."""

from itertools import pairwise

import attrs

from wdmgroom import InputError, Plan


@attrs.frozen
class Fill:
    """`fill`: the share of the lightpaths' capacity that carries traffic."""

    def measure(self, plan: Plan) -> dict[str, float | None]:
        links = plan.network.links_by_ends
        capacity = sum(min(links[e].capacity for e in pairwise(it.nodes)) for it in plan.lightpaths)
        load = sum(d.rate * r.count * len(r.lightpaths) for d in plan.demands for r in d.routes)
        return {"fill": load / capacity if capacity else None}


@attrs.frozen
class Distance:
    """`wavelength_km`, the length of all lightpaths together, and `longest_lightpath_km`."""

    def measure(self, plan: Plan) -> dict[str, float | None]:
        links = plan.network.links_by_ends
        if any(link.km is None for link in links.values()):
            raise InputError('the metric "distance" needs lengths. Give every link its km.')
        lengths = [sum(links[e].km or 0 for e in pairwise(it.nodes)) for it in plan.lightpaths]
        return {"wavelength_km": sum(lengths), "longest_lightpath_km": max(lengths, default=None)}
