"""Each rule refuses a plan that breaks it, and that alone."""

import json

import pytest

import wdmgroom


@pytest.fixture
def plan():
    """A feasible plan, written out in full so that it owes nothing to the engine."""
    tunable = [{"size": 2, "wavelengths": None}]

    def node(name, **equipment):
        return {
            "name": name,
            "equipment": {"transmitters": tunable, "receivers": tunable, **equipment},
        }

    def demand(source, target, count, lightpaths):
        routes = [{"count": count, "lightpaths": lightpaths}]
        return {"source": source, "target": target, "rate": 12, "count": count, "routes": routes}

    links = [
        {"source": a, "target": b, "wavelengths": 3, "capacity": 48} for a, b in ("AB", "BC", "CD")
    ]
    nodes = [
        node("A"),
        node("B", converters=[{"size": 1, "conversions": [[[1, 3], [2, 1]]]}]),
        node("C", grooming_ports={"inputs": 1, "outputs": 1}),
        node("D"),
    ]
    return {
        "format": "wdmgroom-plan",
        "version": 1,
        "network": {"unit": "OC-1", "nodes": nodes, "links": links},
        "lightpaths": [
            {"id": 0, "nodes": ["A", "B", "C"], "wavelengths": [1, 2]},
            {"id": 1, "nodes": ["C", "D"], "wavelengths": [1]},
            {"id": 2, "nodes": ["A", "B", "C"], "wavelengths": [3, 3]},
        ],
        "demands": [
            demand("A", "D", 2, [0, 1]),
            demand("A", "C", 2, [0]),
            demand("A", "C", 1, [2]),
        ],
    }


def edit(plan, changes):
    for path, value in changes.items():
        *parents, last = [int(it) if it.isdecimal() else it for it in path.split(".")]
        holder = plan
        for parent in parents:
            holder = holder[parent]
        holder[last] = value
    return json.dumps(plan)


BREACHES = [
    ("ids", {"lightpaths.2.id": 0, "demands.2.routes": []}),
    ("continuity", {"lightpaths.2.nodes": ["A", "C"], "lightpaths.2.wavelengths": [3]}),
    ("continuity", {"lightpaths.2.nodes": ["C", "B", "A"], "demands.2.routes": []}),
    ("continuity", {"lightpaths.2.wavelengths": [3]}),
    ("continuity", {"lightpaths.2.nodes": [], "demands.2.routes": []}),
    ("wavelength", {"lightpaths.1.wavelengths": [4]}),
    ("wavelength", {"lightpaths.1.wavelengths": [0]}),
    ("clash", {"lightpaths.2.wavelengths": [2, 2]}),
    ("conversion", {"lightpaths.2.wavelengths": [2, 3]}),
    ("converters", {"lightpaths.2.wavelengths": [3, 1]}),
    ("transmitters", {"network.nodes.0.equipment.transmitters": [{"size": 1}]}),
    ("transmitters", {"network.nodes.0.equipment.transmitters": [{"size": 2, "wavelengths": [1]}]}),
    (
        "receivers",
        {"network.nodes.2.equipment.receivers": [{"size": 1}, {"size": 1, "wavelengths": [1]}]},
    ),
    ("grooming", {"network.nodes.2.equipment.grooming_ports.outputs": 0}),
    ("grooming", {"demands.2.target": "D", "demands.2.routes.0.lightpaths": [2, 1]}),
    ("capacity", {"demands.1.rate": 13}),
    ("capacity", {"network.links.1.capacity": 47}),
    ("route", {"demands.0.routes.0.lightpaths": [0]}),
    ("route", {"demands.0.routes.0.lightpaths": [1]}),
    ("route", {"demands.0.routes.0.lightpaths": []}),
    ("route", {"demands.2.routes.0.lightpaths": [9]}),
    ("route", {"demands.2.routes.0.count": -1}),
    ("demand", {"demands.2.routes.0.count": 2}),
    ("demand", {"demands.2.rate": -12}),
    ("demand", {"demands.2.target": "Z", "demands.2.routes": []}),
]


def test_the_plan_is_feasible(plan, write, cli):
    result = cli("verify", write("plan.json", edit(plan, {})))
    assert (result.code, result.out.split(": ")[-1]) == (0, "feasible\n")


@pytest.mark.parametrize(("rule", "changes"), BREACHES)
def test_a_broken_rule_is_named(plan, write, cli, rule, changes):
    path = write("plan.json", edit(plan, changes))
    assert {violation.rule for violation in wdmgroom.verify_plan(path)} == {rule}
    result = cli("verify", path)
    assert result.code == 1
    assert result.out.startswith(f"{rule}: ")


@pytest.mark.parametrize(
    "changes",
    [
        {"lightpaths.2.wavelengths": [2, 2], "network.links.1.fibers": 2},
        # First come, first served would give wavelength 1 the only pool that can serve 3.
        {
            "network.nodes.0.equipment.transmitters": [
                {"size": 1, "wavelengths": [1, 3]},
                {"size": 1, "wavelengths": [1, 2]},
            ]
        },
    ],
)
def test_what_only_looks_like_a_breach_is_accepted(plan, write, changes):
    assert wdmgroom.verify_plan(write("plan.json", edit(plan, changes))) == []


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 2}, "Upgrade"),
        ({"format": "other"}, "wdmgroom-plan"),
        ({"lightpaths.1.wavelengths": [1.5]}, "lightpaths[1].wavelengths[0] = 1.5"),
        ({"network.links.0.fibres": 2}, 'Did you mean "fibers"'),
    ],
)
def test_a_file_that_is_no_plan_is_bad_input(plan, write, cli, changes, message):
    result = cli("verify", write("plan.json", edit(plan, changes)))
    assert result.code == 2
    assert "plan.json" in result.err
    assert message in result.err


def test_measures(plan, write):
    plan = wdmgroom.load_plan(write("plan.json", edit(plan, {"demands.2.count": 4})))
    it = wdmgroom.measure(plan)
    assert (it.offered, it.carried, it.lightpaths, it.wavelength_links) == (96, 60, 3, 5)
    assert (it.throughput, it.mean_hops) == (60 / 96, 7 / 5)
    assert (it.equipment["B"].converters, it.equipment["C"].grooming_inputs) == (1, 1)


def test_a_plan_survives_its_file(plan, write):
    loaded = wdmgroom.load_plan(write("plan.json", edit(plan, {})))
    wdmgroom.save_plan(loaded, "again.json")
    assert wdmgroom.load_plan("again.json") == loaded
