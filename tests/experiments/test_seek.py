"""[seek] finds the value of a key at which a measure meets a target, or says why it cannot."""

import tomllib
from pathlib import Path

import attrs
import pytest
from scipy.optimize import brentq

import wdmgroom
from support import read_csv, timeless
from support.queueing import erlang_b, load_at_blocking

FEWEST = {"key": "network.wavelengths", "between": [1, 40], "measure": "throughput", "at_least": 1}
SEVEN_LIGHTPATHS = """
network = { links = [["A", "B"]], capacity = 4 }
traffic = [["A", "B", 4, 7]]
seek = { key = "network.wavelengths", between = [1, 40], measure = "throughput", at_least = 1 }
"""


def run(experiment, out="out", **options):
    return wdmgroom.run(experiment, out, **{"jobs": 1, "report": False, **options})


def seven(**seek):
    return tomllib.loads(SEVEN_LIGHTPATHS) | {"seek": FEWEST | seek}


@attrs.frozen
class Bumps:
    """1 with 4, 7, 8 or 9 wavelengths, and else 0."""

    def measure(self, plan):
        return {"bump": int(plan.network.wavelengths in (4, 7, 8, 9))}


def test_the_load_at_a_given_blocking_agrees_with_erlang_b():
    experiment = load_at_blocking(replications=5, requests=5000) | {
        "sweep": {"seek.at_most": [0.02, 0.1]}
    }
    results = run(experiment)
    for row in results.sought:
        exact = brentq(lambda load, row=row: erlang_b(load, 8) - row["seek.at_most"], 1, 10)
        assert row["low"] < exact < row["high"] < row["low"] + 0.2 * exact
        assert (row["status"], row["runs"]) == ("found", 5)
    for row in results.runs:
        tried = [trial for trial in results.trials if trial["run"] == row["run"]]
        met = max(trial["traffic.load"] for trial in tried if trial["meets"])
        missed = min(trial["traffic.load"] for trial in tried if not trial["meets"])
        assert row["traffic.load"] == met < missed < 1.0011 * met


def test_a_run_is_the_plain_run_at_the_value_that_it_found():
    experiment = load_at_blocking(replications=2, requests=2000)
    found = run(experiment).runs[1]
    del experiment["seek"]
    experiment["traffic"]["load"] = found["traffic.load"]
    (plain,) = timeless(run(experiment, "plain").runs[1:])
    del plain["run"]
    assert {column: found[column] for column in plain} == plain


def test_the_interval_covers_what_bisection_leaves_open():
    """The km alone decide, so the replications agree, though their other traffic differs."""
    experiment = {
        "replications": 3,
        "network": {"links": [["A", "B", 123.456]], "wavelengths": 8, "capacity": 100},
        "traffic": {"type": "random", "classes": [{"rate": 1, "probability": 1, "most": 99}]},
        "seek": FEWEST | {"key": "demands.max_km", "between": [0, 1000]},
    }
    (row,) = run(experiment).sought
    assert 123.3 < row["low"] < 123.456 < row["mean"] == pytest.approx(row["high"])


@pytest.mark.parametrize(
    ("seek", "value"),
    [
        ({}, 7),
        ({"between": [6, 7]}, 7),
        ({"between": [2, 40], "step": 2}, 8),
        ({"at_least": None, "at_most": 0.5}, 3),
        ({"key": "nodes.transceivers", "between": [0, 9]}, 7),
    ],
)
def test_whole_numbers(seek, value):
    experiment = seven(**seek)
    experiment["seek"] = {key: item for key, item in experiment["seek"].items() if item is not None}
    experiment["network"]["wavelengths"] = 20
    results = run(experiment)
    assert repr(results.runs[0][experiment["seek"]["key"]]) == str(value)
    assert len(results.plan().lightpaths) == min(value, 7)


@pytest.mark.parametrize(
    ("seek", "status", "value"),
    [
        ({"between": [1, 6]}, "never met", None),
        ({"between": [7, 9]}, "always met", None),
        ({"between": [1, 13], "measure": "bump"}, "not monotone", None),
        ({"between": [1, 9], "measure": "bump", "scan": 9}, "not monotone", 4),
    ],
)
def test_a_range_without_one_crossing_says_so(seek, status, value):
    results = run(seven(**seek) | {"metrics": [Bumps()]})
    (row,) = results.sought
    assert (row["status"], row["mean"]) == (f"{status} in 1 of 1", value)
    assert results.runs[0]["seek_status"] == status


