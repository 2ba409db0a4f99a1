"""Rounds of compiled moves under a falling temperature, with new prices after each round."""

import itertools
import math

import attrs

from wdmgroom import Objective, Plan, Problem
from wdmgroom_plugins.methods.search.budget import Budget
from wdmgroom_plugins.methods.search.compiled import tuning as tunings
from wdmgroom_plugins.methods.search.compiled.drafting import Drafting
from wdmgroom_plugins.methods.search.compiled.kernels.annealing import anneal
from wdmgroom_plugins.methods.search.compiled.kernels.draft import POINTS
from wdmgroom_plugins.methods.search.compiled.pricing import Prices
from wdmgroom_plugins.methods.search.compiled.tuning import Tuning

# Moves between two looks at the budget. They take longer in a larger network, so it makes fewer.
_MOST_SLICE, _SLICE_TIMES_NODES = 400, 12_000
# Where carrying comes before spending, it may take this share of the budget.
_CARRYING_SHARE = 0.6
# Prices fade away over this last share of the budget, so that nothing useful is left free.
_UNPRICED_SHARE = 0.1
# A better plan is saved at most once in so many moves for each lightpath, as that copies it all.
_MOVES_BETWEEN_SAVES = 0.025
# An annealing gains little from more moves than this.
_MOST_MOVES_PER_LIGHTPATH = 5000
# Keeps the seeds of later annealings apart from those of other searches.
_SEED_STRIDE = 1_000_003
# In points: less is a rounding error.
_LEAST_GAIN = 1e-6


def annealed(
    problem: Problem, plan: Plan, objective: Objective, budget: Budget, enough: int
) -> Plan:
    """A plan at least as good. For throughput, it stops once `enough` is carried."""
    if objective.earnings is not None and objective.spending is not None:
        return Run(problem, plan, objective, tunings.TO_PROFIT).best_plan(budget, math.inf)
    if objective.earnings is not None:
        return _earned(problem, plan, objective, budget, math.inf)
    if Objective().value(plan) < enough:
        carrying = budget if objective.spending is None else budget.part(_CARRYING_SHARE)
        plan = _earned(problem, plan, Objective(), carrying, enough)
    if objective.spending is None or not objective.value(plan):
        return plan
    return Run(problem, plan, objective, tunings.TO_SAVE).best_plan(budget.part(1), math.inf)


def _earned(
    problem: Problem, plan: Plan, objective: Objective, budget: Budget, enough: float
) -> Plan:
    """One annealing; or on a small network, where that soon settles, one after another.

    Prices lead to good plans, but also away from those that use every last resource. So every
    second annealing does without them.
    """
    for number, tuning in enumerate(itertools.cycle([tunings.TO_EARN, tunings.UNPRICED])):
        most = _MOST_MOVES_PER_LIGHTPATH * max(1, len(plan.lightpaths))
        own = budget.part(1, most_iterations=most)
        reseeded = attrs.evolve(problem, seed=problem.seed + number * _SEED_STRIDE)
        plan = Run(reseeded, plan, objective, tuning).best_plan(own, enough)
        if own.progress() < 1 or budget.progress() >= 1:
            break
    return plan


class Run:
    """One annealing, from a feasible plan."""

    def __init__(self, problem: Problem, plan: Plan, objective: Objective, tuning: Tuning) -> None:
        self._start, self._objective, self._tuning = plan, objective, tuning
        self.drafting = Drafting(problem, plan, objective)
        self._draft = self.drafting.draft
        self._prices = Prices(self._draft, tuning.link_weight * POINTS)
        self._write_settings()
        self._save()

    def best_plan(self, budget: Budget, enough: float) -> Plan:
        """Anneal until the budget is spent, `enough` is carried, or all is earned."""
        tuning, tally = self._tuning, self._draft.tally[0]
        if self._objective.spending is None:
            enough = min(enough, tally["offered"])
        budget.standing.record(self._standing, self._objective)
        round_length, until_prices = tuning.round_share * len(self._start.lightpaths), 0.0
        most = min(_MOST_SLICE, _SLICE_TIMES_NODES // len(self._draft.nodes))
        while tally["carried"] < enough and (moves := budget.next_slice(most)):
            progress = min(1, budget.progress())
            if until_prices <= 0:
                self._begin_round(progress)
                until_prices = round_length
            cooling = (tuning.coldest / tuning.hottest) ** progress
            self._draft.settings["temperature"] = POINTS * tuning.hottest * cooling
            budget.count_iteration(self._make_moves(moves, enough))
            budget.standing.record(self._standing, self._objective)
            until_prices -= moves
        # The objective has the last word, not the loop's running totals.
        return max(self._start, self.drafting.plan(self._best), key=self._objective.rank)

    def _make_moves(self, moves: int, enough: float) -> int:
        least, made = int(_MOVES_BETWEEN_SAVES * len(self._start.lightpaths)), 0
        while made < moves and self._draft.tally["carried"][0] < enough:
            made += anneal(self._draft, least, moves - made, self._best_rank[1] + _LEAST_GAIN)
            if self._rank() > self._best_rank:
                self._save()
        return made

    def _save(self) -> None:
        """Keep the draft as the best, with its rank in points and in the objective's own terms."""
        self._best, self._best_rank = self.drafting.save(), self._rank()
        carried = int(self._draft.tally["carried"][0])
        # Twelve digits leave out the rounding errors of the running totals.
        value = float(f"{self._best_rank[1] / self.drafting.points:.12g}")
        self._standing: tuple[float, float] = (carried, value)
        if self._objective.maximises:
            self._standing = (carried if self._objective == Objective() else value), carried

    def _rank(self) -> tuple[int, float]:
        tally = self._draft.tally[0]
        carried = 0 if self._objective.maximises else int(tally["carried"])
        return carried, float(tally["earned"] - tally["spent"])

    def _begin_round(self, progress: float) -> None:
        tuning, history = self._tuning, self._draft.spectrum.history
        history[:] = tuning.fading * history
        slack = tuning.first_slack + progress * (tuning.last_slack - tuning.first_slack)
        self._prices.adapt(tuning.price_step, slack, tuning.device_slack * slack)
        self._prices.apply(min(1, (1 - progress) / _UNPRICED_SHARE))

    def _write_settings(self) -> None:
        settings, values = self._draft.settings, attrs.asdict(self._tuning)
        for name in ("eviction_toll", "history_step", "allowance"):
            values[name] *= POINTS
        for name in ("hop_weight", "squeeze_weight"):
            values[name] *= POINTS / self._draft.tally["capacity"][0]
        for name in values.keys() & settings.dtype.names:
            settings[name] = values[name]
        settings["keeps_carried"] = not self._objective.maximises
