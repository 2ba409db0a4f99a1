"""Where the kernel finds what a formula reads.

The kernel can only read a field of a record, or a number from a table. So each column that is
worked out from such inputs is itself written here as a formula.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wdmgroom.engine.kernels import arrays, formulas
from wdmgroom.engine.kernels.formulas import ITEM, MODE, NO_KEY, ROW, SOURCE, TARGET, WAVELENGTH
from wdmgroom.engine.resources.ledger import Ledger
from wdmgroom.engine.weights.reading import Reading, switch_capacities
from wdmgroom.engine.weights.rows import Rows
from wdmgroom.engine.weights.tables import COLUMNS, of_each_mode, require_km


class Field(NamedTuple):
    """Something that can change, in the row of one of the kernel's tables that `key` picks."""

    table: int
    field: int
    key: int


class Table(NamedTuple):
    """Numbers that never change, of which `key` picks one."""

    values: ArrayLike
    key: int


_DEVICES = ("transmitter", "receiver", "converter", "regenerator")
_WIDE = "ceil(rate / slot_capacity)"

_FOR_ALL_KINDS = {
    "source": "source_index",
    "target": "target_index",
    "node": "source_index",
    "free_switching": "switch_capacity - switched",
    "wavelength_utilization": "wavelength_links_used / all_wavelength_links",
    "transceiver_utilization": "transceivers_used / (limited_transceivers or 1)",
    "wavelength_use": "(uncounted_fibers + fibers_used) / fibers",
    "usable": "1",
    **{f"free_{device}s": f"{device}s - {device}s_used" for device in _DEVICES},
}
# `usable` is no column. It is false only for edges that the search cannot take.
_BY_KIND = {
    "wavelength_link": {
        "utilization": "link_used / link_size",
        "free_wavelengths": "link_size - link_used",
        "residual": "capacity",
        "usable": "link_used < link_size and open_capacity >= rate",
    },
    "lightpath": {"utilization": "1 - residual / capacity", "usable": "residual >= rate"},
    "grooming": {
        "utilization": "switched / switch_capacity if switch_capacity else 1",
        "residual": "free_switching",
        "usable": "free_switching >= rate",
    },
    "mode": {
        "slots": f"({_WIDE} if slot_capacity else line_slots) + guard",
        "capacity": f"{_WIDE} * slot_capacity if slot_capacity else line_rate",
        "usable": "slot_capacity or line_rate >= rate",
    },
    **{
        device: {
            "utilization": f"{device}s_used / {device}s if {device}s else 1",
            "usable": f"free_{device}s > 0",
        }
        for device in _DEVICES
    },
}

_OF_A_LIGHTPATH = {
    "capacity": "capacity",
    "residual": "residual",
    "links": "links",
    "slots": "width",
    "switched_at_source": "switched_source",
    "switched_at_target": "switched_target",
}
# The attribute of a Mode, and what stands for None.
_OF_A_MODE = {
    "reach": ("reach", math.inf),
    "price": ("price", 0),
    "power": ("power", 0),
    "slot_capacity": ("slot_capacity", 0),
    "line_rate": ("capacity", 0),
    "line_slots": ("slots", 0),
    "guard": ("guard", 0),
}


def _field(table: int, record: np.dtype[np.void], name: str, key: int) -> Field:
    return Field(table, (record.names or ()).index(name), key)


_FIELDS = {
    "link_used": _field(formulas.LINKS, arrays.LINK, "used", ITEM),
    "open_capacity": _field(formulas.LINKS, arrays.LINK, "open_capacity", ITEM),
    "switched": _field(formulas.NODES, arrays.NODE, "switched", SOURCE),
    "transmitters_used": _field(formulas.NODES, arrays.NODE, "transmitters_used", SOURCE),
    "receivers_used": _field(formulas.NODES, arrays.NODE, "receivers_used", TARGET),
    "converters_used": _field(formulas.NODES, arrays.NODE, "converters_used", SOURCE),
    "regenerators_used": _field(formulas.NODES, arrays.NODE, "regenerators_used", SOURCE),
    "fibers_used": Field(formulas.NUMBERS, formulas.FIRST_WAVELENGTH, WAVELENGTH),
    **{fact: Field(formulas.NUMBERS, place, NO_KEY) for place, fact in enumerate(formulas.FACTS)},
}


def input_for(name: str, rows: Rows, ledger: Ledger) -> str | Field | Table:
    """What a name stands for on these edges: a formula over further names, or an input."""
    definitions = _FOR_ALL_KINDS | _BY_KIND.get(rows.kind, {})
    if name in definitions:
        return definitions[name]
    if name in _FIELDS:
        return _FIELDS[name]
    if rows.kind == "lightpath" and name in _OF_A_LIGHTPATH:
        return _field(formulas.LIGHTPATHS, arrays.LIGHTPATH, _OF_A_LIGHTPATH[name], ITEM)
    if rows.kind == "lightpath" and name == "km":
        require_km(ledger)
        return Field(formulas.LIGHTPATH_KM, 0, ITEM)
    if name in _OF_A_MODE:
        return Table(of_each_mode(ledger, *_OF_A_MODE[name]), MODE)
    tables = _tables(ledger)
    if name in tables:
        return tables[name]
    return Table(COLUMNS[name](Reading(ledger, None, None), rows), ROW)


def _tables(ledger: Ledger) -> dict[str, Table]:
    layout, nodes = ledger.layout, np.arange(len(ledger.arrays.nodes))
    fibers = layout.fibers_by_wavelength
    return {
        "source_index": Table(nodes, SOURCE),
        "target_index": Table(nodes, TARGET),
        "mode": Table(np.arange(len(ledger.network.modes) or 1), MODE),
        "transmitters": Table(layout.device_counts["transmitters"], SOURCE),
        "receivers": Table(layout.device_counts["receivers"], TARGET),
        "converters": Table(layout.device_counts["converters"], SOURCE),
        "regenerators": Table(layout.device_counts["regenerators"], SOURCE),
        "switch_capacity": Table(switch_capacities(ledger), SOURCE),
        "link_size": Table(layout.link_sizes, ITEM),
        "fibers": Table(fibers, WAVELENGTH),
        # A plain network counts free fibers, and any other counts those in use.
        "uncounted_fibers": Table(fibers * (not ledger.has_details), WAVELENGTH),
        "wavelengths": Table([ledger.network.wavelengths], NO_KEY),
        "all_wavelength_links": Table([len(ledger.arrays.hops)], NO_KEY),
        "limited_transceivers": Table([layout.limited_transceivers], NO_KEY),
    }
