"""Each action of the explorer, in Chromium. What it then says is checked against the plan."""

import math
import re

import networkx as nx
import pytest

import wdmgroom
from support import ROOT
from support.browsing import CHROMIUM, Visitor, chromium
from support.plans import flexible_plan
from wdmgroom import Backup, Lightpath, Link, Network, Node, Plan, Risk, Route, RoutedDemand

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is absent")

NAMES = [
    "</script>",
    "<img src=x onerror=alert(1)>",
    "<!-- {{ 1 }} &amp;",
    "Köln 東京",
    "__proto__",
]


@pytest.fixture(scope="module")
def tab():
    with chromium() as browser:
        yield Visitor(browser)


@pytest.fixture
def visitor(tab):
    tab.complaints.clear()
    yield tab
    assert tab.complaints == []


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    experiment = {
        "network": {"topology": nx.cycle_graph(NAMES), "capacity": "OC-48"},
        "traffic": {"type": "random", "classes": [{"rate": "OC-12", "most": 4, "class": "<b>"}]},
        "sweep": {"network.wavelengths": [1, 3]},
    }
    return wdmgroom.run(experiment, tmp_path_factory.mktemp("study"), jobs=1)


def protected_plan():
    """On the square A B C D, with two fibers from A to D. The chord B > D shares a duct with A - B.

    Demands 0 and 1 have optical backups that share a slot on A > D. Demand 2 has a backup route,
    and the others have nothing.
    """
    corners = {"A": (0, 10), "B": (10, 10), "C": (10, 0), "D": (0, 0)}
    pairs = ["AB", "BA", "BC", "CB", "CD", "DC", "DA", "AD", "BD"]
    network = Network(
        [Node(name, longitude=x, latitude=y) for name, (x, y) in corners.items()],
        [Link(*ends, 4, 48, fibers=2 if ends == "AD" else 1, km=100) for ends in pairs],
        unit="OC-1",
        risks=[Risk("duct", [("A", "B"), ("B", "D")])],
        node_risks=True,
    )
    lightpaths = [
        Lightpath(10, "AB", [1], backup=Backup("ADCB", [1, 1, 1], fibers=[2, 1, 1])),
        Lightpath(11, "BC", [1], backup=Backup("BADC", [1, 1, 1], fibers=[1, 2, 1])),
        Lightpath(12, "AD", [1]),
        Lightpath(13, "ABCD", [2, 2, 2]),
        Lightpath(14, "CBA", [3, 3]),
        Lightpath(15, "BD", [4]),
    ]
    demands = [
        RoutedDemand("A", "B", 12, 3, [Route(3, [10])]),
        RoutedDemand("B", "C", 3, 5, [Route(5, [11])]),
        RoutedDemand("A", "D", 12, 2, [Route(2, [12], backup=[13])]),
        RoutedDemand("C", "D", 1, 9, [Route(7, [14, 12])], "no receiver"),
        RoutedDemand("B", "D", 1, 2, [Route(2, [15])]),
    ]
    return Plan(network, lightpaths, demands)


def explore(visitor, plan):
    return visitor.open(wdmgroom.view_plan(plan))


def amount(text):
    return int(text.replace(",", ""))


def assert_shows_totals(panel, plan):
    measures, unit = wdmgroom.measure(plan), plan.network.unit
    assert amount(panel.fact(f"offered ({unit})")) == measures.offered
    assert amount(panel.fact(f"carried ({unit})")) == measures.carried
    assert amount(panel.fact("lightpaths")) == len(plan.lightpaths)
    blocked = {row["reason"]: amount(row[unit]) for row in panel.tables.get("Blocked traffic", [])}
    assert blocked == measures.blocked


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_plan_opens_and_its_lists_are_whole(visitor, version):
    path = min((ROOT / f"tests/project/stored/version-{version}/plans").iterdir())
    plan = wdmgroom.load_plan(path)
    assert_shows_totals(explore(visitor, path), plan)
    assert visitor.press_button("Nodes").column("In the plan's order", "node") == [
        node.name for node in plan.network.nodes
    ]
    listed = visitor.press_button("Lightpaths").column("In the plan's order", "lightpath")
    assert listed == [str(lightpath.id) for lightpath in plan.lightpaths[:25]]


