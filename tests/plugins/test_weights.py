"""What weight functions are shown, and what happens when plugins misbehave."""

import attrs
import numpy as np
import pytest

import wdmgroom
from support import LINE
from wdmgroom import Constant, Weights

LINKS = [("A", "B", 10), {"source": "B", "target": "C", "km": 20, "fibers": 2}]
DEMANDS = [("A", "C", 12, 1), ("A", "C", 3, 2)]


def policy(**weights):
    @attrs.frozen
    class Mine:
        def weights(self):
            return Weights(**weights)

    return Mine()


def solve(demands=DEMANDS, links=LINKS, **options):
    options = {"wavelengths": 2, "capacity": 48, "transceivers": 4, "selection": "given"} | options
    return wdmgroom.solve(links, demands, **options)


def last_seen(kind, read, **options):
    seen = []
    solve(
        policy=policy(**{kind: lambda edges, state: seen.append(read(edges, state)) or 1}),
        **options,
    )
    return seen[-1]


def columns(*names):
    return lambda edges, _: list(
        zip(*(getattr(edges, name).tolist() for name in names), strict=True)
    )


def test_wavelength_link_columns():
    read = columns("source", "target", "km", "utilization", "free_wavelengths", "residual", "rate")
    assert last_seen("wavelength_link", read) == [
        ("A", "B", 10, 0.5, 1, 48, 3),
        ("B", "A", 10, 0, 2, 48, 3),
        ("B", "C", 20, 0.25, 3, 48, 3),
        ("C", "B", 20, 0, 4, 48, 3),
    ]


def test_lightpath_columns():
    read = columns("source", "target", "km", "links", "capacity", "residual", "utilization")
    assert last_seen("lightpath", read, grooming="none") == [("A", "C", 30, 2, 48, 36, 0.25)]


def test_node_columns():
    read = columns("node", "utilization", "free_transmitters", "free_receivers")
    assert last_seen("transmitter", read) == [("A", 0.25, 3, 4), ("B", 0, 4, 4), ("C", 0, 4, 3)]


def test_converter_rows_are_the_possible_conversions():
    node = {"B": {"conversion": {"type": "pairs", "pairs": [[2, 1]]}}}
    assert last_seen("converter", columns("node", "wavelength", "to_wavelength"), node=node) == [
        ("B", 2, 1)
    ]


def test_the_state():
    def read(_, state):
        shares = state.wavelength_utilization, state.transceiver_utilization
        return state.demand, shares, state.free_receivers.tolist(), state.free_converters.tolist()

    assert last_seen("mux", read) == (
        wdmgroom.Demand("A", "C", 3, 2),
        (2 / 12, 2 / 24),
        [4, 4, 3],
        [0, 0, 0],
    )


def test_a_weight_may_prefer_a_wavelength_and_bar_an_edge():
    high = policy(transmitter=lambda e, s: 1 / e.wavelength)
    assert solve(policy=high).lightpaths[0].wavelengths == (2, 2)
    barred = policy(wavelength_link=lambda e, s: np.where(e.target == "C", np.inf, 1))
    assert solve(policy=barred).lightpaths == ()


def test_a_constant_runs_once():
    calls = []
    solve(policy=policy(wavelength_link=Constant(lambda e, s: calls.append(1) or e.km)))
    assert calls == [1]


def test_an_edge_that_is_used_up_may_have_any_weight():
    weight = policy(wavelength_link=lambda e, s: e.free_wavelengths / e.free_wavelengths)
    assert len(solve([("A", "B", 48, 3)], policy=weight).lightpaths) == 2


def overwrite(edges, _):
    edges.utilization[0] = 1


def unlock_and_overwrite(edges, state):
    for column in [*(getattr(edges, name) for name in dir(edges)), state.free_transmitters]:
        for array in (column, column.base):
            if array is not None:
                array.flags.writeable = True
                array[...] = 0
    return 10


@pytest.mark.parametrize(
    ("weight", "message"),
    [
        (
            lambda e, s: 1 / 0,
            r"raised ZeroDivisionError: .*test_weights.py, line \d+\) in its wavelength_link",
        ),
        (
            lambda e, s: 15 - e.km,
            "returned the negative weight -5 for the wavelength_link edge B -> C",
        ),
        (lambda e, s: e.km * np.nan, "returned NaN for the wavelength_link edge A -> B"),
        (
            lambda e, s: np.ones(3),
            r"returned an array of shape \(3,\) .* one for each of the 4 edges",
        ),
        (lambda e, s: np.ones((4, 1)), r"returned an array of shape \(4, 1\)"),
        (lambda e, s: None, "returned None as its wavelength_link weight"),
        (lambda e, s: "7", "returned '7'"),
        (lambda e, s: e.utilisation, "no column 'utilisation'. Did you mean \"utilization\""),
        (Constant(lambda e, s: e.utilization), "a Constant weight cannot read it"),
        (Constant(lambda e, s: s.demand.rate), "a Constant weight cannot read it"),
        (overwrite, "read-only"),
        (lambda e, s: setattr(s, "network", None), "raised AttributeError"),
        (-1, "the wavelength_link weight is -1"),
        (float("nan"), "the wavelength_link weight is nan"),
    ],
)
def test_a_bad_weight_names_its_policy(weight, message):
    mine = policy(wavelength_link=weight)
    registry = wdmgroom.Registry().register(policies={"mine": type(mine)})
    with pytest.raises(
        wdmgroom.PluginError, match=f'^the policy "mine" from Registry.register .*{message}'
    ):
        solve(policy="mine", plugins=registry)


