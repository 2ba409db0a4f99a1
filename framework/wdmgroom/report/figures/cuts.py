"""The figure of a failure analysis."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from wdmgroom.failures.results import FailureAnalysis
from wdmgroom.report.failures import short_name, worst_first
from wdmgroom.report.figures.style import COLOURS, GREY, new_figure
from wdmgroom.report.text import one_line

_MOST_NAMED = 40


def draw_failures(analysis: FailureAnalysis) -> Axes:
    """A bar for each risk, the worst first. Many risks are ranked along the x axis, unnamed."""
    outcomes = worst_first(analysis)
    parts = {
        "lost": (COLOURS[1], [risk.lost - risk.lost_at_node for risk in outcomes]),
        "lost at the failed node": (GREY, [risk.lost_at_node for risk in outcomes]),
        "restored": (COLOURS[5], [risk.restored or 0 for risk in outcomes]),
        "saved by protection": (COLOURS[2], [risk.saved for risk in outcomes]),
    }
    count, is_named = len(outcomes), len(outcomes) <= _MOST_NAMED
    figure = new_figure(8, 1.1 + 0.17 * count if is_named else 3.5)
    axes, below = figure.add_subplot(), np.zeros(count)
    edges = np.arange(count + 1) + 0.5
    for label, (colour, amounts) in parts.items():
        if any(amounts):
            above = below + np.array(amounts, float)
            axes.stairs(
                above,
                edges,
                baseline=below,
                orientation="horizontal" if is_named else "vertical",
                fill=True,
                color=colour,
                linewidth=0,
                label=label,
            )
            below = above
    if is_named:
        axes.set(xlim=(0, 1.02 * below.max()), ylim=(edges[-1], edges[0]), yticks=[])
        axes.hlines(edges, 0, below.max(), color="white", linewidth=2.5)
        # Plain texts are drawn much faster than ticks.
        for row, outcome in enumerate(outcomes, 1):
            axes.text(
                0, row, f"{short_name(outcome.risk, 45)}\u00a0", ha="right", va="center", size=8
            )
    else:
        axes.set(xlim=(edges[0], edges[-1]), ylim=(0, 1.02 * below.max()))
        axes.set_xlabel(f"the {count:,} risks, the worst first")
    amount_axis = axes.xaxis if is_named else axes.yaxis
    amount_axis.set_label_text(f"traffic hit ({one_line(analysis.unit, 30)})")
    amount_axis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    amount_axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    figure.legend(loc="outside upper right", ncols=len(parts))
    return axes
