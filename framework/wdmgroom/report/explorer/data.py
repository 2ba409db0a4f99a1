"""A feasible plan as the browser gets it.

Nodes, lightpaths and risks refer to each other by position. Loads, spectrum and what each risk does
come from the code behind `measure` and `analyse_failures`, so the scripts repeat none of its rules.
"""

import math
from collections.abc import Mapping
from typing import Any

from wdmgroom.failures.exposure import Exposure
from wdmgroom.model.counting.channels import Channel, channels_by_link
from wdmgroom.model.counting.measures import Measures, measure
from wdmgroom.model.counting.spare import loads
from wdmgroom.model.network import Network
from wdmgroom.model.plan import (
    Backup,
    Lightpath,
    Plan,
    has_backups,
    regenerated_positions,
    with_capacities,
)
from wdmgroom.model.rates import rate_name
from wdmgroom.model.routes.duplex import twins
from wdmgroom.model.routes.reasons import Reason
from wdmgroom.report.explorer import equipment
from wdmgroom.report.places import place_nodes
from wdmgroom.report.text import number, one_line, percent
from wdmgroom.verify.values import with_plain_integers

Data = dict[str, Any]

MEANINGS: dict[str, str] = {
    Reason.DISCONNECTED: "No fibers lead from the source to the target.",
    Reason.RATE_ABOVE_CAPACITY: "No links that lead there, or no mode, can hold one unit.",
    Reason.OUT_OF_REACH: "No mode that holds the rate gets there, even with every regenerator.",
    Reason.NO_TRANSMITTER: "The source had no free transmitter, and no lightpath from it had room.",
    Reason.NO_RECEIVER: "The target had no free receiver, and no lightpath to it had room.",
    Reason.MAX_HOPS: "There was a path, but none within the demand's limit on hops.",
    Reason.MAX_KM: "There was a path, but none within the demand's limit on km.",
    Reason.NO_CONTIGUOUS_SLOTS: "Slots were free, but not adjacent and the same on each link.",
    Reason.NO_BACKUP: "There was a path, but none that could be protected.",
    Reason.NO_PATH: "Wavelengths, converters, ports or a node on the way left no path.",
    Reason.NOT_WORTHWHILE: "There was a path, but the objective gains nothing by it.",
    Reason.LEFT_OUT: "There may be a path, but the ILP ran out of time or kept to its candidates.",
}


def layout_data(network: Network) -> Data:
    """Where the nodes are drawn, as in the report's figures. x grows east, and y south."""
    if not network.nodes:
        return {"places": [], "note": ""}
    placed = place_nodes(network)
    places = [placed.places[node.name] for node in network.nodes]
    narrowing = 1.0
    if placed.is_map:
        latitude = sum(y for _, y in places) / len(places)
        narrowing = max(0.2, math.cos(math.radians(latitude)))
    note = "" if placed.is_map else "Schematic: laid out by its links."
    if placed.guessed:
        note = f"{placed.guessed:,} node(s) without coordinates lie among their neighbours."
    return {"places": [[x * narrowing, -y] for x, y in places], "note": note}


def plan_data(plan: Plan, layout: Data) -> Data:
    plan = with_capacities(with_plain_integers(plan))
    network, measures, exposure = plan.network, measure(plan), Exposure(plan)
    positions = {lightpath.id: position for position, lightpath in enumerate(plan.lightpaths)}
    return {
        "unit": one_line(network.unit),
        "duplex": network.duplex,
        "hasModes": bool(network.modes),
        "hasBackups": has_backups(plan),
        "layout": layout,
        "offered": measures.offered,
        "carried": measures.carried,
        "totals": _totals(network, measures),
        "blocked": [
            {"reason": one_line(reason), "amount": amount, "meaning": MEANINGS.get(reason, "")}
            for reason, amount in measures.blocked.items()
        ],
        "nodes": _nodes(network, measures),
        "links": _links(plan, positions),
        "lightpaths": _lightpaths(plan, positions, exposure),
        "demands": _demands(plan, positions, exposure),
        "risks": _risks(network, exposure),
    }


def _totals(network: Network, measures: Measures) -> list[tuple[str, str]]:
    highest = "highest slot" if network.modes else "highest wavelength"
    totals = [
        ("lightpaths", number(measures.lightpaths)),
        ("wavelength-links", f"{measures.wavelength_links:,} of {network.wavelength_links:,}"),
        (highest, f"{measures.wavelengths:,} of {network.wavelengths:,}"),
        ("mean hops", number(measures.mean_hops)),
    ]
    where_known = {
        "regenerators": measures.regenerators or None,
        "cost": measures.cost,
        "power (W)": measures.power,
        "revenue": measures.revenue,
        f"protected ({one_line(network.unit)})": measures.protected or None,
    }
    totals += [(name, number(value)) for name, value in where_known.items() if value is not None]
    if measures.spare_ratio:
        totals.append(("spare over working", percent(measures.spare_ratio)))
    return totals


