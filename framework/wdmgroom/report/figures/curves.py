"""A measure against the swept keys, with error bars."""

import math
import textwrap
from collections import defaultdict
from itertools import pairwise
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from matplotlib.transforms import offset_copy

from wdmgroom.experiment.store.reader import Row
from wdmgroom.report.figures.layout import MOST_CATEGORIES, Layout
from wdmgroom.report.figures.style import COLOURS, MARKERS, add_key, figure_of, new_figure
from wdmgroom.report.runs.labels import key_label, measure_label, setting_text, value_text
from wdmgroom.report.runs.study import estimate_of
from wdmgroom.report.text import estimates, is_blocking, is_share

_LINE_STYLES = ("-", "--", "-.", ":")
_HATCHES = ("", "///")
# Shares that may well be above 100%.
_UNBOUNDED = ("spare_ratio", "gap", "gap_if_rearranged")
# The letters of bars' labels that fit side by side in a panel.
_LABEL_LETTERS = 42
_MOST_TICKED = 7
_WHOLE_TICKS_FROM = 4
# Keys whose greatest value is so many times their least get a log axis.
_WIDE_RANGE = 100
# Upper bounds often coincide, so they stand this many points apart.
_BOUNDS_APART = 7


def draw_curves(layout: Layout, metric: str, unit: str = "") -> Figure:
    panels = {
        where: rows
        for where, rows in layout.panels.items()
        if any(row.get(f"{metric}_mean") is not None for row in rows)
    }
    count = len(panels)
    columns = 2 if count == 4 else min(3, count)
    lines = math.ceil(count / columns)
    figure = new_figure(2.0 + 3.2 * columns, 0.8 + 2.8 * lines)
    first = None
    for position, (where, rows) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(lines, columns, position, sharey=first)
        first = first or axes
        _draw_panel(axes, layout, rows, metric)
        axes.set_title(
            "\n".join(setting_text(key, value, 30) for key, value in where), size=9, pad=9
        )
    # Panels share their scale, so it is set only once all are drawn.
    for position, axes in enumerate(figure.axes):
        _dress(axes, layout, metric, unit)
        if position % columns:
            axes.set_ylabel("")
    if entries := _key(layout, metric):
        labels, handles = zip(*entries, strict=True)
        room = 25 + 40 * columns
        is_one_line = sum(len(label) + 8 for label in labels) <= room
        figure.legend(
            handles,
            labels,
            title=key_label(layout.series) if layout.series else None,
            loc="outside upper center",
            ncols=len(labels) if is_one_line else max(1, room // (max(map(len, labels)) + 8)),
        )
    return figure


def draw_curves_on(axes: Axes, layout: Layout, metric: str, unit: str) -> None:
    """For a layout of one panel."""
    _draw_panel(axes, layout, layout.rows, metric)
    _dress(axes, layout, metric, unit)
    if entries := _key(layout, metric):
        add_key(axes, entries, key_label(layout.series) if layout.series else "")


def _has_bars(layout: Layout, metric: str) -> bool:
    """Named choices get bars, but a bar has no foot on the log axis of blocking."""
    return not layout.is_numeric and not is_blocking(metric)


def _key(layout: Layout, metric: str) -> list[tuple[str, Artist]]:
    entries: list[tuple[str, Artist]] = []
    for index, value in enumerate(layout.series_values if layout.series else ()):
        if _has_bars(layout, metric):
            entries.append((value_text(value, 40), Patch(**_bar_look(index))))
        else:
            entries.append((value_text(value, 40), Line2D([], [], **_look(layout, index))))
    if is_blocking(metric) and any(row.get(f"{metric}_mean") == 0 for row in layout.rows):
        sample = Line2D([], [], marker="v", color="black", fillstyle="none", linestyle="")
        entries.append(("none blocked", sample))
    return entries


def _look(layout: Layout, index: int) -> dict[str, Any]:
    return {
        "color": COLOURS[index % len(COLOURS)],
        "marker": MARKERS[index % len(MARKERS)],
        "markersize": 5 if len(layout.axis_values) <= MOST_CATEGORIES else 1,
        "linewidth": 1.3,
        # Lines that coincide show through one another's dashes.
        "linestyle": _LINE_STYLES[index % len(_LINE_STYLES)] if layout.is_numeric else "",
    }


def _bar_look(index: int) -> dict[str, Any]:
    round_, colour = divmod(index, len(COLOURS))
    return {"facecolor": COLOURS[colour], "hatch": _HATCHES[round_ % 2], "alpha": 0.8}


def _draw_panel(axes: Axes, layout: Layout, rows: list[Row], metric: str) -> None:
    axes.set_yscale("log" if is_blocking(metric) else "linear")
    rows = [row for row in rows if row.get(f"{metric}_mean") is not None]
    if is_blocking(metric):
        _draw_bounds(axes, layout, [row for row in rows if not row[f"{metric}_mean"]], metric)
        rows = [row for row in rows if row[f"{metric}_mean"]]
    for index in range(len(layout.series_values)):
        own = [row for row in rows if _series_of(layout, row) == index]
        if own:
            _draw_series(axes, layout, own, metric, index)
    if _has_bars(layout, metric) and rows:
        _label_bars(axes, layout, rows, metric)


def _series_of(layout: Layout, row: Row) -> int:
    return layout.series_values.index(row[layout.series]) if layout.series else 0


def _place(layout: Layout, row: Row) -> float:
    """Along the axis. The series of a named choice stand side by side."""
    if layout.is_numeric:
        return float(row[layout.axis])
    shift = 0.8 * ((_series_of(layout, row) + 0.5) / len(layout.series_values) - 0.5)
    return layout.axis_values.index(row[layout.axis]) + shift


def _ends(row: Row, metric: str) -> tuple[float, float, float]:
    """The low end, the mean and the high end, as they are drawn."""
    found, low, high = estimate_of(row, metric)
    mean = found or 0.0
    if low is None or high is None:
        return mean, mean, mean
    if is_blocking(metric) and low <= 0:
        # An interval that reaches 0 has no end on a log axis; a decade stands for it.
        low = mean / 10
    if is_share(metric) and metric not in _UNBOUNDED and 0 <= mean <= 1:
        low, high = max(0, low), min(1, high)
    return min(low, mean), mean, max(high, mean)


def _draw_series(axes: Axes, layout: Layout, rows: list[Row], metric: str, index: int) -> None:
    points = sorted((_place(layout, row), *_ends(row, metric)) for row in rows)
    x, _, means, _ = zip(*points, strict=True)
    below = [mean - low for _, low, mean, _ in points]
    above = [high - mean for _, _, mean, high in points]
    errors = [below, above] if any(below) or any(above) else None
    if _has_bars(layout, metric):
        width = 0.7 / len(layout.series_values)
        ink = {"elinewidth": 0.9, "capsize": 3}
        axes.bar(x, means, width, yerr=errors, error_kw=ink, **_bar_look(index))
    else:
        drawn = axes.errorbar(x, means, errors, capsize=3, elinewidth=0.9, **_look(layout, index))
        # A point at 100% lies on the edge, and must show whole.
        drawn.lines[0].set(clip_on=False, in_layout=False)


def _draw_bounds(axes: Axes, layout: Layout, rows: list[Row], metric: str) -> None:
    """Nothing was blocked, which a log axis cannot show: mark the upper bounds, hollow."""
    by_place = defaultdict(list)
    for row in rows:
        if row[f"{metric}_high"]:
            by_place[_place(layout, row)].append(row)
    for place, together in by_place.items():
        for position, row in enumerate(together):
            colour = _look(layout, _series_of(layout, row))["color"]
            # It is drawn at its true place first, so that the axes' limits take that in.
            (mark,) = axes.plot(place, row[f"{metric}_high"], "v", color=colour, fillstyle="none")
            shift = _BOUNDS_APART * (position - (len(together) - 1) / 2)
            beside = offset_copy(axes.transData, figure_of(axes), shift, units="points")
            mark.set(transform=beside, clip_on=False, in_layout=False)
        axes.set_xmargin(0.1)


def _label_bars(axes: Axes, layout: Layout, rows: list[Row], metric: str) -> None:
    texts = estimates(metric, [(row[f"{metric}_mean"], None, None) for row in rows])
    if len(layout.axis_values) * len(layout.series_values) * max(map(len, texts)) > _LABEL_LETTERS:
        return
    axes.set_ymargin(0.1)
    for row, text in zip(rows, texts, strict=True):
        top = _place(layout, row), _ends(row, metric)[2]
        axes.annotate(text, top, (0, 3), textcoords="offset points", ha="center", size=8)


def _dress(axes: Axes, layout: Layout, metric: str, unit: str) -> None:
    axes.set_xlabel(key_label(layout.axis))
    axes.set_ylabel(measure_label(metric, unit, "\n"))
    axes.grid(axis="y", color="#e4e6e9")
    axes.set_axisbelow(True)
    _scale_measure(axes, layout, metric)
    if layout.is_numeric:
        _tick_numbers(axes, layout.axis_values)
    else:
        _tick_names(axes, layout.axis_values)


def _scale_measure(axes: Axes, layout: Layout, metric: str) -> None:
    low, high = axes.get_ylim()
    if is_blocking(metric):
        rows = [row for row in layout.rows if row.get(f"{metric}_mean") is not None]
        drawn = [end for row in rows for end in _ends(row, metric) if end > 0] or [1]
        least, most = min(drawn) / 1.4, min(1, max(drawn) * 1.4)
        # Few decades need ticks between them. Many end at a tick, by which to read the top points.
        steps: tuple[int, ...] = (1, 2, 5)
        if most / least >= 300:
            steps, most = (1,), 10 ** math.ceil(math.log10(most))
        axes.set_ylim(least, most)
        axes.yaxis.set_major_locator(
            LogLocator(subs=steps) if most / least > 4 else MaxNLocator(5, steps=[1, 2, 5, 10])
        )
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: _decimal(value)))
        axes.yaxis.set_minor_formatter(NullFormatter())
    elif is_share(metric):
        means = [row.get(f"{metric}_mean") or 0 for row in layout.rows]
        if metric not in _UNBOUNDED and 0 <= min(means) <= max(means) <= 1:
            axes.set_ylim(max(0, low), min(1, high))
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{100 * value:z.6g}%"))
    elif high - low >= _WHOLE_TICKS_FROM:
        axes.yaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:z,.0f}"))
    else:
        axes.ticklabel_format(axis="y", useOffset=False, useMathText=False)


