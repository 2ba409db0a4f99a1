"""The physical and the virtual topology in networkx."""

from typing import TYPE_CHECKING, Any

from wdmgroom.experiment.store.reader import Row
from wdmgroom.model.network import Network
from wdmgroom.model.plan import Plan
from wdmgroom.report.export import lightpath_rows
from wdmgroom.report.notebook.frames import link_rows, node_rows
from wdmgroom.report.notebook.subjects import chosen, refusal, require_feasible

if TYPE_CHECKING:
    import networkx as nx


def to_networkx(subject: Plan | Network, topology: str = "physical") -> "nx.DiGraph[str]":
    """The physical or the virtual topology as a networkx graph.

    Parameters
    ----------
    subject : Plan or Network
        A plan must be feasible.
    topology : str
        "physical" has an edge for each one-way link. "virtual", of a plan, has one for each
        lightpath, whose key is the lightpath's id.

    Returns
    -------
    networkx.DiGraph or networkx.MultiDiGraph
        Nodes and edges have the columns of `to_dataframe` as attributes, where these have a value.

    Raises
    ------
    InputError
        If the subject has no such topology, or is an infeasible plan.

    Examples
    --------
    >>> import wdmgroom
    >>> line = [("A", "B"), ("B", "C")]
    >>> plan = wdmgroom.solve(line, [("A", "C", 3)], wavelengths=1, capacity=12)
    >>> list(wdmgroom.to_networkx(plan, "virtual").edges(data="nodes"))
    [('A', 'C', ('A', 'B', 'C'))]
    >>> wdmgroom.to_networkx(plan).edges["A", "B"]["traffic"]
    3
    """
    import networkx as nx

    if isinstance(subject, Plan):
        require_feasible(subject)
        network, topologies = subject.network, ["physical", "virtual"]
    elif isinstance(subject, Network):
        network, topologies = subject, ["physical"]
    else:
        raise refusal(subject, "a Plan or a Network")
    is_virtual = chosen(subject, topology, topologies, "topology") == "virtual"
    graph: nx.DiGraph[str] = nx.MultiDiGraph() if is_virtual else nx.DiGraph()
    graph.graph["unit"] = network.unit
    for data in map(_with_values, node_rows(subject)):
        graph.add_node(data.pop("node"), **data)
    if is_virtual and isinstance(subject, Plan):
        for data in map(_with_values, lightpath_rows(subject, tuple)):
            graph.add_edge(data.pop("source"), data.pop("target"), key=data.pop("id"), **data)
    else:
        for data in map(_with_values, link_rows(subject)):
            graph.add_edge(data.pop("source"), data.pop("target"), **data)
    return graph


def _with_values(row: Row) -> dict[str, Any]:
    return {key: value for key, value in row.items() if value is not None}
