"""One evaluation of a weight function."""

import numpy as np

from wdmgroom.engine.kernels.arrays import UNLIMITED
from wdmgroom.engine.request import Request
from wdmgroom.engine.resources.ledger import Ledger
from wdmgroom.engine.weights.columns import Column


class Reading:
    """What a function may look at, and what it turned out to depend on.

    A Constant function has no request. It has no `rng` either if it runs more than once.
    """

    __slots__ = ("ledger", "read_demand", "read_rate", "read_wavelength", "request", "rng")

    def __init__(
        self, ledger: Ledger, request: Request | None, rng: np.random.Generator | None
    ) -> None:
        self.ledger = ledger
        self.request = request
        self.rng = rng
        self.read_demand = self.read_rate = self.read_wavelength = False

    def live(self, name: str) -> Request:
        """The request. A Constant function lacks one, and so may not look at what changes."""
        if self.request is None:
            raise AttributeError(f"{name!r} changes during a run; a Constant weight cannot read it")
        return self.request

    def rate(self, name: str) -> int:
        """The rate being routed, on which the column of this name depends."""
        self.read_rate = True
        return self.live(name)[2]


def free_devices(ledger: Ledger, kind: str) -> Column:
    """By node; inf if unlimited."""
    used: Column = ledger.arrays.nodes[f"{kind}_used"]
    return ledger.layout.device_counts[kind] - used


def switch_capacities(ledger: Ledger) -> Column:
    """By node; inf if unlimited, and 0 where there is no switch."""
    grooms = ledger.arrays.nodes["grooms"]
    if not ledger.has_details:
        return np.where(grooms, np.inf, 0)
    capacities = ledger.arrays.details.nodes["switch_capacity"]
    return np.where(grooms, np.where(capacities < UNLIMITED, capacities, np.inf), 0)
