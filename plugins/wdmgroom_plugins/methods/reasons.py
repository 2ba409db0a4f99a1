"""Why a finished plan leaves traffic out."""

import attrs
import numpy as np

from wdmgroom import Groomer, Plan, Problem, Reason, ingproc


def topped_up(problem: Problem, plan: Plan) -> Plan:
    """The plan with all that still fits, and the engine's reason for the rest."""
    if all(demand.carried_count == demand.count for demand in plan.demands):
        return plan
    groomer = Groomer(attrs.evolve(problem, start=plan, rearrange=False))
    ingproc(groomer)
    return groomer.plan()


def with_reasons(problem: Problem, plan: Plan) -> Plan:
    """The plan with the engine's reason for each demand that has no path.

    One that has a path is "not worthwhile" if the objective earns, and otherwise "left out".
    """
    groomer = Groomer(attrs.evolve(problem, start=plan, rearrange=False))
    waiting = np.flatnonzero(groomer.remaining).tolist()
    without_path = {demand for demand in waiting if groomer.find(demand) is None}
    groomer.carry(sorted(without_path))
    demands, explained = list(plan.demands), groomer.plan().demands
    earns = problem.linear_objective().earnings is not None
    for index in waiting:
        if index in without_path:
            demands[index] = attrs.evolve(demands[index], blocked=explained[index].blocked)
        else:
            reason = Reason.NOT_WORTHWHILE if earns else Reason.LEFT_OUT
            demands[index] = attrs.evolve(demands[index], blocked=reason.value)
    return attrs.evolve(plan, demands=demands)
