"""Puts the daemon ahead of all other work on the computer, such as the worker's or a chart plotter's."""

import contextlib
import os
import sys
import threading

_LOOP_PRIORITY, _OTHER_PRIORITY = 2, 1


def go_first() -> None:
    """This thread and every later one get a low real-time priority, where that is allowed. No new process does.

    Python runs one thread at a time. An ordinary one could lose the core in mid-turn, and an alarm would wait for it.
    """
    if (os.cpu_count() or 1) > 1:  # or a flood of readings could keep the screen from drawing
        _take(_LOOP_PRIORITY)
        threading.setprofile(_as_a_thread_starts)  # the only hook that reaches a library's threads too


def _as_a_thread_starts(*_event: object) -> None:
    sys.setprofile(None)
    _take(_OTHER_PRIORITY)


def _take(priority: int) -> None:
    with contextlib.suppress(OSError, AttributeError):
        os.sched_setscheduler(0, os.SCHED_RR | os.SCHED_RESET_ON_FORK, os.sched_param(priority))