def test_the_map_pans_and_zooms_by_mouse(visitor):
    explore(visitor, protected_plan())
    mouse, a, c = visitor.page.mouse, visitor.place_of("A"), visitor.place_of("C")
    assert a[0] < c[0], "west is left"
    assert a[1] < c[1], "north is up"
    mouse.move(*a)
    mouse.down()
    mouse.move(a[0] + 50, a[1] + 30, steps=3)
    mouse.up()
    assert visitor.place_of("A") == pytest.approx([a[0] + 50, a[1] + 30], abs=1)
    assert visitor.read().title == "Overview", "a drag selects nothing"
    visitor.press_button("Show the whole map")
    assert visitor.place_of("A") == pytest.approx(a, abs=0.1)
    for button, times in [("Zoom in", 1.5), ("Zoom out", 1)]:
        visitor.press_button(button)
        apart = math.dist(visitor.place_of("A"), visitor.place_of("C"))
        assert apart == pytest.approx(times * math.dist(a, c), abs=1)
    # A real wheel's event arrives some time later, so one is dispatched instead.
    wheel = "(map, [clientX, clientY]) => map.dispatchEvent(new WheelEvent('wheel', {%s}))"
    visitor.page.locator("#map").evaluate(wheel % "clientX, clientY, deltaY: -200", a)
    assert visitor.place_of("A") == pytest.approx(a, abs=1), "it zooms about the pointer"
    assert visitor.place_of("C")[0] > c[0] + 100


def test_of_two_links_side_by_side_the_one_clicked_is_selected(visitor):
    places = {"A": (0, 0), "B": (40, 0), "C": (20, 0.4)}
    nodes = [Node(name, longitude=x, latitude=y) for name, (x, y) in places.items()]
    explore(visitor, Plan(Network(nodes, [Link("A", end, 1, 1) for end in "CB"]), [], []))
    assert visitor.click_map("Link A - C").title == "Link A - C"


def test_a_link_shows_its_spectrum(visitor):
    explore(visitor, flexible_plan())
    panel = visitor.click_map("Link B - C")
    assert (panel.fact("slots in use"), panel.fact("traffic (units)")) == ("6 of 10", "130")
    assert panel.tables["Lightpaths on B → C"] == [
        {"slots": "2-4", "lightpath": "0", "ends": "A → C", "fill": "100.0%"},
        {"slots": "7-9", "lightpath": "2", "ends": "B → C", "fill": "60.0%"},
    ]
    strip, block = visitor.page.locator(".strip"), visitor.page.locator(".strip .block").last
    whole, part = strip.bounding_box(), block.bounding_box()
    drawn = [(part["x"] - whole["x"]) / whole["width"], part["width"] / whole["width"]]
    assert drawn == pytest.approx([0.6, 0.3], abs=0.01)
    block.click()
    assert visitor.read().title == "Lightpath 2"


def test_a_link_shows_its_fibers_and_counts_a_shared_backup_once(visitor):
    plan = protected_plan()
    explore(visitor, plan)
    panel = visitor.click_map("Link D - A")
    assert panel.all("wavelengths in use") == ["0 of 4", "2 of 8"]
    rows = panel.tables["Lightpaths on A → D"]
    assert [(row["fiber"], row["λ"], row["lightpath"], row["fill"]) for row in rows] == [
        ("1", "1", "12", "64.6%"),
        ("2", "1", "10", "backup"),
        ("2", "1", "11", "backup"),
    ]
    others = [visitor.click_map(f"Link {ends}") for ends in ("A - B", "B - C", "C - D", "B - D")]
    uses = [use for each in [panel, *others] for use in each.all("wavelengths in use")]
    assert sum(int(use.split()[0]) for use in uses) == wdmgroom.measure(plan).wavelength_links


def test_a_lightpath_that_wraps_in_a_wide_band_is_drawn_in_both_strips(visitor):
    modes = [wdmgroom.Mode("wide", capacity=1, slots=8)]
    network = Network([Node("A"), Node("B")], [Link("A", "B", 192, 1)], modes=modes)
    explore(visitor, Plan(network, [Lightpath(0, "AB", [95], mode="wide", slots=8)], []))
    visitor.click_map("Link A - B")
    slot = visitor.page.locator(".strip").first.bounding_box()["width"] / 96
    widths = [block.bounding_box()["width"] for block in visitor.page.locator(".strip *").all()]
    assert [round(width / slot) for width in widths] == [2, 6]


