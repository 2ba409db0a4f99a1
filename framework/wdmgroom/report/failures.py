"""A failure analysis as tables and a figure, for the terminal and the page."""

from collections.abc import Sequence

import attrs

from wdmgroom.failures.analysis import analyse_failures
from wdmgroom.failures.results import DemandAvailability, FailureAnalysis, RiskOutcome
from wdmgroom.model.plan import Plan
from wdmgroom.report.tables import Table
from wdmgroom.report.text import number, numbers, one_line

# Restoration loads the whole plan once for each risk: the page allows this much of their product.
_MOST_RESTORED = 1500
# What setting up the engine costs, counted in routes.
_SETTING_UP = 40
_ROUNDING = 1e-12
_MOST_NAMED_LINKS = 5
_RISKS_ON_THE_PAGE = 25
_DEMANDS_ON_THE_PAGE = 5


@attrs.frozen
class Section:
    """The part of report.html."""

    analysis: FailureAnalysis
    note: str
    risks: Table
    availability: list[Table]
    assumptions: str

    @property
    def needs_figure(self) -> bool:
        """Not if it would only repeat one column of the table: a figure is slow to draw."""
        outcomes = self.analysis.risks
        is_cut_short = len(outcomes) > len(self.risks.rows)
        return is_cut_short or any(outcome.lost < outcome.hit for outcome in outcomes)


def section_for(plan: Plan) -> Section | None:
    """`plan` is verified. None if it carries nothing."""
    routes = sum(len(demand.routes) for demand in plan.demands)
    if not routes:
        return None
    size = _SETTING_UP + routes + len(plan.lightpaths)
    is_quick = size * len(plan.network.all_risks) <= _MOST_RESTORED
    analysis = analyse_failures(plan, verify=False)
    if not any(outcome.lost > outcome.lost_at_node for outcome in analysis.risks):
        note = "Protection leaves nothing that restoration could bring back."
    elif is_quick:
        analysis = analyse_failures(plan, restore=True, verify=False)
        note = (
            "Restoration grooms again with MinTH and LCF, whatever made the plan, after freeing "
            "idle backups and the lightpaths that are cut or left empty."
        )
    else:
        note = (
            "Restoration is tried here only for small plans, so all that protection does not save "
            "is shown as lost. To try it: wdmgroom failures PLAN.json --restore"
        )
    tables = availability_tables(analysis, _DEMANDS_ON_THE_PAGE)
    return Section(
        analysis, note, risk_table(analysis, _RISKS_ON_THE_PAGE), tables, assumptions(analysis)
    )


def worst_first(analysis: FailureAnalysis) -> list[RiskOutcome]:
    """A failed node's own traffic is left aside, or it would bury the losses that can be mended."""
    return sorted(analysis.risks, key=lambda risk: (risk.lost_at_node - risk.lost, -risk.hit))


def short_name(name: str, longest: int) -> str:
    """Cut in the middle, so that both ends of a link still show."""
    text = one_line(name, 10_000)
    half = (longest - 1) // 2
    return text if len(text) <= longest else f"{text[:half]}…{text[-half:]}"


def risk_table(analysis: FailureAnalysis, most_rows: int) -> Table:
    outcomes = worst_first(analysis)
    columns = ["hit", "saved", "restored", "lost"]
    if all(outcome.restored is None for outcome in outcomes):
        columns.remove("restored")
    notes = [f"The plan carries {number(analysis.carried)}."]
    if any(outcome.kind == "node" for outcome in outcomes):
        columns.append("lost_at_node")
        notes.append('"Lost at node" is the part of "lost" that begins or ends at the failed node.')
    if len(outcomes) > most_rows:
        notes.append(f"These are the {most_rows} worst of {len(outcomes):,} risks.")
    rows = [
        [short_name(outcome.risk, 60), *(number(getattr(outcome, column)) for column in columns)]
        for outcome in outcomes[:most_rows]
    ]
    header = ["risk", *(column.replace("_", " ") for column in columns)]
    title = f"Traffic when one risk strikes ({one_line(analysis.unit, 30)})"
    return Table(title, header, rows, 1, " ".join(notes))


def availability_tables(analysis: FailureAnalysis, most_rows: int) -> list[Table]:
    """The means, and then the least available demands. No table if none has an availability."""
    known = [demand for demand in analysis.demands if demand.availability is not None]
    if not known:
        return []
    has_range = _has_range(analysis)
    figures = ["availability", *(["at best"] if has_range else []), "minutes down a year"]
    groups = {
        "protected": [demand for demand in known if demand.protected],
        "unprotected": [demand for demand in known if not demand.protected],
    }
    groups = {name: demands for name, demands in groups.items() if demands}
    means = [
        [name, number(len(groups[name])), *cells]
        for name, cells in zip(groups, _shown(list(groups.values()), has_range), strict=True)
    ]
    least = sorted(known, key=lambda demand: demand.availability or 0)[:most_rows]
    rows = [
        [str(demand.demand), one_line(demand.source, 30), one_line(demand.target, 30), *cells]
        for demand, cells in zip(least, _shown([[one] for one in least], has_range), strict=True)
    ]
    return [
        Table("Mean availability, by amount carried", ["traffic", "demands", *figures], means, 1),
        Table("The least available demands", ["demand", "source", "target", *figures], rows, 3),
    ]


def _has_range(analysis: FailureAnalysis) -> bool:
    """The two figures differ by more than rounding where backups are shared, or routes are long."""
    return any(
        (demand.availability_at_best or 0) - (demand.availability or 0) > _ROUNDING
        for demand in analysis.demands
    )


def _shown(groups: Sequence[Sequence[DemandAvailability]], has_range: bool) -> list[list[str]]:
    """For each group of demands, the cells of its mean figures."""
    shares = ["availability", "availability_at_best"] if has_range else ["availability"]
    minutes = numbers([_mean(demands, "minutes_down") for demands in groups])
    return [
        [*(f"{_mean(demands, field):.6%}" for field in shares), down]
        for demands, down in zip(groups, minutes, strict=True)
    ]


def _mean(demands: Sequence[DemandAvailability], field: str) -> float:
    """Weighted by the amount carried."""
    total = sum(getattr(demand, field) * demand.carried for demand in demands)
    return float(total / sum(demand.carried for demand in demands))


def assumptions(analysis: FailureAnalysis) -> str:
    """What the availabilities rest on, and which are missing."""
    given = analysis.assumptions
    parts = [f"{given['cuts_per_km']:g} cuts per km"]
    for kind in ("group", "node"):
        if f"{kind}_rate" in given:
            parts.append(f"{given[f'{kind}_rate']:g} failures per {kind}")
    text = (
        f"Availability assumes, in a year, {', '.join(parts)}, and {given['repair_hours']:g} hours "
        "to repair. Risks strike independently, any number at once. Protection counts, and "
        "restoration does not."
    )
    if _has_range(analysis):
        text += ' A shared backup loses every contest for its slots; "at best" it wins them all.'
    if unknown := analysis.unknown_lengths:
        names = ", ".join(short_name(name, 60) for name in unknown[:_MOST_NAMED_LINKS])
        if len(unknown) > _MOST_NAMED_LINKS:
            names += f" and {len(unknown) - _MOST_NAMED_LINKS:,} more"
        empty = sum(
            demand.carried > 0 and demand.availability is None for demand in analysis.demands
        )
        text += f" No length is known for {names}, so {empty:,} demand(s) have no availability."
    return text
