"""From the labels of a search to the steps of a path."""

import numpy as np

from wdmgroom.engine.kernels import masks
from wdmgroom.engine.kernels.arrays import (
    NONE,
    Floats,
    Integers,
    Masks,
    Scratch,
    State,
    WeightArrays,
)
from wdmgroom.engine.kernels.compiler import helper, kernel
from wdmgroom.engine.kernels.search import ANY_FINITE, search

OUT_OF_ROOM = -1
NO_PATH, NO_TRANSMITTER, NO_RECEIVER = -1, -2, -3


@kernel
def find_path(
    state: State, weights: WeightArrays, scratch: Scratch, source: int, target: int, rate: int
) -> tuple[int, float, int]:
    """Write the shortest path to `steps`.

    Returns their number (0 if there is no path, or OUT_OF_ROOM), the path's weight, and a
    converter pool that it overdraws, if any.
    """
    if not _can_drop(state, target, rate):
        return 0, np.inf, -1
    search(state, weights, scratch, source, target, rate, ANY_FINITE)
    if scratch.frontier[0].overflowed:
        return OUT_OF_ROOM, np.inf, -1
    if scratch.best_drop[target] == NONE:
        return 0, np.inf, -1
    count = _trace(state, scratch, scratch.best_drop[target])
    weight = scratch.labels[scratch.best_drop[target]].weight
    return count, weight, _overdrawn_pool(state, scratch, count)


@kernel
def weigh_paths(
    state: State, weights: WeightArrays, scratch: Scratch, demands: Integers, found: Floats
) -> bool:
    """Find the path weight of each (source, target, rate), or NaN if that path overdraws a pool.

    Neighbouring rows of one source and rate share a search. Returns False if out of room.
    """
    may_overdraw = len(state.rule_inputs) > 0
    for row in range(len(demands)):
        source, target, rate = demands[row, 0], demands[row, 1], demands[row, 2]
        if row == 0 or source != demands[row - 1, 0] or rate != demands[row - 1, 2]:
            search(state, weights, scratch, source, NONE, rate, ANY_FINITE)
            if scratch.frontier[0].overflowed:
                return False
        best = scratch.best_drop[target]
        if best == NONE:
            found[row] = np.inf
        elif may_overdraw and _overdrawn_pool(state, scratch, _trace(state, scratch, best)) >= 0:
            found[row] = np.nan
        else:
            found[row] = scratch.labels[best].weight
    return True


@kernel
def shortage(state: State, source: int, target: int, rate: int) -> int:
    """Why the state leaves no path."""
    if not _can_add(state, source, rate):
        return NO_TRANSMITTER
    return NO_PATH if _can_drop(state, target, rate) else NO_RECEIVER


@helper
def _can_add(state: State, node: int, rate: int) -> bool:
    """Whether a transmitter is free, or a lightpath from the node has room."""
    if masks.lowest(state.free_to_transmit[node]) >= 0:
        return True
    slot = state.nodes[node].first_leaving
    while slot != NONE and state.lightpaths[slot].residual < rate:
        slot = state.lightpaths[slot].next_leaving
    return bool(slot != NONE)


@helper
def _can_drop(state: State, node: int, rate: int) -> bool:
    """Whether a receiver is free, or a lightpath to the node has room."""
    if masks.lowest(state.free_to_receive[node]) >= 0:
        return True
    slot = state.nodes[node].first_arriving
    while slot != NONE and state.lightpaths[slot].residual < rate:
        slot = state.lightpaths[slot].next_arriving
    return bool(slot != NONE)


@helper
def _trace(state: State, scratch: Scratch, last: int) -> int:
    """Follow the parents twice: to count the steps, then to write them from the back."""
    count, label = 0, scratch.labels[last]
    while label.parent != NONE:
        count += label.link != NONE or label.lightpath != NONE
        label = scratch.labels[label.parent]
    position, label, wavelength = count, scratch.labels[last], -1
    while label.parent != NONE:
        parent = scratch.labels[label.parent]
        if label.link == NONE:
            wavelength = label.wavelength
        if label.link != NONE or label.lightpath != NONE:
            position -= 1
            step = scratch.steps[position]
            step.lightpath, step.link, step.converter = label.lightpath, label.link, label.converter
            step.wavelength, step.starts = wavelength, parent.link == NONE
        if label.converter != NONE:
            arrived_on = scratch.label_masks[label.parent]
            wavelength = _converter_input(state, label.converter, arrived_on, wavelength)
        label = parent
    return count


@helper
def _converter_input(state: State, pool: int, arrived_on: Masks, output: int) -> int:
    best = -1
    for rule in range(state.pools[pool].first_rule, state.pools[pool].end_rule):
        if masks.contains(state.rule_outputs[rule], output):
            candidate = masks.lowest_shared_except(arrived_on, state.rule_inputs[rule], output)
            if candidate >= 0 and (best < 0 or candidate < best):
                best = candidate
    return best


@helper
def _overdrawn_pool(state: State, scratch: Scratch, count: int) -> int:
    for position in range(count):
        pool: int = scratch.steps[position].converter
        if pool != NONE and state.pools[pool].free < count:
            wanted = 0
            for other in range(position, count):
                wanted += scratch.steps[other].converter == pool
            if wanted > state.pools[pool].free:
                return pool
    return -1
