"""What a solution method is given."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import attrs

from wdmgroom.errors import InputError, PluginError, blaming
from wdmgroom.model.counting.objectives import Objective, as_objective
from wdmgroom.model.data.checks import as_tuple
from wdmgroom.model.network import Network
from wdmgroom.model.plan import Demand, Plan, has_backups
from wdmgroom.model.service import ServiceRules
from wdmgroom.model.topology.records import Topology

if TYPE_CHECKING:
    from wdmgroom.engine.weights.weighing import Policy


@attrs.frozen
class Oversight:
    """Who watches a method, and what it may use.

    `listener` takes each report, and returns whether to stop. `registry` has the plugins that
    another process would need.
    """

    listener: Callable[[Any], object] | None = None
    stops_on_ctrl_c: bool = False
    cores: int = 1
    registry: Any = None


@attrs.frozen(kw_only=True)
class Problem:
    """A network and its static demands, if any, with the choices that say how to groom them.

    Attributes
    ----------
    network, demands
        What there is, and what is wanted. Under duplex, each demand is listed both ways.
    policy, selection, routing
        Instances of plugins. A `routing` of None is the auxiliary graph.
    objective
        The name of what a method that optimises should pursue: see `linear_objective`.
    objective_plugins
        The plugin that such a name stands for. A standard objective needs none.
    seed
        For methods that draw random numbers. It differs from one replication to the next.
    start
        A plan on this network to begin with. Its demands are the first of `demands`.
    rearrange
        Whether a method may move the lightpaths and routes of `start`.
    protection, class_protection
        The protection scheme of all demands, and those of classes that have their own, by name.
        None is no protection.
    rules
        The class, revenue and limits of requests that are offered later and state none.
    traffic_seed
        The experiment's own seed, from which `simulate` draws traffic that is given by name.
    topology
        What the network was built from. Such traffic may weigh its pairs by the topology's own.
    observer
        wdmgroom's own, for `explain`: it is told of each path before it is taken.
    oversight
        wdmgroom's own, for `Reporter` and `best_of`: who watches, and the cores that are free.

    Examples
    --------
    >>> import wdmgroom
    >>> problem = wdmgroom.make_problem(
    ...     [("A", "B")], [("A", "B", 3, 2)], wavelengths=1, capacity=12
    ... )
    >>> problem.demands
    (Demand(source='A', target='B', rate=3, count=2),)
    """

    network: Network = attrs.field(repr=False)
    demands: tuple[Demand, ...] = attrs.field(converter=as_tuple, repr=False)
    policy: "Policy"
    selection: Any
    objective: str = "throughput"
    objective_plugins: Mapping[str, Any] = attrs.field(factory=dict, repr=False, hash=False)
    seed: int = 1
    routing: Any = None
    start: Plan | None = attrs.field(default=None, repr=False)
    rearrange: bool = False
    protection: Any = None
    class_protection: Mapping[str, Any] = attrs.field(factory=dict, hash=False, repr=False)
    rules: ServiceRules = attrs.field(factory=ServiceRules, repr=False)
    traffic_seed: int = attrs.field(default=1, repr=False)
    topology: Topology = attrs.field(factory=Topology, repr=False, eq=False)
    observer: Callable[[Any, int, int], None] | None = attrs.field(default=None, repr=False)
    oversight: Oversight = attrs.field(factory=Oversight, repr=False, eq=False)

    def linear_objective(self) -> Objective:
        """Give the coefficients of `objective` for this network and all these demands.

        Returns
        -------
        Objective

        Raises
        ------
        InputError
            If there is no such objective, or the problem lacks what it needs.
        PluginError
            If the objective's plugin fails, or its coefficients do not fit.

        Examples
        --------
        >>> import attrs, wdmgroom
        >>> problem = wdmgroom.make_problem([("A", "B")], wavelengths=1, capacity=12)
        >>> attrs.evolve(problem, objective="lightpaths").linear_objective().spending.lightpath
        1.0
        """
        plugin = self.objective_plugins.get(self.objective)
        if plugin is None:
            return as_objective(self.objective, self.network, self.demands)
        with blaming(plugin):
            returned = plugin.objective(self.network, self.demands)
        if not isinstance(returned, Objective):
            fault = f"returned {returned!r:.60} from objective(); return an Objective"
            raise PluginError(fault, plugin)
        try:
            return as_objective(returned, self.network, self.demands)
        except InputError as error:
            raise PluginError(f"gave coefficients that do not fit. {error}", plugin) from None


def scheme_for(problem: Problem, class_: str | None) -> Any:
    """The protection scheme of a class's traffic; None if it is not protected."""
    scheme = problem.class_protection.get(class_ or "", problem.protection)
    return scheme if getattr(scheme, "PROTECTS", scheme is not None) else None


def is_protected(problem: Problem, demand: int) -> bool:
    """A start plan's protected demands stay so, and what it carries unprotected stays so too."""
    if problem.start is not None and demand < len(problem.start.demands):
        old = problem.start.demands[demand]
        if old.routes or old.protected:
            return old.protected
    return scheme_for(problem, problem.demands[demand].class_) is not None


def has_protection(problem: Problem) -> bool:
    """Whether any traffic has, or may get, a backup."""
    if any(scheme_for(problem, name) for name in (None, *problem.class_protection)):
        return True
    return problem.start is not None and has_backups(problem.start)
