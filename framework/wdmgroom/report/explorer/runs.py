"""Which runs of an experiment the report's explorer holds."""

from collections.abc import Hashable
from typing import NamedTuple

from wdmgroom.errors import InputError
from wdmgroom.experiment.run.schedule import describe
from wdmgroom.experiment.store.reader import FolderReader
from wdmgroom.model.network import Network
from wdmgroom.model.plan import Plan
from wdmgroom.report.explorer.data import Data, layout_data, plan_data
from wdmgroom.report.explorer.embedding import Explorer, embed, pack
from wdmgroom.report.text import one_line
from wdmgroom.verify import verify_plan

# These bound the page's size, and the time that reading and verifying the plans adds to a report.
MOST_PLANS = 24
MOST_PLAN_BYTES = 3_000_000


class _Run(NamedTuple):
    position: int
    replication: int
    id: str
    label: str
    plan_bytes: int


def explorer_of_runs(results: FolderReader, shown_run: str, shown_plan: Plan) -> Explorer:
    """It opens on `shown_plan`, which is verified, and holds as many others as fit."""
    runs = _runs_with_plans(results)
    chosen = _those_that_fit(runs, shown_run)
    layouts: dict[Hashable, Data] = {}
    packed, notes = [], []
    for run in chosen:
        plan = shown_plan if run.id == shown_run else _plan_if_sound(results, run.id)
        if plan is None:
            notes.append(f"The plan of run {run.id} is left out: it is damaged or infeasible.")
            continue
        geometry = _geometry(plan.network)
        if geometry not in layouts:
            layouts[geometry] = layout_data(plan.network)
        packed.append(pack(run.label, plan_data(plan, layouts[geometry]), run.id == shown_run))
    if len(packed) > 1:
        notes.append("Choosing another run changes only the explorer, not the rest of this page.")
    if len(chosen) < len(runs):
        notes.append(
            f"The explorer holds {len(packed):,} of the {len(runs):,} plans, to keep this page "
            "small. For any other: wdmgroom view FOLDER/plans/ID.json"
        )
    return embed(packed, notes)


def _runs_with_plans(results: FolderReader) -> list[_Run]:
    runs: list[_Run] = []
    for configuration in results.manifest.configurations:
        for replication, run in enumerate(configuration.runs, 1):
            path = results.folder / "plans" / f"{run}.json"
            if path.exists():
                settings = describe({**configuration.labels, "replication": replication})
                label = f"{one_line(settings, 150)} ({run})"
                runs.append(_Run(len(runs), replication, run, label, path.stat().st_size))
    return runs


def _those_that_fit(runs: list[_Run], shown_run: str) -> list[_Run]:
    """The shown run, then each configuration's first replication, its second, and so on."""
    by_priority = sorted(runs, key=lambda run: (run.id != shown_run, run.replication))
    chosen, total = by_priority[:1], by_priority[0].plan_bytes
    for run in by_priority[1:]:
        if len(chosen) < MOST_PLANS and total + run.plan_bytes <= MOST_PLAN_BYTES:
            chosen.append(run)
            total += run.plan_bytes
    return sorted(chosen, key=lambda run: run.position)


def _plan_if_sound(results: FolderReader, run: str) -> Plan | None:
    try:
        plan = results.plan(run)
    except InputError:
        return None
    return None if verify_plan(plan) else plan


def _geometry(network: Network) -> Hashable:
    """All that a layout depends on. Runs mostly share it, and a large layout takes seconds."""
    places = tuple((node.name, node.longitude, node.latitude) for node in network.nodes)
    return places, tuple(network.links_by_ends)
