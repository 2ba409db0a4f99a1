"""The layered auxiliary graph with a demand's paths marked, after the paper's Figs. 2 to 4.

Of a large network, only the nodes and layers that the paths touch are drawn.
"""

import itertools
from pathlib import Path

import attrs
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch

from wdmgroom.engine.routing.edges import INPUT, OUTPUT, Edge, Vertex
from wdmgroom.errors import InputError
from wdmgroom.experiment.run.explanation import Attempt, Explanation, can_draw
from wdmgroom.files.storage import write_atomically
from wdmgroom.report.figures.style import COLOURS, GREY, new_figure, render, styled
from wdmgroom.report.text import number, one_line

_FORMATS = ("svg", "pdf", "png")
_MOST_PANELS = 6
_PORT_GAP = 0.36
_BENDS = {"wavelength_link": 0.17, "lightpath": 0.17, "transmitter": 0.16, "receiver": 0.16}
_KIND_COLOURS = {"lightpath": COLOURS[0], "regenerator": "#9fd8c4"}
_MARKED = COLOURS[1]
_BEHIND_TEXT = {"facecolor": "white", "alpha": 0.85, "linewidth": 0, "pad": 1}


@attrs.frozen
class Grid:
    """The nodes of a panel from left to right, and its layers from the bottom up."""

    nodes: list[str]
    layers: list[int]

    def place(self, vertex: Vertex) -> tuple[float, float]:
        across = self.nodes.index(vertex.node) + (vertex.port - 0.5) * _PORT_GAP
        return across, self.layers.index(vertex.layer) + 1


def save_layers(explanation: Explanation, path: Path) -> None:
    file_format = path.suffix.casefold().removeprefix(".")
    if file_format not in _FORMATS:
        raise InputError("end the name with .svg, .pdf or .png.", str(path), "figure")
    if not explanation.attempts:
        raise InputError("drawn only for a demand with traffic. Leave it out.", str(path), "figure")
    shown = list(enumerate(explanation.attempts, 1))
    if len(shown) > _MOST_PANELS:
        shown = [*shown[: _MOST_PANELS - 1], shown[-1]]
    grids = [_grid(explanation, attempt) for _, attempt in shown]
    heights = [0.9 + 0.8 * len(grid.layers) for grid in grids]
    with styled():
        figure = new_figure(2.7 + 1.5 * max(len(grid.nodes) for grid in grids), sum(heights))
        cells = figure.add_gridspec(len(shown), height_ratios=[len(grid.layers) for grid in grids])
        for panel, (position, attempt) in enumerate(shown):
            axes = figure.add_subplot(cells[panel])
            _draw_edges(axes, grids[panel], attempt)
            _draw_vertices(axes, grids[panel], explanation, attempt)
            axes.set_title(_title(explanation, attempt, position))
        handles, labels = axes.get_legend_handles_labels()
        figure.legend(handles, labels, loc="outside lower center", ncols=2)
        write_atomically(path, render(figure, file_format))


def _title(explanation: Explanation, attempt: Attempt, position: int) -> str:
    outcome = f"blocked: {one_line(explanation.demand.blocked)}"
    if attempt.edges:
        outcome = f"operation {attempt.operation}, weight {number(attempt.weight)}"
    of_what = ", of the way back" if attempt.is_of_way_back else ""
    return f"Placement {position} of {len(explanation.attempts)}{of_what}: {outcome}"


def _ends(explanation: Explanation, attempt: Attempt) -> tuple[Vertex, Vertex]:
    source, target = explanation.demand.source, explanation.demand.target
    if attempt.is_of_way_back:
        source, target = target, source
    access = explanation.network.wavelengths + 2
    return Vertex(source, access, OUTPUT), Vertex(target, access, INPUT)


def _grid(explanation: Explanation, attempt: Attempt) -> Grid:
    network = explanation.network
    if can_draw(network):
        return Grid([node.name for node in network.nodes], list(range(1, network.wavelengths + 3)))
    source, target = _ends(explanation, attempt)
    crossed = [source, *(edge.head for edge in attempt.edges), target]
    nodes = list(dict.fromkeys(vertex.node for vertex in crossed))
    return Grid(nodes, sorted({vertex.layer for vertex in crossed}))


def _draw_edges(axes: Axes, grid: Grid, attempt: Attempt) -> None:
    marked = dict.fromkeys((edge.tail, edge.head, edge.kind) for edge in attempt.edges)
    others = dict.fromkeys(attempt.graph.edges(data="kind") if attempt.graph else ())
    for tail, head, kind in others | marked:
        is_marked = (tail, head, kind) in marked
        start, end = grid.place(tail), grid.place(head)
        bend = _BENDS.get(kind, 0) / max(1, abs(start[0] - end[0])) ** 0.7
        if kind == "regenerator" and tail.layer == head.layer:
            # Straight, it would hide the bypass edge.
            bend = -0.6
        arrow = FancyArrowPatch(
            start,
            end,
            arrowstyle="-|>",
            mutation_scale=11 if is_marked else 7,
            connectionstyle=f"arc3,rad={-bend}",
            color=_MARKED if is_marked else _KIND_COLOURS.get(kind, GREY),
            linewidth=2.2 if is_marked else 0.7,
            shrinkA=4,
            shrinkB=4,
            zorder=3 if is_marked else 2,
        )
        axes.add_patch(arrow)
    for edge in attempt.edges:
        if label := _label(edge):
            axes.annotate(
                label,
                grid.place(edge.head),
                (0, -18 if edge.kind == "regenerator" else -12),
                textcoords="offset points",
                ha="center",
                va="top",
                color=_MARKED,
                fontsize=8,
                bbox=_BEHIND_TEXT,
                zorder=5,
            )


def _label(edge: Edge) -> str | None:
    if edge.mode is not None:
        return f"{one_line(edge.mode, 20)}\n{edge.slots} slot(s)"
    if edge.kind == "regenerator":
        return "regenerated"
    return None


def _draw_vertices(axes: Axes, grid: Grid, explanation: Explanation, attempt: Attempt) -> None:
    for port, face, name in ((INPUT, "white", "input port"), (OUTPUT, "black", "output port")):
        vertices = map(Vertex._make, itertools.product(grid.nodes, grid.layers, [port]))
        x, y = zip(*map(grid.place, vertices), strict=True)
        axes.scatter(x, y, 34, face, edgecolors="black", zorder=4, label=name)
    for name, vertex in zip(("source", "target"), _ends(explanation, attempt), strict=True):
        at = grid.place(vertex)
        axes.annotate(name, at, (0, 7), textcoords="offset points", ha="center", color=_MARKED)
    network = explanation.network
    noun = "first slot" if network.modes else "wavelength"
    upper = {network.wavelengths + 1: "lightpath", network.wavelengths + 2: "access"}
    rows = range(1, len(grid.layers) + 1)
    for row in rows:
        axes.axhspan(row - 0.4, row + 0.4, color="#f3f5f7", zorder=0)
    axes.set_yticks(rows, [upper.get(layer, f"{noun} {layer}") for layer in grid.layers])
    axes.set_xticks(range(len(grid.nodes)), [one_line(name, 16) for name in grid.nodes])
    axes.set(xlim=(-0.5, len(grid.nodes) - 0.5), ylim=(0.3, len(rows) + 0.5), frame_on=False)
    axes.tick_params(length=0)
