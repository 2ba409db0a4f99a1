"""What a notebook shows for a plan, a network or results: short tables and a picture."""

import base64
from collections.abc import Sequence

import attrs
from matplotlib.figure import Figure

from wdmgroom.experiment.store.reader import FolderReader
from wdmgroom.experiment.store.results import Results
from wdmgroom.model.equipment import total_size
from wdmgroom.model.network import Network
from wdmgroom.model.plan import Plan
from wdmgroom.model.rates import rate_name
from wdmgroom.report import inventory
from wdmgroom.report.figures import maps
from wdmgroom.report.figures.style import figure_of, render, styled
from wdmgroom.report.figures.sweeps import sweep_figures
from wdmgroom.report.runs import summary
from wdmgroom.report.runs.findings import findings
from wdmgroom.report.runs.seeking import sought_table
from wdmgroom.report.runs.settings import objective_of
from wdmgroom.report.runs.study import Part, read_parts
from wdmgroom.report.tables import Table
from wdmgroom.report.templates import template
from wdmgroom.report.text import number, one_line
from wdmgroom.verify import verify_plan

_MOST_ROWS = 12
_MOST_VIOLATIONS = 5


@attrs.frozen
class Card:
    heading: str
    remarks: Sequence[str] = ()
    tables: Sequence[Table] = ()
    figure: Figure | None = None
    caption: str = ""


def as_html(value: object) -> str:
    with styled():
        card = _card_of(value)
        picture = base64.b64encode(render(card.figure, "svg")).decode() if card.figure else None
    return template("notebook/card.html.jinja").render(card=card, picture=picture)


def _card_of(value: object) -> Card:
    if isinstance(value, Plan):
        return _of_plan(value)
    if isinstance(value, Network):
        return _of_network(value)
    if isinstance(value, Results):
        return _of_results(value)
    raise TypeError(f"a {type(value).__name__} has no card")


def _of_plan(plan: Plan) -> Card:
    heading = f"Plan: {len(plan.lightpaths):,} lightpath(s), {len(plan.demands):,} demand(s)"
    if violations := verify_plan(plan):
        shown = [one_line(violation) for violation in violations[:_MOST_VIOLATIONS]]
        return Card(heading, [f"It is infeasible, with {len(violations):,} violation(s):", *shown])
    figure = figure_of(maps.draw_physical(plan))
    return Card(heading, (), inventory.total_tables(plan, _MOST_ROWS), figure, "Physical topology")


def _of_network(network: Network) -> Card:
    links, equipment = network.links, [node.equipment for node in network.nodes]
    capacities = sorted({link.capacity for link in links})
    lengths = [link.km for link in links if link.km is not None]
    rows = [
        ["slots" if network.modes else "wavelengths", _span([link.wavelengths for link in links])],
        ["fibers", _span([link.fibers for link in links])],
    ]
    if network.modes:
        rows.append(["modes", one_line(", ".join(mode.name for mode in network.modes), 60)])
    elif capacities:
        names = (rate_name(size, network.unit) for size in (capacities[0], capacities[-1]))
        rows.append(["capacity", " to ".join(dict.fromkeys(names))])
    if lengths:
        rows.append(["km", _span([round(km) for km in lengths])])
    of_nodes = [["that groom", number(sum(own.grooms for own in equipment))]]
    for kind in ("transmitters", "receivers", "converters", "regenerators"):
        sizes = [total_size(getattr(own, kind)) for own in equipment]
        of_nodes.append([f"{kind} each", _span(sizes)])
    heading = f"Network: {len(network.nodes):,} nodes, {len(links):,} one-way links"
    tables = [Table("Links", [], rows), Table("Nodes", [], of_nodes)]
    return Card(heading, (), tables, figure_of(maps.draw_network(network)), "Physical topology")


def _span(values: Sequence[int | None]) -> str:
    """Such as "8 to 16". None is unlimited."""
    limited = [value for value in values if value is not None]
    ends = [number(min(limited)), number(max(limited))] if limited else []
    if None in values:
        ends = [*ends[:1], "unlimited"]
    return " to ".join(dict.fromkeys(ends)) or "-"


def _of_results(results: Results) -> Card:
    reader = FolderReader(results.folder)
    parts = read_parts(reader)
    finished = sum(not row.get("error") for row in reader.rows())
    heading = f"{reader.manifest.name}: {finished:,} of {len(reader.run_ids()):,} runs finished"
    remarks = [text for part in parts for text in findings(part, objective_of(reader))]
    tables = [sought_table(reader, _MOST_ROWS), *map(_brief_table, parts)]
    for part in parts:
        for _, caption, figure in sweep_figures(part):
            return Card(heading, remarks, list(filter(None, tables)), figure, caption)
    # Nothing is swept, so the picture is that of the first plan, if there is one.
    run = next((row["run"] for row in reader.rows() if "carried" in row), None)
    of_plan = _of_plan(reader.plan(run)) if run and not parts[0].is_dynamic else Card("")
    return Card(heading, remarks, list(filter(None, tables)), of_plan.figure, of_plan.caption)


def _brief_table(part: Part) -> Table | None:
    if len(part.rows) == 1 and summary.metrics_of(part.rows):
        return summary.measures_table("Summary", part.rows[0], summary.main_metrics(part.rows))
    return summary.summary_table(part, _MOST_ROWS)
