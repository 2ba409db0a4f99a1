"""The learning environment: its rules, and its agreement with ordinary runs."""

import subprocess
import sys
import warnings

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import wdmgroom
from support.agents import GRID, GROOMED, LENGTH, SETTINGS, UNLIKE, play
from wdmgroom import Agent, InputError

pytestmark = pytest.mark.filterwarnings("ignore::wdmgroom.errors.WdmgroomWarning")

TRIANGLE = [("A", "B", 100), ("B", "C", 200), ("A", "C", 1000)]


class Recorder:
    """A metric that keeps which requests were blocked."""

    def __init__(self):
        self.blocked = []

    def measure_outcomes(self, outcomes):
        self.blocked += outcomes.blocked.tolist()
        return {}


def small_env(**options):
    return wdmgroom.make_env("nsfnet", GROOMED | {"requests": 50, "warmup": 100}, **GRID | options)


def named(env, observation):
    return dict(zip(env.observation_names, observation.tolist(), strict=True))


def row(observation, action, actions=4):
    table = Agent.table(observation, np.ones(actions))
    return {name: value for name, value in zip(Agent.FEATURES, table[action], strict=True) if value}


@pytest.fixture
def traced(write):
    """An environment on the triangle, with two fixed paths, for rows of a trace."""

    def make(*rows, **options):
        path = write("trace.csv", "\n".join(["time,holding,source,target,rate", *rows]))
        options = {"wavelengths": 4, "capacity": "OC-48"} | options
        options.setdefault("routing", {"type": "k-shortest", "k": 2})
        return wdmgroom.make_env(TRIANGLE, {"type": "trace", "path": str(path)}, **options)

    return make


@pytest.mark.parametrize("name", SETTINGS)
def test_the_first_allowed_action_blocks_the_requests_that_k_shortest_does(name):
    traffic, options = SETTINGS[name]
    env = wdmgroom.make_env("nsfnet", traffic | LENGTH, **options)
    observations, rewards, infos = play(env)
    problem, recorder = (
        wdmgroom.make_problem("nsfnet", **{"routing": "k-shortest"} | options),
        Recorder(),
    )
    columns = wdmgroom.simulate(problem, traffic | LENGTH, metrics=[recorder])
    assert 0.01 < columns["blocking"] < 0.9
    assert [info["blocked"] for info in infos] == recorder.blocked
    assert rewards == [-1 if blocked else 1 for blocked in recorder.blocked]
    for column in ("blocking", "bandwidth_blocking"):
        assert infos[-1][column] == columns[column]
    assert all(observation in env.observation_space for observation in observations)


@pytest.mark.parametrize("policy", ["MinLP", "load-aware"])
def test_under_the_auxiliary_graph_the_first_action_is_the_path_of_the_policy(policy):
    options = GRID | UNLIKE | {"routing": "auxiliary-graph", "policy": policy}
    env, recorder = wdmgroom.make_env("nsfnet", GROOMED | LENGTH, **options), Recorder()
    observations, _, infos = play(env)
    problem = wdmgroom.make_problem("nsfnet", **options)
    wdmgroom.simulate(problem, GROOMED | LENGTH, metrics=[recorder])
    assert env.action_space.n == 2
    assert [info["blocked"] for info in infos] == recorder.blocked
    assert observations[:, env.observation_names.index("action 0: hops")].max() > 1


@pytest.mark.parametrize("options", [{}, {"policies": ["MinLP"], "spectrum": True, **UNLIKE}])
def test_it_passes_the_checks_of_gymnasium_without_a_warning(options):
    env = small_env(**options)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        check_env(env)
    assert [str(warning.message) for warning in caught] == []


def test_the_observation_is_as_documented(traced):
    unlike = {"transceivers": 4, "node": {"B": {"transceivers": "unlimited"}}}
    env = traced("0,9,A,C,OC-12", "1,9,A,C,OC-3", spectrum=True, **unlike)
    env.reset()
    observation, *_ = env.step(1)
    assert row(observation, 0) == pytest.approx(
        {"allowed": 1, "hops": 1, "links": 2, "length": 0.3, "room": 33 / 48}
    )
    new = {"allowed": 1, "hops": 1, "new_lightpaths": 1, "room": 45 / 48}
    assert row(observation, 1) == pytest.approx(
        new
        | {"links": 2, "length": 0.3, "slots": 2}
        | {"position": 2 / 4, "free": 3 / 4, "utilization": 1 / 4}
    )
    assert row(observation, 2) == pytest.approx(
        new | {"links": 1, "length": 1, "slots": 1, "position": 1 / 4, "free": 1}
    )
    assert row(observation, 3) == {"allowed": 1, "blocks": 1}
    values = named(env, observation)
    rest = {
        name: value for name, value in values.items() if not name.startswith(("action", "slot"))
    }
    assert {name: value for name, value in rest.items() if value} == {
        "rate": 3 / 48,
        "source: A": 1,
        "target: C": 1,
        "transmitters: A": 1 / 4,
        "receivers: C": 1 / 4,
        "utilization: A -> B": 1 / 4,
        "utilization: B -> C": 1 / 4,
    }
    taken = {name for name, value in values.items() if name.startswith("slot") and not value}
    assert taken == {"slot 1 free: A -> B", "slot 1 free: B -> C"}


