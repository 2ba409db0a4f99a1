"""Lightpaths that push others out of their way.

Each eviction adds to the history of its wavelength-link, and so to its toll. Lightpaths that keep
pushing each other out therefore learn to go elsewhere.
"""

from wdmgroom_plugins.methods.search.compiled.kernels.basics import (
    Array,
    Record,
    below,
    helper,
    kernel,
    routine,
    widened,
)
from wdmgroom_plugins.methods.search.compiled.kernels.changes import darken, light
from wdmgroom_plugins.methods.search.compiled.kernels.draft import POINTS, Draft
from wdmgroom_plugins.methods.search.compiled.kernels.optical import MAY_EVICT, find_path

_MOST_HISTORY = 1000 * POINTS


@helper
def evict(draft: Draft, row: int) -> None:
    """Darken a lightpath, and list it in `dark`."""
    darken(draft, row)
    draft.dark[draft.tally[0].dark_count] = row
    draft.tally[0].dark_count += 1


@helper
def take_dark(dark: Array, tally: Record) -> int:
    """Take a random lightpath off the list."""
    position = below(tally, tally.dark_count)
    row: int = dark[position]
    tally.dark_count -= 1
    dark[position] = dark[tally.dark_count]
    return row


@routine
def place(draft: Draft, row: int, least_capacity: int, most_toll: int) -> bool:
    """Light a dark lightpath on its cheapest path, if it has one, and evict what is in the way."""
    if not find_path(draft, row, least_capacity, most_toll):
        return False
    history, step = draft.spectrum.history, draft.settings[0].history_step
    for position in range(draft.lightpaths[row].length):
        channel = draft.paths[row, position]
        link, wavelength = channel.link, channel.wavelength
        owner = draft.spectrum.owners[link, wavelength, channel.fiber]
        if owner >= 0:
            history[link, wavelength] = min(history[link, wavelength] + step, _MOST_HISTORY)
            evict(draft, widened(owner))
    light(draft, row)
    return True


@kernel
def fit_under(draft: Draft, ceiling: int, placements: int) -> int:
    """Move lightpaths until all are lit below a ceiling, or the placements are used up.

    Returns the placements made. A lightpath that has no path stays dark.
    """
    tally = draft.tally[0]
    if ceiling < tally.ceiling:
        tally.ceiling = ceiling
        for row in range(tally.lightpath_rows):
            for position in range(draft.lightpaths[row].length):
                if (
                    draft.lightpaths[row].is_lit
                    and draft.paths[row, position].wavelength >= ceiling
                ):
                    evict(draft, row)
    for made in range(placements):
        if tally.dark_count == 0:
            return made
        row = take_dark(draft.dark, tally)
        if not place(draft, row, draft.lightpaths[row].load, MAY_EVICT):
            draft.dark[tally.dark_count] = row
            tally.dark_count += 1
    return placements
