"""The few ways to change a draft. Each keeps every total right, and checks no limit.

A lightpath or route is saved when a move first changes it, so that keeping or undoing the move
costs only what it changed.
"""

import numpy as np

from wdmgroom_plugins.methods.search.compiled.kernels.basics import (
    NONE,
    Record,
    chain,
    helper,
    kernel,
    routine,
    unchain,
    whole,
    widened,
)
from wdmgroom_plugins.methods.search.compiled.kernels.draft import BARRED, FREE, Draft, Spectrum

_TAKE, _GIVE_BACK = whole(1), whole(-1)


@helper
def set_toll(spectrum: Spectrum, settings: Record, link: int, wavelength: int) -> None:
    toll = BARRED
    for fiber in range(spectrum.owners.shape[2]):
        owner = spectrum.owners[link, wavelength, fiber]
        if owner == FREE:
            toll = 0
            break
        if owner >= 0:
            toll = settings.eviction_toll + spectrum.history[link, wavelength]
    spectrum.tolls[link, wavelength] = toll
    bit = np.uint64(1) << np.uint64(wavelength & 63)
    if toll == 0:
        spectrum.free[link, wavelength >> 6] |= bit
    else:
        spectrum.free[link, wavelength >> 6] &= ~bit


@routine
def _weigh(draft: Draft, row: int) -> float:
    """Set a lightpath's weight and capacity from its path. Returns its charge."""
    lightpath, charge = draft.lightpaths[row], draft.tally[0].lightpath_charge
    source, target = draft.nodes[lightpath.source], draft.nodes[lightpath.target]
    weight = charge + source.transmitter_weight + target.receiver_weight
    charge += source.transmitter_charge + target.receiver_charge
    lightpath.capacity = draft.links[draft.paths[row, 0].link].capacity
    for position in range(lightpath.length):
        link = draft.links[draft.paths[row, position].link]
        weight += link.weight
        charge += link.charge
        lightpath.capacity = min(lightpath.capacity, link.capacity)
        if _converts(draft.paths, row, position):
            weight += draft.nodes[link.source].converter_weight
            charge += draft.nodes[link.source].converter_charge
    lightpath.weight = weight
    return float(charge)


@helper
def _converts(paths: Record, row: int, position: int) -> bool:
    return position > 0 and paths[row, position].wavelength != paths[row, position - 1].wavelength


@routine
def _hold(draft: Draft, row: int, sign: int) -> None:
    """Take, or give back, a lightpath's channels and devices."""
    lightpath, tally, settings = draft.lightpaths[row], draft.tally[0], draft.settings[0]
    lightpath.is_lit = sign == _TAKE
    draft.nodes[lightpath.source].free_transmitters -= sign
    draft.nodes[lightpath.target].free_receivers -= sign
    for position in range(lightpath.length):
        channel = draft.paths[row, position]
        owner = row if sign == _TAKE else FREE
        link, wavelength = widened(channel.link), widened(channel.wavelength)
        draft.spectrum.owners[link, wavelength, channel.fiber] = owner
        set_toll(draft.spectrum, settings, link, wavelength)
        draft.links[link].free_channels -= sign
        if _converts(draft.paths, row, position):
            draft.nodes[draft.links[link].source].free_converters -= sign
    tally.spent += sign * _weigh(draft, row)
    share = settings.fixed_share + settings.load_share * lightpath.load / lightpath.capacity
    tally.merit -= sign * share * lightpath.weight


@routine
def save_lightpath(draft: Draft, row: int) -> None:
    lightpath, tally = draft.lightpaths[row], draft.tally[0]
    if lightpath.is_changed:
        return
    lightpath.is_changed, lightpath.was_lit = True, lightpath.is_lit
    lightpath.next_changed, tally.first_changed_lightpath = tally.first_changed_lightpath, row
    lightpath.saved_length = lightpath.length
    for position in range(lightpath.length):
        draft.paths[len(draft.lightpaths) + row, position] = draft.paths[row, position]


@helper
def light(draft: Draft, row: int) -> None:
    """Light a saved lightpath on its row of `paths`."""
    _hold(draft, row, _TAKE)


@helper
def darken(draft: Draft, row: int) -> None:
    save_lightpath(draft, row)
    _hold(draft, row, _GIVE_BACK)


@routine
def new_lightpath(draft: Draft, source: int, target: int) -> int:
    """The row of a dark lightpath without a path; NONE if all rows are taken."""
    tally, nodes, lightpaths = draft.tally[0], draft.nodes, draft.lightpaths
    row: int = tally.first_spare_lightpath
    if row == NONE:
        return NONE
    lightpath = lightpaths[row]
    tally.first_spare_lightpath = lightpath.next_spare
    tally.lightpath_rows = max(tally.lightpath_rows, row + 1)
    lightpath.source, lightpath.target = source, target
    chain(nodes.first_leaving, lightpaths.next_leaving, source, row)
    chain(nodes.first_arriving, lightpaths.next_arriving, target, row)
    save_lightpath(draft, row)
    return row


@routine
def new_route(draft: Draft, demand: int, length: int) -> int:
    """The row of an empty route over the lightpaths in `way`; NONE if all rows are taken."""
    tally, hops = draft.tally[0], draft.hops
    row: int = tally.first_spare_route
    if row == NONE:
        return NONE
    route = draft.routes[row]
    tally.first_spare_route = route.next_spare
    tally.route_rows = max(tally.route_rows, row + 1)
    route.demand, route.length = demand, length
    chain(draft.demands.first_route, draft.routes.next_of_demand, demand, row)
    for position in range(length):
        hop, lightpath = row * tally.most_hops + position, draft.scratch.way[position]
        hops[hop].lightpath = lightpath
        chain(draft.lightpaths.first_hop, hops.next_on_lightpath, lightpath, hop)
    return row


