"""The compiler, random numbers, chains and a heap."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from wdmgroom import Compiler

_COMPILER = Compiler(Path(__file__).parent)
kernel, routine, helper = _COMPILER.kernel, _COMPILER.routine, _COMPILER.helper

Array = Any
Record = Any
F = TypeVar("F", bound=Callable[..., Any])


def whole(value: int) -> int:
    """A constant to pass. Numba compiles a function anew for each plain Python integer."""
    return cast(int, np.int64(value))


NONE, ZERO, ONE, TWO = whole(-1), whole(0), whole(1), whole(2)


def section(function: F) -> F:
    """A named part of one caller. It is pasted in there, so what it calls is compiled once less."""
    return cast(F, numba.njit(inline="always")(function))


@helper
def widened(value: int) -> int:
    """In 64 bits, or Numba would compile a function anew that it is passed to."""
    return np.int64(value)  # type: ignore[return-value]


@helper
def uniform(tally: Record) -> float:
    """A random number from 0 up to 1, by SplitMix64."""
    tally.random += np.uint64(0x9E3779B97F4A7C15)
    bits = tally.random
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) / 2.0**53


@helper
def below(tally: Record, count: int) -> int:
    """A random whole number from 0 to `count` - 1."""
    return int(uniform(tally) * count)


@helper
def chain(firsts: Array, nexts: Array, owner: int, item: int) -> None:
    """Add an item to an owner's chain: `firsts[owner]`, then `nexts` of each item, up to NONE."""
    nexts[item] = firsts[owner]
    firsts[owner] = item


@helper
def unchain(firsts: Array, nexts: Array, owner: int, item: int) -> None:
    before = firsts[owner]
    if before == item:
        firsts[owner] = nexts[item]
        return
    while nexts[before] != item:
        before = nexts[before]
    nexts[before] = nexts[item]


@routine
def push(heap: Array, tally: Record, key: float, vertex: int) -> None:
    """A full heap takes nothing, which can only make a search miss a path."""
    position = tally.heap_size
    if position == len(heap):
        return
    tally.heap_size += 1
    while position > 0 and heap[(position - 1) >> 1].key > key:
        heap[position] = heap[(position - 1) >> 1]
        position = (position - 1) >> 1
    heap[position].key = key
    heap[position].item = vertex


@routine
def pop(heap: Array, tally: Record) -> tuple[float, int]:
    """Remove the entry with the least key."""
    key, vertex = heap[0].key, heap[0].item
    tally.heap_size -= 1
    last, position, child = tally.heap_size, 0, 1
    while child < last:
        if child + 1 < last and heap[child + 1].key < heap[child].key:
            child += 1
        if heap[child].key >= heap[last].key:
            break
        heap[position] = heap[child]
        position, child = child, 2 * child + 1
    heap[position] = heap[last]
    return key, vertex
