"""The settings and the finding that open the page, and the terminal's summary."""

import re
from pathlib import Path

import pytest

import wdmgroom
from support import LINE, SMALL
from wdmgroom.experiment.store.reader import FolderReader
from wdmgroom.report import text
from wdmgroom.report.runs import labels, summary
from wdmgroom.report.runs.findings import findings
from wdmgroom.report.runs.settings import settings_table
from wdmgroom.report.runs.study import Comparison, Part, read_parts

POLICY, LOAD = "solve.policy", "traffic.load"
NETWORK = {"links": LINE, "wavelengths": 2, "capacity": "OC-48"}
POISSON = {"type": "poisson", "requests": 200, "mix": {"OC-12": 3, "OC-3": 1}}


def row(policy, mean, half=None, load=1, metric="blocking"):
    low, high = (None, None) if half is None else (mean - half, mean + half)
    found = {f"{metric}_mean": mean, f"{metric}_low": low, f"{metric}_high": high}
    return {POLICY: policy, LOAD: load, "runs": 3, **found}


def pair(first, second, low, high, metric="blocking"):
    mean = second[f"{metric}_mean"] - first[f"{metric}_mean"]
    return Comparison(POLICY, first, second, {metric: {"mean": mean, "low": low, "high": high}})


def said(rows, pairs=(), keys=(POLICY,), is_dynamic=True):
    return " ".join(findings(Part("", is_dynamic, "OC-1", list(keys), {}, rows, list(pairs))))


@pytest.mark.parametrize(
    ("low", "high", "is_claimed"),
    [(0.01, 0.19, True), (-0.01, 0.21, False), (0, 0.2, False), (1e-17, 0.2, False)],
)
def test_a_difference_is_claimed_only_if_its_interval_excludes_zero(low, high, is_claimed):
    """Their own intervals are apart, but the paired one decides."""
    a, b = row("a", 0.1, 0.01), row("b", 0.2, 0.01)
    finding = said([a, b], [pair(a, b, low, high)])
    assert ("lower with policy = a than with b (by 0.100 ± 0.090)" in finding) == is_claimed
    assert ("lower" in finding, "show no difference." in finding) == (is_claimed, not is_claimed)


@pytest.mark.parametrize(("half", "is_claimed"), [(0.04, True), (0.06, False), (None, False)])
def test_without_pairs_the_intervals_must_not_overlap(half, is_claimed):
    rows = [row("a", 0.1, half, load=10), row("a", 0.2, half, load=20)]
    finding = said(rows, keys=[LOAD])
    assert ("lower with offered load = 10 Erlangs than with 20 Erlangs" in finding) == is_claimed
    assert ("lower" in finding) == is_claimed
    assert ("no difference is claimed" in finding) == (half is None)


def test_a_lead_that_reverses_is_told_with_its_reverse():
    means = [(0.1, 0.2), (0.1, 0.3), (0.5, 0.4), (0.5, 0.51)]
    rows = [(row("a", a, 0.5, load), row("b", b, 0.5, load)) for load, (a, b) in enumerate(means)]
    pairs = [
        pair(*two, b - a - 0.05, b - a + 0.05) for two, (a, b) in zip(rows, means, strict=True)
    ]
    finding = said([one for two in rows for one in two], pairs)
    assert (
        "a than with b (by 0.100 to 0.200, in 2 of 4 settings; the reverse holds in 1)" in finding
    )
    assert "In 1 of the 4 comparisons the intervals show no difference." in finding


def test_a_claim_from_one_of_several_settings_says_so():
    a, b, unmatched = row("a", 0.1, 0.01), row("b", 0.2, 0.01), row("c", 0.3, 0.01, load=2)
    finding = said([a, b, unmatched], [pair(a, b, 0.05, 0.15)], keys=[POLICY, LOAD])
    assert "than with b (by 0.100 ± 0.050, in the one setting compared)" in finding


def test_more_throughput_is_the_better_and_its_margin_is_in_points():
    a, b = (row(*given, 0.1, metric="throughput") for given in (("a", 0.9), ("b", 0.8)))
    finding = said([a, b], [pair(a, b, -0.12, -0.08, "throughput")], is_dynamic=False)
    assert "higher with policy = a than with b (by 10.0 ± 2.0 points)" in finding


@pytest.mark.parametrize(
    ("metric", "column", "cells"),
    [
        (
            "blocking",
            [(0, 0, 3.3e-4), (2.2e-4, 0, 1.18e-3), (0.137, 0.11, 0.164), (None, None, None)],
            ["< 0.00033", "0.00022 ± 0.00096", "0.13700 ± 0.02700", "-"],
        ),
        ("mean_hops", [(1, None, None), (1.234, None, None)], ["1.00", "1.23"]),
        ("throughput", [(1, 1, 1), (0.954, 0.903, 1.005)], ["100.0% ± 0.0%", "95.4% ± 5.1%"]),
        ("throughput", [(1, None, None), (0.9998, None, None)], ["100.00%", "99.98%"]),
        ("ber", [(1e-12, None, None), (0.5, None, None)], ["1.00e-12", "5.00e-01"]),
    ],
)
def test_a_column_has_one_format(metric, column, cells):
    assert text.estimates(metric, column) == cells


