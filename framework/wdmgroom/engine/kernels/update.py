"""Steps 3 to 6 of IGABAG, and their reverse."""

from typing import cast

import numpy as np

from wdmgroom.engine.kernels import masks
from wdmgroom.engine.kernels.arrays import NONE, Integers, Masks, Record, Records, Scratch, State
from wdmgroom.engine.kernels.compiler import helper, kernel

_TAKE, _GIVE_BACK = cast(int, np.int64(1)), cast(int, np.int64(-1))


@kernel
def commit(state: State, scratch: Scratch, steps: int, rate: int, units: int) -> tuple[int, int]:
    """Set up the path's new lightpaths and route as many units as fit.

    Returns the units carried and the number of lightpaths, whose slots are in `route`.
    """
    crossed = position = 0
    while position < steps:
        end = position + 1
        while end < steps and not scratch.steps[end].starts:
            end += 1
        slot = scratch.steps[position].lightpath
        if slot == NONE:
            slot = _set_up(state, scratch.steps[position:end])
        scratch.route[crossed] = slot
        units = min(units, state.lightpaths[slot].residual // rate)
        crossed, position = crossed + 1, end
    _load(state, scratch.route[:crossed], units * rate)
    return units, crossed


@kernel
def release(state: State, route: Integers, amount: int) -> None:
    """Take traffic off a route, and tear down each lightpath that it leaves empty."""
    _load(state, route, -amount)
    for slot in route:
        if state.lightpaths[slot].residual == state.lightpaths[slot].capacity:
            _tear_down(state, slot)


@helper
def _load(state: State, route: Integers, amount: int) -> None:
    for position in range(len(route)):
        lightpath = state.lightpaths[route[position]]
        lightpath.residual -= amount
        lightpath.switched_source += amount * (position > 0)
        lightpath.switched_target += amount * (position < len(route) - 1)


@helper
def _set_up(state: State, steps: Records) -> int:
    tally, first, last = state.tally[0], steps[0], steps[len(steps) - 1]
    slot: int = tally.released_lightpath
    if slot == NONE:
        slot = tally.lightpath_slots
        tally.lightpath_slots += 1
    else:
        tally.released_lightpath = state.lightpaths[slot].next_leaving
    lightpath = state.lightpaths[slot]
    lightpath.id = tally.next_id
    tally.next_id += 1
    lightpath.source = state.links[first.link].source
    lightpath.target = state.links[last.link].target
    _record_hops(state, lightpath, steps)
    source, target = state.nodes[lightpath.source], state.nodes[lightpath.target]
    lightpath.transmitter = _first_free_pool(state, source.first_transmitter, first.wavelength)
    lightpath.receiver = _first_free_pool(state, target.first_receiver, last.wavelength)
    lightpath.attached_source = source.free_outputs > 0
    lightpath.attached_target = target.free_inputs > 0
    lightpath.next_leaving, source.first_leaving = source.first_leaving, slot
    lightpath.next_arriving, target.first_arriving = target.first_arriving, slot
    _account(state, lightpath, _TAKE)
    return slot


@helper
def _record_hops(state: State, lightpath: Record, steps: Records) -> None:
    tally = state.tally[0]
    lightpath.first_hop, lightpath.links, lightpath.km = NONE, len(steps), 0.0
    lightpath.capacity = state.links[steps[0].link].capacity
    for position in range(len(steps) - 1, -1, -1):
        index = tally.released_hop
        if index == NONE:
            index = tally.hop_slots
            tally.hop_slots += 1
        else:
            tally.released_hop = state.hops[index].next
        hop, step = state.hops[index], steps[position]
        hop.link, hop.wavelength, hop.converter = step.link, step.wavelength, step.converter
        hop.next, lightpath.first_hop = lightpath.first_hop, index
        lightpath.capacity = min(lightpath.capacity, state.links[step.link].capacity)
        lightpath.km += state.link_km[step.link]
    lightpath.residual = lightpath.capacity
    lightpath.switched_source = lightpath.switched_target = 0


@helper
def _first_free_pool(state: State, pool: int, wavelength: int) -> int:
    """The search has made sure that there is one."""
    while not (state.pools[pool].free and masks.contains(state.pool_wavelengths[pool], wavelength)):
        pool += 1
    return pool


@helper
def _tear_down(state: State, slot: int) -> None:
    tally, lightpath = state.tally[0], state.lightpaths[slot]
    _account(state, lightpath, _GIVE_BACK)
    _unlist(state, slot)
    last = state.hops[lightpath.first_hop]
    while last.next != NONE:
        last = state.hops[last.next]
    last.next, tally.released_hop = tally.released_hop, lightpath.first_hop
    lightpath.next_leaving, tally.released_lightpath = tally.released_lightpath, slot
    lightpath.capacity = lightpath.residual = 0


@helper
def _unlist(state: State, slot: int) -> None:
    lightpath = state.lightpaths[slot]
    source, target = state.nodes[lightpath.source], state.nodes[lightpath.target]
    if source.first_leaving == slot:
        source.first_leaving = lightpath.next_leaving
    else:
        before = state.lightpaths[source.first_leaving]
        while before.next_leaving != slot:
            before = state.lightpaths[before.next_leaving]
        before.next_leaving = lightpath.next_leaving
    if target.first_arriving == slot:
        target.first_arriving = lightpath.next_arriving
    else:
        before = state.lightpaths[target.first_arriving]
        while before.next_arriving != slot:
            before = state.lightpaths[before.next_arriving]
        before.next_arriving = lightpath.next_arriving


@helper
def _account(state: State, lightpath: Record, taken: int) -> None:
    """Take (1) or give back (-1) all that a lightpath holds."""
    index = lightpath.first_hop
    while index != NONE:
        hop = state.hops[index]
        state.links[hop.link].used += taken
        state.free_fibers[hop.link, hop.wavelength] -= taken
        if state.free_fibers[hop.link, hop.wavelength]:
            masks.add(state.free_on_link[hop.link], hop.wavelength)
        else:
            masks.discard(state.free_on_link[hop.link], hop.wavelength)
        if hop.converter != NONE:
            state.pools[hop.converter].free -= taken
            state.nodes[state.links[hop.link].source].converters_used += taken
        index = hop.next
    source, target = state.nodes[lightpath.source], state.nodes[lightpath.target]
    source.free_outputs -= taken * lightpath.attached_source
    target.free_inputs -= taken * lightpath.attached_target
    tally = state.tally[0]
    tally.lightpaths += taken
    tally.wavelength_links += taken * lightpath.links
    tally.limited_transceivers += taken * (source.limits_transmitters + target.limits_receivers)
    source.transmitters_used += taken
    target.receivers_used += taken
    state.pools[lightpath.transmitter].free -= taken
    state.pools[lightpath.receiver].free -= taken
    sendable = state.free_to_transmit[lightpath.source]
    receivable = state.free_to_receive[lightpath.target]
    _refresh(state, sendable, source.first_transmitter, source.first_receiver)
    _refresh(state, receivable, target.first_receiver, target.first_converter)


@helper
def _refresh(state: State, mask: Masks, first_pool: int, end_pool: int) -> None:
    masks.clear(mask)
    for pool in range(first_pool, end_pool):
        if state.pools[pool].free:
            masks.unite(mask, state.pool_wavelengths[pool])
