"""What `wdmgroom plugins`, `inspect` and `explain` print."""

import itertools
import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from wdmgroom.cli.terminal import say, show_table
from wdmgroom.errors import show
from wdmgroom.model.plan import Backup, Lightpath, RoutedDemand
from wdmgroom.model.rates import rate_name
from wdmgroom.model.service import service_fields
from wdmgroom.report.text import number, one_line, title

if TYPE_CHECKING:
    from wdmgroom.engine.routing.edges import Edge
    from wdmgroom.experiment.run.explanation import Explanation


def show_plugins(choices: list[dict[str, Any]]) -> None:
    for kind, group in itertools.groupby(choices, lambda choice: choice["kind"]):
        say(title(kind).capitalize())
        for choice in group:
            say(
                f"  {choice['name']}  [{choice['distribution']} {choice['version'] or ''}".rstrip()
                + "]"
            )
            say(textwrap.indent(choice["help"].replace("\n\n", "\n"), "      "))
            for option in choice["options"]:
                say(f"      - {option['name']}: {option['type']}{_default(option)}")
        say()


def _default(option: dict[str, Any]) -> str:
    if option["required"]:
        return " (required)"
    return "" if option.get("default") is None else f" (default {show(option['default'])})"


def show_inspection(facts: dict[str, Any]) -> None:
    for key, value in facts.items():
        if key != "notes":
            shown = f"{value:,.10g}" if isinstance(value, int | float) else value
            say(f"{title(key):<22}{shown}")
    for note in facts["notes"]:
        say(f"note: {note}")


def show_explanation(explanation: "Explanation") -> None:
    from wdmgroom.experiment.run.explanation import OPERATIONS
    from wdmgroom.report.tables import Table

    demand = explanation.demand
    rate = rate_name(demand.rate, explanation.network.unit)
    say(
        f"Demand {explanation.index}: {one_line(demand.source)} -> {one_line(demand.target)}, "
        f"{demand.count} x {rate}, of which {demand.carried_count} carried."
    )
    if asked := _service_text(demand):
        say(asked)
    if demand.protected:
        say("It is protected. Each placement shows its working path.")
    if any(attempt.is_of_way_back for attempt in explanation.attempts):
        say("It is placed together with its way back, and takes that one's paths in reverse.")
    for position, attempt in enumerate(explanation.attempts, 1):
        if attempt.operation is None:
            say(f"\nPlacement {position}: {attempt.wanted} unit(s) blocked: {demand.blocked}.")
            continue
        rows = [[one_line(edge), _kind_text(edge), number(edge.weight)] for edge in attempt.edges]
        heading = (
            f"Placement {position}: {attempt.carried} of {attempt.wanted} unit(s), by operation "
            f"{attempt.operation} ({OPERATIONS[attempt.operation]})"
        )
        rows.append(["total", "", number(attempt.weight)])
        show_table(Table(heading, ["edge", "kind", "weight"], rows, 2))
    if any(route.backup for route in demand.routes) or any(
        lightpath.backup for lightpath in explanation.lightpaths.values()
    ):
        noun = "first slots" if explanation.network.modes else "wavelengths"
        header = ["route", "role", "lightpath", "nodes", noun]
        show_table(Table("Routes and backups", header, list(_backup_rows(explanation)), 5))


def _backup_rows(explanation: "Explanation") -> Iterator[list[str]]:
    for position, route in enumerate(explanation.demand.routes, 1):
        name = f"{position}: {route.count} unit(s)"
        for role, ids in (("working", route.lightpaths), ("backup route", route.backup)):
            for lightpath in map(explanation.lightpaths.__getitem__, ids):
                yield [name, role, str(lightpath.id), *_path_cells(lightpath)]
                name = ""
                if backup := lightpath.backup:
                    kind = "dedicated backup" if backup.dedicated else "shared backup"
                    yield [name, kind, str(lightpath.id), *_path_cells(backup)]


def _path_cells(path: Lightpath | Backup) -> list[str]:
    nodes = " > ".join(map(one_line, path.nodes))
    if path.regenerators:
        nodes += f", regenerated at {', '.join(map(one_line, path.regenerators))}"
    return [nodes, " > ".join(map(str, path.wavelengths))]


def _service_text(demand: RoutedDemand) -> str:
    given = [
        f"{key.removesuffix('_')} {one_line(value) if isinstance(value, str) else number(value)}"
        for key, value in service_fields(demand).items()
        if value is not None
    ]
    return f"It has {', '.join(given)}." if given else ""


def _kind_text(edge: "Edge") -> str:
    if edge.lightpath is not None:
        return f"{edge.kind} {edge.lightpath}"
    if edge.mode is not None:
        return f"{edge.kind}, mode {one_line(edge.mode)}, {edge.slots} slot(s)"
    if edge.slots > 1:
        return f"{edge.kind}, slots {edge.tail.layer} to {edge.tail.layer + edge.slots - 1}"
    return edge.kind
