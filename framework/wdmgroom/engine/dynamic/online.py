"""Connections offered and released one by one, for a controller or a learning loop."""

from typing import TYPE_CHECKING

import attrs

from wdmgroom.engine.problem import Problem, scheme_for
from wdmgroom.engine.protection import given
from wdmgroom.engine.protection.attempt import Carried
from wdmgroom.engine.protection.protector import Protector
from wdmgroom.engine.request import Request
from wdmgroom.engine.routing.router import BARRED, Router
from wdmgroom.engine.workbench import Way, Workbench, backup_parts, parts_of
from wdmgroom.errors import InputError
from wdmgroom.model.network import lightpath_capacities
from wdmgroom.model.plan import Demand, Plan, Route, routed
from wdmgroom.model.rates import BARE, Rate, size_as_traffic
from wdmgroom.model.routes.duplex import way_back
from wdmgroom.model.routes.placement import Placement
from wdmgroom.model.service import Service, service_fields, service_of

if TYPE_CHECKING:
    from wdmgroom.engine.routing.literal import AuxiliaryGraph

_Taken = list[Carried]
NodeName = str | int
AnyRate = Rate | str | int


@attrs.frozen(eq=False)
class Connection:
    """The answer to an offer. It is true if the demand is carried.

    Attributes
    ----------
    demand : Demand
        What was offered.
    routes : tuple of Route
        How it is carried.
    blocked : str or None
        Why it is not.

    Examples
    --------
    >>> import wdmgroom
    >>> problem = wdmgroom.make_problem([("A", "B")], wavelengths=1, capacity="OC-12")
    >>> connection = wdmgroom.OnlineGroomer(problem).offer("A", "B", "OC-48")
    >>> bool(connection), connection.blocked
    (False, 'rate above capacity')
    """

    demand: Demand
    routes: tuple[Route, ...] = ()
    blocked: str | None = None

    def __bool__(self) -> bool:
        return self.blocked is None


