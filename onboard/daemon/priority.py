"""Puts an alarm's threads ahead of all other work on the computer, such as the worker's or a chart plotter's."""

import contextlib
import os
import threading
from collections.abc import Iterable


def put_first(threads: Iterable[threading.Thread]) -> None:
    """They get the lowest real-time priority, where that is allowed. What they start is ordinary again."""
    if (os.cpu_count() or 1) == 1:  # a flood of readings could then keep the screen from drawing
        return
    for thread in threads:
        with contextlib.suppress(OSError, AttributeError):
            os.sched_setscheduler(thread.native_id or 0, os.SCHED_RR | os.SCHED_RESET_ON_FORK, os.sched_param(1))
