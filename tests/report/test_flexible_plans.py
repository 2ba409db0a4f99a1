"""Modes, regenerators, classes, power and duplex, wherever a plan is shown."""

from xml.etree import ElementTree

import networkx as nx
import pytest

import wdmgroom
from support import read_csv
from support.plans import flexible_plan
from wdmgroom.model.counting.channels import used_by_link
from wdmgroom.report import inventory, text
from wdmgroom.report.figures import usage
from wdmgroom.report.runs import summary
from wdmgroom.report.tables import Table, in_parts

PLAN = flexible_plan()
MODE, CLASS = "_$\\frac{$ <b>", "=1+1_[red]\x1b"
DUPLEX = {
    "network": {"links": [["A", "B", 100], ["B", "C", 100]], "slots": 384, "duplex": True},
    "mode": {MODE: {"capacity": "100G", "slots": 4, "reach": 100}},
    "nodes": {"grooming": "none"},
    "traffic": [["A", "C", "50G", 3]],
    "demands": {"class": CLASS},
}


def test_the_tables_of_a_plan():
    tables = inventory.total_tables(PLAN, 9) + inventory.site_tables(PLAN, 9)
    rows = {table.title: table.rows for table in tables}
    assert dict(rows["Resources"]) == {
        "lightpaths": "3",
        "wavelength-links": "11 of 20",
        "highest slot": "9 of 10",
        "mean hops": "1.15",
        "spectrum use": "55.0%",
        "fragmentation": "35.0%",
        "regenerators": "1",
        "power (W)": "50",
        "revenue": "15",
    }
    assert rows["Classes"][0] == ["gold", "160", "120", "75.0%", "1.17", "15"]
    assert rows["Modes in use"] == [["fixed", "1", "3", "1"], ["elastic", "2", "2 to 3", "0"]]
    assert [row[:2] for row in rows["Power"]] == [
        ["transceivers", "33"],
        ["regenerators", "7"],
        ["switching", "10"],
    ]
    assert rows["Equipment used"][1][-2:] == ["1 of 2", "20 of 40"]
    assert rows["Transponders by mode"] == [["A", "1", "1"], ["B", "-", "1"], ["C", "1", "1"]]


def test_each_lightpath_is_drawn_as_wide_as_its_slots():
    axes = usage.draw_wavelength_use(PLAN)
    (blocks,) = (drawn for drawn in axes.collections if drawn.get_zorder() == 3)
    spans = [tuple(path.get_extents().intervalx) for path in blocks.get_paths()]
    assert sorted(spans) == [(0.5, 3.5), (1.5, 4.5), (4.5, 6.5), (6.5, 9.5)]
    assert used_by_link(PLAN)["A", "B"].keys() == {1, 2, 3, 5, 6}


def test_the_export_has_modes_classes_and_transponders():
    wdmgroom.export_plan(PLAN, "out")
    keys = ("mode", "slots", "capacity", "load", "regenerators")
    assert [[row[key] for key in keys] for row in read_csv("out/lightpaths.csv")] == [
        ["fixed", "3", "100", "100", "B"],
        ["elastic", "2", "25", "25", ""],
        ["elastic", "3", "50", "30", ""],
    ]
    assert [row["class"] for row in read_csv("out/routes.csv")] == ["gold"] * 3 + ["low", ""]
    at_b = read_csv("out/equipment.csv")[1]
    assert (at_b["transponders_fixed"], at_b["transponders_elastic"]) == ("0", "1")
    assert nx.read_graphml("out/virtual-topology.graphml").edges["A", "C"]["assigned_slots"] == 3


def test_columns_by_class_are_named_and_plotted_like_their_measure():
    assert text.title("mean_hops_class_best_effort") == "mean hops, class best_effort"
    assert text.estimate("throughput_class_gold", 0.5) == "50.0%"
    names = ["carried_class_a", "blocking_class_a", "share_mode_QPSK", "first_class_share", "power"]
    row = {f"{name}_{part}": 1 for name in names for part in ("mean", "low")}
    assert summary.main_metrics([row]) == ["power", "blocking_class_a", "first_class_share"]


@pytest.mark.parametrize(("spectrum_use", "is_shown"), [(0.5, False), (None, True)])
def test_wavelength_use_is_shown_unless_it_repeats_spectrum_use(spectrum_use, is_shown):
    row = {"wavelength_use_mean": 0.5, "spectrum_use_mean": spectrum_use}
    row |= {"wavelength_use_low": None, "spectrum_use_low": None}
    assert ("wavelength_use" in summary.main_metrics([row])) == is_shown


def test_a_wide_table_is_split_and_loses_nothing():
    parts = in_parts(Table("Runs", "kabc", ["K123"], 1, "note"), 2)
    assert parts == [
        Table("Runs", ["k", "a", "b"], [["K", "1", "2"]]),
        Table("Runs, continued", ["k", "c"], [["K", "3"]], 1, "note"),
    ]


def texts_in(path):
    return set(ElementTree.parse(path).getroot().itertext())


@pytest.fixture(scope="module")
def duplex(tmp_path_factory):
    experiment = DUPLEX | {"sweep": {"nodes.regenerators": [2, 4]}}
    return wdmgroom.run(experiment, tmp_path_factory.mktemp("duplex"), jobs=1)


def test_names_of_modes_and_classes_stay_text_in_the_report(duplex):
    figures, page = duplex.folder / "figures", (duplex.folder / "report.html").read_text()
    assert ("&lt;b&gt;" in page, "<b>" in page, "\x1b" in page) == (True, False, False)
    assert MODE in texts_in(figures / "wavelength-use.svg")
    assert text.printable(CLASS) in texts_in(figures / "traffic-by-class.svg")
    assert (figures / "throughput_class_1.pdf").exists()
    assert [row[f"throughput_class_{CLASS}"] for row in duplex.runs] == [2 / 3, 1]


def test_a_duplex_plan_shows_each_pair_once_and_exports_both_ways(duplex):
    rows = {line for line in texts_in(duplex.folder / "figures/wavelength-use.svg") if "↔" in line}
    assert rows == {"A ↔ B\u00a0", "B ↔ C\u00a0"}
    wdmgroom.export_plan(duplex.plan(), "out")
    there, back = read_csv("out/lightpaths.csv")
    assert (there["way_back"], back["way_back"]) == (back["id"], there["id"])
    assert {row["class"] for row in read_csv("out/routes.csv")} == {f"'{CLASS}"}


def test_the_way_back_is_explained_with_its_mode_and_regenerator(duplex, cli):
    result = cli("explain", duplex.folder, "C", "A", "--run", 1, "--figure", "path.svg")
    printed = " ".join(result.out.split())
    assert "Demand 1: C -> A, 3 x 50G, of which 2 carried." in printed
    assert "together with its way back" in printed
    assert f"TxE(A, 1) transmitter, mode {MODE}, 4 slot(s)" in printed
    assert "WLE(A, B, 1) wavelength_link, slots 1 to 4" in printed
    assert "RgnE(B, 1, 1) regenerator" in printed
    assert "Placement 2: 1 unit(s) blocked" in printed
    assert {MODE, "regenerated", "first slot 1"} <= texts_in("path.svg")
