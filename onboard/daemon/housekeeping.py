"""What the daemon's process holds for as long as it runs."""

import contextlib
import ctypes
import errno
import fcntl
import gc
import logging
import os
import queue
from collections.abc import Iterator
from logging.handlers import QueueHandler, QueueListener
from pathlib import Path

from onboard.daemon.address import is_served
from onboard.files.errors import InputError

_FAILED_DISK = (errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EIO)
_YOUNG_OBJECTS = 5000  # with Python's 700, every snapshot would start a collection that finds nothing
_M_ARENA_MAX = -8  # from malloc.h


@contextlib.contextmanager
def messages_on_a_thread() -> Iterator[None]:
    """A paused terminal or a full pipe blocks whoever writes to it. Messages are dropped rather than alarms held up."""
    waiting: queue.Queue[logging.LogRecord] = queue.Queue(maxsize=1000)
    logging.raiseExceptions = False
    logging.basicConfig(
        level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s", handlers=[QueueHandler(waiting)]
    )
    listener = QueueListener(waiting, logging.StreamHandler())
    listener.start()
    try:
        yield
    finally:
        with contextlib.suppress(queue.Full):
            listener.stop()


def prepare_memory() -> None:
    """Once, when the program's modules have loaded."""
    gc.collect()
    gc.freeze()  # a full collection would look through all of them again, while an alarm waited
    gc.set_threshold(_YOUNG_OBJECTS)
    with contextlib.suppress(AttributeError):
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)  # glibc would give each thread a heap, and keep each one's peak


def give_back_memory() -> None:
    """glibc would keep what an earlier hull took, and what reading this one did."""
    gc.collect()
    with contextlib.suppress(AttributeError):
        ctypes.CDLL(None).malloc_trim(0)


@contextlib.contextmanager
def sole_owner(data_dir: Path) -> Iterator[None]:
    """The lock is on the folder itself, so it needs nothing written."""
    taken = InputError(data_dir, "another daemon is using it. Stop that one, or set another data_dir.")
    with contextlib.ExitStack() as stack:
        try:
            data_dir.mkdir(parents=True, exist_ok=True)
            stack.callback(os.close, folder := os.open(data_dir, os.O_RDONLY | os.O_DIRECTORY))
            fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise taken from None
        except OSError as error:
            if error.errno not in _FAILED_DISK:
                fix = "Set data_dir to a folder that can."
                raise InputError(data_dir, f"cannot be written ({error.strerror}). {fix}") from None
        if is_served(data_dir):  # by one that started when there was no folder to lock
            raise taken
        yield
