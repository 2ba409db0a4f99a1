"""What weight functions and selection schemes see of switches, modes, spectrum and classes."""

import math

import attrs
import numpy as np
import pytest

import wdmgroom
from wdmgroom import Demand, Mode, RegeneratorPool, Weights

LINKS = [("A", "B", 10), ("B", "C", 20)]
GOLD = {"class_": "gold", "revenue": 2.5, "max_hops": 2, "max_km": 30}
# The third is switched at B. The last is the one that a function sees last.
TRAFFIC = [("A", "B", 1), ("B", "C", 1), ("A", "C", 3), Demand("A", "C", 1, **GOLD)]
MODES = [
    Mode("fixed", 8, slots=2, reach=25, price=5, power=70),
    Mode("elastic", slot_capacity=1, guard=1, reach=5),
]


@attrs.frozen
class Given:
    given: Weights

    def weights(self):
        return self.given


def last_seen(kind, read, modes=(), **options):
    """B has 4 back-to-back transceivers, 2 regenerators and a switch of 12."""
    seen = []
    spy = {kind: lambda edges, state: seen.append(read(edges, state)) or 1}
    at_b = {
        "transceivers": 4,
        "roadm": "back-to-back",
        "grooming": {"type": "switch", "capacity": 12},
    }
    problem = wdmgroom.make_problem(
        LINKS, TRAFFIC, wavelengths=4, capacity=12, node={"B": at_b}, **options
    )
    first, middle, last = problem.network.nodes
    equipment = attrs.evolve(middle.equipment, regenerators=[RegeneratorPool(2)])
    nodes = [first, attrs.evolve(middle, equipment=equipment), last]
    groomer = wdmgroom.Groomer(
        attrs.evolve(
            problem,
            network=attrs.evolve(problem.network, nodes=nodes, modes=modes),
            policy=Given(Weights(**{"transmitter": 100} | spy)),
        )
    )
    groomer.carry(range(len(TRAFFIC)))
    return seen[-1]


def columns(*names):
    return lambda edges, _: list(
        zip(*(getattr(edges, name).tolist() for name in names), strict=True)
    )


def test_grooming_and_regenerator_columns():
    assert last_seen("grooming", columns("node", "residual", "utilization")) == [
        ("A", math.inf, 0),
        ("B", 9, 0.25),
        ("C", math.inf, 0),
    ]
    assert last_seen("regenerator", columns("node", "utilization")) == [("B", 0)]


def test_mode_columns():
    read = columns("mode", "slots", "capacity", "reach", "price", "power")
    fixed, elastic = ("fixed", 2, 8, 25, 5, 70), ("elastic", 2, 1, 5, 0, 0)
    assert last_seen("mode", read, MODES) == [fixed, elastic] * 3
    assert last_seen("lightpath", read, MODES) == [fixed, fixed]
    assert last_seen("lightpath", read) == [("", 1, 12, math.inf, 0, 0)] * 2


def test_use_by_wavelength():
    """Two of the four fibers have a lightpath on their first two slots."""
    shares = [0.5, 0.5, 0, 0]
    assert last_seen("mux", lambda _, state: state.use_by_wavelength.tolist(), MODES) == shares
    read = columns("wavelength", "wavelength_use")
    assert last_seen("receiver", read, MODES) == list(enumerate(shares, 1)) * 3


def test_the_state_shows_what_is_left_and_the_demands_service():
    def read(_, state):
        shared = {name: left.tolist() for name, left in state.free_shared.items()}
        return state.free_switching.tolist(), state.free_regenerators.tolist(), shared, state.demand

    assert last_seen("mux", read) == (
        [math.inf, 9, math.inf],
        [0, 2, 0],
        {"transmitters": [0, 3, 0], "receivers": [0, 3, 0]},
        TRAFFIC[-1],
    )


@pytest.mark.parametrize(
    "weight",
    [
        wdmgroom.Formula("min(free_switching, 50)"),
        lambda edges, state: np.minimum(state.free_switching[edges.source_index], 50),
    ],
)
@pytest.mark.parametrize(("at_b", "left"), [("full", 50), ({"type": "switch", "capacity": 12}, 12)])
def test_a_node_without_a_switch_has_no_switching_left(weight, at_b, left):
    node = {"A": {"grooming": "none"}, "B": {"grooming": at_b}}
    policy = Given(Weights(transmitter=weight))
    problem = wdmgroom.make_problem(LINKS, wavelengths=1, capacity=12, node=node, policy=policy)
    online = wdmgroom.OnlineGroomer(problem)
    assert [online.find(source, "C", 1).weight for source in "AB"] == [0, left]


def test_the_states_random_numbers_follow_the_seed():
    def wavelengths(seed):
        policy = Given(
            Weights(receiver=lambda edges, state: state.rng.random(len(edges.wavelength)))
        )
        plan = wdmgroom.solve(
            LINKS, [("A", "B", 12, 6)], wavelengths=40, capacity=12, policy=policy, seed=seed
        )
        return [lightpath.wavelengths for lightpath in plan.lightpaths]

    assert wavelengths(1) == wavelengths(1) != wavelengths(2)


def test_a_constant_weight_of_lightpaths_has_no_random_numbers():
    weight = wdmgroom.Constant(lambda edges, state: state.rng.random())
    with pytest.raises(wdmgroom.PluginError, match="has no 'rng'"):
        wdmgroom.solve(
            LINKS, TRAFFIC, wavelengths=1, capacity=12, policy=Given(Weights(lightpath=weight))
        )


def test_the_backlog_shows_each_demands_service():
    seen = []

    class Looking:
        def order(self, demands):
            seen.extend(zip(*(getattr(demands, name).tolist() for name in GOLD), strict=True))
            return np.arange(len(demands))

    wdmgroom.solve(LINKS, TRAFFIC[2:], wavelengths=1, capacity=12, selection=Looking(), duplex=True)
    assert seen == [("", 0, math.inf, math.inf), tuple(GOLD.values())]
