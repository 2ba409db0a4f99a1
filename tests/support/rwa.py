"""The classic instances of routing and wavelength assignment, from a folder of public files."""

import csv
from collections import Counter

import attrs

import wdmgroom


def best_known(folder):
    """Each instance's row of `best.csv`, by its name."""
    with (folder / "best.csv").open(encoding="utf-8") as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def instance(folder, name):
    """The problem, with wavelengths to spare, and the fewest that it is known to need."""
    row = best_known(folder)[name]
    _, arc_count, _, *nodes = (folder / row["file"]).read_text(encoding="utf-8").split()
    pairs, best = list(zip(nodes[::2], nodes[1::2], strict=True)), int(row["best_known"])
    links = [
        {"source": source, "target": target, "directed": True}
        for source, target in pairs[: int(arc_count)]
    ]
    traffic = [(*pair, 1, count) for pair, count in Counter(pairs[int(arc_count) :]).items()]
    problem = wdmgroom.make_problem(
        links, traffic, wavelengths=4 * best, capacity=1, grooming="none", selection="given"
    )
    return attrs.evolve(problem, objective="wavelengths"), best
