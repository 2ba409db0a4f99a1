"""How one demand of a static run was placed, found by solving the run again."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import attrs

from wdmgroom.engine.routing.edges import Edge, operation_of
from wdmgroom.engine.static.progress import Progress
from wdmgroom.errors import InputError, PluginError, inside, show, suggest
from wdmgroom.experiment.build.building import build
from wdmgroom.experiment.build.contexts import NodeNames
from wdmgroom.experiment.config.choices import Chooser
from wdmgroom.experiment.config.configuration import read_settings
from wdmgroom.experiment.config.definition import Source, load_experiment
from wdmgroom.experiment.config.seek import read_seek
from wdmgroom.experiment.run.execution import Task, execute, solve_verified
from wdmgroom.experiment.run.schedule import Schedule, describe
from wdmgroom.experiment.store.reader import FolderReader
from wdmgroom.model.network import Network
from wdmgroom.model.plan import Demand, Lightpath, Plan, RoutedDemand
from wdmgroom.model.rates import rate_name
from wdmgroom.model.routes.duplex import mirrors
from wdmgroom.registry.loading import Registry

DRAWN_NODES, DRAWN_WAVELENGTHS = 8, 6
OPERATIONS = {
    1: "one existing lightpath",
    2: "several existing lightpaths",
    3: "one new lightpath",
    4: "several lightpaths, at least one of them new",
}


@attrs.frozen
class Attempt:
    """One application of IGABAG. With no edges, it found no path.

    `graph` is the auxiliary graph at that moment, kept for small networks. Under duplex, a demand
    and its way back are placed as one: if `is_of_way_back`, the path was sought from the demand's
    target to its source, and the demand takes it in reverse.
    """

    wanted: int
    edges: tuple[Edge, ...]
    carried: int = 0
    graph: Any = attrs.field(default=None, repr=False, eq=False)
    is_of_way_back: bool = False

    @property
    def weight(self) -> float:
        return sum(edge.weight for edge in self.edges)

    @property
    def operation(self) -> int | None:
        return operation_of(list(self.edges)) if self.edges else None


@attrs.frozen
class Explanation:
    """`lightpaths` are those on the demand's routes and backup routes, by id."""

    index: int
    demand: RoutedDemand
    attempts: tuple[Attempt, ...]
    network: Network = attrs.field(repr=False)
    lightpaths: dict[int, Lightpath] = attrs.field(factory=dict, repr=False, hash=False)


def can_draw(network: Network) -> bool:
    return len(network.nodes) <= DRAWN_NODES and network.wavelengths <= DRAWN_WAVELENGTHS


def explain_demand(
    source: Source, demand: int | Sequence[str], run: str | int | None, registry: Registry
) -> Explanation:
    results = (
        FolderReader(source)
        if isinstance(source, str | PathLike) and Path(source).is_dir()
        else None
    )
    schedule = Schedule(
        load_experiment(results.folder / "experiment.toml" if results else source, registry)
    )
    stored = results.manifest.configurations if results else []
    ids = [run for configuration in stored for run in configuration.runs]
    position, task = _task(schedule, ids or [task.run for task in schedule.tasks()], run)
    chooser = schedule.chooser()
    with inside(schedule.experiment.place):
        built = build(_table_of(task, chooser), task.replication, chooser)
        if built.settings.is_dynamic:
            raise InputError("explain needs static traffic; this experiment's is dynamic.")
    problem = built.problem
    index = _demand_index(problem.demands, demand, problem.network)
    way_back = mirrors(problem.demands)[index] if problem.network.duplex else None
    attempts: list[Attempt] = []
    from wdmgroom.engine.routing.literal import auxiliary_graph

    def observe(progress: Progress, placed: int, answer: int) -> None:
        if placed in (index, way_back):
            request, router = progress.request(placed), progress.router
            graph = auxiliary_graph(router, request) if can_draw(problem.network) else None
            edges = tuple(router.found_edges(answer))
            attempts.append(Attempt(request[3], edges, graph=graph, is_of_way_back=placed != index))

    method = built.settings.choices["solve", "method"]
    if getattr(method.plugin, "OPTIMISES", False):
        raise InputError(
            "reworks or replaces its placements, so they do not explain its plan. "
            'Use method = "greedy".',
            method.entry.name,
            "solve.method",
        )
    try:
        plan = solve_verified(method.plugin, attrs.evolve(problem, observer=observe))[0].plan
    except PluginError as error:
        raise chooser.naming(error) from error.__cause__
    if results and plan != results.plan(ids[position]):
        raise InputError(
            "solving it again gave another plan: the code has changed. Run it again.",
            ids[position],
            "run",
        )
    routed = plan.demands[index]
    counted = _with_counts(attempts, routed, _units_at_start(problem.start, index))
    crossed = {key for route in routed.routes for key in route.lightpaths + route.backup}
    lightpaths = {path.id: path for path in plan.lightpaths if path.id in crossed}
    return Explanation(index, routed, counted, plan.network, lightpaths)


