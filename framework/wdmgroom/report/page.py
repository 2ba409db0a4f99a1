"""report.html: one file that works offline, with its figures also saved as SVG and PDF."""

import base64
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import attrs
import jinja2
from matplotlib.figure import Figure

from wdmgroom.errors import InputError
from wdmgroom.experiment.run.schedule import describe
from wdmgroom.experiment.store.figurefiles import keep_only_figures
from wdmgroom.experiment.store.reader import FolderReader, Row
from wdmgroom.files.storage import write_atomically
from wdmgroom.model.plan import Plan
from wdmgroom.report import inventory, summary
from wdmgroom.report.explorer.runs import explorer_of_runs
from wdmgroom.report.failures import Section, section_for
from wdmgroom.report.figures import curves, usage
from wdmgroom.report.figures.cuts import draw_failures
from wdmgroom.report.figures.maps import Drawing
from wdmgroom.report.figures.style import render, styled
from wdmgroom.report.seeking import sought_table
from wdmgroom.report.summary import Table
from wdmgroom.report.text import is_blocking, one_line, printable, split_column, title
from wdmgroom.verify import verify_plan

_MOST_ROWS = 300
_MOST_PLOTTED = 2000
_MOST_NOTES = 50


@attrs.frozen
class Picture:
    name: str
    caption: str
    data: str


@attrs.frozen
class Overview:
    finished: int
    failures: Counter[str]
    notes: list[str]
    first_plan: str | None


def write_page(results: FolderReader, wanted_run: str | int | None) -> Path:
    manifest, overview = results.manifest, _overview(results)
    rows = list(itertools.islice(results.summary_rows(), _MOST_PLOTTED + 1))
    run = overview.first_plan if wanted_run is None else results.find_run(wanted_run)
    plan = _verified(results, run) if run else None
    metrics = summary.main_metrics(rows)
    layout = curves.lay_out(rows, manifest.keys)
    is_plotted = layout is not None and layout.is_legible and len(rows) <= _MOST_PLOTTED
    cuts = section_for(plan) if plan else None
    with styled():
        sweep = _saved(results, _sweep_figures(layout, metrics)) if layout and is_plotted else []
        of_plan = _saved(results, _plan_figures(plan)) if plan else []
        of_cuts = _saved(results, _cut_figures(cuts)) if cuts and cuts.needs_figure else []
    keep_only_figures(results.folder, [picture.name for picture in sweep + of_plan + of_cuts])
    page = _template().render(
        name=manifest.name,
        total=len(results.run_ids()),
        overview=overview,
        failures=_failures_table(overview.failures),
        summary=summary.summary_table(results, _MOST_ROWS),
        sought=sought_table(results, _MOST_ROWS),
        differences=summary.differences_table(results, metrics, _MOST_ROWS),
        sweep_figures=sweep,
        too_many=layout is not None and not is_plotted,
        run=run,
        explorer=explorer_of_runs(results, run, plan) if run and plan else None,
        run_labels=_labels_of(results, run),
        total_tables=inventory.total_tables(plan, _MOST_ROWS) if plan else [],
        site_tables=inventory.site_tables(plan, _MOST_ROWS) if plan else [],
        plan_figures=of_plan,
        cuts=cuts,
        cut_figures=of_cuts,
        provenance=_provenance_table(manifest.provenance),
    )
    path = results.folder / "report.html"
    write_atomically(path, page)
    return path


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["printable"] = printable
    return environment.get_template("page.html.jinja")


def _overview(results: FolderReader) -> Overview:
    finished, first_plan = 0, None
    failures: Counter[str] = Counter()
    notes: dict[str, None] = {}
    for configuration in results.manifest.configurations:
        for run, record in results.records(configuration):
            if record.error:
                failures[record.error] += 1
                continue
            finished += 1
            first_plan = first_plan or (run if record.plan_bytes else None)
            notes |= dict.fromkeys(record.notes[: max(0, _MOST_NOTES - len(notes))])
    return Overview(finished, failures, list(notes), first_plan)


def _verified(results: FolderReader, run: str) -> Plan:
    plan = results.plan(run)
    for violation in verify_plan(plan):
        raise InputError(f"its plan has been changed and is infeasible: {violation}", run, "run")
    return plan


def _labels_of(results: FolderReader, run: str | None) -> str:
    for configuration in results.manifest.configurations:
        if run in configuration.runs:
            replication = configuration.runs.index(run) + 1
            return describe({**configuration.labels, "replication": replication})
    return ""


