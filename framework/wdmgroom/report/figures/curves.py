"""A measure against the swept keys, with error bars."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import attrs
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from wdmgroom.experiment.store.reader import Row
from wdmgroom.experiment.store.statistics import is_number
from wdmgroom.report.figures.style import COLOURS, MARKERS, new_figure
from wdmgroom.report.text import is_blocking, is_share, one_line, title

MOST_PANELS, MOST_SERIES, MOST_CATEGORIES = 12, 14, 40


@attrs.frozen
class Layout:
    """One key along the axis, one told apart by colour, and a panel for each mix of the rest."""

    axis: str
    is_numeric: bool
    axis_values: list[Any]
    series: str | None
    series_values: list[Any]
    panels: dict[tuple[tuple[str, Any], ...], list[Row]]

    @property
    def is_legible(self) -> bool:
        few_on_axis = self.is_numeric or len(self.axis_values) <= MOST_CATEGORIES
        few_series = len(self.series_values) <= MOST_SERIES
        return few_on_axis and few_series and len(self.panels) <= MOST_PANELS


def lay_out(rows: Sequence[Row], keys: Sequence[str]) -> Layout | None:
    """The numeric key with the most values goes along the axis. None if nothing varies."""
    values = {key: list(dict.fromkeys(row[key] for row in rows)) for key in keys}
    varied = [key for key in keys if len(values[key]) > 1]
    if not varied:
        return None
    numeric = {key: all(map(is_number, values[key])) for key in varied}
    axis = max(varied, key=lambda key: (numeric[key], len(values[key])))
    # A key that follows from the axis, as in a list of cases, would split each line into points.
    rest = [
        key for key in varied if len({(row[axis], row[key]) for row in rows}) > len(values[axis])
    ]
    series = max(rest, key=lambda key: (not numeric[key], len(values[key])), default=None)
    panels = defaultdict(list)
    for row in rows:
        panels[tuple((key, row[key]) for key in rest if key != series)].append(row)
    series_values = values[series] if series else [None]
    return Layout(axis, numeric[axis], values[axis], series, series_values, dict(panels))


def draw_curves(layout: Layout, metric: str) -> Figure:
    count = len(layout.panels)
    columns = 2 if count == 4 else min(3, count)
    lines = math.ceil(count / columns)
    figure = new_figure(2.0 + 3.2 * columns, 0.7 + 2.8 * lines)
    first = None
    for position, (where, rows) in enumerate(layout.panels.items(), 1):
        axes = figure.add_subplot(lines, columns, position, sharey=first)
        first = first or axes
        axes.set_yscale("log" if is_blocking(metric) else "linear")
        for index, value in enumerate(layout.series_values):
            own = [row for row in rows if layout.series is None or row[layout.series] == value]
            with_mean = [row for row in own if row.get(f"{metric}_mean") is not None]
            _draw_series(axes, layout, with_mean, metric, index)
        settings = (f"{one_line(key, 40)} = {one_line(value, 40)}" for key, value in where)
        axes.set_title("\n".join(settings))
    # Panels share their scale, so it is set only once all are drawn.
    for axes in figure.axes:
        _dress(axes, layout, metric)
    if layout.series is not None:
        labels = [one_line(value, 40) for value in layout.series_values]
        handles = [Line2D([], [], **_look(layout, index)) for index in range(len(labels))]
        widest = max(map(len, labels)) + 8
        figure.legend(
            handles,
            labels,
            title=one_line(layout.series, 60),
            loc="outside upper center",
            ncols=max(1, min(len(labels), (25 + 40 * columns) // widest)),
        )
    return figure


def _look(layout: Layout, index: int) -> dict[str, Any]:
    return {
        "color": COLOURS[index % len(COLOURS)],
        "marker": MARKERS[index % len(MARKERS)],
        "markersize": 5 if len(layout.axis_values) <= MOST_CATEGORIES else 1,
        "linewidth": 1.3,
        "linestyle": "-" if layout.is_numeric else "",
    }


def _draw_series(axes: Axes, layout: Layout, rows: list[Row], metric: str, index: int) -> None:
    shift = 0.6 * ((index + 0.5) / len(layout.series_values) - 0.5)
    points, bounds = [], []
    for row in rows:
        at = (
            row[layout.axis]
            if layout.is_numeric
            else layout.axis_values.index(row[layout.axis]) + shift
        )
        mean, low, high = (row[f"{metric}_{part}"] for part in ("mean", "low", "high"))
        if is_blocking(metric) and not mean:
            bounds += [(at, high)] if high else []
        else:
            low, high = (mean, mean) if low is None else (low, high)
            # An interval that reaches 0 has no end on a log axis; a decade stands for it.
            low = mean / 10 if is_blocking(metric) and low <= 0 else low
            points.append((at, mean, mean - low, high - mean))
    look = _look(layout, index)
    if points:
        x, y, below, above = zip(*sorted(points), strict=True)
        errors = [[max(0, error) for error in side] for side in (below, above)]
        axes.errorbar(x, y, errors if any(above) else None, capsize=3, elinewidth=0.9, **look)
    if bounds:
        # Nothing was blocked, which a log axis cannot show: mark the upper bound, hollow.
        axes.plot(*zip(*bounds, strict=True), "v", color=look["color"], fillstyle="none")


def _dress(axes: Axes, layout: Layout, metric: str) -> None:
    axes.set_xlabel(one_line(layout.axis, 60))
    axes.set_ylabel(one_line(title(metric), 40))
    axes.grid(axis="y")
    if is_share(metric):
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{100 * value:.6g}%"))
    elif is_blocking(metric):
        low, high = axes.get_ylim()
        axes.set_ylim(
            10 ** math.floor(math.log10(low)), min(1.1, 10 ** math.ceil(math.log10(high)))
        )
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.yaxis.set_minor_formatter(NullFormatter())
    else:
        axes.ticklabel_format(axis="y", useOffset=False)
    if not layout.is_numeric:
        labels = [one_line(value, 40) for value in layout.axis_values]
        is_crowded = max(map(len, labels)) * len(labels) > 45
        slant: dict[str, Any] = {"rotation": 25, "ha": "right"} if is_crowded else {}
        axes.set_xticks(range(len(labels)), labels, **slant)
        axes.set_xlim(-0.5, len(labels) - 0.5)
    elif all(isinstance(value, int) for value in layout.axis_values):
        axes.xaxis.set_major_locator(MaxNLocator(nbins=8, integer=True, steps=[1, 2, 5, 10]))
