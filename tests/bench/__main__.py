"""The benchmarks: `python tests/bench [NAME ...]`. They print figures, and never fail on one."""

import gc
import sys

import bounding
import exploring
import growth
import policies
import quality
import searching
import seeking
import speed
import survival

import learning
import optical

GROUPS = {
    "speed": [
        speed.large,
        speed.nsfnet,
        speed.dynamic,
        speed.conversion,
        policies.policies,
        speed.scaling,
        speed.process,
        survival.protection,
    ],
    "optical": [optical.flexible_grid, optical.flexible_memory, optical.modes],
    "learning": [learning.steps],
    "growth": [growth.sweep, growth.requests, growth.reading],
    "seeking": [seeking.coverage],
    "browser": [exploring.explorer],
    "quality": [quality.six_node, quality.fresh_matrices, quality.gaps],
    "search": [
        searching.set_w,
        searching.sets_y_and_z,
        searching.large_throughput,
        searching.six_node_quickly,
    ],
    "bounds": [bounding.large_bounds, bounding.wavelength_bounds],
}
BY_NAME = GROUPS | {it.__name__: [it] for group in GROUPS.values() for it in group}

if __name__ == "__main__":
    names = sys.argv[1:] or ["speed", "optical", "learning", "growth"]
    if not set(names) <= set(BY_NAME):
        sys.exit(f"Choose from: {', '.join(BY_NAME)}")
    # As the command does, and for the baselines too.
    gc.set_threshold(50_000)
    print("| Work | Measured | Target | |\n| --- | --- | --- | --- |")
    for name in names:
        for benchmark in BY_NAME[name]:
            benchmark()
