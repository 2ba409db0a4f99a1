"""A saved plan, reworked or only bounded on its own network."""

from collections.abc import Mapping
from typing import Any

import attrs

from wdmgroom.engine.problem import Problem
from wdmgroom.errors import InputError, PluginError, under
from wdmgroom.experiment.build.building import build
from wdmgroom.experiment.config.choices import Chooser
from wdmgroom.experiment.run.execution import Watch, solve_and_measure
from wdmgroom.model.data.structure import check_keys, structure
from wdmgroom.model.plan import Plan
from wdmgroom.verify import verify_plan

# An experiment must name a network. The plan's own then takes the place of this one.
PLACEHOLDER_NETWORK = {"links": [["A", "B"]], "wavelengths": 1, "capacity": 1}


@attrs.frozen
class Improvement:
    """What `improve` returns.

    Attributes
    ----------
    plan : Plan
        The best plan found. It is verified.
    before, after : float
        The objective's value for the given plan, and for this one. Carrying more comes first, so
        an objective that is minimised can rise if the given plan left traffic blocked.
    bound : float or None
        A value that no plan beats, as from `find_bound`.
    gap : float or None
        The difference between `after` and `bound`, as a share of the larger.
    status : str
        "optimal", "feasible", or why the method ended, such as "time limit" or "stopped".

    Examples
    --------
    >>> import wdmgroom
    >>> plan = wdmgroom.solve([("A", "B")], [("A", "B", 1, 9)], wavelengths=2, capacity=4)
    >>> improvement = wdmgroom.improve(plan, method=None)
    >>> improvement.after, improvement.bound, improvement.status
    (8, 8, 'optimal')
    """

    plan: Plan
    before: float
    after: float
    bound: float | None
    gap: float | None
    status: str


@attrs.frozen
class _Unchanged:
    """The method for a plan that is only to be bounded."""

    def solve(self, problem: Problem) -> Plan | None:
        return problem.start


def require_feasible(plan: Plan) -> None:
    if violations := verify_plan(plan):
        raise InputError(f"the plan is not feasible, so it cannot be improved. {violations[0]}")


def _class_schemes(classes: object) -> object:
    """The plan's demands have their revenue and limits already, so a class has only a scheme."""
    with under("classes"):
        for name, section in structure(dict[str, dict[str, Any]], classes).items():
            with under(name):
                check_keys(section, ["protection"])
    return classes


def _require_charges(plan: Plan, choices: Mapping[str, Any]) -> None:
    """The plugins would advise adding a table, but here there is no experiment to add it to."""
    for key in ("objective", "policy"):
        for name, table, is_stated in (
            ("cost", "prices", plan.network.has_prices),
            ("power", "power", plan.network.has_power),
        ):
            if choices.get(key) == name and not is_stated:
                advice = (
                    f"the plan was made without [{table}]. Run an experiment that has that table, "
                    "with this plan as solve.start and rearrange = true."
                )
                raise InputError(advice, name, key)


def improve_plan(
    plan: Plan, method: Any, choices: Mapping[str, Any], seed: int, chooser: Chooser, watch: Watch
) -> tuple[Improvement, list[str]]:
    """The result and the notes on it. `choices` are further keys of [solve], and `classes`."""
    if method is None:
        if unused := choices.keys() - {"objective"}:
            raise InputError("has no effect on a bound. Leave it out.", key=min(unused))
        solve = {**choices, "method": _Unchanged(), "bound": True}
    else:
        solve = {**choices, "method": method, "bound": True, "rearrange": True}
    _require_charges(plan, choices)
    table = {"seed": seed, "network": PLACEHOLDER_NETWORK, "traffic": [], "solve": solve}
    table["class"] = _class_schemes(solve.pop("classes", {}))
    built = build(table, 1, chooser, plan, plan.network)
    try:
        found, values = solve_and_measure(built, chooser, watch)
    except PluginError as error:
        raise chooser.naming(error) from error.__cause__
    before, after = map(built.problem.linear_objective().value, (plan, found))
    distance = values.get("gap", values.get("gap_if_rearranged"))
    quality = values.get("bound"), distance, values.get("status", "feasible")
    return Improvement(found, before, after, *quality), built.notes
