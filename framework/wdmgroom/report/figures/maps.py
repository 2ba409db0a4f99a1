"""A plan's physical and virtual topologies, on a map where nodes have coordinates."""

import math
from collections import Counter, defaultdict

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from wdmgroom.model.equipment import Switch
from wdmgroom.model.network import Network, Node
from wdmgroom.model.plan import Plan
from wdmgroom.model.routes.backups import optical_backups
from wdmgroom.report.figures.style import COLOURS, new_figure
from wdmgroom.report.figures.usage import used_by_link
from wdmgroom.report.places import place_nodes
from wdmgroom.report.text import one_line

_MOST_LABELLED = 60
_MARKERS = {"full grooming": "o", "limited grooming": "s", "no grooming": "^"}
_FACES = {"no conversion": "white", "converts": COLOURS[4]}


class Drawing:
    """Where each node is drawn; the same for both topologies."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.network = network = plan.network
        paths = [*plan.lightpaths, *optical_backups(plan.lightpaths)]
        self.regenerating = sorted({name for path in paths for name in path.regenerators})
        placed = place_nodes(network)
        self.places, self.is_map, self.guessed = placed.places, placed.is_map, placed.guessed

    def physical(self) -> Figure:
        figure, axes = self._start()
        used = used_by_link(self.plan)
        fullest: dict[tuple[str, ...], float] = {}
        for ends, link in self.network.links_by_ends.items():
            pair, share = tuple(sorted(ends)), used[ends].total() / (link.wavelengths * link.fibers)
            fullest[pair] = max(share, fullest.get(pair, 0))
        lines = self._lines(axes, fullest, "viridis_r", 2.5, (0, 1))
        label = "slots in use" if self.network.modes else "wavelengths in use"
        figure.colorbar(lines, ax=axes, shrink=0.7, format=PercentFormatter(1), label=label)
        return figure

    def virtual(self) -> Figure:
        figure, axes = self._start()
        ends = ((lightpath.nodes[0], lightpath.nodes[-1]) for lightpath in self.plan.lightpaths)
        counts = Counter(tuple(sorted(pair)) for pair in ends)
        label = "lightpaths, both ways"
        if self.network.duplex:
            counts = Counter({pair: count // 2 for pair, count in counts.items()})
            label = "two-way lightpaths"
        span = (0, max(counts.values(), default=1))
        lines = self._lines(axes, dict(counts), "viridis_r", 1.2, span)
        figure.colorbar(lines, ax=axes, shrink=0.7, ticks=MaxNLocator(integer=True), label=label)
        return figure

    def _lines(
        self,
        axes: Axes,
        values: dict[tuple[str, ...], float],
        colours: str,
        width: float,
        span: tuple[float, float],
    ) -> LineCollection:
        pairs = sorted(values, key=values.__getitem__)
        lines = LineCollection(
            [[self.places[name] for name in pair] for pair in pairs],
            array=[values[pair] for pair in pairs],
            cmap=colours,
            clim=span,
            linewidths=width * min(1, max(0.25, 12 / math.sqrt(len(pairs) or 1))),
            zorder=1,
        )
        axes.add_collection(lines)
        return lines

    def _start(self) -> tuple[Figure, Axes]:
        x, y = np.array(list(self.places.values())).T
        stretch = 1 / max(0.2, math.cos(math.radians(y.mean()))) if self.is_map else 1
        shape = stretch * np.ptp(y) / (np.ptp(x) or 1)
        figure = new_figure(8, 1.4 + 6 * min(1, max(0.45, shape)))
        axes = figure.add_subplot()
        axes.set_aspect(stretch, adjustable="datalim")
        axes.margins(0.09)
        if self.is_map:
            axes.xaxis.set_major_formatter(_degrees("W", "E"))
            axes.yaxis.set_major_formatter(_degrees("S", "N"))
            axes.grid()
        else:
            axes.set_axis_off()
        self._draw_nodes(figure, axes)
        return figure, axes

    def _draw_nodes(self, figure: Figure, axes: Axes) -> None:
        nodes = self.network.nodes
        is_small = len(nodes) <= _MOST_LABELLED
        places = defaultdict(list)
        for node in nodes:
            places[_kind(self.network, node)].append(self.places[node.name])
        kinds = sorted(places)
        handles: list[Artist] = []
        for kind in kinds:
            x, y = zip(*places[kind], strict=True)
            marker, face = _MARKERS[kind[0]], _FACES[kind[1]]
            axes.scatter(
                x, y, 50 if is_small else 10, face, marker=marker, edgecolors="black", zorder=3
            )
            handles.append(Line2D([], [], marker=marker, mfc=face, color="black", linestyle=""))
        labels = [", ".join(kind) for kind in kinds]
        if self.regenerating:
            x, y = zip(*(self.places[name] for name in self.regenerating), strict=True)
            size = 170 if is_small else 40
            handles.append(axes.scatter(x, y, size, "none", edgecolors=COLOURS[1], zorder=4))
            labels.append("regenerates")
        figure.legend(handles, labels, loc="outside lower center", ncols=min(3, len(labels)))
        for name, (dx, dy) in self._label_sides().items() if is_small else ():
            axes.annotate(
                one_line(name, 24),
                self.places[name],
                (6 * dx, 6 * dy),
                textcoords="offset points",
                ha="center",
                va="bottom" if dy > 0 else "top",
                fontsize=8 if len(nodes) <= 25 else 6,
                bbox={"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.6},
                in_layout=False,
            )

    def _label_sides(self) -> dict[str, tuple[int, int]]:
        """Above the node, unless its nearest neighbour is there."""
        points, sides = np.array(list(self.places.values())), {}
        for name, place in self.places.items():
            across, up = (points - place).T
            # Labels are wide and low, so height counts more. The nearest of all is the node itself.
            nearest = points[np.argsort(np.hypot(across, 3 * up))[1]]
            sides[name] = (0, 1 if nearest[1] <= place[1] else -1)
        return sides


def _kind(network: Network, node: Node) -> tuple[str, str]:
    equipment, ports = node.equipment, node.equipment.grooming_ports
    has_all_ports = ports.inputs is None and ports.outputs is None
    extent = "full" if has_all_ports and equipment.switch == Switch() else "limited"
    converts = any(pool.size != 0 for pool in equipment.converters)
    grooming = f"{extent} grooming" if equipment.grooms and network.multiplexing else "no grooming"
    return grooming, "converts" if converts else "no conversion"


def _degrees(negative: str, positive: str) -> FuncFormatter:
    return FuncFormatter(lambda value, _: f"{abs(value):g}°{negative if value < 0 else positive}")
