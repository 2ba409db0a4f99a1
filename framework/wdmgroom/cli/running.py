"""`wdmgroom run`."""

import contextlib
import sys
import textwrap
from pathlib import Path

from wdmgroom.cli.progress import CompileNotice, ProgressMonitor
from wdmgroom.cli.terminal import BAD_INPUT, FAILED, INTERRUPTED, complain, say, show_table
from wdmgroom.engine.warmup import on_compile
from wdmgroom.experiment.config.definition import load_experiment
from wdmgroom.experiment.run.runner import Runner, dry_run
from wdmgroom.experiment.run.schedule import Schedule, describe
from wdmgroom.experiment.store.reader import FolderReader, Row
from wdmgroom.registry.loading import Registry
from wdmgroom.report import inventory
from wdmgroom.report.runs import seeking, summary
from wdmgroom.report.runs.findings import findings
from wdmgroom.report.runs.settings import objective_of
from wdmgroom.report.runs.study import Part, read_parts
from wdmgroom.report.tables import in_parts
from wdmgroom.report.text import number, one_line, percent

_MOST_ROWS = 60
_MOST_DIFFERENCES = 24
_MOST_COLUMNS = 9
_WIDTH = 80


def announcing_compilation() -> contextlib.AbstractContextManager[None]:
    return on_compile(CompileNotice().tell)


def list_runs(
    file: Path, out: Path | None, jobs: int | None, scheduler: str | None, plugins: list[Path]
) -> None:
    schedule = dry_run(load_experiment(file, Registry(plugins)), out, jobs, scheduler)
    _show_notes(schedule)
    for task in schedule.tasks():
        say(f"{task.run}  {describe({**task.labels, 'replication': task.replication})}")
    say(f"{schedule.run_count:,} run(s) of {len(schedule.configurations):,} configuration(s).")


def run(
    file: Path,
    out: Path | None,
    jobs: int | None,
    scheduler: str | None,
    plugins: list[Path],
    *,
    force: bool,
    report: bool,
) -> None:
    experiment, monitor = load_experiment(file, Registry(plugins)), ProgressMonitor()
    runner = Runner(experiment, out, jobs=jobs, scheduler=scheduler, force=force, monitor=monitor)
    schedule = runner.schedule
    _show_notes(schedule)
    try:
        with announcing_compilation(), contextlib.closing(monitor):
            results = runner.run()
    except KeyboardInterrupt:
        command = "the same command without --force" if force else "the same command"
        complain(f"Stopped. Finished runs are saved; {command} goes on from them.")
        sys.exit(INTERRUPTED)
    if monitor.failures.total() < schedule.run_count:
        _show(results, schedule.run_count)
    say(f"\nResults: {results.folder}")
    if report:
        from wdmgroom.report.page import write_page

        say(f"Report:  {write_page(results, None)}")
    if monitor.failures:
        complain(f"error: {file}: {monitor.describe_failures()}")
        sys.exit(BAD_INPUT if monitor.only_bad_input else FAILED)


def _show_notes(schedule: Schedule) -> None:
    for note in schedule.notes:
        complain(f"note: {note}")


def _show(results: FolderReader, runs: int) -> None:
    if sought := seeking.sought_table(results, _MOST_ROWS):
        show_table(sought)
    row, parts = next(results.rows()), read_parts(results)
    if runs == 1 and not parts[0].is_dynamic:
        _show_plan(results, row, parts[0])
        return
    for part in parts:
        tables = [
            summary.summary_table(part, _MOST_ROWS),
            summary.rate_table(part, _MOST_ROWS),
            summary.differences_table(part, _MOST_DIFFERENCES),
        ]
        for whole in filter(None, tables):
            for table in in_parts(whole, _MOST_COLUMNS):
                show_table(table)
    for part in parts:
        say(f"\nFinding, {part.name}" if part.name else "\nFinding")
        for paragraph in findings(part, objective_of(results)):
            say(textwrap.fill(paragraph, _WIDTH, initial_indent="- ", subsequent_indent="  "))


def _show_plan(results: FolderReader, row: Row, part: Part) -> None:
    plan = results.plan()
    network = plan.network
    say(
        f"{one_line(results.manifest.name)}: {len(network.nodes):,} nodes, {len(network.links):,} "
        f"one-way links, {len(plan.demands):,} demands. Solved in {row['seconds']:.2g} s; verified."
    )
    if row.get("bound") is not None:
        say(f"Bound {number(row['bound'])}, gap {percent(row.get('gap'))}: {row['status']}.")
    for table in inventory.total_tables(plan, _MOST_ROWS) + inventory.site_tables(plan, _MOST_ROWS):
        show_table(table)
    if added := summary.plugin_metrics(part.rows):
        show_table(summary.measures_table("Metrics", part.rows[0], added))
