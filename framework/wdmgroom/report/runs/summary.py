"""The tables of an experiment's runs. Cells are text, ready to show."""

import contextlib
from collections.abc import Iterable, Iterator, Sequence

import attrs

from wdmgroom.errors import InputError
from wdmgroom.experiment.store.reader import Row
from wdmgroom.model.rates import Rate
from wdmgroom.report.runs.labels import key_label, measure_words, settings_text, value_text
from wdmgroom.report.runs.study import Comparison, Part, estimate_of, sign_shown
from wdmgroom.report.tables import Table
from wdmgroom.report.text import estimates, is_blocking, split_column

HEADLINE = (
    "blocking",
    "bandwidth_blocking",
    "revenue_blocking",
    "throughput",
    "revenue",
    "lightpaths",
    "wavelength_links",
    "spare_ratio",
    "wavelengths",
    "mean_hops",
    "cost",
    "power",
    "regenerators",
    "bound",
    "gap",
    "gap_if_rearranged",
    "wavelength_use",
    "transceiver_use",
    "spectrum_use",
    "fragmentation",
)
_DETAIL = (
    "seconds",
    "offered",
    "carried",
    "converters",
    "grooming_ports",
    "requests",
    "precision",
    "mean_lightpaths",
    "switched",
    "revenue_lost",
    "protected",
    "backup_wavelength_links",
    "backup_converters",
    "backup_regenerators",
    "backup_lightpaths",
    "backup_load",
)
_MOST_CLASSES = 6
_DETAIL_PREFIXES = ("blocked_", "blocking_", "bandwidth_blocking_", "operation_")

Column = tuple[str, list[str]]
"""A heading and its cells."""


def metrics_of(rows: Iterable[Row]) -> list[str]:
    names = (
        column.removesuffix("_mean")
        for row in rows
        for column in row
        # A swept key may end in _mean too, but has no interval beside it.
        if column.endswith("_mean") and column.removesuffix("mean") + "low" in row
    )
    return list(dict.fromkeys(names))


def main_metrics(rows: Sequence[Row]) -> list[str]:
    """The headline figures, those of each class if these are few, then any that plugins added."""
    names = metrics_of(rows)
    # In a dynamic run with modes, the two are one measure.
    repeats = (
        row.get("wavelength_use_mean") in (None, row.get("spectrum_use_mean")) for row in rows
    )
    if "spectrum_use" in names and "wavelength_use" in names and all(repeats):
        names.remove("wavelength_use")
    by_class = [name for name in names if name.startswith(("throughput_class_", "blocking_class_"))]
    if len(by_class) > _MOST_CLASSES:
        by_class = []
    return [name for name in HEADLINE if name in names] + by_class + plugin_metrics(rows)


def plugin_metrics(rows: Sequence[Row]) -> list[str]:
    return [name for name in metrics_of(rows) if name not in HEADLINE and not _is_detail(name)]


def _is_detail(name: str) -> bool:
    _, group = split_column(name)
    return bool(group) or name in _DETAIL or name.startswith(_DETAIL_PREFIXES)


def rate_metrics(rows: Sequence[Row]) -> dict[str, str]:
    """Each rate's column of blocking, the lowest rate first. Empty unless there are several."""
    sizes = {}
    for name in metrics_of(rows):
        if name.startswith("blocking_"):
            # The other columns of this name are for reasons and classes.
            with contextlib.suppress(InputError):
                sizes[name] = Rate.parse(name.removeprefix("blocking_")).size
    ordered = sorted(sizes, key=sizes.__getitem__) if len(sizes) > 1 else []
    return {name.removeprefix("blocking_"): name for name in ordered}


def summary_table(part: Part, most: int) -> Table | None:
    """A row for each configuration; of a single one, a row for each of its measures."""
    rows = part.rows[:most]
    if len(part.rows) == 1 and not metrics_of(rows):
        return None
    footnote = " ".join(_summary_remarks(part, rows))
    if len(part.rows) == 1:
        name = _titled(f"Summary of {rows[0]['runs']} run(s)", part)
        return attrs.evolve(measures_table(name, rows[0], metrics_of(rows)), footnote=footnote)
    columns = [("runs", [str(row["runs"]) for row in rows])]
    for metric in main_metrics(rows):
        columns.append((measure_words(metric), _column(rows, metric, metric)))
    return _by_configuration("Summary", part, rows, columns, footnote)