def test_a_node_shows_its_equipment(visitor):
    plan = flexible_plan()
    explore(visitor, plan)
    panel, use = visitor.click_map("B"), wdmgroom.measure(plan).equipment["B"]
    assert {
        row["device"]: (row["used"], row["installed"]) for row in panel.tables["Equipment"]
    } == {
        "transmitters": (str(use.transmitters), "unlimited"),
        "receivers": (str(use.receivers), "unlimited"),
        "converters": ("0", "0"),
        "regenerators": ("1", "2"),
        "grooming inputs": ("1", "unlimited"),
        "grooming outputs": ("1", "unlimited"),
        "switched (units)": (str(use.switched), "40"),
    }
    assert panel.tables["Transponders"] == [{"mode": "elastic", "used": "1"}]
    assert panel.column("Lightpaths that begin or end here", "lightpath") == ["1", "2"]
    assert panel.column("Lightpaths that pass through", "lightpath") == ["0"]


def test_a_lightpath_shows_its_route_and_traffic(visitor):
    explore(visitor, flexible_plan())
    visitor.press_button("Lightpaths")
    panel = visitor.press_button("Lightpath 0")
    shown = [panel.fact(name) for name in ("load (units)", "mode", "slots wide", "km")]
    assert shown == ["100 of 100", "fixed", "3", "200"]
    assert panel.tables["Route"] == [
        {"link": "A → B", "at its start": "", "slots": "1-3", "km": "100"},
        {"link": "B → C", "at its start": "regenerated", "slots": "2-4", "km": "100"},
    ]
    visitor.press_button("Back")
    panel = visitor.press_button("Lightpath 2")
    assert panel.fact("load (units)") == "30 of 50"
    assert panel.column("Traffic", "demand") == ["0", "1"]
    assert panel.column("Traffic", "ends") == ["A → C", "B → C"]
    assert visitor.marked_nodes() == {"B", "C"}


def test_backups_are_shown_with_what_they_protect(visitor):
    explore(visitor, protected_plan())
    panel = visitor.find("lightpath 10")
    assert panel.column("Shared backup", "link") == ["A → D", "D → C", "C → B"]
    assert panel.column("Shared backup", "fiber") == ["2", "1", "1"]
    assert panel.column("Traffic", "units") == ["3 \N{MULTIPLICATION SIGN} OC-12"]
    assert panel.column("Traffic", "OC-1") == ["36"]
    assert visitor.find("demand 2").column("Backup of route 1", "lightpath") == ["13"]
    panel = visitor.press_button("Lightpath 13")
    assert (panel.fact("load (OC-1)"), panel.fact("held for backups")) == ("0 of 48", "24")
    assert panel.column("Backup routes", "demand") == ["2"]


def test_backup_routes_count_in_a_lightpaths_fill(visitor):
    explore(visitor, protected_plan())
    listed = visitor.press_button("Lightpaths").tables["In the plan's order"]
    on_link = visitor.click_map("Link C - D").tables["Lightpaths on C → D"]
    for rows in (listed, on_link):
        assert [row["fill"] for row in rows if row["lightpath"] == "13"] == ["50.0%"]
    assert visitor.page.get_by_title(re.compile(r"Lightpath 13 .* 50.0% full")).count() == 1


def test_a_duplex_lightpath_leads_to_its_way_back(visitor):
    links = [Link(*ends, 2, 12) for ends in ("AB", "BA")]
    network = Network([Node("A"), Node("B")], links, duplex=True)
    shapes = [("AB", [1]), ("AB", [2]), ("BA", [2]), ("BA", [1])]
    plan = Plan(network, [Lightpath(key, *shape) for key, shape in enumerate(shapes)], [])
    assert "every count is of both ways" in explore(visitor, plan).text
    visitor.find("lightpath 0")
    panel = visitor.press_button("The way back: lightpath 3")
    assert panel.tables["Route"] == [{"link": "B → A", "wavelength": "1"}]


