"""Keeps weights that are formulas up to date.

One small interpreter runs every formula, so a new formula compiles nothing. Each edge remembers
the inputs from which its weight was computed, and is computed again only if one of them differs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdmgroom.engine.kernels.arrays import Floats, Integers, Record, Records, record_type
from wdmgroom.engine.kernels.compiler import helper, kernel, routine

# A step reads `field` from one of these tables, in the row that its `key` picks.
NUMBERS, NODES, LINKS, LIGHTPATHS, LIGHTPATH_KM = range(5)
# Or it works on the results of earlier steps, which are in the registers `a`, `b` and `c`.
ADD, SUBTRACT, MULTIPLY, DIVIDE, REMAINDER, POWER, LESS, AT_MOST, EQUAL = range(5, 14)
CHOOSE, MIN, MAX, ABS, EXP, LOG, SQRT, FLOOR, CEIL = range(14, 23)
STEP = record_type("operation register a b c key field")

# The columns of `Formulas.edges`. All but the last are keys; under NO_KEY it holds 0.
NO_KEY, ROW, ITEM, SOURCE, TARGET, MODE, WAVELENGTH, POSITION = range(8)

# A formula's steps come in three runs: inputs that can change, the rest of the weight, and
# whether the search might take the edge. The last two leave their results in the named registers.
FORMULA = record_type(
    "first_edge end_edge first_seen is_of_lightpaths "
    "first_step end_inputs end_weight end_step weight_register usable_register",
    floats="heaviest",
)

# `Formulas.numbers` begins with these facts. Then come the fibers in use on each wavelength,
# and then tables that never change.
FACTS = (
    *("demand.source", "demand.target", "rate", "demand.count"),
    *("wavelength_links_used", "transceivers_used"),
    *("demand.max_hops", "max_km_with_tolerance", "demand.max_km"),
    *("demand.revenue", "demand.class_"),
)
_FIRST_OF_SERVICE = FACTS.index("demand.max_hops")
SERVICE_FACTS = len(FACTS) - _FIRST_OF_SERVICE
FIRST_WAVELENGTH = len(FACTS)


class Formulas(NamedTuple):
    """The formulas of a policy. The search's arrays for their kinds are views of `weights`.

    An edge whose `computed` weight is negative or NaN gets the weight inf.
    """

    formulas: Records
    steps: Records
    registers: Floats
    numbers: Floats
    edges: Integers
    seen: Floats
    computed: Floats
    weights: Floats
    # The network's records. As rows of whole numbers, a field can be picked by its position.
    nodes: Integers
    links: Integers
    lightpath_fields: Integers
    lightpaths: Records
    tally: Records
    # If a formula reads the use of wavelengths, one of these two has it. Else both are empty.
    slot_use: Integers
    free_fibers: NDArray[np.int32]


@helper
def is_ready(
    live: Formulas, source: int, target: int, rate: int, count: int, service: Floats
) -> bool:
    """As `refresh`, at no cost to a policy without formulas."""
    return len(live.formulas) == 0 or refresh(live, source, target, rate, count, service)


@kernel
def refresh(
    live: Formulas, source: int, target: int, rate: int, count: int, service: Floats
) -> bool:
    """Weigh the edges for a demand. False if one that the search might take has a bad weight."""
    numbers, tally = live.numbers, live.tally[0]
    numbers[0], numbers[1], numbers[2], numbers[3] = source, target, rate, count
    numbers[4], numbers[5] = tally.wavelength_links, tally.limited_transceivers
    for fact in range(SERVICE_FACTS):
        numbers[_FIRST_OF_SERVICE + fact] = service[fact]
    _count_wavelengths(live)
    is_sound = True
    for index in range(len(live.formulas)):
        is_sound &= _refresh_formula(live, live.formulas[index])
    return is_sound


@helper
def _count_wavelengths(live: Formulas) -> None:
    """From `free_fibers` the count comes out short by the fibers that have the wavelength."""
    for slot in range(len(live.slot_use)):
        live.numbers[FIRST_WAVELENGTH + slot] = live.slot_use[slot]
    for slot in range(live.free_fibers.shape[1]):
        free = 0
        for link in range(len(live.free_fibers)):
            free += live.free_fibers[link, slot]
        live.numbers[FIRST_WAVELENGTH + slot] = -free


@helper
def _refresh_formula(live: Formulas, formula: Record) -> bool:
    first, end, is_sound = formula.first_edge, formula.end_edge, True
    if formula.is_of_lightpaths:
        end = first + live.tally[0].lightpath_rows
    inputs = formula.end_inputs - formula.first_step
    for edge in range(first, end):
        if formula.is_of_lightpaths:
            lightpath = live.lightpaths[edge - first]
            if not lightpath.capacity:
                continue
            live.edges[edge, SOURCE], live.edges[edge, TARGET] = lightpath.source, lightpath.target
            live.edges[edge, MODE] = lightpath.mode
        seen, has_changed = formula.first_seen + (edge - first) * inputs, False
        for number in range(inputs):
            value = _read(live, live.steps[formula.first_step + number], edge)
            if value != live.seen[seen + number]:
                live.seen[seen + number], has_changed = value, True
        if has_changed:
            is_sound &= _weigh(live, formula, edge, seen)
    return is_sound


@helper
def _weigh(live: Formulas, formula: Record, edge: int, seen: int) -> bool:
    _run(live, formula.first_step, formula.end_weight, edge)
    weight, position = live.registers[formula.weight_register], live.edges[edge, POSITION]
    live.computed[position] = live.weights[position] = weight
    if 0 <= weight <= formula.heaviest or weight == np.inf:
        return True
    # An edge that is used up may divide by zero. NaN equals no input, so it is looked at again.
    live.weights[position], live.seen[seen] = np.inf, np.nan
    _run(live, formula.end_weight, formula.end_step, edge)
    return not live.registers[formula.usable_register]


@routine
def _run(live: Formulas, first: int, end: int, edge: int) -> None:
    registers = live.registers
    for index in range(first, end):
        step = live.steps[index]
        if step.operation < ADD:
            registers[step.register] = _read(live, step, edge)
        elif step.operation == CHOOSE:
            registers[step.register] = registers[step.b if registers[step.a] != 0 else step.c]
        elif step.operation < ABS:
            registers[step.register] = _of_two(step.operation, registers[step.a], registers[step.b])
        else:
            registers[step.register] = _of_one(step.operation, registers[step.a])


@helper
def _read(live: Formulas, step: Record, edge: int) -> float:
    row = live.edges[edge, step.key]
    if step.operation == NUMBERS:
        return float(live.numbers[step.field + row])
    if step.operation == NODES:
        return float(live.nodes[row, step.field])
    if step.operation == LINKS:
        return float(live.links[row, step.field])
    if step.operation == LIGHTPATHS:
        return float(live.lightpath_fields[row, step.field])
    return float(live.lightpaths[row].km)


@helper
def _of_two(operation: int, a: float, b: float) -> float:
    if operation == ADD:
        return a + b
    if operation == SUBTRACT:
        return a - b
    if operation == MULTIPLY:
        return a * b
    if operation == DIVIDE:
        return a / b
    if operation == REMAINDER:
        return float(np.remainder(a, b))
    if operation == POWER:
        return float(np.power(a, b))
    return _compared(operation, a, b)


@helper
def _compared(operation: int, a: float, b: float) -> float:
    if operation == LESS:
        return 1.0 if a < b else 0.0
    if operation == AT_MOST:
        return 1.0 if a <= b else 0.0
    if operation == EQUAL:
        return 1.0 if a == b else 0.0
    # NumPy's own, so that a NaN is passed on and not lost.
    return float(np.minimum(a, b) if operation == MIN else np.maximum(a, b))


@helper
def _of_one(operation: int, a: float) -> float:
    if operation == ABS:
        return abs(a)
    if operation == EXP:
        return float(np.exp(a))
    if operation == LOG:
        return float(np.log(a))
    if operation == SQRT:
        return float(np.sqrt(a))
    return float(np.floor(a) if operation == FLOOR else np.ceil(a))
