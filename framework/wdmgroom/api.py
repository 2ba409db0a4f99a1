"""What the commands do, as calls."""

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, TypedDict, Unpack

import attrs

from wdmgroom import hookspecs
from wdmgroom.engine.dynamic.simulation import simulate_stream
from wdmgroom.engine.problem import Problem
from wdmgroom.errors import InputError, PluginError, WdmgroomError, under, warn
from wdmgroom.experiment.build.building import Built, build, stream_for
from wdmgroom.experiment.config.choices import Chooser
from wdmgroom.experiment.config.configuration import check_metric
from wdmgroom.experiment.config.definition import (
    Source,
    load_experiment,
    warn_of_none,
    with_inline_graph,
)
from wdmgroom.experiment.config.inputs import Inputs
from wdmgroom.experiment.run.execution import Watch, solve_watched
from wdmgroom.experiment.run.explanation import Explanation, explain_demand
from wdmgroom.experiment.run.improvement import Improvement, improve_plan, require_feasible
from wdmgroom.experiment.run.runner import Monitor, Runner, cores_for, write_tables
from wdmgroom.experiment.run.schedule import Schedule
from wdmgroom.experiment.store.reader import FolderReader
from wdmgroom.experiment.store.results import Results
from wdmgroom.experiment.watch.gauge import Watcher
from wdmgroom.experiment.watch.reporter import STOPPED
from wdmgroom.model.data.structure import check_keys, structure
from wdmgroom.model.plan import Plan
from wdmgroom.model.planfile import load_plan
from wdmgroom.model.stream import Stream
from wdmgroom.registry.loading import Registry, as_registry

Plugins = Registry | Iterable[object] | None
AnyPath = str | PathLike[str]


class Options(TypedDict, total=False):
    """The keys of an experiment file, without their sections."""

    wavelengths: int
    capacity: str | int
    fibers: int
    duplex: bool
    slots: int
    multiplexing: bool
    modes: Any
    mode: Mapping[str, Mapping[str, Any]]
    impairment: Any
    transceivers: Any
    conversion: Any
    grooming: Any
    roadm: Any
    regenerators: int | str
    node: Mapping[Any, Mapping[str, Any]]
    group: Mapping[str, Mapping[str, Any]]
    prices: Mapping[str, Any]
    power: Mapping[str, Any]
    demands: Mapping[str, Any]
    classes: Mapping[str, Mapping[str, Any]]
    risk: Mapping[str, Mapping[str, Any]]
    node_risks: bool
    protection: Any
    method: Any
    policy: Any
    selection: Any
    objective: Any
    routing: Any
    start: Plan | AnyPath
    rearrange: bool
    seed: int
    plugins: Plugins
    progress: Watcher | None
    jobs: int | None


_SECTIONS = {
    "network": (
        "wavelengths",
        "capacity",
        "fibers",
        "duplex",
        "slots",
        "multiplexing",
        "modes",
        "impairment",
        "node_risks",
    ),
    "nodes": ("transceivers", "conversion", "grooming", "roadm", "regenerators"),
    "solve": (
        "method",
        "policy",
        "selection",
        "objective",
        "routing",
        "protection",
        "start",
        "rearrange",
    ),
}


