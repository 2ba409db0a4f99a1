"""The same search with several seeds, side by side.

The seeds are dealt to lanes, one for each core. This process runs the first lane, and a child each
other. They share a folder: the children name their best values in it, and a file tells all to stop.
"""

import contextlib
import logging
import math
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent import futures
from pathlib import Path

import attrs
import cloudpickle
import numpy as np

from wdmgroom.engine.problem import Oversight, Problem
from wdmgroom.errors import InputError, describe_exception
from wdmgroom.experiment.watch.children import follow
from wdmgroom.experiment.watch.reporter import STOPPED, Reporter, SearchProgress
from wdmgroom.model.counting.objectives import Solution

Search = Callable[[Problem, float | None], Solution]
Found = dict[int, Solution]
"""The solution of each search, by its number from 0."""

# Starting a process takes a second or two, so a shorter search stays on one core unless asked.
_WORTH_CORES = 5.0
_POLL_SECONDS, _SECONDS_TO_STOP = 0.1, 2.0


def best_of(
    problem: Problem, search: Search, count: int | None = None, seconds: float | None = None
) -> Solution:
    """Run a search several times with different seeds, on the cores that the run may use.

    Parameters
    ----------
    problem : Problem
        The one that the method was given. The first search has its seed.
    search : callable
        Takes a problem and its seconds, and returns a `Solution`. It should use a `Reporter`.
    count : int, optional
        The number of searches. By default one for each core if `seconds` is 5 or more, else one.
    seconds : float, optional
        The time limit of the whole. Searches that share a core share it too. Without one, the
        result is the same on any number of cores.

    Returns
    -------
    Solution
        The best under the problem's objective; the first of them in a tie.

    Raises
    ------
    InputError
        If `count` is below 1.

    Examples
    --------
    >>> import wdmgroom
    >>> def search(problem, seconds):
    ...     groomer = wdmgroom.Groomer(problem)
    ...     groomer.carry([problem.seed % 2, 1 - problem.seed % 2])
    ...     return wdmgroom.Solution(groomer.plan())
    >>> traffic = [("A", "B", 4), ("A", "B", 3)]
    >>> problem = wdmgroom.make_problem([("A", "B")], traffic, wavelengths=1, capacity=4)
    >>> wdmgroom.measure(wdmgroom.best_of(problem, search, count=8).plan).carried
    4
    """
    if count is None:
        count = problem.oversight.cores if seconds is not None and seconds >= _WORTH_CORES else 1
    if count < 1:
        raise InputError("use 1 or more.", count, "count")
    if count == 1:
        return search(problem, seconds)
    with Reporter(problem) as reporter, tempfile.TemporaryDirectory(prefix="wdmgroom-") as folder:
        race = _Race(problem, reporter, Path(folder), is_timed=seconds is not None)
        found = race.run(search, count, seconds)
    objective = problem.linear_objective()
    best = max(
        (found[number] for number in sorted(found)),
        key=lambda solution: (solution.status == "optimal", objective.rank(solution.plan)),
    )
    is_cut_short = reporter.is_stopped and best.status != "optimal"
    return attrs.evolve(best, status=STOPPED) if is_cut_short else best


@attrs.frozen
class _Lane:
    """The searches of one core. `deadline` is on the wall clock, which processes share."""

    problem: Problem
    search: Search
    numbers: range
    deadline: float | None
    folder: Path

    def run(self, listen: Callable[[SearchProgress], object] = lambda progress: None) -> Found:
        found: Found = {}

        def listener(progress: SearchProgress) -> bool:
            listen(attrs.evolve(progress, share=(len(found) + progress.share) / len(self.numbers)))
            if self.numbers[0] and progress.value is not None and progress.carried is not None:
                # An empty file is never half written, and does not wait for the disk.
                (self.folder / f"{float(progress.value)}_{int(progress.carried)}.best").touch()
            return self.is_stopped()

        for number in self.numbers:
            problem = attrs.evolve(
                self.problem, seed=self._seed(number), oversight=Oversight(listener)
            )
            found[number] = self.search(problem, self._seconds(len(self.numbers) - len(found)))
            # Without a time limit, the earliest of equals must win, so only the first ends all.
            if found[number].status == "optimal" and (number == 0 or self.deadline is not None):
                self.stop_all()
            if self.is_stopped():
                break
        return found

    def stop_all(self) -> None:
        (self.folder / "stop").touch()

    def is_stopped(self) -> bool:
        return (self.folder / "stop").exists()

    def _seed(self, number: int) -> int:
        if number == 0:
            return self.problem.seed
        return int(np.random.SeedSequence([abs(self.problem.seed), number]).generate_state(1)[0])

    def _seconds(self, searches_left: int) -> float | None:
        if self.deadline is None:
            return None
        return max(0, self.deadline - time.time()) / searches_left


