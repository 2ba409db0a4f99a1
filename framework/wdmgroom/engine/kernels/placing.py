"""IGABAG on many demands in turn, without returning to Python for each."""

import numpy as np

from wdmgroom.engine.kernels.arrays import Floats, Integers, Resources, WeightArrays
from wdmgroom.engine.kernels.compiler import kernel
from wdmgroom.engine.kernels.finding import find_path
from wdmgroom.engine.kernels.formulas import Formulas, is_ready
from wdmgroom.engine.kernels.holding.traffic import commit
from wdmgroom.engine.kernels.scratch import NEEDS_ROOM, Scratch

# The columns of the table of demands. WAITING counts down as units are carried. MIRROR is the
# demand's way back under duplex, and else itself. CAUSE is why it last found no path, or 0.
SOURCE, TARGET, RATE, WAITING, MIRROR, CAUSE = range(6)


@kernel
def carry_all(
    state: Resources,
    weights: WeightArrays,
    scratch: Scratch,
    formulas: Formulas,
    demands: Integers,
    services: Floats,
    order: Integers,
    log: Integers,
    once: bool,
) -> tuple[int, int]:
    """Carry or block each demand in the order given.

    A row of `services` begins with the demand's most hops and km, and goes on as formulas need.

    It stops early if an array is full, a pair's candidate paths are not yet known, a converter
    pool would be overdrawn, or a formula gives a bad weight; Python handles all four. With `once`
    it stops after one placement, so that Python can run the weight functions.

    Returns the demands finished and the length of the log, which holds for each placement the
    demand, the units, the number of lightpaths, their ids and their rows.
    """
    logged = 0
    for position in range(len(order)):
        index = order[position]
        demand, service = demands[index], services[index]
        source, target, rate = demand[SOURCE], demand[TARGET], demand[RATE]
        mirror = demands[demand[MIRROR]]
        while demand[WAITING]:
            if not is_ready(formulas, source, target, rate, demand[WAITING], service):
                return position, logged
            steps, _, overdrawn = find_path(
                state, weights, scratch, source, target, rate, service[0], service[1]
            )
            if steps <= NEEDS_ROOM or overdrawn >= 0 or logged + 3 + 2 * steps > len(log):
                return position, logged
            if steps < 0:
                demand[CAUSE] = mirror[CAUSE] = steps
                break
            units, crossed = commit(
                state, scratch.steps, steps, scratch.route, rate, demand[WAITING]
            )
            demand[WAITING] = mirror[WAITING] = demand[WAITING] - units
            log[logged], log[logged + 1], log[logged + 2] = index, units, crossed
            for hop in range(crossed):
                log[logged + 3 + hop] = state.lightpaths[scratch.route[hop]].id
                log[logged + 3 + crossed + hop] = scratch.route[hop]
            logged += 3 + 2 * crossed
            if once:
                return position + (demand[WAITING] == 0), logged
    return len(order), logged


@kernel
def weigh_each(
    state: Resources,
    weights: WeightArrays,
    scratch: Scratch,
    demands: Integers,
    limits: Floats,
    found: Floats,
) -> None:
    """Find each demand's path weight by a search of its own; NaN where Python must help."""
    for index in range(len(demands)):
        demand, max_hops, max_km = demands[index], limits[index, 0], limits[index, 1]
        answer, weight, _ = find_path(
            state, weights, scratch, demand[SOURCE], demand[TARGET], demand[RATE], max_hops, max_km
        )
        found[index] = np.nan if answer <= NEEDS_ROOM else weight
