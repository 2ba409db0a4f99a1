"""Eviction under a falling ceiling.

The lightpaths on the highest wavelength are evicted, and find other paths by evicting others. When
all are lit again, the ceiling falls. The traffic stays on its lightpaths throughout.
"""

from collections.abc import Callable

import numpy as np

from wdmgroom import Objective, Plan, Problem
from wdmgroom_plugins.methods.search.budget import Budget
from wdmgroom_plugins.methods.search.compiled.drafting import Drafting, Saved
from wdmgroom_plugins.methods.search.compiled.kernels.draft import POINTS, UNAVAILABLE, Draft
from wdmgroom_plugins.methods.search.compiled.kernels.eviction import fit_under
from wdmgroom_plugins.methods.search.compiled.pricing import Prices
from wdmgroom_plugins.methods.search.compiled.tuning import DETOURS, SHORT_PATHS, Manner

# Placements between two changes of the prices.
_SLICE = 1000
# Placements for each lightpath, after which a ceiling is hard: the bound is then worth its time.
_HARD = 10
# If less than this share of the channels is in use at a hard ceiling, only some links are short.
_CROWDED = 0.75
_MOST_DETOUR = 100


def descended(
    problem: Problem,
    plan: Plan,
    objective: Objective,
    budget: Budget,
    floor: int,
    bound: Callable[[], int],
) -> Plan:
    """The same traffic on as few wavelengths as the budget allows, down to `floor` or the bound."""
    # A lightpath whose cheapest path is too long to be stored would stay dark for ever.
    drafting = Drafting(problem, plan, Objective(), min(len(problem.network.nodes), _MOST_DETOUR))
    draft, manner = drafting.draft, SHORT_PATHS
    prices = _adopt(draft, manner)
    best, tried = drafting.save(), 0
    highest = _highest(best)
    carried, value = int(draft.tally["carried"][0]), objective.value(plan)
    charge = value / max(1, highest)
    while highest > floor and (placements := budget.next_slice(_SLICE)):
        made = fit_under(draft, highest - 1, placements)
        budget.count_iteration(made)
        tried += made
        if not draft.tally["dark_count"][0]:
            best, tried = drafting.save(), 0
            highest = _highest(best)
            budget.standing.record((carried, -charge * highest), objective)
            continue
        if tried >= _HARD * len(plan.lightpaths) and budget.progress() < 1:
            floor = max(floor, bound())
            if manner is SHORT_PATHS and _share_in_use(draft) < _CROWDED:
                manner = DETOURS
                prices = _adopt(draft, manner)
        draft.spectrum.history[:] = manner.fading * draft.spectrum.history
        prices.follow_history(manner.price_factor)
        prices.apply(1)
    return drafting.plan(best)


def _adopt(draft: Draft, manner: Manner) -> Prices:
    """Evict in this manner from now on, with no history and new prices."""
    settings = draft.settings[0]
    settings["eviction_toll"], settings["history_step"] = POINTS, manner.history_step * POINTS
    settings["boldness"] = manner.boldness
    draft.spectrum.history[:] = 0
    prices = Prices(draft, manner.link_weight * POINTS)
    prices.apply(1)
    return prices


def _share_in_use(draft: Draft) -> float:
    """Of the channels below the ceiling that no pinned lightpath holds."""
    owners = draft.spectrum.owners[:, : draft.tally["ceiling"][0]]
    return int((owners >= 0).sum()) / max(1, int((owners != UNAVAILABLE).sum()))


def _highest(saved: Saved) -> int:
    lengths = saved.lightpaths["length"] * saved.lightpaths["is_lit"]
    is_used = np.arange(saved.paths.shape[1]) < lengths[:, None]
    return 1 + int(saved.paths["wavelength"][is_used].max(initial=-1))
