"""One run: build, solve, verify, measure."""

import math
import time
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any

import attrs

from wdmgroom.engine.problem import Oversight, Problem, has_protection, is_protected
from wdmgroom.engine.static.starting import keeps
from wdmgroom.engine.warmup import kernels_for, warm_up
from wdmgroom.errors import (
    InputError,
    PluginError,
    WdmgroomError,
    blaming,
    describe_exception,
    inside,
    suggest,
)
from wdmgroom.experiment.build.building import Built, build
from wdmgroom.experiment.config.choices import Chooser
from wdmgroom.experiment.config.schema import Sections
from wdmgroom.experiment.config.seek import Seek, read_seek
from wdmgroom.experiment.run.replays import RequestDigest
from wdmgroom.experiment.run.seeking import find_value
from wdmgroom.experiment.store.sought import Sought
from wdmgroom.experiment.store.statistics import is_number
from wdmgroom.experiment.watch.gauge import Gauge, Watcher
from wdmgroom.experiment.watch.reporter import STOPPED
from wdmgroom.model.counting.measures import measure
from wdmgroom.model.counting.objectives import STANDARD_OBJECTIVES, Solution, gap, tighter
from wdmgroom.model.data.structure import fields
from wdmgroom.model.plan import Plan, has_backups, with_capacities
from wdmgroom.model.planfile import plan_text
from wdmgroom.model.routes.reasons import Reason, possible_reasons
from wdmgroom.model.service import has_limits, service_fields
from wdmgroom.optimise.bounds.combined import bound_by
from wdmgroom.verify import verify_plan

_SECONDS_FOR_A_LAST_BOUND = 1.0
_VIOLATIONS_SHOWN = 5
_USUAL_BISECTIONS = 10
# A swept key is a column too, and begins with one of the experiment's own keys.
# Those that are also natural names of measures are free, unless they are in fact swept.
_SECTIONS = fields(Sections).keys() - {"power", "demands", "class", "risk", "seek"}
_RESERVED = ("run", "runs", "replication", "seconds", "error", *_SECTIONS)
# Metrics were free to use these names before every run had such columns, and still are.
_REPLACEABLE = ("wavelengths", "switched")
_OF_PROTECTION = (
    "protected",
    "spare_ratio",
    "backup_wavelength_links",
    "backup_converters",
    "backup_regenerators",
    "backup_lightpaths",
    "backup_load",
)


@attrs.frozen
class Task:
    run: str
    replication: int
    table: dict[str, Any]
    labels: dict[str, Any]
    # The digest of each plugin's code, by its description, as the user's machine has it.
    plugins: dict[str, str | None]


@attrs.frozen
class Outcome:
    values: dict[str, Any] = attrs.field(factory=dict)
    plan: str | None = None
    unit: str | None = None
    notes: list[str] = attrs.field(factory=list)
    error: str | None = None
    is_bad_input: bool = False
    requests_digest: str | None = None
    sought: Sought | None = None


@attrs.frozen
class Watch:
    """Who watches a run, and what it may use.

    `simulated` is told the share done of a dynamic run, and `searched` each report of a static one.
    """

    simulated: Callable[[float], None] = lambda share: None
    searched: Watcher | None = None
    stops_on_ctrl_c: bool = False
    cores: int = 1


UNWATCHED = Watch()


def execute(task: Task, chooser: Chooser, watch: Watch = UNWATCHED) -> Outcome:
    """Never raises for a fault of the run: that is an outcome too."""
    try:
        if seek := read_seek(task.table, chooser):
            return _seek(task, seek, chooser, watch)
        return _run(task, chooser, watch)
    except PluginError as error:
        return Outcome(error=str(chooser.naming(error)))
    except WdmgroomError as error:
        return Outcome(error=str(error), is_bad_input=isinstance(error, InputError))
    except Exception as error:
        return Outcome(error=describe_exception(error))


def _run(task: Task, chooser: Chooser, watch: Watch) -> Outcome:
    built = build(task.table, task.replication, chooser)
    kernels = kernels_for(built.problem, built.stream, built.settings.plugin("solve", "method"))
    warm_up(kernels)
    plan, values, digest = None, {}, RequestDigest()
    if built.stream is not None:
        watched = digest.watch(built.stream, len(built.problem.network.nodes))
        values = _simulate(attrs.evolve(built, stream=watched), watch.simulated)
    else:
        plan, values = solve_and_measure(built, chooser, watch)
    for name in values.keys() & task.labels.keys():
        raise InputError("is both a swept key and a plugin's column. Rename that.", key=name)
    return Outcome(
        values,
        plan_text(plan) if plan else None,
        built.problem.network.unit,
        built.notes,
        requests_digest=digest.text(),
    )


