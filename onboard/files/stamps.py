"""Tells that a file has changed, without reading it."""

import contextlib
import os
from collections.abc import Iterable

Stamps = dict[str, tuple[int, ...] | None]  # inode, size, time of writing and of any change; None for a missing file


def stamps(names: Iterable[str]) -> Stamps:
    """They are only compared for equality, so a clock that jumps changes nothing."""
    found: Stamps = dict.fromkeys(names)
    for name in found:
        with contextlib.suppress(OSError, ValueError):
            # Not a Path: it interns its parts, and a new one each second makes Python's table of those grow by 1 MB.
            status = os.stat(name)  # noqa: PTH116
            found[name] = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return found
