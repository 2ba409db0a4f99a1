"""The loop over moves."""

import math

from wdmgroom_plugins.methods.search.compiled.kernels.basics import kernel, uniform
from wdmgroom_plugins.methods.search.compiled.kernels.changes import finish, undo
from wdmgroom_plugins.methods.search.compiled.kernels.draft import Draft
from wdmgroom_plugins.methods.search.compiled.kernels.rebuild import darken_idle, rebuild
from wdmgroom_plugins.methods.search.compiled.kernels.ruin import ruin


@kernel
def anneal(draft: Draft, least_moves: int, most_moves: int, record: float) -> int:
    """Make moves, and return how many.

    After `least_moves` it stops as soon as the earnings less the spending are above `record`, so
    that the draft can be saved.
    """
    tally, settings = draft.tally[0], draft.settings[0]
    for made in range(1, most_moves + 1):
        carried = tally.carried
        least_merit = settings.temperature * math.log(1 - uniform(tally))
        rebuild(draft, ruin(draft), least_merit)
        darken_idle(draft)
        if settings.keeps_carried and tally.carried != carried:
            is_accepted = tally.carried > carried
        else:
            is_accepted = tally.merit >= least_merit
        if not is_accepted:
            undo(draft)
        finish(draft)
        if made >= least_moves and tally.earned - tally.spent > record:
            return made
    return most_moves
