"""Which swept key goes along a plot's axis, which is told by colour, and which by panel."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import attrs

from wdmgroom.experiment.store.reader import Row
from wdmgroom.experiment.store.statistics import is_number
from wdmgroom.report.runs.study import follows_from

MOST_PANELS, MOST_SERIES, MOST_CATEGORIES = 12, 14, 40
RATE = "rate of the request"
"""The key that `by_rate` adds. No experiment has a key with spaces."""


@attrs.frozen
class Layout:
    """One key along the axis, one told apart by colour, and a panel for each mix of the rest.

    `followers` are the keys that change only together with those, as in a list of cases.
    """

    axis: str
    is_numeric: bool
    axis_values: list[Any]
    series: str | None
    series_values: list[Any]
    panels: dict[tuple[tuple[str, Any], ...], list[Row]]
    followers: list[str]

    @property
    def rows(self) -> list[Row]:
        return [row for panel in self.panels.values() for row in panel]

    @property
    def is_legible(self) -> bool:
        few_on_axis = self.is_numeric or len(self.axis_values) <= MOST_CATEGORIES
        few_series = len(self.series_values) <= MOST_SERIES
        return few_on_axis and few_series and len(self.panels) <= MOST_PANELS


def lay_out(rows: Sequence[Row], keys: Sequence[str], series: str | None = None) -> Layout | None:
    """The numeric key with the most values goes along the axis. None if nothing varies.

    `series` is a key to tell by colour, unless no other is left for the axis.
    """
    values = {key: list(dict.fromkeys(row[key] for row in rows)) for key in keys}
    varied = [key for key in keys if len(values[key]) > 1]
    if not varied:
        return None
    numeric = {key: all(map(is_number, values[key])) for key in varied}
    axis = max(varied, key=lambda key: (key != series, numeric[key], len(values[key])))
    by_preference = sorted(
        varied, key=lambda key: (key == series, not numeric[key], len(values[key])), reverse=True
    )
    shown, followers = [axis], []
    for key in by_preference:
        if not follows_from(rows, key, shown):
            shown.append(key)
        elif key != axis:
            followers.append(key)
    series = shown[1] if len(shown) > 1 else None
    panels = defaultdict(list)
    for row in rows:
        panels[tuple((key, row[key]) for key in varied if key in shown[2:])].append(row)
    series_values = values[series] if series else [None]
    return Layout(axis, numeric[axis], values[axis], series, series_values, dict(panels), followers)


def by_rate(rows: Sequence[Row], keys: Sequence[str], metrics: dict[str, str]) -> list[Row]:
    """A row for each configuration and rate, whose `blocking` is that of the rate."""
    return [
        {key: row[key] for key in keys}
        | {RATE: rate}
        | {f"blocking_{part}": row.get(f"{metric}_{part}") for part in ("mean", "low", "high")}
        for row in rows
        for rate, metric in metrics.items()
    ]
