"""The first half of a move. It is one of four:

open     a lightpath is forced in for waiting or multihop traffic, at the expense of others
close    a few related, lightly loaded lightpaths are removed
reroute  a lightpath takes its cheapest path, and may evict others
squeeze  routes are lifted from the way of a waiting demand

The traffic that is lifted is queued, with some waiting demands that might use what was freed.
"""

import numpy as np

from wdmgroom_plugins.methods.search.compiled.kernels.basics import (
    NONE,
    Array,
    Record,
    below,
    helper,
    routine,
    section,
    uniform,
    whole,
)
from wdmgroom_plugins.methods.search.compiled.kernels.changes import (
    add_units,
    darken,
    new_lightpath,
)
from wdmgroom_plugins.methods.search.compiled.kernels.draft import Draft
from wdmgroom_plugins.methods.search.compiled.kernels.eviction import evict, place, take_dark
from wdmgroom_plugins.methods.search.compiled.kernels.grooming import Wish, find_way, room
from wdmgroom_plugins.methods.search.compiled.kernels.optical import MAY_EVICT, ONLY_FREE
from wdmgroom_plugins.methods.search.compiled.kernels.rebuild import (
    enqueue,
    enqueue_pair,
    waiting_amount,
)

_TRIES = 8
_TWO, _MOST_DRAWS = whole(2), whole(4)


@section
def ruin(draft: Draft) -> int:
    """Returns the demand that room was made for, or NONE."""
    settings, draw, favoured = draft.settings[0], uniform(draft.tally[0]), NONE
    if draw < settings.opens:
        _open(draft)
    elif draw < settings.opens + settings.closes:
        _close_related(draft, _random_lightpath(draft))
    elif draw < settings.opens + settings.closes + settings.reroutes:
        row = _random_lightpath(draft)
        if row != NONE:
            evict(draft, row)
    else:
        favoured = _squeeze(draft)
    _settle(draft)
    _stir(draft)
    return favoured


@section
def _open(draft: Draft) -> None:
    """If a lightpath is closed at each end, the two nodes that they leave behind may be joined."""
    tally, settings, lightpaths = draft.tally[0], draft.settings[0], draft.lightpaths
    source, target, rate = _wanted_ends(draft)
    if source == target:
        return
    leaving = arriving = NONE
    if draft.nodes[source].free_transmitters == 0 or uniform(tally) < settings.needless_closes:
        leaving = _lightly_loaded(draft, draft.nodes[source].first_leaving, lightpaths.next_leaving)
        _close(draft, leaving)
    if draft.nodes[target].free_receivers == 0 or uniform(tally) < settings.needless_closes:
        first = draft.nodes[target].first_arriving
        arriving = _lightly_loaded(draft, first, lightpaths.next_arriving)
        _close(draft, arriving)
    _force(draft, source, target, rate)
    if min(leaving, arriving) != NONE and uniform(tally) < settings.swaps:
        _force(draft, lightpaths[arriving].source, lightpaths[leaving].target, rate)


@routine
def _force(draft: Draft, source: int, target: int, rate: int) -> None:
    """Light a new lightpath if there are transceivers for it, and queue what might use it."""
    if source == target or not _has_transceivers(draft, source, target):
        return
    _lift_between(draft, source, target)
    row = new_lightpath(draft, source, target)
    if row != NONE and place(draft, row, rate, MAY_EVICT):
        enqueue_pair(draft, source, target)
        _invite(draft, source, target)


@section
def _wanted_ends(draft: Draft) -> tuple[int, int, int]:
    """Two nodes that a lightpath might usefully join, and a rate; or NONE for all three."""
    tally = draft.tally[0]
    if uniform(tally) < 0.5:
        index = _waiting_demand(draft)
        if index != NONE:
            demand = draft.demands[index]
            return demand.source, demand.target, demand.rate
    for _ in range(_TRIES):
        row = below(tally, tally.route_rows)
        route = draft.routes[row]
        if route.units and route.length > 1:
            first = row * tally.most_hops + below(tally, route.length - 1)
            last = first + 1 + below(tally, row * tally.most_hops + route.length - 1 - first)
            source = draft.lightpaths[draft.hops[first].lightpath].source
            target = draft.lightpaths[draft.hops[last].lightpath].target
            return source, target, draft.demands[route.demand].rate
    return NONE, NONE, NONE


