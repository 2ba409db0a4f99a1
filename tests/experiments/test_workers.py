"""The same results from one process, from two, and from a Dask cluster on 127.0.0.1."""

import contextlib
import json
import logging
import multiprocessing
import os
import subprocess
import sys
from concurrent import futures
from pathlib import Path
from types import SimpleNamespace

import attrs
import pytest

import wdmgroom
from support import ROOT, SMALL, pip_install, read_csv, timeless, wait_until
from wdmgroom.cli.progress import ProgressMonitor
from wdmgroom.experiment.run import executors
from wdmgroom.experiment.watch.children import is_parent_alive

DASK = [sys.executable, "-m", "dask"]
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

PLUGIN = """
import os, pathlib, signal
import attrs, wdmgroom
from beside import GROOMING

@attrs.frozen
class Mine:
    def weights(self):
        # The test leaves this mark in one worker's own folder, to kill it in its second run.
        mark = pathlib.Path("doomed")
        if mark.exists():
            if mark.read_text():
                os.kill(os.getpid(), signal.SIGKILL)
            mark.write_text("one run done")
        return wdmgroom.Weights(grooming=GROOMING, wavelength_link=lambda e, s: 1 + e.utilization)

@wdmgroom.hookimpl
def wdmgroom_policies():
    return {"mine": Mine}
"""
STUDY = (
    "replications = 10"
    + SMALL.replace('"six-node"', '"links.csv"')
    + '[sweep]\n"solve.policy" = ["mine", "MinLP"]'
)


@pytest.fixture
def run(cli, write):
    write("mine.py", PLUGIN)
    write("beside.py", "GROOMING = 50")
    write("links.csv", "a,b\nb,c\nc,d\nd,a\n")
    write("study.toml", STUDY)

    def run(out, *options):
        result = cli(
            "run", "study.toml", "--plugin", "mine.py", "--no-report", "--out", out, *options
        )
        assert result.code == 0, result.err
        plans = {path.name: path.read_bytes() for path in Path(out, "plans").iterdir()}
        return timeless(read_csv(f"{out}/runs.csv")), plans

    return run


@contextlib.contextmanager
def cluster(folder, environments):
    """A scheduler and worker processes, each in a folder of its own with none of our files."""
    processes = []

    def start(name, arguments, environment):
        (folder / name).mkdir(parents=True)
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        processes.append(
            subprocess.Popen(
                [*DASK, *arguments], cwd=folder / name, env=os.environ | environment, **quiet
            )
        )

    try:
        file = folder / "scheduler.json"
        start("scheduler", ["scheduler", *LOCAL, "--port", "0", "--scheduler-file", str(file)], {})
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        for number, environment in enumerate(environments):
            start(
                f"worker{number}",
                ["worker", address, *LOCAL, "--nthreads", "1", "--no-nanny"],
                environment,
            )
        from distributed import Client

        with Client(address) as client:
            wait_until(lambda: len(client.nthreads()) == len(environments))
        yield address, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_two_processes(run, monkeypatch):
    def timed_wait(running, timeout=None, **options):
        assert timeout is not None, "on Windows, Ctrl-C could not end this wait"
        return futures.wait(running, timeout, **options)

    monkeypatch.setattr(executors, "wait", timed_wait)
    assert run("two", "--jobs", 2) == run("one", "--jobs", 1)


def test_a_dead_parent_is_noticed_also_where_getppid_does_not_change(monkeypatch):
    monkeypatch.setattr(multiprocessing, "parent_process", lambda: SimpleNamespace(sentinel=None))
    assert [is_parent_alive(os.getppid() + other) for other in (0, 1)] == [True, False]
    dead = SimpleNamespace(sentinel=1, is_alive=lambda: False)
    monkeypatch.setattr(multiprocessing, "parent_process", lambda: dead)
    assert not is_parent_alive(os.getppid())


def test_a_class_from_a_notebook_reaches_other_processes(write):
    @attrs.frozen
    class Local:
        def measure(self, plan):
            return {"process": os.getpid()}

    registry = wdmgroom.Registry().register(metrics={"local": Local})
    path = write("study.toml", "replications = 2\nmetrics = ['local']" + SMALL)
    runs = wdmgroom.run(path, "out", jobs=2, plugins=registry, report=False).runs
    assert os.getpid() not in [row["process"] for row in runs]


@pytest.fixture
def kill_when_told(monkeypatch):
    """Kills a process as soon as the command says that it waits for a worker."""

    def arrange(process):
        tell = ProgressMonitor.tell

        def tell_and_kill(monitor, message):
            tell(monitor, message)
            process.kill()

        monkeypatch.setattr(ProgressMonitor, "tell", tell_and_kill)

    return arrange


def test_a_cluster_as_its_workers_are_killed(cli, run, tmp_path, kill_when_told):
    expected = run("one", "--jobs", 1)
    with cluster(tmp_path / "far", [{}, {}]) as (address, (scheduler, *workers)):
        assert run("whole", "--scheduler", address) == expected
        (tmp_path / "far" / "worker0" / "doomed").touch()
        assert run("damaged", "--scheduler", address) == expected
        assert [process.poll() for process in workers] == [-9, None]

        (tmp_path / "far" / "worker1" / "doomed").touch()
        kill_when_told(scheduler)
        result = cli("run", "study.toml", "--plugin", "mine.py", "--scheduler", address)
    assert f"No worker is left. Start one with: dask worker {address}" in result.err
    assert (result.code, "error: lost the scheduler" in result.err) == (1, True)


def test_a_scheduler_that_dies_before_any_worker_comes(cli, write, tmp_path, kill_when_told):
    with cluster(tmp_path / "far", []) as (address, (scheduler,)):
        kill_when_told(scheduler)
        result = cli("run", write("study.toml", SMALL), "--scheduler", address)
    assert result.code == 1
    assert "Waiting for a worker" in result.err
    assert "error: lost the scheduler" in result.err
    assert "Traceback" not in result.err
    logger = logging.getLogger("distributed.client")
    assert (logger.disabled, logger.filters) == (False, [])


def test_a_missing_or_different_plugin_on_a_worker_is_reported(cli, write, tmp_path, monkeypatch):
    for name in ("ours", "theirs"):
        pip_install(ROOT / "plugins" / "example", tmp_path / name)
    with (tmp_path / "theirs" / "wdmgroom_example.py").open("a") as module:
        module.write("CHANGED = True\n")
    monkeypatch.syspath_prepend(tmp_path / "ours")
    write("study.toml", SMALL + "[solve]\nselection = 'farthest-first'")
    theirs = os.pathsep.join([str(tmp_path / "theirs"), os.environ.get("PYTHONPATH", "")])
    with cluster(tmp_path / "far", [{}, {"PYTHONPATH": theirs}]) as (address, _):
        result = cli("run", "study.toml", "--scheduler", address)
    plugin = 'the selection scheme "farthest-first" from wdmgroom-example'
    assert result.code == 2
    assert f"lacks {plugin}" in result.err
    assert f"has a different version of {plugin}" in result.err
    assert not Path("results").exists()
