"""Which problems the compiled loop can search. It knows every rule that they have."""

from numbers import Real

from wdmgroom import ConverterPool, Equipment, Network, Problem, TransceiverPool
from wdmgroom_plugins.methods.bars import barred_kinds, weights_by_kind

# It has a table of all pairs of nodes, and one of all links, wavelengths and fibers.
_MOST_NODES, _MOST_CHANNELS = 1500, 10**7
_BARS_THAT_IT_KEEPS = {"grooming", "converter", "regenerator"}


def admits(problem: Problem) -> bool:
    return (
        bool(problem.demands)
        and all(demand.max_km is None for demand in problem.demands)
        and _has_a_fixed_grid(problem.network)
        and _may_take_any_path(problem)
        and not _has_protection(problem)
        and not _keeps_fibers(problem)
    )


def _has_a_fixed_grid(network: Network) -> bool:
    if network.modes or network.duplex or not network.links:
        return False
    channels = len(network.links) * network.wavelengths * max(link.fibers for link in network.links)
    if len(network.nodes) > _MOST_NODES or channels > _MOST_CHANNELS:
        return False
    every = frozenset(range(1, network.wavelengths + 1))
    return all(
        _only_counts(equipment, every) for equipment in {node.equipment for node in network.nodes}
    )


def _only_counts(equipment: Equipment, every: frozenset[int]) -> bool:
    """Whether any device of a kind is as good as any other, on every wavelength."""
    if equipment.regenerators or equipment.shared or equipment.forbidden_turns:
        return False
    if equipment.banks is not None or equipment.switch.rates is not None:
        return False
    transceivers = (*equipment.transmitters, *equipment.receivers)
    return all(_tunes_freely(pool, every) for pool in transceivers) and all(
        _converts_freely(pool, every) for pool in equipment.converters
    )


def _tunes_freely(pool: TransceiverPool, every: frozenset[int]) -> bool:
    return pool.neighbours is None and pool.modes is None and all(map(pool.tunes_to, every))


def _converts_freely(pool: ConverterPool, every: frozenset[int]) -> bool:
    return pool.neighbours is None and any(
        inputs >= every and outputs >= every for inputs, outputs in pool.conversions
    )


def _may_take_any_path(problem: Problem) -> bool:
    """A weight function may bar any edge at any time, and a router offers only its own paths."""
    weights, router = weights_by_kind(problem), problem.routing
    if not all(isinstance(weight, Real) for weight in weights.values()):
        return False
    if not _BARS_THAT_IT_KEEPS.issuperset(barred_kinds(weights)):
        return False
    if router is None:
        return True
    return hasattr(router, "candidates") and router.candidates(problem.network) is None


def _has_protection(problem: Problem) -> bool:
    schemes = (problem.protection, *problem.class_protection.values())
    if any(getattr(scheme, "PROTECTS", scheme is not None) for scheme in schemes):
        return True
    if problem.start is None:
        return False
    routes = (route for demand in problem.start.demands for route in demand.routes)
    return (
        any(demand.protected for demand in problem.start.demands)
        or any(lightpath.backup for lightpath in problem.start.lightpaths)
        or any(route.backup for route in routes)
    )


def _keeps_fibers(problem: Problem) -> bool:
    """The loop does not say which fiber a lightpath is on, so it cannot keep one there."""
    if problem.start is None or problem.rearrange:
        return False
    return any(lightpath.fibers for lightpath in problem.start.lightpaths)
