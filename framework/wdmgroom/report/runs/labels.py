"""An experiment's keys and a run's columns, in words and with their units."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from wdmgroom.experiment.config.schema import Sections
from wdmgroom.experiment.config.sweep import key_path
from wdmgroom.model.data.structure import fields
from wdmgroom.report.text import one_line, split_column, title

# The words and the unit of the keys that their own name does not explain.
_KEYS = {
    "network.wavelengths": ("wavelengths per fiber", ""),
    "network.slots": ("slots per fiber", ""),
    "network.fibers": ("fibers per link", ""),
    "network.capacity": ("capacity of a wavelength", ""),
    "nodes.transceivers": ("transceivers per node", ""),
    "nodes.transceivers.count": ("transceivers per node", ""),
    "nodes.regenerators": ("regenerators per node", ""),
    "nodes.conversion": ("wavelength conversion", ""),
    "nodes.conversion.converters": ("converters per node", ""),
    "nodes.conversion.range": ("conversion range", "wavelengths"),
    "nodes.grooming.ports": ("grooming ports per node", ""),
    "nodes.roadm": ("ROADM", ""),
    "traffic.load": ("offered load", "Erlangs"),
    "traffic.warmup": ("warm-up", "requests"),
    "traffic.requests": ("measured requests", ""),
    "traffic.holding": ("holding times", ""),
    "traffic.cv": ("holding times' coefficient of variation", ""),
    "traffic.mix": ("mix of rates", ""),
    "traffic.count": ("number of demands", ""),
    "solve.routing.k": ("candidate paths", ""),
    "solve.method.time_limit": ("time limit", "s"),
    "network.impairment.margin": ("margin", "dB"),
    "network.impairment.launch_power": ("launch power", "dBm"),
    "demands.max_hops": ("most hops of a demand", "lightpaths"),
    "demands.max_km": ("longest route of a demand", "km"),
}
_UNITS_OF_LAST_PART = {"reach": "km", "osnr": "dB", "max_km": "km"}
# Sections whose name adds nothing to that of their keys.
_PLAIN_SECTIONS = ("network", "nodes", "solve")

# What each measure counts. {unit} is the network's.
_MEASURES = {
    "blocking": "share of requests",
    "bandwidth_blocking": "share of the amount",
    "revenue_blocking": "share of revenue",
    "throughput": "% of offered traffic",
    "lightpaths": "number in use",
    "wavelength_links": "number in use",
    "regenerators": "number in use",
    "wavelengths": "highest in use",
    "mean_hops": "lightpaths crossed",
    "cost": "in the unit of the prices",
    "revenue": "in the demands' unit of revenue",
    "power": "W",
    "bound": "in the objective's unit",
    "gap": "% from the bound",
    "gap_if_rearranged": "% from the bound",
    "spare_ratio": "% of working wavelength-links",
    "wavelength_use": "% of wavelength-links",
    "transceiver_use": "% of transceivers",
    "spectrum_use": "% of slots",
    "fragmentation": "% of free slots",
    "fill": "% of lightpaths' capacity",
    "offered": "{unit}",
    "carried": "{unit}",
    "switched": "{unit}",
    "seconds": "to solve",
}


def _words_and_unit(key: str) -> tuple[str, str]:
    if key in _KEYS:
        return _KEYS[key]
    *above, last = key_path(key)
    words, unit = last.replace("_", " "), _UNITS_OF_LAST_PART.get(last, "")
    match above:
        case ["prices" | "power" as section, *place]:
            what = "price" if section == "prices" else "power"
            unit = "W" if section == "power" else ""
            return " ".join([f"{what} per {words}", *(["at"] if place else []), *place]), unit
        case ["node" | "group" | "class" | "mode" | "risk" as kind, name, *choice]:
            return f"{' '.join([*choice, words])} of {kind} {name}", unit
        case [section, *choice] if section in _PLAIN_SECTIONS:
            return " ".join([*choice, words]), unit
    return " ".join([*above, words]), unit


def key_label(key: str) -> str:
    """For an axis or a column, such as "offered load (Erlangs)"."""
    words, unit = _words_and_unit(key)
    return one_line(f"{words} ({unit})" if unit else words, 70)


def option_label(path: Sequence[str]) -> str:
    """For a key that is listed under the name of its section."""
    key = ".".join(path)
    return key_label(key) if key in _KEYS else path[-1].replace("_", " ")


def value_text(value: Any, longest: int = 200) -> str:
    """A swept value. It is None in a case that leaves its key alone."""
    return "not set" if value is None else one_line(value, longest)


def value_with_unit(key: str, value: Any, longest: int = 60) -> str:
    _, unit = _words_and_unit(key)
    text = value_text(value, longest)
    return f"{text} {unit}" if unit and re.fullmatch(r"[-\d.e+]+", text) else text


def setting_text(key: str, value: Any, longest: int = 60) -> str:
    """Such as "offered load = 300 Erlangs"."""
    words, _ = _words_and_unit(key)
    return f"{one_line(words, 60)} = {value_with_unit(key, value, longest)}"


def settings_text(values: Mapping[str, Any]) -> str:
    return ", ".join(setting_text(key, value) for key, value in values.items())


def measure_words(metric: str) -> str:
    """A column's name as words. That of a sought value is its key."""
    section, dot, _ = metric.partition(".")
    return key_label(metric) if dot and section in fields(Sections) else one_line(title(metric))


def measure_label(metric: str, unit: str, separator: str = " ") -> str:
    """Such as "power (W)". A plugin's column has its name alone."""
    measure, _ = split_column(metric)
    counted = _MEASURES.get(measure, "").format(unit=one_line(unit, 30))
    words = one_line(measure_words(metric), 45)
    return f"{words}{separator}({counted})" if counted else words
