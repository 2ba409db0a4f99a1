"""The second half of a move: the queued demands are put back, in a noisy order."""

import math

import numpy as np

from wdmgroom_plugins.methods.search.compiled.kernels.basics import (
    NONE,
    ONE,
    helper,
    routine,
    section,
    uniform,
)
from wdmgroom_plugins.methods.search.compiled.kernels.changes import (
    add_units,
    darken,
    new_lightpath,
    new_route,
)
from wdmgroom_plugins.methods.search.compiled.kernels.draft import Draft
from wdmgroom_plugins.methods.search.compiled.kernels.eviction import place
from wdmgroom_plugins.methods.search.compiled.kernels.grooming import Wish, find_way, room
from wdmgroom_plugins.methods.search.compiled.kernels.optical import ONLY_FREE


@helper
def enqueue(draft: Draft, index: int) -> None:
    """Have a demand tried in this move, if it waits."""
    demand, tally = draft.demands[index], draft.tally[0]
    if demand.waiting and not demand.is_queued:
        demand.is_queued = True
        draft.scratch.queue[tally.queue_length].item = index
        tally.queue_length += 1


@routine
def enqueue_pair(draft: Draft, source: int, target: int) -> None:
    node = draft.nodes[source]
    for index in range(node.demands_from, node.demands_from_end):
        if draft.demands[index].target == target:
            enqueue(draft, index)


@helper
def waiting_amount(draft: Draft, index: int) -> int:
    """All that waits between a demand's two ends, up to what a lightpath holds."""
    demands, amount = draft.demands, 0
    if not draft.tally[0].multiplexes:
        return int(demands[index].rate)
    for other in range(demands[index].pair, demands[index].pair_end):
        amount += demands[other].waiting * demands[other].rate
    return int(min(amount, draft.tally[0].capacity))


@section
def rebuild(draft: Draft, favoured: int, least_merit: float) -> None:
    """Carry what can be carried of the queued demands, and first of `favoured` unless NONE.

    It gives up once the move seems unable to reach `least_merit`.
    """
    tally, settings, queue = draft.tally[0], draft.settings[0], draft.scratch.queue
    optimism = settings.optimism * uniform(tally) ** 2
    if favoured != NONE:
        _carry(draft, favoured, optimism, least_merit)
    _sort_queue(draft)
    if uniform(tally) < settings.direct_first:
        for position in range(tally.queue_length):
            _carry_directly(draft, queue[position].item)
    hope = settings.allowance
    for position in range(tally.queue_length):
        hope += _hope(draft, queue[position].item)
    # New lightpaths add to the queue as it is worked through.
    position = 0
    while position < tally.queue_length and tally.merit + hope >= least_merit:
        hope -= _hope(draft, queue[position].item)
        _carry(draft, queue[position].item, optimism, least_merit)
        position += 1
    for position in range(tally.queue_length):
        demand = draft.demands[queue[position].item]
        demand.is_queued, demand.lifted = False, 0
    tally.queue_length = 0


@helper
def _hope(draft: Draft, index: int) -> float:
    """The most merit that can come of putting back the units that this move lifted."""
    demand = draft.demands[index]
    distance = draft.distances[demand.target, demand.source]
    gain = demand.worth - draft.settings[0].load_share * distance / draft.tally[0].capacity
    return float(min(demand.lifted, demand.waiting) * demand.rate * gain)


@section
def _sort_queue(draft: Draft) -> None:
    """Large units, large amounts and near ends come first, by a new mixture in each move."""
    tally, queue = draft.tally[0], draft.scratch.queue
    by_rate, by_amount, by_distance = uniform(tally), 2 * uniform(tally), uniform(tally)
    for position in range(tally.queue_length):
        index = queue[position].item
        demand = draft.demands[index]
        key = uniform(tally) + by_rate * math.log(demand.rate) + math.log(1e-9 + demand.worth)
        key += by_amount * math.log(1 + waiting_amount(draft, index))
        key -= by_distance * math.log(draft.distances[demand.target, demand.source])
        while position > 0 and queue[position - 1].key < key:
            queue[position] = queue[position - 1]
            position -= 1
        queue[position].key, queue[position].item = key, index