def _units_at_start(start: Plan | None, index: int) -> int:
    if start is None or index >= len(start.demands):
        return 0
    return start.demands[index].carried_count


def _with_counts(attempts: list[Attempt], demand: RoutedDemand, kept: int) -> tuple[Attempt, ...]:
    """`kept` units were carried by the start plan, so no attempt was made for them."""
    if kept and kept == demand.count:
        routes = "; ".join(
            f"{route.count} on the lightpaths {list(route.lightpaths)}" for route in demand.routes
        )
        raise InputError(f"the start plan carries this demand ({routes}), so no path was sought.")
    wanted = [*(attempt.wanted for attempt in attempts), demand.count - demand.carried_count]
    if wanted[0] != demand.count - kept:
        raise InputError(
            "the method did not place this demand with IGABAG, so there is no path to show."
        )
    return tuple(
        attrs.evolve(attempt, carried=attempt.wanted - left)
        for attempt, left in zip(attempts, wanted[1:], strict=True)
    )


def _table_of(task: Task, chooser: Chooser) -> dict[str, Any]:
    """The run's configuration. A static run with [seek] is at the value that it finds."""
    seek = read_seek(task.table, chooser)
    if seek is None:
        return task.table
    if read_settings(seek.table_at(seek.ends[0]), chooser).is_dynamic:
        return seek.table_at(seek.ends[0])
    outcome = execute(task, chooser)
    if outcome.sought is None or outcome.sought.value is None:
        reason = outcome.sought.status if outcome.sought else outcome.error
        raise InputError(f"has no plan, since [seek] found no value: {reason}", task.run, "run")
    return seek.table_at(outcome.sought.value)


def _task(schedule: Schedule, ids: list[str], run: str | int | None) -> tuple[int, Task]:
    """A run is named by its id, or by its position from 1."""
    tasks = list(schedule.tasks())
    if run is None and len(tasks) > 1:
        first = describe(tasks[0].labels) or "replication 1"
        raise InputError(
            f"there are {len(tasks)} runs. Choose one with --run, such as --run 1 ({first})."
        )
    text = str(1 if run is None else run)
    position = -1
    if text in ids:
        position = ids.index(text)
    elif text.isdecimal():
        position = int(text) - 1
    if not 0 <= position < len(tasks):
        raise InputError(
            f"no such run. Give 1 to {len(tasks)}, or an id. {suggest(text, ids)}", run, "--run"
        )
    return position, tasks[position]


def _demand_index(demands: Sequence[Demand], wanted: int | Sequence[str], network: Network) -> int:
    if isinstance(wanted, int):
        if not 0 <= wanted < len(demands):
            raise InputError(f"no such demand. Give 0 to {len(demands) - 1}.", wanted, "demand")
        return wanted
    names = NodeNames(node.name for node in network.nodes)
    ends = tuple(names.find(str(name)) for name in wanted)
    found = [
        index for index, demand in enumerate(demands) if (demand.source, demand.target) == ends
    ]
    if len(found) == 1:
        return found[0]
    listed = ", ".join(
        f"{index} ({demands[index].count} x {rate_name(demands[index].rate, network.unit)})"
        for index in found
    )
    problem = f"has several demands. Give one's number: {listed}." if found else "has no demand."
    raise InputError(f"the pair {show(ends)} {problem}")
