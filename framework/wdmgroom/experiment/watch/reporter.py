"""How a method tells its progress, and learns that it should stop."""

import math
import signal
import threading
import time
from typing import Self

import attrs

from wdmgroom.engine.problem import Oversight, Problem

STOPPED = "stopped"
SECONDS_BETWEEN_REPORTS = 0.25


@attrs.frozen
class SearchProgress:
    """How far a method has come. The `progress` of `solve` and `improve` is given one.

    Attributes
    ----------
    share : float
        From 0 to 1, of the method's time or iterations.
    seconds : float
        Since the method began, without the time that watching it took.
    value, carried : float, int or None
        The objective's value for the best plan so far, and the amount that it carries.
    bound, gap : float or None
        As the columns of a run. They are None until a bound is known, and this one is found in a
        tenth of the method's time, so it may be looser than that of `find_bound`.

    Examples
    --------
    >>> import wdmgroom
    >>> seen = []
    >>> traffic = [("A", "B", 1, 9)]
    >>> _ = wdmgroom.solve([("A", "B")], traffic, wavelengths=2, capacity=4, progress=seen.append)
    >>> seen[-1].share, seen[-1].value
    (1, 8)
    """

    share: float
    seconds: float
    value: float | None = None
    carried: int | None = None
    bound: float | None = None
    gap: float | None = None


class Reporter:
    """For a method that takes long: tells whoever watches how it goes, and hears if it should stop.

    Use it in a `with` block, and call `report` often. Once `is_stopped`, return the best plan so
    far with the status "stopped". Inside the block, the first Ctrl-C during `solve` or `improve`
    only sets `is_stopped`. In an experiment nothing does, so that no run is stored half done.

    Parameters
    ----------
    problem : Problem, optional
        The one that the method was given. Without it, nobody hears and nothing stops.

    Attributes
    ----------
    is_stopped : bool
        Whether the user wants the method to end now.

    Examples
    --------
    >>> import wdmgroom
    >>> problem = wdmgroom.make_problem([("A", "B")], [("A", "B", 1)], wavelengths=1, capacity=4)
    >>> with wdmgroom.Reporter(problem) as reporter:
    ...     reporter.report(0.5, value=1, carried=1)
    >>> reporter.is_stopped
    False
    """

    def __init__(self, problem: Problem | None = None) -> None:
        self.is_stopped = False
        self._oversight = Oversight() if problem is None else problem.oversight
        self._hears_ctrl_c = False
        self._start, self._last_report = time.monotonic(), -math.inf

    def __enter__(self) -> Self:
        self._hears_ctrl_c = (
            self._oversight.stops_on_ctrl_c
            and threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        if self._hears_ctrl_c:
            signal.signal(signal.SIGINT, self._on_ctrl_c)
        return self

    def __exit__(self, *_: object) -> None:
        if self._hears_ctrl_c:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def _on_ctrl_c(self, *_: object) -> None:
        self.is_stopped = True
        # A second Ctrl-C ends the program as usual.
        signal.signal(signal.SIGINT, signal.default_int_handler)

    @property
    def seconds(self) -> float:
        """The time since it was made, less that spent in `report`. Count a time limit by it."""
        return time.monotonic() - self._start

    def report(
        self,
        share: float,
        value: float | None = None,
        carried: int | None = None,
        bound: float | None = None,
    ) -> None:
        """Tell how far the method has come. It is cheap: only four calls a second are passed on.

        Parameters
        ----------
        share : float
            From 0 to 1.
        value, carried : float and int, optional
            The objective's value for the best plan so far, and the amount that it carries.
        bound : float, optional
            The method's own bound, if it has one. Otherwise one is found for whoever watches.
        """
        listener, seconds = self._oversight.listener, self.seconds
        if listener is None or self.is_stopped:
            return
        if seconds - self._last_report < SECONDS_BETWEEN_REPORTS:
            return
        self._last_report = seconds
        if listener(SearchProgress(min(share, 1), seconds, value, carried, bound)):
            self.is_stopped = True
        self._start = time.monotonic() - seconds
