"""A network with everything decided: equipped nodes and one-way links."""

import functools
from collections.abc import Mapping, Sequence
from itertools import pairwise
from types import MappingProxyType

import attrs

from wdmgroom import display
from wdmgroom.errors import InputError, suggest
from wdmgroom.files import limits
from wdmgroom.model.consistency import check_network
from wdmgroom.model.data.checks import as_tuple, node_name, number, other_end, whole
from wdmgroom.model.data.sparse import SPARSE, sparse_repr
from wdmgroom.model.equipment import Equipment, is_of_the_paper
from wdmgroom.model.hops import FiberHops
from wdmgroom.model.modes import Impairments, Mode
from wdmgroom.model.rates import BARE
from wdmgroom.model.risks import Risk, every_risk


@attrs.frozen(repr=False)
class NodePrices:
    """What a node's devices cost, in money or in watts.

    Parameters
    ----------
    transceiver, grooming_port : float
        For one of each. They are pairs: each direction costs half.
    converter, regenerator : float
        For each one in use.
    switched : float
        For each unit of amount that changes lightpaths at the node.

    Examples
    --------
    >>> import wdmgroom
    >>> wdmgroom.Node("A", prices=wdmgroom.NodePrices(transceiver=10)).prices.transceiver
    10
    """

    transceiver: float = attrs.field(default=0.0, validator=number())
    converter: float = attrs.field(default=0.0, validator=number())
    grooming_port: float = attrs.field(default=0.0, validator=number())
    regenerator: float = attrs.field(default=0.0, validator=number(), metadata=SPARSE)
    switched: float = attrs.field(default=0.0, validator=number(), metadata=SPARSE)

    __repr__ = sparse_repr


_FREE = NodePrices()


@attrs.frozen(repr=False)
class Node:
    """A site of a `Network`.

    Parameters
    ----------
    name : str
        The name by which links and demands refer to it.
    equipment : Equipment
        Its devices. By default unlimited transceivers and grooming, and no converter.
    longitude, latitude : float, optional
        Its place, in degrees.
    prices, power : NodePrices
        What its devices cost in money, and in watts.

    Examples
    --------
    >>> import wdmgroom
    >>> wdmgroom.Node("Paris", longitude=2.35, latitude=48.86).equipment.grooms
    True
    """

    name: str = attrs.field(validator=node_name)
    equipment: Equipment = attrs.field(factory=Equipment)
    longitude: float | None = attrs.field(default=None, validator=number(-360, 360, optional=True))
    latitude: float | None = attrs.field(default=None, validator=number(-90, 90, optional=True))
    prices: NodePrices = NodePrices()
    power: NodePrices = attrs.field(default=NodePrices(), metadata=SPARSE)

    __repr__ = sparse_repr


@attrs.frozen(repr=False)
class Link:
    """The fibers from one node to another, one way.

    Parameters
    ----------
    source, target : str
        The names of two nodes.
    wavelengths : int
        Each fiber has the wavelengths, or slots, from 1 to this.
    capacity : int
        No lightpath over the link holds more, in the network's unit.
    fibers : int
        The number of fibers.
    km : float, optional
        Its length, if that is known.
    price, power : float
        The money and the watts for one wavelength-link, its length included.

    Examples
    --------
    >>> import wdmgroom
    >>> wdmgroom.Link("A", "B", wavelengths=8, capacity=192, km=120).fibers
    1
    """

    source: str = attrs.field(validator=node_name)
    target: str = attrs.field(validator=other_end)
    wavelengths: int = attrs.field(validator=whole(1, limits.WAVELENGTHS))
    capacity: int = attrs.field(validator=whole(1))
    fibers: int = attrs.field(default=1, validator=whole(1))
    km: float | None = attrs.field(default=None, validator=number(optional=True))
    price: float = attrs.field(default=0.0, validator=number())
    power: float = attrs.field(default=0.0, validator=number(), metadata=SPARSE)

    __repr__ = sparse_repr


