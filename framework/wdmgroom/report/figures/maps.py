"""A network's physical topology, alone or with what a plan puts on its links."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from wdmgroom.model.counting.channels import used_by_link
from wdmgroom.model.counting.spare import traffic_by_link
from wdmgroom.model.equipment import Switch
from wdmgroom.model.network import Network, Node
from wdmgroom.model.plan import Plan
from wdmgroom.model.routes.backups import optical_backups
from wdmgroom.report.figures.names import write_names
from wdmgroom.report.figures.style import COLOURS, GREY, Canvas, add_key, figure_of, new_axes
from wdmgroom.report.places import Placed, place_nodes
from wdmgroom.report.text import one_line

_MOST_LABELLED = 60
_MARKERS = {"full grooming": "o", "limited grooming": "s", "no grooming": "^"}
_FACES = {"no conversion": "white", "converts": "black"}
# The widths of an empty link and of a full one, and of a full one's outline, in points.
_THINNEST, _THICKEST, _OUTLINE = 1.3, 4.0, 1.3
# From blue for little to red for much: dimmed to show on white, and light enough for an outline.
_TRAFFIC_COLOURS = ListedColormap(0.9 * colormaps["turbo"](np.linspace(0.1, 0.88, 128))[:, :3])

Ends = tuple[str, str]
Entries = list[tuple[str, Artist]]


def draw_network(network: Network, canvas: Canvas = new_axes) -> Axes:
    placed = place_nodes(network)
    axes = _start(placed, canvas)
    lines = [[placed.places[name] for name in pair] for pair in _pairs(network)]
    axes.add_collection(LineCollection(lines, colors=GREY, linewidths=1.5 * _thinning(network)))
    add_key(axes, _draw_nodes(axes, network, placed), is_below=True)
    _name_nodes(axes, network, placed, canvas)
    return axes


def draw_physical(plan: Plan, canvas: Canvas = new_axes, placed: Placed | None = None) -> Axes:
    """Each direction of a link has the half at which it begins.

    Its colour shows the traffic that it carries, and its width the wavelengths in use.
    """
    network = plan.network
    placed = placed or place_nodes(network)
    axes = _start(placed, canvas)
    entries = _draw_links(axes, plan, placed) if network.links else []
    entries += _draw_nodes(axes, network, placed)
    if names := regenerating_nodes(plan):
        x, y = zip(*(placed.places[name] for name in names), strict=True)
        size = 150 if len(network.nodes) <= _MOST_LABELLED else 40
        rings = axes.scatter(x, y, size, "none", edgecolors=COLOURS[3], zorder=4)
        entries.append(("regenerates", rings))
    add_key(axes, entries, is_below=True)
    _name_nodes(axes, network, placed, canvas)
    return axes


def regenerating_nodes(plan: Plan) -> list[str]:
    paths = [*plan.lightpaths, *optical_backups(plan.lightpaths)]
    return sorted({name for path in paths for name in path.regenerators})


def _start(placed: Placed, canvas: Canvas) -> Axes:
    x, y = np.array(list(placed.places.values())).T
    stretch = 1 / max(0.2, math.cos(math.radians(y.mean()))) if placed.is_map else 1
    shape = stretch * np.ptp(y) / (np.ptp(x) or 1)
    tallest = 0.55 if len(x) <= 10 else 0.75 if len(x) <= 25 else 1.2
    axes = canvas(9, 1 + 7 * min(tallest, max(0.4, shape)))
    axes.set_aspect(stretch, adjustable="datalim")
    # Room for the outermost names. It counts as data, since a fixed aspect may eat into margins.
    across, up = (0.1, 0.06) if len(x) <= _MOST_LABELLED else (0.02, 0.02)
    across, up = across * np.ptp(x), up * np.ptp(y)
    axes.update_datalim([(x.min() - across, y.min() - up), (x.max() + across, y.max() + up)])
    axes.margins(0.01)
    axes.set_axis_off()
    return axes


def _pairs(network: Network) -> list[Ends]:
    """Each pair of neighbours once."""
    return list(dict.fromkeys((min(ends), max(ends)) for ends in network.links_by_ends))


def _thinning(network: Network) -> float:
    """Many links must be thinner."""
    return min(1, max(0.25, 20 / math.sqrt(len(network.links) or 1)))


def _draw_links(axes: Axes, plan: Plan, placed: Placed) -> Entries:
    links, used, traffic = plan.network.links_by_ends, used_by_link(plan), traffic_by_link(plan)
    halves = []
    for source, target in links:
        start, end = np.array(placed.places[source]), np.array(placed.places[target])
        halves.append([start, (start + end) / 2 if (target, source) in links else end])
    shares = np.array(
        [used[ends].total() / (link.wavelengths * link.fibers) for ends, link in links.items()]
    )
    thinning = _thinning(plan.network)
    if full := [half for half, share in zip(halves, shares, strict=True) if share == 1]:
        width = thinning * (_THICKEST + _OUTLINE)
        axes.add_collection(LineCollection(full, colors="black", linewidths=width, zorder=1))
    amounts = [traffic[ends] for ends in links]
    # The scale spans what occurs, so that links which are all busy can still be told apart.
    least, most = min(amounts), max(amounts)
    lines = LineCollection(
        halves,
        array=amounts,
        cmap=_TRAFFIC_COLOURS,
        clim=(least, most) if least < most else (0, most or 1),
        linewidths=thinning * _width(shares),
        zorder=2,
    )
    axes.add_collection(lines)
    axes.figure.colorbar(
        lines,
        cax=axes.inset_axes((1.01, 0.15, 0.018, 0.7)),
        ticks=MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]),
        format=StrMethodFormatter("{x:,.0f}"),
        label=f"traffic on the link ({one_line(plan.network.unit, 30)})",
    )
    things = "slots" if plan.network.modes else "wavelengths"
    entries: Entries = [
        (label, Line2D([], [], color=GREY, linewidth=thinning * _width(share)))
        for label, share in ((f"no {things} in use", 0), ("half in use", 0.5))
    ]
    outline = withStroke(linewidth=thinning * (_THICKEST + _OUTLINE), foreground="black")
    sample = Line2D([], [], color=GREY, linewidth=thinning * _THICKEST, path_effects=[outline])
    return [*entries, ("all in use", sample)]


def _width(share: Any) -> Any:
    return _THINNEST + share * (_THICKEST - _THINNEST)


def _draw_nodes(axes: Axes, network: Network, placed: Placed) -> Entries:
    size = 45 if len(network.nodes) <= 25 else 28 if len(network.nodes) <= _MOST_LABELLED else 10
    places = defaultdict(list)
    for node in network.nodes:
        places[_kind(network, node)].append(placed.places[node.name])
    entries: Entries = []
    for grooming, conversion in sorted(places):
        x, y = zip(*places[grooming, conversion], strict=True)
        marker, face = _MARKERS[grooming], _FACES[conversion]
        axes.scatter(x, y, size, face, marker=marker, edgecolors="black", lw=0.8, zorder=3)
        sample = Line2D([], [], marker=marker, mfc=face, color="black", linestyle="")
        entries.append((f"{grooming}, {conversion}", sample))
    return entries


def _name_nodes(axes: Axes, network: Network, placed: Placed, canvas: Canvas) -> None:
    if len(network.nodes) > _MOST_LABELLED:
        return
    figure = figure_of(axes)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    if canvas is new_axes:
        # Nothing more is drawn on a figure of our own, so it need not be laid out again.
        figure.set_layout_engine(None)
    axes.apply_aspect()
    write_names(axes, placed.places, _pairs(network), 8.5 if len(network.nodes) <= 25 else 7)


def _kind(network: Network, node: Node) -> tuple[str, str]:
    equipment, ports = node.equipment, node.equipment.grooming_ports
    has_all_ports = ports.inputs is None and ports.outputs is None
    extent = "full" if has_all_ports and equipment.switch == Switch() else "limited"
    converts = any(pool.size != 0 for pool in equipment.converters)
    grooming = f"{extent} grooming" if equipment.grooms and network.multiplexing else "no grooming"
    return grooming, "converts" if converts else "no conversion"
