"""The cheapest links and wavelengths for a lightpath.

All wavelengths are searched at once: `reach[node]` has the least weight so far of getting there on
each, and a link is relaxed for all of them in one loop, which compiles to vector instructions. A
node is visited again when any of its wavelengths improves. `distances` steers the search, as in A*.
"""

import numpy as np

from wdmgroom_plugins.methods.search.compiled.kernels.basics import (
    NONE,
    ZERO,
    Array,
    Record,
    below,
    helper,
    pop,
    push,
    routine,
    section,
)
from wdmgroom_plugins.methods.search.compiled.kernels.draft import BARRED, FREE, Draft

# The highest toll that a path may pay for one link.
ONLY_FREE, MAY_EVICT = ZERO, BARRED - 1


@routine
def find_path(draft: Draft, row: int, least_capacity: int, most_toll: int) -> bool:
    """Write the cheapest path of a saved, dark lightpath into `paths`, if it has one."""
    lightpath = draft.lightpaths[row]
    weight = _search(draft, lightpath.source, lightpath.target, least_capacity, most_toll)
    return weight < BARRED and _trace(draft, row, least_capacity, most_toll)


@section
def _search(draft: Draft, source: int, target: int, least_capacity: int, most_toll: int) -> int:
    tally, vertices, heap = draft.tally[0], draft.scratch.vertices, draft.scratch.heap
    reach, ceiling = draft.scratch.reach, tally.ceiling
    tally.visit += 1
    tally.heap_size = 0
    _begin(vertices[source], reach[source], tally, ZERO)
    vertices[source].weight = 0.0
    push(heap, tally, 0.0, source)
    best = BARRED
    while tally.heap_size:
        key, here = pop(heap, tally)
        if key >= best:
            break
        if key != vertices[here].weight:
            continue
        vertices[here].weight = np.inf
        node = draft.nodes[here]
        if node.free_converters > 0:
            _convert(reach[here], ceiling, node.converter_weight)
        for index in range(node.links_from, node.links_from_end):
            link = draft.links[index]
            ahead = draft.distances[target, link.target]
            least = key - draft.distances[target, here] + link.weight + ahead
            if link.capacity < least_capacity or least >= best:
                continue
            vertex, there = vertices[link.target], reach[link.target]
            if vertex.visit != tally.visit:
                _begin(vertex, there, tally, BARRED)
            tolls = draft.spectrum.tolls[index]
            improved = _relax(reach[here], there, tolls, ceiling, link.weight, most_toll) + ahead
            if link.target == target:
                best = min(best, improved)
            elif improved < min(best, vertex.weight):
                vertex.weight = improved
                push(heap, tally, float(improved), link.target)
    return int(best)


@helper
def _begin(vertex: Record, reach: Array, tally: Record, weight: int) -> None:
    """A vertex's `weight` is its key in the heap, or infinite if it is not there."""
    vertex.visit, vertex.weight = tally.visit, np.inf
    for wavelength in range(tally.ceiling):
        reach[wavelength] = weight


@helper
def _relax(
    here: Array, there: Array, tolls: Array, ceiling: int, weight: int, most_toll: int
) -> int:
    """Cross a link on every wavelength. Returns the least weight that improved, or BARRED."""
    # Numba would widen each sum to 64 bits, which halves the speed.
    barred, step, most = np.int32(BARRED), np.int32(weight), np.int32(most_toll)
    least = barred
    for wavelength in range(ceiling):
        toll = tolls[wavelength] if tolls[wavelength] <= most else barred
        new, old = np.int32(here[wavelength] + step + toll), there[wavelength]
        there[wavelength] = min(new, old)
        least = min(least, new if new < old else barred)
    return int(least)


@helper
def _convert(reach: Array, ceiling: int, weight: int) -> None:
    converted = reach[_cheapest(reach, ceiling, ZERO)] + weight
    for wavelength in range(ceiling):
        reach[wavelength] = min(reach[wavelength], converted)


@routine
def _cheapest(reach: Array, ceiling: int, first: int) -> int:
    """The wavelength of least weight. Of equal ones, the next from `first` on, going round."""
    best = first
    for step in range(first, first + ceiling):
        wavelength = step if step < ceiling else step - ceiling
        if reach[wavelength] < reach[best]:
            best = wavelength
    return best


@section
def _trace(draft: Draft, row: int, least_capacity: int, most_toll: int) -> bool:
    """Follow falling weights back from the target. False if `paths` is too narrow for them."""
    lightpath, tally, reach = draft.lightpaths[row], draft.tally[0], draft.scratch.reach
    path, here, length = draft.paths[row], lightpath.target, 0
    # Free paths are packed into the lowest wavelengths. Evictions are spread over all.
    first = ZERO if most_toll == ONLY_FREE else below(tally, tally.ceiling)
    wavelength = _cheapest(reach[here], tally.ceiling, first)
    while here != lightpath.source:
        if length == len(path):
            return False
        link = _link_before(draft, here, wavelength, least_capacity, most_toll)
        if link == NONE:
            # No link explains the weight, so a converter does.
            wavelength = _cheapest(reach[here], tally.ceiling, first)
            continue
        path[length].link, path[length].wavelength = link, wavelength
        path[length].fiber = _fiber(draft.spectrum.owners[link, wavelength], tally)
        here, length = draft.links[link].source, length + 1
    lightpath.length = length
    for position in range(length // 2):
        _swap(path[position], path[length - 1 - position])
    return True


@section
def _link_before(
    draft: Draft, here: int, wavelength: int, least_capacity: int, most_toll: int
) -> int:
    node, reach, tally = draft.nodes[here], draft.scratch.reach, draft.tally[0]
    count = node.links_to_end - node.links_to
    first = below(tally, count)
    for step in range(first, first + count):
        index: int = draft.links[node.links_to + step % count].by_target
        link, toll = draft.links[index], draft.spectrum.tolls[index, wavelength]
        is_open = toll <= most_toll and link.capacity >= least_capacity
        is_reached = draft.scratch.vertices[link.source].visit == tally.visit
        weight = reach[link.source, wavelength] + link.weight + toll
        if is_open and is_reached and weight <= reach[here, wavelength]:
            return index
    return NONE


@helper
def _fiber(owners: Array, tally: Record) -> int:
    """A free fiber, or else a random one whose lightpath can be evicted."""
    chosen, seen = NONE, 0
    for fiber in range(len(owners)):
        if owners[fiber] == FREE:
            return fiber
        if owners[fiber] >= 0:
            seen += 1
            if seen == 1 or below(tally, seen) == 0:
                chosen = fiber
    return chosen


@helper
def _swap(one: Record, other: Record) -> None:
    one.link, other.link = other.link, one.link
    one.wavelength, other.wavelength = other.wavelength, one.wavelength
    one.fiber, other.fiber = other.fiber, one.fiber
