"""The columns that describe an edge, and all else that a formula may read."""

from typing import NamedTuple

LAYERED_KINDS = ("bypass", "transmitter", "receiver", "converter", "wavelength_link")
_SPANS = ("wavelength_link", "lightpath")
_DEVICES = ("transmitter", "receiver", "converter", "regenerator")
_AT_NODES = ("bypass", "grooming", "mux", "demux", *_DEVICES, "mode")
_WITH_MODES = ("mode", "lightpath")
_ALL = (*_AT_NODES, *_SPANS)


class Name(NamedTuple):
    """The kinds of edge that have it, and whether it changes during a run.

    It is a number, unless it `names` a node, a mode or a class.
    """

    kinds: tuple[str, ...]
    changes: bool = False
    names: str | None = None


EDGE_COLUMNS = {
    "source": Name(_ALL, names="node"),
    "target": Name(_ALL, names="node"),
    "source_index": Name(_ALL),
    "target_index": Name(_ALL),
    "node": Name(_AT_NODES, names="node"),
    "wavelength": Name(LAYERED_KINDS),
    "to_wavelength": Name(("converter",)),
    "km": Name(_SPANS),
    "betweenness": Name(("wavelength_link",)),
    "capacity": Name((*_SPANS, "mode")),
    "links": Name(("lightpath",)),
    "mode": Name(_WITH_MODES, names="mode"),
    "slots": Name(_WITH_MODES),
    "reach": Name(_WITH_MODES),
    "price": Name(_WITH_MODES),
    "power": Name(_WITH_MODES),
    "rate": Name(_ALL, changes=True),
    "residual": Name((*_SPANS, "grooming"), changes=True),
    "utilization": Name((*_DEVICES, "grooming", *_SPANS), changes=True),
    "wavelength_use": Name(LAYERED_KINDS, changes=True),
    "free_wavelengths": Name(("wavelength_link",), changes=True),
    "free_transmitters": Name(_ALL, changes=True),
    "free_receivers": Name(_ALL, changes=True),
    "switched_at_source": Name(("lightpath",), changes=True),
    "switched_at_target": Name(("lightpath",), changes=True),
}

# The state has these for each node; a formula reads them at the edge's source.
OF_THE_SOURCE = ("free_converters", "free_regenerators", "free_switching")

FORMULA_NAMES = {
    **EDGE_COLUMNS,
    **dict.fromkeys(OF_THE_SOURCE, Name(_ALL, changes=True)),
    "wavelengths": Name(_ALL),
    "wavelength_utilization": Name(_ALL, changes=True),
    "transceiver_utilization": Name(_ALL, changes=True),
    "demand.source": Name(_ALL, changes=True, names="node"),
    "demand.target": Name(_ALL, changes=True, names="node"),
    "demand.class_": Name(_ALL, changes=True, names="class"),
    "demand.count": Name(_ALL, changes=True),
    "demand.revenue": Name(_ALL, changes=True),
    "demand.max_hops": Name(_ALL, changes=True),
    "demand.max_km": Name(_ALL, changes=True),
}
