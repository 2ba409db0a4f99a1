"""The best that a search has found so far, for whoever watches it."""

from wdmgroom import Objective, Plan, Reporter


class Standing:
    """Keeps the best rank that it has been told of, and reports it."""

    def __init__(self, objective: Objective, reporter: Reporter) -> None:
        self.reporter = reporter
        self._objective = objective
        self._best: tuple[float, float] | None = None

    def record(self, rank: tuple[float, float], objective: Objective) -> None:
        """Take a rank as `Objective.rank` gives it, unless it is of a stage's own objective."""
        if objective == self._objective:
            self._best = max(rank, self._best or rank)

    def record_plan(self, plan: Plan) -> None:
        self.record(self._objective.rank(plan), self._objective)

    def report(self, share: float) -> None:
        if self._best is None:
            self.reporter.report(share)
            return
        first, second = self._best
        if self._objective == Objective():
            self.reporter.report(share, first, int(first))
        elif self._objective.maximises:
            self.reporter.report(share, first, int(second))
        else:
            self.reporter.report(share, -second, int(first))
