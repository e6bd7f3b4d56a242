"""The Linux console, whose kernel acts on some keys before any program sees them. See ioctl_console(2).

Changing the keys needs CAP_SYS_TTY_CONFIG, which the service has. The rest is allowed on one's own terminal.
"""

import contextlib
import fcntl
import itertools
import os
import struct
import subprocess
import tempfile
import termios
import time
from collections.abc import Iterator
from pathlib import Path

from onboard.ui import font

_KDGKBTYPE, _KDSKBMODE, _KDGKBENT, _KDSKBENT, _K_UNICODE = 0x4B33, 0x4B45, 0x4B46, 0x4B47, 3
_KDGKBLED, _SCROLL_LOCK_IS_ON = 0x4B64, 1
_VT_SETMODE, _VT_GETSTATE, _VT_ACTIVATE, _VT_AUTO, _VT_PROCESS = 0x5602, 0x5603, 0x5606, 0, 1
_KEY, _VT_MODE, _VT_STATE = struct.Struct("BBH"), struct.Struct("BBhhh"), struct.Struct("HHH")
_NOTHING, _NO_SUCH_TABLE = 0x200, 0x27F
_BREAK, _SCROLL_LOCK, _REBOOT = 0x205, 0x209, 0x20C

AMBER = "E09000"  # the console's own yellow is a brown, too like its red
# UTF-8; never blank; never power down; wake now; and that amber.
_SETTINGS = f"\x1b%G\x1b[9;0]\x1b[14;0]\x1b[13]\x1b]P3{AMBER}".encode()
_ROOMY = 100, 30
_LOGIN_IDLE_S = 60.0


class Console:
    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self._size: os.terminal_size | None = None
        self._shown_s = time.time()

    @classmethod
    def at(cls, descriptor: int) -> "Console | None":
        """None for any other kind of terminal."""
        try:
            fcntl.ioctl(descriptor, _KDGKBTYPE, b"\0")
        except OSError:
            return None
        return cls(descriptor)

    @contextlib.contextmanager
    def keys_disarmed(self) -> Iterator[None]:
        """Scroll Lock, Break and Ctrl+Alt+Del do nothing meanwhile. Textual sees to Ctrl+S and Ctrl+Z."""
        with contextlib.ExitStack() as undo:
            with contextlib.suppress(OSError):  # with no right to it, there is still `keep_flowing`
                for table, key, action in self._keys():
                    if action in (_BREAK, _SCROLL_LOCK, _REBOOT):
                        fcntl.ioctl(self._descriptor, _KDSKBENT, _KEY.pack(table, key, _NOTHING))
                        undo.callback(self._ask, _KDSKBENT, _KEY.pack(table, key, action))
            self.keep_flowing()
            yield

    def keep_flowing(self) -> None:
        """Undoes Scroll Lock."""
        with contextlib.suppress(OSError, termios.error):
            if fcntl.ioctl(self._descriptor, _KDGKBLED, b"\0")[0] & _SCROLL_LOCK_IS_ON:
                termios.tcflow(self._descriptor, termios.TCOOFF)  # TCOON undoes nothing else
                termios.tcflow(self._descriptor, termios.TCOON)

    @contextlib.contextmanager
    def held(self) -> Iterator[None]:
        """The kernel asks this process before it shows another console, and gets no answer. A kill ends that too."""
        self._ask(_KDSKBMODE, _K_UNICODE)
        self._ask(_VT_SETMODE, _VT_MODE.pack(_VT_PROCESS, 0, 0, 0, 0))
        try:
            self.keep_legible()
            yield
        finally:
            self._ask(_VT_SETMODE, _VT_MODE.pack(_VT_AUTO, 0, 0, 0, 0))

    def keep_legible(self) -> None:
        """A display that is plugged in later changes the console's size, and gets the system's font."""
        if os.get_terminal_size(self._descriptor) != self._size:
            os.write(self._descriptor, _SETTINGS)
            self._load_font()
            self._size = os.get_terminal_size(self._descriptor)

    def keep_in_front(self) -> bool:
        """Whether it is. Another console, chosen while no screen ran, is left in front for as long as it is in use."""
        ours = os.minor(os.fstat(self._descriptor).st_rdev)
        shown = _VT_STATE.unpack(fcntl.ioctl(self._descriptor, _VT_GETSTATE, bytes(_VT_STATE.size)))[0]
        if shown == ours:
            self._shown_s = time.time()
            return True
        typed_s = self._shown_s
        with contextlib.suppress(OSError):
            typed_s = max(typed_s, Path(f"/dev/tty{shown}").stat().st_atime)
        if abs(time.time() - typed_s) > _LOGIN_IDLE_S:  # the clock may have been set back
            self._ask(_VT_ACTIVATE, ours)
        return False

    def _load_font(self) -> None:
        """The largest that leaves room for the whole home page, or else the smallest."""
        for path in font.LARGEST_FIRST:
            # A poor font is better than no screen. `adriza doctor` says what is missing.
            with contextlib.suppress(OSError, ValueError, EOFError, subprocess.SubprocessError):
                with tempfile.NamedTemporaryFile(suffix=".psf") as file:
                    file.write(font.completed(path).as_psf())
                    file.flush()
                    command = ["setfont", "-C", os.ttyname(self._descriptor), file.name]
                    subprocess.run(command, capture_output=True, check=True, timeout=5)
                columns, lines = os.get_terminal_size(self._descriptor)
                if columns >= _ROOMY[0] and lines >= _ROOMY[1]:
                    return

    def _keys(self) -> Iterator[tuple[int, int, int]]:
        """There is a table for each combination of Shift, Ctrl and Alt."""
        tables = [table for table in range(256) if self._action(table, 0) != _NO_SUCH_TABLE]
        return ((table, key, self._action(table, key)) for table, key in itertools.product(tables, range(1, 256)))

    def _action(self, table: int, key: int) -> int:
        return int(_KEY.unpack(fcntl.ioctl(self._descriptor, _KDGKBENT, _KEY.pack(table, key, 0)))[2])

    def _ask(self, request: int, argument: int | bytes) -> None:
        with contextlib.suppress(OSError):  # a console that has been hung up
            fcntl.ioctl(self._descriptor, request, argument)
