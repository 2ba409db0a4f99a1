"""The tightest of the bounds from counting, from prices and from the relaxation."""

import math
import time

from wdmgroom.errors import InputError
from wdmgroom.model.counting.objectives import (
    THROUGHPUT,
    Objective,
    as_objective,
    carried_amount,
    charges_of,
    is_whole,
)
from wdmgroom.model.plan import Plan
from wdmgroom.optimise.bounds import counting, priced, relaxation
from wdmgroom.optimise.instance import Charges, Instance, demands_of

# The share by which a bound from HiGHS may be off.
SOLVER_ERROR = 1e-6
# A bound that is less than a whole step from a count rounds to it.
_NEARLY = 0.9


def find_bound(
    plan: Plan, objective: str | Objective = "throughput", *, time_limit: float | None = None
) -> float:
    """Find a value that no plan for the same network and demands can beat.

    The bound holds for every plan that the verifier accepts, whatever a policy bars and whatever
    was kept from an earlier plan.

    Parameters
    ----------
    plan : Plan
        A feasible plan.
    objective : str or Objective
        An objective, or a standard one's name.
    time_limit : float, optional
        After about so many seconds, the best bound so far is returned. It may then be looser.

    Returns
    -------
    float
        For an objective that maximises, a value that no plan exceeds. For one that only spends,
        the least that any plan needs which carries as much as this one.

    Raises
    ------
    InputError
        If there is no such objective, or its coefficients do not fit the plan, or the time limit
        is negative.

    Examples
    --------
    >>> import wdmgroom
    >>> plan = wdmgroom.solve([("A", "B")], [("A", "B", 1, 9)], wavelengths=2, capacity=4)
    >>> wdmgroom.find_bound(plan)
    8
    >>> wdmgroom.find_bound(plan, "lightpaths")
    2
    """
    if time_limit is not None and not time_limit >= 0:
        raise InputError("use 0 or more seconds.", time_limit, "time_limit")
    deadline = math.inf if time_limit is None else time.monotonic() + time_limit
    return bound_by(deadline, plan, as_objective(objective, plan.network, plan.demands))


def bound_by(deadline: float, plan: Plan, objective: Objective) -> float:
    instance = Instance(plan.network, demands_of(plan))
    return best_bound(instance, objective, objective.value(plan), carried_amount(plan), deadline)


def best_bound(
    instance: Instance, objective: Objective, value: float, carried: int, deadline: float
) -> float:
    """Try the bounds from the quickest to the slowest, until one proves a known plan the best.

    That plan has `value`, and carries so much. Only counting is done after `deadline`, on the
    monotonic clock.
    """
    if objective.earnings is not None:
        return _most_earned(instance, objective, value, deadline)
    if objective.spending is None:
        return _most_carried(instance, carried, deadline)
    return _least_used(instance, objective, carried, value, deadline)


def _most_earned(instance: Instance, objective: Objective, known: float, deadline: float) -> float:
    amounts = instance.amounts_by_yield(objective.earnings or ())
    bound = counting.most_earned(instance, amounts)
    if bound in (0, known):
        return bound
    if not relaxation.is_enough(instance):
        bound = min(bound, priced.most_earned(instance, objective, known, deadline))
    charges = Charges(instance.network, charges_of(objective, instance.network))
    relaxed = relaxation.most_earned(instance, charges, amounts, known, deadline)
    return bound if relaxed is None else min(bound, relaxed)


def _most_carried(instance: Instance, carried: int, deadline: float) -> int:
    bound = counting.most_carried(instance)
    if bound > carried and not relaxation.is_enough(instance):
        enough = carried + _NEARLY * instance.step
        most = priced.most_earned(instance, THROUGHPUT, enough, deadline)
        bound = instance.usable(math.floor(min(bound, most)))
    relaxed = relaxation.most_carried(instance, deadline) if bound > carried else None
    if relaxed is None:
        return bound
    error = SOLVER_ERROR * max(relaxed, instance.widest_capacity)
    return min(bound, instance.usable(math.floor(relaxed + error)))


def _least_used(
    instance: Instance, objective: Objective, carried: int, used: float, deadline: float
) -> float:
    if not carried or not used:
        return 0
    charges = Charges(instance.network, charges_of(objective, instance.network))
    is_count = is_whole(objective, instance.network)
    enough = used - _NEARLY if is_count else used
    bound = counted = counting.least_used(instance, charges, carried)
    if bound < enough and not relaxation.is_enough(instance):
        bound = max(bound, priced.least_used(instance, objective, carried, used, enough, deadline))
    if bound < enough:
        bound = max(bound, relaxation.least_used(instance, charges, carried, used, deadline) or 0)
    if is_count:
        return max(round(counted), math.ceil(bound - SOLVER_ERROR * max(1, bound)))
    return bound