def _decimal(value: float) -> str:
    """Never with an exponent, so that all ticks look alike."""
    return f"{value:.12f}".rstrip("0").rstrip(".")


def _tick_numbers(axes: Axes, values: list[Any]) -> None:
    least, most = min(values), max(values)
    is_wide = least > 0 and most >= _WIDE_RANGE * least
    if is_wide:
        axes.set_xscale("log")
        axes.xaxis.set_minor_formatter(NullFormatter())
    closest = min(after - before for before, after in pairwise(sorted(values)))
    if len(values) <= _MOST_TICKED and closest >= (most - least) / 9:
        axes.set_xticks(sorted(values))
    elif not is_wide and all(isinstance(value, int) for value in values):
        axes.xaxis.set_major_locator(MaxNLocator(nbins=6, integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:z,.10g}"))


def _tick_names(axes: Axes, values: list[Any]) -> None:
    labels = [value_text(value, 60) for value in values]
    # About how many letters fit under each value.
    room = int(axes.bbox.width / figure_of(axes).dpi * 15 / len(labels))
    wrapped = [_wrapped(label, room) for label in labels]
    if all(len(lines) <= 3 and max(map(len, lines)) <= room for lines in wrapped):
        axes.set_xticks(range(len(labels)), ["\n".join(lines) for lines in wrapped])
    else:
        axes.set_xticks(range(len(labels)), labels, rotation=30, ha="right", rotation_mode="anchor")
    axes.set_xlim(-0.5, len(labels) - 0.5)


def _wrapped(label: str, room: int) -> list[str]:
    if len(label) <= room:
        return [label]
    spaced = label.replace("(", " (").replace("=", "= ")
    lines = textwrap.wrap(spaced, max(1, room), break_long_words=False)
    return [line.replace("= ", "=") for line in lines] or [label]
