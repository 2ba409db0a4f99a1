"""Plans, networks and results as pandas tables."""

import functools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

from wdmgroom.errors import WdmgroomError
from wdmgroom.experiment.store.reader import Row
from wdmgroom.experiment.store.results import Results
from wdmgroom.model.counting.channels import used_by_link
from wdmgroom.model.counting.spare import traffic_by_link
from wdmgroom.model.equipment import total_size
from wdmgroom.model.network import Network
from wdmgroom.model.plan import Plan
from wdmgroom.report.export import equipment_rows, lightpath_rows, route_rows
from wdmgroom.report.notebook.subjects import chosen, refusal, require_feasible

if TYPE_CHECKING:
    import pandas as pd

# So that a table without rows still has its columns.
_COLUMNS = {
    "lightpaths": ["id", "source", "target", "nodes", "wavelengths", "km", "capacity", "load"],
    "routes": ["demand", "source", "target", "rate", "count", "lightpaths", "blocked"],
    "links": ["source", "target", "wavelengths", "capacity", "fibers", "km"],
}
_OF_RESULTS = ("runs", "summary", "differences", "sought", "trials")


def to_dataframe(subject: Plan | Network | Results, table: str | None = None) -> "pd.DataFrame":
    """One table of a plan, a network or results, as a pandas DataFrame.

    Parameters
    ----------
    subject : Plan, Network or Results
        A plan must be feasible.
    table : str, optional
        Of a plan: "lightpaths", "routes", "links" or "nodes". Of a network: "links" or "nodes".
        Of results: "runs", "summary", "differences", "sought" or "trials". By default the first.

    Returns
    -------
    pandas.DataFrame
        Amounts are in the network's unit. A sequence, such as a lightpath's nodes, is a tuple.

    Raises
    ------
    InputError
        If the subject has no such table, or is an infeasible plan.
    WdmgroomError
        If pandas is not installed.

    Examples
    --------
    >>> import wdmgroom
    >>> plan = wdmgroom.solve([("A", "B")], [("A", "B", 3, 5)], wavelengths=2, capacity=12)
    >>> wdmgroom.to_dataframe(plan, "lightpaths")[["nodes", "capacity", "load"]]
        nodes  capacity  load
    0  (A, B)        12    12
    1  (A, B)        12     3
    """
    try:
        import pandas as pd
    except ImportError as error:
        raise WdmgroomError("to_dataframe needs pandas. Run: pip install pandas") from error
    tables = _tables_of(subject)
    name = chosen(subject, table, list(tables), "table")
    rows = list(tables[name]())
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=_COLUMNS.get(name, []))


def _tables_of(subject: object) -> dict[str, Callable[[], Iterable[Row]]]:
    if isinstance(subject, Plan):
        require_feasible(subject)
        return {
            "lightpaths": lambda: lightpath_rows(subject, tuple),
            "routes": lambda: route_rows(subject, tuple),
            "links": lambda: link_rows(subject),
            "nodes": lambda: node_rows(subject),
        }
    if isinstance(subject, Network):
        return {"links": lambda: link_rows(subject), "nodes": lambda: node_rows(subject)}
    if isinstance(subject, Results):
        return {name: functools.partial(getattr, subject, name) for name in _OF_RESULTS}
    raise refusal(subject, "a Plan, a Network or Results")


def link_rows(subject: Plan | Network) -> Iterator[Row]:
    """Each one-way link, and what a plan puts on it."""
    if isinstance(subject, Network):
        for link in subject.links:
            yield {column: getattr(link, column) for column in _COLUMNS["links"]}
        return
    used, traffic = used_by_link(subject), traffic_by_link(subject)
    crossings = Counter(ends for path in subject.lightpaths for ends in pairwise(path.nodes))
    for row in link_rows(subject.network):
        ends = row["source"], row["target"]
        yield row | {
            "lightpaths": crossings[ends],
            "wavelength_links": used[ends].total(),
            "use": used[ends].total() / (row["wavelengths"] * row["fibers"]),
            "traffic": traffic[ends],
        }


def node_rows(subject: Plan | Network) -> Iterator[Row]:
    """Each node with what it has, and what a plan uses of that."""
    if isinstance(subject, Plan):
        for has, uses in zip(node_rows(subject.network), equipment_rows(subject), strict=True):
            yield has | uses
        return
    for node in subject.nodes:
        row: Row = {"node": node.name, "longitude": node.longitude, "latitude": node.latitude}
        row["grooms"] = node.equipment.grooms
        for kind in ("transmitters", "receivers", "converters", "regenerators"):
            size = total_size(getattr(node.equipment, kind))
            row[f"{kind}_installed"] = math.inf if size is None else size
        yield row
