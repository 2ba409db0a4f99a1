"""The tables of one plan: what it carries, and what it takes in all and at each site."""

from collections import Counter

from wdmgroom.model.counting.measures import Measures, amounts_used, measure
from wdmgroom.model.counting.tariff import Tariff
from wdmgroom.model.equipment import total_size
from wdmgroom.model.network import Network, Node
from wdmgroom.model.plan import Plan, has_backups
from wdmgroom.model.rates import rate_name
from wdmgroom.model.routes.backups import optical_backups
from wdmgroom.report.tables import Table
from wdmgroom.report.text import number, numbers, one_line, percent

# The parts of a plan's power, each with the fields of `Amounts` that it adds up.
_PARTS = {
    "transceivers": ("transmitter", "receiver", "lightpath"),
    "converters": ("converter",),
    "regenerators": ("regenerator",),
    "grooming ports": ("grooming_input", "grooming_output"),
    "switching": ("switched",),
    "wavelength-links": ("wavelength_link",),
}


def total_tables(plan: Plan, most_rows: int) -> list[Table]:
    measures = measure(plan)
    tables = [_traffic(plan.network, measures), _resources(plan.network, measures)]
    if len({demand.rate for demand in plan.demands}) > 1:
        tables.append(_rates(plan, most_rows))
    if has_backups(plan):
        tables.append(_protection(plan, measures))
    if measures.classes:
        tables.append(_classes(measures, most_rows))
    if any(measures.modes.values()):
        tables.append(_modes(plan, measures))
    if measures.power is not None:
        tables.append(_power(plan, measures.power))
    return tables


def site_tables(plan: Plan, most_rows: int) -> list[Table]:
    measures = measure(plan)
    tables = [_equipment(plan.network, measures, most_rows)]
    if any(measures.modes.values()):
        tables.append(_transponders(measures, most_rows))
    return tables


def _traffic(network: Network, measures: Measures) -> Table:
    amounts = {"offered": measures.offered, "carried": measures.carried}
    amounts |= {f"blocked: {one_line(why)}": size for why, size in measures.blocked.items()}
    rows = [[name, number(size), _share(size, measures.offered)] for name, size in amounts.items()]
    footnote = "Duplex: every count is of both ways." if network.duplex else ""
    return Table("Traffic", ["", one_line(network.unit), "share"], rows, 1, footnote)


def _rates(plan: Plan, most: int) -> Table:
    offered: Counter[int] = Counter()
    blocked: Counter[int] = Counter()
    for demand in plan.demands:
        offered[demand.rate] += demand.count
        blocked[demand.rate] += demand.count - demand.carried_count
    rows = [
        [
            rate_name(rate, plan.network.unit),
            number(offered[rate]),
            number(blocked[rate]),
            _share(blocked[rate], offered[rate]),
        ]
        for rate in sorted(offered)[:most]
    ]
    header = ["rate", "units offered", "blocked", "share"]
    return Table("Blocking by rate", header, rows, 1, _cut_short(most, len(offered), "rates"))


def _resources(network: Network, measures: Measures) -> Table:
    rows = [
        ["lightpaths", number(measures.lightpaths)],
        ["wavelength-links", _of(measures.wavelength_links, network.wavelength_links)],
        [
            "highest slot" if network.modes else "highest wavelength",
            _of(measures.wavelengths, network.wavelengths),
        ],
        ["mean hops", number(measures.mean_hops)],
    ]
    if network.modes:
        rows.append(["spectrum use", percent(measures.spectrum_use)])
        rows.append(["fragmentation", percent(measures.fragmentation)])
    if _has_regenerators(network):
        rows.append(["regenerators", number(measures.regenerators)])
    totals = {"cost": measures.cost, "power (W)": measures.power, "revenue": measures.revenue}
    rows += [[name, number(value)] for name, value in totals.items() if value is not None]
    return Table("Resources", ["", "used"], rows)


def _protection(plan: Plan, measures: Measures) -> Table:
    unit, backed_up = one_line(plan.network.unit), len(optical_backups(plan.lightpaths))
    parts = [
        ("lightpaths with an optical backup", backed_up, measures.lightpaths),
        ("their backups' wavelength-links", measures.backup_wavelength_links, None),
        ("their backups' converters", measures.backup_converters, None),
        ("their backups' regenerators", measures.backup_regenerators, None),
        (f"held by backup routes ({unit})", measures.backup_load, None),
        ("lightpaths for backup routes alone", measures.backup_lightpaths, measures.lightpaths),
    ]
    rows = [[f"protected traffic ({unit})", _of(measures.protected, measures.carried or None)]]
    rows += [[name, _of(part, whole)] for name, part, whole in parts if part]
    rows.append(["spare over working wavelength-links", percent(measures.spare_ratio)])
    return Table("Protection", ["", "amount"], rows, 1, "The other tables include the backups.")


