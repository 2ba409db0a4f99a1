"""Dijkstra's algorithm on the auxiliary graph, without building the graph.

One label stands for all the wavelength layers that are reached at the same weight over the
same links, so a search costs little more for 400 wavelengths than for one. Output ports are
not stored: a move runs from an input port, or a switch, to the next node's input port.
If any weight depends on the wavelength, every optical label holds a single one.
"""

import numpy as np

from wdmgroom.engine.kernels import masks
from wdmgroom.engine.kernels.arrays import NONE, Floats, Masks, Scratch, State, WeightArrays
from wdmgroom.engine.kernels.compiler import helper, kernel
from wdmgroom.engine.kernels.labels import new_label, pop, push, settle, vertex

_SINGLE, _CONVERTED = 0, 1
ANY_FINITE = float(np.finfo(np.float64).max)


@kernel
def search(
    state: State,
    weights: WeightArrays,
    scratch: Scratch,
    source: int,
    target: int,
    rate: int,
    radius: float,
) -> None:
    """Fill `best_drop` for the target, or if that is NONE for every node within the radius."""
    frontier = scratch.frontier[0]
    frontier.target, frontier.rate, frontier.radius = target, rate, radius
    _start(scratch, source)
    while not frontier.overflowed:
        index = pop(scratch)
        if index == NONE or _is_hopeless(scratch, scratch.labels[index].weight):
            break
        if not settle(scratch, index):
            continue
        if scratch.labels[index].link == NONE:
            _ride_lightpaths(state, weights, scratch, index)
            _transmit(state, weights, scratch, index)
        else:
            _receive(state, weights, scratch, index)
            _bypass(state, weights, scratch, index)
            _convert(state, weights, scratch, index)


@helper
def _start(scratch: Scratch, source: int) -> None:
    frontier = scratch.frontier[0]
    frontier.labels = frontier.overflowed = 0
    frontier.heap_size = frontier.line_start = frontier.line_end = 0
    for node in range(len(scratch.best_drop)):
        scratch.best_drop[node] = NONE
    for row in range(frontier.planes * len(scratch.best_drop)):
        scratch.best_switch[row], scratch.heaviest_queued[row] = NONE, 0
        masks.clear(scratch.queued[row])
        masks.clear(scratch.settled[2 * row])
        masks.clear(scratch.settled[2 * row + 1])
    _open_switch(scratch, new_label(scratch, source, np.int64(0), 0.0, NONE))  # type: ignore[arg-type]


@helper
def _open_switch(scratch: Scratch, index: int) -> None:
    label = scratch.labels[index]
    scratch.best_switch[vertex(scratch, label.plane, label.node)] = index
    masks.clear(scratch.label_masks[index])
    scratch.label_masks[index, 0] = 1
    push(scratch, index)


@helper
def _is_hopeless(scratch: Scratch, weight: float) -> bool:
    return bool(weight > scratch.frontier[0].radius)


@helper
def _at(weights: Floats, index: int) -> float:
    return weights[min(index, len(weights) - 1)]  # type: ignore[no-any-return]


@helper
def _differ_by_wavelength(weights: WeightArrays) -> bool:
    at_ends = max(weights.transmitter.shape[1], weights.receiver.shape[1])
    at_nodes = max(weights.bypass.shape[1], weights.converter.shape[1])
    return bool(max(at_ends, at_nodes, weights.wavelength_link.shape[1]) > 1)


@helper
def _ride_lightpaths(state: State, weights: WeightArrays, scratch: Scratch, index: int) -> None:
    label = scratch.labels[index]
    slot = state.nodes[label.node].first_leaving
    while slot != NONE:
        lightpath = state.lightpaths[slot]
        may_board = lightpath.attached_source or label.parent == NONE
        if may_board and lightpath.residual >= scratch.frontier[0].rate:
            weight = label.weight + weights.mux[label.node] + _at(weights.lightpath, slot)
            weight += weights.demux[lightpath.target]
            _arrive(state, weights, scratch, index, lightpath.target, weight, slot, NONE)
        slot = lightpath.next_leaving


@helper
def _transmit(state: State, weights: WeightArrays, scratch: Scratch, index: int) -> None:
    label = scratch.labels[index]
    if label.parent == NONE or state.nodes[label.node].free_outputs > 0:
        free, edge_weights = state.free_to_transmit[label.node], weights.transmitter[label.node]
        _leave(state, weights, scratch, index, free, edge_weights, NONE, label.plane)


@helper
def _bypass(state: State, weights: WeightArrays, scratch: Scratch, index: int) -> None:
    label, mask = scratch.labels[index], scratch.label_masks[index]
    weight = label.weight + _at(weights.bypass[label.node], masks.lowest(mask))
    _cross_links(state, weights, scratch, index, mask, weight, NONE, label.plane)


@helper
def _receive(state: State, weights: WeightArrays, scratch: Scratch, index: int) -> None:
    label = scratch.labels[index]
    wavelength = masks.lowest_shared(scratch.label_masks[index], state.free_to_receive[label.node])
    if wavelength >= 0:
        weight = label.weight + _at(weights.receiver[label.node], wavelength)
        _arrive(state, weights, scratch, index, label.node, weight, NONE, wavelength)