@routine
def add_units(draft: Draft, row: int, units: int) -> None:
    """Put waiting units on a route, or take some off with a negative number."""
    route, tally, settings = draft.routes[row], draft.tally[0], draft.settings[0]
    if not route.is_changed:
        route.is_changed, route.saved_units = True, route.units
        route.next_changed, tally.first_changed_route = tally.first_changed_route, row
    demand = draft.demands[route.demand]
    amount = units * demand.rate
    route.units += units
    demand.waiting -= units
    tally.carried += amount
    tally.earned += units * demand.earning
    tally.merit += amount * (demand.worth - settings.hop_weight * (route.length - 1))
    first = row * tally.most_hops
    for hop in range(first, first + route.length):
        lightpath = draft.lightpaths[draft.hops[hop].lightpath]
        lightpath.load += amount
        if lightpath.is_lit:
            tally.merit -= settings.load_share * lightpath.weight * amount / lightpath.capacity
        if hop > first:
            before = draft.lightpaths[draft.hops[hop - 1].lightpath]
            charge = _switch(draft.nodes[lightpath.source], before, lightpath, amount)
            tally.spent += charge
            tally.merit -= charge


@helper
def _switch(node: Record, arriving: Record, leaving: Record, amount: int) -> float:
    """Pass an amount from one lightpath to the next. Returns the change in the charges."""
    inputs = int(arriving.switched_out + amount > 0) - int(arriving.switched_out > 0)
    outputs = int(leaving.switched_in + amount > 0) - int(leaving.switched_in > 0)
    arriving.switched_out += amount
    leaving.switched_in += amount
    node.free_inputs -= inputs
    node.free_outputs -= outputs
    node.switch_room -= amount
    ports = inputs * node.input_charge + outputs * node.output_charge
    return float(ports + amount * node.switched_charge)


@routine
def undo(draft: Draft) -> None:
    """Go back to what was saved. `finish` must follow."""
    tally, lightpaths = draft.tally[0], draft.lightpaths
    row = tally.first_changed_lightpath
    while row != NONE:
        if lightpaths[row].is_lit:
            _hold(draft, row, _GIVE_BACK)
        row = lightpaths[row].next_changed
    row = tally.first_changed_route
    while row != NONE:
        route = draft.routes[row]
        if route.units != route.saved_units:
            add_units(draft, row, route.saved_units - route.units)
        row = route.next_changed
    row = tally.first_changed_lightpath
    while row != NONE:
        lightpath = lightpaths[row]
        if lightpath.was_lit:
            lightpath.length = lightpath.saved_length
            for position in range(lightpath.length):
                draft.paths[row, position] = draft.paths[len(lightpaths) + row, position]
            _hold(draft, row, _TAKE)
        row = lightpath.next_changed


@routine
def finish(draft: Draft) -> None:
    """End a move. The rows of empty routes and dark lightpaths become spare."""
    tally, nodes, lightpaths, hops = draft.tally[0], draft.nodes, draft.lightpaths, draft.hops
    while tally.first_changed_route != NONE:
        row = tally.first_changed_route
        route = draft.routes[row]
        tally.first_changed_route, route.is_changed = route.next_changed, False
        if route.units == 0:
            unchain(draft.demands.first_route, draft.routes.next_of_demand, route.demand, row)
            for hop in range(row * tally.most_hops, row * tally.most_hops + route.length):
                unchain(lightpaths.first_hop, hops.next_on_lightpath, hops[hop].lightpath, hop)
            route.next_spare, tally.first_spare_route = tally.first_spare_route, row
    while tally.first_changed_lightpath != NONE:
        row = tally.first_changed_lightpath
        lightpath = lightpaths[row]
        tally.first_changed_lightpath, lightpath.is_changed = lightpath.next_changed, False
        if not lightpath.is_lit:
            unchain(nodes.first_leaving, lightpaths.next_leaving, lightpath.source, row)
            unchain(nodes.first_arriving, lightpaths.next_arriving, lightpath.target, row)
            lightpath.next_spare, tally.first_spare_lightpath = tally.first_spare_lightpath, row
    tally.merit = 0.0


@kernel
def install(draft: Draft, lightpath_count: int, route_count: int) -> None:
    """Take up the lightpaths and routes that have been written into an empty draft's first rows."""
    for row in range(lightpath_count):
        lightpath = draft.lightpaths[row]
        new_lightpath(draft, lightpath.source, lightpath.target)
        light(draft, row)
    for row in range(route_count):
        route = draft.routes[row]
        for position in range(route.length):
            hop = draft.hops[row * draft.tally[0].most_hops + position]
            draft.scratch.way[position] = hop.lightpath
        units, route.units = route.units, 0
        add_units(draft, new_route(draft, route.demand, route.length), units)
    finish(draft)


@kernel
def reweigh(draft: Draft) -> None:
    """Bring the tolls and the lightpaths' weights up to date with new history and prices."""
    for link in range(len(draft.links)):
        for wavelength in range(draft.tally[0].ceiling):
            set_toll(draft.spectrum, draft.settings[0], link, wavelength)
    for row in range(draft.tally[0].lightpath_rows):
        if draft.lightpaths[row].is_lit:
            _weigh(draft, row)