@routine
def _waiting_demand(draft: Draft) -> int:
    """Of a few random waiting demands, the one that promises most; NONE if none waits."""
    tally, demands = draft.tally[0], draft.demands
    best, most = NONE, -np.inf
    if tally.carried == tally.offered:
        return best
    for _ in range(1 + below(tally, _MOST_DRAWS)):
        index = below(tally, len(demands))
        while demands[index].waiting == 0:
            index = index + 1 if index + 1 < len(demands) else 0
        demand = demands[index]
        weight = draft.distances[demand.target, demand.source] / tally.capacity
        promise = waiting_amount(draft, index) * (demand.worth - weight)
        if promise > most:
            best, most = index, promise
    return best


@helper
def _is_movable(lightpath: Record) -> bool:
    return bool(lightpath.is_lit and not lightpath.is_pinned)


@routine
def _random_lightpath(draft: Draft) -> int:
    """The least loaded of one or two random movable lightpaths, or NONE."""
    tally, lightpaths = draft.tally[0], draft.lightpaths
    best, wanted = NONE, 1 + below(tally, _TWO)
    for _ in range(_TRIES):
        row = below(tally, tally.lightpath_rows)
        if wanted and _is_movable(lightpaths[row]):
            wanted -= 1
            if best == NONE or lightpaths[row].load < lightpaths[best].load:
                best = row
    return best


@routine
def _lightly_loaded(draft: Draft, row: int, nexts: Array) -> int:
    """A random movable lightpath of a chain, more likely a lightly loaded one; or NONE."""
    tally, best, least = draft.tally[0], NONE, np.inf
    noise = 2 * uniform(tally) * tally.capacity
    while row != NONE:
        lightpath = draft.lightpaths[row]
        key = lightpath.load + noise * uniform(tally)
        if _is_movable(lightpath) and key < least:
            best, least = row, key
        row = nexts[row]
    return best


@section
def _close_related(draft: Draft, row: int) -> None:
    tally, lightpaths = draft.tally[0], draft.lightpaths
    while row != NONE:
        _close(draft, row)
        if uniform(tally) >= 0.5:
            return
        node = draft.nodes[lightpaths[row].source if below(tally, _TWO) else lightpaths[row].target]
        if below(tally, _TWO):
            row = _lightly_loaded(draft, node.first_leaving, lightpaths.next_leaving)
        else:
            row = _lightly_loaded(draft, node.first_arriving, lightpaths.next_arriving)


