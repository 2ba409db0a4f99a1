"""report.html: one file that works offline, with its figures also saved as SVG and PDF."""

import base64
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import attrs
from matplotlib.figure import Figure

from wdmgroom.errors import InputError
from wdmgroom.experiment.store.figurefiles import keep_only_figures
from wdmgroom.experiment.store.reader import FolderReader, Row
from wdmgroom.files.storage import write_atomically
from wdmgroom.model.plan import Plan
from wdmgroom.report import inventory
from wdmgroom.report.explorer.runs import explorer_of_runs
from wdmgroom.report.failures import Section, section_for
from wdmgroom.report.figures.cuts import draw_failures
from wdmgroom.report.figures.plans import plan_figures
from wdmgroom.report.figures.style import figure_of, render, styled
from wdmgroom.report.figures.sweeps import not_drawn, sweep_figures
from wdmgroom.report.runs import summary
from wdmgroom.report.runs.findings import findings
from wdmgroom.report.runs.labels import settings_text
from wdmgroom.report.runs.seeking import sought_table
from wdmgroom.report.runs.settings import objective_of, settings_table
from wdmgroom.report.runs.study import Part, read_parts
from wdmgroom.report.tables import Table
from wdmgroom.report.templates import template
from wdmgroom.report.text import one_line
from wdmgroom.verify import verify_plan

_MOST_ROWS = 300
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


@attrs.frozen
class Chapter:
    """The results of the static configurations, or of the dynamic ones."""

    name: str
    findings: list[str]
    pictures: list[Picture]
    not_drawn: list[str]
    tables: list[Table]


def write_page(results: FolderReader, wanted_run: str | int | None) -> Path:
    manifest, overview = results.manifest, _overview(results)
    run = overview.first_plan if wanted_run is None else results.find_run(wanted_run)
    plan = _verified(results, run) if run else None
    cuts = section_for(plan) if plan else None
    with styled():
        chapters = [_chapter(results, part) for part in read_parts(results)]
        of_plan = _saved(results, _plan_figures(plan)) if plan else []
        of_cuts = _saved(results, _cut_figures(cuts)) if cuts and cuts.needs_figure else []
    sweep = [picture for chapter in chapters for picture in chapter.pictures]
    keep_only_figures(results.folder, [picture.name for picture in sweep + of_plan + of_cuts])
    page = template("page.html.jinja").render(
        name=manifest.name,
        total=len(results.run_ids()),
        overview=overview,
        failures=_failures_table(overview.failures),
        settings=settings_table(results),
        chapters=chapters,
        sought=sought_table(results, _MOST_ROWS),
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
    """What sets the run apart from the others, in words."""
    for configuration in results.manifest.configurations:
        if run in configuration.runs:
            labels = {
                key: value for key, value in configuration.labels.items() if value is not None
            }
            if len(configuration.runs) > 1:
                labels["replication"] = configuration.runs.index(run) + 1
            return settings_text(labels)
    return ""


def _chapter(results: FolderReader, part: Part) -> Chapter:
    tables = [
        summary.summary_table(part, _MOST_ROWS),
        summary.rate_table(part, _MOST_ROWS),
        summary.differences_table(part, _MOST_ROWS),
    ]
    return Chapter(
        part.name,
        findings(part, objective_of(results)),
        _saved(results, sweep_figures(part)),
        not_drawn(part),
        [table for table in tables if table],
    )


def _plan_figures(plan: Plan) -> Iterator[tuple[str, str, Figure]]:
    for name, caption, axes in plan_figures(plan):
        yield name, caption, figure_of(axes)


def _cut_figures(cuts: Section) -> Iterator[tuple[str, str, Figure]]:
    caption = "What becomes of the traffic that each risk hits."
    yield "failures", caption, figure_of(draw_failures(cuts.analysis))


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
