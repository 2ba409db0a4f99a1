"""The files of a result folder, read one run at a time: there may be very many."""

from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any

import attrs

from wdmgroom.errors import InputError, inside, suggest
from wdmgroom.experiment.store import statistics
from wdmgroom.experiment.store.sought import Sought, sought_row
from wdmgroom.files.storage import read_stored
from wdmgroom.model.data.structure import structure
from wdmgroom.model.plan import Plan
from wdmgroom.model.planfile import load_plan

MANIFEST = "results.json"
FORMAT = "wdmgroom-results"
RUN_FORMAT = "wdmgroom-run"
VERSION = 2
"""Version 2 only adds columns and keys of plans, so a folder of version 1 is read as it is."""

Row = dict[str, Any]


@attrs.frozen
class StoredConfiguration:
    labels: dict[str, Any]
    runs: list[str]


@attrs.frozen
class Manifest:
    name: str
    source: str | None
    experiment: str
    provenance: dict[str, Any]
    keys: list[str]
    configurations: list[StoredConfiguration]


@attrs.frozen
class Record:
    experiment: str
    replication: int
    labels: dict[str, Any]
    unit: str | None
    values: dict[str, Any]
    notes: list[str]
    error: str | None
    plan_bytes: int | None
    requests_digest: str | None = None
    sought: Sought | None = None


class FolderReader:
    """What the runner, the report and the public `Results` read from a result folder."""

    def __init__(self, folder: str | PathLike[str]) -> None:
        self.folder = Path(folder)
        path = self.folder / MANIFEST
        if not path.is_file():
            raise InputError(
                f"{folder}: not a result folder: it has no {MANIFEST}. Check the path."
            )
        data = read_stored(path, FORMAT, VERSION)
        with inside(str(path)):
            self.manifest = structure(Manifest, data)

    def run_ids(self) -> list[str]:
        return [run for configuration in self.manifest.configurations for run in configuration.runs]

    def find_run(self, run: str | int) -> str:
        """The id of a run that is named by its id, or by its position from 1."""
        ids, text = self.run_ids(), str(run)
        if text in ids:
            return text
        if text.isdecimal() and len(text) < 20 and 1 <= int(text) <= len(ids):
            return ids[int(text) - 1]
        advice = f"no such run. Give 1 to {len(ids)}, or an id. {suggest(text, ids)}"
        raise InputError(advice, run, "run")

    def plan(self, run: str | int | None = None) -> Plan:
        """A static run's plan; by default the first run's."""
        path = self.folder / "plans" / f"{self.find_run(1 if run is None else run)}.json"
        if not path.exists():
            raise InputError("has no plan: it is dynamic, failed or unfinished.", path.stem, "run")
        return load_plan(path)

    def records(self, configuration: StoredConfiguration) -> Iterator[tuple[str, Record]]:
        for run in configuration.runs:
            path = self.folder / "runs" / f"{run}.json"
            if path.exists():
                data = read_stored(path, RUN_FORMAT, VERSION)
                with inside(str(path)):
                    record = structure(Record, data)
                yield run, record

    def rows(self) -> Iterator[Row]:
        for configuration in self.manifest.configurations:
            for run, record in self.records(configuration):
                failure = {"status": "failed", "error": record.error} if record.error else {}
                head = {"run": run, "replication": record.replication, **configuration.labels}
                yield head | record.values | failure

    def _samples(self, configuration: StoredConfiguration) -> statistics.Samples:
        samples = statistics.Samples()
        for _, record in self.records(configuration):
            if not record.error:
                is_dynamic = record.plan_bytes is None
                samples.add(record.replication, record.values, is_dynamic, record.requests_digest)
                if record.sought and record.sought.uncertainty:
                    samples.add_uncertainty(record.sought.key, record.sought.uncertainty)
        return samples

    def summary_rows(self) -> Iterator[Row]:
        for configuration in self.manifest.configurations:
            yield configuration.labels | statistics.summarise(self._samples(configuration))

    @property
    def has_seek(self) -> bool:
        """Whether the experiment seeks a value. All of its runs do, or none."""
        records = (
            record
            for configuration in self.manifest.configurations
            for _, record in self.records(configuration)
        )
        return next((record.sought is not None for record in records if not record.error), False)

    def sought_rows(self) -> Iterator[Row]:
        for configuration in self.manifest.configurations if self.has_seek else ():
            runs = [record.sought for _, record in self.records(configuration) if record.sought]
            if runs:
                summary = statistics.summarise(self._samples(configuration))
                yield configuration.labels | sought_row(runs, summary)

    def trial_rows(self) -> Iterator[Row]:
        for configuration in self.manifest.configurations if self.has_seek else ():
            for run, record in self.records(configuration):
                if sought := record.sought:
                    head = {"run": run, "replication": record.replication, **configuration.labels}
                    for trial in sorted(sought.trials, key=lambda trial: trial.value):
                        tried = {sought.key: trial.value, sought.measure: trial.measured}
                        yield head | tried | {"meets": trial.meets}

    def difference_rows(self) -> Iterator[Row]:
        configurations = self.manifest.configurations
        labels = [configuration.labels for configuration in configurations]
        for key, first, second in statistics.comparisons(labels):
            one, other = configurations[first], configurations[second]
            head = {name: value for name, value in one.labels.items() if name != key}
            head |= {"compared": key, "choice": other.labels[key], "minus": one.labels[key]}
            for row in statistics.paired(self._samples(other), self._samples(one)):
                yield head | row
