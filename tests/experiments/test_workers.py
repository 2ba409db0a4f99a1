"""The same results from one process, from two, and from a Dask cluster on 127.0.0.1."""

import contextlib
import json
import os
import subprocess
import sys
from pathlib import Path

import attrs
import pytest

import wdmgroom
from support import ROOT, SMALL, pip_install, read_csv, timeless, wait_until

DASK = [sys.executable, "-m", "dask"]
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

PLUGIN = """
import os, pathlib, signal
import attrs, wdmgroom

@attrs.frozen
class Mine:
    def weights(self):
        # The test leaves this mark in one worker's own folder, to kill it in its second run.
        mark = pathlib.Path("doomed")
        if mark.exists():
            if mark.read_text():
                os.kill(os.getpid(), signal.SIGKILL)
            mark.write_text("one run done")
        return wdmgroom.Weights(grooming=50, wavelength_link=lambda e, s: 1 + e.utilization)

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
            client.wait_for_workers(len(environments), timeout=120)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_two_processes(run):
    assert run("two", "--jobs", 2) == run("one", "--jobs", 1)


def test_a_class_from_a_notebook_reaches_other_processes(write):
    @attrs.frozen
    class Local:
        def measure(self, plan):
            return {"process": os.getpid()}

    registry = wdmgroom.Registry().register(metrics={"local": Local})
    path = write("study.toml", "replications = 2\nmetrics = ['local']" + SMALL)
    runs = wdmgroom.run(path, "out", jobs=2, plugins=registry, report=False).runs
    assert os.getpid() not in [row["process"] for row in runs]


def test_a_cluster_also_when_a_worker_is_killed(run, tmp_path):
    expected = run("one", "--jobs", 1)
    with cluster(tmp_path / "far", [{}, {}]) as (address, workers):
        assert run("whole", "--scheduler", address) == expected
        (tmp_path / "far" / "worker0" / "doomed").touch()
        assert run("damaged", "--scheduler", address) == expected
        assert [worker.poll() for worker in workers] == [-9, None]


def test_a_missing_or_different_plugin_on_a_worker_is_reported(cli, write, tmp_path, monkeypatch):
    for name in ("ours", "theirs"):
        pip_install(ROOT / "plugins" / "example", tmp_path / name)
    with (tmp_path / "theirs" / "wdmgroom_example.py").open("a") as module:
        module.write("CHANGED = True\n")
    monkeypatch.syspath_prepend(tmp_path / "ours")
    write("study.toml", SMALL + "[solve]\nselection = 'farthest-first'")
    with cluster(tmp_path / "far", [{}, {"PYTHONPATH": str(tmp_path / "theirs")}]) as (address, _):
        result = cli("run", "study.toml", "--scheduler", address)
    plugin = 'the selection scheme "farthest-first" from wdmgroom-example'
    assert result.code == 2
    assert f"lacks {plugin}" in result.err
    assert f"has a different version of {plugin}" in result.err
    assert not Path("results").exists()