@helper
def _convert(state: State, weights: WeightArrays, scratch: Scratch, index: int) -> None:
    label, mask = scratch.labels[index], scratch.label_masks[index]
    node, outputs = state.nodes[label.node], scratch.spare[_CONVERTED]
    for pool in range(node.first_converter, node.end_pool):
        free, stride = state.pools[pool].free, scratch.stride[pool]
        taken = label.plane // stride % (free + 1) if stride else 0
        if taken < free:
            _convertible(state, pool, mask, outputs)
            by_input = weights.converter[label.node]
            edge_weights = by_input[min(masks.lowest(mask), len(by_input) - 1)]
            plane = label.plane + stride
            _leave(state, weights, scratch, index, outputs, edge_weights, pool, plane)


@helper
def _convertible(state: State, pool: int, mask: Masks, outputs: Masks) -> None:
    """Set `outputs` to what the pool can make of some other wavelength in the mask."""
    masks.clear(outputs)
    for rule in range(state.pools[pool].first_rule, state.pools[pool].end_rule):
        first = masks.lowest_shared(mask, state.rule_inputs[rule])
        if first >= 0:
            had_first = masks.contains(outputs, first)
            masks.unite(outputs, state.rule_outputs[rule])
            if (
                not had_first
                and masks.lowest_shared_except(mask, state.rule_inputs[rule], first) < 0
            ):
                masks.discard(outputs, first)


@helper
def _leave(
    state: State,
    weights: WeightArrays,
    scratch: Scratch,
    parent: int,
    mask: Masks,
    edge_weights: Floats,
    converter: int,
    plane: int,
) -> None:
    """Go from a transmitter or converter onto the node's links."""
    start, apart = scratch.labels[parent].weight, _differ_by_wavelength(weights)
    single = scratch.spare[_SINGLE]
    for wavelength in range(state.free_fibers.shape[1] if apart else 1):
        if apart:
            if not masks.contains(mask, wavelength):
                continue
            masks.clear(single)
            masks.add(single, wavelength)
        weight = start + _at(edge_weights, wavelength)
        leaving = single if apart else mask
        _cross_links(state, weights, scratch, parent, leaving, weight, converter, plane)


@helper
def _cross_links(
    state: State,
    weights: WeightArrays,
    scratch: Scratch,
    parent: int,
    mask: Masks,
    start: float,
    converter: int,
    plane: int,
) -> None:
    node, any_wavelength = state.nodes[scratch.labels[parent].node], masks.lowest(mask)
    if any_wavelength < 0:
        return
    for link in range(node.first_link, node.end_link):
        if state.links[link].capacity < scratch.frontier[0].rate:
            continue
        target = state.links[link].target
        here = vertex(scratch, plane, target)
        weight = start + _at(weights.wavelength_link[link], any_wavelength)
        is_late = weight >= scratch.heaviest_queued[here]
        beaten = scratch.queued[here] if is_late else scratch.settled[2 * here]
        # Written where the next label's mask belongs, in case there is to be one.
        reached = scratch.label_masks[scratch.frontier[0].labels]
        for word in range(len(mask)):
            reached[word] = mask[word] & state.free_on_link[link, word] & ~beaten[word]
        if masks.lowest(reached) >= 0 and not _is_hopeless(scratch, weight):
            masks.unite(scratch.queued[here], reached)
            scratch.heaviest_queued[here] = max(scratch.heaviest_queued[here], weight)
            index = new_label(scratch, target, plane, weight, parent)
            scratch.labels[index].link, scratch.labels[index].converter = link, converter
            push(scratch, index)


@helper
def _arrive(
    state: State,
    weights: WeightArrays,
    scratch: Scratch,
    parent: int,
    node: int,
    weight: float,
    slot: int,
    wavelength: int,
) -> None:
    """Enter a node's access layer: to end there, and to go on through its switch."""
    if _is_hopeless(scratch, weight):
        return
    plane, target = scratch.labels[parent].plane, scratch.frontier[0].target
    is_wanted = target in (node, NONE)
    if is_wanted and _beats(
        state, scratch, scratch.best_drop[node], parent, weight, slot, wavelength
    ):
        scratch.best_drop[node] = _arrival(scratch, parent, node, weight, slot, wavelength)
        if node == target:
            scratch.frontier[0].radius = weight
    ports = (
        state.nodes[node].free_inputs if slot == NONE else state.lightpaths[slot].attached_target
    )
    here = vertex(scratch, plane, node)
    if (
        node != target
        and ports
        and state.nodes[node].grooms
        and not scratch.settled[2 * here + 1, 0]
    ):
        weight += weights.grooming[node]
        if _beats(state, scratch, scratch.best_switch[here], parent, weight, slot, wavelength):
            _open_switch(scratch, _arrival(scratch, parent, node, weight, slot, wavelength))


@helper
def _arrival(
    scratch: Scratch, parent: int, node: int, weight: float, slot: int, wavelength: int
) -> int:
    index = new_label(scratch, node, scratch.labels[parent].plane, weight, parent)
    scratch.labels[index].lightpath, scratch.labels[index].wavelength = slot, wavelength
    return index


@helper
def _beats(
    state: State,
    scratch: Scratch,
    best: int,
    parent: int,
    weight: float,
    slot: int,
    wavelength: int,
) -> bool:
    """The tie rule: an existing lightpath, the tightest of parallel ones, the lowest wavelength."""
    if _is_hopeless(scratch, weight):
        return False
    if best == NONE:
        return True
    rival = scratch.labels[best]
    if weight != rival.weight:
        return bool(weight < rival.weight)
    if slot == NONE or rival.lightpath == NONE:
        # An existing lightpath has no wavelength here, and NONE is below them all.
        return bool(wavelength < rival.wavelength)
    ours, theirs = state.lightpaths[slot], state.lightpaths[rival.lightpath]
    return bool(parent == rival.parent and (ours.residual, ours.id) < (theirs.residual, theirs.id))
