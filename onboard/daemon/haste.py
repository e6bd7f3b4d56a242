"""Puts an alarm ahead of all other work on the computer, such as the worker's or a chart plotter's."""

import contextlib
import os
from collections.abc import Iterator


@contextlib.contextmanager
def in_haste() -> Iterator[None]:
    """This thread has the lowest real-time priority meanwhile, where that is allowed, as it is in adriza.service."""
    try:
        before = os.sched_getscheduler(0), os.sched_getparam(0)
        os.sched_setscheduler(0, os.SCHED_RR, os.sched_param(1))
    except (OSError, AttributeError):
        before = None
    try:
        yield
    finally:
        if before:
            os.sched_setscheduler(0, *before)
