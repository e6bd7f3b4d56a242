"""Finds a USB adapter again when Linux has given it another name: ttyUSB0, unplugged while open, returns as ttyUSB1."""

import contextlib
import errno
import re
from pathlib import Path


def is_by_chance(port: str) -> bool:
    """Whether the name goes to whichever adapter is found first."""
    return bool(re.fullmatch(r"tty(USB|ACM)\d+", Path(port).name))


def lasting_name(port: str) -> Path | None:
    """udev's link for the adapter that now has a name by chance."""
    return _link(port, "by-id") or _link(port, "by-path")


class Adapters:
    """Follows each by its USB socket. Its make would not do: cheap ones have no serial number, and look alike."""

    def __init__(self) -> None:
        self._sockets: dict[str, Path] = {}  # by port, as the monitor file names it

    def device(self, port: str) -> str:
        """What to open. Raises OSError rather than give what is known to be another port's."""
        if (socket := self._sockets.get(port)) and socket.exists() and is_by_chance(port):
            return str(socket)
        if socket := _link(port, "by-path"):
            others = [known for name, known in self._sockets.copy().items() if name != port]
            if socket in others and is_by_chance(port):
                raise OSError(errno.ENODEV, port)
            self._sockets[port] = socket
        return port


def _link(port: str, kind: str) -> Path | None:
    devices = Path(port).parent if is_by_chance(port) else Path("/dev")
    with contextlib.suppress(OSError):
        links = sorted((devices / "serial" / kind).iterdir())
        return next((link for link in links if link.resolve() == Path(port).resolve()), None)
    return None
