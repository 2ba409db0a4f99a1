"""Which edges of each kind a weight function is asked about."""

from typing import NamedTuple

import numpy as np

from wdmgroom.engine.kernels.arrays import Integers
from wdmgroom.engine.resources.layout import Layout
from wdmgroom.engine.resources.ledger import Ledger
from wdmgroom.engine.resources.pools import conversion_matrix
from wdmgroom.files.limits import Limit
from wdmgroom.model.formulas.names import LAYERED_KINDS
from wdmgroom.model.network import Network


class Rows(NamedTuple):
    """`item` is the node, the link or the lightpath's row. Without wavelengths, a row stands for
    all of them. A row of the kind "mode" is one mode at one node.
    """

    kind: str
    item: Integers
    source: Integers
    target: Integers
    wavelength: Integers | None = None
    to_wavelength: Integers | None = None
    mode: Integers | None = None

    @property
    def places(self) -> tuple[Integers, ...]:
        """Their index into the array of this kind's weights."""
        axes = self.item, self.wavelength, self.to_wavelength, self.mode
        return tuple(axis for axis in axes if axis is not None)


def shape_of(kind: str, network: Network, by_wavelength: bool) -> tuple[int, ...]:
    """The shape of the array of a kind's weights."""
    if kind == "mode":
        return len(network.nodes), len(network.modes) or 1
    items = {"wavelength_link": len(network.links), "lightpath": 1}.get(kind, len(network.nodes))
    axes = (kind in LAYERED_KINDS) + (kind == "converter")
    return (items, *[network.wavelengths if by_wavelength else 1] * axes)


def rows_of(kind: str, ledger: Ledger, by_wavelength: bool) -> Rows:
    if by_wavelength:
        return _by_wavelength(rows_of(kind, ledger, False), ledger.layout)
    arrays = ledger.arrays
    if kind == "wavelength_link":
        links = arrays.links
        return Rows(kind, np.arange(len(links)), links["source"], links["target"])
    if kind == "lightpath":
        in_use, lightpaths = ledger.rows_in_use(), arrays.lightpaths
        return Rows(kind, in_use, lightpaths["source"][in_use], lightpaths["target"][in_use])
    if kind == "mode":
        at, modes = np.indices((len(arrays.nodes), len(ledger.network.modes))).reshape(2, -1)
        return Rows(kind, at, at, at, mode=modes)
    if kind == "grooming":
        nodes = np.flatnonzero(arrays.nodes["grooms"])
    elif kind in ("converter", "regenerator"):
        nodes = np.flatnonzero(ledger.layout.device_counts[f"{kind}s"])
    else:
        nodes = np.arange(len(arrays.nodes))
    return Rows(kind, nodes, nodes, nodes)


def _by_wavelength(rows: Rows, layout: Layout) -> Rows:
    wavelengths = layout.network.wavelengths
    if rows.kind == "converter":
        Limit.WEIGHTS.check(len(layout.names) * wavelengths**2)
        pools = (layout.network.nodes[node].equipment.converters for node in rows.item)
        rules = (tuple(rule for pool in own for rule in pool.conversions) for own in pools)
        exists = np.array([conversion_matrix(own, wavelengths) for own in rules])
    elif rows.kind == "wavelength_link":
        exists = np.arange(wavelengths) < np.array([[link.wavelengths] for link in layout.links])
    else:
        exists = np.ones((len(rows.item), wavelengths), bool)
    row, *layers = np.nonzero(exists)
    return Rows(rows.kind, rows.item[row], rows.source[row], rows.target[row], *layers)
