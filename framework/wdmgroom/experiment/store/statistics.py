"""Means with 95% intervals, and paired differences. docs/results.md gives the rules."""

import itertools
import math
import statistics
from array import array
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from wdmgroom.model.counting.intervals import mean_interval

Estimate = tuple[float | None, float | None, float | None]
"""A mean, and the low and high ends of its interval."""

_ALL_PAIRS_UP_TO = 5
_INTERVAL_SUFFIXES = ("_low", "_high")
# The one column that varies even when a run is repeated exactly.
_SECONDS = "seconds"


class Samples:
    """The numeric columns of one configuration's runs, packed: there may be very many."""

    def __init__(self) -> None:
        self.replications = array("q")
        self.is_dynamic = False
        self.values: dict[str, array[float]] = defaultdict(lambda: array("d"))
        # For each column, the replications that its values come from.
        self._sources: dict[str, array[int]] = defaultdict(lambda: array("q"))
        self._identities: set[int] = set()
        # For a sought key, how far the true values may lie below and above those found, in all.
        self._uncertainties: dict[str, tuple[float, float]] = {}

    def add(
        self, replication: int, row: Mapping[str, Any], is_dynamic: bool, requests: str | None
    ) -> None:
        """Add a run. `requests` is the digest of a dynamic run's requests, if it was recorded."""
        self.replications.append(replication)
        self.is_dynamic = is_dynamic
        for name, value in row.items():
            if is_number(value):
                self.values[name].append(value)
                self._sources[name].append(replication)
        measures = {name: value for name, value in row.items() if name != _SECONDS}
        self._identities.add(hash(requests or repr(measures)))

    def add_uncertainty(self, name: str, distance: float) -> None:
        """One run's true value of a column lies up to this signed distance from its own."""
        below, above = self._uncertainties.get(name, (0, 0))
        self._uncertainties[name] = below + max(0, -distance), above + max(0, distance)

    def uncertainty(self, name: str) -> tuple[float, float]:
        """How far the mean of the true values may lie below, and above, the column's mean."""
        below, above = self._uncertainties.get(name, (0, 0))
        return below / self.count, above / self.count

    @property
    def count(self) -> int:
        return len(self.replications)

    @property
    def distinct(self) -> int:
        """How many runs differ: in their requests if these are known, or else in any measure."""
        return len(self._identities)

    @property
    def are_repeats(self) -> bool:
        """Whether the runs repeat one another, so that their spread says nothing of the error.

        Independent static runs may agree by chance; independent streams of requests never do.
        """
        if self.is_dynamic:
            return self.distinct < self.count
        return self.distinct == 1 and self.count > 1

    def measures(self) -> list[str]:
        """All columns but those that are the ends of a dynamic run's own interval."""
        bounded = [name for name in self.values if self.has_own_interval(name)]
        ends = {name + suffix for name in bounded for suffix in _INTERVAL_SUFFIXES}
        return [name for name in self.values if name not in ends]

    def has_own_interval(self, name: str) -> bool:
        return self.is_dynamic and all(name + end in self.values for end in _INTERVAL_SUFFIXES)

    def by_replication(self, name: str) -> dict[int, float]:
        return dict(zip(self._sources.get(name, ()), self.values.get(name, ()), strict=True))


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def summarise(samples: Samples) -> dict[str, Any]:
    """One row of summary.csv, without its labels."""
    row: dict[str, Any] = {"runs": samples.count}
    if samples.are_repeats:
        row["distinct_runs"] = samples.distinct
    for name in samples.measures():
        columns = (f"{name}_mean", f"{name}_low", f"{name}_high")
        runs_with_value = len(samples.values[name])
        if runs_with_value == samples.count:
            row.update(zip(columns, _estimate(samples, name), strict=True))
        else:
            # The runs that have a value are no fair sample: often they are the easy ones.
            row |= dict.fromkeys(columns) | {f"{name}_runs": runs_with_value}
    return row


def _widened(estimate: Estimate, below: float, above: float) -> Estimate:
    mean, low, high = estimate
    return estimate if low is None or high is None else (mean, low - below, high + above)


def _estimate(samples: Samples, name: str) -> Estimate:
    mean, low, high = mean_interval(samples.values[name])
    are_repeats = samples.are_repeats and name != _SECONDS
    if not samples.has_own_interval(name):
        if are_repeats:
            return mean, None, None
        return _widened((mean, low, high), *samples.uncertainty(name))
    own_lows, own_highs = (samples.values[name + suffix] for suffix in _INTERVAL_SUFFIXES)
    if low is None or high is None:
        return mean, own_lows[0], own_highs[0]
    if are_repeats:
        # The same requests again tell no more about the traffic than they did the first time.
        low = min(low, statistics.fmean(own_lows))
        high = max(high, statistics.fmean(own_highs))
    if not _is_blocking(name):
        return mean, low, high
    if mean == 0 and not are_repeats:
        return mean, 0.0, _pooled_upper_bound(own_highs)
    return mean, max(0.0, low), min(1.0, high)


def _is_blocking(name: str) -> bool:
    is_overall = name in ("blocking", "bandwidth_blocking", "revenue_blocking")
    return is_overall or name.startswith(("blocking_", "bandwidth_blocking_"))


def _pooled_upper_bound(highs: Sequence[float]) -> float:
    """Each bound is 1 - 0.05 ** (1 / trials), so the trials of all runs can be added up."""
    if min(highs) <= 0:
        return 0.0
    trials = math.fsum(1 / math.log1p(-high) for high in highs if high < 1)
    return -math.expm1(1 / trials) if trials else 1.0


def comparisons(labels: Sequence[Mapping[str, Any]]) -> Iterator[tuple[str, int, int]]:
    """Pairs of configurations that differ in one choice: (its key, baseline, other).

    Of many values, each is compared with the first only.
    """
    for key in labels[0] if labels else ():
        if all(is_number(label[key]) for label in labels) and not key.startswith("solve."):
            continue
        groups = defaultdict(list)
        for position, label in enumerate(labels):
            groups[tuple(value for name, value in label.items() if name != key)].append(position)
        for first, *others in groups.values():
            if len(others) < _ALL_PAIRS_UP_TO:
                yield from ((key, *pair) for pair in itertools.combinations([first, *others], 2))
            else:
                yield from ((key, first, other) for other in others)


def paired(one: Samples, minus: Samples) -> Iterator[dict[str, Any]]:
    """For each measure, the mean of `one` less `minus` within the replications that both have."""
    all_pairs = len(set(one.replications) & set(minus.replications))
    for name in one.measures():
        baseline = minus.by_replication(name)
        differences = [
            value - baseline[replication]
            for replication, value in one.by_replication(name).items()
            if replication in baseline
        ]
        if not differences:
            continue
        (below, above), (minus_below, minus_above) = one.uncertainty(name), minus.uncertainty(name)
        estimate = _widened(mean_interval(differences), below + minus_above, above + minus_below)
        if len(differences) < all_pairs:
            estimate = None, None, None
        elif name != _SECONDS and _pairs_are_repeats(one, minus):
            estimate = estimate[0], None, None
        mean, low, high = estimate
        yield {"metric": name, "pairs": len(differences), "mean": mean, "low": low, "high": high}


def _pairs_are_repeats(one: Samples, other: Samples) -> bool:
    if one.is_dynamic or other.is_dynamic:
        return one.are_repeats or other.are_repeats
    # A static run that never varies is exact, and can be set against one that does vary.
    return one.are_repeats and other.are_repeats