def _seek(task: Task, seek: Seek, chooser: Chooser, watch: Watch) -> Outcome:
    """The run at the value that is found. If none is, there are no measures and no plan."""
    key, name = seek.section.key, seek.section.measure
    latest_to_meet, done = Outcome(), 0

    def show_progress(share: float) -> None:
        watch.simulated(min(0.99, (done + share) / (seek.section.scan + _USUAL_BISECTIONS)))

    of_a_try = Watch(show_progress, cores=watch.cores)

    def measure_at(value: float) -> float:
        nonlocal latest_to_meet, done
        show_progress(0)
        with inside(f"with {key} = {value}"):
            outcome = _run(attrs.evolve(task, table=seek.table_at(value)), chooser, of_a_try)
            measured = _measured(outcome.values, name)
        if seek.is_met_by(measured):
            latest_to_meet = outcome
        done += 1
        return measured

    sought = find_value(seek, measure_at)
    outcome = Outcome() if sought.value is None else latest_to_meet
    answer = {key: sought.value, "seek_status": sought.status}
    for column in answer.keys() & outcome.values.keys():
        raise InputError(
            "is a column of both [seek] and a plugin. Rename the plugin's.", key=column
        )
    return attrs.evolve(outcome, values=answer | outcome.values, sought=sought)


def _measured(values: Mapping[str, Any], name: str) -> float:
    if name not in values:
        numbers = [column for column, value in values.items() if is_number(value)]
        raise InputError(
            f"this run has no such column. {suggest(name, numbers)}", name, "seek.measure"
        )
    if not is_number(values[name]):
        raise InputError("is no number here. Change it, or the range.", name, "seek.measure")
    return float(values[name])


def solve_verified(method: Any, problem: Problem) -> tuple[Solution, float]:
    """The method's solution, once it is known to be a feasible answer, and the seconds it took."""
    if hasattr(method, "warm_up"):
        with blaming(method):
            method.warm_up(problem)
    start = time.perf_counter()
    with blaming(method):
        returned = method.solve(problem)
    seconds = time.perf_counter() - start
    solution = returned if isinstance(returned, Solution) else Solution(returned)
    plan = solution.plan
    if not isinstance(plan, Plan):
        raise PluginError(f"returned {plan!r:.60} from solve(); return a Plan", method)
    asked = [(it.source, it.target, it.rate, it.count) for it in problem.demands]
    answered = [(it.source, it.target, it.rate, it.count) for it in plan.demands]
    if plan.network != problem.network or asked != answered:
        raise PluginError("returned a plan for another network or other demands", method)
    # A method need not copy each demand's class and limits, but it must keep the limits.
    pairs = zip(plan.demands, problem.demands, strict=True)
    demands = [
        got
        if service_fields(got) == service_fields(wanted)
        else attrs.evolve(got, **service_fields(wanted))
        for got, wanted in pairs
    ]
    plan = _protected_as_asked(attrs.evolve(plan, demands=demands), problem, method)
    if violations := verify_plan(plan):
        shown = "; ".join(map(str, violations[:_VIOLATIONS_SHOWN]))
        raise PluginError(f"returned an infeasible plan: {shown}", method)
    if problem.start is not None and not problem.rearrange and not keeps(plan, problem.start):
        raise PluginError("moved the start plan's lightpaths or routes without `rearrange`", method)
    return attrs.evolve(solution, plan=with_capacities(plan)), seconds


def solve_watched(built: Built, chooser: Chooser, watch: Watch) -> tuple[Solution, float]:
    """As `solve_verified`. The seconds leave out those that watching took."""
    gauge = None if watch.searched is None else Gauge(built.problem, watch.searched)
    listener = None if gauge is None else gauge.hear
    oversight = Oversight(listener, watch.stops_on_ctrl_c, watch.cores, chooser.registry)
    problem = attrs.evolve(built.problem, oversight=oversight)
    solution, seconds = solve_verified(built.settings.plugin("solve", "method"), problem)
    if gauge is not None:
        seconds -= gauge.seconds
        gauge.finish(solution, seconds)
    return solution, seconds


def _protected_as_asked(plan: Plan, problem: Problem, method: Any) -> Plan:
    """The verifier holds a demand to its mark, so the marks must be the problem's."""
    demands = list(plan.demands)
    for index, demand in enumerate(demands):
        wanted = is_protected(problem, index)
        if demand.protected == wanted:
            continue
        if demand.routes:
            fault = (
                "without protection. Give it backups and mark it `protected`, as a Groomer does"
                if wanted
                else "as `protected`, which the problem does not ask for"
            )
            name = f"demand {index} ({demand.source} -> {demand.target})"
            raise PluginError(f"returned a plan that carries {name} {fault}", method)
        # Where nothing is carried, nothing has gone unprotected.
        demands[index] = attrs.evolve(demand, protected=wanted)
    return attrs.evolve(plan, demands=demands)


def solve_and_measure(built: Built, chooser: Chooser, watch: Watch) -> tuple[Plan, dict[str, Any]]:
    method = built.settings.plugin("solve", "method")
    solution, seconds = solve_watched(built, chooser, watch)
    plan = solution.plan
    values = {"seconds": seconds, **plan_values(plan, has_protection(built.problem))}
    values |= _quality(method, solution, built.problem, built.settings.sections.solve.bound)
    taken = {name: value for name, value in values.items() if name not in _REPLACEABLE}
    for metric in built.settings.metrics:
        with blaming(metric.plugin):
            columns = metric.plugin.measure(plan)
        values |= _checked_columns(metric.plugin, columns, taken)
        taken |= dict.fromkeys(columns)
    return plan, values


