"""The shipped experiments, and the paper's claims on its own studies."""

import functools

import pytest

import wdmgroom
from support import ROOT

EXPERIMENTS = ROOT / "experiments"


@functools.cache
def summary_of(study):
    file = EXPERIMENTS / "paper" / f"{study}.toml"
    return wdmgroom.run(file, study, jobs=1, report=False).summary


def best(study, column, choose):
    summary = summary_of(study)
    assert {row["runs"] for row in summary} == {10}
    return choose(summary, key=lambda row: row[f"{column}_mean"])


@pytest.mark.parametrize(
    ("column", "policy"),
    [("wavelength_links", "MinWL"), ("lightpaths", "MinLP"), ("mean_hops", "MinTH")],
)
def test_each_policy_minimises_its_own_resource(column, policy):
    row = best("fig5b", column, min)
    assert (row["solve.policy"], row["throughput_mean"]) == (policy, 1)


def test_min_th_carries_the_most_under_blocking():
    assert best("fig5c", "carried", max)["solve.policy"] == "MinTH"


@pytest.mark.filterwarnings("ignore:the topology. rounding:wdmgroom.errors.WdmgroomWarning")
@pytest.mark.parametrize("path", sorted(EXPERIMENTS.rglob("*.toml")), ids=lambda path: path.stem)
def test_every_shipped_experiment_is_valid(path):
    assert wdmgroom.list_runs(path)


def test_the_quickstarts_summary(cli):
    result = cli("run", EXPERIMENTS / "quickstart.toml")
    words = [
        "verified",
        "carried",
        "blocked: no path",
        "lightpaths",
        "wavelength-links",
        "mean hops",
        "Equipment used",
    ]
    assert [word for word in words if word not in result.out] == []
    assert wdmgroom.verify_plan(wdmgroom.load_results("results/quickstart").plan()) == []
