"""What an experiment found, in a few sentences.

One configuration is said to be above or below another only if the interval of their paired
difference excludes 0 or, where there is no such interval, their own intervals do not overlap.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from wdmgroom.experiment.store.reader import Row
from wdmgroom.experiment.store.sought import Sought
from wdmgroom.experiment.store.statistics import Estimate, is_number
from wdmgroom.report.runs.labels import measure_words, setting_text, settings_text, value_with_unit
from wdmgroom.report.runs.study import Comparison, Part, estimate_of, sign_shown
from wdmgroom.report.runs.summary import metrics_of
from wdmgroom.report.text import (
    estimate,
    is_share,
    listed,
    number,
    one_line,
    percent,
    sentence_case,
    title,
)

_MOST_CLAIMS = 5
_MOST_MEASURES = 2
_MORE_IS_BETTER = ("throughput", "revenue", "traffic.load", "traffic.scale")
_RESOURCES = ("cost", "power", "lightpaths", "wavelength_links", "wavelengths")
_SUBJECTS = {
    "lightpaths": "the number of lightpaths",
    "wavelength_links": "the number of wavelength-links",
    "wavelengths": "the highest wavelength in use",
}


def findings(part: Part, objective: str = "") -> list[str]:
    """A few short paragraphs. `objective` names what the experiment pursues, if that is known."""
    rows = [row for row in part.rows if row["runs"]]
    if not rows:
        return ["No run has finished."]
    if not part.is_whole:
        return ["The experiment has too many configurations to sum up here; see summary.csv."]
    if part.sought:
        return [" ".join(_of_seeking(part, rows, part.sought))]
    if len(part.rows) == 1:
        return list(_of_requests(rows[0]) if part.is_dynamic else _of_plans(rows[0], part.unit))
    lead = "blocking" if part.is_dynamic else "throughput"
    paragraphs = [sameness(rows, lead)]
    for metric in _measures_that_vary(part, rows, objective):
        paragraphs.append(" ".join(_of_sweep(part, rows, metric)))
    return list(filter(None, paragraphs)) or ["The runs have nothing to compare."]


def sameness(rows: Sequence[Row], metric: str) -> str:
    """A sentence if the measure has one value in every run, and otherwise ""."""
    found = [estimate_of(row, metric) for row in rows if row["runs"]]
    if not found or any(mean is None for mean, _, _ in found):
        return ""
    if metric.endswith("blocking") and all(mean == 0 for mean, _, _ in found):
        bound = max(high or 0 for _, _, high in found)
        shown = estimate(metric, 0, 0, bound)
        return f"Nothing was blocked in any run: {title(metric)} is {shown} in every configuration."
    values = {value for entry in found for value in entry if value is not None}
    if len(values) > 1:
        return ""
    return f"{_subject(metric)} is {estimate(metric, values.pop())} in every run."


def _subject(metric: str) -> str:
    return sentence_case(_SUBJECTS.get(metric) or measure_words(metric))


def _of_seeking(part: Part, rows: list[Row], sought: Sought) -> Iterator[str]:
    """The other measures are taken at unlike values of the key, so they are not compared."""
    yield f"The runs seek {one_line(sought.target) or 'their targets'}."
    found = [row for row in rows if row.get(f"{sought.key}_mean") is not None]
    if len(found) == 1 == len(part.rows):
        yield f"{_subject(sought.key)} is then {_shown(found[0], sought.key)}."
    elif found:
        yield from _of_sweep(part, found, sought.key)
    if len(found) < len(rows):
        yield f"In {len(rows) - len(found)} configuration(s), some run found no value."


def _shown(row: Row, metric: str) -> str:
    return estimate(metric, *estimate_of(row, metric))


def _of_requests(row: Row) -> Iterator[str]:
    if row.get("blocking_mean") == 0:
        yield f"No request was blocked: blocking is {_shown(row, 'blocking')}."
    else:
        yield (
            f"Blocking is {_shown(row, 'blocking')} of the requests, and "
            f"{_shown(row, 'bandwidth_blocking')} of their amount."
        )
    if row.get("wavelength_use_mean") is not None:
        yield f"On average {_shown(row, 'wavelength_use')} of the wavelength-links are in use."


def _of_plans(row: Row, unit: str) -> Iterator[str]:
    if row.get("throughput_mean") is None:
        yield "No traffic is offered." if row["runs"] == 1 else "Some runs are offered no traffic."
        return
    yield (
        f"{'The plan carries' if row['runs'] == 1 else 'On average a plan carries'} "
        f"{_shown(row, 'throughput')} of the offered {number(row['offered_mean'])} "
        f"{one_line(unit, 30)}, on {_shown(row, 'lightpaths')} lightpath(s) and "
        f"{_shown(row, 'wavelength_links')} wavelength-link(s)."
    )
    if row["runs"] == 1 and (reasons := _reasons(row)):
        yield f"The rest is blocked: {listed(reasons)}."
    for metric, unit_text in (("cost", ""), ("power", " W"), ("revenue", "")):
        if row.get(f"{metric}_mean") is not None:
            yield f"{_subject(metric)} is {_shown(row, metric)}{unit_text}."
    if row.get("gap_mean") is not None:
        yield f"The gap to the bound is {_shown(row, 'gap')}."


def _reasons(row: Row) -> list[str]:
    """Why one plan blocks traffic, the greatest share first."""
    shares = {
        title(name.removeprefix("blocked_")): row[f"{name}_mean"] / row["offered_mean"]
        for name in metrics_of([row])
        if name.startswith("blocked_") and row[f"{name}_mean"]
    }
    ordered = sorted(shares, key=shares.__getitem__, reverse=True)
    return [f"{percent(shares[reason])} for {one_line(reason, 40)}" for reason in ordered]


def _measures_that_vary(part: Part, rows: list[Row], objective: str) -> list[str]:
    if part.is_dynamic:
        wanted = ["blocking"]
    elif sameness(rows, "throughput"):
        wanted = [objective, "cost", "power", "lightpaths", "wavelength_links"]
    else:
        wanted = ["throughput", objective, "cost", "power"]
    varying = [
        metric
        for metric in dict.fromkeys(wanted)
        if any(row.get(f"{metric}_mean") is not None for row in rows) and not sameness(rows, metric)
    ]
    return varying[:_MOST_MEASURES]


def _of_sweep(part: Part, rows: list[Row], metric: str) -> Iterator[str]:
    is_unfair = metric in _RESOURCES and not sameness(rows, "throughput")
    rows = [row for row in rows if row.get(f"{metric}_mean") is not None]
    least, most = (pick(rows, key=lambda row: row[f"{metric}_mean"]) for pick in (min, max))
    span = _span(metric, least[f"{metric}_mean"], most[f"{metric}_mean"])
    caveat = ", which do not all carry the same traffic" if is_unfair else ""
    yield f"{_subject(metric)} is {span} over {len(rows)} configuration(s){caveat}."
    if all(row[f"{metric}_low"] is None for row in rows):
        yield (
            "It has no intervals, so no difference is claimed. Intervals need replications "
            "that differ, as with random traffic."
        )
        return
    if not part.has_all_comparisons:
        yield "There are too many comparisons to sum up here; see differences.csv."
        return
    pairs = [*part.comparisons, *_ends_of_numeric_keys(part, rows)]
    if pairs := [pair for pair in pairs if _can_judge(pair, metric)]:
        yield from _claims(pairs, metric, has_settings=len(part.keys) > 1)
    elif _lead_in(Comparison("", least, most), metric)[0]:
        low, high = (settings_text({key: row[key] for key in part.keys}) for row in (least, most))
        yield f"It is lower with {low} than with {high}."


def _span(metric: str, least: float, most: float) -> str:
    """Such as "0.02 to 0.07"."""
    return " to ".join(dict.fromkeys(estimate(metric, end) for end in (least, most)))


def _ends_of_numeric_keys(part: Part, rows: list[Row]) -> Iterator[Comparison]:
    """For a key without paired differences, its least value against its greatest."""
    compared = {pair.key for pair in part.comparisons}
    for key in part.keys:
        if key in compared or not all(is_number(row[key]) for row in rows):
            continue
        least, most = min(row[key] for row in rows), max(row[key] for row in rows)
        by_setting: dict[tuple[Any, ...], dict[Any, Row]] = defaultdict(dict)
        for row in rows:
            by_setting[tuple(row[other] for other in part.keys if other != key)][row[key]] = row
        for by_value in by_setting.values():
            if least != most and least in by_value and most in by_value:
                yield Comparison(key, by_value[least], by_value[most])


def _can_judge(pair: Comparison, metric: str) -> bool:
    own = (row.get(f"{metric}_low") is not None for row in (pair.first, pair.second))
    return pair.difference(metric)[1] is not None or all(own)


def _lead_in(pair: Comparison, metric: str) -> tuple[int, Estimate]:
    """The sign of the second minus the first, or 0 if none is shown; and that difference."""
    difference = pair.difference(metric)
    if difference[1] is not None:
        return sign_shown(difference), difference
    first, second = estimate_of(pair.first, metric), estimate_of(pair.second, metric)
    if None in (*first, *second):
        return 0, difference
    (mean, low, high), (other_mean, other_low, other_high) = _known(first), _known(second)
    sign = sign_shown((None, other_low - high, other_high - low))
    return sign, (other_mean - mean, None, None)


def _known(entry: Estimate) -> list[float]:
    return [value for value in entry if value is not None]


@attrs.define
class Contest:
    """Two values of a key, over all the settings of the other keys in which both were run."""

    key: str
    settings: int = 0
    # For each of the two values, its margin in each setting where it is shown to be the better.
    wins: dict[Any, list[Estimate]] = attrs.field(factory=dict)

    @property
    def ranking(self) -> list[Any]:
        """The value that wins more often, and then the other."""
        return sorted(self.wins, key=lambda value: -len(self.wins[value]))

    @property
    def decided(self) -> int:
        return sum(map(len, self.wins.values()))


def _contests(pairs: list[Comparison], metric: str) -> list[Contest]:
    wanted_sign = 1 if metric in _MORE_IS_BETTER else -1
    contests: dict[tuple[str, frozenset[Any]], Contest] = {}
    for pair in pairs:
        first, second = pair.first[pair.key], pair.second[pair.key]
        contest = contests.setdefault(
            (pair.key, frozenset((first, second))), Contest(pair.key, wins={first: [], second: []})
        )
        contest.settings += 1
        sign, difference = _lead_in(pair, metric)
        if sign:
            contest.wins[second if sign == wanted_sign else first].append(_size(difference, sign))
    return list(contests.values())


def _size(difference: Estimate, sign: int) -> Estimate:
    """The difference without its sign."""
    if sign > 0:
        return difference
    mean, low, high = (None if value is None else -value for value in difference)
    return mean, high, low


def _claims(pairs: list[Comparison], metric: str, has_settings: bool) -> Iterator[str]:
    """A sentence for each value that beats others, those that do so most often first.

    `has_settings` says that other keys vary too, so that a claim must say where it holds.
    """
    contests = _contests(pairs, metric)
    by_winner: dict[tuple[str, Any], list[Contest]] = defaultdict(list)
    for contest in sorted(contests, key=lambda contest: -contest.decided):
        if contest.decided:
            by_winner[contest.key, contest.ranking[0]].append(contest)
    direction = "higher" if metric in _MORE_IS_BETTER else "lower"
    for (key, winner), won in list(by_winner.items())[:_MOST_CLAIMS]:
        others = listed([_against(contest, metric, has_settings) for contest in won[:_MOST_CLAIMS]])
        yield f"It is {direction} with {setting_text(key, winner)} than {others}."
    if max(len(by_winner), *map(len, by_winner.values()), 0) > _MOST_CLAIMS:
        yield "The tables show further differences."
    undecided = len(pairs) - sum(contest.decided for contest in contests)
    if undecided == len(pairs):
        where = f" in any of the {len(pairs)} comparisons" if len(pairs) > 1 else ""
        yield f"The intervals show no difference{where}."
    elif undecided:
        yield f"In {undecided} of the {len(pairs)} comparisons the intervals show no difference."


def _against(contest: Contest, metric: str, has_settings: bool) -> str:
    """Such as "with MinWL (by 0.02 to 0.07, in 3 of 4 settings)"."""
    winner, loser = contest.ranking
    margins = contest.wins[winner]
    means = [mean or 0 for mean, _, _ in margins]
    size = _span(metric, min(means), max(means))
    if len(margins) == 1:
        size = estimate(metric, *margins[0])
    detail = f"by {size.replace('%', '')} points" if is_share(metric) else f"by {size}"
    if contest.settings > 1:
        detail += f", in {len(margins)} of {contest.settings} settings"
    elif has_settings:
        detail += ", in the one setting compared"
    if losses := len(contest.wins[loser]):
        detail += f"; the reverse holds in {losses}"
    return f"with {value_with_unit(contest.key, loser)} ({detail})"
