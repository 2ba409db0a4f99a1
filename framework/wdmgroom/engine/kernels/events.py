"""Connections that come and go."""

from typing import NamedTuple, cast

import numpy as np

from wdmgroom.engine.kernels import heap
from wdmgroom.engine.kernels.arrays import (
    NONE,
    Floats,
    Integers,
    Record,
    Records,
    Resources,
    WeightArrays,
    record_type,
)
from wdmgroom.engine.kernels.compiler import helper, kernel
from wdmgroom.engine.kernels.finding import find
from wdmgroom.engine.kernels.formulas import Formulas, is_ready
from wdmgroom.engine.kernels.holding.metering import share_of
from wdmgroom.engine.kernels.holding.traffic import leave_route, take_path
from wdmgroom.engine.kernels.scratch import NEEDS_ROOM, Query, Scratch

# `outcome` is one of the paper's four operations, or else a search's negative answer.
REQUEST = record_type("source target rate service outcome hops", floats="time holding")
# One lightpath of a connection's route; a connection is known by its first leg, which says when
# it is `due` to leave.
LEG = record_type("row amount next", floats="due")
# The `*_time` fields integrate what is in use over time, up to `now`.
CLOCK = record_type(
    "connections legs_used leg_rows released_leg",
    floats="now wavelength_link_time transceiver_time lightpath_time",
)
# The cost or power now, and its integral over time.
METER = record_type("", floats="level integral")

_ROUNDING = float(np.finfo(np.float64).eps) / 2
# NumPy's type, because Numba would compile a helper once more for a literal passed to it.
_ONE_UNIT = cast(int, np.int64(1))


class Calendar(NamedTuple):
    """The connections in progress; `departures` is a heap of (time, first leg).

    Each of `meters` has a row of `charges`.
    """

    clock: Records
    departures: Records
    legs: Records
    meters: Records
    charges: Floats


@kernel
def serve(
    state: Resources,
    weights: WeightArrays,
    scratch: Scratch,
    formulas: Formulas,
    calendar: Calendar,
    requests: Records,
    services: Floats,
    first: int,
    once: bool,
) -> int:
    """Serve requests from the `first` on, and return the position of the next one.

    A row of `services` begins with the most hops and km, and goes on as formulas need.

    It stops early if an array is full, a pair's candidate paths are not yet known, a converter
    pool would be overdrawn, or a formula gives a bad weight; Python handles all four. With `once`
    it stops as the next request arrives, so that Python can run the weight functions.
    """
    for position in range(first, len(requests)):
        request = requests[position]
        _advance(state, scratch.route, calendar, request.time)
        source, target, rate = request.source, request.target, request.rate
        service = services[request.service]
        if once and position > first:
            return position
        if not is_ready(formulas, source, target, rate, _ONE_UNIT, service):
            return position
        query = Query(source, target, rate, service[0], service[1], False)
        answer, _, overdrawn = find(state, weights, scratch, query)
        if answer <= NEEDS_ROOM or overdrawn >= 0:
            return position
        if not _admit(state, scratch.steps, answer, scratch.route, calendar, request):
            return position
    return len(requests)


@kernel
def advance(state: Resources, route: Integers, calendar: Calendar, time: float) -> None:
    """Let every connection leave that is due by then, a tie included."""
    _advance(state, route, calendar, time)


@helper
def _advance(state: Resources, route: Integers, calendar: Calendar, time: float) -> None:
    clock = calendar.clock[0]
    while clock.connections and calendar.departures[0].weight <= time:
        index = heap.remove_first(calendar.departures, clock.connections)
        _integrate(state, calendar, min(time, calendar.legs[index].due))
        clock.connections -= 1
        amount, crossed = calendar.legs[index].amount, 0
        while index != NONE:
            leg = calendar.legs[index]
            route[crossed] = leg.row
            crossed += 1
            index, leg.next, clock.released_leg = leg.next, clock.released_leg, index
        clock.legs_used -= crossed
        for meter in range(len(calendar.meters)):
            share = share_of(state, calendar.charges[meter], route[:crossed], amount)
            calendar.meters[meter].level -= share
        leave_route(state, route[:crossed], amount)
    _integrate(state, calendar, time)


@helper
def _integrate(state: Resources, calendar: Calendar, time: float) -> None:
    clock, tally = calendar.clock[0], state.tally[0]
    clock.wavelength_link_time += (time - clock.now) * tally.wavelength_links
    clock.transceiver_time += (time - clock.now) * tally.limited_transceivers
    clock.lightpath_time += (time - clock.now) * tally.lightpaths
    for meter in calendar.meters:
        meter.integral += (time - clock.now) * meter.level
    clock.now = time


@kernel
def admit(
    state: Resources,
    steps: Records,
    answer: int,
    route: Integers,
    calendar: Calendar,
    requests: Records,
    position: int,
) -> bool:
    """Take the path just found, or note why there is none. False if the calendar is too small."""
    return _admit(state, steps, answer, route, calendar, requests[position])


@helper
def _admit(
    state: Resources,
    steps: Records,
    answer: int,
    route: Integers,
    calendar: Calendar,
    request: Record,
) -> bool:
    clock = calendar.clock[0]
    if answer < 0:
        request.outcome = answer
        return True
    if clock.legs_used + answer > len(calendar.legs):
        return False
    lightpaths_before = state.tally[0].lightpaths
    _, crossed = take_path(state, steps, answer, route, request.rate, _ONE_UNIT)
    request.hops = crossed
    request.outcome = operation(crossed, state.tally[0].lightpaths > lightpaths_before)
    for meter in range(len(calendar.meters)):
        share = share_of(state, calendar.charges[meter], route[:crossed], request.rate)
        calendar.meters[meter].level += share
    first = _record_route(calendar, route[:crossed], request.rate)
    calendar.legs[first].due = request.time + request.holding
    heap.insert(
        calendar.departures, clock.connections, earliest(request.time, request.holding), first
    )
    clock.connections += 1
    return True


@kernel
def operation(lightpaths_crossed: int, has_new: bool) -> int:
    """Which of the paper's four operations a route is."""
    return 1 + (lightpaths_crossed > 1) + 2 * has_new


@kernel
def earliest(time: float, holding: float) -> float:
    """The time of a departure, less what rounding can have added to it.

    So a departure at 0.1 + 0.2 comes before an arrival at 0.3. Whole numbers are not rounded.
    """
    due = time + holding
    if due == np.inf or (time == np.floor(time) and holding == np.floor(holding)):
        return due
    return due - _ROUNDING * (abs(time) + holding + 2 * abs(due))


@helper
def _record_route(calendar: Calendar, route: Integers, amount: int) -> int:
    clock, following = calendar.clock[0], NONE
    for position in range(len(route) - 1, -1, -1):
        index: int = clock.released_leg
        if index == NONE:
            index = clock.leg_rows
            clock.leg_rows += 1
        else:
            clock.released_leg = calendar.legs[index].next
        leg = calendar.legs[index]
        leg.row, leg.amount, leg.next = route[position], amount, following
        following = index
    clock.legs_used += len(route)
    return following
