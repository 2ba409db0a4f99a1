"""The table of edges that a weight function is shown."""

import operator
from collections.abc import Callable

import numpy as np

from wdmgroom.engine.resources.describing import use_by_wavelength
from wdmgroom.engine.resources.ledger import Ledger
from wdmgroom.engine.weights.betweenness import betweenness
from wdmgroom.engine.weights.columns import Column, no_such_column, read_only
from wdmgroom.engine.weights.reading import Reading, free_devices, switch_capacities
from wdmgroom.engine.weights.rows import Rows
from wdmgroom.errors import InputError
from wdmgroom.model.formulas.names import EDGE_COLUMNS

Compute = Callable[[Reading, Rows], Column]


class Edges:
    """Edges of one kind, which wdmgroom hands to each weight function.

    They are read-only NumPy columns of length `len(edges)`. `dir(edges)` lists the columns.

    Examples
    --------
    >>> import wdmgroom
    >>> class HighestFirst:
    ...     def weights(self):
    ...         def from_the_top(edges: wdmgroom.Edges, state):
    ...             return state.network.wavelengths - edges.wavelength
    ...
    ...         return wdmgroom.Weights(wavelength_link=from_the_top)
    >>> plan = wdmgroom.solve(
    ...     [("A", "B")], [("A", "B", 3)], wavelengths=4, capacity=12, policy=HighestFirst()
    ... )
    >>> plan.lightpaths[0].wavelengths
    (4,)
    """

    __slots__ = ("_reading", "_rows")

    def __init__(self, reading: Reading, rows: Rows) -> None:
        self._reading = reading
        self._rows = rows

    def __len__(self) -> int:
        return len(self._rows.item)

    def __dir__(self) -> list[str]:
        return [name for name, column in EDGE_COLUMNS.items() if self._rows.kind in column.kinds]

    def __getattr__(self, name: str) -> Column:
        if name.startswith("_"):
            raise AttributeError(name)
        column = EDGE_COLUMNS.get(name)
        if column is None or self._rows.kind not in column.kinds:
            raise no_such_column(f"the table of {self._rows.kind} edges", name, dir(self))
        if column.changes:
            self._reading.live(name)
        return read_only(COLUMNS[name](self._reading, self._rows))


# Python calls `__getattr__` only after a lookup has failed, which costs as much as the column.
for _name in EDGE_COLUMNS:
    setattr(Edges, _name, property(operator.methodcaller("__getattr__", _name)))


def _names(field: str) -> Compute:
    return lambda reading, rows: np.array(reading.ledger.layout.names)[getattr(rows, field)]


def _layer(field: str) -> Compute:
    def compute(reading: Reading, rows: Rows) -> Column:
        # Rows without wavelengths get a stand-in; the function is then asked again, in full.
        reading.read_wavelength = True
        layers: Column | None = getattr(rows, field)
        return np.ones(len(rows.item), np.int64) if layers is None else layers + 1

    return compute


def _wavelength_use(reading: Reading, rows: Rows) -> Column:
    shares = use_by_wavelength(reading.ledger) / reading.ledger.layout.fibers_by_wavelength
    return np.asarray(shares[_layer("wavelength")(reading, rows) - 1])


def _stored(reading: Reading, rows: Rows, name: str) -> Column:
    arrays = reading.ledger.arrays
    records = arrays.lightpaths if rows.kind == "lightpath" else arrays.links
    return np.asarray(records[name][rows.item])


def _field(name: str) -> Compute:
    return lambda reading, rows: _stored(reading, rows, name)


def require_km(ledger: Ledger) -> None:
    for index in np.flatnonzero(np.isnan(ledger.arrays.link_km))[:1]:
        link = ledger.layout.links[index]
        raise InputError(
            f"the policy weighs by length, but the length of the link {link.source} -> "
            f"{link.target} is unknown. Give every link its km, or choose a policy that needs none."
        )


def _km(reading: Reading, rows: Rows) -> Column:
    require_km(reading.ledger)
    if rows.kind == "lightpath":
        return _stored(reading, rows, "km")
    return reading.ledger.arrays.link_km[rows.item]