@pytest.mark.parametrize(
    ("key", "words"),
    [
        (LOAD, "offered load (Erlangs)"),
        (POLICY, "policy"),
        ("solve.policy.slope", "policy slope"),
        ("node.St. Louis.transceivers", "transceivers of node St. Louis"),
        ("mode.400G.reach", "reach of mode 400G (km)"),
        ("power.transceiver", "power per transceiver (W)"),
        ("seed", "seed"),
    ],
)
def test_a_key_in_words(key, words):
    assert labels.key_label(key) == words


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    listed = [[*ends, "OC-12"] for ends in ("AB", "BC", "AC")]
    cases = [{LOAD: 2}, {LOAD: 30}, {"traffic": listed}]
    experiment = {"replications": 2, "network": NETWORK, "traffic": POISSON, "case": cases}
    experiment["sweep"] = {POLICY: ["MinTH", "MinWL"]}
    with pytest.warns(wdmgroom.WdmgroomWarning, match="a warm-up of 20 requests"):
        results = wdmgroom.run(experiment, tmp_path_factory.mktemp("mixed"), jobs=1, report=False)
    return FolderReader(results.folder)


def test_the_settings_state_wavelengths_mix_and_warm_up(mixed):
    rows = settings_table(mixed).rows
    assert "wavelengths per fiber: 2" in dict(rows)["Network"]
    assert "mix of rates: OC-12 = 3, OC-3 = 1; " in dict(rows)["Traffic"]
    assert "warm-up (requests): a tenth of the measured requests" in dict(rows)["Traffic"]
    assert ["Varied", "offered load (Erlangs): 2, 30"] in rows


def test_static_and_dynamic_cases_are_summed_up_apart(mixed):
    dynamic, static = read_parts(mixed)
    assert (dynamic.keys, len(dynamic.rows), len(dynamic.comparisons)) == ([LOAD, POLICY], 4, 2)
    assert (static.keys, len(static.rows), len(static.comparisons)) == ([POLICY], 2, 1)
    assert summary.rate_table(dynamic, 9).header[2:] == ["OC-3", "OC-12"]
    assert summary.rate_table(static, 9) is None
    assert findings(static)[0] == "Throughput is 100.0% in every run."


def test_the_page_opens_with_the_settings_and_the_finding(mixed):
    page = wdmgroom.write_report(mixed.folder).read_text(encoding="utf-8")
    headings = re.findall("<h2>(.*)</h2>", page)
    assert headings[:3] == ["Settings", "Finding, dynamic traffic", "Finding, static traffic"]
    assert [heading for heading in headings if re.search("r[0-9a-f]{12}", heading)] == []
    drawn = {path.stem for path in (mixed.folder / "figures").glob("*.svg")}
    assert {"blocking", "blocking-by-rate", "mean_hops", "lightpaths_static"} <= drawn
    assert "throughput_static" not in drawn


@pytest.mark.parametrize(("content", "warning"), [("seed = 2", "edited"), ("[", "cannot be read")])
def test_a_changed_copy_of_the_experiment_is_not_taken_for_what_was_run(write, content, warning):
    wdmgroom.run(write("study.toml", SMALL), "out", report=False)
    assert warning not in settings_table(FolderReader("out")).footnote
    Path("out/experiment.toml").write_text(content)
    assert warning in settings_table(FolderReader("out")).footnote


def test_the_terminal_shows_plugin_metrics_and_paired_differences(cli, write):
    sweep = '[sweep]\n"solve.policy" = ["MinTH", "MinWL"]'
    study = write("study.toml", f'replications = 3\nmetrics = ["fill"]\n{SMALL}\n{sweep}')
    printed = cli("run", study, "--jobs", 1, "--no-report", "--out", "out").out
    means, differences = printed.split("Paired differences")
    results = wdmgroom.load_results("out")
    fill = [tuple(one[f"fill_{end}"] for end in ("mean", "low", "high")) for one in results.summary]
    assert [cell for cell in text.estimates("fill", fill) if cell not in means] == []
    (gain,) = (one for one in results.differences if one["metric"] == "fill")
    assert text.estimate("fill", gain["mean"], gain["low"], gain["high"]) in differences
    assert ("MinWL minus MinTH" in differences, "\nFinding\n" in differences) == (True, True)


def test_the_terminal_shows_one_plans_metrics_and_its_blocking_by_rate(cli, write):
    study = """
    metrics = ["fill"]
    network = { links = [["A", "B"]], wavelengths = 1, capacity = "OC-48" }
    traffic = [["A", "B", "OC-3", 2], ["A", "B", "OC-12", 4]]
    solve = { selection = "given" }
    """
    printed = " ".join(cli("run", write("study.toml", study), "--no-report").out.split())
    assert "OC-3 2 0 0.0% OC-12 4 1 25.0%" in printed
    assert "fill 87.5%" in printed


def test_the_finding_of_a_seek_is_the_value_sought():
    seek = {"key": "network.wavelengths", "between": [1, 8], "measure": "throughput", "at_least": 1}
    experiment = {"network": NETWORK, "traffic": [["A", "B", "OC-12", 9]], "seek": seek}
    results = FolderReader(wdmgroom.run(experiment, "out", report=False).folder)
    assert findings(read_parts(results)[0]) == [
        "The runs seek throughput at least 1. Wavelengths per fiber is then 3."
    ]
    assert "wavelengths" not in dict(settings_table(results).rows)["Network"]