def solve(topology: Any, traffic: Any = "network", **options: Unpack[Options]) -> Plan:
    """Groom static traffic, and return the verified plan.

    The keywords are the keys of an experiment file, without their sections. A choice is a name, a
    dictionary with `type` and options, or an instance of a plugin. `wdmgroom plugins` lists them.

    Parameters
    ----------
    topology : networkx graph, list, path or choice
        The network. A list holds links, each (source, target) or (source, target, km).
    traffic : list or choice
        A list holds demands, each a `Demand` or (source, target, rate, count). By default, the
        traffic that comes with the topology.
    wavelengths : int
        The wavelengths on each fiber, where a link states none.
    capacity : str or int
        What a wavelength holds, such as "OC-192" or "100G", where a link states nothing.
    fibers : int, default 1
        The fibers of each link, each way.
    duplex : bool, default False
        Whether lightpaths and demands are two-way.
    slots : int
        Another name for `wavelengths`, for a flexible grid.
    multiplexing : bool, default True
        If false, each unit of traffic has a lightpath of its own.
    modes : choice or list
        Catalogues of transponder modes, such as "zr-plus". With modes, `capacity` is not needed.
    mode : dict
        Modes of your own by name, such as {"400G": {"capacity": "400G", "slots": 6, "reach": 600}}.
    impairment : choice, default "km"
        What limits the reach of the modes.
    regenerators : int or "unlimited", default 0
        Each node's regenerators.
    transceivers : int or choice, default "unlimited"
        Each node's transceivers. A number means that many tunable ones.
    conversion : choice, default "none"
        Each node's wavelength conversion.
    grooming : choice, default "full"
        What each node can switch from one lightpath to another.
    roadm : choice
        What each node's optical switch can add, drop and pass through. By default anything.
    node : dict
        For a node's name, the equipment in which it differs, such as {"B": {"grooming": "none"}}.
    group : dict
        The same for named groups of nodes, each with the keys that pick its members.
    prices : dict
        The price of each kind of device, such as {"transceiver": 10, "wavelength_link": 1}.
    power : dict
        The same keys, in watts.
    demands : dict
        What holds for every demand that states nothing else, such as {"max_hops": 2}.
    classes : dict
        The same for the demands of each named class, such as {"gold": {"revenue": 5}}.
        A class may also have its own `protection`.
    risk : dict
        Named groups of links that fail together, such as {"duct": {"links": [("A", "B"), ...]}}.
    node_risks : bool, default False
        Whether nodes can fail too.
    protection : choice, default "none"
        How traffic is kept through the failure of any one risk: "dedicated" or "shared".
    method : choice, default "greedy"
        How the plan is found. "search" and "ilp" pursue the objective.
    policy : choice, default "MinTH"
        The weights of the auxiliary graph's edges.
    selection : choice, default "LCF"
        The order in which the demands are placed.
    objective : choice, default "throughput"
        What a method that optimises pursues.
    routing : choice, default "auxiliary-graph"
        How a demand's path is found. "k-shortest" keeps to fixed paths.
    start : Plan or path
        A plan whose lightpaths and routes stay. The traffic is added to its demands.
    rearrange : bool, default False
        Whether the search or the ILP may move what `start` has.
    seed : int, default 1
        Decides all random numbers.
    plugins : Registry or list
        Where to find further choices: plugin files, modules and objects.
    progress : callable, optional
        Is given a `SearchProgress` a few times a second during a search, and once at the end of
        any method. If it returns True, the search ends with its best plan so far. Ctrl-C does the
        same. Either gives a warning.
    jobs : int or None, default 1
        The cores that a search may use. None means all.

    Returns
    -------
    Plan
        It is feasible. A demand that is not carried whole says why in `blocked`.

    Raises
    ------
    InputError
        If the input is not valid, or the traffic is dynamic.
    PluginError
        If a plugin fails, or a method returns an infeasible plan.

    Examples
    --------
    >>> import wdmgroom
    >>> plan = wdmgroom.solve(
    ...     [("A", "B"), ("B", "C")], [("A", "C", "OC-12", 2)], wavelengths=2, capacity="OC-48"
    ... )
    >>> plan.lightpaths
    (Lightpath(id=0, nodes=('A', 'B', 'C'), wavelengths=(1, 1)),)
    """
    watch = _watch(options.pop("progress", None), options.pop("jobs", 1))
    built, chooser = _build(topology, traffic, options)
    if built.settings.is_dynamic:
        raise InputError("dynamic traffic has no plan. Use wdmgroom.run().", key="traffic")
    try:
        solution, _ = solve_watched(built, chooser, watch)
    except PluginError as error:
        raise chooser.naming(error) from error.__cause__
    # A plan has no status, so this is the only sign that it was cut short.
    if solution.status == STOPPED:
        warn("The method was stopped early. This is its best plan so far.")
    return solution.plan


def _watch(progress: Watcher | None, jobs: int | None) -> Watch:
    if progress is not None and not callable(progress):
        raise InputError("give a function that takes a SearchProgress.", progress, "progress")
    if jobs is not None and (type(jobs) is not int or jobs < 1):
        raise InputError("use 1 or more, or None for all cores.", jobs, "jobs")
    return Watch(searched=progress, stops_on_ctrl_c=True, cores=cores_for(jobs))


