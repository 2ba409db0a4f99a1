"""One step of a learning environment, so that Python makes a single call for it."""

from wdmgroom.engine.kernels import events
from wdmgroom.engine.kernels.agents.listing import LISTED, MenuArrays, list_paths
from wdmgroom.engine.kernels.agents.observing import observe
from wdmgroom.engine.kernels.arrays import Floats, Records, Resources, WeightArrays
from wdmgroom.engine.kernels.compiler import kernel
from wdmgroom.engine.kernels.scratch import NO_PATH, Query, Scratch

NOT_TAKEN = 1


@kernel
def step(
    state: Resources,
    weights: WeightArrays,
    scratch: Scratch,
    calendar: events.Calendar,
    menu: MenuArrays,
    requests: Records,
    limits: Floats,
    services: Floats,
    position: int,
    action: int,
) -> int:
    """Serve the request at `position` by an action, then list and observe the next one.

    Returns LISTED if all that was done, and NOT_TAKEN if the calendar is too small for any of it.
    After any other answer the request is served, and Python must list the next one.
    """
    answer = menu.counts[action] if menu.counts[action] else NO_PATH
    steps = menu.steps[action]
    if not events.admit(state, steps, answer, scratch.route, calendar, requests, position):
        return NOT_TAKEN
    request = requests[position + 1]
    events.advance(state, scratch.route, calendar, request.time)
    max_hops, max_km = limits[request.service, 0], limits[request.service, 1]
    query = Query(request.source, request.target, request.rate, max_hops, max_km, False)
    answer = list_paths(state, weights, scratch, menu, query)
    if answer == LISTED:
        observe(state, menu, query, services[request.service])
    return answer
