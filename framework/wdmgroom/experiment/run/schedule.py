"""All the runs of an experiment, each checked and given an id that names its content."""

import json
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import attrs

from wdmgroom.engine.warmup import Kernels, kernels_for
from wdmgroom.errors import InputError, PluginError, blaming, inside, under
from wdmgroom.experiment.build.building import Built, build
from wdmgroom.experiment.config import filling
from wdmgroom.experiment.config.choices import Chooser, label
from wdmgroom.experiment.config.configuration import read_settings
from wdmgroom.experiment.config.definition import Experiment
from wdmgroom.experiment.config.seek import read_seek, refuse_swept
from wdmgroom.experiment.config.sweep import Overrides, apply, key_path, value_at
from wdmgroom.experiment.run.execution import Task
from wdmgroom.experiment.run.rehearsal import rehearse
from wdmgroom.files.limits import Limit
from wdmgroom.hookspecs import GROUP, READER
from wdmgroom.registry.catalog import Entry, Fingerprints
from wdmgroom.registry.identity import Fingerprint, digest_of, framework_fingerprint

_LARGE = 100_000
"""Demands times nodes from which a run is expected to take a second or so."""


@attrs.frozen
class Configuration:
    labels: dict[str, Any]
    seed: int
    replications: int
    digest: str
    # Also tells a default of 50 from a given 50.0, which `digest` does not.
    literal_digest: str
    plugins: dict[str, str | None]
    # False if the code in memory may differ from that which the digest covers.
    is_reusable: bool

    def run_id(self, replication: int) -> str:
        """Begins with a letter, so that no spreadsheet takes it for a number."""
        return "r" + digest_of([self.digest.encode(), str(replication).encode()])[:12]

    def run_ids(self) -> list[str]:
        return [self.run_id(replication) for replication in range(1, self.replications + 1)]


