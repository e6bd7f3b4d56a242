"""Counts the frames that have really reached the terminal.

Textual only puts a frame in a queue, and a thread writes it later. So the count is kept on that thread's side.
"""

import re
from typing import Any, TextIO

from textual.drivers.linux_driver import LinuxDriver

_MOVES_THE_CURSOR = re.compile(r"\x1b\[\d+;\d+H")  # a bell or a change of mode does not


class FrameCounter:
    """Stands between the thread and the terminal."""

    def __init__(self, terminal: TextIO) -> None:
        self.count = 0
        self._terminal, self._has_frame = terminal, False

    def write(self, text: str) -> None:
        self._terminal.write(text)
        self._has_frame = self._has_frame or bool(_MOVES_THE_CURSOR.search(text))

    def flush(self) -> None:
        """The thread flushes only when its queue is empty, so a terminal that lags behind counts for nothing."""
        self._terminal.flush()
        self.count += self._has_frame
        self._has_frame = False

    def fileno(self) -> int:
        return self._terminal.fileno()


def driver_writing_to(counter: FrameCounter) -> type[LinuxDriver]:
    class CountingDriver(LinuxDriver):
        def __init__(self, *arguments: Any, **options: Any) -> None:
            super().__init__(*arguments, **options)
            self._file = counter  # type: ignore[assignment]

    return CountingDriver
