"""The Gymnasium environment."""

import math
from collections.abc import Callable
from numbers import Real
from typing import Any

import gymnasium
import numpy as np
from gymnasium.envs.registration import EnvSpec
from numpy.typing import NDArray

from wdmgroom.engine.routing.agents import Agent, as_action
from wdmgroom.errors import InputError
from wdmgroom.learning.describing import describe_observation
from wdmgroom.learning.episodes import Episodes
from wdmgroom.learning.rewards import Decision

Observation = NDArray[np.float32]
Reward = Callable[[Decision], float]


class GroomingEnv(gymnasium.Env[Observation, Any]):
    """Each step serves one request. `make_env` makes it.

    Attributes
    ----------
    network : Network
        The same in every episode.
    observation_names : list of str
        What each number of an observation is.
    """

    def __init__(self, episodes: Episodes, reward: Reward | None) -> None:
        self._episodes, self._reward = episodes, reward
        self._seed, self._next_replication = episodes.seed, episodes.replication
        self._stepper, _ = episodes.begin(episodes.seed, episodes.replication, None)
        self._requests = self._left = 0
        self._blocked = self._masked = self._amount = self._amount_blocked = 0
        self.network = episodes.network
        described = describe_observation(self._stepper.menu, self.network)
        self.observation_names = [name for name, _ in described]
        highest = np.array([bound for _, bound in described], np.float32)
        self.observation_space = gymnasium.spaces.Box(np.zeros_like(highest), highest)
        self.action_space = gymnasium.spaces.Discrete(len(self._stepper.menu.arrays.mask))

        def another(**_: Any) -> GroomingEnv:
            return GroomingEnv(episodes, reward)

        # Gymnasium's tools make further environments from the spec.
        self.spec = EnvSpec("wdmgroom/Grooming-v0", entry_point=another)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Begin the next replication; with a `seed`, the first of an experiment with that seed.

        The requests of the warm-up each take their first allowed action.
        """
        if options:
            raise InputError("reset() has none. Give them to make_env().", repr(options), "options")
        super().reset(seed=seed)
        if seed is not None:
            self._seed, self._next_replication = seed, 1
        self._left = 0
        stepper, stream = self._episodes.begin(self._seed, self._next_replication, self._stepper)
        self._stepper = stepper
        self._next_replication += 1
        for _ in range(stream.warmup):
            stepper.step(int(stepper.menu.arrays.mask.argmax()))
        self._requests = self._left = stream.requests
        self._blocked = self._masked = self._amount = self._amount_blocked = 0
        arrays = stepper.menu.arrays
        return arrays.observation.copy(), {"action_mask": arrays.mask.copy()}

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Serve the waiting request. A masked action blocks it, and sets `info["masked"]`."""
        if not self._left:
            raise gymnasium.error.ResetNeeded("No episode is under way. Call reset().")
        stepper = self._stepper
        mask = stepper.menu.arrays.mask
        chosen = as_action(action, len(mask))
        if chosen is None:
            raise InputError(
                f"use a whole number from 0 to {len(mask) - 1}.", repr(action), "action"
            )
        is_masked = not mask.item(chosen)
        is_blocked = is_masked or chosen == len(mask) - 1
        if self._reward is None:
            reward = -1.0 if is_blocked else 1.0
        else:
            reward = _as_number(self._reward(self._decision(chosen, is_blocked)))
        rate = stepper.waiting()[4]
        # If a plugin fails in the middle of the step, the episode is over.
        left, self._left = self._left - 1, 0
        stepper.step(chosen)
        self._left = left
        self._amount += rate
        if is_blocked:
            self._blocked += 1
            self._masked += is_masked
            self._amount_blocked += rate
        info = {"action_mask": mask.copy(), "blocked": is_blocked, "masked": is_masked}
        if not left:
            info |= self._totals()
        return stepper.menu.arrays.observation.copy(), reward, False, not left, info

    def action_masks(self) -> NDArray[np.bool_]:
        """Which actions are allowed now, as sb3-contrib's MaskablePPO asks for it."""
        return self._stepper.menu.arrays.mask.astype(bool)

    def _decision(self, action: int, is_blocked: bool) -> Decision:
        _, holding, source, target, rate, position = self._stepper.waiting()
        arrays, service = self._stepper.menu.arrays, self._stepper.services[position]
        row = Agent.table(arrays.observation, arrays.mask)[action]
        return Decision(
            carried=not is_blocked,
            action=action,
            features=dict(zip(Agent.FEATURES, row.tolist(), strict=True)),
            source=self.network.nodes[source].name,
            target=self.network.nodes[target].name,
            rate=rate,
            holding=holding,
            class_=service.class_,
            revenue=service.revenue,
        )

    def _totals(self) -> dict[str, Any]:
        return {
            "blocking": self._blocked / self._requests,
            "bandwidth_blocking": self._amount_blocked / self._amount,
            "masked_actions": self._masked,
        }


def _as_number(reward: object) -> float:
    if not isinstance(reward, Real | np.bool_) or not math.isfinite(reward):
        raise InputError(f"returned {reward!r:.60}; return a finite number.", key="reward")
    return float(reward)
