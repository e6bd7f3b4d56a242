"""A pseudo-terminal that stands where a USB serial adapter would."""

import contextlib
import os
import tty
from pathlib import Path


class Wire:
    """The path is a link, like those in /dev/serial/by-id, so it can be unplugged and plugged in again."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._ends: tuple[int, ...] = ()

    def plug(self) -> None:
        self._ends = ours, theirs = os.openpty()
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        self.path.symlink_to(os.ttyname(theirs))

    def unplug(self) -> None:
        self.path.unlink(missing_ok=True)
        ends, self._ends = self._ends, ()
        for end in ends:
            os.close(end)

    def write(self, data: bytes) -> None:
        """As on a real line, what nobody reads is lost."""
        with contextlib.suppress(BlockingIOError):
            if self._ends:
                os.write(self._ends[0], data)

    def read(self) -> bytes:
        """What has been sent to the instrument's end."""
        with contextlib.suppress(BlockingIOError):
            return os.read(self._ends[0], 4096)
        return b""