@routine
def _carry_directly(draft: Draft, index: int) -> None:
    """Fill the lightpaths that join a demand's two ends."""
    demand = draft.demands[index]
    row = draft.nodes[demand.source].first_leaving
    while row != NONE and demand.waiting:
        lightpath = draft.lightpaths[row]
        if lightpath.target == demand.target and lightpath.is_lit:
            draft.scratch.way[0] = row
            _load_way(draft, index, ONE)
        row = lightpath.next_leaving


@routine
def _carry(draft: Draft, index: int, optimism: float, least_merit: float) -> None:
    """Carry a demand way by way. `optimism` is the share of new room that others may yet fill."""
    demand, tally = draft.demands[index], draft.tally[0]
    opening = 0.0
    while demand.waiting:
        amount = waiting_amount(draft, index)
        limit = demand.worth
        if draft.settings[0].keeps_carried:
            units = min(demand.waiting, max(1, demand.lifted))
            limit = (tally.merit - least_merit) / (units * demand.rate)
        fill = amount + optimism * (tally.capacity - amount)
        if not find_way(draft, Wish(index, limit, fill, opening, np.inf)):
            return
        length = draft.scratch.vertices[demand.target].hops
        if not (_open_way(draft, index, length) and _load_way(draft, index, length)):
            if opening == np.inf:
                return
            opening = np.inf


@section
def _open_way(draft: Draft, index: int, length: int) -> bool:
    """Write the way that was found into `way`, and light its new lightpaths."""
    demand, vertices, way = draft.demands[index], draft.scratch.vertices, draft.scratch.way
    here = demand.target
    for position in range(length - 1, -1, -1):
        label = vertices[here]
        way[position] = label.lightpath
        if label.lightpath == NONE:
            way[position] = new_lightpath(draft, label.before, here)
            if way[position] == NONE:
                return False
        here = label.before
    # The labels are read first, because the search for a path writes over them.
    for position in range(length):
        lightpath = draft.lightpaths[way[position]]
        if not lightpath.is_lit:
            if not place(draft, way[position], demand.rate, ONLY_FREE):
                return False
            enqueue_pair(draft, lightpath.source, lightpath.target)
    return True


@routine
def _load_way(draft: Draft, index: int, length: int) -> bool:
    """Put as many units as fit on the lightpaths in `way`. False if none does."""
    demand, tally = draft.demands[index], draft.tally[0]
    amount = demand.rate * (demand.waiting if tally.multiplexes else 1)
    for position in range(length):
        lightpath = draft.lightpaths[draft.scratch.way[position]]
        amount = min(amount, room(lightpath, tally))
        if position > 0:
            amount = min(amount, draft.nodes[lightpath.source].switch_room)
    if amount < demand.rate:
        return False
    route = _route_on_way(draft, index, length)
    if route == NONE:
        route = new_route(draft, index, length)
    if route != NONE:
        add_units(draft, route, amount // demand.rate)
    return bool(route != NONE)


@section
def _route_on_way(draft: Draft, index: int, length: int) -> int:
    """The demand's movable route over the lightpaths in `way`, or NONE."""
    row: int = draft.demands[index].first_route
    while row != NONE:
        route, first = draft.routes[row], row * draft.tally[0].most_hops
        is_same = route.length == length and not route.is_kept
        for position in range(length):
            is_same &= draft.hops[first + position].lightpath == draft.scratch.way[position]
        if is_same:
            break
        row = route.next_of_demand
    return row


@section
def darken_idle(draft: Draft) -> None:
    """Darken the lightpaths that this move has lit in vain."""
    row = draft.tally[0].first_changed_lightpath
    while row != NONE:
        lightpath = draft.lightpaths[row]
        if lightpath.is_lit and lightpath.load == 0:
            darken(draft, row)
        row = lightpath.next_changed
