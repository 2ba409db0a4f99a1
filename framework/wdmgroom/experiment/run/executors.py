"""Runs tasks on this machine. Each generator yields a task with its outcome as it ends."""

import itertools
import os
import time
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, wait
from typing import Any

from wdmgroom.engine.warmup import warm_up
from wdmgroom.experiment.run import worker
from wdmgroom.experiment.run.crashes import Mark
from wdmgroom.experiment.run.execution import Outcome, Task, Watch, execute
from wdmgroom.experiment.run.schedule import Schedule, describe_run

Finished = Generator[tuple[Task, Outcome], None, None]

DIED = "its process died: out of memory, or a plugin crashed"
# On Windows, Ctrl-C is noticed only between waits.
_LONGEST_WAIT = 0.2
_WORTH_PROCESSES = 4.0
"""Seconds of work left from which starting processes pays."""


def in_this_process(
    schedule: Schedule, tasks: Iterator[Task], watch: Watch, running: Mark
) -> Finished:
    for task in tasks:
        running.write(describe_run(task))
        try:
            outcome = execute(task, schedule.chooser(), watch)
        finally:
            running.remove()
        yield task, outcome


def core_count() -> int:
    import loky

    return int(loky.cpu_count())


def _warm_up_for(schedule: Schedule) -> None:
    for kernels in schedule.kernels:
        warm_up(kernels)


def where_it_pays(
    schedule: Schedule, tasks: Iterator[Task], count: int, watch: Watch, running: Mark
) -> Finished:
    """Start here, and move to all cores once the work left is seen to be worth it."""
    cores, done = core_count(), 0
    _warm_up_for(schedule)
    start = time.perf_counter()
    while done < count:
        left = count - done
        seconds_left = left * (time.perf_counter() - start) / max(done, 1)
        if min(cores, left) > 1 and (schedule.has_long_runs or seconds_left > _WORTH_PROCESSES):
            yield from in_processes(schedule, tasks, min(cores, left))
            return
        yield from in_this_process(schedule, itertools.islice(tasks, 1), watch, running)
        done += 1


def in_processes(schedule: Schedule, tasks: Iterator[Task], jobs: int) -> Finished:
    # Compiled once here, the kernels are in the cache for every process.
    _warm_up_for(schedule)
    bundle = worker.pack(schedule)
    while suspects := (yield from _until_crash(bundle, tasks, jobs)):
        # A crash takes all running tasks with it. Alone, only the one at fault crashes again.
        for task in suspects:
            if (yield from _until_crash(bundle, iter([task]), 1)):
                yield task, Outcome(error=DIED)


def _until_crash(
    bundle: bytes, tasks: Iterator[Task], jobs: int
) -> Generator[tuple[Task, Outcome], None, list[Task]]:
    """Returns the tasks that were under way when a process died."""
    import loky

    pool = loky.ProcessPoolExecutor(
        jobs, initializer=worker.start_process, initargs=(bundle, os.getpid())
    )
    running: dict[Any, Task] = {}
    lost: list[Task] = []
    try:
        while True:
            for task in itertools.islice(tasks, 0 if lost else 2 * jobs - len(running)):
                try:
                    running[pool.submit(worker.work_in_process, task)] = task
                except loky.BrokenProcessPool:
                    lost.append(task)
            if not running:
                return lost
            for future in wait(running, _LONGEST_WAIT, return_when=FIRST_COMPLETED).done:
                task = running.pop(future)
                if isinstance(future.exception(), loky.BrokenProcessPool):
                    lost.append(task)
                else:
                    yield task, future.result()
    finally:
        pool.shutdown(kill_workers=bool(running))
