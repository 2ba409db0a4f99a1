"""The load on a plan's lightpaths and links, and how much of it is held in reserve."""

import math
from collections import Counter
from itertools import pairwise

from wdmgroom.model.counting.channels import reserved_slots
from wdmgroom.model.plan import Plan


def loads(plan: Plan) -> tuple[Counter[int], Counter[int]]:
    """By lightpath id: the amount that routes carry, and the amount that backup routes hold."""
    working: Counter[int] = Counter()
    spare: Counter[int] = Counter()
    for demand in plan.demands:
        for route in demand.routes:
            for identifier in route.lightpaths:
                working[identifier] += demand.rate * route.count
            for identifier in route.backup:
                spare[identifier] += demand.rate * route.count
    return working, spare


def traffic_by_link(plan: Plan) -> Counter[tuple[str, str]]:
    """The amount that working routes put on each link."""
    working, _ = loads(plan)
    amounts: Counter[tuple[str, str]] = Counter()
    for lightpath in plan.lightpaths:
        for ends in pairwise(lightpath.nodes):
            amounts[ends] += working[lightpath.id]
    return amounts


def spare_wavelength_links(plan: Plan) -> float:
    """Those of optical backups, and each lightpath's in the share that backup routes load it."""
    working, spare = loads(plan)
    shares = [
        len(lightpath.wavelengths) * lightpath.slots * held / (held + working[lightpath.id])
        for lightpath in plan.lightpaths
        if (held := spare[lightpath.id])
    ]
    return reserved_slots(plan).total() + math.fsum(shares)
