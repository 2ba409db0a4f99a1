"""The keys of an experiment file, with their types and defaults.

Fields typed `Any` hold plugin choices, which the registry checks.
"""

import math
from pathlib import Path
from typing import Any, Literal

import attrs

from wdmgroom import hookspecs
from wdmgroom.errors import InputError
from wdmgroom.files import limits
from wdmgroom.files.limits import Limit
from wdmgroom.hookspecs import Kind
from wdmgroom.model.data.checks import number, whole
from wdmgroom.model.rates import Rate
from wdmgroom.model.service import NO_SERVICE, Service
from wdmgroom.model.topology.records import LinkRecord, NodeRecord

EQUIPMENT_KINDS = {
    "transceivers": hookspecs.TRANSCEIVERS,
    "conversion": hookspecs.CONVERSION,
    "grooming": hookspecs.GROOMING,
    "roadm": hookspecs.ROADM,
}
SOLVE_KINDS = {
    "method": hookspecs.METHOD,
    "policy": hookspecs.POLICY,
    "selection": hookspecs.SELECTION,
    "routing": hookspecs.ROUTER,
    "objective": hookspecs.OBJECTIVE,
    "protection": hookspecs.PROTECTION,
}


@attrs.frozen
class NetworkSection:
    topology: Any = None
    links: tuple[LinkRecord, ...] | None = None
    nodes: tuple[NodeRecord | str, ...] | None = None
    wavelengths: int | None = attrs.field(
        default=None, validator=whole(1, limits.WAVELENGTHS, optional=True)
    )
    capacity: Rate | None = None
    # None means 1. It is kept apart so that a 1 which applies to no link can be noted.
    fibers: int | None = attrs.field(default=None, validator=whole(1, optional=True))
    node_table: Path | None = None
    link_table: Path | None = None
    duplex: bool = False
    # Another name for `wavelengths`.
    slots: int | None = attrs.field(
        default=None, validator=whole(1, limits.WAVELENGTHS, optional=True)
    )
    multiplexing: bool = True
    modes: Any = None
    impairment: Any = None
    node_risks: bool = False

    def __attrs_post_init__(self) -> None:
        if (self.topology is None) == (self.links is None):
            raise InputError('give either `topology`, such as "nsfnet", or `links`.')
        if self.topology is not None and self.nodes is not None:
            raise InputError("goes with `links`. To equip nodes use [nodes].", key="nodes")
        if self.wavelengths is not None and self.slots is not None:
            raise InputError("is another name for `wavelengths`. Keep one.", self.slots, "slots")


@attrs.frozen
class ModeSection:
    """The fields of a `Mode`, which checks them. None keeps a catalogue's or the default."""

    capacity: Rate | None = None
    slots: int | None = None
    slot_capacity: Rate | None = None
    guard: int | None = None
    reach: float | None = None
    osnr: float | None = None
    price: float | None = None
    power: float | None = None


def _not_none(_section: object, field: "attrs.Attribute[Any]", value: object) -> None:
    # Not taken for the default: `grooming=None` could as well mean no grooming.
    if value is None:
        raise InputError("cannot be None. Name a choice, or leave it out.", key=field.name)


def _regenerator_count(_section: object, field: "attrs.Attribute[Any]", value: object) -> None:
    if isinstance(value, int) and not 0 <= value <= limits.NUMBER:
        problem = f'use a number from 0 to {limits.NUMBER:,}, or "unlimited".'
        raise InputError(problem, value, field.name)


@attrs.frozen
class NodesSection:
    transceivers: Any = attrs.field(default="unlimited", validator=_not_none)
    conversion: Any = attrs.field(default="none", validator=_not_none)
    grooming: Any = attrs.field(default="full", validator=_not_none)
    roadm: Any = attrs.field(default="contentionless", validator=_not_none)
    regenerators: int | Literal["unlimited"] = attrs.field(default=0, validator=_regenerator_count)


@attrs.frozen
class NodeSection:
    transceivers: Any = None
    conversion: Any = None
    grooming: Any = None
    roadm: Any = None
    regenerators: int | Literal["unlimited"] | None = attrs.field(
        default=None, validator=_regenerator_count
    )


@attrs.frozen
class GroupSection(NodeSection):
    nodes: tuple[str, ...] | None = None
    share: float | None = attrs.field(default=None, validator=number(0, 1, optional=True))
    pick: Literal["degree", "random"] | None = None

    def __attrs_post_init__(self) -> None:
        if (self.nodes is None) == (self.share is None):
            raise InputError("give either `nodes`, a list of names, or `share`, from 0 to 1.")
        if self.nodes is not None and self.pick is not None:
            raise InputError("goes with `share`. Leave it out.", self.pick, "pick")


