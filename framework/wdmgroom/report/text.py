"""Users' text made safe to show, and numbers made readable."""

import math
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wdmgroom.experiment.store.statistics import Estimate

_MOST_DECIMALS = 7
_LEAST_PERCENT = 1e-4
_ROUNDING = 1e-9
# Control codes, which terminals obey and XML forbids; marks that reorder text; lone surrogates.
_UNSAFE = re.compile(
    "[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_SHARES = (
    "throughput",
    "gap",
    "gap_if_rearranged",
    "wavelength_use",
    "transceiver_use",
    "fill",
    "spectrum_use",
    "fragmentation",
    "spare_ratio",
)
_OF_A_GROUP = re.compile(
    "(offered|carried|throughput|mean_hops|revenue|lightpaths|share|blocking|bandwidth_blocking)"
    "_(class|mode)_(.+)",
    re.DOTALL,
)


def split_column(column: str) -> tuple[str, str]:
    """A column's measure, and the class or mode that it is for, such as "class gold", or ""."""
    match = _OF_A_GROUP.fullmatch(column)
    return (match[1], f"{match[2]} {match[3]}") if match else (column, "")


def is_share(column: str) -> bool:
    """Whether it is shown as a percentage."""
    return split_column(column)[0] in _SHARES or column.startswith("share_mode_")


def is_blocking(column: str) -> bool:
    return split_column(column)[0] in ("blocking", "bandwidth_blocking", "revenue_blocking")


def printable(text: object) -> str:
    """The text with each control character spelt out. Newlines stay."""
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], str(text))


def one_line(value: object, longest: int = 200) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    text = printable("" if value is None else value).replace("\n", "\\n")
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def number(value: float | None) -> str:
    """At least three significant digits, and every digit before the point."""
    if value is None:
        return "-"
    if value == int(value):
        return f"{int(value):,}"
    if abs(value) < 1e-3:
        return f"{value:.2e}"
    return f"{value:,.{_decimals(value)}f}"


def _decimals(value: float) -> int:
    return max(1, _decimals_for(abs(value), 3))


def percent(share: float | None) -> str:
    return "-" if share is None else f"{share:z.1%}"


def numbers(values: Sequence[float | None]) -> list[str]:
    """A column of numbers, all in one format."""
    return estimates("", [(value, None, None) for value in values])


def estimate(metric: str, mean: Any, low: Any = None, high: Any = None) -> str:
    """A mean with its interval, as `estimates` shows it when it stands alone."""
    return estimates(metric, [(mean, low, high)])[0]


def estimates(metric: str, column: Sequence["Estimate"]) -> list[str]:
    """A column of means with their intervals, all in one format.

    An uneven interval is shown by its longer side, and one above a mean of 0 as an upper bound.
    """
    scale, sign = (100, "%") if is_share(metric) else (1, "")
    means = [scale * mean for mean, _, _ in column if mean is not None]
    widths = [scale * width for width in map(_half_width, column) if width]
    decimals = _column_decimals(metric, means, widths)
    style = f"z,.{decimals}f" if decimals <= _MOST_DECIMALS else "z.2e"

    def shown(value: float) -> str:
        return f"{scale * value:{style}}{sign}"

    cells = []
    for entry in column:
        (mean, low, _), width = entry, _half_width(entry)
        if mean is None:
            cells.append("-")
        elif width is None or not widths:
            cells.append(shown(mean))
        elif width and mean == 0 == low:
            cells.append(f"< {shown(width)}")
        else:
            cells.append(f"{shown(mean)} ± {shown(width)}")
    return cells


def _half_width(entry: "Estimate") -> float | None:
    mean, low, high = entry
    if mean is None or low is None or high is None:
        return None
    width = max(mean - low, high - mean)
    # Runs that agree but for the rounding of floats have no spread.
    return width if width > _ROUNDING * abs(mean) else 0.0


def _column_decimals(metric: str, means: list[float], widths: list[float]) -> int:
    """Enough for two digits of the widest interval and one of the narrowest."""
    if widths:
        decimals = max(0, _decimals_for(max(widths), 2), _decimals_for(min(widths), 1))
        if is_blocking(metric) and any(mean > 0 for mean in means):
            smallest = min(mean for mean in means if mean > 0)
            decimals = max(decimals, min(decimals + 1, _decimals_for(smallest, 2)))
        return decimals
    if is_share(metric):
        # What is nearly 0% or 100% must not read as none or all.
        slivers = [abs(mean - end) for mean in means for end in (0, 100)]
        slivers = [sliver for sliver in slivers if _LEAST_PERCENT <= sliver < 0.05]
        return _decimals_for(min(slivers), 1) if slivers else 1
    return max((_decimals(mean) for mean in means if mean != int(mean)), default=0)


def _decimals_for(value: float, digits: int) -> int:
    """The decimals that show so many significant digits of a positive value."""
    return digits - 1 - math.floor(math.log10(value))


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def listed(parts: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def title(column: str) -> str:
    """A column's name as words. The name of a class or mode stays as it was written."""
    measure, group = split_column(column)
    words = measure.replace("wavelength_links", "wavelength-links").replace("_", " ")
    return f"{words}, {group}" if group else words
