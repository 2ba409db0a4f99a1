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
    TWO,
    Array,
    below,
    routine,
    section,
    uniform,
    whole,
)
from wdmgroom_plugins.methods.search.compiled.kernels.changes import (
    new_lightpath,
)
from wdmgroom_plugins.methods.search.compiled.kernels.draft import Draft
from wdmgroom_plugins.methods.search.compiled.kernels.eviction import evict, place, take_dark
from wdmgroom_plugins.methods.search.compiled.kernels.grooming import Wish, find_way
from wdmgroom_plugins.methods.search.compiled.kernels.lifting import (
    close,
    invite,
    is_movable,
    lift_between,
    stir,
    thin,
)
from wdmgroom_plugins.methods.search.compiled.kernels.optical import MAY_EVICT, ONLY_FREE
from wdmgroom_plugins.methods.search.compiled.kernels.rebuild import (
    enqueue_pair,
    waiting_amount,
)

_OPENS_FOR_WAITING, _CLOSES_ANOTHER, _THINS_AT_RANDOM = 0.5, 0.5, 0.2
# Random rows that are tried for one in use, and the most waiting demands that are compared.
_TRIES, _MOST_DRAWS = 8, whole(4)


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
    stir(draft)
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
        close(draft, leaving)
    if draft.nodes[target].free_receivers == 0 or uniform(tally) < settings.needless_closes:
        first = draft.nodes[target].first_arriving
        arriving = _lightly_loaded(draft, first, lightpaths.next_arriving)
        close(draft, arriving)
    _force(draft, source, target, rate)
    if min(leaving, arriving) != NONE and uniform(tally) < settings.swaps:
        _force(draft, lightpaths[arriving].source, lightpaths[leaving].target, rate)


@routine
def _force(draft: Draft, source: int, target: int, rate: int) -> None:
    """Light a new lightpath if there are transceivers for it, and queue what might use it."""
    if source == target or not _has_transceivers(draft, source, target):
        return
    lift_between(draft, source, target)
    row = new_lightpath(draft, source, target)
    if row != NONE and place(draft, row, rate, MAY_EVICT):
        enqueue_pair(draft, source, target)
        invite(draft, source, target)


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


@section
def _wanted_ends(draft: Draft) -> tuple[int, int, int]:
    """Two nodes that a lightpath might usefully join, and a rate; or NONE for all three."""
    tally = draft.tally[0]
    if uniform(tally) < _OPENS_FOR_WAITING:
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


@section
def _close_related(draft: Draft, row: int) -> None:
    """Close a lightpath, and by chance a next one that shares an end with it, and so on."""
    tally, lightpaths = draft.tally[0], draft.lightpaths
    while row != NONE:
        close(draft, row)
        if uniform(tally) >= _CLOSES_ANOTHER:
            return
        node = draft.nodes[lightpaths[row].source if below(tally, TWO) else lightpaths[row].target]
        if below(tally, TWO):
            row = _lightly_loaded(draft, node.first_leaving, lightpaths.next_leaving)
        else:
            row = _lightly_loaded(draft, node.first_arriving, lightpaths.next_arriving)


@section
def _squeeze(draft: Draft) -> int:
    """Make room for a waiting demand and return it, or else on a random lightpath."""
    tally, index = draft.tally[0], _waiting_demand(draft)
    if index == NONE or uniform(tally) < _THINS_AT_RANDOM:
        thin(draft, _random_lightpath(draft), 1 + below(tally, tally.capacity))
        return NONE
    demand = draft.demands[index]
    amount = min(demand.rate * (1 + below(tally, demand.waiting)), tally.capacity)
    squeeze = draft.settings[0].squeeze_weight * uniform(tally)
    wish = Wish(index, 2 * demand.worth, float(tally.capacity), np.inf, squeeze)
    if find_way(draft, wish):
        here = demand.target
        while here != demand.source:
            label = draft.scratch.vertices[here]
            thin(draft, label.lightpath, amount)
            here = label.before
    return index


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
            close(draft, row)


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


@routine
def _random_lightpath(draft: Draft) -> int:
    """The least loaded of one or two random movable lightpaths, or NONE."""
    tally, lightpaths = draft.tally[0], draft.lightpaths
    best, wanted = NONE, 1 + below(tally, TWO)
    for _ in range(_TRIES):
        row = below(tally, tally.lightpath_rows)
        if wanted and is_movable(lightpaths[row]):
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
        if is_movable(lightpath) and key < least:
            best, least = row, key
        row = nexts[row]
    return best
