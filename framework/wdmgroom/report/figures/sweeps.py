"""The figures of a sweep, with their captions."""

import re
from collections.abc import Iterator

from matplotlib.figure import Figure

from wdmgroom.experiment.store.reader import Row
from wdmgroom.report.figures.curves import draw_curves
from wdmgroom.report.figures.layout import RATE, Layout, by_rate, lay_out
from wdmgroom.report.runs.findings import sameness
from wdmgroom.report.runs.labels import key_label, measure_words
from wdmgroom.report.runs.study import Part
from wdmgroom.report.runs.summary import main_metrics, rate_metrics
from wdmgroom.report.text import is_blocking, listed, sentence_case, split_column


def sweep_figures(part: Part) -> Iterator[tuple[str, str, Figure]]:
    """The name of each figure's file, its caption and the figure."""
    layout, metrics = lay_out(part.rows, part.keys), main_metrics(part.rows)
    if not part.is_whole:
        return
    # Static and dynamic runs share some measures, such as `cost`.
    suffix = "_static" if part.name and not part.is_dynamic else ""
    sought = part.sought.key if part.sought else None
    for metric in sorted(metrics, key=lambda metric: metric != sought):
        if layout and layout.is_legible and _is_worth_drawing(part, metric):
            caption = _caption(sentence_case(measure_words(metric)), layout, metric)
            figure = draw_curves(layout, metric, part.unit)
            yield _file_name(metric, metrics) + suffix, caption, figure
        if metric == "bandwidth_blocking" and not sameness(part.rows, "blocking"):
            rates = rate_layout(part.rows, part.keys)
            if rates and rates.is_legible:
                caption = _caption("Each rate's blocking", rates, "blocking")
                yield "blocking-by-rate", caption, draw_curves(rates, "blocking")


def not_drawn(part: Part) -> list[str]:
    """A sentence for each measure of a sweep that has no figure."""
    layout = lay_out(part.rows, part.keys)
    if layout is None:
        return []
    if not (part.is_whole and layout.is_legible):
        return ["The sweep has too many combinations to plot legibly; plot summary.csv instead."]
    sentences = [sameness(part.rows, metric) for metric in main_metrics(part.rows)]
    if _repeats_blocking(part, "bandwidth_blocking") and not sameness(part.rows, "blocking"):
        sentences.append("Bandwidth blocking equals blocking.")
    return [sentence for sentence in sentences if sentence]


def rate_layout(rows: list[Row], keys: list[str]) -> Layout | None:
    """None unless there are several rates."""
    return lay_out(by_rate(rows, keys, rate_metrics(rows)), [*keys, RATE], series=RATE)


def _is_worth_drawing(part: Part, metric: str) -> bool:
    has_means = any(row.get(f"{metric}_mean") is not None for row in part.rows)
    return has_means and not sameness(part.rows, metric) and not _repeats_blocking(part, metric)


def _repeats_blocking(part: Part, metric: str) -> bool:
    """As bandwidth blocking does where all requests have one rate."""
    if metric != "bandwidth_blocking" or not part.is_dynamic:
        return False
    return all(row.get(f"{metric}_mean") == row.get("blocking_mean") for row in part.rows)


def _caption(subject: str, layout: Layout, metric: str) -> str:
    rows = layout.rows
    caption = subject if layout.axis == RATE else f"{subject} by {key_label(layout.axis)}"
    has_intervals = any(row.get(f"{metric}_low") is not None for row in rows)
    caption += ", with 95% intervals." if has_intervals else "."
    if layout.followers:
        caption += f" Changing with these: {listed([key_label(key) for key in layout.followers])}."
    if any(f"{metric}_runs" in row for row in rows):
        caption += " A point is left out where only some runs have a value."
    if is_blocking(metric) and any(row.get(f"{metric}_mean") == 0 for row in rows):
        caption += " A hollow triangle is an upper bound where nothing was blocked."
    if is_blocking(metric) and any(
        row.get(f"{metric}_low") == 0 < row[f"{metric}_mean"] for row in rows
    ):
        caption += " An interval that reaches 0 is cut off at a tenth of its mean."
    return caption


def _file_name(metric: str, metrics: list[str]) -> str:
    """Classes are numbered: their names may be too long for a file's, or differ only in signs."""
    measure, group = split_column(metric)
    if group:
        alike = [other for other in metrics if other.startswith(f"{measure}_")]
        metric = f"{measure}_{group.split()[0]}_{alike.index(metric) + 1}"
    return re.sub(r"\W", "_", metric)
