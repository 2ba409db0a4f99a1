"""How tight the bounds are on large networks, and how long they take on one core."""

import sys

from measuring import ROOT, best_time, report

import wdmgroom
from wdmgroom_plugins.methods import Greedy

sys.path.append(str(ROOT / "tests"))
from support import SHARED, rwa

# A topology, its demands, and the bound that leaves the search's target within its gap.
LARGE = [("sndlib/germany50", 1500, 147_600), ("gabriel/275/0", 3496, 339_000)]


def large_bounds():
    for name, count, most in LARGE:
        traffic = {"type": "random", "count": count}
        options = {"wavelengths": 20, "transceivers": 20, "capacity": "OC-192"}
        plan = wdmgroom.solve(f"topohub:{name}", traffic, **options)
        seconds, bound = best_time(lambda plan=plan: wdmgroom.find_bound(plan))
        measures = wdmgroom.measure(plan)
        report(
            f"Bound on throughput, {name}",
            f"{bound:,} in {seconds:.1f} s; LCF {measures.carried:,} of {measures.offered:,}",
            f"{most:,} in 15 s",
            bound <= most and seconds <= 15,
        )


def wavelength_bounds():
    folder = SHARED / "benchmarks" / "rwa"
    if not folder.is_dir():
        report("Bound on wavelengths", f"skipped: {folder} is absent")
        return
    found = {"yes": [], "no": []}
    for name, row in rwa.best_known(folder).items():
        problem, best = rwa.instance(folder, name)
        plan = Greedy().solve(problem)
        seconds, bound = best_time(lambda plan=plan: wdmgroom.find_bound(plan, "wavelengths"))
        found[row["proven"]].append((bound / best, seconds))
    for title, proven in (("set W", "yes"), ("sets Y and Z", "no")):
        shares, times = zip(*found[proven], strict=True)
        measured = (
            f"the best known value of {shares.count(1)} of {len(shares)}, and at worst "
            f"{1 - min(shares):.1%} below; at most {max(times):.1f} s"
        )
        target = ("every optimum, in 2 s", set(shares) == {1} and max(times) <= 2)
        report(f"Bound on wavelengths, {title}", measured, *(target if proven == "yes" else ()))
