"""What a node has and uses, in words."""

from collections.abc import Iterable, Iterator
from typing import Any

from wdmgroom.model.counting.measures import EquipmentUse
from wdmgroom.model.equipment import (
    ConverterPool,
    Equipment,
    Pool,
    TransceiverPool,
    neighbours_of,
    total_size,
)
from wdmgroom.model.network import Network
from wdmgroom.model.rates import rate_name
from wdmgroom.report.text import one_line

_MOST_CONVERSIONS = 4


def devices(equipment: Equipment, use: EquipmentUse, unit: str) -> list[dict[str, Any]]:
    """How many of each kind are used and installed. None is unlimited."""
    ports = equipment.grooming_ports
    rows = [
        ("transmitters", use.transmitters, total_size(equipment.transmitters)),
        ("receivers", use.receivers, total_size(equipment.receivers)),
        ("converters", use.converters, total_size(equipment.converters)),
        ("regenerators", use.regenerators, total_size(equipment.regenerators)),
        ("grooming inputs", use.grooming_inputs, ports.inputs),
        ("grooming outputs", use.grooming_outputs, ports.outputs),
        (f"switched ({unit})", use.switched, equipment.switch.capacity if equipment.grooms else 0),
    ]
    return [
        {"name": one_line(name), "used": used, "installed": installed}
        for name, used, installed in rows
    ]


def limits(network: Network, equipment: Equipment) -> list[str]:
    """A sentence for each limit that a count of devices does not show."""
    sentences = [*_pool_limits(equipment), *_switch_limits(network, equipment)]
    sentences += [f"The shared pool {pool.name} has {pool.size:,}." for pool in equipment.shared]
    if equipment.banks is not None:
        sentences.append(f"Add/drop banks: {equipment.banks:,}.")
    if equipment.forbidden_turns:
        turns = (f"{before} to {after}" for before, after in sorted(equipment.forbidden_turns))
        sentences.append(f"No lightpath passes from {', '.join(turns)}.")
    return [one_line(sentence, 600) for sentence in sentences]


def _pool_limits(equipment: Equipment) -> Iterator[str]:
    kinds: dict[str, Iterable[Pool]] = {
        "Transmitters": equipment.transmitters,
        "Receivers": equipment.receivers,
        "Converters": equipment.converters,
        "Regenerators": equipment.regenerators,
    }
    for kind, pools in kinds.items():
        limited = []
        for pool in pools:
            if restrictions := _restrictions(pool):
                size = "any number" if pool.size is None else f"{pool.size:,}"
                limited.append(f"{size} {' '.join(restrictions)}")
        if limited:
            yield f"{kind}: {'; '.join(limited)}."


def _restrictions(pool: Pool) -> list[str]:
    parts = []
    if isinstance(pool, TransceiverPool):
        if pool.wavelengths is not None:
            parts.append(f"on {_ranges(pool.wavelengths)}")
        if pool.modes is not None:
            parts.append(f"in mode {' or '.join(sorted(pool.modes))}")
    if isinstance(pool, ConverterPool):
        parts.append(_conversions(pool))
    if (neighbours := neighbours_of(pool)) is not None:
        parts.append(f"facing {' or '.join(sorted(neighbours))}")
    if pool.shared:
        parts.append(f"drawing on {' and '.join(pool.shared)}")
    return parts


def _conversions(pool: ConverterPool) -> str:
    shown = pool.conversions[:_MOST_CONVERSIONS]
    text = ", ".join(f"from {_ranges(inputs)} to {_ranges(outputs)}" for inputs, outputs in shown)
    if left_out := len(pool.conversions) - len(shown):
        text += f", and {left_out:,} more"
    return text


def _switch_limits(network: Network, equipment: Equipment) -> Iterator[str]:
    switch = equipment.switch
    if not network.multiplexing:
        yield "Multiplexing is off, so no node grooms."
    if switch.granularity is not None:
        yield f"Only multiples of {rate_name(switch.granularity, network.unit)} are switched."
    if switch.rates is not None:
        names = ", ".join(rate_name(rate, network.unit) for rate in sorted(switch.rates))
        yield f"The rates that are switched: {names or 'none'}."


def _ranges(wavelengths: frozenset[int]) -> str:
    """Such as "1-4 or 7"."""
    firsts = sorted(each for each in wavelengths if each - 1 not in wavelengths)
    lasts = sorted(each for each in wavelengths if each + 1 not in wavelengths)
    runs = [
        str(first) if first == last else f"{first}-{last}"
        for first, last in zip(firsts, lasts, strict=True)
    ]
    return " or ".join(runs) or "none"
