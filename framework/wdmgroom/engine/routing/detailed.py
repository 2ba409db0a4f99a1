"""The lightest paths that keep every limit of the network and of the demand."""

import numpy as np

from wdmgroom.engine.kernels import scratch
from wdmgroom.engine.kernels.arrays import NONE, WeightArrays
from wdmgroom.engine.kernels.detailed.labels import INDEX_BITS
from wdmgroom.engine.request import Request
from wdmgroom.engine.resources.ledger import Ledger
from wdmgroom.engine.routing.finder import Finder
from wdmgroom.errors import WdmgroomError

MOST_LABELS = 1 << 18
"""Past this many, a resource that a path takes twice is closed to it instead of counted."""
_MOST_FLOOR_ROWS = 512


class DetailedFinder(Finder):
    """`has_fixed_weights` lets the search keep its lower bounds from one demand to the next."""

    def __init__(self, ledger: Ledger, has_fixed_weights: bool) -> None:
        super().__init__(ledger)
        self._has_fixed_weights = has_fixed_weights

    def prepare_search(self, is_confined: bool) -> None:
        self._allocate(1 << (64 + 8 * len(self.ledger.arrays.links)).bit_length())
        control = self.scratch.detailed.control
        control["keeps_floors"], control["is_confined"] = self._has_fixed_weights, is_confined

    def find(self, weights: WeightArrays, request: Request) -> tuple[int, float]:
        found = super().find(weights, request)
        self.end_search()
        return found

    def end_search(self) -> None:
        """The next search counts resources again, even if this one grew too large to."""
        if self.scratch.detailed is not None:
            self.scratch.detailed.control["closes"] = 0

    def supply(self, need: int, request: Request) -> None:
        old = self.scratch.detailed
        if len(old.labels) >= MOST_LABELS and not old.control["closes"][0]:
            old.control["closes"] = 1
            return
        if 4 * len(old.labels) > 1 << INDEX_BITS:
            raise WdmgroomError(
                "the search has grown too large. Use fewer modes or slots, or weights that "
                "differ by wavelength only at the receiver."
            )
        self._allocate(4 * len(old.labels))
        for name in ("keeps_floors", "is_confined", "closes"):
            self.scratch.detailed.control[name] = old.control[name]

    def _allocate(self, labels: int) -> None:
        state, details = self.ledger.arrays, self.ledger.arrays.details
        nodes, words = state.free_to_transmit.shape
        links, modes, floor_rows = (
            len(state.links),
            len(details.modes),
            min(nodes, _MOST_FLOOR_ROWS),
        )
        exits = 2 + modes * int((state.nodes["end_pool"] - state.nodes["first_transmitter"]).max())
        work = scratch.DetailedWork(
            control=np.zeros(1, scratch.CONTROL),
            labels=np.zeros(labels, scratch.DETAILED_LABEL),
            label_masks=np.zeros((labels, words), np.uint64),
            heap=np.zeros(labels, scratch.HEAP_ENTRY),
            rivals=np.full(labels, NONE),
            planes=np.zeros(labels, scratch.PLANE),
            watched=np.zeros(len(details.stocks) + links + 3 * nodes, np.int64),
            exits=np.zeros(exits, scratch.EXIT),
            exit_masks=np.zeros((exits, words), np.uint64),
            spare=np.zeros((2, words), np.uint64),
            widths=np.zeros(modes, np.int64),
            starts=np.zeros((modes * links, words), np.uint64),
            start_stamps=np.zeros(modes * links, np.int64),
            floor_targets=np.full(floor_rows, NONE),
            floors=np.zeros((floor_rows, 2, nodes)),
            receiver_floors=np.zeros((floor_rows, len(details.slot_use))),
            only_link=np.full(nodes, NONE),
        )
        self.scratch = self.scratch._replace(detailed=work)
        self.make_room_for(labels)
