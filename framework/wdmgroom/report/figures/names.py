"""Nodes' names on a map, each where it covers the least."""

import math
import unicodedata
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from wdmgroom.report.figures.style import to_points
from wdmgroom.report.text import one_line

Points = NDArray[np.float64]
Boxes = NDArray[np.float64]
"""A row of (left, bottom, right, top) for each box."""

_DIRECTIONS = 16
# From the node's centre to the edge of its name, in points. Beyond the first, a line leads there.
_GAPS = (5.5, 12.0, 20.0, 30.0)
# What a place costs: for each point of a link in it, for a node, for a name, for each point of gap.
_OVER_LINK, _OVER_NODE, _OVER_NAME, _PER_GAP = 1.0, 60.0, 100.0, 0.3
_NARROW = " .,-'ijlIftr"


def write_names(
    axes: Axes,
    places: dict[str, tuple[float, float]],
    links: Sequence[tuple[str, str]],
    font_size: float,
) -> None:
    """The axes must have their final size and limits."""
    scale = to_points(axes)
    spots = dict(zip(places, axes.transData.transform(list(places.values())) * scale, strict=True))
    along = [_along(spots[source], spots[target]) for source, target in links]
    texts = {name: one_line(name, 24) for name in places}
    sizes = {name: _size(text, font_size) for name, text in texts.items()}
    frame = np.asarray(axes.bbox.extents) * scale
    boxes = _choose_boxes(spots, sizes, np.concatenate([np.empty((0, 2)), *along]), frame)
    for name, box in boxes.items():
        spot, centre = spots[name], (box[:2] + box[2:]) / 2
        axes.annotate(
            texts[name],
            places[name],
            tuple(centre - spot),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=font_size,
            in_layout=False,
            zorder=5,
        )
        nearest = np.clip(spot, box[:2], box[2:])
        if math.dist(nearest, spot) > _GAPS[0] + 2:
            end = axes.transData.inverted().transform(nearest / scale)
            x, y = zip(places[name], end, strict=True)
            axes.plot(x, y, color="black", linewidth=0.4, zorder=2.5, scalex=False, scaley=False)


def _along(start: Points, end: Points) -> Points:
    """A dot for each point of a line's length."""
    return np.linspace(start, end, 2 + int(math.dist(start, end)))


def _size(text: str, font_size: float) -> Points:
    """About the width and height of the text; measuring it would take much longer."""
    width = 0.0
    for letter in text:
        if unicodedata.east_asian_width(letter) in "WF":
            width += 1.0
        else:
            width += 0.35 if letter in _NARROW else 0.65
    return np.array([width * font_size, font_size])


def _choose_boxes(
    spots: dict[str, Points], sizes: dict[str, Points], link_dots: Points, frame: Points
) -> dict[str, Boxes]:
    nodes = np.array(list(spots.values()))
    options = {}
    for name, spot in spots.items():
        boxes, gaps = _boxes_around(spot, sizes[name])
        reach = max(_GAPS) + sizes[name][0] + 3
        near = link_dots[(abs(link_dots - spot) < reach).all(axis=1)]
        others = nodes[(nodes != spot).any(axis=1)]
        is_outside = (boxes[:, :2] < frame[:2]).any(axis=1) | (boxes[:, 2:] > frame[2:]).any(axis=1)
        costs = _PER_GAP * gaps + _OVER_NAME * is_outside
        costs += _OVER_LINK * _count_within(boxes, near, 2.5)
        costs += _OVER_NODE * _count_within(boxes, others, 6)
        options[name] = boxes, costs
    chosen: dict[str, Boxes] = {}
    # The names with the fewest good places choose first; then each may think again.
    order = sorted(options, key=lambda name: -np.sort(options[name][1])[:5].sum())
    for name in 2 * order:
        boxes, costs = options[name]
        chosen.pop(name, None)
        taken = np.array(list(chosen.values())).reshape(-1, 4)
        chosen[name] = boxes[np.argmin(costs + _OVER_NAME * _count_overlaps(boxes, taken))]
    return chosen


def _boxes_around(spot: Points, size: Points) -> tuple[Boxes, Points]:
    """Each place for a name, beginning above the node, and its gap."""
    angles = np.tile(np.linspace(0, 2 * math.pi, _DIRECTIONS, endpoint=False), len(_GAPS))
    gaps = np.repeat(_GAPS, _DIRECTIONS)
    directions = np.column_stack([np.sin(angles), np.cos(angles)])
    # The box touches the gap's circle with the side or corner that faces the node.
    sides = np.clip(1.5 * directions, -1, 1)
    centres = spot + directions * gaps[:, None] + sides * size / 2
    return np.hstack([centres - size / 2, centres + size / 2]), gaps


def _count_within(boxes: Boxes, dots: Points, margin: float) -> NDArray[np.int_]:
    return _count_overlaps(boxes, np.hstack([dots - margin, dots + margin]))


def _count_overlaps(boxes: Boxes, others: Boxes) -> NDArray[np.int_]:
    begins_before_end = boxes[:, None, :2] < others[:, 2:]
    ends_after_beginning = boxes[:, None, 2:] > others[:, :2]
    counts: NDArray[np.int_] = (begins_before_end & ends_after_beginning).all(axis=2).sum(axis=1)
    return counts