def _quality(
    method: Any, solution: Solution, problem: Problem, wants_bound: bool
) -> dict[str, Any]:
    objective, plan = problem.linear_objective(), solution.plan
    given = {"bound": solution.bound, "status": solution.status}
    known = {name: value for name, value in given.items() if value is not None}
    columns = _checked_columns(method, known, {})
    if problem.objective not in STANDARD_OBJECTIVES:
        # A standard objective's value is among the measures.
        columns = {"objective": objective.value(plan), **columns}
    if objective.earnings is not None:
        left_out = measure(plan).blocked.get(Reason.NOT_WORTHWHILE, 0)
        columns = {"blocked_not_worthwhile": left_out, **columns}
    elif getattr(method, "OPTIMISES", False):
        columns = {"blocked_left_out": measure(plan).blocked.get(Reason.LEFT_OUT, 0), **columns}
    bounds = [columns["bound"]] if "bound" in columns else []
    if wants_bound and not solution.is_proven(objective):
        # Whoever stopped the method does not want to wait for the best of bounds either.
        seconds = _SECONDS_FOR_A_LAST_BOUND if solution.status == STOPPED else math.inf
        bounds.append(bound_by(time.monotonic() + seconds, plan, objective))
    if not bounds:
        return columns
    bound, value = tighter(objective, *bounds), objective.value(plan)
    distance = gap(value, bound)
    if distance and tighter(objective, bound, value) == bound:
        raise PluginError(f"has a plan of {value}, which beats the bound {bound}", method)
    # A minimum is proven only among plans that carry as much, so that needs all to be carried.
    is_best = not distance and (objective.maximises or not measure(plan).blocked)
    status = "optimal" if is_best else columns.pop("status", "feasible")
    # `find_bound` speaks of plans made from nothing, which a run that keeps its start cannot reach.
    ignores_start = solution.bound is None and problem.start is not None and not problem.rearrange
    gap_column = "gap_if_rearranged" if ignores_start else "gap"
    return columns | {"bound": bound, gap_column: distance, "status": status}


def _simulate(built: Built, progress: Callable[[float], None]) -> dict[str, Any]:
    method, start = built.settings.plugin("solve", "method"), time.perf_counter()
    metrics = [choice.plugin for choice in built.settings.metrics]
    # A method need not take `metrics` unless the experiment has some.
    options = {"metrics": metrics} if metrics else {}
    with blaming(method):
        columns = method.simulate(built.problem, built.stream, progress, **options)
    return {"seconds": time.perf_counter() - start, **_checked_columns(method, columns, {})}


def plan_values(plan: Plan, wants_protection: bool = False) -> dict[str, Any]:
    measures = measure(plan)
    keys = ("offered", "carried", "throughput", "lightpaths", "wavelength_links", "mean_hops")
    values = {key: getattr(measures, key) for key in keys}
    uses = measures.equipment.values()
    values["converters"] = sum(use.converters for use in uses)
    values["grooming_ports"] = sum(max(use.grooming_inputs, use.grooming_outputs) for use in uses)
    values |= {"wavelengths": measures.wavelengths, "switched": measures.switched}
    for key in ("cost", "power", "revenue"):
        if getattr(measures, key) is not None:
            values[key] = getattr(measures, key)
    if plan.network.modes or any(node.equipment.regenerators for node in plan.network.nodes):
        values["regenerators"] = measures.regenerators
    if plan.network.modes:
        values |= {"spectrum_use": measures.spectrum_use, "fragmentation": measures.fragmentation}
        values |= {f"lightpaths_mode_{name}": count for name, count in measures.modes.items()}
    for name, of_class in measures.classes.items():
        for key in ("offered", "carried", "throughput", "mean_hops", "revenue"):
            if key != "revenue" or measures.revenue is not None:
                values[f"{key}_class_{name}"] = getattr(of_class, key)
    shows_protection = wants_protection or has_backups(plan)
    if shows_protection:
        values |= {key: getattr(measures, key) for key in _OF_PROTECTION}
    reasons = possible_reasons(plan.network, any(map(has_limits, plan.demands)), shows_protection)
    return values | {
        f"blocked_{reason.name.lower()}": measures.blocked.get(reason, 0) for reason in reasons
    }


def _checked_columns(plugin: object, columns: object, taken: Mapping[str, Any]) -> dict[str, Any]:
    if not isinstance(columns, Mapping):
        raise PluginError(f"returned {columns!r:.60}; return {{column: number}}", plugin)
    checked = {}
    for name, value in columns.items():
        if not isinstance(name, str) or name in taken or name.partition(".")[0] in _RESERVED:
            raise PluginError(f"returned the column {name!r}, which is taken; rename it", plugin)
        is_number = isinstance(value, Real) and math.isfinite(value)
        if not (is_number or value is None or (name == "status" and isinstance(value, str))):
            raise PluginError(f"returned {value!r:.60} for {name}; use a number or None", plugin)
        checked[name] = value.item() if hasattr(value, "item") else value
    return checked
