"""Seeks the value of one key at which a measure meets a target, within one replication.

Every value is tried on the replication's own random numbers, so the measure is a fixed function of
the key. Replications are independent, and their answers give the interval as any measure's do.
"""

from collections.abc import Callable

from wdmgroom.experiment.config.seek import Seek
from wdmgroom.experiment.store.sought import (
    ALWAYS_MET,
    FOUND,
    NEVER_MET,
    NOT_MONOTONE,
    Sought,
    Trial,
)


def find_value(seek: Seek, measure_at: Callable[[float], float]) -> Sought:
    """Scan the range, and then bisect.

    The answer is the value tried that meets the target and is nearest to the end that misses it:
    the highest load, say, or the fewest transceivers. The last trial to meet the target is the
    answer, which lets the caller keep one result at a time.
    """
    trials: list[Trial] = []

    def meets(value: float) -> bool:
        measured = measure_at(value)
        trials.append(Trial(value, measured, seek.is_met_by(measured)))
        return trials[-1].meets

    def answer(status: str, value: float | None = None, uncertainty: float = 0) -> Sought:
        section = seek.section
        return Sought(section.key, section.measure, seek.target, status, value, uncertainty, trials)

    low, *inner, high = seek.scanned()
    low_meets, high_meets = meets(low), meets(high)
    if low_meets == high_meets:
        if any(meets(value) != low_meets for value in inner):
            return answer(NOT_MONOTONE)
        return answer(ALWAYS_MET if low_meets else NEVER_MET)

    # From the end that meets the target to the end that misses it.
    values = [low, *inner, high] if low_meets else [high, *reversed(inner), low]
    verdicts = [True, *map(meets, values[1:-1]), False]
    last = max(position for position, verdict in enumerate(verdicts) if verdict)
    met, missed = values[last], values[last + 1]
    while (middle := seek.halfway(met, missed)) is not None:
        if meets(middle):
            met = middle
        else:
            missed = middle
    status = FOUND if all(verdicts[:last]) else NOT_MONOTONE
    return answer(status, met, missed - met if seek.step is None else 0)