@attrs.frozen(repr=False)
class Network:
    """Equipped nodes, and the one-way links between them.

    Parameters
    ----------
    nodes : sequence of Node
        Each has a name of its own.
    links : sequence of Link
        At most one from each node to each other.
    unit : str
        What capacities and rates are counted in, such as "OC-1". By default they are bare numbers.
    duplex : bool
        Whether lightpaths and demands are two-way.
    multiplexing : bool
        If false, a lightpath carries one unit, from that unit's source to its target.
    modes : sequence of Mode
        Without any, a lightpath is one wavelength wide and of any length.
    impairments : Impairments, optional
        What limits the modes' reach. By default it is counted in km.
    risks : sequence of Risk
        Groups of links that fail together. Each link is also a risk alone.
    node_risks : bool
        Whether each node is a risk too.

    Raises
    ------
    InputError
        If the parts do not fit together, as when a link ends at no node.

    Examples
    --------
    >>> import wdmgroom
    >>> nodes = [wdmgroom.Node("A"), wdmgroom.Node("B")]
    >>> network = wdmgroom.Network(nodes, [wdmgroom.Link("A", "B", 8, capacity=192)])
    >>> network.connects("A", "B"), network.connects("B", "A")
    (True, False)
    """

    nodes: tuple[Node, ...] = attrs.field(converter=as_tuple)
    links: tuple[Link, ...] = attrs.field(converter=as_tuple)
    unit: str = BARE
    duplex: bool = attrs.field(default=False, kw_only=True, metadata=SPARSE)
    multiplexing: bool = attrs.field(default=True, kw_only=True, metadata=SPARSE)
    modes: tuple[Mode, ...] = attrs.field(
        default=(), converter=as_tuple, kw_only=True, metadata=SPARSE
    )
    impairments: Impairments | None = attrs.field(default=None, kw_only=True, metadata=SPARSE)
    risks: tuple[Risk, ...] = attrs.field(
        default=(), converter=as_tuple, kw_only=True, metadata=SPARSE
    )
    node_risks: bool = attrs.field(default=False, kw_only=True, metadata=SPARSE)

    __repr__ = sparse_repr

    def __attrs_post_init__(self) -> None:
        check_network(self)

    def _repr_html_(self) -> str | None:
        return display.as_html(self)

    @functools.cached_property
    def _indices(self) -> dict[str, int]:
        return {node.name: index for index, node in enumerate(self.nodes)}

    @functools.cached_property
    def _links_by_ends(self) -> dict[tuple[str, str], Link]:
        return {(link.source, link.target): link for link in self.links}

    @functools.cached_property
    def _fiber_hops(self) -> FiberHops:
        return FiberHops((link.source, link.target, link.capacity) for link in self.links)

    @property
    def links_by_ends(self) -> Mapping[tuple[str, str], Link]:
        """Each link by its (source, target)."""
        return MappingProxyType(self._links_by_ends)

    @functools.cached_property
    def wavelengths(self) -> int:
        """The most wavelengths on any link: the paper's W."""
        return max((link.wavelengths for link in self.links), default=1)

    @functools.cached_property
    def all_risks(self) -> tuple[Risk, ...]:
        """Each link, then the named groups, and then each node if nodes are risks."""
        return every_risk(self)

    @property
    def wavelength_links(self) -> int:
        """The wavelengths of all fibers of all links."""
        return sum(link.wavelengths * link.fibers for link in self.links)

    @property
    def has_prices(self) -> bool:
        """Whether anything has a price."""
        at_nodes = any(node.prices != _FREE for node in self.nodes)
        return at_nodes or any(part.price for parts in (self.links, self.modes) for part in parts)

    @property
    def has_power(self) -> bool:
        """Whether anything draws power."""
        at_nodes = any(node.power != _FREE for node in self.nodes)
        return at_nodes or any(part.power for parts in (self.links, self.modes) for part in parts)

    def index(self, name: str) -> int:
        """The position of a node in `nodes`.

        Parameters
        ----------
        name : str
            The node's name. An unknown one is an `InputError`.
        """
        try:
            return self._indices[name]
        except KeyError:
            raise InputError(f"no such node. {suggest(str(name), self._indices)}", name) from None

    def mode(self, name: str) -> Mode:
        """One of `modes`, by its name.

        Parameters
        ----------
        name : str
            The mode's name. An unknown one is an `InputError`.
        """
        for mode in self.modes:
            if mode.name == name:
                return mode
        names = [mode.name for mode in self.modes]
        raise InputError(f"no such mode. {suggest(str(name), names)}", name)

    def hops(self, source: str, rate: int = 0) -> Mapping[str, int]:
        """The fewest links to each node that can be reached, by its name.

        Parameters
        ----------
        source : str
            The node to count from.
        rate : int
            Only links with at least this capacity are used.
        """
        self.index(source)
        return MappingProxyType(self._fiber_hops.from_node(source, rate))

    def connects(self, source: str, target: str, rate: int = 0) -> bool:
        """Whether links lead from one node to another.

        Parameters
        ----------
        source, target : str
            The names of two nodes.
        rate : int
            Only links with at least this capacity are used.
        """
        return self._fiber_hops.connects(source, target, rate)

    def capacity_of(self, nodes: Sequence[str], mode: str | None = None, slots: int = 1) -> int:
        """What a lightpath holds: the least of its links' capacities and its mode's.

        Parameters
        ----------
        nodes : sequence of str
            The nodes that it crosses, ends included.
        mode : str, optional
            Its mode's name.
        slots : int
            Its width, guard included.
        """
        narrowest = min(self._links_by_ends[ends].capacity for ends in pairwise(nodes))
        return narrowest if mode is None else min(narrowest, self.mode(mode).holds(slots))


def is_plain(network: Network) -> bool:
    """Whether the network has nothing but what the paper's graph describes."""
    if network.duplex or network.modes or not network.multiplexing:
        return False
    return all(map(is_of_the_paper, {node.equipment for node in network.nodes}))


def lightpath_capacities(network: Network) -> set[int]:
    """What lightpaths can hold, by link and fixed mode."""
    of_links = {link.capacity for link in network.links}
    if not network.modes:
        return of_links
    return {min(held, mode.capacity or held) for held in of_links for mode in network.modes}


def require_lengths(network: Network, asker: str) -> None:
    for link in network.links:
        if link.km is None:
            raise InputError(
                f"{asker} needs lengths, but that of the link {link.source} -> {link.target} is "
                "unknown. Give every link its km."
            )


def impairments_of(network: Network) -> Impairments:
    """The network's own, or else kilometres against each mode's reach."""
    return network.impairments or Impairments(
        links=[link.km or 0 for link in network.links],
        nodes=[0] * len(network.nodes),
        budgets=[mode.reach for mode in network.modes],
    )
