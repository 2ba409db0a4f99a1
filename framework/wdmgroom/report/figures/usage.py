"""A plan's use of wavelengths, and what becomes of its traffic."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter

from wdmgroom.model.counting.channels import Channel, cells_of, channels_by_link, used_by_link
from wdmgroom.model.counting.measures import measure
from wdmgroom.model.counting.spare import loads
from wdmgroom.model.network import Link, Network
from wdmgroom.model.plan import Plan
from wdmgroom.model.rates import rate_name
from wdmgroom.report.figures.style import COLOURS, GREY, Canvas, add_key, new_axes
from wdmgroom.report.text import number, one_line

_MOST_NAMED_LINKS = 100
_MOST_RATES = len(COLOURS)
_MOST_RULED = 100
_MOST_CLASSES = 30
_MOST_VECTOR_BLOCKS = 5000
_FREE, _OTHER_MODES = "#f4f5f7", "#555555"
_FILL_COLOURS = {
    "under 25% full": "#f2b134",
    "25-50% full": "#b5d96b",
    "50-75% full": "#4fb8a8",
    "75-99% full": "#2f7fbf",
    "full": "#1b3a73",
}
_BACKUP_COLOURS = {"backup": "#ebc8e4", "backup that shares slots": "#b65fb0"}
_MANY_COLOURS = (*COLOURS, "#882255", "#999933", "#332288", "#88DDBB", "#8C510A")

Key = list[tuple[str, Any]]
"""The labels and colours of a legend."""


def draw_wavelength_use(plan: Plan, canvas: Canvas = new_axes) -> Axes:
    """A row for each link, the fullest first. Under duplex, one row stands for both ways."""
    used, network = used_by_link(plan), plan.network
    links = sorted(
        (link for link in network.links if not network.duplex or link.source < link.target),
        key=lambda link: -used[link.source, link.target].total() / (link.wavelengths * link.fibers),
    )
    is_named = len(links) <= _MOST_NAMED_LINKS
    row_height = 0.22 if _most_fibers(network) > 1 else 0.135
    axes = canvas(8, 1.4 + row_height * len(links) if is_named else 7)
    highest = max((slot for slots in used.values() for slot in slots), default=network.wavelengths)
    # A band that is mostly empty would squeeze the lightpaths into a corner.
    shown = (
        network.wavelengths if 2 * highest > network.wavelengths else highest + highest // 10 + 1
    )
    axes.set(xlim=(0.5, shown + 0.5), ylim=(max(1, len(links)) + 0.5, 0.5), facecolor=_FREE)
    key = [*_draw_channels(axes, plan, links, shown), ("free", _FREE)]
    key += _draw_missing(axes, links, shown)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    label = "slot" if network.modes else "wavelength"
    if shown < network.wavelengths:
        label += f" (those from {shown + 1:,} to {network.wavelengths:,} are free)"
    axes.set_xlabel(label)
    if is_named:
        _name_rows(axes, network, links)
    else:
        axes.set_ylabel(f"the {len(links):,} links, the fullest first")
    _add_key(axes, key)
    return axes


def _draw_missing(axes: Axes, links: Sequence[Link], shown: int) -> Key:
    """Grey out the wavelengths that a link lacks."""
    blocks = [
        _block(link.wavelengths + 0.5, shown + 0.5, row - 0.5, row + 0.5)
        for row, link in enumerate(links, 1)
        if link.wavelengths < shown
    ]
    if not blocks:
        return []
    axes.add_collection(PolyCollection(blocks, facecolors=GREY, linewidths=0), autolim=False)
    return [("not on this link", GREY)]


def _block(left: float, right: float, top: float, bottom: float) -> list[tuple[float, float]]:
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def _draw_channels(axes: Axes, plan: Plan, links: Sequence[Link], shown: int) -> Key:
    """A block for each lightpath and each backup. A link's fibers share its row."""
    fills = lightpath_fills(plan)
    colours, key = _by_mode(plan) if plan.network.modes else _by_fill(fills)
    channels, blocks, faces, unfilled = channels_by_link(plan), [], [], []
    for row, link in enumerate(links, 1):
        for channel, colour in _coloured(channels[link.source, link.target], colours):
            lightpath, first, fiber, is_backup = channel
            left, right = first - 0.5, first - 0.5 + lightpath.slots
            top, bottom = row - 0.5 + (fiber - 1) / link.fibers, row - 0.5 + fiber / link.fibers
            blocks.append(_block(left, right, top, bottom))
            faces.append(colour)
            if plan.network.modes and not is_backup and fills[lightpath.id] < 1:
                level = bottom - fills[lightpath.id] * (bottom - top)
                unfilled.append(_block(left, right, top, level))
    # With many links or fibers the blocks are thin, and their edges must not hide them.
    edge = min(0.25 if shown > _MOST_RULED else 0.8, 1.6 / _most_fibers(plan.network))
    edge = edge if len(links) <= _MOST_NAMED_LINKS else 0
    layers = [PolyCollection(blocks, facecolors=faces, edgecolors="white", lw=edge, zorder=3)]
    if unfilled:
        layers.append(PolyCollection(unfilled, facecolors="white", alpha=0.6, lw=0, zorder=3.5))
    for layer in layers:
        layer.set(rasterized=len(blocks) > _MOST_VECTOR_BLOCKS, antialiased=edge > 0)
        axes.add_collection(layer, autolim=False)
    return key + [(label, colour) for label, colour in _BACKUP_COLOURS.items() if colour in faces]