def _classes(measures: Measures, most: int) -> Table:
    header = ["class", "offered", "carried", "share", "mean hops"]
    if measures.revenue is not None:
        header.append("revenue")
    parts = list(measures.classes.values())[:most]
    columns = [
        [one_line(name) for name in list(measures.classes)[:most]],
        numbers([part.offered for part in parts]),
        numbers([part.carried for part in parts]),
        [percent(part.throughput) for part in parts],
        numbers([part.mean_hops for part in parts]),
        numbers([part.revenue for part in parts]),
    ]
    rows = [list(row[: len(header)]) for row in zip(*columns, strict=True)]
    return Table("Classes", header, rows, 1, _cut_short(most, len(measures.classes), "classes"))


def _modes(plan: Plan, measures: Measures) -> Table:
    rows = []
    for name in _modes_in_use(measures):
        own = [lightpath for lightpath in plan.lightpaths if lightpath.mode == name]
        slots = [lightpath.slots for lightpath in own]
        least, most = min(slots), max(slots)
        regenerators = sum(len(path.regenerators) for path in own + optical_backups(own))
        widths = str(least) if least == most else f"{least} to {most}"
        rows.append([one_line(name), number(len(own)), widths, number(regenerators)])
    return Table("Modes in use", ["mode", "lightpaths", "slots wide", "regenerators"], rows)


def _power(plan: Plan, total: float) -> Table:
    charges, used = Tariff.of(plan.network, "power").charges(plan.network), amounts_used(plan)
    parts = {}
    for name, fields in _PARTS.items():
        if watts := sum(float(getattr(charges, field) @ getattr(used, field)) for field in fields):
            parts[name] = watts
    rows = [
        [name, text, _share(parts[name], total)]
        for name, text in zip(parts, numbers(list(parts.values())), strict=True)
    ]
    return Table("Power", ["", "W", "share"], rows)


def _equipment(network: Network, measures: Measures, most: int) -> Table:
    by_node = [_equipment_at(node, measures) for node in network.nodes[:most]]
    header = ["node", "transmitters", "receivers", "converters", "ports in", "ports out"]
    if _has_regenerators(network):
        header.append("regenerators")
    if measures.switched or any(node.equipment.switch.capacity for node in network.nodes):
        header.append("switched")
    footnote = (
        "Ports are grooming ports that switch traffic. A bare number has no limit; - is none."
    )
    if any(node.equipment.shared for node in network.nodes):
        footnote += " Shared pools limit some devices further."
    footnote = f"{footnote} {_cut_short(most, len(network.nodes), 'nodes')}".rstrip()
    rows = [[cells[column] for column in header] for cells in by_node]
    return Table("Equipment used", header, rows, 1, footnote)


def _equipment_at(node: Node, measures: Measures) -> dict[str, str]:
    use, has = measures.equipment[node.name], node.equipment
    return {
        "node": one_line(node.name),
        "transmitters": _of(use.transmitters, total_size(has.transmitters)),
        "receivers": _of(use.receivers, total_size(has.receivers)),
        "converters": _of(use.converters, total_size(has.converters)),
        "ports in": _of(use.grooming_inputs, has.grooming_ports.inputs),
        "ports out": _of(use.grooming_outputs, has.grooming_ports.outputs),
        "regenerators": _of(use.regenerators, total_size(has.regenerators)),
        "switched": _of(use.switched, has.switch.capacity if has.grooms else 0),
    }


def _transponders(measures: Measures, most: int) -> Table:
    modes = _modes_in_use(measures)
    rows = [
        [one_line(name), *(number(use.transponders.get(mode)) for mode in modes)]
        for name, use in list(measures.equipment.items())[:most]
    ]
    footnote = "A transponder is a transmitter and a receiver of one mode."
    footnote = f"{footnote} {_cut_short(most, len(measures.equipment), 'nodes')}".rstrip()
    return Table("Transponders by mode", ["node", *map(one_line, modes)], rows, 1, footnote)


def _modes_in_use(measures: Measures) -> list[str]:
    return [name for name, lightpaths in measures.modes.items() if lightpaths]


def _has_regenerators(network: Network) -> bool:
    return any(total_size(node.equipment.regenerators) != 0 for node in network.nodes)


def _of(used: int, installed: int | None) -> str:
    if installed is None:
        return number(used)
    return f"{number(used)} of {number(installed)}" if installed else "-"


def _share(part: float, whole: float) -> str:
    return percent(part / whole if whole else None)


def _cut_short(most: int, total: int, things: str) -> str:
    return f"These are the first {most} of {total:,} {things}." if total > most else ""
