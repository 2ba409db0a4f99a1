"""A long search reports, can be stopped, and can use several cores."""

import itertools
import signal
import sys
import threading

import attrs
import pytest

import wdmgroom
from support import read_csv
from wdmgroom.cli import progress as display
from wdmgroom.experiment.run import executors
from wdmgroom.experiment.watch import gauge, parallel, reporter

SIX_NODE = {"wavelengths": 3, "capacity": "OC-48", "transceivers": 3}
ENDLESS = {"type": "search", "iterations": 10**9}
STUDY = """
network = { topology = "six-node", wavelengths = 3, capacity = "OC-48" }
nodes.transceivers = 3
"""
# Carries one demand, which its seed picks, and tells where it ran.
LOTTERY = """
import os
import attrs
import wdmgroom

@attrs.frozen
class Lottery:
    count: int | None = None
    seconds: float | None = None

    def solve(self, problem):
        return wdmgroom.best_of(problem, self.draw, self.count, self.seconds)

    def draw(self, problem, seconds):
        groomer = wdmgroom.Groomer(problem)
        groomer.carry([problem.seed % len(problem.demands)])
        open(f"ran-in-{os.getpid()}", "w").close()
        return wdmgroom.Solution(groomer.plan())

@wdmgroom.hookimpl
def wdmgroom_methods():
    return {"lottery": Lottery}
"""


@pytest.fixture(autouse=True)
def _every_report_is_heard(monkeypatch):
    monkeypatch.setattr(reporter, "SECONDS_BETWEEN_REPORTS", 0)
    monkeypatch.setattr(gauge, "SECONDS_BEFORE_A_BOUND", 0)


@pytest.fixture
def ctrl_c():
    """Presses Ctrl-C, with Python's own handler in place."""
    if threading.current_thread() is not threading.main_thread():
        pytest.skip("only the main thread hears signals")
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda *_: signal.raise_signal(signal.SIGINT)
    left = signal.signal(signal.SIGINT, earlier)
    assert left is signal.default_int_handler


def six_node(**options):
    return wdmgroom.solve("six-node", **SIX_NODE | options)


@pytest.mark.parametrize(
    ("objective", "options"),
    [
        ("throughput", {}),
        ("revenue", {"demands": {"revenue": 2}}),
        ("lightpaths", {"wavelengths": 8, "transceivers": 9}),
        ("wavelengths", {"wavelengths": 8, "transceivers": 9}),
    ],
)
def test_reports_lead_up_to_the_result_and_do_not_change_it(objective, options):
    seen, options = [], options | {"objective": objective}
    method = {"type": "search", "iterations": 30}
    plan = six_node(method=method, progress=seen.append, **options)
    assert plan == six_node(method=method, **options)
    linear = wdmgroom.Objective.named(objective, plan.network, plan.demands)
    known = [report for report in seen if report.value is not None]
    sign = 1 if linear.maximises else -1
    values, shares = [sign * report.value for report in known], [report.share for report in seen]
    assert (values, shares) == (sorted(values), sorted(shares))
    assert len(known) > 1
    assert (known[-1].value, known[-1].share) == (linear.value(plan), 1)
    assert known[-1].carried == wdmgroom.measure(plan).carried
    assert all(sign * report.bound >= values[-1] and 0 <= report.gap <= 1 for report in known)


@pytest.mark.parametrize("searches", [1, 3])
def test_a_callback_ends_the_search_with_its_best_plan(searches):
    seen, start = [], six_node()

    def has_gained(report):
        seen.append(report)
        return (report.value or 0) > wdmgroom.measure(start).carried

    result = wdmgroom.improve(start, method=ENDLESS | {"searches": searches}, progress=has_gained)
    assert (result.status, wdmgroom.verify_plan(result.plan)) == ("stopped", [])
    assert result.before < seen[-2].value <= result.after <= result.bound


def test_ctrl_c_returns_the_best_plan_with_a_warning(ctrl_c):
    with pytest.warns(wdmgroom.WdmgroomWarning, match="stopped early"):
        plan = six_node(method=ENDLESS, progress=lambda now: now.share < 1 and ctrl_c())
    assert wdmgroom.measure(plan).carried >= wdmgroom.measure(six_node()).carried


def test_a_second_ctrl_c_is_raised(ctrl_c):
    with pytest.raises(KeyboardInterrupt):
        six_node(method=ENDLESS, progress=lambda now: ctrl_c() or ctrl_c())