@routine
def _close(draft: Draft, row: int) -> None:
    """Lift all traffic from a lightpath, unless it is NONE. That leaves it dark."""
    if row == NONE:
        return
    lightpath = draft.lightpaths[row]
    hop = lightpath.first_hop
    while hop != NONE:
        _lift(draft, hop // draft.tally[0].most_hops)
        hop = draft.hops[hop].next_on_lightpath
    _invite(draft, lightpath.source, lightpath.target)


@routine
def _lift(draft: Draft, row: int) -> None:
    """Make a route's units wait, and darken the lightpaths that are left empty."""
    route, first = draft.routes[row], row * draft.tally[0].most_hops
    if route.is_kept or route.units == 0:
        return
    draft.demands[route.demand].lifted += route.units
    add_units(draft, row, -route.units)
    enqueue(draft, route.demand)
    for hop in range(first, first + route.length):
        crossed = draft.hops[hop].lightpath
        if draft.settings[0].refills:
            enqueue_pair(draft, draft.lightpaths[crossed].source, draft.lightpaths[crossed].target)
        if draft.lightpaths[crossed].load == 0 and _is_movable(draft.lightpaths[crossed]):
            darken(draft, crossed)


@section
def _lift_between(draft: Draft, source: int, target: int) -> None:
    """Lift the routes that take several hops from one node to another, and by chance others."""
    tally, hops, lightpaths = draft.tally[0], draft.hops, draft.lightpaths
    chance = draft.settings[0].needless_lifts * uniform(tally)
    row = draft.nodes[source].first_leaving
    while row != NONE:
        hop = lightpaths[row].first_hop
        while hop != NONE:
            route = hop // tally.most_hops
            length = draft.routes[route].length
            is_lifted = length > 1 and uniform(tally) < chance
            for later in range(hop + 1, route * tally.most_hops + length):
                is_lifted |= lightpaths[hops[later].lightpath].target == target
            if is_lifted:
                _lift(draft, route)
            hop = hops[hop].next_on_lightpath
        row = lightpaths[row].next_leaving


@routine
def _invite(draft: Draft, source: int, target: int) -> None:
    """Queue some of the demands that wait to leave one node, or to reach another."""
    tally, leaving, arriving = draft.tally[0], draft.nodes[source], draft.nodes[target]
    from_count = leaving.demands_from_end - leaving.demands_from
    to_count = arriving.demands_to_end - arriving.demands_to
    for _ in range(draft.settings[0].newcomers):
        if from_count:
            enqueue(draft, leaving.demands_from + below(tally, from_count))
        if to_count:
            enqueue(draft, draft.demands[arriving.demands_to + below(tally, to_count)].by_target)


@section
def _settle(draft: Draft) -> None:
    """Find new paths for the evicted lightpaths, and close those that have none.

    The first few may evict others in turn.
    """
    tally = draft.tally[0]
    evictions = below(tally, draft.settings[0].most_evictions + 1)
    while tally.dark_count:
        row = take_dark(draft.dark, tally)
        load = draft.lightpaths[row].load
        most_toll = MAY_EVICT if evictions > 0 else ONLY_FREE
        evictions -= 1
        if load and not place(draft, row, load, most_toll):
            _close(draft, row)


@section
def _squeeze(draft: Draft) -> int:
    tally, index = draft.tally[0], _waiting_demand(draft)
    if index == NONE or uniform(tally) < 0.2:
        _thin(draft, _random_lightpath(draft), 1 + below(tally, tally.capacity))
        return NONE
    demand = draft.demands[index]
    amount = min(demand.rate * (1 + below(tally, demand.waiting)), tally.capacity)
    squeeze = draft.settings[0].squeeze_weight * uniform(tally)
    wish = Wish(index, 2 * demand.worth, float(tally.capacity), np.inf, squeeze)
    if find_way(draft, wish):
        here = demand.target
        while here != demand.source:
            label = draft.scratch.vertices[here]
            _thin(draft, label.lightpath, amount)
            here = label.before
    return index


@routine
def _thin(draft: Draft, row: int, amount: int) -> None:
    """Lift routes from a lightpath, unless it is NONE, until it has room for an amount."""
    tally = draft.tally[0]
    while row != NONE and room(draft.lightpaths[row], tally) < amount:
        chosen, most = NONE, -1.0
        hop = draft.lightpaths[row].first_hop
        while hop != NONE:
            route = draft.routes[hop // tally.most_hops]
            key = route.length * uniform(tally)
            if route.units and not route.is_kept and key > most:
                chosen, most = hop // tally.most_hops, key
            hop = draft.hops[hop].next_on_lightpath
        if chosen == NONE:
            return
        _lift(draft, chosen)
        _invite(draft, draft.lightpaths[row].source, draft.lightpaths[row].target)


@section
def _stir(draft: Draft) -> None:
    """Lift a few more multihop routes, which pass the ends of queued demands."""
    tally = draft.tally[0]
    for _ in range(below(tally, draft.settings[0].most_stirs + 1) if tally.queue_length else 0):
        demand = draft.demands[draft.scratch.queue[below(tally, tally.queue_length)].vertex]
        row = draft.nodes[demand.source if below(tally, _TWO) else demand.target].first_leaving
        chosen, seen = NONE, 0
        while row != NONE:
            hop = draft.lightpaths[row].first_hop
            while hop != NONE:
                route = draft.routes[hop // tally.most_hops]
                if route.length > 1 and route.units:
                    seen += 1
                    if below(tally, seen) == 0:
                        chosen = hop // tally.most_hops
                hop = draft.hops[hop].next_on_lightpath
            row = draft.lightpaths[row].next_leaving
        if chosen != NONE:
            _lift(draft, chosen)


@section
def _has_transceivers(draft: Draft, source: int, target: int) -> bool:
    """Those of evicted lightpaths are not to be had: they need them back."""
    transmitters = draft.nodes[source].free_transmitters
    receivers = draft.nodes[target].free_receivers
    for position in range(draft.tally[0].dark_count):
        evicted = draft.lightpaths[draft.dark[position]]
        transmitters -= int(evicted.source == source)
        receivers -= int(evicted.target == target)
    return bool(transmitters > 0 and receivers > 0)
