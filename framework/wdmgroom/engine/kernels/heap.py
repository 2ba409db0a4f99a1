"""A binary heap of (weight, rank) records. The caller keeps its size."""

from wdmgroom.engine.kernels.arrays import Records
from wdmgroom.engine.kernels.compiler import helper


@helper
def precedes(heap: Records, position: int, weight: float, rank: int) -> bool:
    entry = heap[position]
    return bool(entry.weight < weight or (entry.weight == weight and entry.rank < rank))


@helper
def _put(heap: Records, position: int, weight: float, rank: int) -> None:
    heap[position].weight, heap[position].rank = weight, rank


@helper
def insert(heap: Records, size: int, weight: float, rank: int) -> None:
    position = size
    while position > 0:
        parent = (position - 1) >> 1
        if precedes(heap, parent, weight, rank):
            break
        _put(heap, position, heap[parent].weight, heap[parent].rank)
        position = parent
    _put(heap, position, weight, rank)


@helper
def remove_first(heap: Records, size: int) -> int:
    """Returns the rank of the entry removed."""
    first: int = heap[0].rank
    size -= 1
    weight, rank = heap[size].weight, heap[size].rank
    position, child = 0, 1
    while child < size:
        if child + 1 < size and precedes(heap, child + 1, heap[child].weight, heap[child].rank):
            child += 1
        if not precedes(heap, child, weight, rank):
            break
        _put(heap, position, heap[child].weight, heap[child].rank)
        position, child = child, 2 * child + 1
    _put(heap, position, weight, rank)
    return first
