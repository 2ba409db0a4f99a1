"""What a run with [seek] records, and the rows of seek.csv."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import attrs

FOUND = "found"
NOT_MONOTONE = "not monotone"
ALWAYS_MET = "always met"
NEVER_MET = "never met"


@attrs.frozen
class Trial:
    # A key that takes only whole numbers keeps them.
    value: int | float
    measured: float
    meets: bool


@attrs.frozen
class Sought:
    """`value` is None unless just one end of the range meets the target.

    The target is crossed between `value` and `value + uncertainty`, where bisection stopped.
    """

    key: str
    measure: str
    target: str
    status: str
    value: int | float | None
    uncertainty: float
    trials: list[Trial]


def sought_row(runs: Sequence[Sought], summary: Mapping[str, Any]) -> dict[str, Any]:
    """One configuration's answer, from its finished runs and its row of summary.csv."""
    key, statuses = runs[0].key, Counter(run.status for run in runs)
    values = [run.value for run in runs if run.value is not None]
    troubles = [
        f"{status} in {count} of {len(runs)}"
        for status, count in statuses.items()
        if status != FOUND
    ]
    return {
        "key": key,
        "target": runs[0].target,
        "runs": len(runs),
        **{part: summary.get(f"{key}_{part}") for part in ("mean", "low", "high")},
        "least": min(values) if len(values) == len(runs) else None,
        "most": max(values) if len(values) == len(runs) else None,
        "status": ", ".join(troubles) or FOUND,
    }
