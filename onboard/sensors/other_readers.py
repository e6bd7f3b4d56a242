"""Notices another program that reads a serial device. Linux cannot shut out root, or one that had it open first."""

import contextlib
import ctypes
import os

_IN_ACCESS = 1


class ReadWatch:
    """inotify tells of each read by anybody. Python has no module for it. Where it cannot be had, none is seen."""

    def __init__(self, path: str) -> None:
        self._events = -1
        if hasattr(library := ctypes.CDLL(None), "inotify_init1"):
            self._events = library.inotify_init1(os.O_NONBLOCK | os.O_CLOEXEC)
            library.inotify_add_watch(self._events, os.fsencode(path), _IN_ACCESS)

    def was_read(self) -> bool:
        """Since this was last asked."""
        try:
            return bool(os.read(self._events, 4096))
        except OSError:
            return False

    def close(self) -> None:
        with contextlib.suppress(OSError):
            os.close(self._events)