class _Race:
    """Runs the lanes, and reports the best that any has."""

    def __init__(self, problem: Problem, reporter: Reporter, folder: Path, is_timed: bool) -> None:
        self._oversight, self._objective = problem.oversight, problem.linear_objective()
        self._problem = attrs.evolve(problem, oversight=Oversight())
        self._reporter, self._folder, self._is_timed = reporter, folder, is_timed
        self._standings: set[tuple[float, int]] = set()
        self._latest = SearchProgress(0, 0)

    def run(self, search: Search, count: int, seconds: float | None) -> Found:
        width = min(count, self._oversight.cores)
        deadline = None if seconds is None else time.time() + seconds
        self._own, *others = (
            _Lane(self._problem, search, range(first, count, width), deadline, self._folder)
            for first in range(width)
        )
        with self._children(others) as pending:
            found = self._own.run(self._report)
            self._wait_for(pending)
            for lane, future in zip(others, pending, strict=True):
                found |= self._result(lane, future)
        return found

    @contextlib.contextmanager
    def _children(self, lanes: list[_Lane]) -> Iterator[list[futures.Future[Found | str]]]:
        if not lanes:
            yield []
            return
        import loky

        pool = loky.ProcessPoolExecutor(len(lanes), initializer=follow, initargs=(os.getpid(),))
        try:
            yield [self._sent(pool.submit, lane) for lane in lanes]
        finally:
            pool.shutdown(kill_workers=True)

    def _sent(
        self, submit: Callable[..., futures.Future[Found | str]], lane: _Lane
    ) -> futures.Future[Found | str]:
        try:
            return submit(_run_in_child, *map(cloudpickle.dumps, (self._oversight.registry, lane)))
        except Exception as error:
            failed: futures.Future[Found | str] = futures.Future()
            failed.set_result(describe_exception(error))
            return failed

    def _wait_for(self, pending: list[futures.Future[Found | str]]) -> None:
        """Once the search is over, a child that is still starting is not worth waiting for."""
        polls_since_end, deadline = 0, self._own.deadline or math.inf
        while futures.wait(pending, _POLL_SECONDS).not_done:
            self._report(self._latest)
            polls_since_end += self._own.is_stopped() or time.time() > deadline
            if polls_since_end * _POLL_SECONDS > _SECONDS_TO_STOP:
                return

    def _result(self, lane: _Lane, future: futures.Future[Found | str]) -> Found:
        result: Found | str
        if not future.done():
            result = "it was not done in time"
        elif isinstance(future.exception(), futures.BrokenExecutor):
            result = "it died"
        else:
            result = future.result()
        if not isinstance(result, str):
            return result
        if lane.is_stopped():
            return {}
        remedy = "They are left out." if self._is_timed else "They are run here."
        logging.getLogger("wdmgroom").warning(
            "Some searches could not run in another process: %s. %s", result, remedy
        )
        return {} if self._is_timed else lane.run(self._report)

    def _report(self, own: SearchProgress) -> None:
        self._latest = own
        if own.value is not None and own.carried is not None:
            self._standings.add((own.value, own.carried))
        for file in self._folder.glob("*.best"):
            its_value, its_amount = file.stem.split("_")
            self._standings.add((float(its_value), int(its_amount)))
            with contextlib.suppress(OSError):
                file.unlink()
        if self._standings:
            value, carried = max(self._standings, key=self._rank)
            self._standings = {(value, carried)}
            self._reporter.report(own.share, value, carried, own.bound)
        else:
            self._reporter.report(own.share)
        if self._reporter.is_stopped:
            self._own.stop_all()

    def _rank(self, standing: tuple[float, int]) -> tuple[float, float]:
        value, carried = standing
        return (value, carried) if self._objective.maximises else (carried, -value)


def _run_in_child(registry: bytes, lane: bytes) -> Found | str:
    """The solutions, or why the lane could not be loaded."""
    try:
        # Loading the registry runs the plugin files, whose classes the problem may hold.
        cloudpickle.loads(registry)
        loaded: _Lane = cloudpickle.loads(lane)
    except Exception as error:
        return describe_exception(error)
    return loaded.run()