def _nodes(network: Network, measures: Measures) -> list[Data]:
    nodes = []
    for node in network.nodes:
        use = measures.equipment[node.name]
        nodes.append(
            {
                "name": one_line(node.name),
                "grooms": node.equipment.grooms and network.multiplexing,
                "converts": any(pool.size != 0 for pool in node.equipment.converters),
                "devices": equipment.devices(node.equipment, use, network.unit),
                "transponders": [(one_line(mode), each) for mode, each in use.transponders.items()],
                "limits": equipment.limits(network, node.equipment),
            }
        )
    return nodes


def _links(plan: Plan, positions: Mapping[int, int]) -> list[Data]:
    channels_on, links = channels_by_link(plan), []
    for ends, link in plan.network.links_by_ends.items():
        channels = channels_on.get(ends, [])
        links.append(
            {
                "source": plan.network.index(link.source),
                "target": plan.network.index(link.target),
                "km": link.km,
                "fibers": link.fibers,
                "slots": link.wavelengths,
                "capacity": link.capacity,
                "used": _slots_taken(channels),
                "channels": [
                    {
                        "lightpath": positions[channel.lightpath.id],
                        "first": channel.first,
                        "fiber": channel.fiber,
                        "isBackup": channel.is_backup,
                    }
                    for channel in channels
                ],
            }
        )
    return links


def _slots_taken(channels: list[Channel]) -> int:
    """A slot that several backups share counts once."""
    working = sum(channel.lightpath.slots for channel in channels if not channel.is_backup)
    reserved = {
        (channel.fiber, channel.first + offset)
        for channel in channels
        if channel.is_backup
        for offset in range(channel.lightpath.slots)
    }
    return working + len(reserved)


def _lightpaths(plan: Plan, positions: Mapping[int, int], exposure: Exposure) -> list[Data]:
    network, (load, held) = plan.network, loads(plan)
    way_back = twins(plan.lightpaths) if network.duplex else {}
    lightpaths = []
    for lightpath in plan.lightpaths:
        cut_by = exposure.working[lightpath.id]
        data = _optical_path(network, lightpath) | {
            "id": lightpath.id,
            "mode": one_line(lightpath.mode),
            "slots": lightpath.slots,
            "capacity": lightpath.capacity,
            "load": load[lightpath.id],
            "held": held[lightpath.id],
            "cutBy": sorted(cut_by),
            "savedFrom": sorted(cut_by - exposure.dark[lightpath.id]),
        }
        if lightpath.id in way_back:
            data["wayBack"] = positions[way_back[lightpath.id]]
        if backup := lightpath.backup:
            data["backup"] = _optical_path(network, backup) | {"dedicated": backup.dedicated}
        lightpaths.append(data)
    return lightpaths


def _optical_path(network: Network, path: Lightpath | Backup) -> Data:
    return {
        "nodes": [network.index(name) for name in path.nodes],
        "wavelengths": path.wavelengths,
        "fibers": path.fibers,
        "regeneratedAt": regenerated_positions(path),
    }


def _demands(plan: Plan, positions: Mapping[int, int], exposure: Exposure) -> list[Data]:
    network = plan.network
    return [
        {
            "source": network.index(demand.source),
            "target": network.index(demand.target),
            "rate": demand.rate,
            "rateName": rate_name(demand.rate, network.unit),
            "count": demand.count,
            "reason": one_line(demand.blocked or "no reason given"),
            "className": one_line(demand.class_),
            "revenue": demand.revenue,
            "maxHops": demand.max_hops,
            "maxKm": demand.max_km,
            "isProtected": demand.protected,
            "routes": [
                {
                    "count": route.count,
                    "lightpaths": [positions[key] for key in route.lightpaths],
                    "backup": [positions[key] for key in route.backup],
                    "savedFrom": sorted(exposure.hitting(route) - exposure.breaking(route)),
                }
                for route in demand.routes
            ],
        }
        for demand in plan.demands
    ]


def _risks(network: Network, exposure: Exposure) -> list[Data]:
    damage = exposure.damage()
    return [
        {
            "name": one_line(risk.name),
            "links": [[network.index(name) for name in ends] for ends in risk.links],
            "node": None if risk.node is None else network.index(risk.node),
            "hit": damage.hit[position],
            "saved": damage.saved[position],
            "lost": damage.hit[position] - damage.saved[position],
            "lostAtNode": damage.at_node[position],
        }
        for position, risk in enumerate(network.all_risks)
    ]
