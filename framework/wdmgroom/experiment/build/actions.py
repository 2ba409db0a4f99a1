"""The plugins that an agent's actions come from."""

from typing import Any

from wdmgroom import hookspecs
from wdmgroom.engine.routing.agents import Agent
from wdmgroom.engine.routing.menu import Actions
from wdmgroom.errors import InputError, PluginError, under
from wdmgroom.experiment.config.choices import Chooser
from wdmgroom.model.data.structure import structure


def routing_of(router: Any, chooser: Chooser) -> Any:
    """A router stands for itself, and an agent for its actions."""
    if not hasattr(router, "act"):
        return router
    if not isinstance(router, Agent):
        raise PluginError("has act(), so it must derive from wdmgroom.Agent", router)
    with under("solve.routing"):
        return actions_of(router.routing, router.policies, router.spectrum, chooser, router)


def actions_of(
    routing: Any, policies: Any, spectrum: Any, chooser: Chooser, agent: Agent | None = None
) -> Actions:
    with under("routing"):
        router = chooser.choose(hookspecs.ROUTER, routing)
        if not hasattr(router.plugin, "candidates"):
            raise InputError(
                'has no fixed paths to act on. Use "k-shortest", "auxiliary-graph" or another '
                "router with candidates().",
                router.entry.name,
            )
    with under("policies"):
        listed = structure(tuple[Any, ...], policies)
        chosen = tuple(chooser.choose(hookspecs.POLICY, policy).plugin for policy in listed)
    with under("spectrum"):
        return Actions(router.plugin, chosen, structure(bool, spectrum), agent)
