"""A plan's virtual topology, as a matrix of lightpaths from each node to each other."""

import math
from collections import Counter

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from wdmgroom.model.network import Network
from wdmgroom.model.plan import Plan
from wdmgroom.report.figures.style import GREY, Canvas, add_key, new_axes
from wdmgroom.report.text import one_line

MOST_NAMED = 60
_MOST_CLASSES = 6
_MOST_VECTOR_CELLS = 5000
_CORNERS = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])


def draw_virtual(plan: Plan, canvas: Canvas = new_axes) -> Axes:
    """A cell's colour counts the lightpaths from its row's node to its column's."""
    network = plan.network
    is_named = len(network.nodes) <= MOST_NAMED
    names = [node.name for node in network.nodes] if is_named else _neighbours_together(network)
    position = {name: index for index, name in enumerate(names)}
    counts = Counter(
        (position[path.nodes[-1]], position[path.nodes[0]]) for path in plan.lightpaths
    )
    side = min(8.5, 3.4 + 0.14 * len(names))
    axes = canvas(max(side, 5), side + 0.3)
    last = len(names) - 0.5
    axes.set(xlim=(-0.5, last), ylim=(last, -0.5), xticks=[], yticks=[], aspect="equal")
    axes.spines[:].set(visible=True, color=GREY)
    classes = _classes(max(counts.values(), default=1))
    colours = colormaps["viridis_r"](np.linspace(0.25, 1, max(2, len(classes))))
    faces = [colours[(count - 1) // len(classes[0])] for count in counts.values()]
    squares = [_CORNERS + cell for cell in counts]
    cells = PolyCollection(squares, facecolors=faces, linewidths=0)
    cells.set_rasterized(len(squares) > _MOST_VECTOR_CELLS)
    axes.add_collection(cells, autolim=False)
    entries: list[tuple[str, Artist]] = [
        (_class_name(members), Patch(color=colour))
        for members, colour in zip(classes, colours, strict=False)
    ]
    if is_named:
        _name_and_rule(axes, names)
        entries.append(("joined by a link", _mark_links(axes, network, position)))
    else:
        axes.set_xlabel(f"target: the {len(names):,} nodes, neighbours close together")
        axes.set_ylabel("source, in the same order")
    two_way = "two-way " if network.duplex else ""
    add_key(axes, entries, f"{two_way}lightpaths from the row's node to the column's")
    return axes


def _classes(most: int) -> list[range]:
    """The counts from 1 to `most`, in a few ranges of one length."""
    step = math.ceil(most / _MOST_CLASSES)
    return [range(first, first + step) for first in range(1, most + 1, step)]


def _class_name(counts: range) -> str:
    return str(counts[0]) if len(counts) == 1 else f"{counts[0]} to {counts[-1]}"


def _neighbours_together(network: Network) -> list[str]:
    """In this order, short lightpaths lie near the diagonal."""
    import networkx as nx

    # Numbers, not names: the order of a set of names would differ from one process to the next.
    graph: nx.Graph[int] = nx.empty_graph(len(network.nodes))
    graph.add_edges_from((network.index(a), network.index(b)) for a, b in network.links_by_ends)
    return [network.nodes[index].name for index in nx.utils.cuthill_mckee_ordering(graph)]


def _name_and_rule(axes: Axes, names: list[str]) -> None:
    size, last = 8.5 if len(names) <= 25 else 7, len(names) - 0.5
    texts = [one_line(name, 20) for name in names]
    is_short = max(map(len, texts)) <= 2
    # Text, not ticks: each tick costs Matplotlib several artists.
    for index, text in enumerate(texts):
        axes.text(-0.5, index, f"{text}\u00a0", ha="right", va="center", size=size)
        if is_short:
            axes.text(index, last + 0.1, text, ha="center", va="top", size=size)
        else:
            axes.text(index, last, f"{text}\u00a0", ha="center", va="top", size=size, rotation=90)
    between = np.arange(0.5, last)
    axes.hlines(between, -0.5, last, color="#e4e6e9", linewidth=0.6)
    axes.vlines(between, -0.5, last, color="#e4e6e9", linewidth=0.6)


def _mark_links(axes: Axes, network: Network, position: dict[str, int]) -> Line2D:
    columns = [position[link.target] for link in network.links]
    rows = [position[link.source] for link in network.links]
    size = 4 if len(position) <= 25 else 2.5
    (dots,) = axes.plot(columns, rows, "o", mfc="white", mec="black", mew=0.5, markersize=size)
    return dots
