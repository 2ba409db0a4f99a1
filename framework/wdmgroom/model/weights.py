"""The weight of each of the auxiliary graph's kinds of edge."""

import math
from collections.abc import Callable
from numbers import Real
from typing import Any

import attrs

from wdmgroom.model.formulas.formula import Formula, check_fits

WeightFunction = Callable[[Any, Any], Any]
Weight = float | WeightFunction

HEAVIEST = 1e290
TOO_HEAVY = f"a path's sum would overflow, so use at most {HEAVIEST:g}, or inf to bar the edge"


@attrs.frozen
class Constant:
    """Marks a weight function that reads nothing that changes, so that it runs only once.

    Parameters
    ----------
    function : callable
        Takes (edges, state), and returns a weight for each edge.

    Examples
    --------
    >>> import wdmgroom
    >>> by_length = wdmgroom.Constant(lambda edges, state: edges.km)
    >>> wdmgroom.Weights(wavelength_link=by_length).wavelength_link is by_length
    True
    """

    function: WeightFunction

    def __call__(self, edges: Any, state: Any) -> Any:
        return self.function(edges, state)


def _weight(_instance: Any, field: Any, value: Any) -> None:
    if isinstance(value, Formula):
        check_fits(value, field.name)
    if callable(value):
        return
    if not (isinstance(value, Real) and float(value) >= 0):
        raise ValueError(
            f"the {field.name} weight is {value!r}; "
            "use a number of 0 or more, a Formula, or a function of (edges, state)"
        )
    if HEAVIEST < float(value) < math.inf:
        raise ValueError(f"the {field.name} weight is {value!r}; {TOO_HEAVY}")


@attrs.frozen(kw_only=True)
class Weights:
    """What a policy returns: the weight of each kind of edge of the auxiliary graph.

    Each is a number from 0 to 1e290, or a Formula or a function of (edges, state) that gives one
    for each edge. Infinity bars an edge. The paper's names are in brackets.

    Parameters
    ----------
    bypass : float or callable
        A lightpath passes through a node on one wavelength (WBE).
    grooming : float or callable
        Traffic changes lightpaths at a node (GrmE).
    mux, demux : float or callable
        Traffic enters an existing lightpath (MuxE), and leaves it (DmxE).
    transmitter, receiver : float or callable
        A new lightpath begins (TxE), and ends (RxE).
    converter : float or callable
        A new lightpath changes its wavelength (CvtE).
    wavelength_link : float or callable
        A new lightpath crosses a link (WLE). It counts once for each slot of its width.
    lightpath : float or callable
        Traffic crosses an existing lightpath (LPE).
    regenerator : float or callable
        A new lightpath is regenerated.
    mode : float or callable
        Added once for each new lightpath, by its mode.

    Examples
    --------
    >>> import wdmgroom
    >>> weights = wdmgroom.Weights(transmitter=200, receiver=200, wavelength_link=10, lightpath=1)
    >>> weights.grooming, weights.converter
    (0, 1)
    """

    bypass: Weight = attrs.field(default=0, validator=_weight)
    grooming: Weight = attrs.field(default=0, validator=_weight)
    mux: Weight = attrs.field(default=0, validator=_weight)
    demux: Weight = attrs.field(default=0, validator=_weight)
    transmitter: Weight = attrs.field(default=0, validator=_weight)
    receiver: Weight = attrs.field(default=0, validator=_weight)
    # Above zero, or a path would spend converters for nothing.
    converter: Weight = attrs.field(default=1, validator=_weight)
    wavelength_link: Weight = attrs.field(default=0, validator=_weight)
    lightpath: Weight = attrs.field(default=0, validator=_weight)
    regenerator: Weight = attrs.field(default=1, validator=_weight)
    mode: Weight = attrs.field(default=0, validator=_weight)


EDGE_KINDS = tuple(field.name for field in attrs.fields(Weights))