def make_problem(topology: Any, traffic: Any = (), **options: Unpack[Options]) -> Problem:
    """The problem that `solve` would solve, to work on step by step.

    Parameters
    ----------
    topology, traffic
        As for `solve`, but there is no traffic by default.
    **options
        The keywords of `solve`, but for `method`, `objective`, `progress` and `jobs`.

    Returns
    -------
    Problem
        For a `Groomer`; or, without traffic, for an `OnlineGroomer` or `simulate`.

    Raises
    ------
    InputError
        If the input is not valid, or the traffic is dynamic.

    Examples
    --------
    >>> import wdmgroom
    >>> problem = wdmgroom.make_problem("nsfnet", wavelengths=8, capacity="OC-192")
    >>> len(problem.network.nodes), problem.demands
    (14, ())
    """
    for key in ("method", "objective", "progress", "jobs"):
        if key in options:
            advice = "is for solve(), not for a problem that you work on yourself."
            raise InputError(advice, key=key)
    # Here it is the caller who may move things, whatever the method.
    rearrange = options.pop("rearrange", False)
    if not isinstance(rearrange, bool) or (rearrange and "start" not in options):
        raise InputError("is true or false, and goes with `start`.", rearrange, "rearrange")
    built, _ = _build(topology, traffic, options)
    if built.settings.is_dynamic:
        raise InputError("a problem's traffic is static. Leave it out.", key="traffic")
    return attrs.evolve(built.problem, rearrange=rearrange)


def improve(
    plan: Plan | AnyPath,
    *,
    method: Any = "search",
    seed: int = 1,
    plugins: Plugins = None,
    progress: Watcher | None = None,
    jobs: int | None = 1,
    **choices: Any,
) -> Improvement:
    """Rework a plan for its own network and demands, or only bound it. No file is written.

    Parameters
    ----------
    plan : Plan or path
        A feasible plan.
    method : choice or None
        "search", "ilp" or another method that optimises; or a dictionary with `type` and options
        such as `time_limit`. None leaves the plan as it is, and only finds the bound.
    seed, plugins, progress, jobs
        As for `solve`. A search that is stopped has the status "stopped", and gives no warning.
    **choices
        `objective`, `policy`, `selection`, `routing` and `protection`, as for `solve`, and
        `classes` for their `protection` alone. A plan does not record those that it was made with,
        so give again a policy whose bars should hold, and a scheme if protected traffic may move.

    Returns
    -------
    Improvement
        The plan, the objective's value before and after, the bound and the gap.

    Raises
    ------
    InputError
        If the plan is not feasible, or the method does not optimise.

    Examples
    --------
    >>> import wdmgroom
    >>> traffic = [("A", "C", 1), ("A", "B", 1), ("B", "C", 1)]
    >>> plan = wdmgroom.solve([("A", "B"), ("B", "C")], traffic, wavelengths=2, capacity=4)
    >>> improvement = wdmgroom.improve(plan, method="ilp", objective="lightpaths")
    >>> improvement.before, improvement.after, improvement.gap
    (3, 2, 0.0)
    """
    of_solve = [key for key in _SECTIONS["solve"] if key not in ("start", "rearrange")]
    check_keys(choices, [*of_solve, "classes"])
    if not isinstance(plan, Plan | str | PathLike):
        raise InputError("give a Plan, or the path of its file.", repr(plan), "plan")
    given = plan if isinstance(plan, Plan) else load_plan(plan)
    require_feasible(given)
    chooser = Chooser(as_registry(plugins), Inputs(Path(), {}))
    improvement, notes = improve_plan(given, method, choices, seed, chooser, _watch(progress, jobs))
    for note in notes:
        warn(note)
    return improvement


