"""An agent as a router. It is shown what it was shown in the learning environment."""

import math
import operator
from collections.abc import Mapping
from typing import Any, ClassVar

import attrs
import numpy as np
from numpy.typing import NDArray

from wdmgroom.engine.kernels.arrays import WeightArrays
from wdmgroom.engine.kernels.scratch import NO_PATH
from wdmgroom.engine.problem import Problem
from wdmgroom.engine.request import Request
from wdmgroom.engine.resources.ledger import Ledger
from wdmgroom.engine.routing.finder import Finder
from wdmgroom.engine.routing.menu import NO_PROTECTION, Actions, Menu
from wdmgroom.engine.weights.weighing import Weigher
from wdmgroom.errors import InputError, PluginError, blaming


@attrs.frozen(kw_only=True)
class Agent:
    """The base of a router that acts as in the environment of `make_env`. Give it an `act`.

    Parameters
    ----------
    routing : choice, default "k-shortest"
        The router whose fixed paths are the actions.
    policies : list of choices
        Each adds an action: the lightest path in the auxiliary graph under that policy.
    spectrum : bool
        Whether the observation ends with every slot of every link.

    Attributes
    ----------
    FEATURES : tuple of str
        The names of the columns of `table`.

    Examples
    --------
    >>> import wdmgroom
    >>> class FirstAllowed(wdmgroom.Agent):
    ...     def act(self, observation, mask):
    ...         return mask.argmax()
    >>> problem = wdmgroom.make_problem(
    ...     [("A", "B", 50)], wavelengths=8, capacity="OC-192", routing=FirstAllowed()
    ... )
    >>> wdmgroom.simulate(problem, {"type": "poisson", "load": 2, "requests": 100})["blocking"]
    0.0
    """

    FEATURES: ClassVar[tuple[str, ...]] = (
        *("allowed", "blocks", "hops", "new_lightpaths", "links", "length", "slots"),
        *("relays", "cuts", "position", "free", "utilization", "room"),
    )
    REFUSES: ClassVar[Mapping[str, str]] = {"protection": NO_PROTECTION}

    routing: Any = "k-shortest"
    policies: tuple[Any, ...] = ()
    spectrum: bool = False

    def act(self, observation: NDArray[np.float32], mask: NDArray[np.bool_]) -> int:
        """Choose an action that the mask allows. The last one blocks, and is always allowed.

        Parameters
        ----------
        observation : numpy.ndarray
            As the environment gives it.
        mask : numpy.ndarray of bool
            Which actions are allowed.

        Returns
        -------
        int
        """
        raise NotImplementedError("an Agent needs an act(observation, mask) of its own")

    @classmethod
    def table(cls, observation: NDArray[np.float32], mask: NDArray[Any]) -> NDArray[np.float32]:
        """The start of an observation, with a row for each action and a column for each feature.

        Parameters
        ----------
        observation, mask : numpy.ndarray
            As for `act`.

        Returns
        -------
        numpy.ndarray
        """
        return observation[: len(mask) * len(cls.FEATURES)].reshape(len(mask), -1)


class AgentFinder(Finder):
    IS_COMPILED = False
    IS_EXACT = False

    def __init__(self, ledger: Ledger, weigher: Weigher, problem: Problem) -> None:
        if not isinstance(problem.routing, Actions):
            raise InputError(
                "give an agent to make_problem(), which finds its actions.", key="routing"
            )
        super().__init__(ledger)
        self.menu = Menu(ledger, weigher, problem)
        self._agent = problem.routing.agent

    def find(self, weights: WeightArrays, request: Request) -> tuple[int, float]:
        self.menu.prepare(weights, request)
        action, arrays = self._ask(), self.menu.arrays
        if count := self.choose(action):
            return count, float(arrays.weights[action])
        # As for a router that proposes nothing, the reason for a refusal is "no path".
        answer = NO_PATH if arrays.counts.any() else self.menu.shortage(weights, request)
        return answer, math.inf

    def choose(self, action: int) -> int:
        """Put an action's placement in `scratch.steps`; return their number, 0 if it has none."""
        count = int(self.menu.arrays.counts[action])
        self.make_room_for(count)
        self.scratch.steps[:count] = self.menu.arrays.steps[action, :count]
        return count

    def _ask(self) -> int:
        arrays = self.menu.arrays
        with blaming(self._agent):
            returned = self._agent.act(arrays.observation.copy(), arrays.mask.astype(bool))
        action = as_action(returned, len(arrays.mask))
        if action is None or not arrays.mask[action]:
            allowed = ", ".join(map(str, np.flatnonzero(arrays.mask)))
            raise PluginError(
                f"returned {returned!r:.60} from act(), but the mask allows only {allowed}. "
                "The last action blocks",
                self._agent,
            )
        return action


def as_action(value: Any, actions: int) -> int | None:
    """None unless it is a whole number that stands for an action."""
    try:
        action = operator.index(value)
    except TypeError:
        return None
    return action if 0 <= action < actions else None
