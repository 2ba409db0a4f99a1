"""Refuses weights that are negative, NaN or of the wrong shape."""

from typing import Any

import numpy as np

from wdmgroom.engine.kernels.arrays import Floats
from wdmgroom.engine.request import Request
from wdmgroom.engine.resources.ledger import Ledger
from wdmgroom.engine.weights.reading import free_devices, switch_capacities
from wdmgroom.engine.weights.rows import Rows
from wdmgroom.errors import PluginError, show
from wdmgroom.model.formulas.formula import Formula
from wdmgroom.model.weights import HEAVIEST, TOO_HEAVY


def as_numbers(returned: object, rows: Rows, policy: object) -> Floats:
    """What a function returned, as one number or one for each row."""
    try:
        values = np.asarray(returned)
    except ValueError:
        values = np.asarray(None)
    is_numeric = values.dtype.kind in "biuf"
    if is_numeric and values.shape in (rows.item.shape, ()):
        return values
    fault = f"an array of shape {values.shape}" if is_numeric else f"{returned!r:.60}"
    raise PluginError(
        f"returned {fault} as its {rows.kind} weight; return one number, "
        f"or one for each of the {len(rows.item)} edges",
        policy,
    )


def are_ordinary(values: Floats) -> bool:
    # argmin stops at a NaN, and on short arrays it is three times as fast as min.
    return bool(values.item(values.argmin()) >= 0 and values.item(values.argmax()) <= HEAVIEST)


def forgiven(
    values: Floats,
    rows: Rows,
    ledger: Ledger,
    request: Request | None,
    policy: object,
    weight: object,
) -> Floats:
    """The values, with inf for the bad ones. Those must be of edges that are used up."""
    values = np.broadcast_to(values.astype(float), rows.item.shape)
    is_bad = ~(values >= 0) | ((values > HEAVIEST) & (values < np.inf))
    if not is_bad.any():
        return values
    for row in np.flatnonzero(is_bad & _exists(rows, ledger, request))[:1]:
        fault, rule = f"the negative weight {values[row]:g}", "weights are 0 or more"
        if np.isnan(values[row]):
            fault = "NaN"
        elif values[row] > 0:
            fault, rule = f"{values[row]:g}", TOO_HEAVY
        origin = f" from the formula {show(weight.text)}" if isinstance(weight, Formula) else ""
        edge = f"the {rows.kind} edge {_place(rows, int(row), ledger)}"
        raise PluginError(f"returned {fault} for {edge}{origin}; {rule}", policy)
    return np.where(is_bad, np.inf, values)


def _place(rows: Rows, row: int, ledger: Ledger) -> str:
    source, target = (ledger.layout.names[end[row]] for end in (rows.source, rows.target))
    place = f"at {source}" if source == target else f"{source} -> {target}"
    if rows.wavelength is not None:
        return f"{place} on wavelength {rows.wavelength[row] + 1}"
    if rows.mode is not None:
        return f"{place} in mode {ledger.network.modes[rows.mode[row]].name}"
    return place


def _exists(rows: Rows, ledger: Ledger, request: Request | None) -> Any:
    """Which rows are edges that the search may take now."""
    if request is None:
        return True
    arrays, rate = ledger.arrays, request[2]
    if rows.kind == "wavelength_link":
        free_fibers = ledger.free_fibers()
        free = free_fibers[rows.item].any(axis=1)
        if rows.wavelength is not None:
            free = free_fibers[rows.item, rows.wavelength] > 0
        return free & (arrays.links["open_capacity"][rows.item] >= rate)
    if rows.kind == "lightpath":
        return arrays.lightpaths["residual"][rows.item] >= rate
    if rows.kind == "grooming":
        room = switch_capacities(ledger) - arrays.nodes["switched"]
        return room[rows.item] >= rate
    if rows.mode is not None:
        holds = [mode.width(rate) is not None for mode in ledger.network.modes]
        return np.array(holds)[rows.mode]
    if f"{rows.kind}s" not in ledger.layout.device_counts:
        return True
    return free_devices(ledger, f"{rows.kind}s")[rows.item] > 0
