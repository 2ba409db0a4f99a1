"""The result folder: each run saved as it ends, and nothing ever overwritten by another."""

import contextlib
import itertools
import json
import os
from collections.abc import Iterator, Set
from pathlib import Path
from typing import Any

import attrs
import filelock

from wdmgroom.errors import InputError, inside
from wdmgroom.experiment.config.definition import Experiment
from wdmgroom.experiment.store.figurefiles import keep_only_figures
from wdmgroom.experiment.store.reader import (
    FORMAT,
    MANIFEST,
    RUN_FORMAT,
    VERSION,
    StoredConfiguration,
)
from wdmgroom.files.storage import PARTIAL_SUFFIX, read_stored, write_atomically, write_failure
from wdmgroom.registry.identity import digest_of

EARLIER = "earlier"
# What a process was doing when it died; see `run.crashes`.
CHECKING, RUNNING = ".checking", ".running"
_LOCK = ".lock"
_RUN_FOLDERS = ("plans", "runs")
_DERIVED = ("runs.csv", "summary.csv", "differences.csv", "seek.csv", "trials.csv", "report.html")


@attrs.frozen
class Contents:
    """What a folder is to hold. `text` is the experiment with its defaults filled in."""

    experiment: Experiment
    text: str
    configurations: list[StoredConfiguration]
    provenance: dict[str, Any]