def test_a_lightpath_in_the_middle_of_a_gap_cuts_it(traced):
    env = traced("0,9,A,B,OC-48", "1,9,A,C,OC-3")
    env.reset()
    assert row(env.step(1)[0], 1)["cuts"] == 1


def test_a_converter_is_a_relay(traced):
    rows = "0,9,A,B,OC-48", "0,1,B,C,OC-48", "0,9,B,C,OC-48", "2,9,A,C,OC-3"
    observations, _, _ = play(traced(*rows, wavelengths=2, conversion="full"))
    assert row(observations[-1], 1)["relays"] == 1


def test_a_policy_adds_an_action_that_may_change_lightpaths(traced):
    switch = {"type": "switch", "capacity": "OC-12"}
    rows = "0,9,A,B,OC-3", "0,9,B,C,OC-3", "0,9,A,C,OC-3", "0,9,A,C,OC-3"
    env = traced(*rows, policies=["MinLP"], grooming=switch)
    observations, _, _ = play(env, lambda observation, mask: 3)
    assert row(observations[2], 3, actions=5) == pytest.approx(
        {"allowed": 1, "hops": 2, "links": 2, "length": 0.3, "room": 42 / 48}
    )
    assert named(env, observations[3])["switch: B"] == 3 / 12


def test_the_class_and_revenue_of_the_request_are_shown_and_a_reward_may_use_them():
    traffic, options = SETTINGS["limits"]

    def earnings(decision):
        assert (decision.class_ == "near") == (decision.revenue == 5)
        assert decision.features["blocks"] != decision.carried
        return (decision.revenue or 0) * decision.carried

    env = wdmgroom.make_env("nsfnet", traffic | LENGTH, reward=earnings, **options)
    observations, rewards, _ = play(env)
    problem = wdmgroom.make_problem("nsfnet", routing="k-shortest", **options)
    assert sum(rewards) == wdmgroom.simulate(problem, traffic | LENGTH)["revenue"] > 0
    shown = [env.observation_names.index(name) for name in ("revenue", "class: far", "class: near")]
    assert set(map(tuple, observations[:, shown].tolist())) == {(5, 0, 1), (0, 1, 0)}


def test_a_masked_action_blocks_the_request_and_says_so(traced):
    env = traced("0,9,A,C,OC-12", "1,9,A,C,OC-12")
    first, info = env.reset()
    assert info["action_mask"].tolist() == [0, 1, 1, 1] == env.action_masks().tolist()
    assert env.action_space.sample(info["action_mask"]) > 0
    second, reward, _, _, info = env.step(0)
    assert (reward, info["blocked"], info["masked"]) == (-1, True, True)
    assert second.tolist() == first.tolist()
    _, _, terminated, truncated, info = env.step(3)
    assert (terminated, truncated, info["masked"]) == (False, True, False)
    assert (info["blocking"], info["masked_actions"]) == (1, 1)


@pytest.mark.parametrize("action", [-1, 4, 1.0, None, "1"])
def test_what_is_no_action_is_refused_and_the_request_still_waits(traced, action):
    env = traced("0,9,A,C,OC-12")
    env.reset()
    with pytest.raises(InputError, match="from 0 to 3"):
        env.step(action)
    assert env.step(np.array(1))[4]["blocking"] == 0


def test_a_step_outside_an_episode_is_refused(traced):
    env = traced("0,9,A,C,OC-12")
    for _ in range(2):
        with pytest.raises(gymnasium.error.ResetNeeded):
            env.step(1)
        play(env)


@pytest.mark.parametrize("length", [1024, 1025, 1026])
def test_a_trace_is_served_whole_wherever_its_pieces_end(traced, length):
    # There is room for two at a time, and each stays for three arrivals.
    env = traced(*(f"{time},3,A,C,OC-48" for time in range(length)), wavelengths=1)
    blocked = [info["blocked"] for info in play(env)[2]]
    assert blocked == [time % 3 == 2 for time in range(length)]


