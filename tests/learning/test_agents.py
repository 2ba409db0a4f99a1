"""An agent as a router."""

import attrs
import numpy as np
import pytest

import wdmgroom
from support.agents import GRID, GROOMED, LENGTH, SETTINGS, FirstAllowed, play
from wdmgroom import InputError, PluginError
from wdmgroom.testing import check_plugin

pytestmark = pytest.mark.filterwarnings("ignore::wdmgroom.errors.WdmgroomWarning")


@attrs.frozen(kw_only=True)
class Erratic(wdmgroom.Agent):
    """Takes any allowed placement, and keeps what it was shown."""

    seen: list = attrs.field(factory=list)

    def act(self, observation, mask):
        self.seen.append(observation)
        placements = np.flatnonzero(mask[:-1])
        return placements[len(self.seen) % len(placements)] if len(placements) else len(mask) - 1


@attrs.frozen(kw_only=True)
class Always(wdmgroom.Agent):
    action: object = 0

    def act(self, observation, mask):
        return self.action


def simulate(routing, traffic=GROOMED | LENGTH, options=GRID):
    return wdmgroom.simulate(
        wdmgroom.make_problem("nsfnet", **options | {"routing": routing}), traffic
    )


@pytest.mark.parametrize("name", ["unlike nodes", "limits", "modes", "random fit"])
def test_the_first_allowed_action_gives_every_column_of_k_shortest(name):
    traffic, options = SETTINGS[name]
    routing = options.get("routing", "k-shortest")
    expected = simulate(routing, traffic | LENGTH, options)
    assert simulate(FirstAllowed(routing=routing), traffic | LENGTH, options) == expected


@pytest.mark.parametrize(
    ("name", "actions"),
    [
        ("groomed modes", {}),
        ("limits", {"spectrum": True}),
        ("unlike nodes", {"policies": ["MinLP"]}),
    ],
)
def test_an_agent_sees_in_a_run_what_it_saw_in_the_environment(name, actions):
    traffic, options = SETTINGS[name]
    traffic = traffic | {"requests": 300, "warmup": 0}
    in_run, in_training = Erratic(**actions), Erratic(**actions)
    columns = simulate(in_run, traffic, options)
    env = wdmgroom.make_env("nsfnet", traffic, routing=in_training, **options)
    _, _, infos = play(env, in_training.act)
    assert np.array_equal(in_run.seen, in_training.seen)
    assert infos[-1]["blocking"] == columns["blocking"] > 0


@pytest.mark.parametrize("name", ["duplex", "fibers", "unlike nodes", "groomed modes"])
def test_whatever_allowed_actions_are_taken_the_network_keeps_its_limits(name):
    traffic, options = SETTINGS[name]
    agent = Erratic(policies=["MinLP", "MinWL"])
    problem = wdmgroom.make_problem("nsfnet", routing=agent, **options)
    online, rng = wdmgroom.OnlineGroomer(problem), np.random.default_rng(1)
    names = [node.name for node in problem.network.nodes]
    for offered in range(200):
        source, target = rng.choice(names, 2, replace=False)
        online.offer(source, target, "OC-12" if traffic["mix"] is GROOMED["mix"] else "100G")
        if offered % 4 == 3 and online.connections():
            online.release(online.connections()[0])
    assert len(online.connections()) > 5
    assert wdmgroom.verify_plan(online.copy().plan()) == []


def test_an_agent_is_compared_with_the_built_ins_in_an_experiment(tmp_path):
    experiment = {
        "replications": 2,
        "network": {"topology": "nsfnet", **GRID},
        "traffic": GROOMED | LENGTH,
        "sweep": {
            "solve.routing": ["k-shortest", FirstAllowed(policies=["MinTH"]), FirstAllowed()]
        },
    }
    runs = wdmgroom.run(experiment, tmp_path, jobs=1, report=False).runs
    fixed, helped, alike = ([run["blocking"] for run in runs[at : at + 2]] for at in (0, 2, 4))
    assert fixed == alike != helped


def test_a_request_that_the_agent_refuses_has_no_path():
    assert simulate(Always(action=6))["blocking_no_path"] == 1


@pytest.mark.parametrize("action", [0, 7, -1, None, 1.0])
def test_an_action_that_is_not_allowed_is_the_fault_of_the_plugin(action):
    with pytest.raises(PluginError, match=r"Always.* allows only 1, 2, 3, 4, 5, 6"):
        simulate(Always(action=action))


def test_the_path_of_a_policy_obeys_what_the_caller_bars():
    agent = FirstAllowed(routing="auxiliary-graph", policies=["MinLP"])
    problem = wdmgroom.make_problem([("A", "B"), ("B", "C")], routing=agent, **GRID)
    online = wdmgroom.OnlineGroomer(problem)
    assert online.offer("A", "B", "OC-3")
    assert online.offer("B", "C", "OC-3")
    assert online.find("A", "C", "OC-3").lightpaths == (0, 1)
    assert online.find("A", "C", "OC-3", multihop=False) is None


def test_an_agent_passes_the_checks_of_a_plugin():
    check_plugin(FirstAllowed(routing={"type": "k-shortest", "by": "hops"}))


def test_protection_is_refused():
    with pytest.raises(InputError, match="no backup"):
        simulate(FirstAllowed(), options=GRID | {"protection": "dedicated"})


def test_the_actions_of_an_agent_are_not_set_beside_it():
    with pytest.raises(InputError, match="give `policies` and `spectrum` to it"):
        wdmgroom.make_env("nsfnet", GROOMED, routing=FirstAllowed(), spectrum=True, **GRID)


def test_more_paths_than_the_stated_k_are_the_fault_of_the_router():
    class TooMany:
        def candidates(self, network):
            return wdmgroom.CandidatePaths(lambda *ends: [ends, ends], k=1)

    with pytest.raises(PluginError, match=r"gave 2 paths .* its k is 1"):
        wdmgroom.solve([("A", "B")], [("A", "B", "OC-3")], routing=TooMany(), **GRID)
