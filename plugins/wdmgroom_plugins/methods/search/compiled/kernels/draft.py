"""A plan in arrays, which the kernels change in place.

A lightpath is *lit* while it holds its channels and devices, and *dark* otherwise. A dark one keeps
its traffic, so it can be moved without touching that. Between two moves of the annealing every
lightpath with traffic is lit, and the draft is a feasible plan.

A *charge* is what the objective asks for a thing. Its *weight* adds its price, and guides the
search. Both are in points, of which a typical lightpath is worth POINTS.

Nodes, links, demands, lightpaths and routes are known by their rows. Wavelengths count from 0.
"""

from typing import Any, NamedTuple

import numpy as np

from wdmgroom_plugins.methods.search.compiled.kernels.basics import Array, whole

POINTS = 10_000
# No path may weigh this much. Three such numbers add up within 32 bits.
BARRED = whole(2**29)
# In `owners`, beside the rows of lightpaths.
FREE, UNAVAILABLE = -1, -2


def _record(integers: str = "", reals: str = "", flags: str = "", bits: str = "") -> Any:
    kinds = {np.int64: integers, np.float64: reals, np.uint64: bits, np.bool_: flags}
    fields = [(name, kind) for kind, names in kinds.items() for name in names.split()]
    return np.dtype(fields, align=True)


NODE = _record(
    integers="""
        free_transmitters free_receivers free_converters free_inputs free_outputs
        switch_room granularity
        links_from links_from_end links_to links_to_end
        demands_from demands_from_end demands_to demands_to_end
        first_leaving first_arriving converter_weight
    """,
    reals="""
        transmitter_charge receiver_charge converter_charge input_charge output_charge
        switched_charge transmitter_weight receiver_weight
    """,
)
"""`links_from` up to `links_from_end` are the rows of its links. The range `links_to` is of the
column `by_target`, which lists the rows in the order of their targets. Demands are found likewise.
"""

LINK = _record(integers="source target capacity by_target free_channels weight", reals="charge")

DEMAND = _record(
    integers="source target rate waiting lifted most_hops by_target pair pair_end first_route",
    reals="earning worth",
    flags="is_queued",
)
"""`pair` up to `pair_end` are the demands with the same ends, the largest rate first. `earning` is
for a unit and is the objective's; `worth` is for an amount of 1 and guides the search. `lifted`
counts the units that the present move has taken off their routes."""

LIGHTPATH = _record(
    integers="""
        source target length capacity load switched_in switched_out
        next_leaving next_arriving first_hop next_spare next_changed saved_length
    """,
    reals="weight",
    flags="is_lit is_pinned is_changed was_lit",
)
"""`switched_in` is the amount that comes from other lightpaths, and `switched_out` what goes on."""

CHANNEL = np.dtype([("link", np.int32), ("wavelength", np.int32), ("fiber", np.int32)])

ROUTE = _record(
    integers="demand units length next_of_demand next_spare next_changed saved_units",
    flags="is_kept is_changed",
)

HOP = _record(integers="lightpath next_on_lightpath")
"""A route's hops begin at the row `route * tally.most_hops`."""

VERTEX = _record(integers="visit before lightpath hops", reals="weight", flags="is_settled")
"""A search's label. It is valid only while `visit` is the tally's."""

ENTRY = _record(integers="item", reals="key")
"""A vertex in the heap, or a demand in the queue."""

TALLY = _record(
    integers="""
        offered carried ceiling capacity most_hops
        lightpath_rows route_rows first_spare_lightpath first_spare_route
        first_changed_lightpath first_changed_route
        dark_count queue_length heap_size visit
    """,
    reals="earned spent merit lightpath_charge",
    bits="random",
    flags="multiplexes",
)
"""`ceiling` wavelengths may be used. `capacity` is a typical lightpath's. No row from
`lightpath_rows` or `route_rows` on has been used yet. `merit` is what the present move has gained.
"""

SETTINGS = _record(
    integers="eviction_toll history_step most_evictions newcomers most_visits most_stirs",
    reals="""
        temperature fixed_share load_share hop_weight squeeze_weight
        boldness swaps haste allowance opens closes reroutes direct_first optimism needless_closes
    """,
    flags="keeps_carried",
)
"""Most are from a `Tuning`. Under `keeps_carried`, no move may carry less."""


class Spectrum(NamedTuple):
    """Each array goes by link and wavelength.

    `owners` has each fiber's lightpath. `tolls` is 0 where a fiber is free, what it costs to evict
    where that is possible, and otherwise BARRED. `free` has a bit for each toll of 0, 64 to a word.
    """

    owners: Array
    tolls: Array
    history: Array
    free: Array


class Scratch(NamedTuple):
    """What a move or a search writes, and no later one reads.

    `way` has the lightpaths of a route that is being made. `queue` has the demands to be put back.
    """

    vertices: Array
    heap: Array
    reach: Array
    masks: Array
    way: Array
    queue: Array


class Draft(NamedTuple):
    """`tally` and `settings` have one record each.

    `paths` has each lightpath's channels, and then, as many rows on, those that it had before the
    present move. `dark` lists the lightpaths that wait to be lit. `distances[target, node]` is the
    least weight of links from the node to the target.
    """

    tally: Array
    settings: Array
    nodes: Array
    links: Array
    demands: Array
    lightpaths: Array
    paths: Array
    routes: Array
    hops: Array
    dark: Array
    distances: Array
    spectrum: Spectrum
    scratch: Scratch
