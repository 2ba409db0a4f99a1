"""IGABAG on many demands in turn, without returning to Python for each."""

from wdmgroom.engine.kernels.arrays import Integers, Scratch, State, WeightArrays
from wdmgroom.engine.kernels.compiler import kernel
from wdmgroom.engine.kernels.paths import OUT_OF_ROOM, find_path, shortage
from wdmgroom.engine.kernels.update import commit


@kernel
def carry_all(
    state: State,
    weights: WeightArrays,
    scratch: Scratch,
    requests: Integers,
    order: Integers,
    causes: Integers,
    log: Integers,
    once: bool,
) -> tuple[int, int]:
    """Carry or block each demand, until one needs more room or care than a kernel has.

    Returns the demands finished and the length of the log, which holds for each placement the
    demand, the units, the number of lightpaths, their ids and their slots. With `once`, it stops
    after one placement, which leaves weights that follow the state out of date.
    """
    logged = 0
    for position in range(len(order)):
        demand = order[position]
        source, target, rate = requests[demand, 0], requests[demand, 1], requests[demand, 2]
        while requests[demand, 3]:
            steps, _, overdrawn = find_path(state, weights, scratch, source, target, rate)
            if steps == OUT_OF_ROOM or overdrawn >= 0 or logged + 3 + 2 * steps > len(log):
                return position, logged
            if not steps:
                causes[demand] = shortage(state, source, target, rate)
                break
            units, crossed = commit(state, scratch, steps, rate, requests[demand, 3])
            requests[demand, 3] -= units
            log[logged], log[logged + 1], log[logged + 2] = demand, units, crossed
            for hop in range(crossed):
                log[logged + 3 + hop] = state.lightpaths[scratch.route[hop]].id
                log[logged + 3 + crossed + hop] = scratch.route[hop]
            logged += 3 + 2 * crossed
            if once:
                return position + (requests[demand, 3] == 0), logged
    return len(order), logged
