"""The whole plugin contract.

A hook returns {name: class}. The class is an attrs class: its fields are the options in an
experiment file, checked against their type annotations, and its docstring is the help. An option
annotated `pathlib.Path` is an input file: it is found relative to the experiment, hashed, copied
into the result folder and sent to workers. Each hook below says which methods the class needs.
"""

from collections.abc import Mapping
from typing import NamedTuple

import pluggy

GROUP = "wdmgroom"
hookspec = pluggy.HookspecMarker(GROUP)
hookimpl = pluggy.HookimplMarker(GROUP)

Classes = Mapping[str, type]


@hookspec
def wdmgroom_policies() -> Classes:
    """Grooming policies: `weights() -> Weights`, or `weights(network: Network)` to see it first."""
    raise NotImplementedError


@hookspec
def wdmgroom_selection_schemes() -> Classes:
    """Which demand INGPROC takes next. One of:

    `order(demands: Backlog)` returns all rows, once; each is retried until carried or blocked.
    `choose(demands: Backlog)` returns one row, and is asked again after each placement.
    """
    raise NotImplementedError


@hookspec
def wdmgroom_routers() -> Classes:
    """How a demand's path is found. One of:

    `candidates(network: Network)` returns `CandidatePaths` to choose among in compiled code, or
    None for the lightest path in the auxiliary graph.
    `propose(request: Routing)` yields routes, the preferred first. Each is a `NewLightpath`, an
    existing lightpath's id, or a list of those. The first that fits is taken.
    `act(observation, mask)` returns an action of `make_env`'s environment. Derive it from `Agent`.
    """
    raise NotImplementedError


@hookspec
def wdmgroom_protection_schemes() -> Classes:
    """How traffic is protected: `protect(request: Protecting)` takes a working path and its
    backups, and returns whether it could. What it took is checked against every risk.

    A scheme that leaves traffic unprotected has the class variable `PROTECTS = False`.
    """
    raise NotImplementedError


@hookspec
def wdmgroom_conversion_models() -> Classes:
    """A node's converters: `converters(wavelengths: int) -> Iterable[ConverterPool]`."""
    raise NotImplementedError


@hookspec
def wdmgroom_grooming_models() -> Classes:
    """A node's switch: `grooming_ports() -> GroomingPorts`.

    An optional `switch(site: Site) -> Switch` limits the amount and the rates that it switches.
    """
    raise NotImplementedError


@hookspec
def wdmgroom_roadm_models() -> Classes:
    """How a node is wired: `equip(site: Site, equipment: Equipment) -> Equipment`.

    It is handed what the node's other models gave, and may return any equipment at all.
    """
    raise NotImplementedError


@hookspec
def wdmgroom_transceiver_models() -> Classes:
    """A node's transceivers: `pools(wavelengths: int)` returns two iterables of
    `TransceiverPool`, the transmitters and the receivers.
    """
    raise NotImplementedError


@hookspec
def wdmgroom_mode_catalogues() -> Classes:
    """Transponder modes: `modes()` returns {name: table}, each with the keys of [mode.NAME]."""
    raise NotImplementedError


@hookspec
def wdmgroom_impairment_models() -> Classes:
    """What limits the modes' reach: `impairments(network: Network, context: Context)` returns
    `Impairments`, or None to count km against each mode's `reach`.
    """
    raise NotImplementedError


@hookspec
def wdmgroom_topologies() -> Classes:
    """Networks by name: `topology(context: Context)` returns a `Topology` or a networkx graph."""
    raise NotImplementedError


@hookspec
def wdmgroom_traffic_models() -> Classes:
    """Traffic. One of:

    `demands(context: TrafficContext)` returns an iterable of `Demand` or `DemandRecord`.
    `arrivals(context: TrafficContext)` returns a `Stream` of requests that come and go.
    """
    raise NotImplementedError