def _sweep_figures(layout: curves.Layout, metrics: list[str]) -> Iterator[tuple[str, str, Figure]]:
    for metric in metrics:
        rows = [row for panel in layout.panels.values() for row in panel]
        if all(row.get(f"{metric}_mean") is None for row in rows):
            continue
        has_intervals = any(row.get(f"{metric}_low") is not None for row in rows)
        words = title(metric)
        caption = f"{words[:1].upper()}{words[1:]} by {layout.axis}"
        caption += ", with 95% intervals." if has_intervals else "."
        if any(f"{metric}_runs" in row for row in rows):
            caption += " A point is left out where only some runs have a value."
        if is_blocking(metric) and any(row.get(f"{metric}_mean") == 0 for row in rows):
            caption += " A hollow triangle is an upper bound where nothing was blocked."
        if is_blocking(metric) and any(
            row.get(f"{metric}_low") == 0 < row[f"{metric}_mean"] for row in rows
        ):
            caption += " An interval that reaches 0 is cut off at a tenth of its mean."
        yield _file_name(metric, metrics), caption, curves.draw_curves(layout, metric)


def _file_name(metric: str, metrics: list[str]) -> str:
    """Classes are numbered: their names may be too long for a file's, or differ only in signs."""
    measure, group = split_column(metric)
    if group:
        alike = [other for other in metrics if other.startswith(f"{measure}_")]
        metric = f"{measure}_{group.split()[0]}_{alike.index(metric) + 1}"
    return re.sub(r"\W", "_", metric)


def _plan_figures(plan: Plan) -> Iterator[tuple[str, str, Figure]]:
    drawing = Drawing(plan)
    caption = "Physical topology; a link has the colour of its fuller direction."
    if any(lightpath.backup for lightpath in plan.lightpaths):
        caption += " What backups hold counts as in use."
    if drawing.guessed:
        caption += (
            f" {drawing.guessed} node(s) without coordinates are drawn among their neighbours."
        )
    yield "physical-topology", caption, drawing.physical()
    yield "virtual-topology", "Virtual topology.", drawing.virtual()
    caption = "Wavelength use on each link."
    if plan.network.modes:
        caption = "Spectrum on each link: a block for each lightpath, with its guard."
    if any(route.backup for demand in plan.demands for route in demand.routes):
        caption += " Backup routes lie within the lightpaths."
        if any(link.fibers > 1 for link in plan.network.links):
            caption += " A link's fibers lie one below the other."
    yield "wavelength-use", caption, usage.draw_wavelength_use(plan)
    if classes := usage.draw_classes(plan):
        yield "traffic-by-class", "What becomes of the traffic of each class.", classes
    if blocked := usage.draw_blocked(plan):
        yield "blocked-traffic", "Blocked traffic by reason and rate.", blocked


def _cut_figures(cuts: Section) -> Iterator[tuple[str, str, Figure]]:
    caption = "What becomes of the traffic that each risk hits."
    yield "failures", caption, draw_failures(cuts.analysis)


def _saved(results: FolderReader, figures: Iterator[tuple[str, str, Figure]]) -> list[Picture]:
    pictures = []
    for name, caption, figure in figures:
        svg = render(figure, "svg")
        write_atomically(results.folder / "figures" / f"{name}.svg", svg)
        write_atomically(results.folder / "figures" / f"{name}.pdf", render(figure, "pdf"))
        pictures.append(Picture(name, caption, base64.b64encode(svg).decode()))
    return pictures


def _failures_table(failures: Counter[str]) -> Table | None:
    rows = [[one_line(error, 600), str(runs)] for error, runs in failures.most_common(_MOST_NOTES)]
    return (
        Table("Failed runs, which the means leave out", ["error", "runs"], rows) if rows else None
    )


def _provenance_table(provenance: Row) -> Table:
    versions = (f"{package} {version}" for package, version in provenance["versions"].items())
    rows = [["versions", ", ".join(versions)]]
    rows.append(["seeds", ", ".join(map(str, provenance["seeds"]))])
    by_origin: dict[str, list[str]] = {}
    for plugin in provenance["plugins"]:
        origin = f"{plugin['distribution']} {plugin['version'] or plugin['sha256'][:12]}"
        by_origin.setdefault(f"plugins of {origin}", []).append(plugin["name"])
    rows += [[origin, ", ".join(dict.fromkeys(names))] for origin, names in by_origin.items()]
    rows += [
        [f"input {name}", f"SHA-256 {digest}"] for name, digest in provenance["inputs"].items()
    ]
    return Table("Provenance", [], [[one_line(cell, 600) for cell in row] for row in rows], 2)
