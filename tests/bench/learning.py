"""The learning environment: steps a second, beside the requests of a plain Python KSP-FF."""

import math

from measuring import best_time, report

import optical
import wdmgroom

STEPS, REQUESTS = 100_000, 200_000


def _episode(env):
    """Takes the first allowed action. The reset, with its warm-up, is part of the time."""
    _, info = env.reset()
    for _ in range(STEPS):
        *_, info = env.step(info["action_mask"].argmax())
    return info["blocking"]


def steps():
    """The two sides take turns."""
    traffic = {"type": "poisson", "load": optical.LOAD, "mix": optical.SETTING.mix}
    traffic |= {"requests": STEPS, "warmup": optical.rmsa.WARMUP}
    env = wdmgroom.make_env(optical.NSFNET, traffic, multiplexing=False, **optical.SETTING.network)
    table = optical.candidate_table(env.network)
    ours = plain = math.inf
    for _ in range(5):
        seconds, blocking = best_time(lambda: _episode(env))
        ours = min(ours, seconds / STEPS)
        seconds, _ = best_time(lambda: optical.plain_ksp_ff(env.network, table, REQUESTS))
        plain = min(plain, seconds / REQUESTS)
    report("NSFNET, 100 slots, plain Python KSP-FF", f"{1 / plain:,.0f} requests/s")
    measured = f"{1 / ours:,.0f} steps/s at {blocking:.1%} blocking: {plain / ours:.2f} times"
    report("NSFNET, 100 slots, the environment", measured, "a sixth", 6 * plain >= ours)
