"""Solves the ILP for an objective: first the most carried, then the least used."""

import functools
import math
import time
from collections.abc import Callable, Iterable

import attrs

from wdmgroom.errors import InputError
from wdmgroom.model.counting.objectives import (
    THROUGHPUT,
    Objective,
    Solution,
    carried_amount,
    gap,
    is_whole,
    tighter,
)
from wdmgroom.model.network import Network
from wdmgroom.model.plan import Demand, Plan, has_backups
from wdmgroom.model.routes.reasons import Reason
from wdmgroom.model.service import has_limits
from wdmgroom.optimise import highs
from wdmgroom.optimise.bounds.combined import SOLVER_ERROR, best_bound
from wdmgroom.optimise.highs import Answer, Stop
from wdmgroom.optimise.ilp.extraction import with_reasons
from wdmgroom.optimise.ilp.formulation import Formulation
from wdmgroom.optimise.ilp.scope import Scope
from wdmgroom.optimise.ilp_layers.optics import LayerOptics, check_size
from wdmgroom.optimise.ilp_paths.optics import PathOptics, checked_candidates
from wdmgroom.optimise.instance import demands_of
from wdmgroom.optimise.program import InexactError
from wdmgroom.verify import verify_plan

# Shares of the time that is left.
_FIRST_STAGE_SHARE, _BOUND_SHARE = 0.5, 0.25
# An objective that takes only whole values is proven once its bound is less than 1 away.
_WHOLE_GAP, _WHOLE_ERROR = 0.9, 0.05


def check_ilp(
    network: Network,
    demands: Iterable[Demand],
    objective: str | Objective = "throughput",
    *,
    keep: Plan | None = None,
    barred: Iterable[str] = (),
    paths: int | None = None,
) -> None:
    """Refuse what `solve_ilp` would refuse, without building or solving anything.

    Parameters
    ----------
    network : Network
        The network to plan.
    demands : iterable of Demand
        All the demands, those of `keep` first.
    objective, keep, barred, paths
        As for `solve_ilp`.

    Raises
    ------
    InputError
        If the ILP would be too large, with its size; if `keep` does not fit or is protected; or
        if a bar cannot be honoured.

    Examples
    --------
    >>> import wdmgroom
    >>> problem = wdmgroom.make_problem("six-node", "network", wavelengths=3, capacity="OC-48")
    >>> wdmgroom.check_ilp(problem.network, problem.demands)
    """
    _refuse_backups(keep=keep)
    _formulator(Scope(network, demands, objective, keep, barred), paths)


def solve_ilp(
    start: Plan,
    objective: str | Objective = "throughput",
    time_limit: float = 60,
    *,
    keep: Plan | None = None,
    barred: Iterable[str] = (),
    paths: int | None = None,
) -> Solution:
    """Find the best plan for the network and demands of a feasible plan.

    Parameters
    ----------
    start : Plan
        A feasible plan. The result is never worse, unless `start` lacks part of `keep` or crosses
        a bar: it then gives only the network and the demands.
    objective : str or Objective
        An objective, or a standard one's name. One that only spends first carries as much as can
        be carried.
    time_limit : float
        Seconds, after which the best plan and bound so far are returned.
    keep : Plan, optional
        A feasible plan on the same network, whose demands are the first of those of `start`. The
        result has all its lightpaths and routes. Its blocked units may now be carried, and new
        traffic may use the spare room of its lightpaths.
    barred : iterable of str
        Kinds of edge that nothing but `keep` may use, of "grooming", "bypass", "converter",
        "regenerator", "transmitter", "receiver", "wavelength_link" and "mode".
    paths : int, optional
        For a network with modes: new lightpaths follow this many shortest paths of each pair, 3
        by default, or those of `start`.

    Returns
    -------
    Solution
        Its status is "optimal", "time limit", or "numerical limit" if HiGHS finished but was not
        precise enough for a proof. The status and the bound speak of the plans that keep `keep`
        and cross no bar. With modes, "optimal over paths" says that no plan on the candidate
        paths is better; the bound holds for plans on any paths.

    Raises
    ------
    InputError
        If `start` is infeasible or protected, or `check_ilp` refuses.

    Examples
    --------
    >>> import wdmgroom
    >>> demands = [("A", "B", 1), ("B", "C", 1), ("A", "C", 1)]
    >>> start = wdmgroom.solve([("A", "B"), ("B", "C")], demands, wavelengths=2, capacity=4)
    >>> solution = wdmgroom.solve_ilp(start, "lightpaths")
    >>> len(start.lightpaths), len(solution.plan.lightpaths), solution.status
    (3, 2, 'optimal')
    >>> wdmgroom.solve_ilp(start, "lightpaths", barred=["grooming"]).bound
    3
    """
    if math.isnan(time_limit):
        raise InputError("use a number of seconds.", time_limit, "time_limit")
    deadline = time.monotonic() + time_limit
    _refuse_backups(start=start, keep=keep)
    if violations := verify_plan(start):
        raise InputError(f"the plan to start from is infeasible: {violations[0]}")
    scope = Scope(start.network, demands_of(start), objective, keep, barred)
    formulate = _formulator(scope, paths)
    plan = with_reasons(scope, scope.kept.plan)
    if scope.allows(start):
        plan = _better(start, plan, scope.objective)
    stages = _Stages(scope, functools.partial(formulate, plan))
    solution = stages.solve(plan, deadline)
    if scope.network.modes:
        solution = stages.over_paths(solution)
    if solution.plan is start or _shows_no_path(scope, solution):
        return solution
    return attrs.evolve(solution, plan=_without_claims(solution.plan))


