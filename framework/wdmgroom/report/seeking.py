"""The table of what [seek] found, for the terminal and the page."""

import itertools
from collections.abc import Iterator, Sequence

from wdmgroom.experiment.store.reader import FolderReader, Row
from wdmgroom.experiment.store.sought import ALWAYS_MET, NEVER_MET, NOT_MONOTONE
from wdmgroom.report.summary import Table
from wdmgroom.report.text import number, one_line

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
    header = [*map(one_line, keys), "status", "runs", "mean", "95% interval", "least", "most"]
    cells = [[*(one_line(row[key]) for key in keys), *_cells(row)] for row in rows[:most]]
    remarks = list(_remarks(rows[:most]))
    if len(rows) > most:
        remarks.append(f"These are the first {most} configurations; see seek.csv.")
    return Table(title, header, cells, len(keys) + 1, "\n".join(remarks))


def _cells(row: Row) -> list[str]:
    interval = "-" if row["low"] is None else f"{_value(row['low'])} to {_value(row['high'])}"
    mean, least, most = (_value(row[column]) for column in ("mean", "least", "most"))
    return [row["status"], str(row["runs"]), mean, interval, least, most]


def _value(value: float | None) -> str:
    """Four significant digits, which is about as far as bisection goes."""
    return number(value) if value is None or not 1e-3 <= abs(value) < 1000 else f"{value:.4g}"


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