def test_there_is_no_mean_of_only_the_replications_that_found_a_value():
    traffic = {"type": "random", "classes": [{"rate": 4, "probability": 1, "most": 8}]}
    results = run(seven(between=[1, 6]) | {"traffic": traffic, "replications": 8})
    (row,) = results.sought
    assert {run["seek_status"] for run in results.runs} == {"found", "never met"}
    assert (row["mean"], row["low"], row["most"]) == (None, None, None)


@pytest.mark.parametrize(
    ("seek", "words"),
    [
        ({"key": "network.wavelenghts"}, "unknown key"),
        ({"key": "seed"}, "cannot be sought"),
        ({"key": "wavelengths"}, 'seek.key = "wavelengths": .* with its section'),
        ({"key": "solve.policy"}, "expected the name"),
        ({"between": [0, 8]}, "whole number from 1"),
        ({"between": [1, 5000]}, "with network.wavelengths = 5000"),
        ({"between": [8, 1]}, "the lower first"),
        ({"at_most": 1}, "either `at_most` or `at_least`"),
        ({"step": 2}, "whole number of steps"),
        ({"step": 0}, "whole number of steps"),
        ({"step": 0.5}, "takes no fractions"),
    ],
)
def test_bad_input_is_refused_before_any_run(seek, words):
    with pytest.raises(wdmgroom.InputError, match=words):
        run(seven(**seek))
    assert not Path("out").exists()


def test_a_key_is_not_both_swept_and_sought():
    with pytest.raises(wdmgroom.InputError, match="is sought"):
        run(seven() | {"sweep": {"network.wavelengths": [1, 2]}})


def test_one_case_alone_cannot_seek():
    experiment = seven() | {"case": [{"network.wavelengths": 2}, {"seek": FEWEST}]}
    del experiment["seek"]
    with pytest.raises(wdmgroom.InputError, match="all configurations or none"):
        run(experiment)


def test_a_misspelt_measure_gets_the_nearest():
    with pytest.raises(wdmgroom.WdmgroomError, match=r"seek\.measure.*no such column.*throughput"):
        run(seven(measure="thruput"))


def test_the_command_shows_stores_resumes_and_explains(cli, write):
    write("s.toml", SEVEN_LIGHTPATHS + 'sweep."solve.policy" = ["MinTH", "MinWL"]')
    title = "Sought: network.wavelengths with throughput at least 1"
    assert title in cli("run", "s.toml", "--jobs", 1).out
    assert title in Path("results/s/report.html").read_text(encoding="utf-8")
    assert [row["mean"] for row in read_csv("results/s/seek.csv")] == ["7.0", "7.0"]
    assert {row["meets"] for row in read_csv("results/s/trials.csv")} == {"true", "false"}

    next(Path("results/s/runs").iterdir()).unlink()
    again = cli("run", "results/s/experiment.toml", "--out", "results/s", "--no-report")
    assert "1 of 2 runs were finished earlier" in again.err
    assert wdmgroom.explain("results/s", 0, run=1).network.wavelengths == 7


def test_the_command_says_what_to_do_about_a_range_that_is_too_narrow(cli, write):
    write("s.toml", SEVEN_LIGHTPATHS.replace("40", "4"))
    result = cli("run", "s.toml")
    assert (result.code, "Widen seek.between" in result.out) == (0, True)
    assert "found no value: never met" in cli("explain", "s.toml", 0).err


def test_there_is_no_empty_summary_when_no_run_found_a_value(cli, write):
    write("s.toml", "replications = 2" + SEVEN_LIGHTPATHS.replace("40", "4"))
    printed = cli("run", "s.toml", "--jobs", 1).out
    assert "never met in 2 of 2" in printed
    assert "Summary" not in printed


def test_other_experiments_seek_nothing():
    results = run({"network": {"topology": "six-node", "wavelengths": 1, "capacity": "OC-48"}})
    assert (results.sought, results.trials, Path("out/seek.csv").exists()) == ([], [], False)
