"""Eviction under a falling ceiling.

The lightpaths on the highest wavelength are evicted, and find other paths by evicting others. When
all are lit again, the ceiling falls. The traffic stays on its lightpaths throughout.
"""

from collections.abc import Callable

import numpy as np

from wdmgroom import Objective, Plan, Problem
from wdmgroom_plugins.methods.search.budget import Budget
from wdmgroom_plugins.methods.search.compiled.drafting import Drafting, Saved
from wdmgroom_plugins.methods.search.compiled.kernels.draft import POINTS
from wdmgroom_plugins.methods.search.compiled.kernels.eviction import fit_under
from wdmgroom_plugins.methods.search.compiled.pricing import Prices

# In evictions' worth: what a link weighs, and what an eviction adds to the history.
_LINK_WEIGHT, _HISTORY_STEP = 1.0, 0.4
# A link's price, over the mean history of its wavelengths.
_PRICE_FACTOR = 2
# The chance, for each victim after the first, that a lightpath is placed all the same.
_BOLDNESS = 0.03
# After each slice of placements, this share of the history is left.
_SLICE, _FADING = 1000, 0.95
# Placements for each lightpath, after which a ceiling is hard: the bound is then worth its time.
_HARD = 10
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
    draft, settings = drafting.draft, drafting.draft.settings[0]
    settings["eviction_toll"], settings["history_step"] = POINTS, _HISTORY_STEP * POINTS
    settings["boldness"] = _BOLDNESS
    prices = Prices(draft, _LINK_WEIGHT * POINTS)
    prices.apply(1)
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
        draft.spectrum.history[:] = _FADING * draft.spectrum.history
        prices.follow_history(_PRICE_FACTOR)
        prices.apply(1)
    return drafting.plan(best)


def _highest(saved: Saved) -> int:
    lengths = saved.lightpaths["length"] * saved.lightpaths["is_lit"]
    is_used = np.arange(saved.paths.shape[1]) < lengths[:, None]
    return 1 + int(saved.paths["wavelength"][is_used].max(initial=-1))
