"""`make_env`: from keywords or an experiment to an environment."""

import importlib.util
from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, Unpack

import attrs

from wdmgroom.api import Options, table_of
from wdmgroom.engine.problem import has_protection
from wdmgroom.engine.routing.menu import NO_PROTECTION, Actions
from wdmgroom.errors import InputError, inside, warn
from wdmgroom.experiment.build.actions import actions_of
from wdmgroom.experiment.build.building import Built, build
from wdmgroom.experiment.config.choices import Chooser
from wdmgroom.experiment.config.definition import load_experiment
from wdmgroom.experiment.run.execution import Task
from wdmgroom.experiment.run.schedule import Schedule, describe
from wdmgroom.learning.episodes import Episodes
from wdmgroom.learning.rewards import Decision
from wdmgroom.model.data.structure import check_keys
from wdmgroom.registry.loading import as_registry

if TYPE_CHECKING:
    from wdmgroom.learning.environment import GroomingEnv


def make_env(
    topology: Any,
    traffic: Any = None,
    *,
    policies: Sequence[Any] | None = None,
    spectrum: bool | None = None,
    reward: Callable[[Decision], float] | None = None,
    run: int | str | None = None,
    **options: Unpack[Options],
) -> "GroomingEnv":
    """A Gymnasium environment in which each step serves one request of dynamic traffic.

    The actions are an existing direct lightpath, a new one on each of the router's fixed paths,
    the path of each of `policies`, and blocking. It needs the extra `learn`.

    Parameters
    ----------
    topology
        As for `solve`. Without `traffic` it is a whole experiment: a TOML file, or a dictionary
        with the same keys.
    traffic : choice
        Dynamic traffic, such as {"type": "poisson", "load": 100}. An episode has its `requests`.
    policies : list of choices, optional
        Each adds an action: the lightest path in the auxiliary graph under that policy.
    spectrum : bool, optional
        Whether the observation ends with every slot of every link. By default it does not.
    reward : callable, optional
        Takes a `Decision`, and returns a number. By default 1 if carried and -1 if blocked.
    run : int or str, optional
        Of an experiment that has a sweep: a run's position in `list_runs`, from 1, or its id.
    **options
        The keywords of `solve` that apply to dynamic traffic; with an experiment, only `plugins`.
        `routing` is "k-shortest" by default. If it is an `Agent`, the actions and the observation
        are that agent's.

    Returns
    -------
    gymnasium.Env
        It also has `action_masks()`, `observation_names` and `network`.

    Raises
    ------
    InputError
        If Gymnasium is not installed, the input is not valid, or the traffic is static or
        protected.

    Examples
    --------
    >>> import wdmgroom
    >>> traffic = {"type": "poisson", "load": 2, "requests": 100, "warmup": 10}
    >>> env = wdmgroom.make_env("nsfnet", traffic, wavelengths=8, capacity="OC-192")
    >>> observation, info = env.reset()
    >>> observation, reward, terminated, truncated, info = env.step(info["action_mask"].argmax())
    >>> reward, info["blocked"]
    (1.0, False)
    """
    if importlib.util.find_spec("gymnasium") is None:
        raise InputError(
            'make_env needs Gymnasium. In the wdmgroom checkout, run: pip install ".[learn]"'
        )
    from wdmgroom.learning.environment import GroomingEnv

    if reward is not None and not callable(reward):
        raise InputError("give a function that takes a Decision.", repr(reward), "reward")
    table: Mapping[str, Any]
    if traffic is None:
        schedule = _schedule(topology, options)
        task, chooser, place = _task(schedule, run), schedule.chooser(), schedule.experiment.place
        table, replication = task.table, task.replication
    else:
        if run is not None:
            raise InputError("goes with an experiment, not with `traffic`.", run, "run")
        for key in options.keys() & {"method", "start"}:
            raise InputError("does not apply to an environment. Leave it out.", key=key)
        table, chooser, _ = table_of(topology, traffic, options)
        replication, place = 1, ""
    with inside(place):
        table, built = _build_with_router(table, replication, chooser)
        actions = _actions(built, policies, spectrum, chooser)
        seed, network = built.settings.sections.seed, built.problem.network
        env = GroomingEnv(Episodes(table, chooser, network, actions, seed, replication), reward)
    for note in (*built.notes, *_unused(built)):
        warn(note)
    return env


def _schedule(experiment: Any, options: Options) -> Schedule:
    is_toml = isinstance(experiment, str | PathLike) and str(experiment).lower().endswith(".toml")
    if not is_toml and not (isinstance(experiment, Mapping) and "type" not in experiment):
        raise InputError("give dynamic traffic, or else a TOML experiment alone.", key="traffic")
    check_keys(options, Options.__annotations__)
    for key in sorted(options.keys() - {"plugins"}):
        raise InputError("goes into the experiment, not beside it.", key=key)
    return Schedule(load_experiment(experiment, as_registry(options.get("plugins"))))


def _task(schedule: Schedule, run: int | str | None) -> Task:
    """Without a sweep, the runs differ only in their replication, and the first is meant."""
    tasks = list(schedule.tasks())
    if run is None and len(schedule.configurations) == 1:
        return tasks[0]
    for position, task in enumerate(tasks, 1):
        if run in (position, task.run):
            return task
    first = describe(tasks[0].labels) or "replication 1"
    advice = f"choose one of the {len(tasks)} that list_runs() gives, such as run=1 ({first})."
    raise InputError(advice, key="run")


def _build_with_router(
    table: Mapping[str, Any], replication: int, chooser: Chooser
) -> tuple[Mapping[str, Any], Built]:
    """Where the table names no router, the one that it gets is "k-shortest"."""
    built = build(table, replication, chooser)
    if not built.settings.is_dynamic:
        raise InputError('is static. An environment needs "poisson" or "trace".', key="traffic")
    if has_protection(built.problem):
        raise InputError(NO_PROTECTION, key="protection")
    solve = table.get("solve") or {}
    if solve.get("routing") is not None:
        return table, built
    has_lengths = all(link.km is not None for link in built.problem.network.links)
    routing = {"type": "k-shortest", "by": "km" if has_lengths else "hops"}
    table = {**table, "solve": {**solve, "routing": routing}}
    return table, build(table, replication, chooser)


def _actions(built: Built, policies: Any, spectrum: Any, chooser: Chooser) -> Actions:
    routing = built.problem.routing
    if not isinstance(routing, Actions):
        policies = () if policies is None else policies
        return actions_of(routing, policies, False if spectrum is None else spectrum, chooser)
    if policies is not None or spectrum is not None:
        raise InputError("is an Agent, so give `policies` and `spectrum` to it.", key="routing")
    return attrs.evolve(routing, agent=None)


def _unused(built: Built) -> list[str]:
    """Notes on what an experiment asks for that only its runs can give."""
    method = built.settings.choices["solve", "method"]
    notes = ["an environment measures no `metrics`"] if built.settings.metrics else []
    if method.entry.name != "online" or method.plugin.precision is not None:
        notes.append("an episode has the traffic's `requests`, whatever `solve.method` says")
    return notes
