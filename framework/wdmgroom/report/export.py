"""A plan as CSV tables, and its virtual topology as GraphML."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any

import attrs

from wdmgroom.errors import InputError
from wdmgroom.files.csvfile import write_csv
from wdmgroom.files.storage import atomic_file
from wdmgroom.model.counting.measures import measure
from wdmgroom.model.counting.spare import loads
from wdmgroom.model.network import Network
from wdmgroom.model.plan import Backup, Plan, has_backups
from wdmgroom.model.planfile import load_plan
from wdmgroom.model.routes.duplex import twins
from wdmgroom.model.service import service_fields
from wdmgroom.report.text import printable
from wdmgroom.verify import verify_plan

Rows = Iterator[dict[str, Any]]
Listed = Callable[[Iterable[Any]], Any]
"""Makes one cell of a sequence, such as a lightpath's nodes."""

_FILES = ("lightpaths.csv", "routes.csv", "equipment.csv", "virtual-topology.graphml")


def export_plan(plan: Plan | str | PathLike[str], folder: str | PathLike[str]) -> list[Path]:
    """Write a plan's lightpaths, routes and equipment as CSV, and its virtual topology as GraphML.

    Parameters
    ----------
    plan : Plan, str or path
        The plan, or its file.
    folder : str or path
        Where to write. It is made if need be.

    Returns
    -------
    list of pathlib.Path
        The four files.

    Raises
    ------
    InputError
        If the plan is infeasible, or one of the files exists. Nothing is written then.

    Examples
    --------
    >>> import wdmgroom
    >>> plan = wdmgroom.solve([("A", "B")], [("A", "B", "OC-3")], wavelengths=1, capacity="OC-48")
    >>> [path.name for path in wdmgroom.export_plan(plan, "tables")]
    ['lightpaths.csv', 'routes.csv', 'equipment.csv', 'virtual-topology.graphml']
    """
    loaded = plan if isinstance(plan, Plan) else load_plan(plan)
    for violation in verify_plan(loaded):
        raise InputError(f"the plan is infeasible ({violation}). See `wdmgroom verify`.")
    paths = [Path(folder, name) for name in _FILES]
    for path in filter(Path.exists, paths):
        raise InputError(f"{path}: exists already. Give --out another folder, or move it away.")
    write_csv(paths[0], lambda: lightpath_rows(loaded, _joined), ["id", "source", "target"])
    write_csv(paths[1], lambda: route_rows(loaded, _joined), ["demand", "source", "target"])
    write_csv(paths[2], lambda: equipment_rows(loaded))
    _write_virtual_topology(loaded, paths[3])
    return paths


def lightpath_rows(plan: Plan, listed: Listed) -> Rows:
    network, (load, backup_load) = plan.network, loads(plan)
    has_optical_backups = any(lightpath.backup for lightpath in plan.lightpaths)
    way_back = twins(plan.lightpaths) if network.duplex else {}
    has_regenerators = any(lightpath.regenerators for lightpath in plan.lightpaths)
    has_fibers = any(lightpath.fibers for lightpath in plan.lightpaths)
    for lightpath in plan.lightpaths:
        row = {
            "id": lightpath.id,
            "source": lightpath.nodes[0],
            "target": lightpath.nodes[-1],
            "nodes": listed(lightpath.nodes),
            "wavelengths": listed(lightpath.wavelengths),
            "km": _km(network, lightpath.nodes),
            "capacity": network.capacity_of(lightpath.nodes, lightpath.mode, lightpath.slots),
            "load": load[lightpath.id],
        }
        if network.modes:
            row |= {"mode": lightpath.mode, "slots": lightpath.slots}
        if network.modes or has_regenerators:
            row["regenerators"] = listed(lightpath.regenerators)
        if has_fibers:
            row["fibers"] = listed(lightpath.fibers)
        if network.duplex:
            row["way_back"] = way_back[lightpath.id]
        if backup_load:
            row["backup_load"] = backup_load[lightpath.id]
        if has_optical_backups:
            row |= _backup_cells(network, lightpath.backup, listed)
        yield row


def _backup_cells(network: Network, backup: Backup | None, listed: Listed) -> dict[str, Any]:
    sequences = ("nodes", "wavelengths", "fibers", "regenerators")
    cells: dict[str, Any] = dict.fromkeys((*sequences, "km", "dedicated"))
    if backup:
        cells |= {key: listed(getattr(backup, key)) for key in sequences}
        cells |= {"km": _km(network, backup.nodes), "dedicated": backup.dedicated}
    return {f"backup_{key}": value for key, value in cells.items()}


def _km(network: Network, nodes: Sequence[str]) -> float | None:
    links = [network.links_by_ends[ends] for ends in pairwise(nodes)]
    lengths = [link.km for link in links if link.km is not None]
    return sum(lengths) if len(lengths) == len(links) else None


def _joined(values: Iterable[object]) -> str:
    return " > ".join(map(str, values))


def route_rows(plan: Plan, listed: Listed) -> Rows:
    """A row for each route, and one for each demand's blocked units."""
    shows_protection = has_backups(plan)
    for index, demand in enumerate(plan.demands):
        head = {
            "demand": index,
            "source": demand.source,
            "target": demand.target,
            "rate": demand.rate,
        }
        service = {
            key.removesuffix("_"): value
            for key, value in service_fields(demand).items()
            if value is not None
        }
        if shows_protection:
            service["protected"] = demand.protected
        for route in demand.routes:
            carried = {"count": route.count, "lightpaths": listed(route.lightpaths)}
            backup = {"backup": listed(route.backup)} if route.backup else {}
            yield head | carried | {"blocked": None} | service | backup
        if left := demand.count - demand.carried_count:
            blocked = {"count": left, "lightpaths": None, "blocked": demand.blocked or "yes"}
            yield head | blocked | service


def equipment_rows(plan: Plan) -> Rows:
    measures = measure(plan)
    for name, use in measures.equipment.items():
        counts = attrs.asdict(use)
        transponders = counts.pop("transponders")
        by_mode = {f"transponders_{mode}": transponders.get(mode, 0) for mode in measures.modes}
        yield {"node": name, **counts, **by_mode}


def _write_virtual_topology(plan: Plan, path: Path) -> None:
    import networkx as nx

    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph(unit=printable(plan.network.unit))
    for node in plan.network.nodes:
        place = {"longitude": node.longitude, "latitude": node.latitude}
        graph.add_node(printable(node.name), **_attributes(place))
    for row in lightpath_rows(plan, _joined):
        data = _attributes(row)
        # These names would be read back as what a link has.
        for key in ("wavelengths", "slots", "fibers"):
            if key in data:
                data[f"assigned_{key}"] = data.pop(key)
        graph.add_edge(data.pop("source"), data.pop("target"), key=data.pop("id"), **data)
    with atomic_file(path) as file:
        nx.write_graphml(graph, file)


def _attributes(values: dict[str, Any]) -> dict[str, Any]:
    """GraphML has no empty value, and XML no control codes."""
    return {
        key: printable(value) if isinstance(value, str) else value
        for key, value in values.items()
        if value is not None
    }
