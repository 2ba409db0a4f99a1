"""The layout of the arrays that kernels work on."""

from typing import Any, NamedTuple, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

# Kernels read the fields of a record as attributes, which NumPy's types cannot express.
Records: TypeAlias = Any
Record: TypeAlias = Any
Masks: TypeAlias = NDArray[np.uint64]
Integers: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]

# NumPy's type, because Numba would compile a helper once more for each literal passed to it.
NONE = cast(int, np.int64(-1))
UNLIMITED = 2**60


def record_type(integers: str, floats: str = "") -> np.dtype[np.void]:
    return np.dtype(
        [(name, np.float64) for name in floats.split()]
        + [(name, np.int64) for name in integers.split()]
    )


# A node's links and pools are the ranges from `first_*` up to the next boundary.
# Its lightpaths are two lists, threaded through `next_leaving` and `next_arriving`.
NODE = record_type(
    "first_link end_link first_transmitter first_receiver first_converter end_pool "
    "grooms free_inputs free_outputs first_leaving first_arriving "
    "transmitters_used receivers_used converters_used limits_transmitters limits_receivers"
)
LINK = record_type("source target capacity used")
POOL = record_type("free first_rule end_rule")
# A slot is in use if its capacity is above 0. `switched_*` is the traffic that changes
# lightpaths at that end; `attached_*` says whether the end holds a grooming port.
LIGHTPATH = record_type(
    "id source target capacity residual links first_hop transmitter receiver "
    "attached_source attached_target switched_source switched_target next_leaving next_arriving",
    floats="km",
)
# One link of a lightpath. `converter` is the pool drawn on just before the link.
HOP = record_type("link wavelength converter next")
# Slots are taken from the list of released ones, or else from the high-water mark.
# The last three fields count what is in use.
TALLY = record_type(
    "next_id lightpath_slots hop_slots released_lightpath released_hop "
    "lightpaths wavelength_links limited_transceivers"
)

# A label reaches `node` either optically, over `link` on the wavelengths of its mask, or in
# the access layer (link is NONE), over an existing `lightpath` or a receiver on `wavelength`.
LABEL = record_type("node plane parent link converter lightpath wavelength", floats="weight")
HEAP_ENTRY = record_type("rank", floats="weight")
# Nothing heavier than `radius` is of interest. It shrinks as paths to the target are found.
FRONTIER = record_type(
    "labels heap_size line_start line_end planes overflowed target rate", floats="radius"
)
# A path is a list of steps: an existing lightpath, or one link of a new one.
STEP = record_type("lightpath link wavelength converter starts")


class State(NamedTuple):
    """The network now. Each mask of free wavelengths agrees with the counts at all times."""

    nodes: Records
    links: Records
    link_km: Floats
    pools: Records
    pool_wavelengths: Masks
    rule_inputs: Masks
    rule_outputs: Masks
    free_fibers: NDArray[np.int32]
    free_on_link: Masks
    free_to_transmit: Masks
    free_to_receive: Masks
    lightpaths: Records
    hops: Records
    tally: Records


class WeightArrays(NamedTuple):
    """Indexed by node, link or slot, then by wavelength.

    An axis of length 1 stands for all wavelengths, or for all lightpaths.
    """

    bypass: Floats
    grooming: Floats
    mux: Floats
    demux: Floats
    transmitter: Floats
    receiver: Floats
    converter: Floats
    wavelength_link: Floats
    lightpath: Floats


class Scratch(NamedTuple):
    """Work space of one search.

    A plane is a copy of the graph for one count of the converters that a path has taken from
    the watched pools. Those have a `stride` above 0; usually none has, and there is one plane.
    """

    frontier: Records
    labels: Records
    label_masks: Masks
    heap: Records
    line: Integers
    settled: Masks
    # The wavelengths waiting for each vertex, none of them heavier than `heaviest_queued`.
    queued: Masks
    heaviest_queued: Floats
    best_switch: Integers
    best_drop: Integers
    stride: Integers
    spare: Masks
    steps: Records
    route: Integers
