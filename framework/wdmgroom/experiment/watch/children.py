"""Processes that leave Ctrl-C to their parent, and end with it."""

import multiprocessing
import os
import signal
import threading
import time


def follow(parent: int) -> None:
    """Call this first in a new process, with the id of the one that started it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with, args=(parent,), daemon=True).start()


def _die_with(parent: int) -> None:
    while is_parent_alive(parent):
        time.sleep(0.5)
    os._exit(1)


def is_parent_alive(parent: int) -> bool:
    # On Windows getppid never changes. There, and only there, loky gives a handle on the parent.
    process = multiprocessing.parent_process()
    if process is not None and process.sentinel is not None:
        return process.is_alive()
    return os.getppid() == parent
