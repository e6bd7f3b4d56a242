"""Where the daemon's socket is. The protocol on it is internal: JSON, a message a line."""

import contextlib
import hashlib
import os
import socket
from collections.abc import Iterator
from pathlib import Path

SOCKET_NAME = "adriza.sock"
MAX_MESSAGE_BYTES = 1 << 20
_LONGEST_ADDRESS = 100
_MEMORY = Path("/dev/shm")


@contextlib.contextmanager
def socket_address(data_dir: Path) -> Iterator[str]:
    """For a client."""
    with _addressed(_spare(data_dir) if _spare_is_in_use(data_dir) else data_dir / SOCKET_NAME) as address:
        yield address


def is_served(data_dir: Path) -> bool:
    return _spare_is_in_use(data_dir) or _listens(data_dir / SOCKET_NAME)


def bind(data_dir: Path) -> tuple[socket.socket, Path]:
    """In the data folder; or in memory, if that is full or read-only."""
    try:
        return _bind(data_dir / SOCKET_NAME)
    except OSError:
        return _bind(_spare(data_dir))


def _bind(path: Path) -> tuple[socket.socket, Path]:
    with contextlib.ExitStack() as unless_bound, _addressed(path) as address:
        listener = unless_bound.enter_context(socket.socket(socket.AF_UNIX))
        path.unlink(missing_ok=True)
        os.fchmod(listener.fileno(), 0o660)  # Linux makes the file with this mode less the umask, so it is never wider
        listener.bind(address)
        path.chmod(0o660)
        unless_bound.pop_all()
    return listener, path


def _spare(data_dir: Path) -> Path:
    return _MEMORY / f"adriza-{hashlib.sha256(os.fsencode(os.path.realpath(data_dir))).hexdigest()[:16]}.sock"


def _spare_is_in_use(data_dir: Path) -> bool:
    """Anyone may make a file there, so a stranger's does not count."""
    with contextlib.suppress(OSError):
        owner = _spare(data_dir).lstat().st_uid
        return (owner in (0, os.geteuid()) or owner == data_dir.stat().st_uid) and _listens(_spare(data_dir))
    return False


def _listens(path: Path) -> bool:
    with contextlib.suppress(OSError), _addressed(path) as address, socket.socket(socket.AF_UNIX) as probe:
        probe.setblocking(False)
        with contextlib.suppress(BlockingIOError):  # it is there, but busy
            probe.connect(address)
        return True
    return False


@contextlib.contextmanager
def _addressed(path: Path) -> Iterator[str]:
    """An address can hold only about a hundred bytes, so a deeper folder is reached through its descriptor."""
    if len(os.fsencode(path)) <= _LONGEST_ADDRESS:
        yield str(path)
        return
    folder = os.open(path.parent, os.O_RDONLY | os.O_DIRECTORY)
    try:
        yield f"/proc/self/fd/{folder}/{path.name}"
    finally:
        os.close(folder)
