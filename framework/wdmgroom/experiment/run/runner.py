"""Runs what a result folder still lacks, and writes its tables."""

import contextlib
import logging
from collections import Counter
from collections.abc import Iterator
from os import PathLike
from pathlib import Path

from wdmgroom.errors import InputError, StorageError
from wdmgroom.experiment.config.definition import Experiment
from wdmgroom.experiment.run import executors, worker
from wdmgroom.experiment.run.cluster import Cluster, require_dask
from wdmgroom.experiment.run.crashes import Mark
from wdmgroom.experiment.run.execution import Outcome, Task, Watch
from wdmgroom.experiment.run.provenance import contents_of
from wdmgroom.experiment.run.schedule import Schedule, describe_run
from wdmgroom.experiment.store.folder import CHECKING, RUNNING, Store
from wdmgroom.experiment.store.reader import FolderReader
from wdmgroom.experiment.watch.gauge import Watcher
from wdmgroom.files.csvfile import write_csv
from wdmgroom.model.data.structure import unstructure

_FAILURES_SHOWN = 5


class Monitor:
    """Hears how an experiment is going, and counts its failures by their message."""

    def __init__(self) -> None:
        self.failures: Counter[str] = Counter()
        self.only_bad_input = True
        self._first_to_fail: dict[str, str] = {}

    def describe_failures(self) -> str:
        lines = [f"{self.failures.total()} run(s) failed; the same command tries them again."]
        for error, times in self.failures.most_common(_FAILURES_SHOWN):
            others = f" and {times - 1} more" if times > 1 else ""
            lines.append(f"Run {self._first_to_fail[error]}{others}: {error}")
        if len(self.failures) > _FAILURES_SHOWN:
            lines.append("The other errors are in runs.csv.")
        return "\n".join(lines)

    def tell(self, message: str) -> None:
        """Something is being waited for, or is done in an unusual way."""
        logging.getLogger("wdmgroom").warning(message)

    def started(self, total: int, done: int) -> None:
        """`done` of the runs were finished earlier."""

    def progressed(self, share: float) -> None:
        """The run under way in this process has come this far."""

    def search_watcher(self) -> Watcher | None:
        """What hears the reports of a static run in this process. It must not stop the run."""
        return None

    def finished(self, task: Task, outcome: Outcome) -> None:
        """A run has been saved."""
        if outcome.error is not None:
            self.failures[outcome.error] += 1
            self.only_bad_input &= outcome.is_bad_input
            self._first_to_fail.setdefault(outcome.error, describe_run(task))