def _shows_no_path(scope: Scope, solution: Solution) -> bool:
    """Whether a unit that is blocked surely has no path, and for no more telling reason."""
    has_other_reasons = bool(scope.network.modes) or any(map(has_limits, solution.plan.demands))
    carries_the_most = solution.status == "optimal" and scope.objective.earnings is None
    return carries_the_most and not has_other_reasons


def _without_claims(plan: Plan) -> Plan:
    demands = [
        attrs.evolve(demand, blocked=Reason.LEFT_OUT.value)
        if demand.blocked == Reason.NO_PATH
        else demand
        for demand in plan.demands
    ]
    return attrs.evolve(plan, demands=demands)


def _refuse_backups(**plans: Plan | None) -> None:
    for key, plan in plans.items():
        if isinstance(plan, Plan) and has_backups(plan):
            raise InputError("is protected, and the ILP has no backups. Use the search.", key=key)


def _formulator(scope: Scope, paths: int | None) -> Callable[[Plan], Formulation]:
    """Refuse what must be refused, and return what builds the program for a plan to start from."""
    if scope.network.modes:
        candidates = checked_candidates(scope, paths)
        return lambda start: Formulation(scope, PathOptics(scope, candidates, start))
    if paths is not None:
        raise InputError(
            "is for a network with modes; without any, the ILP takes all paths. Leave it out.",
            paths,
            "paths",
        )
    check_size(scope)
    return lambda _start: Formulation(scope, LayerOptics(scope))