def simulate(
    problem: Problem,
    stream: Any,
    progress: Callable[[float], None] = lambda share: None,
    *,
    precision: float | None = None,
    max_requests: int | None = None,
    metrics: Iterable[Any] = (),
    plugins: Plugins = None,
) -> dict[str, Any]:
    """Offer each request of dynamic traffic once, and measure those after the warm-up.

    Parameters
    ----------
    problem : Problem
        From `make_problem`. Its network, policy and router are used.
    stream : Stream, dict or traffic plugin
        The requests, or dynamic traffic as in an experiment file. That is drawn as in the first
        replication of an experiment with the problem's `seed`.
    progress : callable
        Is told the share done, from 0 to 1.
    precision : float, optional
        Go on past the stream's `requests` until the interval on blocking is within this share of
        its mean.
    max_requests : int, optional
        With `precision`, stop at this many. By default a hundred times `requests`.
    metrics : list, optional
        More columns: names or tables as in an experiment file, or instances of plugins.
    plugins
        As for `solve`, to find the traffic model and the metrics in.

    Returns
    -------
    dict
        The columns of a dynamic run, such as `blocking`.

    Examples
    --------
    >>> import wdmgroom
    >>> problem = wdmgroom.make_problem([("A", "B")], wavelengths=8, capacity="OC-192")
    >>> wdmgroom.simulate(problem, {"type": "poisson", "load": 2, "requests": 100})["blocking"]
    0.0
    """
    # Finding the plugins takes time, so it waits until one is needed.
    chooser = functools.cache(lambda: Chooser(as_registry(plugins), Inputs(Path(), {})))
    if not isinstance(stream, Stream):
        stream, notes = stream_for(problem, stream, chooser())
        for note in notes:
            warn(note)
    with under("metrics"):
        listed = structure(tuple[Any, ...], metrics)
        chosen = [chooser().choose(hookspecs.METRIC, metric) for metric in listed]
    for choice in chosen:
        check_metric(choice, is_dynamic=True)
    return simulate_stream(
        problem,
        stream,
        progress,
        precision=precision,
        max_requests=max_requests,
        metrics=[choice.plugin for choice in chosen],
    )


def _build(topology: Any, traffic: Any, options: Options) -> tuple[Built, Chooser]:
    table, chooser, start = table_of(topology, traffic, options)
    built = build(table, 1, chooser, start)
    for note in built.notes:
        warn(note)
    return built, chooser


def table_of(
    topology: Any, traffic: Any, options: Options
) -> tuple[dict[str, Any], Chooser, Plan | None]:
    """Keywords as an experiment's table; the chooser of its plugins; a start plan in memory."""
    given: dict[str, Any] = dict(options)
    check_keys(given, Options.__annotations__)
    warn_of_none({key: given.get(key, {}) for key in ("node", "group")})
    chooser = Chooser(as_registry(given.pop("plugins", None)), Inputs(Path(), {}))
    start = given.pop("start") if isinstance(given.get("start"), Plan) else None
    table: dict[str, Any] = {
        section: {key: given.pop(key) for key in keys if key in given}
        for section, keys in _SECTIONS.items()
    }
    if "classes" in given:
        table["class"] = given.pop("classes")
    if isinstance(topology, PathLike):
        topology = {"type": "file", "path": str(topology)}
    table["network"]["links" if isinstance(topology, list | tuple) else "topology"] = topology
    return with_inline_graph({**table, **given, "traffic": traffic}), chooser, start


def run(
    experiment: Source,
    out: AnyPath | None = None,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    plugins: Plugins = None,
    report: bool = True,
    force: bool = False,
) -> Results:
    """Run an experiment, or what `out` still lacks of it, and write its result folder.

    Parameters
    ----------
    experiment
        A TOML file, or a dictionary with the same keys.
    out
        The result folder. By default `results/NAME`, after the experiment's file.
    jobs
        The number of processes. By default all cores, if the runs are long enough.
    scheduler
        The address of a Dask scheduler, to run on its workers.
    plugins
        A `Registry`, or plugin files, modules and objects. Runs that use a plugin given as a
        module, class or instance are never reused, since its code may have changed in memory.
    report
        Whether to draw the figures and `report.html`.
    force
        Whether to do every run again. The results that this replaces are kept under `earlier/`.

    Returns
    -------
    Results
        The result folder.

    Raises
    ------
    InputError
        If the experiment is not valid, or `out` holds something else.
    WdmgroomError
        At the end, if a run failed. The others go on, and `load_results` shows them all.

    Examples
    --------
    >>> import wdmgroom
    >>> network = {"links": [("A", "B")], "wavelengths": 1, "capacity": 48}
    >>> experiment = {"network": network, "traffic": [("A", "B", 12, 5)]}
    >>> wdmgroom.run(experiment, "out", report=False).runs[0]["carried"]
    48
    """
    loaded, monitor = load_experiment(experiment, as_registry(plugins)), Monitor()
    runner = Runner(loaded, out, jobs=jobs, scheduler=scheduler, force=force, monitor=monitor)
    for note in runner.schedule.notes:
        warn(note)
    results = runner.run()
    if report:
        _write_page(results, None)
    if monitor.failures:
        raise WdmgroomError(monitor.describe_failures())
    return Results(results.folder)


