"""The signals by which a scheduler ends a job."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def scheduler_signals(wanted: bool = True) -> Iterator[list[int]]:
    """Collects SIGTERM and SIGUSR1, so that a checkpoint can be written, and at the end sends them
    again. A handler of the script's own is left in place."""
    seen: list[int] = []
    can_catch = wanted and threading.current_thread() is threading.main_thread()
    free = [
        number
        for number in (signal.SIGTERM, signal.SIGUSR1)
        if can_catch and signal.getsignal(number) == signal.SIG_DFL
    ]
    for number in free:
        signal.signal(number, lambda caught, frame: seen.append(caught))
    try:
        yield seen
    finally:
        for number in free:
            signal.signal(number, signal.SIG_DFL)
    for caught in seen:
        sys.stdout.flush()  # the signal ends the script with no clean-up
        signal.raise_signal(caught)
