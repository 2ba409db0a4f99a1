"""Seeded random weights, each as a formula and as a Python function that shares no code with it."""

import math
import operator

import attrs
import numpy as np

from wdmgroom import Formula, Weights
from wdmgroom.model.formulas.names import EDGE_COLUMNS, FORMULA_NAMES

KINDS = tuple(attrs.fields_dict(Weights))

_FROM_STATE = {
    "wavelengths": lambda e, s: s.network.wavelengths,
    "wavelength_utilization": lambda e, s: s.wavelength_utilization,
    "transceiver_utilization": lambda e, s: s.transceiver_utilization,
    "free_converters": lambda e, s: s.free_converters[e.source_index],
    "free_regenerators": lambda e, s: s.free_regenerators[e.source_index],
    "free_switching": lambda e, s: s.free_switching[e.source_index],
    "demand.source": lambda e, s: s.demand.source,
    "demand.target": lambda e, s: s.demand.target,
    "demand.class_": lambda e, s: s.demand.class_ or "",
    "demand.count": lambda e, s: s.demand.count,
    "demand.revenue": lambda e, s: s.demand.revenue or 0,
    "demand.max_hops": lambda e, s: s.demand.max_hops or math.inf,
    "demand.max_km": lambda e, s: s.demand.max_km or math.inf,
}


def _truth(test):
    return lambda *values: np.where(test(*values), 1.0, 0.0)


def _rounded(values):
    """Libraries may differ in the last bit of a power or a logarithm, and that can break a tie."""
    return np.floor(16 * values + 0.37)


OPERATIONS = {
    "({0} + {1})": operator.add,
    "({0} - {1})": operator.sub,
    "({0} * {1})": operator.mul,
    "({0} / {1})": operator.truediv,
    "({0} % {1})": operator.mod,
    "({0} ** 2)": lambda a: a**2,
    "(-{0})": operator.neg,
    "({0} < {1})": _truth(operator.lt),
    "({0} <= {1})": _truth(operator.le),
    "({0} > {1})": _truth(operator.gt),
    "({0} >= {1})": _truth(operator.ge),
    "({0} == {1})": _truth(operator.eq),
    "({0} != {1})": _truth(operator.ne),
    "({0} < {1} <= {2})": _truth(lambda a, b, c: (a < b) & (b <= c)),
    "({0} in [{1}, {2}])": _truth(lambda a, b, c: (a == b) | (a == c)),
    "(not {0})": _truth(np.logical_not),
    "({0} and {1})": lambda a, b: np.where(a, b, a),
    "({0} or {1})": lambda a, b: np.where(a, a, b),
    "({1} if {0} else {2})": np.where,
    "min({0}, {1}, {2})": lambda a, b, c: np.minimum(np.minimum(a, b), c),
    "max({0}, {1})": np.maximum,
    "abs({0})": np.abs,
    "sqrt({0})": np.sqrt,
    "floor({0})": np.floor,
    "ceil({0})": np.ceil,
    "floor(16 * exp(min({0}, 5)) + 0.37)": lambda a: _rounded(np.exp(np.minimum(a, 5))),
    "floor(16 * log({0}) + 0.37)": lambda a: _rounded(np.log(a)),
    "floor(16 * min(abs({0}), 9) ** 1.5 + 0.37)": lambda a: _rounded(np.minimum(abs(a), 9) ** 1.5),
}


def names_of(kind):
    return [name for name, known in FORMULA_NAMES.items() if kind in known.kinds]


def reader(name):
    return (lambda e, s: getattr(e, name)) if name in EDGE_COLUMNS else _FROM_STATE[name]


def column(name, network):
    """One name as a number: text is compared with some name of its sort."""
    read, sort = reader(name), FORMULA_NAMES[name].names
    if sort is None:
        return name, lambda e, s: np.asarray(read(e, s), float)
    if sort == "mode" and not network.modes:
        return "(mode == mode)", lambda e, s: np.ones(len(e))
    if name == "target":
        return "(target != demand.target)", lambda e, s: 1.0 * (e.target != s.demand.target)
    text = "gold" if sort == "class" else getattr(network, f"{sort}s")[-1].name
    return f"({name} == {text!r})", lambda e, s: np.asarray(read(e, s) == text, float)


def expression(rng, names, network, depth):
    if depth == 0 and rng.random() < 0.3:
        number = rng.choice([0, 1, 2, 0.1, 7.5])
        return str(number), lambda e, s: np.float64(number)
    if depth == 0:
        return column(rng.choice(names), network)
    template = rng.choice(list(OPERATIONS))
    parts = [
        expression(rng, names, network, rng.randrange(depth)) for _ in range(template.count("{"))
    ]
    text = template.format(*(text for text, _ in parts))
    return text, lambda e, s: OPERATIONS[template](*(function(e, s) for _, function in parts))


def weight(rng, names, network):
    """Mostly a usable weight; now and then one that bars edges, or is NaN or negative."""
    text, function = expression(rng, names, network, rng.randint(1, 3))

    def tamed(edges, state):
        with np.errstate(all="ignore"):
            value = function(edges, state)
        return np.where(np.abs(value) < 500, np.abs(value), 500)

    def as_it_is(edges, state):
        with np.errstate(all="ignore"):
            return function(edges, state)

    if rng.random() < 0.05:
        return Formula(text), as_it_is
    return Formula(f"abs({text}) if abs({text}) < 500 else 500"), tamed


@attrs.frozen
class Given:
    by_kind: dict

    def weights(self):
        return Weights(**self.by_kind)


def twin_policies(rng, network):
    """A policy of formulas, and the same one of functions."""
    # What reads the demand costs LCF its bounds, so some policies must do without.
    left_out = rng.choice([(), ("demand.", "target"), ("demand.", "target", "rate")])
    twins = {}
    for kind in rng.sample(KINDS, rng.randint(1, 4)):
        names = [name for name in names_of(kind) if not name.startswith(left_out)]
        twins[kind] = weight(rng, names, network)
    numbers = {kind: rng.choice([0, 1, 7]) for kind in KINDS}
    return [Given(numbers | {kind: twin[side] for kind, twin in twins.items()}) for side in (0, 1)]