def test_a_demand_shows_its_hops_and_why_the_rest_was_blocked(visitor):
    explore(visitor, flexible_plan())
    visitor.press_button("no path")
    panel = visitor.press_button("Demand 0")
    shown = [panel.fact(name) for name in ("units carried", "class", "most hops")]
    assert shown == ["6 of 8", "gold", "2"]
    assert "2 units blocked: no path. Wavelengths, converters" in panel.text
    assert panel.column("Route 1: 5 units", "lightpath") == ["0"]
    assert panel.column("Route 2: 1 unit", "ends") == ["A → B", "B → C"]
    assert "blocked" not in visitor.find("demand 1").text


def test_cutting_a_link_shows_what_is_saved_and_what_is_lost(visitor):
    explore(visitor, protected_plan())
    visitor.click_map("Link A - B")
    panel = visitor.press_button("Cut this link")
    assert [panel.fact(name) for name in ("hit (OC-1)", "saved by backups")] == ["43", "36"]
    now = {row["lightpath"]: row["now"] for row in panel.tables["Lightpaths cut"]}
    assert now == {"10": "on backup", "13": "dark", "14": "dark"}
    assert panel.tables["Demands hit"] == [
        {"demand": "3", "ends": "C → D", "saved": "0", "lost": "7"},
        {"demand": "0", "ends": "A → B", "saved": "36", "lost": "0"},
    ]
    visitor.press_button("Back")
    assert visitor.press_button("Cut all of duct").fact("lost") == "9"
    visitor.click_map("B")
    assert visitor.press_button("Fail this node").fact("lost at the node") == "53"


def test_every_cut_is_that_of_the_failure_analysis(visitor):
    plan = protected_plan()
    explore(visitor, plan)
    outcomes = wdmgroom.analyse_failures(plan).risks
    listed = visitor.press_button("Cuts").tables["The worst first"]
    assert [(row["cut"], amount(row["lost (OC-1)"])) for row in listed] == [
        (outcome.risk, outcome.lost) for outcome in sorted(outcomes, key=lambda each: -each.lost)
    ]
    for outcome in outcomes:
        panel = visitor.find(f"cut: {outcome.risk}")
        totals = [amount(panel.fact(name)) for name in ("hit (OC-1)", "saved by backups", "lost")]
        assert totals == [outcome.hit, outcome.saved, outcome.lost]
        by_demand = [
            sum(map(amount, panel.column("Demands hit", key))) for key in ("saved", "lost")
        ]
        assert by_demand == [outcome.saved, outcome.lost]


def test_a_search_finds_by_every_kind_of_name(visitor):
    explore(visitor, flexible_plan(fixed="Déjà"))
    assert visitor.search("DEJA").column("Lightpaths", "lightpath") == ["0"]
    assert visitor.search("low").column("Demands", "demand") == ["1"]
    assert visitor.search("blocked").column("Demands", "demand") == ["0"]
    assert "Nothing matches" in visitor.find("(z*").text
    assert visitor.search("").title == "Overview"
    best = [visitor.find(query).title for query in ("c", "c b", "lightpath 1", "cut b c")]
    assert best == ["C", "Link B - C", "Lightpath 1", "Cut: link B - C"]


def test_a_search_needs_only_a_plain_keyboard(visitor):
    names = ["Łódź", "Tromsø", "Gießen"]
    network = Network(map(Node, names), [Link(*names[:2], 1, 1)])
    explore(visitor, Plan(network, [Lightpath(0, names[:2], [1])], []))
    assert [visitor.find(query).title for query in ("lodz", "tromso", "giessen")] == names
    assert visitor.find("lodz -> tromso").title == "Lightpath 0"


def test_all_works_by_keyboard(visitor):
    explore(visitor, protected_plan())
    x, y = visitor.place_of("A")
    # Past the search box and three buttons.
    visitor.press_keys(*["Tab"] * 5, "ArrowRight", "ArrowUp")
    assert visitor.place_of("A") == pytest.approx([x - 60, y + 60], abs=0.1)
    visitor.press_keys("0", "+")
    assert visitor.place_of("A")[0] < x - 50
    visitor.press_keys("-")
    assert visitor.place_of("A") == pytest.approx([x, y], abs=0.1)
    assert visitor.press_keys("/", *"a b", "Enter").title == "Link A - B"
    # Past Back and the link's two nodes.
    assert visitor.press_keys(*["Tab"] * 4, "Enter").title == "Cut: link A - B"
    assert visitor.press_keys("Backspace").title == "Link A - B"
    assert visitor.press_keys("Escape").title == "Overview"
    assert visitor.press_keys("Shift+Tab", "Shift+Tab", "Enter").title == "Demands"
    # Past Back and four headings, to the most blocked.
    assert visitor.press_keys(*["Tab"] * 6, "Enter").title == "Demand 3"


