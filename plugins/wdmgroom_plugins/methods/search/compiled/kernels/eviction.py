"""Lightpaths that push others out of their way.

Each eviction adds to the history of its wavelength-link, and so to its toll. Lightpaths that keep
pushing each other out therefore learn to go elsewhere.
"""

from wdmgroom_plugins.methods.search.compiled.kernels.basics import (
    NONE,
    Array,
    Record,
    below,
    helper,
    kernel,
    routine,
    section,
    uniform,
    widened,
)
from wdmgroom_plugins.methods.search.compiled.kernels.changes import darken, light, set_toll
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
    """Light a dark lightpath on its cheapest path, and evict what is in the way. False if not.

    Each victim after the first lets the attempt go ahead only with the chance `boldness`.
    """
    if not find_path(draft, row, least_capacity, most_toll):
        return False
    chance = draft.settings[0].boldness ** max(0, _contest(draft, row) - 1)
    if chance < 1 and uniform(draft.tally[0]) >= chance:
        return False
    for position in range(draft.lightpaths[row].length):
        channel = draft.paths[row, position]
        owner = draft.spectrum.owners[channel.link, channel.wavelength, channel.fiber]
        if owner >= 0:
            evict(draft, widened(owner))
    light(draft, row)
    return True


@section
def _contest(draft: Draft, row: int) -> int:
    """Add to the history where another lightpath is first met on the path. Returns how often."""
    spectrum, settings, victims, last = draft.spectrum, draft.settings[0], 0, NONE
    for position in range(draft.lightpaths[row].length):
        channel = draft.paths[row, position]
        link, wavelength = widened(channel.link), widened(channel.wavelength)
        owner = widened(spectrum.owners[link, wavelength, channel.fiber])
        if owner >= 0 and owner != last:
            victims, last = victims + 1, owner
            history = spectrum.history[link, wavelength] + settings.history_step
            spectrum.history[link, wavelength] = min(history, _MOST_HISTORY)
            set_toll(spectrum, settings, link, wavelength)
    return victims


@kernel
def fit_under(draft: Draft, ceiling: int, placements: int) -> int:
    """Move lightpaths until all are lit below a ceiling, or the placements are used up.

    Returns the placements made. A lightpath that is not placed stays dark, to be tried again.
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
