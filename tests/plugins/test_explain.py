from pathlib import Path

import pytest

import wdmgroom
from support import SMALL

STUDY = """
nodes = { transceivers = 2 }
solve = { policy = "MinWL", selection = "given" }
network = { links = [[2, 1], [1, 0]], wavelengths = 2, capacity = "OC-48" }
[traffic]
type = "list"
demands = [[1, 0, "OC-12", 2], [2, 0, "OC-12", 9], [1, 0, "OC-3", 1]]
"""


def test_each_placement_is_shown_edge_by_edge(cli, write):
    text = " ".join(cli("explain", write("study.toml", STUDY), 2, 0).out.split())
    assert "Demand 1: 2 -> 0, 9 x OC-12, of which 6 carried." in text
    assert "Placement 1: 2 of 9 unit(s), by operation 4" in text
    assert (
        "TxE(2, 1) transmitter 20 WLE(2, 1, 1) wavelength_link 1,000 RxE(1, 1) receiver 20" in text
    )
    assert "LPE(1, 0) lightpath 0 1 DmxE(0) demux 0 total 1,041" in text
    assert "Placement 4: 3 unit(s) blocked: no receiver." in text


def test_a_result_folder_is_explained_and_drawn(write):
    results = wdmgroom.run(write("study.toml", "replications = 2" + SMALL), "out", report=False)
    run = results.runs[1]["run"]
    explanation = wdmgroom.explain("out", 5, run=run, figure="path.svg")
    assert explanation.demand == results.plan(run).demands[5]
    assert sum(it.carried for it in explanation.attempts) == explanation.demand.carried_count
    assert "Placement 1 of" in Path("path.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([1, 0], "several demands. Give one's number: 0 (2 x OC-12), 2 (1 x OC-3)"),
        ([0, 1], "has no demand"),
        ([3], "Give 0 to 2"),
        ([0, "--run", 2], "no such run"),
        ([0, "--figure", "a.doc"], ".svg, .pdf or .png"),
    ],
)
def test_what_cannot_be_explained(cli, write, arguments, message):
    result = cli("explain", write("study.toml", STUDY), *arguments)
    assert result.code == 2
    assert message in result.err
