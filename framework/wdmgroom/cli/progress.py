"""Progress: a bar on a terminal, plain lines anywhere else."""

import datetime
import sys
import time
from collections.abc import Callable
from typing import Any

from wdmgroom.cli.terminal import complain
from wdmgroom.experiment.run.execution import Outcome, Task
from wdmgroom.experiment.run.runner import Monitor
from wdmgroom.experiment.watch.gauge import Watcher
from wdmgroom.experiment.watch.reporter import SearchProgress
from wdmgroom.report.text import number, percent

_SECONDS_BETWEEN_LINES = 5.0


class Display:
    """Shows the latest line beside a bar; or, off a terminal, prints one now and then."""

    def __init__(self) -> None:
        self._last_line = time.monotonic()
        self._bar: Any = None

    def show(self, share: float, line: str, *, must_print: bool = False) -> None:
        if sys.stderr.isatty():
            self._bar = self._bar or _new_bar()
            self._bar.update(0, completed=share, description=line)
            self._bar.start()
        elif must_print or time.monotonic() - self._last_line >= _SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            complain(line)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.stop()


def _new_bar() -> Any:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    columns = BarColumn(bar_width=20), TextColumn("{task.description}")
    bar = Progress(*columns, console=Console(stderr=True), transient=True)
    bar.add_task("", total=1)
    return bar


class CompileNotice:
    """Says that compiling has begun, and then now and then that it goes on."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._start: float | None = None
        self._last_line = 0.0

    def tell(self) -> None:
        now = self._clock()
        if self._start is None:
            self._start = self._last_line = now
            complain("Compiling the search. This takes a minute or so, once; it is then cached.")
        elif now - self._last_line >= _SECONDS_BETWEEN_LINES:
            self._last_line = now
            complain(f"Still compiling, after {now - self._start:.0f} s.")


def describe_search(progress: SearchProgress) -> str:
    """What is known of the best plan so far, to follow other words."""
    best = "" if progress.value is None else f"; best {number(progress.value)}"
    return best if progress.gap is None else f"{best}, gap {percent(progress.gap)}"


class ProgressMonitor(Monitor):
    def __init__(self) -> None:
        super().__init__()
        self.total = self.reused = self.done = 0
        self._start, self._display = time.monotonic(), Display()

    def tell(self, message: str) -> None:
        complain(message)

    def started(self, total: int, done: int) -> None:
        self.total, self.reused, self.done = total, done, done
        self._start, self._display = time.monotonic(), Display()
        if done:
            complain(f"{done:,} of {total:,} runs were finished earlier.")
        if done < total:
            self.progressed(0)

    def progressed(self, share: float, details: str = "") -> None:
        completed = self.done + share
        line, is_last = self._line(completed) + details, self.done == self.total > 1
        self._display.show(completed / self.total, line, must_print=is_last)

    def search_watcher(self) -> Watcher:
        return self._searched

    def finished(self, task: Task, outcome: Outcome) -> None:
        super().finished(task, outcome)
        self.done += 1
        self.progressed(0)

    def close(self) -> None:
        self._display.close()

    def _searched(self, progress: SearchProgress) -> None:
        # The end of a run is shown once it is saved.
        if progress.share < 1:
            self.progressed(progress.share, describe_search(progress))

    def _line(self, completed: float) -> str:
        line = f"{self.done:,} of {self.total:,} runs ({completed / self.total:.0%})"
        if self.reused < completed < self.total:
            pace = (time.monotonic() - self._start) / (completed - self.reused)
            line += f", {datetime.timedelta(seconds=round(pace * (self.total - completed)))} left"
        return line
