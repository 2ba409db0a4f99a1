"""Demands, and a plan that says how they are carried."""

from collections.abc import Sequence

import attrs

from wdmgroom import display
from wdmgroom.model.data.checks import (
    as_tuple,
    name_or_none,
    node_name,
    number,
    other_end,
    python_int,
    whole,
)
from wdmgroom.model.data.sparse import SPARSE, sparse_repr
from wdmgroom.model.network import Network
from wdmgroom.model.service import CLASS, service_fields


@attrs.frozen(repr=False)
class Demand:
    """The paper's T(s, d, g, m): `count` units of `rate`, one way. A unit is never split.

    Parameters
    ----------
    source, target : str
        The names of two nodes.
    rate : int
        The size of one unit, in the network's unit.
    count : int
        The number of units. They may take different routes.
    class_ : str, optional
        The name of its class.
    revenue : float, optional
        What each unit earns if it is carried.
    max_hops : int, optional
        The most lightpaths that a route may cross.
    max_km : float, optional
        The most km of fiber that a route may have.

    Examples
    --------
    >>> import wdmgroom
    >>> wdmgroom.Demand("A", "B", rate=12, count=3).amount
    36
    """

    source: str = attrs.field(validator=node_name)
    target: str = attrs.field(validator=other_end)
    rate: int = attrs.field(converter=python_int, validator=whole(1))
    count: int = attrs.field(default=1, converter=python_int, validator=whole())
    class_: str | None = attrs.field(default=None, validator=name_or_none, metadata=CLASS)
    revenue: float | None = attrs.field(
        default=None, validator=number(optional=True), metadata=SPARSE
    )
    max_hops: int | None = attrs.field(
        default=None, validator=whole(1, optional=True), metadata=SPARSE
    )
    max_km: float | None = attrs.field(
        default=None, validator=number(optional=True), metadata=SPARSE
    )

    __repr__ = sparse_repr

    @property
    def amount(self) -> int:
        """The rate times the count."""
        return self.rate * self.count


# The classes below take any values: judging them is the verifier's job.


@attrs.frozen(repr=False)
class Backup:
    """The optical path to which a lightpath moves when a risk cuts it.

    It has its lightpath's transceivers, mode and width.

    Parameters
    ----------
    nodes, wavelengths, regenerators, regenerated_at
        As for a `Lightpath`.
    fibers : sequence of int
        Its fiber on each link, from 1. Backups share a slot only on one fiber.
    dedicated : bool
        Whether no other backup may hold its slots. Otherwise one may, if no risk cuts both of
        their lightpaths.

    Examples
    --------
    >>> import wdmgroom
    >>> ring = [("A", "B"), ("B", "C"), ("C", "A")]
    >>> plan = wdmgroom.solve(
    ...     ring, [("A", "B", 3)], wavelengths=1, capacity=12, protection="shared"
    ... )
    >>> plan.lightpaths[0].backup
    Backup(nodes=('A', 'C', 'B'), wavelengths=(1, 1))
    """

    nodes: tuple[str, ...] = attrs.field(converter=as_tuple)
    wavelengths: tuple[int, ...] = attrs.field(converter=as_tuple)
    regenerators: tuple[str, ...] = attrs.field(
        default=(), converter=as_tuple, kw_only=True, metadata=SPARSE
    )
    regenerated_at: tuple[int, ...] = attrs.field(
        default=(), converter=as_tuple, kw_only=True, metadata=SPARSE
    )
    fibers: tuple[int, ...] = attrs.field(
        default=(), converter=as_tuple, kw_only=True, metadata=SPARSE, eq=False
    )
    dedicated: bool = attrs.field(default=False, kw_only=True, metadata=SPARSE)

    __repr__ = sparse_repr


@attrs.frozen(repr=False)
class Lightpath:
    """An optical channel of a plan. It takes any values: `verify_plan` judges them.

    Parameters
    ----------
    id : int
        The number by which routes refer to it.
    nodes : sequence of str
        The nodes that it crosses, ends included.
    wavelengths : sequence of int
        Its wavelength, or first slot, on each link, from 1.
    mode : str, optional
        Its mode's name, in a network with modes.
    slots : int
        Its width, guard included.
    capacity : int, optional
        What it holds, if that is stated.
    regenerators : sequence of str
        The nodes where it is regenerated.
    regenerated_at : sequence of int
        Their positions in `nodes`. Needed only if it crosses such a node twice.
    fibers : sequence of int
        Its fiber on each link, from 1, if that is stated.
    backup : Backup, optional
        Its optical backup.

    Examples
    --------
    >>> import wdmgroom
    >>> plan = wdmgroom.solve([("A", "B")], [("A", "B", 3)], wavelengths=1, capacity=12)
    >>> plan.lightpaths[0] == wdmgroom.Lightpath(0, ["A", "B"], [1])
    True
    """

    id: int
    nodes: tuple[str, ...] = attrs.field(converter=as_tuple)
    wavelengths: tuple[int, ...] = attrs.field(converter=as_tuple)
    mode: str | None = attrs.field(default=None, kw_only=True, metadata=SPARSE)
    slots: int = attrs.field(default=1, kw_only=True, metadata=SPARSE)
    # A plan need not state the capacity or the fibers, so they play no part in comparing.
    capacity: int | None = attrs.field(default=None, kw_only=True, eq=False, repr=False)
    regenerators: tuple[str, ...] = attrs.field(
        default=(), converter=as_tuple, kw_only=True, metadata=SPARSE
    )
    regenerated_at: tuple[int, ...] = attrs.field(
        default=(), converter=as_tuple, kw_only=True, metadata=SPARSE
    )
    fibers: tuple[int, ...] = attrs.field(
        default=(), converter=as_tuple, kw_only=True, metadata=SPARSE, eq=False
    )
    backup: Backup | None = attrs.field(default=None, kw_only=True, metadata=SPARSE)

    __repr__ = sparse_repr


