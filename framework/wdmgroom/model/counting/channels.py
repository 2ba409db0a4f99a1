"""Where a plan's lightpaths lie on each fiber, and how scattered the free slots are."""

from collections import Counter, defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wdmgroom.model.counting.spectrum import fragmentation_by_fiber
from wdmgroom.model.plan import Lightpath, Plan
from wdmgroom.model.routes.backups import optical_backups


class Channel(NamedTuple):
    """A lightpath on one link. Its first slot and its fiber count from 1.

    For a backup, `lightpath` is its lightpath as it would be on that backup.
    """

    lightpath: Lightpath
    first: int
    fiber: int
    is_backup: bool = False


def channels_by_link(plan: Plan) -> dict[tuple[str, str], list[Channel]]:
    """A lightpath whose fibers are not stated lies on the first with room, the lowest first."""
    channels = backup_channels(plan)
    unstated = []
    for lightpath in plan.lightpaths:
        for position, ends in enumerate(pairwise(lightpath.nodes)):
            first = lightpath.wavelengths[position]
            if lightpath.fibers:
                channels[ends].append(Channel(lightpath, first, lightpath.fibers[position]))
            else:
                unstated.append((first, ends, lightpath))
    taken = {ends: _taken_by_fiber(stated) for ends, stated in channels.items()}
    for first, ends, lightpath in sorted(unstated, key=lambda entry: entry[0]):
        on_link, wanted = taken.setdefault(ends, defaultdict(int)), _mask(first, lightpath.slots)
        fibers = range(1, plan.network.links_by_ends[ends].fibers + 1)
        fiber = next((fiber for fiber in fibers if not on_link[fiber] & wanted), 1)
        on_link[fiber] |= wanted
        channels[ends].append(Channel(lightpath, first, fiber))
    return channels


def backup_channels(plan: Plan) -> dict[tuple[str, str], list[Channel]]:
    channels = defaultdict(list)
    for backup in optical_backups(plan.lightpaths):
        hops = zip(pairwise(backup.nodes), backup.wavelengths, backup.fibers, strict=True)
        for ends, first, fiber in hops:
            channels[ends].append(Channel(backup, first, fiber, is_backup=True))
    return channels


def reserved_slots(plan: Plan) -> Counter[tuple[str, str]]:
    """For each link, the slots that optical backups hold. One that several share counts once."""
    slots: Counter[tuple[str, str]] = Counter()
    for ends, channels in backup_channels(plan).items():
        slots[ends] = sum(taken.bit_count() for taken in _taken_by_fiber(channels).values())
    return slots


def used_by_link(plan: Plan) -> dict[tuple[str, str], Counter[int]]:
    """For each link, how many fibers use each wavelength. Backups count."""
    used: dict[tuple[str, str], Counter[int]] = defaultdict(Counter)
    for lightpath in plan.lightpaths:
        for ends, wavelength in zip(pairwise(lightpath.nodes), lightpath.wavelengths, strict=True):
            used[ends].update(range(wavelength, wavelength + lightpath.slots))
    for ends, backups in backup_channels(plan).items():
        held = {cell for backup in backups for cell in cells_of(backup)}
        used[ends].update(slot for _, slot in held)
    return used


def cells_of(channel: Channel) -> list[tuple[int, int]]:
    """The fiber and the slot of each wavelength-link that it takes."""
    slots = range(channel.first, channel.first + channel.lightpath.slots)
    return [(channel.fiber, slot) for slot in slots]


def fragmentation(plan: Plan) -> float:
    """The mean, over all fibers, of the share of the free slots outside the longest free run."""
    links, total = plan.network.links_by_ends, 0.0
    for ends, channels in channels_by_link(plan).items():
        # Only the fibers in use need a row: an empty one adds 0.
        rows = {fiber: row for row, fiber in enumerate({channel.fiber for channel in channels})}
        free = np.ones((len(rows), links[ends].wavelengths), bool)
        for lightpath, first, fiber, _ in channels:
            free[rows[fiber], int(first) - 1 : int(first + lightpath.slots) - 1] = False
        total += float(fragmentation_by_fiber(free).sum())
    return total / (sum(link.fibers for link in links.values()) or 1)


def _taken_by_fiber(channels: list[Channel]) -> dict[int, int]:
    taken: dict[int, int] = defaultdict(int)
    for lightpath, first, fiber, _ in channels:
        taken[fiber] |= _mask(first, lightpath.slots)
    return taken


def _mask(first: int, slots: int) -> int:
    """A bit for each slot, the lowest for slot 1."""
    return ((1 << int(slots)) - 1) << (int(first) - 1)
