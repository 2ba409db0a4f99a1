"""One link, whose blocking queueing theory gives exactly."""

from support import one_way


def erlang_b(load, servers):
    blocking = 1.0
    for count in range(1, servers + 1):
        blocking = load * blocking / (count + load * blocking)
    return blocking


def load_at_blocking(replications, requests):
    """An experiment that seeks the load at which 8 wavelengths block 1% of the requests."""
    traffic = {"type": "poisson", "pairs": [["A", "B", 1]], "mix": {"1": 1}, "warmup": 200}
    return {
        "replications": replications,
        "network": {"links": one_way(["AB"]), "wavelengths": 8, "capacity": 1},
        "traffic": traffic | {"requests": requests},
        "seek": {"key": "traffic.load", "between": [1, 9], "measure": "blocking", "at_most": 0.01},
    }
