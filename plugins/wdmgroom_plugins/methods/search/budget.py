"""The seconds and iterations that a search may take."""

import math

from wdmgroom_plugins.methods.search.standing import Standing

# Even a short search needs its temperature to fall in several steps.
_LEAST_SLICES = 20


class Budget:
    """The clock starts when it is made. A limit of None is no limit.

    Asking for its progress also reports `standing`. Once the user stops the search, it is spent.
    """

    def __init__(
        self,
        seconds: float | None,
        iterations: int | None,
        standing: Standing,
        whole: "Budget | None" = None,
    ) -> None:
        self.standing, self._reporter = standing, standing.reporter
        self._seconds, self._iterations, self._whole = seconds, iterations, whole
        self._start, self._done = self._reporter.seconds, 0

    def part(self, share: float, most_iterations: int | None = None) -> "Budget":
        """A share of what is left. Its iterations count against this budget too."""
        iterations = most_iterations
        if self._iterations is not None:
            own_share = math.ceil(share * max(0, self._iterations - self._done))
            iterations = min(own_share, most_iterations or own_share)
        return Budget(self.seconds_left(share), iterations, self.standing, self)

    def seconds_left(self, share: float) -> float | None:
        """A share of the time that is left; None without a time limit."""
        if self._seconds is None:
            return None
        return share * max(0, self._seconds - self._elapsed())

    def next_slice(self, most: int) -> int:
        """How many iterations to make before asking again; 0 once the budget is spent."""
        if self.progress() >= 1:
            return 0
        if self._iterations is None:
            return most
        return min(most, self._iterations - self._done, math.ceil(self._iterations / _LEAST_SLICES))

    def count_iteration(self, count: int = 1) -> None:
        self._done += count
        if self._whole is not None:
            self._whole.count_iteration(count)

    def progress(self) -> float:
        """From 0 to 1, or past it, by whichever limit is nearer."""
        if self._whole is None:
            self.standing.report(self._share_spent())
        else:
            self._whole.progress()
        return 1 if self._reporter.is_stopped else self._share_spent()

    def status(self) -> str:
        """The limit that was reached, "stopped", or "feasible" if the search ended by itself."""
        if self._reporter.is_stopped:
            return "stopped"
        if _share(self._done, self._iterations) >= 1:
            return "iteration limit"
        return "time limit" if self._share_spent() >= 1 else "feasible"

    def _share_spent(self) -> float:
        return max(_share(self._done, self._iterations), _share(self._elapsed(), self._seconds))

    def _elapsed(self) -> float:
        return self._reporter.seconds - self._start


def _share(used: float, limit: float | None) -> float:
    if limit is None:
        return 0
    return used / limit if limit else 1
