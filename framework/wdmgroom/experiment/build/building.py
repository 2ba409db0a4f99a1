"""Builds the problem that one replication of a configuration poses."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs

from wdmgroom import hookspecs
from wdmgroom.engine.problem import Problem, has_protection
from wdmgroom.engine.routing.candidates import candidates_of
from wdmgroom.errors import InputError, PluginError, blaming, show, under
from wdmgroom.experiment.build.actions import routing_of
from wdmgroom.experiment.build.contexts import Context, RunState, TrafficContext, random_stream
from wdmgroom.experiment.build.demands import check_services, service_rules, static_demands
from wdmgroom.experiment.build.equipping import equipment_of, node_models
from wdmgroom.experiment.build.links import one_way_links, reference_capacity
from wdmgroom.experiment.build.modes import ListedMode, check_family, listed_modes
from wdmgroom.experiment.build.prices import with_charges
from wdmgroom.experiment.build.protection import (
    class_schemes,
    note_limits_of_protection,
    with_risks,
)
from wdmgroom.experiment.build.reach import with_reach
from wdmgroom.experiment.build.reading import topology_of
from wdmgroom.experiment.build.side_tables import with_tables
from wdmgroom.experiment.build.sites import fitted
from wdmgroom.experiment.build.start import with_start
from wdmgroom.experiment.config.choices import Chooser
from wdmgroom.experiment.config.configuration import Settings, read_settings
from wdmgroom.experiment.config.features import Asked, refuse_unsupported
from wdmgroom.experiment.config.schema import SolveSection
from wdmgroom.files.limits import Limit
from wdmgroom.model.network import Network, Node
from wdmgroom.model.plan import Plan
from wdmgroom.model.rates import Rate, rate_name
from wdmgroom.model.service import service_of
from wdmgroom.model.stream import Chunk, Stream, checked
from wdmgroom.model.topology.geography import with_lengths
from wdmgroom.model.topology.oddities import note_oddities
from wdmgroom.model.topology.records import NodeRecord, Topology


@attrs.frozen
class Built:
    settings: Settings
    problem: Problem
    stream: Stream | None
    notes: list[str]


def build(
    table: Mapping[str, Any],
    replication: int,
    chooser: Chooser,
    start: Plan | None = None,
    network: Network | None = None,
) -> Built:
    """`start` stands in for the file that `solve.start` would name, `network` for the table's."""
    try:
        return _build(read_settings(table, chooser), replication, chooser, start, network)
    except PluginError as error:
        raise chooser.naming(error) from error.__cause__


def _build(
    settings: Settings,
    replication: int,
    chooser: Chooser,
    start: Plan | None,
    given: Network | None,
) -> Built:
    sections = settings.sections
    run = RunState(chooser, sections.seed, replication)
    context = Context(run)
    modes = listed_modes(settings)
    topology = _topology(settings, modes, context)
    network = given or _network(settings, topology, modes, context, chooser)
    capacity = reference_capacity(sections.network, topology.links, modes)
    traffic = TrafficContext(run, network, topology, capacity)
    model, rules = settings.plugin("traffic"), service_rules(sections)
    with under("traffic"):
        stream = _stream(model, traffic) if settings.is_dynamic else None
        demands = [] if settings.is_dynamic else static_demands(model, rules, traffic)
    stated = set(stream.services if stream else map(service_of, demands))
    services = {rules.apply(service) for service in stated}
    check_services(services, rules, network, context.note)
    has_start = start is not None or sections.solve.start is not None
    asked = Asked(settings, network, services, has_start)
    refuse_unsupported(asked)
    objective = settings.choices["solve", "objective"]
    problem = Problem(
        network=network,
        demands=demands,
        policy=settings.plugin("solve", "policy"),
        selection=settings.plugin("solve", "selection"),
        objective=objective.entry.name,
        objective_plugins={objective.entry.name: objective.plugin},
        seed=int(random_stream(sections.seed, replication, "method").integers(2**63)),
        routing=routing_of(settings.plugin("solve", "routing"), chooser),
        protection=settings.plugin("solve", "protection"),
        class_protection=class_schemes(settings),
        rules=rules,
        traffic_seed=sections.seed,
        topology=topology,
    )
    problem = with_start(problem, settings, start, context)
    if has_protection(problem):
        # This is known only now, since a start plan may bring backups of its own.
        refuse_unsupported(asked._replace(has_protection=True))
    with under("solve.objective"):
        # An objective that does not fit is refused before any run.
        problem.linear_objective()
    _note_unused_policy(settings, problem, context)
    note_limits_of_protection(problem, settings.is_dynamic, context.note)
    return Built(settings, problem, stream, run.all_notes())