class OnlineGroomer(Workbench):
    """An empty network, to which connections are offered one by one.

    Under duplex, each connection goes both ways. A `copy` can release the connections that were
    in progress when it was made.

    Parameters
    ----------
    problem : Problem
        From `make_problem`, without traffic or a start plan.

    Examples
    --------
    >>> import wdmgroom
    >>> online = wdmgroom.OnlineGroomer(
    ...     wdmgroom.make_problem("nsfnet", wavelengths=1, capacity="OC-48")
    ... )
    >>> connection = online.offer("Seattle", "Ithaca", "OC-12")
    >>> online.release(connection)
    """

    def __init__(self, problem: Problem) -> None:
        if problem.demands or problem.start is not None:
            raise InputError(
                "the problem has demands or a start plan. Make one without, and offer() them."
            )
        super().__init__(problem, Router(problem))
        self._protector = Protector(self._router, problem.seed)
        self._held: dict[Connection, _Taken] = {}

    def offer(
        self,
        source: NodeName,
        target: NodeName,
        rate: AnyRate,
        count: int = 1,
        class_: str | None = None,
        revenue: float | None = None,
        max_hops: int | None = None,
        max_km: float | None = None,
        *,
        lightpaths: Way | None = None,
        backup: Way | None = None,
    ) -> Connection:
        """Carry all of a demand, or change nothing.

        Parameters
        ----------
        source, target : str
            The names of two nodes.
        rate : str, int or Rate
            The size of one unit. A plain number is in the network's unit.
        count : int
            The number of units. They may take different routes.
        class_, revenue, max_hops, max_km : optional
            As for a `Demand`. By default, what the problem says of the class, or of all demands.
        lightpaths : sequence of int or NewLightpath, or Placement, optional
            The route to take, whatever the policy thinks of it: ids of existing lightpaths, and
            ones to set up.
        backup : sequence of int or NewLightpath, optional
            With `lightpaths`, a backup route. Protected traffic needs one, or else lightpaths
            with backups.

        Returns
        -------
        Connection
            True if it is carried.

        Raises
        ------
        InputError
            If the given `lightpaths` break a limit or have too little room.

        Examples
        --------
        >>> import wdmgroom
        >>> line = [("A", "B"), ("B", "C")]
        >>> online = wdmgroom.OnlineGroomer(
        ...     wdmgroom.make_problem(line, wavelengths=1, capacity="OC-12")
        ... )
        >>> online.offer("A", "C", "OC-3", count=4).routes
        (Route(count=4, lightpaths=(0,)),)
        >>> online.offer("A", "B", "OC-3").blocked
        'no path'
        """
        demand, request = self._parse(
            source, target, rate, count, Service(class_, revenue, max_hops, max_km)
        )
        taken: _Taken = []
        if lightpaths is None and backup is not None:
            raise InputError("goes with `lightpaths`.", key="backup")
        if lightpaths is not None and count:
            parts, spare = parts_of(lightpaths), backup_parts(lightpaths, backup)
            must_survive = scheme_for(self._problem, demand.class_) is not None
            with given.all_or_nothing(self._router.ledger):
                taken.append(
                    given.put(
                        self._router.ledger,
                        request,
                        parts,
                        spare,
                        whole=True,
                        must_survive=must_survive,
                    )
                )
        elif (reason := self._place_whole(request, taken)) is not None:
            return Connection(demand, blocked=reason)
        id_of = self._router.ledger.ids.item
        routes = (
            Route(units, map(id_of, rows), backup=map(id_of, spare)) for units, rows, spare in taken
        )
        connection = Connection(demand, tuple(routes))
        self._held[connection] = taken
        return connection

    def _place_whole(self, request: Request, taken: _Taken) -> str | None:
        """Fill `taken`, or else give it all back and say why."""
        router, (source, target, rate, left, service) = self._router, request
        next_id = router.ledger.arrays.tally["next_id"][0]
        scheme = scheme_for(self._problem, service.class_)
        try:
            while left:
                carried = self._protector.place(scheme, (source, target, rate, left, service))
                if not isinstance(carried, Carried):
                    return router.reason(source, target, rate, carried).value
                taken.append(carried)
                left -= carried.units
        finally:
            if left:
                self._give_back(taken, rate)
                router.ledger.arrays.tally["next_id"] = next_id
        return None

    def find(
        self,
        source: NodeName,
        target: NodeName,
        rate: AnyRate,
        *,
        class_: str | None = None,
        revenue: float | None = None,
        max_hops: int | None = None,
        max_km: float | None = None,
        multihop: bool = True,
        new_lightpaths: bool = True,
    ) -> Placement | None:
        """The path that one unit would take, without taking it.

        Parameters
        ----------
        source, target, rate, class_, revenue, max_hops, max_km
            As for `offer`.
        multihop : bool
            False keeps the path to one lightpath.
        new_lightpaths : bool
            False keeps the path to existing lightpaths.

        Returns
        -------
        Placement or None
            None if there is no path.

        Examples
        --------
        >>> import wdmgroom
        >>> line = [("A", "B"), ("B", "C")]
        >>> online = wdmgroom.OnlineGroomer(
        ...     wdmgroom.make_problem(line, wavelengths=1, capacity="OC-12")
        ... )
        >>> found = online.find("A", "C", "OC-3")
        >>> found.weight, bool(online.offer("A", "C", "OC-3", lightpaths=found))
        (60.0, True)
        """
        service = Service(class_, revenue, max_hops, max_km)
        _, request = self._parse(source, target, rate, 1, service)
        scheme = scheme_for(self._problem, request[4].class_)
        return self._protector.placement(scheme, request, BARRED[multihop, new_lightpaths])

    def release(self, connection: Connection) -> None:
        """Free a connection's capacity. A lightpath left empty is torn down, unless it is pinned.

        Parameters
        ----------
        connection : Connection
            One that `offer` returned, and that is still in progress.
        """
        if connection not in self._held:
            raise InputError(
                "that connection is not in progress: it was blocked, or has been released."
            )
        self._give_back(self._held.pop(connection), connection.demand.rate)

    def connections(self) -> list[Connection]:
        """The connections in progress, oldest first."""
        return list(self._held)

    def plan(self) -> Plan:
        """The lightpaths and the connections in progress."""
        ledger, demands = self._router.ledger, []

        def back(rows: tuple[int, ...]) -> list[int]:
            return [
                ledger.ids.item(ledger.arrays.lightpaths["twin"][row]) for row in reversed(rows)
            ]

        for connection, taken in self._held.items():
            protected = scheme_for(self._problem, connection.demand.class_) is not None
            demands.append(routed(connection.demand, connection.routes, protected=protected))
            if ledger.network.duplex:
                routes = [
                    Route(units, back(rows), backup=back(spare)) for units, rows, spare in taken
                ]
                demands.append(routed(way_back(connection.demand), routes, protected=protected))
        return Plan(ledger.network, self.lightpaths(), demands)

    def auxiliary_graph(
        self, source: NodeName, target: NodeName, rate: AnyRate
    ) -> "AuxiliaryGraph":
        """The networkx graph on which a request's path would be sought now.

        Parameters
        ----------
        source, target, rate
            As for `offer`.
        """
        from wdmgroom.engine.routing.literal import auxiliary_graph

        return auxiliary_graph(self._router, self._parse(source, target, rate, 1, Service())[1])

    def _unchanging(self) -> list[object]:
        return [*super()._unchanging(), *self._held]

    def _give_back(self, taken: _Taken, rate: int) -> None:
        for carried in reversed(taken):
            carried.release(self._router, rate)

    def _parse(
        self, source: NodeName, target: NodeName, rate: AnyRate, count: int, own: Service
    ) -> tuple[Demand, Request]:
        network, parsed = self._problem.network, Rate.parse(rate)
        if parsed.unit not in (network.unit, BARE):
            raise InputError(
                f"is counted in {parsed.unit}, but the network in {network.unit}.", rate
            )
        size = size_as_traffic(parsed.size, network.unit, lightpath_capacities(network))
        service = service_of(self._problem.rules.apply(own))
        demand = Demand(str(source), str(target), size, count, **service_fields(service))
        ends = network.index(demand.source), network.index(demand.target)
        self._router.expect(service)
        return demand, (*ends, demand.rate, int(count), service)
