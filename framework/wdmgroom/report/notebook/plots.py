"""The report's figures, on axes of the user's."""

from collections.abc import Callable, Mapping
from typing import Any

import attrs
from matplotlib.axes import Axes
from matplotlib.text import Text

from wdmgroom.errors import InputError, suggest, under
from wdmgroom.experiment.config.choices import label
from wdmgroom.experiment.store.reader import FolderReader
from wdmgroom.experiment.store.results import Results
from wdmgroom.model.network import Network
from wdmgroom.model.plan import Plan
from wdmgroom.report.figures import maps, matrix, usage
from wdmgroom.report.figures.curves import draw_curves_on
from wdmgroom.report.figures.layout import Layout, lay_out
from wdmgroom.report.figures.style import Canvas
from wdmgroom.report.figures.sweeps import rate_layout
from wdmgroom.report.notebook.subjects import chosen, refusal, require_feasible
from wdmgroom.report.runs.study import MOST_CONFIGURATIONS, Part, read_parts
from wdmgroom.report.runs.summary import main_metrics, metrics_of, rate_metrics

_OF_A_PLAN: dict[str, Callable[[Plan, Canvas], Axes | None]] = {
    "physical": maps.draw_physical,
    "virtual": matrix.draw_virtual,
    "spectrum": usage.draw_wavelength_use,
    "blocked": usage.draw_blocked,
    "classes": usage.draw_classes,
}
_NOTHING_TO_DRAW = {
    "blocked": "the plan blocks nothing.",
    "classes": "the plan's demands have no classes, or too many to draw.",
}
_BY_RATE = "blocking_by_rate"


def plot(
    subject: Plan | Network | Results,
    kind: str | None = None,
    *,
    ax: Axes | None = None,
    where: Mapping[str, Any] | None = None,
) -> Axes:
    """Draw one of the report's figures on Matplotlib axes.

    Parameters
    ----------
    subject : Plan, Network or Results
        A plan must be feasible.
    kind : str, optional
        Of a plan: "physical" (the default), "virtual", "spectrum", "blocked" or "classes". Of a
        network: "physical". Of results: a measure, which is drawn against the swept keys, or
        "blocking_by_rate"; by default the value sought, blocking or throughput.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default on a new figure of pyplot's.
    where : dict, optional
        Of results: the values of swept keys to keep, such as {"solve.policy": "MinTH"}. One pair of
        axes shows two keys at most, so this must fix the others.

    Returns
    -------
    matplotlib.axes.Axes
        The axes, to add to or restyle.

    Raises
    ------
    InputError
        If the subject has no such figure, or is an infeasible plan.

    Examples
    --------
    >>> import wdmgroom
    >>> from matplotlib.figure import Figure
    >>> plan = wdmgroom.solve([("A", "B")], [("A", "B", 3, 5)], wavelengths=2, capacity=12)
    >>> figure = Figure(layout="constrained")
    >>> wdmgroom.plot(plan, "spectrum", ax=figure.add_subplot()).get_xlabel()
    'wavelength'
    >>> figure.savefig("spectrum.png")
    """
    if ax is not None and not isinstance(ax, Axes):
        raise InputError("expected one pair of Matplotlib axes.", type(ax).__name__, "ax")
    if where is not None and not isinstance(subject, Results):
        raise InputError("is for Results only. Leave it out.", key="where")
    earlier = {text: text.get_text() for text in ax.findobj(Text)} if ax else {}
    axes = draw(subject, kind, where or {}, _pyplot_axes if ax is None else lambda *size: ax)
    for text in axes.findobj(Text):
        # Names are text, not formulas. What the user wrote on the axes stays as it was.
        if "$" in text.get_text() and text.get_text() != earlier.get(text):
            text.set_parse_math(False)
    return axes


def _pyplot_axes(width: float, height: float) -> Axes:
    from matplotlib import pyplot

    axes = pyplot.figure(figsize=(width, height), layout="constrained").add_subplot()
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def draw(subject: object, kind: str | None, where: Mapping[str, Any], canvas: Canvas) -> Axes:
    if isinstance(subject, Network):
        chosen(subject, kind, ["physical"], "kind")
        return maps.draw_network(subject, canvas)
    if isinstance(subject, Results):
        return _draw_results(subject, kind, where, canvas)
    if not isinstance(subject, Plan):
        raise refusal(subject, "a Plan, a Network or Results")
    kind = chosen(subject, kind, list(_OF_A_PLAN), "kind")
    require_feasible(subject)
    axes = _OF_A_PLAN[kind](subject, canvas)
    if axes is None:
        raise InputError(_NOTHING_TO_DRAW[kind], kind, "kind")
    return axes


def _draw_results(
    results: Results, kind: str | None, where: Mapping[str, Any], canvas: Canvas
) -> Axes:
    reader = FolderReader(results.folder)
    parts = read_parts(reader)
    if not parts[0].is_whole:
        raise InputError(f"over {MOST_CONFIGURATIONS:,} configurations are too many to plot.")
    with under("where"):
        parts = _selected(parts, where, reader.manifest.keys)
    kinds = list(dict.fromkeys(name for part in parts for name in _kinds_of(part)))
    if not kinds:
        raise InputError("there is nothing to plot: no run has finished.")
    kind = chosen(results, kind, kinds, "kind")
    part, *others = (part for part in parts if kind in _kinds_of(part))
    if others:
        advice = "both static and dynamic runs have this measure. Keep one sort with `where`."
        raise InputError(advice, kind, "kind")
    layout = (
        rate_layout(part.rows, part.keys) if kind == _BY_RATE else lay_out(part.rows, part.keys)
    )
    if layout is None:
        raise InputError("no swept key varies, so there is nothing to plot the measure against.")
    _require_one_panel(layout)
    axes = canvas(6, 4)
    draw_curves_on(axes, layout, "blocking" if kind == _BY_RATE else kind, part.unit)
    return axes


def _selected(parts: list[Part], where: Mapping[str, Any], keys: list[str]) -> list[Part]:
    """The parts with only the rows that have these values."""
    if not isinstance(where, Mapping):
        raise InputError('expected a dictionary, such as {"solve.policy": "MinTH"}.', where)
    for key, value in where.items():
        if key not in keys:
            raise InputError(f"is not swept. {suggest(str(key), keys)}", key)
        values = list(dict.fromkeys(str(row[key]) for part in parts for row in part.rows))
        kept = ([row for row in part.rows if row[key] == label(value)] for part in parts)
        parts = [attrs.evolve(part, rows=rows) for part, rows in zip(parts, kept, strict=True)]
        if not any(part.rows for part in parts):
            raise InputError(f"no configuration has it. {suggest(str(value), values)}", value, key)
    return parts


def _kinds_of(part: Part) -> list[str]:
    """The measures that have a mean, the chief one first."""
    rows = part.rows
    names = [*([part.sought.key] if part.sought else []), *main_metrics(rows), *metrics_of(rows)]
    kinds = [name for name in names if any(row.get(f"{name}_mean") is not None for row in rows)]
    return [*kinds, _BY_RATE] if rate_metrics(rows) else kinds


def _require_one_panel(layout: Layout) -> None:
    if len(layout.panels) > 1:
        example = dict(next(iter(layout.panels)))
        raise InputError(
            f"too many keys vary for one pair of axes. Fix some, as in where={example!r}."
        )
    if not layout.is_legible:
        raise InputError("a key has too many values to tell apart. Fix it with `where`.")
