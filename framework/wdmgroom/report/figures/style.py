"""How figures look, and how they are saved. No global setting of Matplotlib is left changed."""

import contextlib
import functools
import io
import warnings
from collections.abc import Iterator
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart; markers serve print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
GREY = "#9aa0a6"
_WIDE_SCRIPTS = ("Noto Sans CJK JP", "Arial Unicode MS", "Microsoft YaHei", "WenQuanYi Zen Hei")
_POINTS_PER_INCH = 72
_TIMELESS = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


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


def render(figure: Figure, file_format: str) -> bytes:
    # Left to savefig, the layout would cost a further drawing for each format.
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    buffer = io.BytesIO()
    figure.savefig(buffer, format=file_format, metadata=_TIMELESS.get(file_format), dpi=150)
    return buffer.getvalue()
