"""A result folder's means and paired differences, read once for its tables, figures and finding."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from wdmgroom.experiment.store.reader import FolderReader, Record, Row, StoredConfiguration
from wdmgroom.experiment.store.sought import Sought
from wdmgroom.experiment.store.statistics import Estimate

MOST_CONFIGURATIONS = 2000
_MOST_COMPARISONS = 1000
# A difference below this is the rounding of floats.
_ROUNDING = 1e-9


@attrs.frozen
class Comparison:
    """Two rows of the summary that differ in `key` alone.

    `paired` has, for each measure, the row of differences.csv: the second minus the first.
    """

    key: str
    first: Row
    second: Row
    paired: dict[str, Row] = attrs.field(factory=dict)

    def difference(self, metric: str) -> Estimate:
        row = self.paired.get(metric, {})
        return row.get("mean"), row.get("low"), row.get("high")


@attrs.frozen
class Part:
    """The static configurations of an experiment, or the dynamic ones: their measures differ.

    `name` is empty if there is no other part. `keys` vary within this part, and `fixed` has the
    other swept keys. `is_whole` is false if the experiment was too large to read to its end, and
    `has_all_comparisons` if its comparisons were. `sought` names the key and the target of [seek].
    """

    name: str
    is_dynamic: bool
    unit: str
    keys: list[str]
    fixed: dict[str, Any]
    rows: list[Row]
    comparisons: list[Comparison]
    is_whole: bool = True
    has_all_comparisons: bool = True
    sought: Sought | None = None


def estimate_of(row: Row, metric: str) -> Estimate:
    return row.get(f"{metric}_mean"), row.get(f"{metric}_low"), row.get(f"{metric}_high")


def sign_shown(difference: Estimate) -> int:
    """1 or -1 if the interval lies wholly above or below 0. Otherwise, or without one, 0."""
    _, low, high = difference
    if low is None or high is None:
        return 0
    if low > _ROUNDING:
        return 1
    return -1 if high < -_ROUNDING else 0


def follows_from(rows: Sequence[Row], key: str, others: Sequence[str]) -> bool:
    """Whether rows that agree in the other keys always agree in this one."""
    settings = {tuple(row[other] for other in others) for row in rows}
    return len({(*(row[other] for other in others), row[key]) for row in rows}) == len(settings)


def read_parts(results: FolderReader) -> list[Part]:
    """One part, or two if the experiment has both static and dynamic traffic."""
    configurations, swept = results.manifest.configurations, results.manifest.keys
    rows = list(itertools.islice(results.summary_rows(), MOST_CONFIGURATIONS))
    records = [_a_record(results, stored) for stored in configurations[:MOST_CONFIGURATIONS]]
    kinds = _are_dynamic(records)
    comparisons = list(itertools.islice(_comparisons(results, rows), _MOST_COMPARISONS + 1))
    units = {record.unit for record in records if record}
    unit = units.pop() if len(units) == 1 else None
    is_whole, is_mixed = len(rows) == len(configurations), len(set(kinds)) > 1
    parts = []
    for is_dynamic in dict.fromkeys(kinds):
        own = [row for row, kind in zip(rows, kinds, strict=True) if kind == is_dynamic]
        members = set(map(id, own))
        keys, fixed = _varied_and_fixed(own, swept)
        name = "dynamic traffic" if is_dynamic else "static traffic"
        part = Part(
            name if is_mixed else "",
            is_dynamic,
            unit or "network units",
            keys,
            fixed,
            own,
            [pair for pair in comparisons if {id(pair.first), id(pair.second)} <= members],
            is_whole,
            is_whole and len(comparisons) <= _MOST_COMPARISONS,
            _one_aim(records),
        )
        parts.append(part)
    return parts


def _a_record(results: FolderReader, configuration: StoredConfiguration) -> Record | None:
    return next((record for _, record in results.records(configuration) if not record.error), None)


def _one_aim(records: Sequence[Record | None]) -> Sought | None:
    """What a run sought. Its target is empty if the runs differ in that."""
    aims = [record.sought for record in records if record and record.sought]
    if len({aim.target for aim in aims}) > 1:
        return attrs.evolve(aims[0], target="")
    return aims[0] if aims else None


def _are_dynamic(records: Sequence[Record | None]) -> list[bool]:
    """A configuration without a finished run goes with the one before it."""
    is_dynamic = next((record.plan_bytes is None for record in records if record), False)
    kinds = []
    for record in records:
        if record:
            is_dynamic = record.plan_bytes is None
        kinds.append(is_dynamic)
    return kinds


def _varied_and_fixed(rows: list[Row], swept: list[str]) -> tuple[list[str], dict[str, Any]]:
    varied = [key for key in swept if len({row[key] for row in rows}) > 1]
    fixed = {key: rows[0][key] for key in swept if key not in varied and rows[0][key] is not None}
    for key in list(varied):
        # `traffic` only repeats `traffic.load`, if nothing else about it changes.
        options = [other for other in varied if other.startswith(f"{key}.")]
        if options and follows_from(rows, key, options) and _has_one_type(rows, key):
            varied.remove(key)
    return varied, fixed


def _has_one_type(rows: list[Row], key: str) -> bool:
    return len({str(row[key]).partition("(")[0] for row in rows}) == 1


def _comparisons(results: FolderReader, rows: list[Row]) -> Iterator[Comparison]:
    swept = results.manifest.keys

    def identity(labels: Row) -> str:
        return repr([labels[key] for key in swept])

    def pair_of(difference: Row) -> tuple[str, str, str]:
        key = difference["compared"]
        first, second = (difference | {key: difference[side]} for side in ("minus", "choice"))
        return key, identity(first), identity(second)

    by_identity = {identity(row): row for row in rows}
    for (key, first, second), group in itertools.groupby(results.difference_rows(), pair_of):
        if first not in by_identity or second not in by_identity:
            # The rest lie mostly beyond the rows that were read.
            return
        paired = {difference["metric"]: difference for difference in group}
        yield Comparison(key, by_identity[first], by_identity[second], paired)
