"""What runs in another process, or on another machine. It shares no files with the user's."""

import atexit
import functools
import shutil
import tempfile
from pathlib import Path

import attrs
import cloudpickle

from wdmgroom.errors import InputError, describe_exception
from wdmgroom.experiment.config.choices import Chooser
from wdmgroom.experiment.config.inputs import Inputs
from wdmgroom.experiment.run.execution import Outcome, Task, execute
from wdmgroom.experiment.run.schedule import Schedule
from wdmgroom.experiment.watch.children import follow
from wdmgroom.hookspecs import KINDS
from wdmgroom.registry.catalog import Fingerprints
from wdmgroom.registry.identity import Fingerprint, framework_fingerprint
from wdmgroom.registry.loading import Registry

_SAME_EVERYWHERE = "Install the same versions on every worker."
_process_bundle = b""


def pack(schedule: Schedule) -> bytes:
    """All that a worker needs beside its installed packages."""
    inputs = schedule.experiment.inputs
    files = {
        text: (inputs.copy_name(text), inputs.content(path)) for text, path in inputs.paths.items()
    }
    try:
        return bytes(cloudpickle.dumps((schedule.framework, schedule.experiment.registry, files)))
    except Exception as error:
        raise InputError(
            f"a plugin cannot be sent to other processes: {describe_exception(error)}. "
            "Give it as a file, or use --jobs 1."
        ) from error


@attrs.frozen
class _Unpacked:
    registry: Registry
    inputs: Inputs
    # Of this worker's plugins, by their descriptions.
    fingerprints: dict[str, Fingerprint]
    framework_problem: str | None


@functools.lru_cache(maxsize=2)
def _unpack(bundle: bytes) -> _Unpacked:
    framework, registry, files = cloudpickle.loads(bundle)
    folder = Path(tempfile.mkdtemp(prefix="wdmgroom-")) if files else Path()
    if files:
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    for name, content in files.values():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    inputs = Inputs(folder, {text: name for text, (name, _) in files.items()})
    taken = Fingerprints()
    entries = [entry for kind in KINDS for entry in registry.catalog.entries(kind)]
    fingerprints = {str(entry): taken.of(entry) for entry in entries}
    return _Unpacked(registry, inputs, fingerprints, _framework_problem(framework))


def _framework_problem(wanted: Fingerprint) -> str | None:
    own = framework_fingerprint()
    if own.files != wanted.files:
        return f"has a different wdmgroom. {_SAME_EVERYWHERE}"
    if own.libraries != wanted.libraries:
        return f"has {own.libraries}, not {wanted.libraries}. {_SAME_EVERYWHERE}"
    if own.doubt:
        return f"may have an old wdmgroom: {own.doubt}. Restart it."
    return None


def mismatch(bundle: bytes, plugins: dict[str, str | None]) -> str | None:
    """How this worker's code differs from the user's, if it does."""
    try:
        unpacked = _unpack(bundle)
    except Exception as error:
        return (
            f"cannot load the plugins sent to it: {describe_exception(error)}. {_SAME_EVERYWHERE}"
        )
    if unpacked.framework_problem:
        return unpacked.framework_problem
    for plugin, digest in plugins.items():
        own = unpacked.fingerprints.get(plugin)
        if own is None:
            faults = "".join(f" There, {problem}." for problem in unpacked.registry.problems)
            return f"lacks the {plugin}.{faults} {_SAME_EVERYWHERE}"
        if own.files != digest:
            return f"has a different version of the {plugin}. {_SAME_EVERYWHERE}"
        if own.is_outdated:
            return f"may have an old version of the {plugin}: {own.doubt}. Restart it."
    return None


def work(bundle: bytes, task: Task) -> Outcome:
    if problem := mismatch(bundle, task.plugins):
        return Outcome(error=f"a worker {problem}")
    unpacked = _unpack(bundle)
    return execute(task, Chooser(unpacked.registry, unpacked.inputs))


def start_process(bundle: bytes, parent: int) -> None:
    """Ctrl-C is the parent's to handle; and if the parent is killed, so is this process."""
    global _process_bundle
    _process_bundle = bundle
    follow(parent)


def work_in_process(task: Task) -> Outcome:
    return work(_process_bundle, task)
