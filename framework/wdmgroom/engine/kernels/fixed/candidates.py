"""An existing direct lightpath with room, or else a new one on a candidate path."""

import numpy as np

from wdmgroom.engine.kernels.arrays import NONE, Records, Resources, WeightArrays, at
from wdmgroom.engine.kernels.compiler import helper
from wdmgroom.engine.kernels.detailed import search as detailed_search
from wdmgroom.engine.kernels.fixed import lighting
from wdmgroom.engine.kernels.holding.spectrum import width_in
from wdmgroom.engine.kernels.scratch import NEEDS_PATHS, NO_PATH, Candidates, DetailedWork, Query


@helper
def find(
    state: Resources,
    weights: WeightArrays,
    fixed: Candidates,
    detailed: DetailedWork | None,
    steps: Records,
    query: Query,
) -> tuple[int, float]:
    """Write the path to `steps`; return their number and its weight under the policy."""
    row, weight = direct_lightpath(state, weights, query)
    if row != NONE:
        steps[0].lightpath, steps[0].starts = row, 1
        return 1, weight
    first, end = (
        fixed.pairs[query.source, query.target, 0],
        fixed.pairs[query.source, query.target, 1],
    )
    if not end:
        return NEEDS_PATHS, np.inf
    return new_lightpath(state, weights, fixed, detailed, steps, query, first, end)


@helper
def new_lightpath(
    state: Resources,
    weights: WeightArrays,
    fixed: Candidates,
    detailed: DetailedWork | None,
    steps: Records,
    query: Query,
    first: int,
    end: int,
) -> tuple[int, float]:
    """As `find`, for a new lightpath on one of the paths from `first` up to `end`."""
    chosen, mode, position, weight = _transparent(state, weights, fixed, query, first, end)
    if detailed is not None:
        # Path first, an earlier path that needs a converter comes before a later one.
        tried = first if fixed.fitting[0].slot_first and chosen < end else chosen
        for path in range(first, tried):
            answer, relayed_weight = _relayed(state, weights, fixed, detailed, steps, query, path)
            if answer != NO_PATH:
                return answer, relayed_weight
    if chosen == end:
        return NO_PATH, np.inf
    return lighting.write_steps(state, fixed, steps, fixed.paths[chosen], mode, position), weight


@helper
def direct_lightpath(state: Resources, weights: WeightArrays, query: Query) -> tuple[int, float]:
    """The tightest that fits, then the oldest."""
    best, row = NONE, state.nodes[query.source].first_leaving
    ends = weights.mux[query.source] + weights.demux[query.target]
    while row != NONE:
        lightpath = state.lightpaths[row]
        if lightpath.target == query.target and not lightpath.closed:
            fits = lightpath.residual >= query.rate and not lightpath.km > query.max_km
            rival = state.lightpaths[row if best == NONE else best]
            is_better = (lightpath.residual, lightpath.id) <= (rival.residual, rival.id)
            if fits and is_better and ends + at(weights.lightpath, row) < np.inf:
                best = row
        row = lightpath.next_leaving
    return best, np.inf if best == NONE else ends + at(weights.lightpath, best)


@helper
def _transparent(
    state: Resources, weights: WeightArrays, fixed: Candidates, query: Query, first: int, end: int
) -> tuple[int, int, int, float]:
    """The path, mode, position and weight of a lightpath that keeps its slots; `end` if none."""
    for index in range(len(fixed.widths)):
        fixed.widths[index] = width_in(state.details.modes[index], query.rate)
    best, best_score = (np.int64(end), NONE, NONE, np.inf), np.inf
    for path in range(first, end):
        if fixed.paths[path].km > query.max_km:
            continue
        mode, position, score, weight = lighting.best_on(
            state, weights, fixed, query, fixed.paths[path]
        )
        if score < best_score:
            best, best_score = (np.int64(path), mode, position, weight), score
            if not fixed.fitting[0].slot_first:
                break
    return best  # type: ignore[return-value]


@helper
def _relayed(
    state: Resources,
    weights: WeightArrays,
    fixed: Candidates,
    detailed: DetailedWork,
    steps: Records,
    query: Query,
    path: int,
) -> tuple[int, float]:
    """The lightest lightpath along one path, with its converters and regenerators."""
    candidate = fixed.paths[path]
    if not candidate.relays:
        return NO_PATH, np.inf
    for link in fixed.links[candidate.first_link : candidate.end_link]:
        detailed.only_link[state.links[link].source] = link
    detailed.only_link[query.target] = NONE
    return detailed_search.find(state, weights, detailed, steps, query)
