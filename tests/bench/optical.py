"""The flexible grid: speed beside a plain Python loop, memory, and the cost of modes."""

import heapq
import itertools
import random
import sys

from measuring import ROOT, best_time, report, run_text, times_in_turns

import wdmgroom
from wdmgroom_plugins.routers import KShortest

sys.path.append(str(ROOT / "experiments" / "benchmarks"))
import rmsa

NSFNET = rmsa.HERE / "nsfnet.csv"
SETTING = rmsa.SETTINGS["deeprmsa"]
LOAD = 250 * SETTING.load_factor


def candidate_table(network):
    """For each pair: the links of each of its paths, and what a slot holds on that path."""
    positions = {ends: position for position, ends in enumerate(network.links_by_ends)}
    paths, table = KShortest(k=5).candidates(network).paths, []
    for source, target in itertools.permutations([node.name for node in network.nodes], 2):
        table.append([])
        for path in paths(source, target):
            links = list(itertools.pairwise(path))
            km = sum(network.links_by_ends[ends].km for ends in links)
            per_slot = max(mode.slot_capacity for mode in network.modes if km <= (mode.reach or km))
            table[-1].append(([positions[ends] for ends in links], per_slot))
    return table


def plain_ksp_ff(network, table, requests):
    """Each link's spectrum is one integer. Returns the share blocked."""
    rng, free = random.Random(1), [(1 << link.wavelengths) - 1 for link in network.links]
    now, departures, blocked = 0.0, [], 0
    for _ in range(requests):
        now += rng.expovariate(LOAD)
        while departures and departures[0][0] <= now:
            _, links, slots = heapq.heappop(departures)
            for link in links:
                free[link] |= slots
        rate = 1000 * (25 + int(76 * rng.random()))
        for links, per_slot in table[int(len(table) * rng.random())]:
            width, starts = -(-rate // per_slot) + 1, -1
            for link in links:
                starts &= free[link]
            for _ in range(width - 1):
                starts &= starts >> 1
            if starts:
                slots = (starts & -starts) * ((1 << width) - 1)
                for link in links:
                    free[link] ^= slots
                heapq.heappush(departures, (now + rng.expovariate(1), links, slots))
                break
        else:
            blocked += 1
    return blocked / requests


def flexible_grid():
    """Each side draws its own requests, and has its paths already. They take turns."""
    problems = {
        method: wdmgroom.make_problem(
            NSFNET, multiplexing=False, **SETTING.network, **rmsa.METHODS[method]
        )
        for method in ("K=5 km", "least-spectrum")
    }
    network, registry = problems["K=5 km"].network, wdmgroom.Registry()
    table = candidate_table(network)

    def ours(method, requests):
        traffic = {
            "type": "poisson",
            "load": LOAD,
            "mix": SETTING.mix,
            "requests": requests,
            "warmup": rmsa.WARMUP,
        }
        return wdmgroom.simulate(problems[method], traffic, plugins=registry)["blocking"]

    sides = {
        "plain Python KSP-FF": (200_000, lambda count: plain_ksp_ff(network, table, count), None),
        "our KSP-FF": (1_000_000, lambda count: ours("K=5 km", count), 5),
        "least-spectrum": (300_000, lambda count: ours("least-spectrum", count), 0.5),
    }
    speeds, blocking = dict.fromkeys(sides, 0), {}
    for _, (name, (count, work, _)) in itertools.product(range(5), sides.items()):
        seconds, blocking[name] = best_time(lambda work=work, count=count: work(count))
        speeds[name] = max(speeds[name], count / seconds)
    for name, (_, _, target) in sides.items():
        ratio = speeds[name] / speeds["plain Python KSP-FF"]
        measured = (
            f"{speeds[name]:,.0f} requests/s at {blocking[name]:.1%} blocking: {ratio:.2f} times"
        )
        report(
            f"NSFNET, 100 slots, {name}",
            measured,
            *([f"{target} times", ratio >= target] if target else []),
        )


def flexible_memory():
    study = """
    network = {{ topology = '{}', slots = 100, modes = "elastic", multiplexing = false }}
    solve.policy = "least-spectrum"
    [traffic]
    type = "poisson"
    load = 170
    requests = {}
    mix = {{ least = "25G", most = "100G", step = "1G" }}
    """
    few, many = (run_text(study.format(NSFNET, requests))[1] for requests in (200_000, 2_000_000))
    report(
        "least-spectrum, 200,000 and 2,000,000 requests",
        f"{few:.0f} and {many:.0f} MB",
        "flat",
        many < 1.05 * few,
    )


def modes():
    classes = [{"rate": "10G", "most": 4}, {"rate": "100G", "most": 2}]
    traffic = {"type": "random", "count": 2000, "classes": classes}
    fixed, flexible = times_in_turns(
        [
            wdmgroom.make_problem(
                "topohub:sndlib/germany50", traffic, wavelengths=384, selection="MAF", **grid
            )
            for grid in ({"capacity": "400G"}, {"modes": "long-haul"})
        ]
    )
    measured = (
        f"{flexible:.3f} s against {fixed:.3f} s on a fixed grid: {flexible / fixed:.1f} times"
    )
    report("germany50, 384 slots, nine modes, MAF", measured, "10 times", flexible < 10 * fixed)
