"""Whole processes at ten times the size."""

from pathlib import Path

from measuring import best_time, report, run_text, scratch_folder

import wdmgroom

TINY = 'network = { links = [["A", "B"], ["B", "C"]], wavelengths = 2, capacity = "OC-192" }\n'
_SLACK = 1.25
_FLAT = 1.1


def _compare(work, sizes, study, *options):
    (short, small, _), (long, large, _) = (run_text(study(size), *options) for size in sizes)
    measured = f"{short:.1f} s and {long:.1f} s; {small:.0f} MB and {large:.0f} MB"
    is_met = long < 10 * _SLACK * short and large < _FLAT * small
    report(f"{sizes[0]:,} and {sizes[1]:,} {work}", measured, "linear time, flat memory", is_met)


def sweep():
    replications = (
        "replications = {}\n" + TINY.replace("{", "{{").replace("}", "}}") + "traffic = 'random'"
    )
    _compare("replications", (1000, 10_000), replications.format, "--jobs", 1)
    _compare(
        "configurations",
        (1000, 10_000),
        lambda n: f"{TINY}traffic = 'random'\nsweep.seed = {list(range(n))}",
        "--jobs",
        1,
    )


def requests():
    network = 'network = { topology = "nsfnet", wavelengths = 16, capacity = "OC-192" }\n'
    traffic = "traffic = {{ type = 'poisson', load = 3100, requests = {}, warmup = 10000 }}"
    _compare("dynamic requests", (100_000, 1_000_000), lambda n: network + traffic.format(n))


def reading():
    def read(count):
        rows = (f"{n % 1000},{n % 1000 + 1 + n % 7},OC-3,{1 + n % 5}\n" for n in range(count))
        Path("demands.csv").write_text("source,target,rate,count\n" + "".join(rows))
        links, traffic = [(n, n + 1) for n in range(1010)], {"type": "file", "path": "demands.csv"}
        return best_time(
            lambda: wdmgroom.make_problem(links, traffic, wavelengths=1, capacity="OC-48")
        )[0]

    with scratch_folder():
        short, long = read(100_000), read(1_000_000)
    report(
        "Reading 100,000 and 1,000,000 demands",
        f"{short:.1f} s and {long:.1f} s",
        "about 10 times",
        long < 10 * _SLACK * short,
    )