def regenerated_positions(lightpath: Lightpath | Backup) -> tuple[int, ...]:
    """Where in `nodes` a sound lightpath is regenerated."""
    return lightpath.regenerated_at or first_crossings(lightpath.nodes, lightpath.regenerators)


def first_crossings(nodes: Sequence[str], names: Sequence[str]) -> tuple[int, ...]:
    """The position of each name in turn between the two ends. Those not found are left out."""
    positions: list[int] = []
    for position in range(1, len(nodes) - 1):
        if len(positions) < len(names) and nodes[position] == names[len(positions)]:
            positions.append(position)
    return tuple(positions)


@attrs.frozen(repr=False)
class Route:
    """Some units of a demand, and the way that they take.

    Parameters
    ----------
    count : int
        The number of units.
    lightpaths : sequence of int
        The ids of the lightpaths that they cross, in order.
    backup : sequence of int
        The same for their backup route, on which they hold as much capacity again.

    Examples
    --------
    >>> import wdmgroom
    >>> plan = wdmgroom.solve([("A", "B")], [("A", "B", 3, 5)], wavelengths=2, capacity=12)
    >>> plan.demands[0].routes
    (Route(count=4, lightpaths=(0,)), Route(count=1, lightpaths=(1,)))
    """

    count: int = attrs.field(converter=python_int)
    lightpaths: tuple[int, ...] = attrs.field(converter=as_tuple)
    backup: tuple[int, ...] = attrs.field(
        default=(), converter=as_tuple, kw_only=True, metadata=SPARSE
    )

    __repr__ = sparse_repr


@attrs.frozen(repr=False)
class RoutedDemand:
    """A demand of a plan, with its routes.

    Parameters
    ----------
    source, target, rate, count, class_, revenue, max_hops, max_km
        As for a `Demand`.
    routes : sequence of Route
        How its units are carried.
    blocked : str, optional
        Why any other units are not: the value of a `Reason`.
    protected : bool
        Whether what is carried must survive any one risk.

    Examples
    --------
    >>> import wdmgroom
    >>> plan = wdmgroom.solve([("A", "B")], [("A", "B", 3, 5)], wavelengths=1, capacity=12)
    >>> plan.demands[0].carried_count, plan.demands[0].blocked
    (4, 'no path')
    """

    source: str
    target: str
    rate: int = attrs.field(converter=python_int)
    count: int = attrs.field(converter=python_int)
    routes: tuple[Route, ...] = attrs.field(default=(), converter=as_tuple)
    blocked: str | None = None
    class_: str | None = attrs.field(default=None, kw_only=True, metadata=CLASS)
    revenue: float | None = attrs.field(default=None, kw_only=True, metadata=SPARSE)
    max_hops: int | None = attrs.field(default=None, kw_only=True, metadata=SPARSE)
    max_km: float | None = attrs.field(default=None, kw_only=True, metadata=SPARSE)
    protected: bool = attrs.field(default=False, kw_only=True, metadata=SPARSE)

    __repr__ = sparse_repr

    @property
    def carried_count(self) -> int:
        """The units on its routes."""
        return sum(route.count for route in self.routes)

    @property
    def demand(self) -> Demand:
        """What was asked for, without the routes."""
        return Demand(self.source, self.target, self.rate, self.count, **service_fields(self))


def routed(
    demand: Demand, routes: Sequence[Route], blocked: str | None = None, protected: bool = False
) -> RoutedDemand:
    return RoutedDemand(
        demand.source,
        demand.target,
        demand.rate,
        demand.count,
        routes,
        blocked,
        class_=demand.class_,
        revenue=demand.revenue,
        max_hops=demand.max_hops,
        max_km=demand.max_km,
        protected=protected,
    )


@attrs.frozen
class Plan:
    """A virtual topology and the routes over it, with the network that they use.

    Under duplex, it lists each lightpath and each demand both ways.

    Parameters
    ----------
    network : Network
        The nodes with their equipment, and the links.
    lightpaths : sequence of Lightpath
        The virtual topology.
    demands : sequence of RoutedDemand
        All that was offered, carried or not.

    Examples
    --------
    >>> import wdmgroom
    >>> wdmgroom.solve([("A", "B")], [("A", "B", 3, 5)], wavelengths=2, capacity=12)
    Plan(lightpaths=<2>, demands=<1>)
    """

    network: Network = attrs.field(repr=False)
    lightpaths: tuple[Lightpath, ...] = attrs.field(
        converter=as_tuple, repr=lambda items: f"<{len(items)}>"
    )
    demands: tuple[RoutedDemand, ...] = attrs.field(
        converter=as_tuple, repr=lambda items: f"<{len(items)}>"
    )

    def _repr_html_(self) -> str | None:
        return display.as_html(self)


def with_capacities(plan: Plan) -> Plan:
    """A feasible plan with the capacity of each lightpath stated."""
    capacity_of = plan.network.capacity_of
    lightpaths = [
        lightpath
        if lightpath.capacity
        else attrs.evolve(
            lightpath, capacity=capacity_of(lightpath.nodes, lightpath.mode, lightpath.slots)
        )
        for lightpath in plan.lightpaths
    ]
    return attrs.evolve(plan, lightpaths=lightpaths)


def has_backups(plan: Plan) -> bool:
    """Whether any demand is protected, or anything has a backup."""
    routes = (route for demand in plan.demands for route in demand.routes)
    return (
        any(demand.protected for demand in plan.demands)
        or any(lightpath.backup for lightpath in plan.lightpaths)
        or any(route.backup for route in routes)
    )