def test_the_report_switches_between_runs_and_keeps_the_view(visitor, study):
    assert_shows_totals(visitor.open(study.folder / "report.html"), study.plan(1))
    runs = visitor.page.get_by_role("combobox", name="Run")
    runs.select_option(f"network.wavelengths = 3, replication = 1 ({study.runs[1]['run']})")
    assert_shows_totals(visitor.read(), study.plan(2))
    assert study.runs[0]["carried"] < study.runs[1]["carried"]
    visitor.press_button("Zoom in")
    link = visitor.find("köln __proto__")

    def length():
        return math.dist(*map(visitor.place_of, NAMES[3:]))

    before = length()
    runs.select_option(index=0)
    assert (visitor.read().title, length()) == (link.title, pytest.approx(before))
    assert link.all("wavelengths in use")[0].endswith("of 3")
    assert visitor.read().all("wavelengths in use")[0].endswith("of 1")


def test_names_stay_text_and_the_reports_figures_show(visitor, study, tmp_path):
    """Without the page's own ban on other scripts, so that the escaping alone is on trial."""
    report = (study.folder / "report.html").read_text(encoding="utf-8")
    text, bans = re.subn(r"<meta http-equiv[^>]*default-src 'none'[^>]*>", "", report)
    (tmp_path / "open.html").write_text(text, encoding="utf-8")
    visitor.open(tmp_path / "open.html")
    assert bans == 1
    assert {"</script>", "<!-- {{ 1 }} &amp;", "__proto__"} <= set(visitor.names_on_map())
    assert visitor.press_button("Nodes").column("In the plan's order", "node") == NAMES
    assert [visitor.find(name).title for name in NAMES] == NAMES
    assert visitor.find("<b>").fact("class") == "<b>"
    assert visitor.page.locator("script:not(.plan)").count() == 1
    widths = visitor.page.locator("img").evaluate_all("all => all.map(img => img.naturalWidth)")
    assert len(widths) == len(list((study.folder / "figures").glob("*.svg"))) > 0
    assert min(widths) > 100


@pytest.mark.parametrize("names", [[], ["A", "B"]])
def test_a_plan_with_nothing_in_it_opens(visitor, names):
    panel = explore(visitor, Plan(Network(map(Node, names), []), [], []))
    assert panel.fact("throughput") == "-"
    assert sorted(visitor.names_on_map()) == names
    assert "This plan has none." in visitor.press_button("Cuts").text


def test_on_275_nodes_only_what_can_be_read_is_drawn(visitor):
    grid = nx.grid_2d_graph(25, 11)
    names = {place: f"N{position}" for position, place in enumerate(grid)}
    nodes = [Node(name, longitude=x, latitude=y) for (x, y), name in names.items()]
    pairs = [(names[one], names[other]) for one, other in grid.to_directed().edges]
    plan = Plan(
        Network(nodes, [Link(*ends, 4, 1000) for ends in pairs]),
        [Lightpath(key, ends, [1]) for key, ends in enumerate(pairs)],
        [
            RoutedDemand(*ends, key + 1, 1, [Route(1, [key])])
            for key, ends in enumerate(pairs[:999])
        ],
    )
    assert_shows_totals(explore(visitor, plan), plan)
    assert visitor.names_on_map() == []
    visitor.page.locator("#map").focus()
    visitor.press_keys(*"+++")
    assert visitor.find("N274").title == "N274"
    found_and_neighbours = {"N274", "N273", "N263"}
    assert found_and_neighbours <= set(visitor.names_on_map()), "what is found comes into view"
    assert "N0" not in visitor.names_on_map()
    assert len(visitor.press_button("Demands").tables["The most blocked first"]) == 25
    visitor.press_button("Show more (974 left)")
    rates = visitor.press_button("rate").column("By rate", "rate")
    assert rates == [str(rate) for rate in range(999, 874, -1)]
