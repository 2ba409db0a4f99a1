"""The search on published and large cases, with one core. Each part takes a few minutes at most."""

import statistics
import sys

import attrs
from measuring import ROOT, best_time, report
from quality import PAPERS_ILP

import wdmgroom
from wdmgroom_plugins.methods import Greedy, Search

sys.path.append(str(ROOT / "tests"))
from support import SHARED, rwa

RWA = SHARED / "benchmarks" / "rwa"
# A topology, its demands, the least gain over LCF and the widest gap.
LARGE = [("sndlib/germany50", 1500, 0.07, 0.08), ("gabriel/275/0", 3496, 0.05, 0.10)]


def _search(problem, seconds):
    """The seconds taken and the verified solution. Compiling is left out."""
    method = Search(time_limit=seconds, searches=1)
    method.warm_up(problem)
    Greedy().solve(attrs.evolve(problem, demands=problem.demands[:1]))
    taken, solution = best_time(lambda: method.solve(problem))
    assert wdmgroom.verify_plan(solution.plan) == []
    return taken, solution


def _fewest_wavelengths(is_proven, limit):
    """For each instance: the wavelengths above the best known, the status and the seconds."""
    for name, row in rwa.best_known(RWA).items():
        if (row["proven"] == "yes") == is_proven:
            problem, best = rwa.instance(RWA, name)
            seconds, solution = _search(problem, limit)
            measures = wdmgroom.measure(solution.plan)
            assert not measures.blocked
            measured = f"{measures.wavelengths}, {solution.status}, in {seconds:.1f} s"
            bettered = "; BETTERED" if measures.wavelengths < best else ""
            report(f"Fewest wavelengths, {name}", f"{measured}; best known {best}{bettered}")
            yield measures.wavelengths - best, solution.status, seconds


def set_w():
    if not RWA.is_dir():
        report("Set W", f"skipped: {RWA} is absent")
        return
    results = list(_fewest_wavelengths(is_proven=True, limit=5))
    met = sum(
        not excess and status == "optimal" and taken <= 5 for excess, status, taken in results
    )
    measured = f"{met} of {len(results)}; the slowest in {max(row[2] for row in results):.1f} s"
    report("Set W, proven optimal within 5 s", measured, "13", met == 13)


def sets_y_and_z():
    if not RWA.is_dir():
        report("Sets Y and Z", f"skipped: {RWA} is absent")
        return
    excesses = [excess for excess, _, _ in _fewest_wavelengths(is_proven=False, limit=20)]
    met, bettered = sum(excess <= 0 for excess in excesses), sum(excess < 0 for excess in excesses)
    measured = f"{met} of {len(excesses)}, and {bettered} bettered"
    report("Sets Y and Z, best known value in 20 s", measured, "11", met >= 11)


def large_throughput():
    for name, count, least_gain, widest_gap in LARGE:
        options = {"wavelengths": 20, "transceivers": 20, "capacity": "OC-192"}
        traffic = {"type": "random", "count": count}
        problem = wdmgroom.make_problem(f"topohub:{name}", traffic, **options)
        greedy = wdmgroom.measure(Greedy().solve(problem)).carried
        plan = _search(problem, 30)[1].plan
        carried, bound = wdmgroom.measure(plan).carried, wdmgroom.find_bound(plan)
        gain, gap = carried / greedy - 1, 1 - carried / bound
        report(
            f"Search, 30 s, {name}",
            f"LCF {greedy:,}, search {carried:,} ({gain:+.1%}), bound {bound:,}; gap {gap:.1%}",
            f"{least_gain:+.0%}, gap under {widest_gap:.0%}",
            gain >= least_gain and gap < widest_gap,
        )


def _six_node(transceivers, wavelengths, seconds):
    """What five seeds carry."""
    options = {"transceivers": transceivers, "wavelengths": wavelengths, "capacity": "OC-48"}
    problems = [
        wdmgroom.make_problem("six-node", "network", seed=seed, **options) for seed in range(1, 6)
    ]
    return [wdmgroom.measure(_search(problem, seconds)[1].plan).carried for problem in problems]


def six_node_quickly():
    ratios = [carried / ilp for row, ilp in PAPERS_ILP.items() for carried in _six_node(*row, 1)]
    mean = statistics.mean(ratios)
    measured = f"{mean:.2%} (least {min(ratios):.1%})"
    report("Search, 1 s, of the paper's ILP on six nodes", measured, "99.8%", mean >= 0.998)
    carried = _six_node(4, 3, 10)
    reached = sum(amount >= PAPERS_ILP[4, 3] for amount in carried)
    report("Search, 10 s, row (4,3), five seeds", carried, "946 on most", reached >= 3)