def _betweenness(reading: Reading, rows: Rows) -> Column:
    by_ends, links = betweenness(reading.ledger.network.links), reading.ledger.layout.links
    return np.array([by_ends[link.source, link.target] for link in links])[rows.item]


def of_each_mode(ledger: Ledger, name: str, missing: object) -> Column:
    """`missing` stands for None, and for the mode of a network that has none."""
    values = [getattr(mode, name) for mode in ledger.network.modes] or [None]
    return np.array([missing if value is None else value for value in values])


def _of_modes(name: str, missing: object) -> Compute:
    def compute(reading: Reading, rows: Rows) -> Column:
        modes = _stored(reading, rows, "mode") if rows.mode is None else rows.mode
        return np.asarray(of_each_mode(reading.ledger, name, missing)[modes])

    return compute


def _slots(reading: Reading, rows: Rows) -> Column:
    if rows.mode is None:
        return _stored(reading, rows, "width")
    return np.array(_widths(reading, "slots"))[rows.mode]


def _capacity(reading: Reading, rows: Rows) -> Column:
    if rows.mode is None:
        return _stored(reading, rows, "capacity")
    widths = zip(reading.ledger.network.modes, _widths(reading, "capacity"), strict=True)
    return np.array([mode.holds(width) for mode, width in widths])[rows.mode]


def _widths(reading: Reading, column: str) -> list[int]:
    """An elastic mode's width follows the rate, so a Constant weight cannot have it."""
    return [
        mode.width(1 if mode.slot_capacity is None else reading.rate(column)) or 0
        for mode in reading.ledger.network.modes
    ]


def _residual(reading: Reading, rows: Rows) -> Column:
    if rows.kind == "grooming":
        ledger = reading.ledger
        return np.asarray(switch_capacities(ledger) - ledger.arrays.nodes["switched"])[rows.item]
    return _stored(reading, rows, "residual" if rows.kind == "lightpath" else "capacity")


def _utilization(reading: Reading, rows: Rows) -> Column:
    ledger = reading.ledger
    if rows.kind == "wavelength_link":
        return np.asarray(ledger.arrays.links["used"] / ledger.layout.link_sizes)[rows.item]
    if rows.kind == "lightpath":
        return 1 - _stored(reading, rows, "residual") / _stored(reading, rows, "capacity")
    if rows.kind == "grooming":
        installed, used = switch_capacities(ledger), ledger.arrays.nodes["switched"]
    else:
        installed = ledger.layout.device_counts[f"{rows.kind}s"]
        used = ledger.arrays.nodes[f"{rows.kind}s_used"]
    # A node that has none counts as full.
    shares = used / installed
    shares[installed == 0] = 1
    return np.asarray(shares[rows.item])


def _free_wavelengths(reading: Reading, rows: Rows) -> Column:
    ledger = reading.ledger
    return np.asarray(ledger.layout.link_sizes - ledger.arrays.links["used"])[rows.item]


def _free(kind: str, end: str) -> Compute:
    return lambda reading, rows: np.asarray(free_devices(reading.ledger, kind)[getattr(rows, end)])


def _rate(reading: Reading, rows: Rows) -> Column:
    return np.full(len(rows.item), reading.rate("rate"))


# How each of the EDGE_COLUMNS is computed.
COLUMNS: dict[str, Compute] = {
    "source": _names("source"),
    "target": _names("target"),
    "source_index": lambda _, rows: rows.source.copy(),
    "target_index": lambda _, rows: rows.target.copy(),
    "node": _names("item"),
    "wavelength": _layer("wavelength"),
    "to_wavelength": _layer("to_wavelength"),
    "km": _km,
    "betweenness": _betweenness,
    "capacity": _capacity,
    "links": _field("links"),
    "mode": _of_modes("name", ""),
    "slots": _slots,
    "reach": _of_modes("reach", np.inf),
    "price": _of_modes("price", 0.0),
    "power": _of_modes("power", 0.0),
    "rate": _rate,
    "residual": _residual,
    "utilization": _utilization,
    "wavelength_use": _wavelength_use,
    "free_wavelengths": _free_wavelengths,
    "free_transmitters": _free("transmitters", "source"),
    "free_receivers": _free("receivers", "target"),
    "switched_at_source": _field("switched_source"),
    "switched_at_target": _field("switched_target"),
}
