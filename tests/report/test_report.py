"""The page, its figures and the exports. Users' text stays text in all of them."""

import base64
import codecs
import re
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest

import wdmgroom
from support import LINE, SMALL, read_csv
from wdmgroom.report import text
from wdmgroom.report.figures import curves
from wdmgroom.report.figures.layout import lay_out
from wdmgroom.report.runs import summary
from wdmgroom_plugins.policies import LoadAware

SCRIPT = "<script>document.title='run'</script>"
NAMES = [SCRIPT, "=1+1", "$\\frac{$ [red]東", "_\x1b[2J"]
# `wavelengths` is 1 in every run, so it has no figure.
FIGURES = ["throughput", "lightpaths", "wavelength_links", "mean_hops"]
FIGURES += ["physical-topology", "virtual-topology", "wavelength-use", "blocked-traffic"]
FIGURES += ["failures"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    registry = wdmgroom.Registry().register(policies=dict.fromkeys(NAMES[:2], LoadAware))
    experiment = {
        "replications": 2,
        "network": {"topology": nx.cycle_graph(NAMES), "wavelengths": 1, "capacity": "OC-48"},
        "traffic": {"type": "random", "classes": [{"rate": "OC-12", "most": 4}]},
        "sweep": {
            "solve.policy": [SCRIPT, {"type": "=1+1", "slope": 1}, "MinWL"],
            "nodes.transceivers": [1, 2],
        },
    }
    return wdmgroom.run(experiment, tmp_path_factory.mktemp("report"), plugins=registry).folder


def test_the_page_is_one_file_and_the_figures_are_saved_too(folder):
    page = (folder / "report.html").read_text()
    assert re.findall(r'(?:src|href)="(?!data:)', page) == []
    embedded = [base64.b64decode(data) for data in re.findall(r"base64,([^\"]+)", page)]
    assert embedded == [(folder / "figures" / f"{name}.svg").read_bytes() for name in FIGURES]
    for name in FIGURES:
        pdf = (folder / "figures" / f"{name}.pdf").read_bytes()
        assert pdf.startswith(b"%PDF")
        # Publishers want fonts embedded, and refuse Type 3.
        assert b"/FontFile2" in pdf
        assert b"/Type3" not in pdf


def test_names_are_text_in_figures(folder):
    drawn = set(
        ElementTree.parse(folder / "figures" / "physical-topology.svg").getroot().itertext()
    )
    assert {"$\\frac{$ [red]東", "_\\x1b[2J", "=1+1"} <= drawn


def test_names_are_text_in_spreadsheets_and_the_terminal(folder, cli):
    assert "'=1+1(slope=1)" in {row["solve.policy"] for row in read_csv(folder / "runs.csv")}
    plan = next((folder / "plans").iterdir())
    assert cli("export", plan, "--out", "tables").code == 0
    assert "'=1+1" in [row["node"] for row in read_csv("tables/equipment.csv")]
    Path("study.toml").write_text(
        'network = { links = [["[red]x", "\\u001b[2J"]], wavelengths = 1, capacity = 1 }'
        "\ntraffic = []"
    )
    printed = cli("run", "study.toml").out
    assert ("[red]x" in printed, "\\x1b[2J" in printed, "\x1b" in printed) == (True, True, False)


@pytest.mark.parametrize(("name", "is_marked"), [("Koln", False), ("Köln", True)])
def test_a_csv_file_has_a_byte_order_mark_only_if_it_is_not_ascii(name, is_marked):
    """The name is a cell of equipment.csv, but only a heading of runs.csv."""
    experiment = {
        "network": {"links": [["Bonn", name]], "wavelengths": 1, "capacity": 1},
        "traffic": [["Bonn", name, 1]],
        "sweep": {f"node.{name}.transceivers": [1]},
    }
    wdmgroom.export_plan(wdmgroom.run(experiment, "out", report=False).plan(), "tables")
    for path in ("tables/equipment.csv", "out/runs.csv"):
        content = Path(path).read_bytes()
        assert content.startswith(codecs.BOM_UTF8) == is_marked
        assert (content.count(codecs.BOM_UTF8), name.encode() in content) == (is_marked, True)
    assert Path("tables/routes.csv").read_text("utf-8-sig").startswith("demand,source")


def test_a_swept_key_that_ends_in_mean_is_no_measure():
    row = {"traffic.size_mean": 3, "fill_mean": 0.5, "fill_low": None, "fill_high": None}
    assert summary.metrics_of([row]) == ["fill"]


def test_the_report_is_rebuilt_and_a_users_own_figure_is_kept(cli, write):
    results = wdmgroom.run(write("study.toml", "replications = 2" + SMALL), "out", report=False)
    mine, second = write("out/figures/mine.svg", "<svg/>"), results.runs[1]["run"]
    Path("out/runs.csv").unlink()
    assert cli("report", "out", "--run", second).code == 0
    page = Path("out/report.html").read_text()
    assert ("<h2>The plan with replication = 2</h2>" in page, f"Run {second}." in page) == (
        True,
        True,
    )
    assert (mine.exists(), len(read_csv("out/runs.csv"))) == (True, 2)
    assert cli("report", "elsewhere").code == 2


def rows(**values):
    return [dict(zip(values, row, strict=True)) for row in zip(*values.values(), strict=True)]


def test_the_plot_suits_the_swept_keys():
    grid = rows(policy="abab" * 3, w=[8, 8, 16, 16] * 3, load=[1] * 4 + [2] * 4 + [3] * 4)
    layout = lay_out(grid, ["policy", "w", "load"])
    assert (layout.axis, layout.series, list(layout.panels)) == (
        "load",
        "policy",
        [(("w", 8),), (("w", 16),)],
    )
    assert not lay_out(rows(policy="ab"), ["policy"]).is_numeric


def test_blocking_is_on_a_log_axis_that_holds_every_panel():
    means = [0.02, 0.2, 0, 0.001] * 2
    grid = rows(load=[1, 2] * 4, policy="aaaabbbb", w=[8, 8, 16, 16] * 2, blocking_mean=means)
    grid = [
        row
        | {
            "blocking_low": row["blocking_mean"] / 2,
            "blocking_high": 2 * row["blocking_mean"] or 3e-5,
        }
        for row in grid
    ]
    figure = curves.draw_curves(lay_out(grid, ["load", "policy", "w"]), "blocking")
    for axes in figure.axes:
        assert (axes.get_yscale(), axes.get_ylim()[0] <= 3e-5, axes.get_ylim()[1] >= 0.4) == (
            "log",
            True,
            True,
        )


def test_estimates_are_readable():
    assert text.estimate("lightpaths", 147.0, 138.91, 155.09) == "147.0 ± 8.1"
    assert text.estimate("throughput", 0.9071, 0.8731, 0.9411) == "90.7% ± 3.4%"
    assert text.estimate("blocking", 0.0, 0.0, 3e-5) == "< 0.000030"


def test_a_mean_that_rounds_to_zero_has_no_sign():
    assert text.estimate("cost", -0.3, -135.3, 134.7) == "0 ± 135"
    assert text.estimate("cost", -0.6, -135.6, 134.4) == "-1 ± 135"
    assert text.estimate("throughput", -0.0001, -0.0341, 0.0339) == "0.0% ± 3.4%"
    assert text.estimate("gap", -1e-9) == "0.0%"


def test_a_plan_as_tables_and_graphml():
    demands = [("A", "B", 12, 1), ("B", "C", 12, 1), ("A", "C", 12, 5)]
    plan = wdmgroom.solve(
        [(*ends, 10) for ends in LINE], demands, wavelengths=1, capacity=48, selection="given"
    )
    wdmgroom.export_plan(plan, "out")
    assert [list(row.values()) for row in read_csv("out/lightpaths.csv")] == [
        ["0", "A", "B", "A > B", "1", "10.0", "48", "48"],
        ["1", "B", "C", "B > C", "1", "10.0", "48", "48"],
    ]
    assert [
        (row["count"], row["lightpaths"], row["blocked"]) for row in read_csv("out/routes.csv")
    ][2:] == [
        ("3", "0 > 1", ""),
        ("2", "", "no path"),
    ]
    at_b = read_csv("out/equipment.csv")[1]
    assert list(at_b.values()) == ["B", "1", "1", "0", "1", "1", "0", "36"]
    assert list(nx.read_graphml("out/virtual-topology.graphml").edges(data="load")) == [
        ("A", "B", 48),
        ("B", "C", 48),
    ]
    with pytest.raises(wdmgroom.InputError, match="exists already"):
        wdmgroom.export_plan(plan, "out")