def lightpath_fills(plan: Plan) -> dict[int, float]:
    """By id, the share of each lightpath's capacity that routes and backup routes take."""
    working, spare = loads(plan)
    return {
        lightpath.id: (working[lightpath.id] + spare[lightpath.id])
        / plan.network.capacity_of(lightpath.nodes, lightpath.mode, lightpath.slots)
        for lightpath in plan.lightpaths
    }


def _by_fill(fills: dict[int, float]) -> tuple[dict[int, str], Key]:
    """Each lightpath's colour by its id, and the key to them."""
    colours = list(_FILL_COLOURS.values())
    quarters = len(colours) - 1
    by_id = {identifier: colours[int(quarters * fill)] for identifier, fill in fills.items()}
    return by_id, [entry for entry in _FILL_COLOURS.items() if entry[1] in by_id.values()]


def _by_mode(plan: Plan) -> tuple[dict[int, str], Key]:
    in_use = {lightpath.mode for lightpath in plan.lightpaths}
    names = [mode.name for mode in plan.network.modes if mode.name in in_use]
    colours = dict(zip(names, _MANY_COLOURS, strict=False))
    key: Key = [(one_line(name, 24), colour) for name, colour in colours.items()]
    if len(names) > len(colours):
        key.append(("other modes", _OTHER_MODES))
    by_id = {path.id: colours.get(path.mode or "", _OTHER_MODES) for path in plan.lightpaths}
    return by_id, key


def _coloured(
    channels: Sequence[Channel], colours: dict[int, str]
) -> Iterator[tuple[Channel, str]]:
    """The channels of one link, each with its colour."""
    alone, sharing = _BACKUP_COLOURS.values()
    users = Counter(cell for channel in channels if channel.is_backup for cell in cells_of(channel))
    for channel in channels:
        if channel.is_backup:
            yield channel, sharing if any(users[cell] > 1 for cell in cells_of(channel)) else alone
        else:
            yield channel, colours[channel.lightpath.id]


def _name_rows(axes: Axes, network: Network, links: Sequence[Link]) -> None:
    # Text, not ticks: each tick costs Matplotlib several artists.
    axes.set_yticks([])
    arrow = "↔" if network.duplex else "→"
    for row, link in enumerate(links, 1):
        name = f"{one_line(link.source, 20)} {arrow} {one_line(link.target, 20)}\u00a0"
        axes.text(0.5, row, name, ha="right", va="center", fontsize=7)
    between = np.arange(1.5, len(links))
    # Rows must stand apart more than the fibers within one.
    width = 2.5 if _most_fibers(network) > 1 else 0.8
    axes.hlines(between, *axes.get_xlim(), color="white", linewidth=width, zorder=4)


def _most_fibers(network: Network) -> int:
    return max((link.fibers for link in network.links), default=1)


def _add_key(axes: Axes, key: Key) -> None:
    add_key(axes, [(label, Patch(facecolor=colour, ec=GREY, lw=0.4)) for label, colour in key])


def draw_classes(plan: Plan, canvas: Canvas = new_axes) -> Axes | None:
    """The share of each class that is carried, and blocked for each reason. None without any."""
    classes = {name: part for name, part in measure(plan).classes.items() if part.offered}
    if not 0 < len(classes) <= _MOST_CLASSES:
        return None
    reasons = sorted({reason for part in classes.values() for reason in part.blocked})
    shares = [("carried", [part.carried / part.offered for part in classes.values()])]
    shares += [
        (reason, [part.blocked.get(reason, 0) / part.offered for part in classes.values()])
        for reason in reasons
    ]
    axes = canvas(8, 1.2 + 0.4 * len(classes))
    left_edges, key = np.zeros(len(classes)), []
    for colour, (outcome, widths) in zip(cycle(_MANY_COLOURS), shares):
        axes.barh(range(len(classes)), widths, 0.65, left_edges, color=colour)
        left_edges = left_edges + widths
        key.append((one_line(outcome, 30), colour))
    axes.set_yticks(range(len(classes)), [one_line(name, 30) for name in classes])
    axes.invert_yaxis()
    axes.set(xlim=(0, 1), xlabel="share of the class's offered traffic")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    _add_key(axes, key)
    return axes


def draw_blocked(plan: Plan, canvas: Canvas = new_axes) -> Axes | None:
    """Blocked traffic by reason, and within a reason by rate. None if nothing is blocked."""
    amounts: dict[int, Counter[str]] = defaultdict(Counter)
    for demand in plan.demands:
        if left := demand.count - demand.carried_count:
            amounts[demand.rate][demand.blocked or "no reason given"] += left * demand.rate
    if not amounts:
        return None
    totals = sum(amounts.values(), Counter())
    reasons = [reason for reason, _ in totals.most_common()]
    parts = {rate_name(rate, plan.network.unit): amounts[rate] for rate in sorted(amounts)}
    parts = parts if len(parts) <= _MOST_RATES else {"all rates": totals}
    axes, left_edges = canvas(8, 1.2 + 0.4 * len(reasons)), np.zeros(len(reasons))
    for colour, by_reason in zip(COLOURS, parts.values(), strict=False):
        widths = [by_reason[reason] for reason in reasons]
        axes.barh(range(len(reasons)), widths, 0.65, left_edges, color=colour)
        left_edges = left_edges + widths
    for row, reason in enumerate(reasons):
        axes.text(totals[reason], row, f"\u00a0{number(totals[reason])}", va="center")
    axes.set_yticks(range(len(reasons)), [one_line(reason, 30) for reason in reasons])
    axes.invert_yaxis()
    axes.set_xlim(0, 1.12 * left_edges.max())
    axes.set_xlabel(f"blocked traffic ({one_line(plan.network.unit, 30)})")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    _add_key(axes, list(zip(parts, COLOURS, strict=False)))
    return axes
