"""Backups in measures, columns, files, tables and figures."""

import csv
import json
from pathlib import Path

import attrs
import networkx as nx
import pytest
from matplotlib.colors import to_hex

import wdmgroom
from wdmgroom import Backup, Lightpath, Link, Mode, Network, Node, Plan, Risk, Route, RoutedDemand
from wdmgroom.experiment.run.execution import plan_values, solve_verified
from wdmgroom.model.counting.channels import used_by_link
from wdmgroom.report import inventory
from wdmgroom.report.figures import usage
from wdmgroom.report.figures.maps import regenerating_nodes
from wdmgroom_plugins.metrics import Distance, Fill
from wdmgroom_plugins.protection.schemes import Shared

RING = [("A", "B", 100), ("B", "C", 100), ("C", "D", 100), ("D", "A", 100)]


def ring(wavelengths, **options):
    relays = wdmgroom.Equipment(
        converters=[wdmgroom.ConverterPool(1, [(1, 2)])], regenerators=[wdmgroom.RegeneratorPool(1)]
    )
    spans = [ends for a, b, _ in RING for ends in ((a, b), (b, a))]
    links = [Link(*ends, wavelengths, 12, km=100) for ends in spans]
    return Network([Node(name, equipment=relays) for name in "ABCD"], links, **options)


def optical_plan():
    """Two backups that are 2 slots wide: they share 1 slot on A -> D, and 2 on D -> C."""
    network = ring(8, modes=[Mode("wide", 12, slots=2)], risks=[Risk("duct", [("C", "D")])])
    first = Backup(list("ADCB"), [1, 2, 2])
    second = Backup(list("BADC"), [5, 2, 2], regenerators=["A"])
    lightpaths = [
        Lightpath(0, ["A", "B"], [1], mode="wide", slots=2, backup=first),
        Lightpath(1, ["B", "C"], [1], mode="wide", slots=2, backup=second),
    ]
    demands = [
        RoutedDemand("A", "B", 3, 3, [Route(2, [0])], "no backup", protected=True),
        RoutedDemand("B", "C", 3, 1, [Route(1, [1])]),
    ]
    return Plan(network, lightpaths, demands)


def connection_plan():
    """The backup route has 3/4 of the load of a lightpath of 2 links, and all of one of 1 link."""
    lightpaths = [
        Lightpath(0, ["A", "B"], [1]),
        Lightpath(1, ["A", "D", "C"], [1, 1]),
        Lightpath(2, ["C", "B"], [1]),
    ]
    demands = [
        RoutedDemand("A", "B", 3, 3, [Route(3, [0], backup=[1, 2])], protected=True),
        RoutedDemand("A", "C", 3, 1, [Route(1, [1])]),
    ]
    return Plan(ring(2, node_risks=True), lightpaths, demands)


def columns(plan):
    return plan_values(plan) | Fill().measure(plan) | Distance().measure(plan)


def test_the_columns_of_optical_backups():
    expected = {
        "protected": 6,
        "wavelength_links": 13,
        "backup_wavelength_links": 9,
        "spare_ratio": 9 / 4,
        "wavelengths": 6,
        "converters": 1,
        "backup_converters": 1,
        "regenerators": 1,
        "backup_regenerators": 1,
        "backup_lightpaths": 0,
        "backup_load": 0,
        "blocked_no_backup": 3,
        # D -> C and C -> B have 1 of 6 free slots apart, and B -> A has 2.
        "fragmentation": pytest.approx((1 / 6 + 1 / 6 + 2 / 6) / 8),
        "wavelength_km": 1300,
        "longest_lightpath_km": 300,
    }
    found = columns(optical_plan())
    assert {key: found[key] for key in expected} == expected


def test_the_columns_of_backup_routes():
    expected = {
        "protected": 9,
        "backup_wavelength_links": 0,
        "backup_lightpaths": 1,
        "backup_load": 18,
        "spare_ratio": 2.5 / 1.5,
        "switched": 9,
        "grooming_ports": 1,
        "mean_hops": 1,
        "fill": 30 / 36,
    }
    found = columns(connection_plan())
    assert {key: found[key] for key in expected} == expected


def test_only_a_run_with_protection_has_its_columns():
    plan = Plan(ring(2), [], [])
    assert plan_values(plan, True).keys() - plan_values(plan).keys() == {
        "protected",
        "spare_ratio",
        "blocked_no_backup",
        "backup_wavelength_links",
        "backup_converters",
        "backup_regenerators",
        "backup_lightpaths",
        "backup_load",
    }


@pytest.mark.parametrize("make", [optical_plan, connection_plan])
def test_a_plan_is_saved_with_its_risks_and_backups(make):
    wdmgroom.save_plan(make(), "plan.json")
    assert wdmgroom.verify_plan("plan.json") == []
    assert wdmgroom.load_plan("plan.json") == make()


def test_the_keys_of_backups_in_a_file():
    plan = optical_plan()
    backup = Backup(list("ADCB"), [1, 1, 1], fibers=[1, 1, 1], dedicated=True)
    lightpaths = [attrs.evolve(plan.lightpaths[0], backup=backup)]
    wdmgroom.save_plan(Plan(plan.network, lightpaths, connection_plan().demands), "plan.json")
    data = json.loads(Path("plan.json").read_text())
    assert data["network"]["risks"] == [{"name": "duct", "links": [["C", "D"]]}]
    assert data["lightpaths"][0]["backup"] == {
        "nodes": ["A", "D", "C", "B"],
        "wavelengths": [1, 1, 1],
        "fibers": [1, 1, 1],
        "dedicated": True,
    }
    assert data["demands"][0]["routes"] == [{"count": 3, "lightpaths": [0], "backup": [1, 2]}]
    assert [demand.get("protected") for demand in data["demands"]] == [True, None]


