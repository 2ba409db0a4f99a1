"""The cheapest lightpaths, old and new, for a demand: A* on a small auxiliary graph.

Vertex `node` is that node's switch. Vertex `len(nodes) + node` is a new lightpath passing it, with
the wavelengths that are free all the way in `masks[node]`. Only the cheapest such lightpath is
followed, so a way can be missed. Weights are for an amount of 1.
"""

from typing import NamedTuple

import numpy as np

from wdmgroom_plugins.methods.search.compiled.kernels.basics import (
    NONE,
    ZERO,
    Record,
    helper,
    pop,
    push,
    routine,
    section,
)
from wdmgroom_plugins.methods.search.compiled.kernels.draft import Draft

_EVERY_WAVELENGTH = np.uint64(2**64 - 1)


class Wish(NamedTuple):
    """A way is wanted for a `demand` that weighs less than `limit`.

    A new lightpath or port is expected to serve the amount `fill`. A new lightpath weighs
    `opening` more, and crossing one without room `squeeze` more. Infinity bars either.
    """

    demand: int
    limit: float
    fill: float
    opening: float
    squeeze: float


@helper
def room(lightpath: Record, tally: Record) -> int:
    if lightpath.load and not tally.multiplexes:
        return 0
    return int(lightpath.capacity - lightpath.load)


@routine
def find_way(draft: Draft, wish: Wish) -> bool:
    """If there is a way, each switch on it has the switch `before` it, and the `lightpath` from
    there, which is NONE for a new one.
    """
    tally, vertices, demand = draft.tally[0], draft.scratch.vertices, draft.demands[wish.demand]
    tally.visit += 1
    tally.heap_size = 0
    if not (_offer(draft, wish, demand.source, 0.0, NONE, NONE) and _can_arrive(draft, wish)):
        return False
    visits_left = draft.settings[0].most_visits
    while tally.heap_size and visits_left:
        _, vertex = pop(draft.scratch.heap, tally)
        if vertex == demand.target:
            return True
        if vertices[vertex].is_settled:
            continue
        vertices[vertex].is_settled = True
        visits_left -= 1
        if vertex < len(draft.nodes):
            _leave_switch(draft, wish, vertex)
        else:
            _pass_or_end(draft, wish, vertex - len(draft.nodes))
    return False


@section
def _can_arrive(draft: Draft, wish: Wish) -> bool:
    """Without this check, a search for a target that is full would cover the whole network."""
    demand = draft.demands[wish.demand]
    node = draft.nodes[demand.target]
    if wish.squeeze < np.inf or (wish.opening < np.inf and node.free_receivers > 0):
        return True
    row = node.first_arriving
    while row != NONE:
        lightpath = draft.lightpaths[row]
        if lightpath.is_lit and room(lightpath, draft.tally[0]) >= demand.rate:
            return True
        row = lightpath.next_arriving
    return False


@helper
def _offer(
    draft: Draft, wish: Wish, vertex: int, weight: float, before: int, lightpath: int
) -> bool:
    """Label a vertex, if this is the best way to it so far and can stay within the limit."""
    tally, label = draft.tally[0], draft.scratch.vertices[vertex]
    if label.visit == tally.visit and (label.is_settled or label.weight <= weight):
        return False
    node = vertex if vertex < len(draft.nodes) else vertex - len(draft.nodes)
    ahead = draft.distances[draft.demands[wish.demand].target, node]
    ahead *= draft.settings[0].load_share / tally.capacity
    if weight + ahead >= wish.limit:
        return False
    label.visit, label.is_settled = tally.visit, False
    label.weight, label.before, label.lightpath = weight, before, lightpath
    label.hops = 0 if before == NONE else draft.scratch.vertices[before].hops + 1
    push(draft.scratch.heap, tally, weight + draft.settings[0].haste * ahead, vertex)
    return True


@section
def _leave_switch(draft: Draft, wish: Wish, here: int) -> None:
    tally, settings, demand = draft.tally[0], draft.settings[0], draft.demands[wish.demand]
    node, label = draft.nodes[here], draft.scratch.vertices[here]
    port = 0.0
    if here != demand.source:
        port = node.output_charge / wish.fill if node.free_outputs > 0 else np.inf
    row = node.first_leaving
    while row != NONE:
        lightpath = draft.lightpaths[row]
        squeeze = 0.0 if room(lightpath, tally) >= demand.rate else wish.squeeze
        if squeeze < np.inf and lightpath.is_lit:
            weight = label.weight + squeeze + (0.0 if lightpath.switched_in else port)
            weight += settings.load_share * lightpath.weight / lightpath.capacity
            weight += _entering(
                draft, wish, lightpath.target, label.hops + 1, lightpath.switched_out
            )
            _offer(draft, wish, lightpath.target, weight, here, row)
        row = lightpath.next_leaving
    if wish.opening < np.inf and node.free_transmitters > 0:
        start = (tally.lightpath_charge + node.transmitter_weight) * _new_share(draft, wish)
        _extend(draft, wish, here, label.weight + port + start + wish.opening, here)


@section
def _pass_or_end(draft: Draft, wish: Wish, here: int) -> None:
    node, label = draft.nodes[here], draft.scratch.vertices[len(draft.nodes) + here]
    if node.free_receivers > 0:
        weight = label.weight + node.receiver_weight * _new_share(draft, wish)
        weight += _entering(draft, wish, here, label.hops, ZERO)
        _offer(draft, wish, here, weight, label.before, NONE)
    _extend(draft, wish, here, label.weight, label.before)


@helper
def _extend(draft: Draft, wish: Wish, here: int, weight: float, origin: int) -> None:
    """Take a new lightpath, which began at `origin`, over each link from `here`."""
    node, masks, free = draft.nodes[here], draft.scratch.masks, draft.spectrum.free
    is_any_wavelength = here == origin or node.free_converters > 0
    share, rate = _new_share(draft, wish), draft.demands[wish.demand].rate
    for index in range(node.links_from, node.links_from_end):
        link, common = draft.links[index], np.uint64(0)
        for word in range(free.shape[1]):
            so_far = _EVERY_WAVELENGTH if is_any_wavelength else masks[here, word]
            masks[-1, word] = so_far & free[index, word]
            common |= masks[-1, word]
        if not common or link.capacity < rate:
            continue
        passing = len(draft.nodes) + link.target
        if _offer(draft, wish, passing, weight + link.weight * share, origin, NONE):
            for word in range(free.shape[1]):
                masks[link.target, word] = masks[-1, word]


@helper
def _new_share(draft: Draft, wish: Wish) -> float:
    """The share of a new lightpath's weight that an amount of 1 bears."""
    settings = draft.settings[0]
    return float(settings.fixed_share / wish.fill + settings.load_share / draft.tally[0].capacity)


@helper
def _entering(draft: Draft, wish: Wish, here: int, hops: int, switched: int) -> float:
    """The weight of coming to a node's switch; infinite if the demand cannot go on from there.

    The arriving lightpath has a port already if it has `switched` anything there.
    """
    demand, node = draft.demands[wish.demand], draft.nodes[here]
    if here == demand.target:
        return 0.0
    if hops >= demand.most_hops or node.switch_room < demand.rate:
        return np.inf
    if node.granularity > 1 and demand.rate % node.granularity:
        return np.inf
    weight: float = draft.settings[0].hop_weight + node.switched_charge
    if switched:
        return weight
    return weight + node.input_charge / wish.fill if node.free_inputs > 0 else np.inf
