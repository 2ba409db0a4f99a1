"""The placements of one request that the fixed paths offer."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdmgroom.engine.kernels.arrays import (
    NONE,
    Floats,
    Integers,
    Records,
    Resources,
    WeightArrays,
    record_type,
)
from wdmgroom.engine.kernels.compiler import kernel
from wdmgroom.engine.kernels.fixed import candidates
from wdmgroom.engine.kernels.scratch import NEEDS_PATHS, NEEDS_ROOM, Query, Scratch

LISTED = 0
# `paths` is the number of fixed paths on offer, and `largest_rate` the most that a lightpath holds.
SETUP = record_type("paths largest_rate shows_spectrum")


class MenuArrays(NamedTuple):
    """For each action: the `steps` of its placement, their `counts` (0 if none), its `weights`.

    Action 0 is the direct lightpath, the fixed paths follow, and the last action blocks.
    `link_order` gives each link's position in the network, and `link_sizes` its slots. `devices`
    has each node's transmitters and receivers, inf if they are unlimited.
    """

    setup: Records
    steps: Records
    counts: Integers
    weights: Floats
    mask: NDArray[np.int8]
    observation: NDArray[np.float32]
    link_order: Integers
    link_sizes: Floats
    devices: Floats
    spare: NDArray[np.uint64]


@kernel
def list_paths(
    state: Resources, weights: WeightArrays, scratch: Scratch, menu: MenuArrays, query: Query
) -> int:
    """Fill in the direct lightpath and each fixed path. Returns LISTED, or what Python must add."""
    fixed = scratch.fixed
    first = fixed.pairs[query.source, query.target, 0]
    end = fixed.pairs[query.source, query.target, 1]
    if not end:
        return NEEDS_PATHS
    row, menu.weights[0] = candidates.direct_lightpath(state, weights, query)
    menu.counts[0] = row != NONE
    menu.steps[0, 0].lightpath, menu.steps[0, 0].starts = row, 1
    for action in range(1, menu.setup[0].paths + 1):
        menu.counts[action] = 0
        path = first + action - 1
        if path >= end:
            continue
        count, menu.weights[action] = candidates.new_lightpath(
            state, weights, fixed, scratch.detailed, scratch.steps, query, path, path + 1
        )
        if count == NEEDS_ROOM:
            return NEEDS_ROOM
        menu.counts[action] = max(count, 0)
        for position in range(count):
            menu.steps[action, position] = scratch.steps[position]
    return LISTED