class Store:
    def __init__(self, folder: Path, contents: Contents) -> None:
        self.folder = folder
        self._contents = contents
        self._run_ids = {run for stored in contents.configurations for run in stored.runs}
        self._experiment_id = digest_of([contents.text.encode()])[:12]

    def check(self) -> None:
        """Refuse a folder that holds anything but results of this experiment. Writes nothing."""
        with inside(str(self.folder)):
            if not self.folder.exists():
                return
            if not self.folder.is_dir():
                raise InputError("is a file. Give --out a folder.")
            if not is_free_or_ours(self.folder):
                raise InputError("holds other files. Give --out a new or empty folder.")
            if not (self.folder / MANIFEST).exists():
                return
        earlier = read_stored(self.folder / MANIFEST, FORMAT, VERSION)
        if not self._continues(earlier):
            raise InputError(
                f"{self.folder}: holds the results of another experiment "
                f"({earlier.get('name')}). Give --out a new or empty folder."
            )

    @contextlib.contextmanager
    def opened(self, replacing: Set[str]) -> Iterator[None]:
        """Lock and prepare the folder. Earlier results of the runs in `replacing` are set aside."""
        self.check()
        lock = filelock.FileLock(self.folder / _LOCK, timeout=0)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            lock.acquire()
        except filelock.Timeout:
            problem = f"{self.folder}: another wdmgroom is writing here. Wait for it, or stop it."
            raise InputError(problem) from None
        except OSError as error:
            raise write_failure(self.folder, error) from error
        try:
            self._prepare(replacing)
            yield
        finally:
            lock.release()

    def is_done(self, run: str) -> bool:
        """Whether the run ended well and its files are whole, here or among the earlier ones."""
        for root in (self.folder, self.folder / EARLIER):
            try:
                record = json.loads((root / "runs" / f"{run}.json").read_bytes())
                size = record["plan_bytes"]
                if record["error"] is None and size in (None, self._plan_size(run)):
                    return True
            except (OSError, ValueError, KeyError, TypeError):
                continue
        return False

    def _plan_size(self, run: str) -> int:
        paths = (root / "plans" / f"{run}.json" for root in (self.folder, self.folder / EARLIER))
        return next((path.stat().st_size for path in paths if path.exists()), -1)

    def save(self, run: str, fields: dict[str, Any], plan_text: str | None) -> None:
        """Write a run's plan, then its record: it counts as finished only once both are there."""
        plan = plan_text.encode() if plan_text else None
        if plan:
            write_atomically(self.folder / "plans" / f"{run}.json", plan)
        record = {
            "format": RUN_FORMAT,
            "version": VERSION,
            "experiment": self._experiment_id,
            **fields,
            "plan_bytes": len(plan) if plan else None,
        }
        write_atomically(self.folder / "runs" / f"{run}.json", json.dumps(record, default=str))

    def _source(self) -> str | None:
        path = self._contents.experiment.path
        if path is None:
            return None
        try:
            return Path(os.path.relpath(path.resolve(), self.folder.resolve())).as_posix()
        except ValueError:
            return str(path)

    def _continues(self, earlier: dict[str, Any]) -> bool:
        if self._source() in (earlier.get("source"), "experiment.toml"):
            return True
        runs = (run for stored in earlier.get("configurations", ()) for run in stored["runs"])
        return any(run in self._run_ids for run in runs)

    def _prepare(self, replacing: Set[str]) -> None:
        manifest, stored = self.folder / MANIFEST, self.folder / "experiment.toml"
        earlier = read_stored(manifest, FORMAT, VERSION) if manifest.exists() else None
        is_own_copy = self._source() == stored.name
        try:
            set_aside = self._sort_runs()
            set_aside |= self._set_aside_replaced(replacing)
            if earlier and set_aside and stored.exists():
                kept = self.folder / EARLIER / f"experiment-{earlier['experiment']}.toml"
                write_atomically(kept, stored.read_bytes())
            leftovers = list(self.folder.rglob(f".*{PARTIAL_SUFFIX}"))
            if set_aside:
                # Until they are rebuilt, these would show runs that no longer belong.
                leftovers += [self.folder / name for name in _DERIVED]
                keep_only_figures(self.folder, [])
            for path in leftovers:
                path.unlink(missing_ok=True)
        except OSError as error:
            raise write_failure(self.folder, error) from error
        header = {"format": FORMAT, "version": VERSION}
        write_atomically(manifest, json.dumps(header | self._manifest(earlier), default=str))
        inputs = self._contents.experiment.inputs
        for text, path in inputs.paths.items():
            with inside(text):
                write_atomically(self.folder / inputs.copy_name(text), inputs.content(path))
        if not is_own_copy:
            write_atomically(stored, self._contents.text)

    def _sort_runs(self) -> bool:
        """Move runs that no longer belong to `earlier`, and back those that do again."""
        any_set_aside = False
        for name in _RUN_FOLDERS:
            here, aside = self.folder / name, self.folder / EARLIER / name
            for path in aside.glob("r*.json"):
                if path.stem in self._run_ids:
                    _move(path, here)
            for path in here.glob("r" + "[0-9a-f]" * 12 + ".json"):
                if path.stem not in self._run_ids:
                    _move(path, aside)
                    any_set_aside = True
        return any_set_aside

    def _set_aside_replaced(self, runs: Set[str]) -> bool:
        """New results get the same ids, so the old ones go where they cannot come back from."""
        paths = [self.folder / name / f"{run}.json" for name in _RUN_FOLDERS for run in runs]
        paths = [path for path in paths if path.exists()]
        places = (self.folder / EARLIER / f"replaced-{number}" for number in itertools.count(1))
        place = next(place for place in places if not place.exists())
        for path in paths:
            _move(path, place / path.parent.name)
        return bool(paths)

    def _manifest(self, earlier: dict[str, Any] | None) -> dict[str, Any]:
        contents = self._contents
        name, source = contents.experiment.name, self._source()
        if earlier and source == "experiment.toml":
            # The folder's own copy is being run, so the folder keeps its name.
            name, source = earlier["name"], earlier["source"]
        return {
            "name": name,
            "source": source,
            "experiment": self._experiment_id,
            "provenance": contents.provenance,
            "keys": contents.experiment.sweep.keys,
            "configurations": [
                {"labels": stored.labels, "runs": stored.runs} for stored in contents.configurations
            ],
        }


def is_free_or_ours(folder: Path) -> bool:
    """Whether the folder is absent, empty or a result folder."""
    if not folder.exists() or (folder / MANIFEST).exists():
        return True
    return folder.is_dir() and all(map(_is_litter, folder.iterdir()))


def _is_litter(path: Path) -> bool:
    return path.name in (_LOCK, CHECKING, RUNNING, ".DS_Store") or path.name.endswith(
        PARTIAL_SUFFIX
    )


def _move(path: Path, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    path.replace(folder / path.name)
