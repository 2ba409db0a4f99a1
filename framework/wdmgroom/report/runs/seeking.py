"""The table of what [seek] found, for the terminal and the page."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence

from wdmgroom.experiment.store.reader import FolderReader, Row
from wdmgroom.experiment.store.sought import ALWAYS_MET, NEVER_MET, NOT_MONOTONE
from wdmgroom.report.runs.labels import key_label, value_text
from wdmgroom.report.tables import Table
from wdmgroom.report.text import one_line

_ADVICE = {
    ALWAYS_MET: "Always met: every value tried meets the target. Widen seek.between.",
    NEVER_MET: "Never met: no value tried meets the target. Widen seek.between.",
    NOT_MONOTONE: (
        "Not monotone: the measure crosses the target more than once, so a value that is given "
        "is only the best of those tried. See trials.csv."
    ),
}


def sought_table(results: FolderReader, most: int) -> Table | None:
    rows = list(itertools.islice(results.sought_rows(), most + 1))
    if not rows:
        return None
    keys = results.manifest.keys
    # These differ only where they are swept, and then the sweep's columns show them.
    aims = {f"{row['key']} with {row['target']}" for row in rows}
    title = f"Sought: {one_line(aims.pop())}" if len(aims) == 1 else "Sought values"
    header = [*map(key_label, keys), "status", "runs", "mean", "95% interval", "least", "most"]
    cells = [
        [*(value_text(row[key]) for key in keys), row["status"], str(row["runs"]), *figures]
        for row, figures in zip(rows[:most], _figures(rows[:most]), strict=True)
    ]
    remarks = list(_remarks(rows[:most]))
    if len(rows) > most:
        remarks.append(f"These are the first {most} configurations; see seek.csv.")
    return Table(title, header, cells, len(keys) + 1, "\n".join(remarks))


def _figures(rows: Sequence[Row]) -> Iterator[list[str]]:
    """Each row's mean, interval, least and most."""
    mean = _format_for([row["mean"] for row in rows])
    end = _format_for([row[key] for row in rows for key in ("low", "high")])
    extreme = _format_for([row[key] for row in rows for key in ("least", "most")])
    for row in rows:
        interval = "-" if row["low"] is None else f"{end(row['low'])} to {end(row['high'])}"
        yield [mean(row["mean"]), interval, extreme(row["least"]), extreme(row["most"])]


def _format_for(column: Sequence[float | None]) -> Callable[[float | None], str]:
    """Four significant digits of the largest, which is about as far as bisection goes."""
    fractional = [abs(value) for value in column if value is not None and value != int(value)]
    decimals = max(0, 3 - math.floor(math.log10(max(fractional)))) if fractional else 0
    return lambda value: "-" if value is None else f"{value:z,.{decimals}f}"


def _remarks(rows: Sequence[Row]) -> Iterator[str]:
    for status, advice in _ADVICE.items():
        if any(status in row["status"] for row in rows):
            yield advice
    if any(row["mean"] is None for row in rows):
        yield "There is a mean only where every replication found a value."
    if any(row["mean"] is not None and row["low"] is None for row in rows):
        yield "An interval needs several replications that differ."
    if any(row["mean"] is not None for row in rows):
        yield "Each run's other measures are those at the value that it found."
