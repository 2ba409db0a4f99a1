"""What the figures show, and that it can be seen."""

import itertools

import attrs
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.path import Path

import wdmgroom
from support import LINE
from support.plans import flexible_plan
from wdmgroom.report.figures import curves, maps, matrix, usage
from wdmgroom.report.figures.layout import RATE, lay_out
from wdmgroom.report.figures.style import render, styled
from wdmgroom.report.figures.sweeps import rate_layout
from wdmgroom.report.places import place_nodes


def grid(metric, estimates, policies="ab", loads=(1, 2)):
    settings = itertools.product(policies, loads)
    ends = [f"{metric}_{end}" for end in ("mean", "low", "high")]
    return [
        {"solve.policy": policy, "traffic.load": load, **dict(zip(ends, found, strict=True))}
        for (policy, load), found in zip(settings, estimates, strict=True)
    ]


def drawn(rows, metric):
    return curves.draw_curves(lay_out(rows, ["solve.policy", "traffic.load"]), metric).axes[0]


@pytest.mark.parametrize(("loads", "label"), [((1, 2), "offered load (Erlangs)"), ("xy", "policy")])
def test_the_axis_of_a_share_ends_at_100_percent_and_has_words(loads, label):
    axes = drawn(grid("throughput", [(1, 1, 1), (0.98, 0.93, 1.03)] * 2, loads=loads), "throughput")
    assert axes.get_ylim()[1] == 1
    assert axes.get_xlabel() == label
    assert axes.get_ylabel() == "throughput\n(% of offered traffic)"


def test_upper_bounds_that_coincide_are_drawn_apart():
    axes = drawn(grid("blocking", [(0, 0, 1e-4), (0.1, 0.05, 0.15)] * 3, "abc"), "blocking")
    marks = [line for line in axes.lines if line.get_fillstyle() == "none"]
    across = sorted(line.get_transform().transform(line.get_xydata())[0, 0] for line in marks)
    assert len(marks) == 3
    assert min(np.diff(across)) >= marks[0].get_markersize()
    assert axes.get_xlim()[0] < 1


def test_blocking_by_rate_has_a_line_for_each_rate_in_order():
    columns = {"blocking_OC-12": 0.2, "blocking_OC-3": 0.1, "blocking_no_path": 0.3}
    found = {f"{name}_{end}": mean for name, mean in columns.items() for end in ("mean", "low")}
    rows = [found | {"load": load} for load in (1, 2)]
    layout = rate_layout(rows, ["load"])
    assert (layout.axis, layout.series, layout.series_values) == ("load", RATE, ["OC-3", "OC-12"])
    assert [row["blocking_mean"] for row in layout.rows] == [0.1, 0.2, 0.1, 0.2]
    assert rate_layout(rows[:1], []).axis == RATE


def test_a_key_that_changes_with_the_series_makes_no_panels():
    rows = [{"load": load, "a": a, "b": 2 * a} for load in (1, 2, 3) for a in "xy"]
    layout = lay_out(rows, ["load", "a", "b"])
    assert (layout.series, len(layout.panels), layout.followers) == ("a", 1, ["b"])


@pytest.fixture(scope="module")
def plan():
    """A to C has a full lightpath and one a quarter full; B to A has one half full."""
    demands = [("A", "C", 12, 5), ("B", "A", 12, 2)]
    return wdmgroom.solve(LINE, demands, wavelengths=2, capacity=48)


def test_the_map_shows_each_direction_s_traffic_and_outlines_full_links(plan):
    outlines, halves, *_ = maps.draw_physical(plan).collections
    amounts = dict(zip(plan.network.links_by_ends, halves.get_array(), strict=True))
    assert amounts == {("A", "B"): 60, ("B", "C"): 60, ("B", "A"): 24, ("C", "B"): 0}
    places = place_nodes(plan.network).places
    assert {tuple(half[0]) for half in outlines.get_segments()} == {places["A"], places["B"]}


def test_the_matrix_counts_lightpaths_from_row_to_column(plan):
    axes = matrix.draw_virtual(plan)
    cells, legend = axes.collections[0], axes.get_legend()
    counts = {
        to_hex(patch.get_facecolor()): label.get_text()
        for patch, label in zip(legend.get_patches(), legend.get_texts(), strict=False)
    }
    found = {
        tuple(path.vertices[:4].mean(axis=0)): counts[to_hex(colour)]
        for path, colour in zip(cells.get_paths(), cells.get_facecolor(), strict=True)
    }
    assert found == {(2, 0): "2", (0, 1): "1"}


def test_the_spectrum_shows_how_full_each_lightpath_is(plan):
    axes = usage.draw_wavelength_use(plan)
    legend = axes.get_legend()
    names = {
        to_hex(patch.get_facecolor()): label.get_text()
        for patch, label in zip(legend.get_patches(), legend.get_texts(), strict=True)
    }
    found = sorted(names[to_hex(colour)] for colour in axes.collections[0].get_facecolor())
    assert found == ["25-50% full", "25-50% full", "50-75% full", "full", "full"]
    assert usage.lightpath_fills(flexible_plan()) == {0: 1, 1: 1, 2: 0.6}


@pytest.mark.parametrize("has_coordinates", [True, False])
def test_no_name_on_nsfnet_covers_a_link_or_another_name(has_coordinates):
    network = wdmgroom.make_problem("nsfnet", wavelengths=1, capacity=1).network
    if not has_coordinates:
        network = attrs.evolve(network, nodes=[wdmgroom.Node(node.name) for node in network.nodes])
    with styled():
        axes = maps.draw_physical(wdmgroom.Plan(network, [], []))
        axes.figure.draw_without_rendering()
        boxes = [name.get_window_extent().padded(-0.5) for name in axes.texts]
    places = place_nodes(network).places
    links = [
        Path(axes.transData.transform([places[a], places[b]])) for a, b in network.links_by_ends
    ]
    assert len(boxes) == 14
    assert not any(link.intersects_bbox(box, filled=False) for link in links for box in boxes)
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


def test_a_pdf_embeds_its_font_once(plan):
    with styled():
        assert render(maps.draw_physical(plan).figure, "pdf").count(b"/FontFile2") == 1