class _Stages:
    """Each stage asks HiGHS only if a cheaper bound does not prove the plan in hand."""

    def __init__(self, scope: Scope, formulate: Callable[[], Formulation]) -> None:
        self._formulate = formulate
        self._cheap_bounds: dict[Objective, float] = {}
        self._scope, self._objective = scope, scope.objective
        self._is_whole = is_whole(scope.objective, scope.network)
        self._kept_amount = carried_amount(scope.kept.plan)
        self._kept_value = scope.objective.value(scope.kept.plan)

    @functools.cached_property
    def _formulation(self) -> Formulation:
        return self._formulate()

    def solve(self, plan: Plan, deadline: float) -> Solution:
        if self._objective.earnings is not None:
            return self.earn_most(plan, deadline)
        if self._objective.spending is None:
            return self.carry_most(plan, deadline)
        most = self.carry_most(plan, _part_way(deadline, _FIRST_STAGE_SHARE))
        least = self.use_least(most.plan, deadline)
        # Using the least is not optimal while more might be carried.
        status = least.status if most.status == "optimal" else most.status
        return Solution(least.plan, least.bound, status)

    def over_paths(self, solution: Solution) -> Solution:
        """HiGHS's bounds hold only on the candidate paths, so the cheap ones take their place."""
        plan, objective, bounds = solution.plan, self._objective, self._cheap_bounds
        if not objective.maximises:
            bounds[objective] = max(bounds[objective], self._kept_value)
        true = {goal: _solution(plan, bound, goal, Stop.TIME) for goal, bound in bounds.items()}
        if all(stage.status == "optimal" for stage in true.values()):
            return true[objective]
        status = "optimal over paths" if solution.status == "optimal" else solution.status
        return Solution(plan, true[objective].bound, status)

    def carry_most(self, plan: Plan, deadline: float) -> Solution:
        bound = self._cheap_bound(plan, THROUGHPUT, deadline)
        if Solution(plan, bound).is_proven(THROUGHPUT) or time.monotonic() >= deadline:
            return _solution(plan, bound, THROUGHPUT, Stop.TIME)
        formulation = self._formulation
        answer = highs.solve(
            formulation.program,
            formulation.carried,
            deadline,
            maximise=True,
            start=formulation.warm_start(plan),
            gap=_WHOLE_GAP,
        )
        plan = self._improved(plan, answer, THROUGHPUT)
        if answer.bound is not None:
            steps = math.floor(answer.bound + _error(answer.bound, answer.stop))
            found = self._kept_amount + steps * self._scope.waiting.step
            bound = _tightened(bound, found, plan, THROUGHPUT)
        return _solution(plan, bound, THROUGHPUT, answer.stop)

    def earn_most(self, plan: Plan, deadline: float) -> Solution:
        objective = self._objective
        bound = self._cheap_bound(plan, objective, deadline)
        if Solution(plan, bound).is_proven(objective) or time.monotonic() >= deadline:
            return _solution(plan, bound, objective, Stop.TIME)
        formulation, value = self._formulation, objective.value(plan)
        added, start = value - self._kept_value, formulation.warm_start(plan)
        answer = highs.maximise_scaled(
            formulation.program, formulation.gains(), deadline, added, start
        )
        plan = self._improved(plan, answer, objective)
        if answer.bound is not None:
            bound = _tightened(bound, value + (answer.bound - added), plan, objective)
        return _solution(plan, bound, objective, answer.stop)

    def use_least(self, plan: Plan, deadline: float) -> Solution:
        objective = self._objective
        bound = max(self._kept_value, self._cheap_bound(plan, objective, deadline))
        if Solution(plan, bound).is_proven(objective) or time.monotonic() >= deadline:
            return _solution(plan, bound, objective, Stop.TIME)
        answer = self._minimise(plan, deadline)
        plan = self._improved(plan, answer, objective)
        if answer.bound is not None:
            found = self._kept_value + answer.bound
            if self._is_whole:
                found = math.ceil(found - _error(answer.bound, answer.stop))
            bound = _tightened(bound, found, plan, objective)
        return _solution(plan, bound, objective, answer.stop)

    def _minimise(self, plan: Plan, deadline: float) -> Answer:
        formulation = self._formulation
        formulation.require(carried_amount(plan) - self._kept_amount)
        program, costs = formulation.program, formulation.costs
        start = formulation.warm_start(plan)
        if self._is_whole:
            return highs.solve(program, costs, deadline, start=start, gap=_WHOLE_GAP)
        added = self._objective.value(plan) - self._kept_value
        return highs.minimise_scaled(program, costs, deadline, added, start)

    def _cheap_bound(self, plan: Plan, objective: Objective, deadline: float) -> float:
        """It ignores the bars and what is kept, so it holds for more plans than are allowed."""
        if not self._scope.waiting.units:
            bound = objective.value(self._scope.kept.plan)
        else:
            known = objective.value(plan), carried_amount(plan)
            bound = best_bound(
                self._scope.whole, objective, *known, _part_way(deadline, _BOUND_SHARE)
            )
        self._cheap_bounds[objective] = bound
        return bound

    def _improved(self, plan: Plan, answer: Answer, objective: Objective) -> Plan:
        if answer.values is None:
            return plan
        try:
            return _better(plan, self._formulation.extract(answer.values), objective)
        except InexactError:
            return plan


def _tightened(bound: float, found: float, plan: Plan, objective: Objective) -> float:
    """The tighter of two bounds, unless the plan beats `found`: rounding has then spoilt it."""
    value = objective.value(plan)
    is_beaten = value > found if objective.maximises else value < found
    return bound if is_beaten and gap(value, found) else tighter(objective, bound, found)


def _solution(plan: Plan, bound: float, objective: Objective, stop: Stop) -> Solution:
    if Solution(plan, bound).is_proven(objective):
        looser = max if objective.maximises else min
        return Solution(plan, looser(bound, objective.value(plan)), "optimal")
    # If HiGHS finished and yet nothing is proven, its precision fell short.
    return Solution(plan, bound, Stop.TIME.value if stop is Stop.TIME else Stop.NUMERICS.value)


def _error(bound: float, stop: Stop) -> float:
    """How far HiGHS's bound on a whole objective may be off."""
    return _WHOLE_ERROR if stop is Stop.FINISHED else _WHOLE_ERROR + SOLVER_ERROR * abs(bound)


def _better(first: Plan, second: Plan, objective: Objective) -> Plan:
    """The first wins a tie."""
    return max(first, second, key=objective.rank)


def _part_way(deadline: float, share: float) -> float:
    now = time.monotonic()
    return now + share * (deadline - now)
