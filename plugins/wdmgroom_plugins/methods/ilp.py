"""The exact method."""

import time
from typing import Any, ClassVar

import attrs

from wdmgroom import (
    Groomer,
    InputError,
    Plan,
    Problem,
    Reason,
    Reporter,
    Solution,
    check_ilp,
    solve_ilp,
)
from wdmgroom_plugins.methods.bars import (
    barred_kinds,
    has_functions,
    refuse_bar,
    replay,
    watching,
    weights_by_kind,
)
from wdmgroom_plugins.methods.reasons import with_reasons
from wdmgroom_plugins.methods.search.method import improve, warm_up
from wdmgroom_plugins.options import ranged

# The ILP starts from the plan of a short search.
_START_SHARE, _START_ITERATIONS_PER_DEMAND = 0.15, 20


@attrs.frozen
class Ilp:
    """The optimum for the objective, or the best plan and bound within `time_limit` seconds.

    With modes, new lightpaths follow the `paths` shortest paths of each pair: 3 by default.
    """

    OPTIMISES: ClassVar[bool] = True
    REFUSES: ClassVar[dict[str, str]] = {"protection": 'its model has no backups. Use "search".'}

    time_limit: float = ranged(60, above=True)
    paths: int | None = ranged(None, 1, 1000)

    def check(self, problem: Problem) -> None:
        if has_functions(_checked_weights(problem, self.paths)):
            # One pass over the demands shows most of the bars that functions set.
            with watching(problem, refuse_bar) as watched:
                Groomer(watched).carry(range(len(problem.demands)))

    def warm_up(self, problem: Problem) -> None:
        warm_up(problem)

    def solve(self, problem: Problem) -> Solution:
        warm_up(problem)
        deadline = time.monotonic() + self.time_limit
        weights = _checked_weights(problem, self.paths)
        barred = barred_kinds(weights)
        iterations = _START_ITERATIONS_PER_DEMAND * len(problem.demands)
        keep, objective = _kept_plan(problem), problem.linear_objective()
        with watching(problem, refuse_bar) as watched:
            # This search is a small part of the whole, so nobody is told of it.
            unheard = Reporter()
            start = improve(watched, _START_SHARE * self.time_limit, iterations, unheard).plan
            seconds = deadline - time.monotonic()
            solution = solve_ilp(
                start, objective, seconds, keep=keep, barred=barred, paths=self.paths
            )
            if has_functions(weights) and solution.plan is not start:
                replay(attrs.evolve(watched, start=keep), solution.plan)
        is_unsure = any(demand.blocked == Reason.LEFT_OUT for demand in solution.plan.demands)
        if is_unsure or objective.earnings is not None:
            # Only the engine can tell whether there is a path, and if not, what blocks it.
            return attrs.evolve(solution, plan=with_reasons(problem, solution.plan))
        return solution


def _kept_plan(problem: Problem) -> Plan | None:
    return None if problem.rearrange else problem.start


def _checked_weights(problem: Problem, paths: int | None) -> dict[str, Any]:
    weights = weights_by_kind(problem)
    barred, keep = barred_kinds(weights), _kept_plan(problem)
    check_ilp(
        problem.network,
        problem.demands,
        problem.linear_objective(),
        keep=keep,
        barred=barred,
        paths=paths,
    )
    if barred and problem.start is not None and problem.rearrange:
        raise InputError(
            f"the policy bars {barred[0]} edges, which the start plan may use, and "
            "with `rearrange` the ILP cannot tell old from new. Leave that out, or use method "
            '"search".'
        )
    return weights
