"""How often the interval of [seek] holds the load that Erlang B gives. Nothing is timed."""

import statistics
import sys
import tempfile
from pathlib import Path

from scipy.optimize import brentq

import wdmgroom

sys.path.append(str(Path(__file__).parents[1]))
from support.queueing import erlang_b, load_at_blocking

SEEDS = 100


def coverage():
    exact = brentq(lambda load: erlang_b(load, 8) - 0.01, 1, 9)
    for requests in (1000, 10_000):
        experiment = load_at_blocking(5, requests) | {"sweep": {"seed": range(SEEDS)}}
        with tempfile.TemporaryDirectory() as folder:
            rows = wdmgroom.run(experiment, folder, jobs=1, report=False).sought
        covering = sum(row["low"] <= exact <= row["high"] for row in rows)
        errors = [row["mean"] / exact - 1 for row in rows]
        margin = 2 * statistics.stdev(errors) / SEEDS**0.5
        print(
            f"| The load at 1% blocking, 5 replications of {requests:,} requests "
            f"| {covering} of {SEEDS} intervals hold it; the mean is off by "
            f"{statistics.fmean(errors):+.2%} ± {margin:.2%} | | |",
            flush=True,
        )