def _note_unused_policy(settings: Settings, problem: Problem, context: Context) -> None:
    router, policy = settings.choices["solve", "routing"], settings.choices["solve", "policy"]
    has_own_order = hasattr(router.plugin, "propose") or candidates_of(
        problem.routing, problem.network
    )
    if has_own_order and policy.entry.name != SolveSection().policy:
        context.note(
            f"the router {show(router.entry.name)} chooses the paths, so the policy only bars "
            "edges and, under LCF, ranks the demands"
        )


def _topology(settings: Settings, modes: Sequence[ListedMode], context: Context) -> Topology:
    section, source = settings.sections.network, settings.plugin("network", "topology")
    with under("network.links" if source is None else "network.topology"):
        if source is None:
            nodes = [
                NodeRecord(node) if isinstance(node, str) else node for node in section.nodes or ()
            ]
            topology = Topology(nodes=nodes, links=section.links or ())
        else:
            topology = topology_of(source, lambda: source.topology(context), context.note)
            note_oddities(topology, context.note)
        if not topology.links:
            raise InputError("has no links. A network needs at least one.")
        Limit.LINKS.check(len(topology.links))
    return with_lengths(with_tables(topology, section, modes, context), context.note)


def _network(
    settings: Settings,
    topology: Topology,
    modes: Sequence[ListedMode],
    context: Context,
    chooser: Chooser,
) -> Network:
    section = settings.sections.network
    with under("network"):
        records = topology.all_nodes()
        Limit.NODES.check(len(records))
        links = one_way_links(section, topology.links, modes, context.note)
        capacity = reference_capacity(section, topology.links, modes)
        # Checks the names and the size before any equipment is made.
        Network([Node(record.name) for record in records], links, capacity.unit)
    check_family(modes, capacity)
    models = node_models(settings, records, links, context, chooser)
    nodes = [
        Node(record.name, equipment_of(own), record.longitude, record.latitude)
        for record, own in zip(records, models, strict=True)
    ]
    nodes, links = with_charges(settings.sections, nodes, links)
    with under("network"):
        network = Network(
            nodes,
            links,
            capacity.unit,
            duplex=section.duplex,
            multiplexing=section.multiplexing,
            modes=[listed.mode for listed in modes],
        )
    network = with_reach(with_risks(network, settings.sections), modes, settings, context)
    return fitted(network, models, capacity, context)


def stream_for(problem: Problem, traffic: object, chooser: Chooser) -> tuple[Stream, list[str]]:
    """Dynamic traffic on a network that is already built, and the notes on it."""
    network, run = problem.network, RunState(chooser, problem.traffic_seed, 1)
    widest = max(link.capacity for link in network.links)
    capacity = Rate(widest, network.unit, rate_name(widest, network.unit))
    with under("traffic"):
        choice = chooser.choose(hookspecs.TRAFFIC, traffic)
        if not hasattr(choice.plugin, "arrivals"):
            raise InputError('is static. Use solve(), or "poisson" or "trace".', choice.entry.name)
        stream = _stream(choice.plugin, TrafficContext(run, network, problem.topology, capacity))
    return stream, run.all_notes()


def _stream(model: Any, context: TrafficContext) -> Stream:
    with blaming(model):
        stream = model.arrivals(context)
    if not isinstance(stream, Stream):
        raise PluginError(f"returned {stream!r:.60} from arrivals(); return a Stream", model)
    chunks = checked(stream, len(context.network.nodes))
    return attrs.evolve(stream, chunks=chunks.through(functools.partial(_blamed_on, model)))


def _blamed_on(model: object, chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    """Faults that show only as the stream is read are still the traffic model's."""
    with blaming(model):
        yield from chunks