def test_an_interrupted_run_is_not_stored(cli, write, ctrl_c, monkeypatch):
    study = write("study.toml", STUDY + 'solve.method = { type = "search", iterations = 20 }')
    with monkeypatch.context() as patch:
        patch.setattr(display, "describe_search", ctrl_c)
        assert cli("run", study, "--out", "out", "--no-report").code == 130
    assert wdmgroom.load_results("out").runs == []
    assert cli("run", study, "--out", "out", "--no-report").code == 0
    assert read_csv("out/runs.csv")[0]["status"] == "iteration limit"


def test_an_interrupted_improve_writes_its_best_plan(cli, ctrl_c, monkeypatch):
    wdmgroom.save_plan(six_node(), "plan.json")
    presses = itertools.chain([ctrl_c], itertools.repeat(lambda: None))
    monkeypatch.setattr(display.Display, "show", lambda *_: next(presses)())
    result = cli("improve", "plan.json", "--iterations", 10**9)
    assert (result.code, ": stopped" in result.out) == (130, True)
    assert wdmgroom.verify_plan("plan.improved.json") == []


@pytest.mark.parametrize("is_terminal", [False, True])
def test_the_command_shows_the_best_value_and_the_gap(is_terminal, capsys, monkeypatch):
    monkeypatch.setattr(display, "_SECONDS_BETWEEN_LINES", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setenv("COLUMNS", "100")
    monkeypatch.setenv("TERM", "xterm")
    monitor = display.ProgressMonitor()
    monitor.started(1, 0)
    monitor.search_watcher()(wdmgroom.SearchProgress(0.5, 1, 1234, 1234, 2468, 0.5))
    monitor.close()
    assert "best 1,234, gap 50.0%" in capsys.readouterr().err


def test_a_callbacks_own_error_is_not_blamed_on_the_method():
    with pytest.raises(ZeroDivisionError):
        six_node(method=ENDLESS, progress=lambda now: 1 / 0)


@pytest.mark.parametrize("options", [{"progress": 3}, {"jobs": 0}, {"jobs": 1.5}])
def test_bad_options_are_refused(options):
    with pytest.raises(wdmgroom.InputError, match=next(iter(options))):
        six_node(**options)


def test_several_searches_give_the_same_plan_on_any_cores():
    method = {"type": "search", "iterations": 20}
    several = six_node(method=method | {"searches": 3})
    assert several == six_node(method=method | {"searches": 3}, jobs=2)
    one = six_node(method=method)
    assert one == six_node(method=method, jobs=2)
    assert wdmgroom.measure(several).carried >= wdmgroom.measure(one).carried


@pytest.mark.parametrize(
    ("extra", "options", "processes"),
    [("", [], 2), ("", ["--jobs", 1], 1), ("replications = 2", ["--jobs", 1], 1)],
)
def test_only_a_lone_run_takes_the_cores(
    extra, options, processes, cli, write, tmp_path, monkeypatch
):
    monkeypatch.setattr(executors, "core_count", lambda: 2)
    study = write("study.toml", f'{extra}{STUDY}solve.method = {{type = "lottery", seconds = 600}}')
    plugin = write("lottery.py", LOTTERY)
    assert cli("run", study, "--plugin", plugin, "--no-report", *options).code == 0
    assert len(list(tmp_path.glob("ran-in-*"))) == processes


def test_searches_that_cannot_be_sent_are_run_here():
    seeds, lock = [], threading.Lock()

    def search(problem, _seconds):
        with lock:
            seeds.append(problem.seed)
        return wdmgroom.Solution(wdmgroom.Groomer(problem).plan())

    problem = wdmgroom.make_problem("six-node", **SIX_NODE)
    problem = attrs.evolve(problem, oversight=attrs.evolve(problem.oversight, cores=2))
    wdmgroom.best_of(problem, search, 4)
    assert (seeds[0], len(set(seeds))) == (problem.seed, 4)


def test_a_process_that_is_late_does_not_hold_up_the_result(monkeypatch):
    monkeypatch.setattr(parallel, "_SECONDS_TO_STOP", 0)

    def search(problem, _seconds):
        if problem.seed != first_seed:
            threading.Event().wait()
        return wdmgroom.Solution(wdmgroom.Groomer(problem).plan(), status="time limit")

    problem = wdmgroom.make_problem("six-node", **SIX_NODE)
    problem = attrs.evolve(problem, oversight=attrs.evolve(problem.oversight, cores=2))
    first_seed = problem.seed
    assert wdmgroom.best_of(problem, search, 2, seconds=0).status == "time limit"