def exported(plan, name):
    wdmgroom.export_plan(plan, name)
    with Path(name, f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_optical_backups_are_exported():
    row = exported(optical_plan(), "lightpaths")[1]
    assert {key: value for key, value in row.items() if key.startswith("backup")} == {
        "backup_nodes": "B > A > D > C",
        "backup_wavelengths": "5 > 2 > 2",
        "backup_fibers": "",
        "backup_regenerators": "A",
        "backup_km": "300",
        "backup_dedicated": "false",
    }
    graph = nx.read_graphml("lightpaths/virtual-topology.graphml")
    assert graph.edges["A", "B"]["backup_nodes"] == "A > D > C > B"


def test_backup_routes_are_exported():
    loads = [(row["load"], row["backup_load"]) for row in exported(connection_plan(), "lightpaths")]
    assert loads == [("9", "0"), ("3", "9"), ("0", "9")]
    routes = [(row["protected"], row["backup"]) for row in exported(connection_plan(), "routes")]
    assert routes == [("true", "1 > 2"), ("false", "")]


def test_the_tables_show_backups():
    tables = {table.title: table for table in inventory.total_tables(optical_plan(), 10)}
    assert [row[1] for row in tables["Protection"].rows] == [
        "6 of 9",
        "2 of 2",
        "9",
        "1",
        "1",
        "225.0%",
    ]
    assert tables["Modes in use"].rows == [["wide", "2", "2", "1"]]


def test_the_figures_show_backups():
    plan = optical_plan()
    assert sum(use.total() for use in used_by_link(plan).values()) == 13
    assert regenerating_nodes(plan) == ["A"]
    axes = usage.draw_wavelength_use(plan)
    legend = axes.get_legend()
    labels = {
        to_hex(patch.get_facecolor()): text.get_text()
        for patch, text in zip(legend.get_patches(), legend.get_texts(), strict=True)
    }
    blocks = max(axes.collections, key=lambda drawn: len(drawn.get_facecolor()))
    assert sorted(labels[to_hex(colour)] for colour in blocks.get_facecolor()) == (
        ["backup"] * 2 + ["backup that shares slots"] * 4 + ["wide"] * 2
    )


def problem_on_ring(protection, traffic=(("A", "B", 3),)):
    problem = wdmgroom.make_problem(RING, list(traffic), wavelengths=1, capacity=12)
    return attrs.evolve(problem, protection=protection)


def test_distance_counts_the_backups_of_a_dynamic_run():
    chunk = wdmgroom.Requests([0, 1, 4], [9, 9, 9], [0, 0, 0], [1, 1, 1], rate=[4, 4, 4])
    stream = wdmgroom.Stream([chunk], 3, rates=[4])
    found = wdmgroom.simulate(problem_on_ring(Shared(), ()), stream, metrics=[Distance()])
    assert (found["wavelength_km"], found["longest_lightpath_km"]) == pytest.approx((400, 300))


@attrs.frozen
class Insisting:
    """A method with a protection of its own, whatever the problem's."""

    protection: object
    marks: bool = False

    def solve(self, problem):
        groomer = wdmgroom.Groomer(attrs.evolve(problem, protection=self.protection))
        wdmgroom.ingproc(groomer)
        plan = groomer.plan()
        marked = [attrs.evolve(demand, protected=True) for demand in plan.demands]
        return attrs.evolve(plan, demands=marked) if self.marks else plan


@pytest.mark.parametrize(
    ("asked", "method", "message"),
    [
        (Shared(), Insisting(None), r"demand 0 \(A -> B\) without protection"),
        (Shared(), Insisting(None, marks=True), "survival: the risk link A - B"),
        (None, Insisting(Shared()), "the problem does not ask for"),
    ],
)
def test_a_method_must_protect_what_the_problem_asks(asked, method, message):
    with pytest.raises(wdmgroom.PluginError, match=message):
        solve_verified(method, problem_on_ring(asked))


def test_a_demand_of_which_nothing_is_carried_is_marked_as_the_problem_asks():
    solution, _ = solve_verified(Insisting(None), problem_on_ring(Shared(), [("A", "B", 13)]))
    assert solution.plan.demands[0].protected


STUDY = """
traffic = { type = "list", demands = [["A", "B", 3, 2], ["A", "E", 3, 1]] }
[network]
links = [["A", "B"], ["B", "C"], ["C", "A"], ["C", "E"]]
wavelengths = 1
capacity = 12
[solve]
protection = %s
"""


@pytest.mark.parametrize(
    ("protection", "backup"),
    [
        ('"shared"', "shared backup 0"),
        ('"dedicated"', "dedicated backup 0"),
        ('{ type = "dedicated", level = "connection" }', "backup route 1"),
    ],
)
def test_a_protected_run_is_summarised_and_explained(cli, write, protection, backup):
    def said(*arguments):
        return " ".join(cli(*arguments).out.split())

    summary = said("run", write("study.toml", STUDY % protection), "--out", "out", "--no-report")
    assert "spare over working wavelength-links 200.0%" in summary
    (row,) = wdmgroom.load_results("out").runs
    assert (row["protected"], row["spare_ratio"], row["blocked_no_backup"]) == (6, 2, 3)
    explained = said("explain", "out", "A", "B")
    assert f"1: 2 unit(s) working 0 A > B 1 {backup} A > C > B 1 > 1" in explained
    assert "1 unit(s) blocked: no backup." in said("explain", "out", "A", "E")


def test_the_report_of_a_protected_run_shows_its_backups(write):
    wdmgroom.run(write("study.toml", STUDY % '"shared"'), "out")
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "protected traffic" in page
    assert "What backups hold counts as in use." in page
