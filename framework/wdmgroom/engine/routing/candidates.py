"""Routing over a plugin's fixed candidate paths, which are fetched pair by pair."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from wdmgroom.engine.kernels import scratch
from wdmgroom.engine.request import Request
from wdmgroom.engine.resources.details import forbidden_turns
from wdmgroom.engine.resources.ledger import Ledger
from wdmgroom.engine.resources.shapes import worst_impairment
from wdmgroom.engine.routing.detailed import DetailedFinder
from wdmgroom.errors import PluginError, blaming
from wdmgroom.model.network import Network
from wdmgroom.model.routes.placement import FITS, CandidatePaths


def candidates_of(router: Any, network: Network) -> CandidatePaths | None:
    """None if the router leaves the choice to the auxiliary graph, or makes proposals."""
    if not hasattr(router, "candidates"):
        return None
    with blaming(router):
        found = router.candidates(network)
    if found is not None and not isinstance(found, CandidatePaths):
        raise PluginError(f"returned {found!r:.60}; return a CandidatePaths, or None", router)
    return found


class CandidateFinder(DetailedFinder):
    """It needs the detailed search only for lightpaths that are converted or regenerated."""

    IS_EXACT = False

    def __init__(
        self, ledger: Ledger, has_fixed_weights: bool, router: Any, given: CandidatePaths, seed: int
    ) -> None:
        super().__init__(ledger, has_fixed_weights)
        self._router, self._paths_between, self._most_paths = router, given.paths, given.k
        # Path 0 is not used, so that a range that ends at 0 can mean "not yet known".
        self._path_count, self._link_count = 1, 0
        details = ledger.arrays.details
        nodes, words = ledger.arrays.free_to_transmit.shape
        fitting = FITS.index(given.fit), given.slot_first, seed % 2**62
        candidates = scratch.Candidates(
            fitting=np.array([fitting], scratch.FITTING),
            pairs=np.zeros((nodes, nodes, 2), np.int32),
            paths=np.zeros(1, scratch.CANDIDATE),
            links=np.zeros(0, np.int64),
            widths=np.zeros(len(details.modes), np.int64),
            spare=np.zeros((3, words), np.uint64),
        )
        self.scratch = self.scratch._replace(fixed=candidates)
        if details.rules["changes_slots"][0]:
            self.prepare_search(is_confined=True)

    def __getstate__(self) -> dict[str, Any]:
        """The function may not be one that can be pickled. The router has it."""
        return vars(self) | {"_paths_between": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._paths_between = self._router.candidates(self.ledger.network).paths

    def copy_paths(self, other: "CandidateFinder") -> None:
        """Begin with the paths that another has fetched, of the same router and network."""
        known = other.scratch.fixed
        fixed = self.scratch.fixed._replace(
            pairs=known.pairs.copy(), paths=known.paths.copy(), links=known.links.copy()
        )
        self.scratch = self.scratch._replace(fixed=fixed)
        self._path_count = max(1, int(known.pairs.max()))
        self._link_count = int(known.paths["end_link"][self._path_count - 1])

    def supply(self, need: int, request: Request) -> None:
        if need != scratch.NEEDS_PATHS:
            super().supply(need, request)
            return
        names, (source, target) = self.ledger.layout.names, request[:2]
        with blaming(self._router):
            given = [list(path) for path in self._paths_between(names[source], names[target])]
        if self._most_paths is not None and len(given) > self._most_paths:
            fault = f"gave {len(given)} paths from {names[source]} to {names[target]}"
            raise PluginError(f"{fault}, but its k is {self._most_paths}", self._router)
        first = self._path_count
        for nodes in (self._checked(path, source, target) for path in given):
            turns = zip(nodes, nodes[1:], nodes[2:], strict=False)
            if not any(
                (a, b) in forbidden_turns(self.ledger.network, node) for a, node, b in turns
            ):
                self._add(nodes)
        self.scratch.fixed.pairs[source, target] = first, self._path_count

    def _checked(self, path: Sequence[str], source: int, target: int) -> list[int]:
        network, names = self.ledger.network, self.ledger.layout.names
        is_linked = all(ends in network.links_by_ends for ends in pairwise(path))
        if (
            not is_linked
            or len(set(path)) < len(path)
            or [*path[:1], *path[-1:]] != [names[source], names[target]]
        ):
            raise PluginError(
                f"gave {path!r:.80}, which is no loopless path from {names[source]} "
                f"to {names[target]}",
                self._router,
            )
        return [network.index(name) for name in path]

    def _add(self, nodes: list[int]) -> None:
        layout, state, fixed = self.ledger.layout, self.ledger.arrays, self.scratch.fixed
        links = [layout.link_between[ends] for ends in pairwise(nodes)]
        first, self._link_count = self._link_count, self._link_count + len(links)
        if self._link_count > len(fixed.links) or self._path_count == len(fixed.paths):
            fixed = fixed._replace(
                links=np.resize(fixed.links, 2 * self._link_count),
                paths=np.resize(fixed.paths, 2 * self._path_count),
            )
            self.scratch = self.scratch._replace(fixed=fixed)
        fixed.links[first : self._link_count] = links
        # A node's converters and regenerators are the last of its pools.
        relays = any(
            layout.pools.boundaries[node][2] < layout.pools.boundaries[node][-1]
            for node in nodes[1:-1]
        )
        km, impairment = state.link_km[links].sum(), worst_impairment(layout, nodes)
        fixed.paths[self._path_count] = km, impairment, first, self._link_count, relays
        self._path_count += 1