def test_a_policy_cannot_reach_the_state_through_its_columns():
    for kind in ("wavelength_link", "lightpath", "transmitter"):
        assert solve(policy=policy(**{kind: unlock_and_overwrite})) == solve(
            policy=policy(**{kind: 10})
        )


def test_a_policy_that_needs_an_unknown_length_says_so():
    with pytest.raises(wdmgroom.InputError, match="length of the link A -> B is unknown"):
        solve(links=LINE, policy={"type": "weights", "km": 1})


def plugin(**methods):
    return attrs.frozen(type("Mine", (), methods))()


def overloaded(self, problem):
    demands = [
        wdmgroom.RoutedDemand("A", "C", d.rate, d.count, [wdmgroom.Route(1, [7])])
        for d in problem.demands
    ]
    return wdmgroom.Plan(problem.network, [], demands)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"policy": plugin(weights=lambda self: {})}, "policy .* return a Weights"),
        (
            {"selection": plugin(order=lambda self, d: [0, 0])},
            "selection scheme .* each row, 0 to 1 once",
        ),
        ({"selection": plugin(choose=lambda self, d: 2)}, "selection scheme .* a row from 0 to 1"),
        (
            {"selection": plugin(choose=lambda self, d: d.size)},
            "selection scheme .* no column 'size'",
        ),
        (
            {"selection": plugin(choose=lambda self, d: d.count.fill(0))},
            "selection scheme .*read-only",
        ),
        (
            {"conversion": plugin(converters=lambda self, w: [(1, 2)])},
            "conversion model .* ConverterPool belongs",
        ),
        (
            {"grooming": plugin(grooming_ports=lambda self: 3)},
            "grooming model .* return a GroomingPorts",
        ),
        (
            {"transceivers": plugin(pools=lambda self, w: [][0])},
            "transceiver model .* raised IndexError",
        ),
        (
            {"demands": plugin(demands=lambda self, c: [1])},
            "traffic model .* Demand or DemandRecord",
        ),
        ({"method": plugin(solve=overloaded)}, "method .* infeasible plan: route"),
        (
            {"method": plugin(solve=lambda self, p: wdmgroom.Plan(p.network, [], []))},
            "method .* other demands",
        ),
    ],
)
def test_other_kinds_of_plugin_are_named_too(options, message):
    with pytest.raises(wdmgroom.PluginError, match=f"^the {message}") as caught:
        solve(**options)
    assert '"Mine"' in str(caught.value)


def test_load_aware_goes_round_a_busy_link_where_min_th_does_not():
    def routes(name):
        plan = solve([("A", "C", 48, 2)], [*LINE, ("A", "C")], policy=name)
        return ["".join(it.nodes) for it in plan.lightpaths]

    assert (routes("MinTH"), routes("load-aware")) == (["AC", "AC"], ["AC", "ABC"])


@pytest.mark.parametrize(("transceivers", "lightpaths"), [(20, 5), (3, 4)])
def test_adaptive_grooms_once_transceivers_are_scarce(transceivers, lightpaths):
    demands = [("A", "B", 1), ("B", "C", 1), ("A", "D", 48), ("D", "C", 48), ("A", "C", 1)]
    adaptive = {"type": "adaptive", "threshold": 0.1, "transceiver": 2000}
    plan = solve(
        demands,
        [*LINE, ("A", "D"), ("D", "C")],
        wavelengths=20,
        transceivers=transceivers,
        policy=adaptive,
    )
    assert len(plan.lightpaths) == lightpaths


def test_frugal_weighs_a_lightpath_by_its_links_and_grooming_by_the_rate():
    options = {"wavelengths": 2, "capacity": 192, "policy": "frugal"}
    groomer = wdmgroom.OnlineGroomer(wdmgroom.make_problem([*LINE, ("C", "D")], **options))
    groomer.offer("A", "C", 1)
    groomer.offer("C", "D", 1)
    # Over two links and then one, with a change of lightpaths between.
    assert groomer.find("A", "D", 3).weight == 21 + 60 + 11
    # A new lightpath, over three links that are half in use.
    assert groomer.find("A", "D", 12).weight == 20 + 3 * 35 + 20