def _price() -> Any:
    return attrs.field(default=None, validator=number(optional=True))


@attrs.frozen
class NodePriceSection:
    transceiver: float | None = _price()
    converter: float | None = _price()
    grooming_port: float | None = _price()
    regenerator: float | None = _price()
    switched: float | None = _price()


@attrs.frozen
class LinkPriceSection:
    source: str
    target: str
    wavelength_link: float | None = _price()
    km: float | None = _price()


@attrs.frozen
class PricesSection(NodePriceSection):
    """[prices] in money, or [power] in watts."""

    wavelength_link: float | None = _price()
    km: float | None = _price()
    node: dict[str, NodePriceSection] = attrs.field(factory=dict)
    link: tuple[LinkPriceSection, ...] = ()


@attrs.frozen
class ClassSection:
    revenue: float | None = attrs.field(default=None, validator=number(optional=True))
    max_hops: int | None = attrs.field(default=None, validator=whole(1, optional=True))
    max_km: float | None = attrs.field(default=None, validator=number(optional=True))
    protection: Any = None


@attrs.frozen
class RiskSection:
    links: tuple[tuple[str, str], ...]

    def __attrs_post_init__(self) -> None:
        if not self.links:
            raise InputError('name one link or more, such as [["A", "B"]].', key="links")


@attrs.frozen
class SolveSection:
    """The method and the selection scheme default by the kind of traffic."""

    method: Any = None
    policy: Any = attrs.field(default="MinTH", validator=_not_none)
    selection: Any = None
    objective: Any = attrs.field(default="throughput", validator=_not_none)
    bound: bool = False
    routing: Any = attrs.field(default="auxiliary-graph", validator=_not_none)
    start: Path | None = None
    rearrange: bool = False
    protection: Any = attrs.field(default="none", validator=_not_none)


@attrs.frozen
class SeekSection:
    """Where in a range of one key a measure meets a target."""

    key: str
    between: tuple[float, float]
    measure: str
    at_most: float | None = attrs.field(default=None, validator=number(-math.inf, optional=True))
    at_least: float | None = attrs.field(default=None, validator=number(-math.inf, optional=True))
    step: float | None = attrs.field(default=None, validator=number(optional=True))
    scan: int = attrs.field(default=5, validator=whole(2, 1000))

    def __attrs_post_init__(self) -> None:
        low, high = self.between
        if not -math.inf < low < high < math.inf:
            problem = "give two finite numbers, the lower first."
            raise InputError(problem, list(self.between), "between")
        if (self.at_most is None) == (self.at_least is None):
            raise InputError("give the target as either `at_most` or `at_least`.")
        if self.step is not None and not (self.step and _divides(self.step, high - low)):
            problem = f"use a step that leads from {low:g} to {high:g} in a whole number of steps."
            raise InputError(problem, self.step, "step")


def _divides(step: float, length: float) -> bool:
    steps = length / step
    return steps < 1e12 and math.isclose(steps, round(steps))


@attrs.frozen(kw_only=True)
class Sections:
    seed: int = attrs.field(default=1, validator=whole(0, 2**63 - 1))
    replications: int = attrs.field(default=1, validator=whole(1, Limit.RUNS.most))
    metrics: tuple[Any, ...] = ()
    network: NetworkSection
    mode: dict[str, ModeSection] = attrs.field(factory=dict)
    nodes: NodesSection = attrs.field(factory=NodesSection)
    group: dict[str, GroupSection] = attrs.field(factory=dict)
    node: dict[str, NodeSection] = attrs.field(factory=dict)
    prices: PricesSection = attrs.field(factory=PricesSection)
    power: PricesSection = attrs.field(factory=PricesSection)
    traffic: Any = attrs.field(default="network", validator=_not_none)
    demands: Service = NO_SERVICE
    classes: dict[str, ClassSection] = attrs.field(factory=dict, metadata={"key": "class"})
    risk: dict[str, RiskSection] = attrs.field(factory=dict)
    solve: SolveSection = attrs.field(factory=SolveSection)
    seek: SeekSection | None = None


def kind_at(path: tuple[str, ...]) -> Kind | None:
    """The kind of plugin that a key chooses, if it chooses one."""
    match path:
        case ("nodes", key) | ("node" | "group", _, key):
            return EQUIPMENT_KINDS.get(key)
        case ("solve", key):
            return SOLVE_KINDS.get(key)
        case ("class", _, "protection"):
            return hookspecs.PROTECTION
        case ("traffic",):
            return hookspecs.TRAFFIC
        case ("network", "topology"):
            return hookspecs.TOPOLOGY
        case ("network", "modes"):
            return hookspecs.CATALOGUE
        case ("network", "impairment"):
            return hookspecs.IMPAIRMENT
    return None