def measures_table(name: str, row: Row, metrics: Sequence[str]) -> Table:
    """Some measures of one row of the summary."""
    cells = [[measure_words(metric), *_column([row], metric, metric)] for metric in metrics]
    return Table(name, ["measure", "value"], cells)


def rate_table(part: Part, most: int) -> Table | None:
    rows = part.rows[:most]
    columns = [
        (rate, _column(rows, metric, "blocking")) for rate, metric in rate_metrics(rows).items()
    ]
    footnote = "The share of each rate's requests that is blocked."
    return _by_configuration("Blocking by rate", part, rows, columns, footnote) if columns else None


def _by_configuration(
    name: str, part: Part, rows: Sequence[Row], columns: list[Column], footnote: str
) -> Table:
    texts = [(key_label(key), [value_text(row[key]) for row in rows]) for key in part.keys]
    return _of_columns(_titled(name, part), texts, columns, footnote)


def _of_columns(name: str, texts: list[Column], figures: list[Column], footnote: str) -> Table:
    header, columns = zip(*texts, *figures, strict=True)
    rows = [list(row) for row in zip(*columns, strict=True)]
    return Table(name, list(header), rows, len(texts), footnote)


def _titled(name: str, part: Part) -> str:
    return f"{name}, {part.name}" if part.name else name


def _column(rows: Sequence[Row], metric: str, shown_as: str) -> list[str]:
    cells = estimates(shown_as, [estimate_of(row, metric) for row in rows])
    return [
        f"only in {row[f'{metric}_runs']} of {row['runs']} runs"
        if f"{metric}_runs" in row
        else cell
        for row, cell in zip(rows, cells, strict=True)
    ]


def _summary_remarks(part: Part, rows: Sequence[Row]) -> Iterator[str]:
    metrics = metrics_of(rows)
    if any(row.get(f"{metric}_low") is not None for row in rows for metric in metrics):
        yield "Means with 95% intervals."
    if any(row.get("blocking_mean") == 0 for row in rows):
        yield "< is an upper bound where nothing was blocked."
    if any("distinct_runs" in row for row in rows):
        yield "Replications with the same requests or the same results count as one run."
    if part.fixed:
        yield f"All have {settings_text(part.fixed)}."
    if len(part.rows) > len(rows) or not part.is_whole:
        yield f"These are the first {len(rows)} configurations; summary.csv has all."


def differences_table(part: Part, most: int) -> Table | None:
    comparisons, metrics = part.comparisons[:most], main_metrics(part.rows)
    if not comparisons:
        return None
    names = [
        f"{value_text(pair.second[pair.key])} minus {value_text(pair.first[pair.key])}"
        for pair in comparisons
    ]
    texts = [("comparison", names)]
    for key in part.keys:
        cells = [
            "compared" if key == pair.key else value_text(pair.first[key]) for pair in comparisons
        ]
        if any(key != pair.key for pair in comparisons):
            texts.append((key_label(key), cells))
    figures = [(measure_words(metric), _differences(comparisons, metric)) for metric in metrics]
    footnote = (
        "Differences within each replication, with 95% intervals; * marks one that excludes 0. "
        "Percentages are points. "
    )
    if len(part.comparisons) > most:
        footnote += f"These are the first {most}. "
    footnote += "All are in differences.csv."
    return _of_columns(_titled("Paired differences", part), texts, figures, footnote)


def _differences(comparisons: Sequence[Comparison], metric: str) -> list[str]:
    differences = [pair.difference(metric) for pair in comparisons]
    # The smallest blocking sets a column's decimals, but the smallest difference is noise.
    shown_as = "" if is_blocking(metric) else metric
    cells = []
    for pair, difference, text in zip(
        comparisons, differences, estimates(shown_as, differences), strict=True
    ):
        if metric in pair.paired and difference[0] is None:
            text = f"only in {pair.paired[metric]['pairs']} pair(s)"
        # The mark goes first, so that the digits stay in line.
        cells.append(f"* {text}" if sign_shown(difference) else text)
    return cells
