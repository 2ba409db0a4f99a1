"""On one link, simulation must agree with queueing theory."""

import itertools

import pytest
import scipy.stats

import wdmgroom
from support import one_way
from support.arrivals import Recorder
from support.queueing import erlang_b

_NUMBERS = itertools.count()


def simulate(wavelengths, capacity, method="online", policy="MinTH", replications=1, **traffic):
    experiment = {
        "replications": replications,
        "network": {"links": one_way(["AB"]), "wavelengths": wavelengths, "capacity": capacity},
        "nodes": {"transceivers": wavelengths},
        "traffic": {"type": "poisson", "pairs": [["A", "B", 1]], "mix": {capacity: 1}, **traffic},
        "solve": {"method": method, "policy": policy},
    }
    return wdmgroom.run(experiment, f"out{next(_NUMBERS)}", jobs=1, report=False)


def kaufman_roberts(capacity, loads):
    """The blocking of each rate, given its load."""
    weights = [1.0]
    for used in range(1, capacity + 1):
        weights.append(
            sum(a * rate * weights[used - rate] for rate, a in loads.items() if rate <= used) / used
        )
    return {rate: sum(weights[capacity - rate + 1 :]) / sum(weights) for rate in loads}


def assert_within(row, name, expected):
    assert row[f"{name}_low"] < expected < row[f"{name}_high"]
    assert row[f"{name}_high"] - row[f"{name}_low"] < 0.2 * expected


def test_erlang_b_by_batch_means():
    (run,) = simulate(8, 48, load=5, requests=200_000).runs
    assert_within(run, "blocking", erlang_b(5, 8))
    carried = 5 * (1 - erlang_b(5, 8))
    assert run["mean_lightpaths"] == pytest.approx(carried, rel=0.01)
    assert run["wavelength_use"] == pytest.approx(carried / 8, rel=0.01)
    assert run["transceiver_use"] == pytest.approx(2 * carried / 32, rel=0.01)
    assert (run["requests"], run["operation_3"], run["mean_hops"]) == (200_000, 1, 1)
    assert run["blocking_no_transmitter"] == run["blocking"] == run["bandwidth_blocking"]


def test_erlang_b_by_replications():
    (summary,) = simulate(8, 48, replications=10, load=7, requests=20_000).summary
    assert_within(summary, "blocking", erlang_b(7, 8))


def test_the_intervals_cover_the_truth_about_95_times_in_100():
    runs = simulate(4, 48, replications=200, load=3, requests=5000).runs
    covered = sum(run["blocking_low"] < erlang_b(3, 4) < run["blocking_high"] for run in runs)
    assert 180 <= covered <= 198


def test_kaufman_roberts():
    """Four figures are checked at once, so their 95% interval is the simultaneous (Bonferroni)."""
    (run,) = simulate(1, 48, load=10, mix={1: 6, 3: 3, 12: 1}, requests=1_000_000).runs
    by_rate = kaufman_roberts(48, {1: 6, 3: 3, 12: 1})
    expected = {f"blocking_{rate}": blocking for rate, blocking in by_rate.items()}
    expected["bandwidth_blocking"] = (6 * by_rate[1] + 9 * by_rate[3] + 12 * by_rate[12]) / 27
    widening = scipy.stats.t.ppf(1 - 0.025 / 4, 19) / scipy.stats.t.ppf(0.975, 19)
    for name, blocking in expected.items():
        half_width = widening * (run[f"{name}_high"] - run[name])
        assert abs(run[name] - blocking) < half_width < 0.1 * blocking


@pytest.mark.parametrize(
    ("holding", "cv"),
    [("constant", 0), ("uniform", 3**-0.5), ("gamma", 2), ("lognormal", 0.7), ("pareto", 0.3)],
)
def test_holding_times_have_mean_one_and_their_variation(holding, cv):
    options = {} if holding in ("constant", "uniform") else {"cv": cv}
    traffic = {"type": "poisson", "load": 1, "requests": 400_000, "holding": holding, **options}
    problem = wdmgroom.make_problem([("A", "B")], wavelengths=1, capacity="OC-1")
    recorder = Recorder()
    wdmgroom.simulate(problem, traffic, metrics=[recorder])
    times = recorder.column("holding")
    assert (times.mean(), times.std()) == pytest.approx((1, cv), abs=0.02)


def test_nothing_blocked_is_an_upper_bound():
    results = simulate(40, 48, replications=3, load=1, requests=1000)
    assert results.runs[0]["blocking_high"] == pytest.approx(1 - 0.05 ** (1 / 1000))
    summary = results.summary[0]
    assert (summary["blocking_mean"], summary["blocking_high"]) == pytest.approx(
        (0, 1 - 0.05 ** (1 / 3000))
    )


def test_a_run_goes_on_until_it_is_precise_or_capped():
    (run,) = simulate(8, 48, {"type": "online", "precision": 0.02}, load=5, requests=5000).runs
    assert (run["status"], run["precision"] <= 0.02, run["requests"] > 50_000) == (
        "precision met",
        True,
        True,
    )
    assert run["blocking_high"] / run["blocking"] - 1 == pytest.approx(run["precision"])
    (run,) = simulate(
        8, 48, {"type": "online", "precision": 0.02, "max_requests": 7777}, load=5, requests=5000
    ).runs
    assert (run["status"], run["requests"]) == ("cap reached", 7777)
