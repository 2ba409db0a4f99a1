"""How figures look, and how they are saved. No global setting of Matplotlib is left changed."""

import contextlib
import functools
import io
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.text import Text

# Okabe and Ito's colours, which colour-blind readers can tell apart; markers serve print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
GREY = "#9aa0a6"
_WIDE_SCRIPTS = ("Noto Sans CJK JP", "Arial Unicode MS", "Microsoft YaHei", "WenQuanYi Zen Hei")
_POINTS_PER_INCH = 72
_TIMELESS = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
# A legend's letters are about this wide, in points, and its sample takes the room of so many more.
_LETTER, _SAMPLE = 4.5, 7

Canvas = Callable[[float, float], Axes]
"""Gives the axes to draw on, when told the width and height in inches that would suit."""


@functools.cache
def _settings() -> dict[Any, Any]:
    available = {font.name for font in font_manager.fontManager.ttflist}
    wide_scripts = [name for name in _WIDE_SCRIPTS if name in available]
    return {
        "font.family": ["DejaVu Sans", *wide_scripts, "sans-serif"],
        "font.size": 9,
        "text.parse_math": False,
        "text.usetex": False,
        # The layout measures text as SVG sets it; hinted text in a PNG would be wider, and cut off.
        "text.hinting": "no_hinting",
        "svg.fonttype": "none",
        "svg.hashsalt": "wdmgroom",
        "pdf.fonttype": 42,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "axes.titlesize": 10,
        "grid.color": "#e4e6e9",
        "legend.frameon": False,
    }


@contextlib.contextmanager
def styled() -> Iterator[None]:
    with matplotlib.rc_context(_settings()), warnings.catch_warnings():
        # SVG keeps its text, which the viewer's fonts draw.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def new_figure(width: float, height: float) -> Figure:
    figure = Figure(figsize=(width, height), dpi=_POINTS_PER_INCH, layout="constrained")
    # Text is then measured as SVG sets it, once for the layout and the drawing.
    FigureCanvasSVG(figure)
    return figure


def new_axes(width: float, height: float) -> Axes:
    return new_figure(width, height).add_subplot()


def figure_of(axes: Axes) -> Figure:
    """The whole figure, even if the axes are in a subfigure."""
    return axes.figure.figure


def to_points(axes: Axes) -> float:
    """The points in one pixel."""
    return _POINTS_PER_INCH / figure_of(axes).dpi


def add_key(
    axes: Axes, entries: Sequence[tuple[str, Artist]], title: str = "", is_below: bool = False
) -> None:
    """A legend outside the axes, in as many columns as their width holds."""
    labels, handles = zip(*entries, strict=True)
    room = axes.bbox.width * to_points(axes) / _LETTER
    is_one_line = sum(len(label) + _SAMPLE for label in labels) <= room
    columns = len(labels) if is_one_line else max(1, int(room / (max(map(len, labels)) + _SAMPLE)))
    axes.legend(
        handles,
        labels,
        title=title or None,
        loc="upper center" if is_below else "lower center",
        bbox_to_anchor=(0.5, 0 if is_below else 1),
        ncols=columns,
        frameon=False,
        fontsize=8.5,
        columnspacing=1.3,
        handlelength=1.6,
        handletextpad=0.6,
        borderaxespad=0.2,
    )


def render(figure: Figure, file_format: str) -> bytes:
    # Left to savefig, the layout would cost a further drawing for each format.
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    _avoid_ligatures(figure)
    buffer = io.BytesIO()
    figure.savefig(buffer, format=file_format, metadata=_TIMELESS.get(file_format), dpi=150)
    return buffer.getvalue()


def _avoid_ligatures(figure: Figure) -> None:
    """From Matplotlib 3.11, the ffi of "traffic" makes a PDF embed its font twice, slowly."""
    for text in figure.findobj(Text):
        if "f" in text.get_text() and hasattr(text, "set_fontfeatures"):
            text.set_fontfeatures(["-liga"])