def list_runs(experiment: Source, *, plugins: Plugins = None) -> list[dict[str, Any]]:
    """Check an experiment, and list its runs without running them.

    Parameters
    ----------
    experiment, plugins
        As for `run`.

    Returns
    -------
    list of dict
        Each run's id as `run`, its `replication`, and the value of each swept key.

    Raises
    ------
    InputError
        If the experiment is not valid.
    PluginError
        If a plugin fails as a configuration is built, or as its first request is weighed.

    Examples
    --------
    >>> import wdmgroom
    >>> network = {"links": [("A", "B")], "capacity": 48}
    >>> sweep = {"network.wavelengths": [1, 2]}
    >>> runs = wdmgroom.list_runs({"network": network, "traffic": [("A", "B", 12)], "sweep": sweep})
    >>> [run["network.wavelengths"] for run in runs]
    [1, 2]
    """
    tasks = Schedule(load_experiment(experiment, as_registry(plugins)), is_dry_run=True).tasks()
    return [{"run": task.run, "replication": task.replication, **task.labels} for task in tasks]


def write_report(folder: AnyPath, run: str | int | None = None) -> Path:
    """Rebuild a result folder's tables, figures and page.

    Parameters
    ----------
    folder : str or path
        A folder that `run` wrote, finished or not.
    run : str or int, optional
        The run whose plan is drawn: its id, or its position from 1. By default the first that
        has a plan.

    Returns
    -------
    pathlib.Path
        The page, `report.html` in the folder.

    Raises
    ------
    InputError
        If it is not a result folder, or the run has no feasible plan there.

    Examples
    --------
    >>> import wdmgroom
    >>> network = {"links": [["A", "B"]], "wavelengths": 1, "capacity": "OC-48"}
    >>> traffic = {"type": "poisson", "load": 1, "requests": 100, "mix": {"OC-12": 1}}
    >>> _ = wdmgroom.run({"network": network, "traffic": traffic}, "one-link", report=False)
    >>> wdmgroom.write_report("one-link").name
    'report.html'
    """
    results = FolderReader(folder)
    write_tables(results)
    return _write_page(results, run)


def _write_page(results: FolderReader, run: str | int | None) -> Path:
    from wdmgroom.report.page import write_page

    return write_page(results, run)


def explain(
    experiment: Source,
    demand: int | Sequence[str],
    *,
    run: str | int | None = None,
    figure: AnyPath | None = None,
    plugins: Plugins = None,
) -> Explanation:
    """The path of each placement of one demand, in an experiment or a result folder.

    Parameters
    ----------
    experiment
        A TOML file, a dictionary with the same keys, or a result folder.
    demand
        Its position in the plan, from 0, or its (source, target).
    run
        A run's id, or its position from 1. Needed if there are several.
    figure
        An SVG, PDF or PNG file to draw the layered graph in.
    plugins
        As for `run`.

    Returns
    -------
    Explanation
        Its `attempts` have the `edges`, `weight` and `operation` of each placement.

    Raises
    ------
    InputError
        If there is no such demand or run, the traffic is dynamic, or the method reworks its
        placements.

    Examples
    --------
    >>> import wdmgroom
    >>> network = {"links": [("A", "B")], "wavelengths": 2, "capacity": 48}
    >>> experiment = {"network": network, "traffic": [("A", "B", 12, 5)]}
    >>> [attempt.carried for attempt in wdmgroom.explain(experiment, ("A", "B")).attempts]
    [4, 1]
    """
    explanation = explain_demand(experiment, demand, run, as_registry(plugins))
    if figure is not None:
        from wdmgroom.report.figures.layers import save_layers

        save_layers(explanation, Path(figure))
    return explanation