class Schedule:
    """Builds every configuration once, so that bad input is found before the first run.

    A fault of a plugin is left for its runs to report, so that the others go on. With `is_dry_run`
    it is raised, and third-party policies are asked for their first weights too.

    `may_build` is asked before a configuration is built with any plugins but the built-in ones. It
    gets the configuration's description.
    """

    def __init__(
        self,
        experiment: Experiment,
        *,
        is_dry_run: bool = False,
        may_build: Callable[[str], bool] = lambda description: True,
    ) -> None:
        self.experiment = experiment
        self.framework = framework_fingerprint()
        self.configurations: list[Configuration] = []
        self.plugins: dict[Entry, Fingerprint] = {}
        self.notes: dict[str, None] = {}
        # Why some runs cannot be reused.
        self.doubts: dict[str, None] = {}
        self.has_long_runs = False
        self.kernels: dict[Kernels, None] = {}
        self.run_count = 0
        self._is_dry_run = is_dry_run
        self._may_build = may_build
        self._shared: dict[str, Any] | None = None
        self._sought_keys: set[str] = set()
        self._fingerprints = Fingerprints()
        self._plugin_sets: dict[tuple[Entry, ...], dict[str, str | None]] = {}
        with inside(experiment.place):
            seen: dict[str, Configuration] = {}
            digests: set[str] = set()
            for overrides in experiment.sweep:
                place = describe({key: label(value) for key, value in overrides.items()}, "with ")
                with inside(place):
                    configuration = self._check(overrides, place)
                    first = seen.setdefault(configuration.literal_digest, configuration)
                    self._refuse_twin(first, configuration)
                # A sweep may list a float option both by default and by value. Each has its runs.
                while configuration.digest in digests:
                    another = digest_of([configuration.digest.encode()])
                    configuration = attrs.evolve(configuration, digest=another)
                digests.add(configuration.digest)
                self.configurations.append(configuration)
                self.run_count += configuration.replications
                Limit.RUNS.check(self.run_count)
            self.experiment_text = filling.filled_text(
                experiment, self._shared or {}, self._sought_keys
            )

    def tasks(self) -> Iterator[Task]:
        experiment = self.experiment
        for overrides, configuration in zip(experiment.sweep, self.configurations, strict=True):
            table = apply(experiment.base, overrides, experiment.registry)
            for replication, run in enumerate(configuration.run_ids(), 1):
                yield Task(run, replication, table, configuration.labels, configuration.plugins)

    def chooser(self) -> Chooser:
        return Chooser(self.experiment.registry, self.experiment.inputs)

    def _check(self, overrides: Overrides, place: str) -> Configuration:
        experiment, chooser = self.experiment, self.chooser()
        table = apply(experiment.base, overrides, experiment.registry)
        ends = self._ends(table, chooser)
        table = next(iter(ends.values()))
        settings = read_settings(table, chooser)
        files: list[Path] = []

        def file_identity(path: Path) -> str:
            files.append(path)
            return experiment.inputs.digest(path) + path.suffix.casefold()

        # A stored experiment spells out the defaults, and must get the same run ids.
        content = settings.in_full(file_identity, as_read=True)
        literal_content = settings.in_full(file_identity)
        del content["replications"], literal_content["replications"]
        # Every reader has a say in how a file is read.
        readers = experiment.registry.catalog.entries(READER) if files else []
        entries = [*chooser.used, *readers]
        if _are_built_in(entries) or self._may_build(place):
            for end, table_at_end in ends.items():
                with inside(end):
                    self._try_building(table_at_end, chooser, place, end)
        in_full = settings.in_full(experiment.inputs.text)
        self._shared = in_full if self._shared is None else filling.common(self._shared, in_full)
        labels = {
            key: label(overrides[key] if key in overrides else _given(table, in_full, key))
            for key in experiment.sweep.keys
        }
        code, is_reusable = self._code_identity([*entries, *chooser.used])
        digest = _digest_of_data([content, code, is_reusable])
        literal_digest = _digest_of_data([literal_content, code, is_reusable])
        sections, plugins = settings.sections, self._digests(tuple(chooser.used))
        return Configuration(
            labels,
            sections.seed,
            sections.replications,
            digest,
            literal_digest,
            plugins,
            is_reusable,
        )

    def _ends(self, table: dict[str, Any], chooser: Chooser) -> dict[str, dict[str, Any]]:
        """The table to check; with [seek], that at each end of the range, by its description."""
        seek = read_seek(table, chooser)
        if seek is None:
            return {"": table}
        if "seek" not in self.experiment.base:
            raise InputError("is for all configurations or none. Add a [seek] table.", key="seek")
        refuse_swept(seek, self.experiment.sweep.keys)
        self._sought_keys.add(seek.section.key)
        self.has_long_runs = True
        return {f"with {seek.section.key} = {end}": seek.table_at(end) for end in seek.ends}

    def _try_building(self, table: dict[str, Any], chooser: Chooser, place: str, end: str) -> None:
        try:
            built = build(table, 1, chooser)
            kernels = kernels_for(
                built.problem, built.stream, built.settings.plugin("solve", "method")
            )
            _check_with_method(built)
            # Others' weight functions wait for a worker, where a crash loses only one run.
            if self._is_dry_run or _are_built_in(chooser.used):
                rehearse(built)
        except PluginError as error:
            if self._is_dry_run:
                parts = (self.experiment.place, place, end, str(chooser.naming(error)))
                raise PluginError(": ".join(filter(None, parts))) from error
            return
        self.notes |= dict.fromkeys(built.notes)
        self.kernels[kernels] = None
        size = len(built.problem.demands) * len(built.problem.network.nodes)
        method = built.settings.plugin("solve", "method")
        is_open_ended = built.settings.is_dynamic or getattr(method, "OPTIMISES", False)
        self.has_long_runs |= bool(is_open_ended) or size > _LARGE

    def _code_identity(self, entries: list[Entry]) -> tuple[list[str], bool]:
        """The digests of all the code that a run uses, and whether they surely are of that code."""
        fingerprints = {self._fingerprints.of(entry): f"the {entry}" for entry in entries}
        fingerprints[self.framework] = "wdmgroom"
        doubts = [
            f"Runs that use {owner} are not reused: {fingerprint.doubt}."
            for fingerprint, owner in fingerprints.items()
            if fingerprint.doubt
        ]
        self.doubts |= dict.fromkeys(doubts)
        return sorted(f"{code.files} {code.libraries}" for code in fingerprints), not doubts

    def _digests(self, used: tuple[Entry, ...]) -> dict[str, str | None]:
        if used not in self._plugin_sets:
            self.plugins |= {entry: self._fingerprints.of(entry) for entry in used}
            self._plugin_sets[used] = {str(entry): self.plugins[entry].files for entry in used}
        return self._plugin_sets[used]

    @staticmethod
    def _refuse_twin(first: Configuration, second: Configuration) -> None:
        if first is not second:
            raise InputError(
                f"is the same configuration as that {describe(first.labels, 'with ')}. Remove one; "
                "for more runs of it, raise `replications`."
            )


def _digest_of_data(data: object) -> str:
    # Tables keep their order: that of groups, or of a mix of rates, can matter.
    return digest_of([json.dumps(data, default=str).encode()])


def _are_built_in(entries: Iterable[Entry]) -> bool:
    return all(entry.origin.name == GROUP for entry in entries)


def _check_with_method(built: Built) -> None:
    method = built.settings.plugin("solve", "method")
    if not hasattr(method, "check"):
        return
    with under("solve.method"), blaming(method):
        if built.settings.is_dynamic:
            method.check(built.problem, built.stream)
        else:
            method.check(built.problem)


def _given(table: dict[str, Any], in_full: dict[str, Any], key: str) -> Any:
    """For a key that this case leaves alone: the experiment's own value, or else the default."""
    value = value_at(table, key_path(key))
    if value is None:
        value = value_at(in_full, key_path(key))
        return value.get("type", value) if isinstance(value, dict) else value
    return value


def describe(labels: dict[str, Any], prefix: str = "") -> str:
    pairs = ", ".join(f"{key} = {value}" for key, value in labels.items() if value is not None)
    return prefix + pairs if pairs else ""


def describe_run(task: Task) -> str:
    return f"{task.run} ({describe({**task.labels, 'replication': task.replication})})"
