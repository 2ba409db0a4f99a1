"""Hypothesis strategies for heterogeneous problems."""

import itertools
import warnings

import attrs
import numpy as np
from hypothesis import strategies as st

import wdmgroom
from support import example_plugin
from wdmgroom import Constant, Weights

RATES = (1, 3, 12, 24, 48)
PRICES = {"transceiver": 10, "converter": 3, "grooming_port": 4, "wavelength_link": 1, "km": 0.01}
REGISTRY = wdmgroom.Registry([example_plugin()])


@attrs.frozen
class ReadsEverything:
    """Every kind of edge depends on the edge, the demand or the state."""

    def weights(self):
        return Weights(
            bypass=lambda e, s: e.wavelength % 2,
            grooming=lambda e, s: 30 * s.transceiver_utilization + e.source_index,
            mux=lambda e, s: e.rate / 8,
            demux=lambda e, s: 3 * (e.node != s.demand.target),
            transmitter=lambda e, s: 20 + 9 * e.utilization + 1 / e.wavelength,
            receiver=lambda e, s: 20 + 1 / e.free_receivers,
            converter=lambda e, s: np.abs(e.wavelength - e.to_wavelength) / 3,
            wavelength_link=lambda e, s: e.km / 100 + 5 / (1 - e.utilization),
            lightpath=lambda e, s: e.residual / 4 + e.links + s.demand.count,
        )


@attrs.frozen
class Uneven:
    """Fixed weights that differ from edge to edge, and do not add up exactly."""

    def weights(self):
        return Weights(
            grooming=Constant(lambda e, s: 7.1 * e.source_index),
            transmitter=Constant(lambda e, s: 3.3 + e.wavelength / 7),
            receiver=2.2,
            converter=Constant(lambda e, s: 0.1 * e.to_wavelength),
            wavelength_link=Constant(lambda e, s: e.km / 30),
            lightpath=Constant(lambda e, s: 0.3 * e.links),
        )


# These networks have no modes.
_KINDS = [field.name for field in attrs.fields(Weights) if field.name != "mode"]
fixed_policies = st.one_of(
    st.fixed_dictionaries(
        {"type": st.sampled_from(["MinTH", "MinLP", "MinWL"]), "strict": st.booleans()}
    ),
    st.fixed_dictionaries(
        {"type": st.just("weights")} | dict.fromkeys(_KINDS, st.sampled_from([0, 0, 1, 7]))
    ),
    st.just(Uneven()),
)
live_policies = st.sampled_from(
    [
        "load-aware",
        "adaptive",
        "cost",
        {"type": "short-in-low-band", "width": 1, "km": 150},
        ReadsEverything(),
    ]
)
policies = fixed_policies | live_policies


def equipment(wavelengths):
    wavelength, pool = (
        st.integers(1, wavelengths),
        st.sampled_from([{}, {"converters": 1}, {"converters": 2}]),
    )
    listed = st.lists(wavelength, max_size=3)

    def table(name, **options):
        return st.fixed_dictionaries({"type": st.just(name), **options})

    built_in_conversion = st.one_of(
        table("full"),
        table("limited", range=st.just(1)),
        table("pairs", pairs=st.lists(st.tuples(wavelength, wavelength), max_size=4)),
    )
    return st.fixed_dictionaries(
        {
            "transceivers": st.one_of(
                st.integers(1, 4),
                st.just("unlimited"),
                table("tunable", transmitters=st.integers(0, 3), receivers=st.integers(0, 3)),
                table("fixed", transmitters=listed, receivers=listed),
                table("mixed", tunable=st.integers(0, 2), fixed=listed),
            ),
            "conversion": st.one_of(
                st.just("none"),
                st.builds(dict.__or__, built_in_conversion, pool),
                table("wavebands", width=st.just(2)),
            ),
            "grooming": st.sampled_from(["full", "none"]) | table("ports", ports=st.integers(0, 2)),
        }
    )


@st.composite
def problems(draw, policies=policies, nodes=6, wavelengths=4, demands=14, rates=RATES, **options):
    names = [str(node) for node in range(draw(st.integers(3, nodes)))]
    most = draw(st.integers(1, wavelengths))
    pairs = list(itertools.permutations(names, 2))
    ring = list(zip(names, [*names[1:], names[0]], strict=True))
    chords = draw(st.lists(st.sampled_from(pairs), max_size=3))
    kept = ring[: draw(st.integers(len(ring) - 2, len(ring)))] + chords
    links = [
        {
            "source": source,
            "target": target,
            "km": draw(st.sampled_from([50, 100, 400])),
            "fibers": draw(st.sampled_from([1, 1, 2])),
            "wavelengths": most if position == 0 else draw(st.sampled_from([most, most, 1])),
            "capacity": draw(st.sampled_from([max(rates), max(rates), max(rates) // 2])),
            "directed": draw(st.sampled_from([False, False, False, True])),
        }
        for position, (source, target) in enumerate({frozenset(p): p for p in kept}.values())
    ]
    used = sorted({end for link in links for end in (link["source"], link["target"])})
    demand = st.tuples(
        st.sampled_from(list(itertools.permutations(used, 2))),
        st.sampled_from(rates),
        st.integers(1, 5),
    )
    traffic = draw(st.lists(demand, min_size=demands // 2, max_size=demands))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wdmgroom.WdmgroomWarning)
        return wdmgroom.make_problem(
            links,
            [(*ends, rate, count) for ends, rate, count in traffic],
            node={name: draw(equipment(most)) for name in used},
            prices=PRICES,
            policy=draw(policies),
            plugins=REGISTRY,
            **options,
        )
