"""The frontier of a search: its labels, and a heap of those not yet settled.

The heap orders by weight, then puts optical labels before those in the access layer, then
takes the oldest. So every way of reaching a switch at one weight is compared before it settles.
"""

from wdmgroom.engine.kernels import masks
from wdmgroom.engine.kernels.arrays import NONE, Records, Scratch
from wdmgroom.engine.kernels.compiler import helper

_ACCESS_RANK = 1 << 40


@helper
def new_label(scratch: Scratch, node: int, plane: int, weight: float, parent: int) -> int:
    """Keep the last place free: an overflow writes there, and the search is then run again."""
    frontier = scratch.frontier[0]
    index: int = frontier.labels
    if index + 1 < len(scratch.labels):
        frontier.labels += 1
    else:
        frontier.overflowed = 1
    label = scratch.labels[index]
    label.node, label.plane, label.weight, label.parent = node, plane, weight, parent
    label.link = label.converter = label.lightpath = label.wavelength = NONE
    return index


@helper
def _precedes(heap: Records, position: int, weight: float, rank: int) -> bool:
    entry = heap[position]
    return bool(entry.weight < weight or (entry.weight == weight and entry.rank < rank))


@helper
def _put(heap: Records, position: int, weight: float, rank: int) -> None:
    heap[position].weight, heap[position].rank = weight, rank


@helper
def push(scratch: Scratch, index: int) -> None:
    frontier, heap, label = scratch.frontier[0], scratch.heap, scratch.labels[index]
    if frontier.overflowed:
        return
    rank = index + _ACCESS_RANK * (label.link == NONE)
    position = frontier.heap_size
    frontier.heap_size += 1
    while position > 0:
        parent = (position - 1) >> 1
        if _precedes(heap, parent, label.weight, rank):
            break
        _put(heap, position, heap[parent].weight, heap[parent].rank)
        position = parent
    _put(heap, position, label.weight, rank)


@helper
def pop(scratch: Scratch) -> int:
    frontier, heap = scratch.frontier[0], scratch.heap
    first: int = heap[0].rank & (_ACCESS_RANK - 1)
    frontier.heap_size -= 1
    size = frontier.heap_size
    weight, rank = heap[size].weight, heap[size].rank
    position, child = 0, 1
    while child < size:
        if child + 1 < size and _precedes(heap, child + 1, heap[child].weight, heap[child].rank):
            child += 1
        if not _precedes(heap, child, weight, rank):
            break
        _put(heap, position, heap[child].weight, heap[child].rank)
        position, child = child, 2 * child + 1
    _put(heap, position, weight, rank)
    return first


@helper
def vertex(scratch: Scratch, plane: int, node: int) -> int:
    return plane * len(scratch.best_drop) + node


@helper
def settle(scratch: Scratch, index: int) -> bool:
    """Cut a label down to the vertices that it reaches first, and say whether any is left.

    Row 2v of `settled` holds the wavelengths of vertex v; bit 0 of row 2v + 1 is its switch.
    """
    label, mask = scratch.labels[index], scratch.label_masks[index]
    here, in_access = vertex(scratch, label.plane, label.node), int(label.link == NONE)
    if in_access and scratch.best_switch[here] != index:
        return False
    masks.subtract(mask, scratch.settled[2 * here + in_access])
    # What was reached with fewer converters spent is no worse; this also keeps paths simple.
    ancestor = label
    while ancestor.plane > 0:
        ancestor = scratch.labels[ancestor.parent]
        earlier = vertex(scratch, ancestor.plane, label.node)
        masks.subtract(mask, scratch.settled[2 * earlier + in_access])
    masks.unite(scratch.settled[2 * here + in_access], mask)
    return masks.lowest(mask) >= 0
