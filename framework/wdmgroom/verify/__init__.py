"""Checks a plan from scratch, using the model alone and none of the engine's logic.

optical    lightpaths against links, transceivers and converters
traffic    routes against lightpaths, capacities and grooming ports
pools      whether a node's devices can be shared out among their uses
"""

from os import PathLike

from wdmgroom.model.plan import Plan
from wdmgroom.model.planfile import load_plan
from wdmgroom.verify import optical, traffic
from wdmgroom.verify.violation import Violation

__all__ = ["Violation", "verify_plan"]


def verify_plan(plan: Plan | str | PathLike[str]) -> list[Violation]:
    """Every way in which a plan, or a plan file, is infeasible. Empty if it is feasible."""
    if not isinstance(plan, Plan):
        plan = load_plan(plan)
    violations = list(optical.repeated_ids(plan))
    sound = []
    for lightpath in plan.lightpaths:
        faults = list(optical.continuity(plan.network, lightpath))
        violations += faults
        if not faults:
            sound.append(lightpath)
    # Later rules count only sound lightpaths, so that one fault is reported once.
    for rule in (optical.clashes, optical.transceivers, optical.converters):
        violations += rule(plan.network, sound)
    violations += traffic.demands(plan)
    violations += traffic.routes(plan)
    violations += traffic.capacities(plan, sound)
    violations += traffic.grooming_ports(plan, sound)
    return violations
