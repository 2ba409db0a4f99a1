"""The policy whose weights are typed into the experiment."""

import contextlib
import math
import warnings
from typing import Any

import attrs

from wdmgroom import Formula, InputError, Network, WdmgroomWarning, Weights
from wdmgroom_plugins.options import ranged

_KINDS = tuple(attrs.fields_dict(Weights))


def _weight(default: float | None) -> Any:
    def validate(_instance: Any, field: Any, value: Any) -> None:
        if not (value is None or isinstance(value, str) or 0 <= value <= math.inf):
            raise InputError("use a number of 0 or more.", value, field.name)

    return attrs.field(default=default, validator=validate, converter=_unquoted)


def _unquoted(weight: Any) -> Any:
    """A number in quotes is that number, which the ILP and the search can make more of."""
    with contextlib.suppress(ValueError):
        if isinstance(weight, str) and (weight == "inf" or math.isfinite(float(weight))):
            return float(weight)
    return weight


@attrs.frozen(kw_only=True)
class GivenWeights:
    """A number or a formula of your own for each kind of edge; inf bars it.

    `parameters` gives a number to each name in the formulas that is no column. `km` times a link's
    length adds to a wavelength-link. By default a `regenerator` weighs a receiver plus a
    transmitter, or 1 if that is 0.
    """

    bypass: float | str = _weight(0)
    grooming: float | str = _weight(0)
    mux: float | str = _weight(0)
    demux: float | str = _weight(0)
    transmitter: float | str = _weight(0)
    receiver: float | str = _weight(0)
    converter: float | str = _weight(1)
    wavelength_link: float | str = _weight(0)
    lightpath: float | str = _weight(0)
    regenerator: float | str | None = _weight(None)
    mode: float | str = _weight(0)
    km: float = ranged(0)
    parameters: dict[str, float] = attrs.field(factory=dict, hash=False)

    def __attrs_post_init__(self) -> None:
        """Read the formulas now, so that a slip is found before any run."""
        weights = self.weights()
        formulas = [getattr(weights, kind) for kind in _KINDS]
        used = {name for own in formulas if isinstance(own, Formula) for name in own.parameters}
        for name in sorted(self.parameters.keys() - used):
            raise InputError(
                "no formula has this parameter, or a column has its name.",
                self.parameters[name],
                f"parameters.{name}",
            )

    def weights(self, network: Network | None = None) -> Weights:
        if self.mode and network and not network.modes:
            unused = "the network has no modes, so the policy's `mode` weight is not used"
            warnings.warn(unused, WdmgroomWarning, stacklevel=1)
        given = {kind: self._read(kind, getattr(self, kind)) for kind in _KINDS}
        if self.regenerator is None:
            given["regenerator"] = self._back_to_back(network)
        if self.km:
            with_km = f"({self.wavelength_link}) + {self.km} * km"
            given["wavelength_link"] = self._read("wavelength_link", with_km)
        return Weights(**given)

    def _read(self, kind: str, weight: float | str | None) -> Any:
        if not isinstance(weight, str):
            return weight
        try:
            wanted = Formula.parameters_of(weight) & self.parameters.keys()
            return Formula(weight, **{name: self.parameters[name] for name in wanted})
        except InputError as error:
            raise error.under("parameters" if error.key else kind) from None

    def _back_to_back(self, network: Network | None) -> float:
        if not isinstance(self.receiver, str) and not isinstance(self.transmitter, str):
            return self.receiver + self.transmitter or 1
        if network and any(node.equipment.regenerators for node in network.nodes):
            raise InputError(
                "the policy's transmitter or receiver is a formula, so the weight of a "
                "regenerator cannot be their sum. Give `regenerator` too."
            )
        return 1