class Runner:
    """Checks an experiment as it is made; `run` then does the runs that its folder lacks."""

    def __init__(
        self,
        experiment: Experiment,
        out: str | PathLike[str] | None,
        *,
        jobs: int | None,
        scheduler: str | None,
        force: bool,
        monitor: Monitor,
    ) -> None:
        _check_resources(jobs, scheduler)
        self._jobs, self._scheduler, self._force, self._monitor = jobs, scheduler, force, monitor
        self._folder = _folder_for(experiment, out)
        self._checking = Mark(self._folder / CHECKING)
        self._running = Mark(self._folder / RUNNING)
        self.schedule = self._make_schedule(experiment)

    def run(self) -> FolderReader:
        store = Store(self._folder, contents_of(self.schedule))
        store.check()
        for doubt in self.schedule.doubts:
            self._monitor.tell(doubt)
        with contextlib.ExitStack() as stack:
            cluster = None
            if self._scheduler is not None:
                cluster = Cluster(self._scheduler, self.schedule, self._monitor.tell)
                stack.enter_context(contextlib.closing(cluster))
            stack.enter_context(store.opened(replacing=self._runs_not_to_reuse()))
            try:
                self._do_missing_runs(store, cluster)
            except KeyboardInterrupt:
                with contextlib.suppress(StorageError):
                    write_tables(FolderReader(self._folder))
                raise
            results = FolderReader(self._folder)
            write_tables(results)
        return results

    def _make_schedule(self, experiment: Experiment) -> Schedule:
        if (culprit := self._checking.read()) is not None:
            self._monitor.tell(
                f"An earlier process died while it built {culprit}. "
                "The runs are built in other processes now, so that a crash fails only its own."
            )
            return Schedule(experiment, may_build=lambda description: False)

        def mark_and_allow(description: str) -> bool:
            self._checking.write(f"the configuration {description}".strip())
            return True

        try:
            return Schedule(experiment, may_build=mark_and_allow)
        finally:
            self._checking.remove()

    def _runs_not_to_reuse(self) -> set[str]:
        return {
            run
            for configuration in self.schedule.configurations
            if self._force or not configuration.is_reusable
            for run in configuration.run_ids()
        }

    def _do_missing_runs(self, store: Store, cluster: Cluster | None) -> None:
        schedule = self.schedule
        runs = (run for configuration in schedule.configurations for run in configuration.run_ids())
        done = set(filter(store.is_done, runs))
        tasks = (task for task in schedule.tasks() if task.run not in done)
        if cluster:
            finished = cluster.run(tasks)
        else:
            finished = self._locally(tasks, schedule.run_count - len(done))
        self._monitor.started(schedule.run_count, len(done))
        has_died = False
        with contextlib.closing(finished):
            for task, outcome in finished:
                store.save(task.run, _record(task, outcome), outcome.plan)
                self._monitor.finished(task, outcome)
                if outcome.error == executors.DIED:
                    # The next attempt must keep this run out of its own process too.
                    self._running.write(describe_run(task))
                    has_died = True
        # A cluster does not say which of its failures were crashes.
        if not has_died and not (cluster and self._monitor.failures):
            self._running.remove()
            self._checking.remove()

    def _locally(self, tasks: Iterator[Task], count: int) -> executors.Finished:
        schedule, monitor = self.schedule, self._monitor
        # The last run of several gets one core like the others, or it would not be comparable.
        cores = cores_for(self._jobs) if schedule.run_count == 1 else 1
        watch = Watch(monitor.progressed, monitor.search_watcher(), cores=cores)
        if count and self._must_isolate():
            return executors.in_processes(schedule, tasks, min(cores_for(self._jobs), count))
        if self._jobs == 1 or count <= 1:
            return executors.in_this_process(schedule, tasks, watch, self._running)
        if self._jobs is None:
            return executors.where_it_pays(schedule, tasks, count, watch, self._running)
        return executors.in_processes(schedule, tasks, min(self._jobs, count))

    def _must_isolate(self) -> bool:
        """Whether a process died here before. If so, the user is told of its run."""
        culprit = self._running.read()
        if culprit is None and self._checking.read() is None:
            return False
        try:
            worker.pack(self.schedule)
        except InputError as error:
            can_isolate, remedy = False, f"It cannot be isolated: {error}"
        else:
            can_isolate = True
            remedy = "The runs go to other processes now, so that a crash fails only its own."
        if culprit is not None:
            self._monitor.tell(f"An earlier process died during run {culprit}. {remedy}")
        return can_isolate


def dry_run(
    experiment: Experiment, out: str | PathLike[str] | None, jobs: int | None, scheduler: str | None
) -> Schedule:
    """Refuse what a Runner would, and try each configuration. Writes nothing."""
    _check_resources(jobs, scheduler)
    schedule = Schedule(experiment, is_dry_run=True)
    Store(_folder_for(experiment, out), contents_of(schedule)).check()
    return schedule


def _folder_for(experiment: Experiment, out: str | PathLike[str] | None) -> Path:
    return Path("results", experiment.name) if out is None else Path(out)


def cores_for(jobs: int | None) -> int:
    return jobs or executors.core_count()


def _check_resources(jobs: int | None, scheduler: str | None) -> None:
    if jobs is not None and (type(jobs) is not int or jobs < 1):
        raise InputError("use 1 or more, or leave it out to use all cores.", jobs, "--jobs")
    if jobs is not None and scheduler is not None:
        raise InputError("a scheduler's workers decide that. Leave it out.", jobs, "--jobs")
    if scheduler is not None:
        require_dask()


def _record(task: Task, outcome: Outcome) -> dict[str, object]:
    return {
        "replication": task.replication,
        "labels": task.labels,
        "unit": outcome.unit,
        "values": outcome.values,
        "notes": outcome.notes,
        "error": outcome.error,
        "requests_digest": outcome.requests_digest,
        **({"sought": unstructure(outcome.sought)} if outcome.sought else {}),
    }


def write_tables(results: FolderReader) -> None:
    keys = results.manifest.keys
    write_csv(results.folder / "runs.csv", results.rows, ["run", "replication", *keys])
    write_csv(results.folder / "summary.csv", results.summary_rows, keys)
    if next(results.difference_rows(), None) is not None:
        write_csv(results.folder / "differences.csv", results.difference_rows, keys)
    if results.has_seek:
        write_csv(results.folder / "seek.csv", results.sought_rows, keys)
        write_csv(results.folder / "trials.csv", results.trial_rows, ["run", "replication", *keys])
