"""What an iteration removes: a few related, lightly loaded lightpaths and some multihop routes."""

import random
from typing import NamedTuple

import numpy as np

from wdmgroom import Groomer
from wdmgroom_plugins.search.pairs import Pairs

_FAVOURS_A_PAIR = 0.6
_FURTHER_LIGHTPATHS = (0, 0, 1, 1, 2)
_STAYS_RELATED = 0.7
_TOURNAMENT_SIZES = (1, 2, 8)
_MOST_MULTIHOP_SHARE = 0.12


class _Lit(NamedTuple):
    load: int
    id: int
    source: int
    target: int


class Ruin:
    """Made for one plan, and used for as long as that plan is the current one."""

    def __init__(self, groomer: Groomer, pairs: Pairs, rng: random.Random) -> None:
        self._groomer, self._pairs, self._rng = groomer, pairs, rng
        self._routes = groomer.routes()
        it = groomer.loads()
        rows = np.column_stack([it.load, it.id, it.source, it.target]).tolist()
        self._lightpaths = list(map(_Lit._make, rows))
        indirect = groomer.remaining.copy()
        for demand, lightpaths, units in self._routes:
            if len(lightpaths) > 1:
                indirect[demand] += units
        self._wants_a_lightpath = np.cumsum(pairs.amounts(indirect))

    def apply(self) -> int | None:
        """Remove. Returns the pair for which a transmitter and a receiver were freed, if any."""
        rng, favoured = self._rng, self._favoured_pair()
        if favoured is None:
            doomed = self._pick(self._lightpaths)
        else:
            source, target = int(self._pairs.source[favoured]), int(self._pairs.target[favoured])
            doomed = self._pick([it for it in self._lightpaths if it.source == source])
            doomed += self._pick([it for it in self._lightpaths if it.target == target])
        for _ in range(rng.choice(_FURTHER_LIGHTPATHS)):
            nodes = {node for it in doomed for node in (it.source, it.target)}
            near = [it for it in self._lightpaths if it.source in nodes or it.target in nodes]
            doomed += self._pick(near if rng.random() < _STAYS_RELATED else self._lightpaths)
        ids, share = {it.id for it in doomed}, rng.random() * _MOST_MULTIHOP_SHARE
        for demand, lightpaths, _ in self._routes:
            if not ids.isdisjoint(lightpaths) or (len(lightpaths) > 1 and rng.random() < share):
                self._groomer.remove(demand, lightpaths)
        return favoured

    def _favoured_pair(self) -> int | None:
        """Drawn in proportion to its traffic that is blocked or takes several hops."""
        total = self._wants_a_lightpath[-1]
        if not total or self._rng.random() >= _FAVOURS_A_PAIR:
            return None
        return int(np.searchsorted(self._wants_a_lightpath, self._rng.random() * total, "right"))

    def _pick(self, candidates: list[_Lit]) -> list[_Lit]:
        """The least loaded of a few; nothing if there is none."""
        size = self._rng.choice(_TOURNAMENT_SIZES)
        return [min(self._rng.choices(candidates, k=size))] if candidates else []
