"""The observation and the mask, from the listed placements and the state of the network."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from wdmgroom.engine.kernels import masks
from wdmgroom.engine.kernels.agents.listing import MenuArrays
from wdmgroom.engine.kernels.arrays import NONE, UNLIMITED, Floats, Record, Records, Resources
from wdmgroom.engine.kernels.compiler import helper, kernel
from wdmgroom.engine.kernels.holding import spectrum
from wdmgroom.engine.kernels.scratch import Query

Numbers: TypeAlias = NDArray[np.float32]

# The columns of an action's row.
ALLOWED, BLOCKS, HOPS, NEW_LIGHTPATHS, LINKS, LENGTH, SLOTS = range(7)
RELAYS, CUTS, POSITION, FREE, UTILIZATION, ROOM = range(7, 13)
COLUMNS = 13
KM_PER_LENGTH = 1000


@kernel
def observe(state: Resources, menu: MenuArrays, query: Query, service: Floats) -> None:
    """Write the actions' rows, the request, the nodes, the links and the spectrum, in that order.

    `service` has the numbers that stand for the request's revenue and class.
    """
    observation, actions = menu.observation, len(menu.counts)
    for index in range(len(observation)):
        observation[index] = 0
    for action in range(actions):
        row, count = observation[action * COLUMNS :], menu.counts[action]
        row[BLOCKS] = action == actions - 1
        row[ALLOWED] = menu.mask[action] = count > 0 or action == actions - 1
        if count:
            _describe(state, menu, menu.steps[action, :count], query.rate, row)
    first_node = actions * COLUMNS + 1 + len(service) + 2 * len(state.nodes)
    first_link = first_node + 3 * len(state.nodes)
    _write_request(state, menu, query, service, observation[actions * COLUMNS :])
    _write_nodes(state, menu, observation[first_node:])
    for link in range(len(state.links)):
        used = state.links[link].used / menu.link_sizes[link]
        observation[first_link + menu.link_order[link]] = used
    if menu.setup[0].shows_spectrum:
        _write_spectrum(state, menu, observation[first_link + len(state.links) :])


@helper
def _describe(state: Resources, menu: MenuArrays, steps: Records, rate: int, row: Numbers) -> None:
    details, free_on_all = state.details, menu.spare[0]
    masks.copy(free_on_all, details.whole_band)
    km, room = 0.0, 1.0
    for step in steps:
        row[HOPS] += step.starts
        if step.lightpath != NONE:
            lightpath = state.lightpaths[step.lightpath]
            row[LINKS] += lightpath.links
            km += lightpath.km
            room = min(room, (lightpath.residual - rate) / lightpath.capacity)
            continue
        _describe_new_link(state, menu, step, row)
        km += state.link_km[step.link]
        held = spectrum.capacity_in(details.modes[step.mode], step.width)
        room = min(room, 1 - rate / min(held, state.links[step.link].capacity))
        masks.clear(menu.spare[1])
        for fiber in range(
            details.links[step.link].first_fiber, details.links[step.link].end_fiber
        ):
            masks.unite(menu.spare[1], details.free_on_fiber[fiber])
        masks.intersect(free_on_all, menu.spare[1])
    row[LENGTH] = 0.0 if np.isnan(km) else km / KM_PER_LENGTH
    row[ROOM] = room
    if row[NEW_LIGHTPATHS]:
        row[FREE] = masks.size(free_on_all) / len(details.slot_use)


@helper
def _describe_new_link(state: Resources, menu: MenuArrays, step: Record, row: Numbers) -> None:
    band, end = len(state.details.slot_use), step.wavelength + step.width
    free = state.details.free_on_fiber[state.details.links[step.link].first_fiber + step.fiber]
    row[NEW_LIGHTPATHS] += step.starts
    row[LINKS] += 1
    row[SLOTS] += step.width
    row[RELAYS] += step.converter != NONE
    if step.wavelength > 0 and end < band:
        row[CUTS] += masks.contains(free, step.wavelength - 1) and masks.contains(free, end)
    row[POSITION] = max(row[POSITION], end / band)
    used = state.links[step.link].used / menu.link_sizes[step.link]
    row[UTILIZATION] = max(row[UTILIZATION], used)


@helper
def _write_request(
    state: Resources, menu: MenuArrays, query: Query, service: Floats, part: Numbers
) -> None:
    nodes = len(state.nodes)
    part[0] = min(1.0, query.rate / menu.setup[0].largest_rate)
    for index in range(len(service)):
        part[1 + index] = service[index]
    ends = part[1 + len(service) :]
    ends[query.source] = ends[nodes + query.target] = 1


@helper
def _write_nodes(state: Resources, menu: MenuArrays, part: Numbers) -> None:
    nodes = len(state.nodes)
    for index in range(nodes):
        node, switch = state.nodes[index], state.details.nodes[index].switch_capacity
        part[index] = _share(node.transmitters_used, menu.devices[index, 0])
        part[nodes + index] = _share(node.receivers_used, menu.devices[index, 1])
        if switch < UNLIMITED:
            part[2 * nodes + index] = _share(node.switched, float(switch))


@helper
def _share(used: int, size: float) -> float:
    """What a node does not have counts as used up."""
    return min(1.0, used / size) if size else 1.0


@helper
def _write_spectrum(state: Resources, menu: MenuArrays, part: Numbers) -> None:
    details, band = state.details, len(state.details.slot_use)
    for link in range(len(state.links)):
        first, end = details.links[link].first_fiber, details.links[link].end_fiber
        shares = part[menu.link_order[link] * band :]
        for slot in range(band):
            free = 0
            for fiber in range(first, end):
                free += masks.contains(details.free_on_fiber[fiber], slot)
            shares[slot] = free / (end - first)