def test_in_a_vector_each_environment_has_its_own_requests_and_begins_again():
    envs = gymnasium.vector.SyncVectorEnv([small_env().spec.make] * 2)
    observations, info = envs.reset(seed=2**32)
    assert observations[0].tolist() != observations[1].tolist()
    ends = 0
    for _ in range(110):
        _, _, _, truncated, info = envs.step(info["action_mask"].argmax(axis=1))
        ends += truncated.sum()
    assert ends == 4


def test_episodes_are_the_replications_of_an_experiment(write, tmp_path):
    path = write(
        "study.toml",
        """
        seed = 7
        replications = 2
        network = { topology = "nsfnet", capacity = "OC-48" }
        traffic = { type = "poisson", load = 40, mix = { "OC-48" = 1 }, requests = 1100 }
        solve.routing = { type = "k-shortest", k = 2, fit = "random" }
        sweep."network.wavelengths" = [2, 3]
        """,
    )
    runs = wdmgroom.run(path, tmp_path / "out", jobs=1, report=False).runs
    expected = [run["blocking"] for run in runs[2:]]
    env = wdmgroom.make_env(path, run=3)
    assert [play(env)[2][-1]["blocking"] for _ in expected] == expected
    assert play(env, seed=8)[2][-1]["blocking"] not in expected
    assert play(env, seed=7)[2][-1]["blocking"] == expected[0]
    assert play(wdmgroom.make_env(path, run=runs[3]["run"]))[2][-1]["blocking"] == expected[1]
    with pytest.raises(InputError, match=r"run=1 \(network.wavelengths = 2\)"):
        wdmgroom.make_env(path)
    with pytest.raises(InputError, match="goes into the experiment"):
        wdmgroom.make_env(path, run=1, wavelengths=4)


def test_links_without_lengths_are_routed_by_hops():
    env = wdmgroom.make_env([("A", "B"), ("B", "C")], GROOMED | {"load": 1} | LENGTH, **GRID)
    observation, _ = env.reset()
    assert observation in env.observation_space


def test_the_actions_of_a_router_that_states_no_k_are_counted(traced):
    class Detours:
        def candidates(self, network):
            def paths(source, target):
                (other,) = set("ABC") - {source, target}
                return [[source, other, target], [source, target]][: 1 + (source == "C")]

            return wdmgroom.CandidatePaths(paths)

    env = traced("0,9,A,C,OC-3", routing=Detours())
    assert env.reset()[1]["action_mask"].tolist() == [0, 1, 0, 1]


class Proposes:
    def propose(self, routing):
        return []


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"protection": "dedicated"}, "no backup"),
        ({"routing": {"type": "k-shortest", "order": "slot-first"}}, "agent picks the path"),
        ({"routing": Proposes()}, "no fixed paths"),
        ({"policies": ["MinPL"]}, "MinLP"),
        ({"policies": "MinLP"}, "policies"),
        ({"spectrum": "yes"}, "spectrum"),
        ({"reward": 1}, "give a function"),
        ({"method": "online"}, "does not apply"),
        ({"run": 1}, "goes with an experiment"),
        ({"wavelenghts": 4}, "wavelengths"),
    ],
)
def test_what_it_cannot_do_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        small_env(**options)


@pytest.mark.parametrize(("traffic", "words"), [("random", "is static"), (None, "give dynamic")])
def test_it_needs_dynamic_traffic(traffic, words):
    with pytest.raises(InputError, match=words):
        wdmgroom.make_env("nsfnet", traffic, **GRID)


@pytest.mark.parametrize("returned", [None, float("nan")])
def test_a_reward_must_be_a_number(returned):
    with pytest.raises(InputError, match="finite number"):
        play(small_env(reward=lambda decision: returned))


def test_gymnasium_is_imported_only_by_a_call_and_its_absence_gives_the_command():
    program = (
        "import sys, wdmgroom; wdmgroom.make_env, wdmgroom.Agent, wdmgroom.Decision;"
        "assert 'gymnasium' not in sys.modules; sys.modules['gymnasium'] = None;"
        "wdmgroom.make_env('nsfnet', 'poisson')"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stderr.strip().endswith('pip install ".[learn]"')


def test_a_misspelt_class_in_the_formula_of_an_action_is_pointed_out():
    traffic = {"type": "poisson", "load": 1, "requests": 50, "classes": {"gold": 1}}
    policy = {"type": "weights", "grooming": "demand.class_ == 'glod'"}
    with pytest.warns(wdmgroom.WdmgroomWarning, match='no demand has the class "glod"'):
        wdmgroom.make_env(TRIANGLE, traffic, policies=[policy], wavelengths=1, capacity="OC-192")
