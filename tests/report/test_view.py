"""`wdmgroom view`, and which plans a page holds. test_explorer.py has the browser's part."""

import base64
import gzip
import json
import re
from pathlib import Path

import attrs
import numpy as np
import pytest

import wdmgroom
from support.plans import flexible_plan
from wdmgroom import Lightpath, Route, RoutedDemand
from wdmgroom.experiment.store.reader import FolderReader
from wdmgroom.report.explorer import equipment, runs
from wdmgroom.report.explorer.data import MEANINGS


def plans_in(html):
    packed = re.findall(r'class="plan">([^<]*)<', html)
    return [json.loads(gzip.decompress(base64.b64decode(text))) for text in packed]


def test_the_command_writes_a_page_and_replaces_only_its_own(cli, write):
    wdmgroom.save_plan(flexible_plan(), "saved/first.json")
    assert "Wrote first.html" in cli("view", "saved/first.json").out
    page = Path("first.html").read_bytes()
    assert [plan["carried"] for plan in plans_in(page.decode())] == [135]
    assert cli("view", "saved/first.json").code == 0
    assert Path("first.html").read_bytes() == page
    mine = write("mine.html", "<p>Mine</p>")
    for taken in ("mine.html", "saved/first.json", "saved"):
        refused = cli("view", "saved/first.json", "--out", taken)
        assert (refused.code, "exists" in refused.err) == (2, True)
    assert mine.read_text() == "<p>Mine</p>"
    assert wdmgroom.load_plan("saved/first.json") == flexible_plan()


def test_what_is_no_feasible_plan_is_refused(cli):
    wdmgroom.save_plan(attrs.evolve(flexible_plan(), lightpaths=[]), "bad.json")
    refused = cli("view", "bad.json")
    assert (refused.code, "infeasible" in refused.err) == (2, True)
    assert cli("view", "missing.json").code == 2
    with pytest.raises(wdmgroom.InputError, match="give a Plan"):
        wdmgroom.view_plan(None)
    assert list(Path().glob("*.html")) == []


def test_a_result_folder_is_refused_with_what_to_give_instead(cli):
    wdmgroom.save_plan(flexible_plan(), "study/plans/first.json")
    refused = cli("view", "study")
    assert (refused.code, "Open its report.html" in refused.err) == (2, True)


def test_a_plan_may_hold_numpys_numbers():
    network = wdmgroom.Network(map(wdmgroom.Node, "AB"), [wdmgroom.Link("A", "B", 2, 12)])
    one, key = np.int64(1), np.int64(7)
    lightpath = Lightpath(key, "AB", np.array([2]), fibers=[one])
    demand = RoutedDemand("A", "B", 3, one, [Route(one, [key])])
    page = wdmgroom.view_plan(wdmgroom.Plan(network, [lightpath], [demand]))
    (shown,) = plans_in(page.read_text(encoding="utf-8"))[0]["lightpaths"]
    assert (shown["id"], shown["wavelengths"], shown["load"]) == (7, [2], 3)


def test_every_reason_has_its_meaning():
    assert set(MEANINGS) == set(wdmgroom.Reason)


def test_a_nodes_limits_are_put_in_words():
    node = wdmgroom.Equipment(
        transmitters=[wdmgroom.TransceiverPool(2, [1, 2, 3, 7], modes=["fixed"], shared=["cards"])],
        converters=[wdmgroom.ConverterPool(None, [(1, 2)], neighbours=["B"])],
        shared=[wdmgroom.SharedPool("cards", 4)],
        switch=wdmgroom.Switch(granularity=12),
        forbidden_turns=[("A", "C")],
    )
    assert equipment.limits(attrs.evolve(flexible_plan().network, unit="OC-1"), node) == [
        "Transmitters: 2 on 1-3 or 7 in mode fixed drawing on cards.",
        "Converters: any number from 1 to 2 facing B.",
        "Only multiples of OC-12 are switched.",
        "The shared pool cards has 4.",
        "No lightpath passes from A to C.",
    ]


@pytest.fixture
def sweep():
    experiment = {
        "replications": 3,
        "network": {"links": [["A", "B"]], "capacity": 1},
        "traffic": [["A", "B", 1, 9]],
        "sweep": {"network.wavelengths": [1, 2, 3]},
    }
    return FolderReader(wdmgroom.run(experiment, "out", jobs=1, report=False).folder)


def explorer_on_the_last_run(reader):
    """Its HTML, and the position from 1 of each run that it offers."""
    ids = reader.run_ids()
    html = runs.explorer_of_runs(reader, ids[-1], reader.plan(ids[-1])).html
    assert re.findall(r"<option selected>.*\((\w+)\)", html) == [ids[-1]]
    return html, [ids.index(run) + 1 for run in re.findall(r"\((\w+)\)</option>", html)]


def test_a_report_holds_the_shown_run_and_each_configuration_before_more_replications(
    sweep, monkeypatch
):
    assert "of the 9 plans" not in explorer_on_the_last_run(sweep)[0]
    monkeypatch.setattr(runs, "MOST_PLANS", 5)
    html, offered = explorer_on_the_last_run(sweep)
    assert offered == [1, 2, 4, 7, 9]
    assert [plan["carried"] for plan in plans_in(html)] == [1, 1, 2, 3, 3]
    assert "holds 5 of the 9 plans" in html
    monkeypatch.setattr(runs, "MOST_PLAN_BYTES", 1)
    assert explorer_on_the_last_run(sweep)[1] == [9]


def test_a_damaged_or_infeasible_plan_is_named_and_left_out(sweep):
    first, second = sweep.run_ids()[:2]
    Path(f"out/plans/{first}.json").write_text("{")
    wdmgroom.save_plan(attrs.evolve(sweep.plan(second), lightpaths=[]), f"out/plans/{second}.json")
    html, offered = explorer_on_the_last_run(sweep)
    assert offered == [3, 4, 5, 6, 7, 8, 9]
    assert re.findall(r"run (\w+) is left out", html) == [first, second]
    assert "to keep this page small" not in html
