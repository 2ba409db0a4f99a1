"""How good the search's plans are. Its experiments resume from `results/`, like any other."""

import statistics
import warnings
from collections import defaultdict

from measuring import ROOT, report

import wdmgroom

PAPERS_ILP = {(3, 3): 758, (4, 3): 946, (4, 4): 952}


def _runs(name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wdmgroom.WdmgroomWarning)
        return wdmgroom.run(ROOT / "experiments" / f"{name}.toml").runs


def _by_method(runs, *keys):
    """For each setting and replication, the run of each method."""
    groups = defaultdict(dict)
    for run in runs:
        groups[*(run[key] for key in keys), run["replication"]][
            run["solve.method"].partition("(")[0]
        ] = run
    return groups


def _mean_ratio(groups, method, column="carried"):
    return statistics.mean(it[method]["carried"] / it["ilp"][column] for it in groups)


def six_node():
    keys = ("nodes.transceivers", "network.wavelengths")
    runs = _runs("search-six-node")
    ratios = [run["carried"] / PAPERS_ILP[run[keys[0]], run[keys[1]]] for run in runs]
    measured = f"{statistics.mean(ratios):.1%} (least {min(ratios):.1%})"
    report(
        "Search, 10 s, of the paper's ILP in rows (3,3), (4,3), (4,4)",
        measured,
        "99%",
        statistics.mean(ratios) >= 0.99,
    )


def fresh_matrices():
    groups = _by_method(_runs("paper/fig6b"), "nodes.transceivers", "network.wavelengths")
    for row in dict.fromkeys(key[:2] for key in groups):
        own = [it for key, it in groups.items() if key[:2] == row]
        search, proven = (
            _mean_ratio(own, "search"),
            sum(it["ilp"]["status"] == "optimal" for it in own),
        )
        measured = (
            f"LCF {_mean_ratio(own, 'greedy'):.1%}; search {search:.1%}, and "
            f"{_mean_ratio(own, 'search', 'bound'):.1%} of the bound; {proven} of {len(own)} proven"
        )
        report(
            f"Twelve fresh matrices, T={row[0]}, W={row[1]}, of our ILP",
            measured,
            "99%",
            search >= 0.99,
        )


def gaps():
    for name, key in (
        ("search-throughput", "network.topology"),
        ("search-savings", "solve.objective"),
    ):
        groups = _by_method(_runs(name), key)
        for setting in dict.fromkeys(it for it, _ in groups):
            own = [it for (value, _), it in groups.items() if value == setting]
            column = setting if key == "solve.objective" else "carried"
            greedy, search, bound = (
                statistics.mean(it[method][what] for it in own)
                for method, what in (("greedy", column), ("search", column), ("search", "bound"))
            )
            gap = statistics.mean(it["search"]["gap"] for it in own)
            closed = (search - greedy) / (bound - greedy)
            measured = (
                f"greedy {greedy:,.1f}, search {search:,.1f} ({search / greedy - 1:+.1%}), bound "
                f"{bound:,.1f}; gap {gap:.1%}; {closed:.0%} closed"
            )
            report(
                f"Search, 30 s, {setting}",
                measured,
                *(("half the gap", closed >= 0.5) if column == "carried" else ()),
            )
