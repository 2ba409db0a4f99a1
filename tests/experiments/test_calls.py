"""What a program may hand to `solve`, `run` and `Results`."""

import pytest

import wdmgroom
from support import LINE

OPTIONS = {"wavelengths": 1, "capacity": "OC-48"}
NETWORK = {"links": LINE, **OPTIONS}
TRAFFIC = [("A", "C", "OC-12", 5), ("B", "A", "OC-3", 2)]


def test_solve_takes_the_demands_of_a_problem_or_a_plan():
    plan = wdmgroom.solve(LINE, TRAFFIC, **OPTIONS)
    demands = wdmgroom.make_problem(LINE, TRAFFIC, **OPTIONS).demands
    mixed = [wdmgroom.Demand("a", "c", 12, 5), TRAFFIC[1]]
    for traffic in (demands, plan.demands, mixed, {"type": "list", "demands": demands}):
        assert wdmgroom.solve(LINE, traffic, **OPTIONS) == plan


def test_a_bare_number_in_a_row_is_still_of_another_family():
    with pytest.raises(wdmgroom.InputError, match="is counted in units"):
        wdmgroom.solve(LINE, [wdmgroom.Demand("A", "B", 12), ("A", "C", 12)], **OPTIONS)


@pytest.fixture
def results():
    experiment = {"network": NETWORK, "traffic": TRAFFIC, "sweep": {"network.wavelengths": [1, 2]}}
    return wdmgroom.run(experiment, "out", jobs=1, report=False)


def test_a_run_is_named_by_its_position_from_1(results):
    assert [results.plan(run).network.wavelengths for run in (1, 2, "2")] == [1, 2, 2]
    page = wdmgroom.write_report("out", run=2).read_text()
    assert f"Run {results.runs[1]['run']}. Verified." in page


@pytest.mark.parametrize("run", [0, 3, -1, True, 1.5, ""])
def test_any_other_position_is_refused(results, run):
    with pytest.raises(wdmgroom.InputError, match=r"no such run\. Give 1 to 2, or an id"):
        results.plan(run)
    with pytest.raises(wdmgroom.InputError, match="no such run"):
        wdmgroom.write_report("out", run)


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"nodes": {"grooming": None}}, "nodes.grooming"),
        ({"node": {"B": {"grooming": None}}}, "node.B.grooming"),
        ({"case": [{"nodes.grooming": None}]}, r"case\[0\].nodes.grooming"),
        ({"seed": None}, "seed"),
        ({"solve": {"method": {"type": "ilp", "time_limit": None}}}, "solve.method.time_limit"),
    ],
)
def test_none_in_an_experiment_is_left_out_with_a_warning(keys, named):
    experiment = {"network": NETWORK, "traffic": TRAFFIC, **keys}
    with pytest.warns(wdmgroom.WdmgroomWarning, match=f"^{named}: None counts as left out"):
        assert len(wdmgroom.list_runs(experiment)) == 1


def test_none_for_one_nodes_equipment_warns_in_solve_too():
    with pytest.warns(
        wdmgroom.WdmgroomWarning, match=r"node\.B\.grooming: None counts as left out"
    ):
        wdmgroom.solve(LINE, TRAFFIC, node={"B": {"grooming": None}}, **OPTIONS)


@pytest.mark.parametrize(("capacity", "rate"), [("OC-48", "OC-12"), ("ODU4", "ODU3"), (48, 5)])
def test_run_takes_our_own_demands_and_stores_them(capacity, rate):
    options = {"wavelengths": 1, "capacity": capacity}
    plan = wdmgroom.solve(LINE, [("A", "C", rate, 5)], **options)
    demands = [demand.demand for demand in plan.demands]
    for keys in (
        {"traffic": demands},
        {"traffic": {"type": "list", "demands": plan.demands}},
        {"sweep": {"traffic": [demands]}},
        {"traffic": {"type": "list"}, "case": [{"traffic.demands": demands}]},
    ):
        experiment = {"network": {"links": LINE, **options}, **keys}
        assert wdmgroom.run(experiment, "out", jobs=1, report=False).plan() == plan
        assert wdmgroom.run("out/experiment.toml", "again", jobs=1, report=False).plan() == plan
