"""Ways to take traffic off lightpaths. Each queues what it lifts, for the rebuild."""

from wdmgroom_plugins.methods.search.compiled.kernels.basics import (
    NONE,
    TWO,
    Record,
    below,
    helper,
    routine,
    section,
    uniform,
)
from wdmgroom_plugins.methods.search.compiled.kernels.changes import (
    add_units,
    darken,
)
from wdmgroom_plugins.methods.search.compiled.kernels.draft import Draft
from wdmgroom_plugins.methods.search.compiled.kernels.grooming import room
from wdmgroom_plugins.methods.search.compiled.kernels.rebuild import (
    enqueue,
    enqueue_pair,
)


@helper
def is_movable(lightpath: Record) -> bool:
    return bool(lightpath.is_lit and not lightpath.is_pinned)


@routine
def lift(draft: Draft, row: int) -> None:
    """Make a route's units wait. Offer their room to direct traffic, and darken what is empty."""
    route, first = draft.routes[row], row * draft.tally[0].most_hops
    if route.is_kept or route.units == 0:
        return
    draft.demands[route.demand].lifted += route.units
    add_units(draft, row, -route.units)
    enqueue(draft, route.demand)
    for hop in range(first, first + route.length):
        crossed = draft.hops[hop].lightpath
        lightpath = draft.lightpaths[crossed]
        enqueue_pair(draft, lightpath.source, lightpath.target)
        if lightpath.load == 0 and is_movable(lightpath):
            darken(draft, crossed)


@routine
def close(draft: Draft, row: int) -> None:
    """Lift all traffic from a lightpath, unless it is NONE. That leaves it dark."""
    if row == NONE:
        return
    lightpath = draft.lightpaths[row]
    hop = lightpath.first_hop
    while hop != NONE:
        lift(draft, hop // draft.tally[0].most_hops)
        hop = draft.hops[hop].next_on_lightpath
    invite(draft, lightpath.source, lightpath.target)


@section
def lift_between(draft: Draft, source: int, target: int) -> None:
    """Lift the routes that take several hops from one node to another."""
    tally, hops, lightpaths = draft.tally[0], draft.hops, draft.lightpaths
    row = draft.nodes[source].first_leaving
    while row != NONE:
        hop = lightpaths[row].first_hop
        while hop != NONE:
            route = hop // tally.most_hops
            for later in range(hop + 1, route * tally.most_hops + draft.routes[route].length):
                if lightpaths[hops[later].lightpath].target == target:
                    lift(draft, route)
            hop = hops[hop].next_on_lightpath
        row = lightpaths[row].next_leaving


@routine
def thin(draft: Draft, row: int, amount: int) -> None:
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
        lift(draft, chosen)
        invite(draft, draft.lightpaths[row].source, draft.lightpaths[row].target)


@section
def stir(draft: Draft) -> None:
    """Lift a few more multihop routes, which pass the ends of queued demands."""
    tally = draft.tally[0]
    for _ in range(below(tally, draft.settings[0].most_stirs + 1) if tally.queue_length else 0):
        demand = draft.demands[draft.scratch.queue[below(tally, tally.queue_length)].item]
        row = draft.nodes[demand.source if below(tally, TWO) else demand.target].first_leaving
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
            lift(draft, chosen)


@routine
def invite(draft: Draft, source: int, target: int) -> None:
    """Queue some of the demands that wait to leave one node, or to reach another."""
    tally, leaving, arriving = draft.tally[0], draft.nodes[source], draft.nodes[target]
    from_count = leaving.demands_from_end - leaving.demands_from
    to_count = arriving.demands_to_end - arriving.demands_to
    for _ in range(draft.settings[0].newcomers):
        if from_count:
            enqueue(draft, leaving.demands_from + below(tally, from_count))
        if to_count:
            enqueue(draft, draft.demands[arriving.demands_to + below(tally, to_count)].by_target)
