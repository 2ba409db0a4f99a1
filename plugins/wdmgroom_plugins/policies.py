"""Grooming policies (Zhu, Zang, Zhu and Mukherjee, Section IV)."""

import math
from typing import Any

import attrs
import numpy as np

from wdmgroom import Constant, Edges, InputError, State, Weights
from wdmgroom_plugins.options import ranged

# Table III. The paper has no converters; theirs is the default weight of 1.
MIN_TH = Weights(wavelength_link=10, grooming=1000, transmitter=20, receiver=20, lightpath=1)
MIN_LP = Weights(wavelength_link=10, grooming=20, transmitter=200, receiver=200, lightpath=1)
MIN_WL = Weights(wavelength_link=1000, grooming=0, transmitter=20, receiver=20, lightpath=1)


def _dominated_by(weights: Weights, *kinds: str) -> Weights:
    """Make one edge of these kinds outweigh the other edges of any path together."""
    rest = {k: 0 if k in kinds else w for k, w in attrs.asdict(weights, recurse=False).items()}
    per_layer = rest["wavelength_link"] + rest["converter"]
    per_node = rest["grooming"] + rest["transmitter"] + rest["receiver"] + rest["lightpath"]

    def dominant(edges: Edges, state: State) -> float:
        # A shortest path enters each node at most once on each layer.
        network = state.network
        return float(len(network.nodes) * (network.wavelengths * per_layer + per_node) + 1)

    return attrs.evolve(weights, **dict.fromkeys(kinds, Constant(dominant)))


@attrs.frozen
class MinTH:
    """Fewest traffic hops. `strict` keeps that priority on paths of any length."""

    strict: bool = False

    def weights(self) -> Weights:
        return _dominated_by(MIN_TH, "grooming") if self.strict else MIN_TH


@attrs.frozen
class MinLP:
    """Fewest new lightpaths. `strict` keeps that priority on paths of any length."""

    strict: bool = False

    def weights(self) -> Weights:
        return _dominated_by(MIN_LP, "transmitter", "receiver") if self.strict else MIN_LP


@attrs.frozen
class MinWL:
    """Fewest new wavelength-links. `strict` keeps that priority on paths of any length."""

    strict: bool = False

    def weights(self) -> Weights:
        return _dominated_by(MIN_WL, "wavelength_link") if self.strict else MIN_WL


@attrs.frozen(kw_only=True)
class GivenWeights:
    """A weight of your own for each kind of edge; inf bars it. `km` adds to a wavelength-link."""

    bypass: float = ranged(0, most=math.inf)
    grooming: float = ranged(0, most=math.inf)
    mux: float = ranged(0, most=math.inf)
    demux: float = ranged(0, most=math.inf)
    transmitter: float = ranged(0, most=math.inf)
    receiver: float = ranged(0, most=math.inf)
    converter: float = ranged(1, most=math.inf)
    wavelength_link: float = ranged(0, most=math.inf)
    lightpath: float = ranged(0, most=math.inf)
    km: float = ranged(0)

    def weights(self) -> Weights:
        given = attrs.asdict(self)
        if per_km := given.pop("km"):
            given["wavelength_link"] = Constant(
                lambda edges, state: self.wavelength_link + per_km * edges.km
            )
        return Weights(**given)


@attrs.frozen
class LoadAware:
    """MinTH, with a wavelength-link dearer by `slope` times its link's utilisation."""

    slope: float = ranged(50)

    def weights(self) -> Weights:
        return attrs.evolve(
            MIN_TH, wavelength_link=lambda edges, state: 10 + self.slope * edges.utilization
        )


@attrs.frozen
class Adaptive:
    """MinTH while resources are plentiful; towards MinLP or MinWL as they grow scarce.

    Above `threshold` utilisation, a node's transceivers rise in weight to `transceiver` when all
    are taken, and a link's wavelengths to `wavelength_link`. Paths then go round the scarce
    resource, over existing lightpaths if need be.
    """

    threshold: float = ranged(0.5, most=1)
    transceiver: float = ranged(1000, least=20)
    wavelength_link: float = ranged(1000, least=10)

    def weights(self) -> Weights:
        def rising(start: float, end: float) -> Any:
            def weight(edges: Edges, state: State) -> Any:
                scarcity = np.maximum(edges.utilization - self.threshold, 0)
                return start + (end - start) * (scarcity / (1 - self.threshold or 1)) ** 2

            return weight

        return attrs.evolve(
            MIN_TH,
            transmitter=rising(20, self.transceiver),
            receiver=rising(20, self.transceiver),
            wavelength_link=rising(10, self.wavelength_link),
        )


@attrs.frozen
class Cost:
    """The price of what a path adds, from [prices]. `hop` is charged for each lightpath crossed.

    A grooming port is paid for when a lightpath's end first switches traffic.
    """

    hop: float = ranged(0)

    def weights(self) -> Weights:
        return Weights(
            converter=Constant(
                lambda edges, state: _prices(state, "converter")[edges.source_index]
            ),
            wavelength_link=Constant(_link_prices),
            transmitter=lambda edges, state: self.hop + _new_end(edges, state, "source"),
            receiver=lambda edges, state: _new_end(edges, state, "target"),
            lightpath=lambda edges, state: self.hop + _new_ports(edges, state),
        )


def _prices(state: State, device: str) -> Any:
    return np.array([getattr(node.prices, device) for node in state.network.nodes])


def _link_prices(edges: Edges, state: State) -> list[float]:
    if not state.network.has_prices:
        raise InputError('the policy "cost" needs prices. Add a [prices] table.')
    links = state.network.links_by_ends
    return [links[ends].price for ends in zip(edges.source, edges.target, strict=True)]


def _port_prices(state: State, end: str) -> Any:
    """Half a port at each node but the demand's own end, where nothing is switched."""
    prices = _prices(state, "grooming_port") / 2
    if prices.any():
        prices[state.network.index(getattr(state.demand, end))] = 0
    return prices


def _new_end(edges: Edges, state: State, end: str) -> Any:
    return (_prices(state, "transceiver") / 2 + _port_prices(state, end))[edges.source_index]


def _new_ports(edges: Edges, state: State) -> Any:
    leaving = _port_prices(state, "source")[edges.source_index] * (edges.switched_at_source == 0)
    arriving = _port_prices(state, "target")[edges.target_index] * (edges.switched_at_target == 0)
    return leaving + arriving
