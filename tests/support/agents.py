"""Settings for the learning environment, and ways of playing in it."""

import attrs
import numpy as np

import wdmgroom

GRID = {"wavelengths": 3, "capacity": "OC-48"}
GROOMED = {"type": "poisson", "load": 250, "mix": {"OC-3": 2, "OC-12": 2, "OC-48": 1}}
ELASTIC = {"type": "poisson", "load": 60, "mix": {"least": "25G", "most": "100G", "step": "25G"}}
LENGTH = {"requests": 400, "warmup": 200}
FLEXIBLE = {"slots": 70, "modes": "elastic", "multiplexing": False}
UNLIKE = {
    "transceivers": 6,
    "node": {
        "Houston": {"transceivers": 2, "conversion": "full"},
        "Seattle": {"grooming": "none"},
        "Pittsburgh": {"grooming": {"type": "switch", "capacity": "OC-48"}},
    },
}
BARRING_FORMULA = {"type": "weights", "wavelength_link": "inf if utilization > 0.5 else 1"}
LIMITED = {"classes": {"near": {"max_km": 3000, "revenue": 5}, "far": {"max_hops": 1}}}


class Barring:
    """Reads the state, and bars the links that are over half full."""

    def weights(self):
        return wdmgroom.Weights(
            wavelength_link=lambda edges, state: np.where(edges.utilization > 0.5, np.inf, 1)
        )


# For each: the traffic on NSFNET, and the keywords.
SETTINGS = {
    "grooming": (GROOMED, GRID),
    "duplex": (GROOMED, GRID | {"duplex": True}),
    "fibers": (GROOMED | {"load": 400}, GRID | {"wavelengths": 2, "fibers": 2}),
    "converters": (GROOMED, GRID | {"conversion": "full"}),
    "unlike nodes": (GROOMED, GRID | UNLIKE),
    "limits": (GROOMED | {"classes": {"near": 1, "far": 1}}, GRID | LIMITED),
    "modes": (ELASTIC | {"load": 250}, FLEXIBLE),
    "groomed modes": (
        ELASTIC,
        {"slots": 16, "modes": "zr-plus", "regenerators": 2, "duplex": True},
    ),
    "random fit": (GROOMED, GRID | {"routing": {"type": "k-shortest", "k": 2, "fit": "random"}}),
    "barred links": (GROOMED, GRID | {"policy": Barring()}),
    "formula": (GROOMED, GRID | {"policy": BARRING_FORMULA}),
}


@attrs.frozen(kw_only=True)
class FirstAllowed(wdmgroom.Agent):
    """Takes the first action that the mask allows."""

    def act(self, observation, mask):
        return mask.argmax()


def play(env, act=lambda observation, mask: mask.argmax(), **reset):
    """One episode: each observation that was acted on, each reward, and each step's info."""
    observation, _ = env.reset(**reset)
    observations, rewards, infos, is_over = [], [], [], False
    while not is_over:
        observations.append(observation)
        observation, reward, _, is_over, info = env.step(act(observation, env.action_masks()))
        rewards.append(reward)
        infos.append(info)
    return np.array(observations), rewards, infos
