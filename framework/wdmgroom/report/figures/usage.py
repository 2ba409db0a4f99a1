"""A plan's use of wavelengths, and what becomes of its traffic."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import cycle, pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter

from wdmgroom.model.counting.channels import Channel, backup_channels, channels_by_link
from wdmgroom.model.counting.measures import measure
from wdmgroom.model.network import Link, Network
from wdmgroom.model.plan import Plan
from wdmgroom.model.rates import rate_name
from wdmgroom.report.figures.style import COLOURS, GREY, new_figure
from wdmgroom.report.text import number, one_line

_MOST_NAMED_LINKS = 100
_MOST_RATES = len(COLOURS)
_MOST_RULED = 100
_MOST_CLASSES = 30
_MOST_VECTOR_BLOCKS = 5000
_KEY_CHARACTERS = 110
_FREE, _OTHER_MODES = "#eef2f6", "#555555"
_BACKUP_COLOURS = {"backup": "#d5c6f0", "backup that shares slots": "#9370d8"}
_MANY_COLOURS = (*COLOURS, "#882255", "#999933", "#332288", "#88DDBB", "#8C510A")

Use = dict[tuple[str, str], Counter[int]]
"""For each link, how many fibers use each wavelength."""

Key = list[tuple[str, Any]]
"""The labels and colours of a legend."""


def used_by_link(plan: Plan) -> Use:
    used: Use = defaultdict(Counter)
    for lightpath in plan.lightpaths:
        for ends, wavelength in zip(pairwise(lightpath.nodes), lightpath.wavelengths, strict=True):
            used[ends].update(range(wavelength, wavelength + lightpath.slots))
    for ends, backups in backup_channels(plan).items():
        held = {cell for backup in backups for cell in _cells(backup)}
        used[ends].update(slot for _, slot in held)
    return used


def _cells(channel: Channel) -> list[tuple[int, int]]:
    """The fiber and the slot of each wavelength-link that it takes."""
    slots = range(channel.first, channel.first + channel.lightpath.slots)
    return [(channel.fiber, slot) for slot in slots]


def draw_wavelength_use(plan: Plan) -> Figure:
    """A row for each link, the fullest first. Under duplex, one row stands for both ways."""
    used, network = used_by_link(plan), plan.network
    links = sorted(
        (link for link in network.links if not network.duplex or link.source < link.target),
        key=lambda link: -used[link.source, link.target].total() / (link.wavelengths * link.fibers),
    )
    is_named = len(links) <= _MOST_NAMED_LINKS
    row_height = 0.22 if _shows_fibers(network) else 0.135
    figure = new_figure(8, 1.3 + row_height * len(links) if is_named else 6)
    axes = figure.add_subplot()
    if network.modes or any(lightpath.backup for lightpath in plan.lightpaths):
        _, *background = _draw_grid(axes, network, links, defaultdict(Counter))
        key = _draw_channels(axes, plan, links) + background
    else:
        key = _draw_grid(axes, network, links, used)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set_xlabel("slot" if network.modes else "wavelength")
    if is_named:
        _name_rows(axes, network, links)
    else:
        axes.set_ylabel("link, the fullest first")
    _add_key(figure, key)
    return figure


def _draw_grid(axes: Axes, network: Network, links: Sequence[Link], used: Use) -> Key:
    """A cell for each wavelength, shaded by the share of the fibers that use it."""
    grid = np.full((len(links), network.wavelengths), np.nan, np.float32)
    for row, link in zip(grid, links, strict=True):
        row[: link.wavelengths] = 0
        for wavelength, fibers in used[link.source, link.target].items():
            row[wavelength - 1] = fibers / link.fibers
    colours = LinearSegmentedColormap.from_list("use", [_FREE, COLOURS[0]]).with_extremes(bad=GREY)
    extent = (0.5, network.wavelengths + 0.5, len(links) + 0.5, 0.5)
    axes.imshow(grid, colours, vmin=0, vmax=1, aspect="auto", extent=extent, interpolation="none")
    if network.wavelengths <= _MOST_RULED:
        axes.vlines(np.arange(1.5, network.wavelengths), *extent[2:], color="white", linewidth=0.8)
    key: Key = [("in use", colours(1.0)), ("free", _FREE)]
    if ((grid > 0) & (grid < 1)).any():
        key.append(("in use on some fibers", colours(0.5)))
    if np.isnan(grid).any():
        key.append(("not on this link", GREY))
    return key


def _draw_channels(axes: Axes, plan: Plan, links: Sequence[Link]) -> Key:
    """A block for each lightpath, in its mode's colour, and for each backup.

    A link's fibers share its row.
    """
    in_use = {lightpath.mode for lightpath in plan.lightpaths}
    names = [mode.name for mode in plan.network.modes if mode.name in in_use]
    colours: dict[str | None, str] = dict(zip(names, _MANY_COLOURS, strict=False))
    key: Key = [(one_line(name, 24), colour) for name, colour in colours.items() if name]
    if len(names) > len(colours):
        key.append(("other modes", _OTHER_MODES))
    if not plan.network.modes:
        colours[None] = COLOURS[0]
        key.append(("lightpath", COLOURS[0]))
    channels, blocks, faces = channels_by_link(plan), [], []
    for row, link in enumerate(links, 1):
        for channel, colour in _coloured(channels[link.source, link.target], colours):
            lightpath, first, fiber, _ = channel
            left, right = first - 0.5, first - 0.5 + lightpath.slots
            top, bottom = row - 0.5 + (fiber - 1) / link.fibers, row - 0.5 + fiber / link.fibers
            blocks.append([(left, top), (right, top), (right, bottom), (left, bottom)])
            faces.append(colour)
    is_fine = plan.network.wavelengths > _MOST_RULED or len(links) > _MOST_NAMED_LINKS
    # With many fibers the blocks are thin, and their edges must not hide them.
    edge = min(0.25 if is_fine else 0.8, 1.6 / max((link.fibers for link in links), default=1))
    collection = PolyCollection(
        blocks, facecolors=faces, edgecolors="white", linewidths=edge, zorder=3
    )
    collection.set_rasterized(len(blocks) > _MOST_VECTOR_BLOCKS)
    axes.add_collection(collection, autolim=False)
    return key + [(label, colour) for label, colour in _BACKUP_COLOURS.items() if colour in faces]


def _coloured(
    channels: Sequence[Channel], colours: dict[str | None, str]
) -> Iterator[tuple[Channel, str]]:
    """The channels of one link, each with its colour."""
    alone, sharing = _BACKUP_COLOURS.values()
    users = Counter(cell for channel in channels if channel.is_backup for cell in _cells(channel))
    for channel in channels:
        if channel.is_backup:
            yield channel, sharing if any(users[cell] > 1 for cell in _cells(channel)) else alone
        else:
            yield channel, colours.get(channel.lightpath.mode, _OTHER_MODES)


def _name_rows(axes: Axes, network: Network, links: Sequence[Link]) -> None:
    # Text, not ticks: each tick costs Matplotlib several artists.
    axes.set_yticks([])
    arrow = "↔" if network.duplex else "→"
    for row, link in enumerate(links, 1):
        name = f"{one_line(link.source, 20)} {arrow} {one_line(link.target, 20)}\u00a0"
        axes.text(0.5, row, name, ha="right", va="center", fontsize=7)
    between = np.arange(1.5, len(links))
    # Rows must stand apart more than the fibers within one.
    width = 2.5 if _shows_fibers(network) else 0.8
    axes.hlines(between, 0.5, network.wavelengths + 0.5, color="white", linewidth=width, zorder=4)


def _shows_fibers(network: Network) -> bool:
    return bool(network.modes) and any(link.fibers > 1 for link in network.links)


def _add_key(figure: Figure, key: Key) -> None:
    labels = [label for label, _ in key]
    columns = min(len(key), _KEY_CHARACTERS // (max(map(len, labels)) + 8))
    handles = [Patch(color=colour) for _, colour in key]
    figure.legend(handles, labels, loc="outside upper right", ncols=columns)
    # Further lines of the key must not squeeze the rows.
    figure.set_figheight(figure.get_figheight() + 0.19 * ((len(key) - 1) // columns))


def draw_classes(plan: Plan) -> Figure | None:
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
    figure = new_figure(8, 1.2 + 0.4 * len(classes))
    axes, left_edges, key = figure.add_subplot(), np.zeros(len(classes)), []
    for colour, (outcome, widths) in zip(cycle(_MANY_COLOURS), shares):
        axes.barh(range(len(classes)), widths, 0.65, left_edges, color=colour)
        left_edges = left_edges + widths
        key.append((one_line(outcome, 30), colour))
    axes.set_yticks(range(len(classes)), [one_line(name, 30) for name in classes])
    axes.invert_yaxis()
    axes.set(xlim=(0, 1), xlabel="share of the class's offered traffic")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    _add_key(figure, key)
    return figure


def draw_blocked(plan: Plan) -> Figure | None:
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
    figure = new_figure(8, 1.2 + 0.4 * len(reasons))
    axes, left_edges = figure.add_subplot(), np.zeros(len(reasons))
    for colour, (rate, by_reason) in zip(COLOURS, parts.items(), strict=False):
        widths = [by_reason[reason] for reason in reasons]
        axes.barh(range(len(reasons)), widths, 0.65, left_edges, color=colour, label=rate)
        left_edges = left_edges + widths
    for row, reason in enumerate(reasons):
        axes.text(totals[reason], row, f"\u00a0{number(totals[reason])}", va="center")
    axes.set_yticks(range(len(reasons)), [one_line(reason, 30) for reason in reasons])
    axes.invert_yaxis()
    axes.set_xlim(0, 1.12 * left_edges.max())
    axes.set_xlabel(f"blocked traffic ({one_line(plan.network.unit, 30)})")
    figure.legend(loc="outside upper right", ncols=len(parts))
    return figure
