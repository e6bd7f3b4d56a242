"""Where the daemon's socket is. The protocol on it is internal: JSON, a message a line."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

SOCKET_NAME = "adriza.sock"
MAX_MESSAGE_BYTES = 1 << 20
_LONGEST_ADDRESS = 100


@contextmanager
def socket_address(data_dir: Path) -> Iterator[str]:
    """An address can hold only about a hundred bytes, so a deeper folder is reached through its descriptor."""
    path = data_dir / SOCKET_NAME
    if len(os.fsencode(path)) <= _LONGEST_ADDRESS:
        yield str(path)
        return
    folder = os.open(data_dir, os.O_RDONLY | os.O_DIRECTORY)
    try:
        yield f"/proc/self/fd/{folder}/{SOCKET_NAME}"
    finally:
        os.close(folder)
