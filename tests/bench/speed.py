"""Solving time against the baselines, on one core."""

import importlib.util
import tracemalloc

import literal
import peer
from measuring import (
    ROOT,
    best_time,
    report,
    run_text,
    scratch_folder,
    solving_time,
    times_in_turns,
    whole_process,
)

import wdmgroom
from wdmgroom_plugins.methods import Greedy

LARGE = """
network = { topology = "topohub:gabriel/275/0", wavelengths = 20, capacity = "OC-192" }
nodes.transceivers = 20
traffic = { type = "random", count = 3496 }
"""


def problem(topology, wavelengths, traffic="random", **options):
    return wdmgroom.make_problem(
        topology, traffic, wavelengths=wavelengths, capacity="OC-192", **options
    )


def large():
    traffic = {"type": "random", "count": 3496}
    maf = problem("topohub:gabriel/275/0", 20, traffic, transceivers=20, selection="MAF")
    (ours, carried), (theirs, their_carried) = (
        solving_time(maf),
        best_time(lambda: literal.maf(maf)),
    )
    measured = f"{ours:.2f} s; literal {theirs:.0f} s: {theirs / ours:.0f} times"
    measured += f" (carried {carried:,} and {their_carried:,})"
    report("275 nodes, MAF", measured, "100 times", theirs / ours >= 100)
    _, megabytes, (run,) = run_text(LARGE)
    measured = (
        f"{run['seconds']:.1f} s, {run['seconds'] / theirs:.2f} of literal MAF; {megabytes:.0f} MB"
    )
    report(
        "275 nodes, exact LCF",
        measured,
        "0.2; 500 MB",
        run["seconds"] <= theirs / 5 and megabytes < 500,
    )


def nsfnet():
    for policy in ("MinTH", "MinLP", "MinWL"):
        lcf = problem("nsfnet", 32, transceivers=32, policy=policy)
        ours, theirs = solving_time(lcf, 9)[0], best_time(lambda lcf=lcf: literal.lcf(lcf))[0]
        measured = f"{ours * 1000:.0f} ms; literal {theirs:.0f} s: {theirs / ours:.0f} times"
        report(f"NSFNET, LCF, {policy}", measured, "500 times", theirs / ours >= 500)


def dynamic():
    study = """
    network = { topology = "nsfnet", wavelengths = 16, capacity = "OC-192" }
    traffic = { type = "poisson", load = 3100, requests = 200000, warmup = 20000 }
    sweep."solve.policy" = ["MinTH", "MinLP", "MinWL", "adaptive"]
    """
    theirs = None
    if importlib.util.find_spec("flexnetsim") is None:
        report("flexnetsim", 'not installed: pip install -e ".[bench]"')
    else:
        tries = [
            peer.requests_per_second(problem("nsfnet", 16).network, 130, 50_000) for _ in range(3)
        ]
        theirs, blocking = max(tries)
        report("flexnetsim, first fit", f"{theirs:,.0f} requests/s at {blocking:.0%} blocking")
    for run in run_text(study, "--jobs", 1)[2]:
        ours = 220_000 / run["seconds"]
        measured = f"{ours:,.0f} requests/s at {run['blocking']:.1%} blocking"
        target = ("twice flexnetsim", ours >= 2 * theirs) if theirs else ()
        report(f"Dynamic NSFNET, {run['solve.policy']}", measured, *target)


def conversion():
    for selection in ("MAF", "LCF"):
        without, full = times_in_turns(
            [
                problem("topohub:sndlib/germany50", 96, conversion=it, selection=selection)
                for it in ("none", "full")
            ]
        )
        measured = f"{full:.2f} s against {without:.2f} s without: {full / without:.2f} times"
        report(
            f"germany50, W=96, full conversion, {selection}",
            measured,
            "2 times",
            full <= 2 * without,
        )


def _curve(name, sizes, make):
    """Work is the placements made; under LCF each of them also ranks the demands that wait."""
    points, problems = [], [make(size) for size in sizes]
    for scaled, seconds in zip(problems, times_in_turns(problems), strict=True):
        tracemalloc.start()
        plan = Greedy().solve(scaled)
        megabytes = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        placements = sum(len(demand.routes) for demand in plan.demands)
        ranked = len(plan.demands) if hasattr(scaled.selection, "choose") else 1
        points.append((seconds, megabytes, placements * ranked * plan.network.wavelengths))
    shown = (
        f"{size:,}: {s:.3f} s, {mb:.0f} MB" for size, (s, mb, _) in zip(sizes, points, strict=True)
    )
    time, memory, work = (last / first for first, last in zip(points[0], points[-1], strict=True))
    measured = f"{'; '.join(shown)}. Time {time:.1f} times"
    report(name, measured, f"work {work:.1f} times", max(time, memory) <= work)


def scaling():
    def germany(demands, wavelengths, selection):
        traffic = {"type": "random", "count": demands}
        return problem("topohub:sndlib/germany50", wavelengths, traffic, selection=selection)

    for selection in ("MAF", "LCF"):
        _curve(
            f"germany50, W=400, {selection}, by demands",
            (1000, 3000, 10_000),
            lambda n, s=selection: germany(n, 400, s),
        )
        _curve(
            f"germany50, 2,000 demands, {selection}, by W",
            (100, 200, 400),
            lambda w, s=selection: germany(2000, w, s),
        )


def process():
    seconds = min(whole_process("--help")[0] for _ in range(5))
    report("`--help`", f"{seconds:.2f} s", "0.3 s", seconds < 0.3)
    quickstart = ROOT / "experiments" / "quickstart.toml"
    with scratch_folder():
        # An installed package has its bytecode, whatever this shell says.
        cached = {"NUMBA_CACHE_DIR": "cache", "PYTHONDONTWRITEBYTECODE": ""}
        first, _, said = whole_process("run", quickstart, "--out", "first", **cached)
        for kind, option in (("without", "--no-report"), ("with", "--report")):
            command = ("run", quickstart, option, "--out")
            later = min(whole_process(*command, f"{kind}{n}", **cached)[0] for n in range(9))
            report(f"The quickstart {kind} its report", f"{later:.1f} s", "3 s", later < 3)
    report(
        "The same, compiling",
        f"{first:.0f} s",
        "30 s, and says so",
        first < 30 and "Compiling" in said,
    )