@hookspec
def wdmgroom_methods() -> Classes:
    """Solution methods. One of:

    `solve(problem: Problem)` returns a `Plan`, or a `Solution` if it also knows a bound.
    `simulate(problem: Problem, stream: Stream, progress)` returns {column: number}, and calls
    `progress` with the share done. To allow metrics, it also takes their list as `metrics`.

    A method that optimises `problem.linear_objective()` sets the class variable `OPTIMISES = True`.
    One that takes long uses a `Reporter` for progress and stopping, and `best_of` for more cores.
    An optional `check(problem)`, or `check(problem, stream)`, raises `InputError` to refuse the
    experiment before any run starts. An optional `warm_up(problem)` is called before `solve` is
    timed, to load compiled code. A method or a router may also have the class variable
    `REFUSES = {feature: reason}`, with the features of the manual's table.
    """
    raise NotImplementedError


@hookspec
def wdmgroom_objectives() -> Classes:
    """What the search, the ILP and the bounds pursue:
    `objective(network: Network, demands: Sequence[Demand]) -> Objective`.

    The demands are all of the problem's, those of a start plan first.
    """
    raise NotImplementedError


@hookspec
def wdmgroom_readers() -> Classes:
    """File formats: `confidence(file: SourceFile)` returns 0 (not mine) to 1 (surely mine), and
    `read(file: SourceFile)` returns a `Topology` or a networkx graph.
    """
    raise NotImplementedError


@hookspec
def wdmgroom_metrics() -> Classes:
    """More columns. A class has one or more of these, the first for static runs and the others
    for dynamic ones:

    `measure(plan: Plan)` returns {column: number}.
    `measure_outcomes(outcomes: Outcomes)` is shown the measured requests, a chunk at a time. It
    returns {column: array}, and the column is the mean of all the values in all the arrays.
    `measure_state(state: Snapshot)` is shown the network at random times, about `SAMPLES` of them
    (a class variable, by default 1000). It returns {column: number or array}, and the column is
    their average over time.

    Those two may also give a `Ratio` for a column, or None for nothing to add.
    """
    raise NotImplementedError


class Kind(NamedTuple):
    """A kind of choice. A class needs all the methods of one of `method_sets`.

    It may have those of several only if the kind `combines` them.
    """

    name: str
    noun: str
    method_sets: tuple[tuple[str, ...], ...]
    combines: bool = False

    @property
    def hook(self) -> str:
        return f"{GROUP}_{self.name}"

    def fits(self, plugin: object) -> bool:
        complete = sum(
            all(callable(getattr(plugin, method, None)) for method in methods)
            for methods in self.method_sets
        )
        return complete == 1 or (complete > 1 and self.combines)

    @property
    def needs(self) -> str:
        sets = [" and ".join(f"{method}()" for method in methods) for methods in self.method_sets]
        return f"either {' or '.join(sets)}" if len(sets) > 1 else sets[0]


POLICY = Kind("policies", "policy", (("weights",),))
SELECTION = Kind("selection_schemes", "selection scheme", (("order",), ("choose",)))
ROUTER = Kind("routers", "router", (("candidates",), ("propose",), ("act",)))
PROTECTION = Kind("protection_schemes", "protection scheme", (("protect",),))
CONVERSION = Kind("conversion_models", "conversion model", (("converters",),))
GROOMING = Kind("grooming_models", "grooming model", (("grooming_ports",),))
TRANSCEIVERS = Kind("transceiver_models", "transceiver model", (("pools",),))
ROADM = Kind("roadm_models", "ROADM model", (("equip",),))
CATALOGUE = Kind("mode_catalogues", "catalogue of modes", (("modes",),))
IMPAIRMENT = Kind("impairment_models", "impairment model", (("impairments",),))
TOPOLOGY = Kind("topologies", "topology", (("topology",),))
TRAFFIC = Kind("traffic_models", "traffic model", (("demands",), ("arrivals",)))
METHOD = Kind("methods", "method", (("solve",), ("simulate",)))
OBJECTIVE = Kind("objectives", "objective", (("objective",),))
READER = Kind("readers", "reader", (("confidence", "read"),))
METRIC = Kind(
    "metrics", "metric", (("measure",), ("measure_outcomes",), ("measure_state",)), combines=True
)

KINDS = (
    POLICY,
    SELECTION,
    ROUTER,
    PROTECTION,
    CONVERSION,
    GROOMING,
    TRANSCEIVERS,
    ROADM,
    CATALOGUE,
    IMPAIRMENT,
    TOPOLOGY,
    TRAFFIC,
    METHOD,
    OBJECTIVE,
    READER,
    METRIC,
)
