"""Connections that come and go."""

from typing import NamedTuple

import numpy as np

from wdmgroom.engine.kernels import heap
from wdmgroom.engine.kernels.arrays import NONE, Records, Scratch, State, WeightArrays, record_type
from wdmgroom.engine.kernels.compiler import helper, kernel
from wdmgroom.engine.kernels.paths import OUT_OF_ROOM, find_path, shortage
from wdmgroom.engine.kernels.update import commit, release

# `outcome` is one of the paper's four operations, or else a shortage, which is negative.
REQUEST = record_type("source target rate outcome hops", floats="time holding")
# One lightpath of a connection's route; a connection is known by its first leg.
LEG = record_type("slot amount next")
# The `*_time` fields integrate what is in use over time, up to `now`.
CLOCK = record_type(
    "connections legs_used leg_slots released_leg",
    floats="now wavelength_link_time transceiver_time lightpath_time",
)


class Calendar(NamedTuple):
    """The connections in progress; `departures` is a heap of (time, first leg)."""

    clock: Records
    departures: Records
    legs: Records


@kernel
def serve(
    state: State, weights: WeightArrays, scratch: Scratch, calendar: Calendar, requests: Records
) -> int:
    """Serve requests until one needs more room or care than a kernel has; return how many."""
    for position in range(len(requests)):
        request = requests[position]
        advance(state, scratch, calendar, request.time)
        steps, _, overdrawn = find_path(
            state, weights, scratch, request.source, request.target, request.rate
        )
        if (
            steps == OUT_OF_ROOM
            or overdrawn >= 0
            or not admit(state, scratch, calendar, requests, position, steps)
        ):
            return position
    return len(requests)


@kernel
def advance(state: State, scratch: Scratch, calendar: Calendar, time: float) -> None:
    """Let every connection leave that is due by then, a tie included."""
    clock = calendar.clock[0]
    while clock.connections and calendar.departures[0].weight <= time:
        _integrate(state, calendar, calendar.departures[0].weight)
        index = heap.remove_first(calendar.departures, clock.connections)
        clock.connections -= 1
        amount, crossed = calendar.legs[index].amount, 0
        while index != NONE:
            leg = calendar.legs[index]
            scratch.route[crossed] = leg.slot
            crossed += 1
            index, leg.next, clock.released_leg = leg.next, clock.released_leg, index
        clock.legs_used -= crossed
        release(state, scratch.route[:crossed], amount)
    _integrate(state, calendar, time)


@helper
def _integrate(state: State, calendar: Calendar, time: float) -> None:
    clock, tally = calendar.clock[0], state.tally[0]
    clock.wavelength_link_time += (time - clock.now) * tally.wavelength_links
    clock.transceiver_time += (time - clock.now) * tally.limited_transceivers
    clock.lightpath_time += (time - clock.now) * tally.lightpaths
    clock.now = time


@kernel
def admit(
    state: State, scratch: Scratch, calendar: Calendar, requests: Records, position: int, steps: int
) -> bool:
    """Take the path just found, or note why there is none. False if the calendar is too small."""
    request, clock = requests[position], calendar.clock[0]
    if not steps:
        request.outcome = shortage(state, request.source, request.target, request.rate)
        return True
    if clock.legs_used + steps > len(calendar.legs):
        return False
    lightpaths_before = state.tally[0].lightpaths
    _, crossed = commit(state, scratch, steps, request.rate, np.int64(1))  # type: ignore[arg-type]
    request.hops = crossed
    request.outcome = 1 + (crossed > 1) + 2 * (state.tally[0].lightpaths > lightpaths_before)
    first = _record_route(scratch, calendar, crossed, request.rate)
    heap.insert(calendar.departures, clock.connections, request.time + request.holding, first)
    clock.connections += 1
    return True


@helper
def _record_route(scratch: Scratch, calendar: Calendar, crossed: int, amount: int) -> int:
    clock, following = calendar.clock[0], NONE
    for position in range(crossed - 1, -1, -1):
        index: int = clock.released_leg
        if index == NONE:
            index = clock.leg_slots
            clock.leg_slots += 1
        else:
            clock.released_leg = calendar.legs[index].next
        leg = calendar.legs[index]
        leg.slot, leg.amount, leg.next = scratch.route[position], amount, following
        following = index
    clock.legs_used += crossed
    return following
