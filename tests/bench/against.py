"""This checkout's speed beside another's: `python tests/bench/against.py OTHER [WORD ...]`.

OTHER is a folder that holds another commit, as from `git archive`. Each checkout runs in a process
of its own, and the two take turns, so that a slow spell hits both alike. Only the public API is
used. Words choose the cases whose names have them.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

ROUNDS = 5
LARGE = {"topology": "topohub:gabriel/275/0", "wavelengths": 20, "transceivers": 20}
GERMANY = {"topology": "topohub:sndlib/germany50", "wavelengths": 96}
NSFNET = {"topology": "nsfnet", "wavelengths": 32, "transceivers": 32}
SIX_NODE = {
    "topology": "six-node",
    "traffic": "network",
    "wavelengths": 3,
    "transceivers": 4,
    "capacity": "OC-48",
}
MANY = {"type": "random", "count": 3496}
DYNAMIC = {"topology": "nsfnet", "traffic": (), "wavelengths": 16}


class ByFunction:
    def weights(self):
        import wdmgroom

        return wdmgroom.Weights(
            grooming=1000,
            transmitter=20,
            receiver=20,
            lightpath=1,
            wavelength_link=lambda edges, state: 10 + 50 * edges.utilization,
        )


CASES = {
    "275 nodes, MAF": LARGE | {"traffic": MANY, "selection": "MAF"},
    "275 nodes, LCF": LARGE | {"traffic": MANY},
    "germany50, MUF, full conversion": GERMANY | {"selection": "MUF", "conversion": "full"},
    "NSFNET, LCF, MinTH": NSFNET,
    "NSFNET, LCF, MinWL": NSFNET | {"policy": "MinWL"},
    "NSFNET, MUF": NSFNET | {"selection": "MUF"},
    "NSFNET, MUF, load-aware": NSFNET | {"selection": "MUF", "policy": "load-aware"},
    "Six nodes, 1,000 iterations of search": SIX_NODE | {"iterations": 1000},
    "Dynamic, MinTH": DYNAMIC | {"requests": 200_000},
    "Dynamic, adaptive": DYNAMIC | {"requests": 10_000, "policy": "adaptive"},
    "Dynamic, a Python function": DYNAMIC | {"requests": 20_000, "policy": ByFunction()},
}


def prepared(case):
    import numpy as np

    import wdmgroom
    from wdmgroom_plugins import wdmgroom_methods

    options = {"traffic": "random", "capacity": "OC-192"} | case
    requests, iterations = options.pop("requests", 0), options.pop("iterations", 0)
    problem, methods = wdmgroom.make_problem(**options), wdmgroom_methods()
    if not requests:
        method = methods["search"](iterations=iterations) if iterations else methods["greedy"]()
        return lambda: method.solve(problem)
    rng, rates = np.random.default_rng(1), [3, 12, 48]
    sources = rng.integers(14, size=requests)
    chunk = wdmgroom.Requests(
        np.cumsum(rng.exponential(1 / 3100, requests)),
        rng.exponential(1, requests),
        sources,
        (sources + rng.integers(1, 14, requests)) % 14,
        rng.choice(rates, requests, p=[0.55, 0.3, 0.15]),
    )
    return lambda: wdmgroom.simulate(problem, wdmgroom.Stream([chunk], requests, rates=rates))


def serve():
    """Time each case that is named on the standard input: its best in a third of a second."""
    for name in sys.stdin:
        times = []
        while sum(times) < 0.3:
            # Built anew, so that nothing that a network remembers is there already.
            work = prepared(CASES[name.strip()])
            start = time.process_time()
            work()
            times.append(time.process_time() - start)
        print(min(times), flush=True)


def started(checkout):
    path = os.pathsep.join(
        str(Path(checkout).resolve() / part) for part in ("framework", "plugins")
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen(
        [sys.executable, __file__, "--serve"], env=os.environ | {"PYTHONPATH": path}, **pipes
    )


def timed(process, name):
    print(name, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def compare(other, words):
    print("| Work | This checkout | The other | Ratio |\n| --- | --- | --- | --- |")
    with started(Path(__file__).parents[2]) as here, started(other) as there:
        for name in (name for name in CASES if all(word in name for word in words)):
            rounds = [(timed(here, name), timed(there, name)) for _ in range(ROUNDS)]
            ours, theirs = map(min, zip(*rounds, strict=True))
            print(f"| {name} | {ours:.3g} s | {theirs:.3g} s | {ours / theirs:.2f} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    serve() if sys.argv[1] == "--serve" else compare(sys.argv[1], sys.argv[2:])
