"""What the daemon's process holds for as long as it runs."""

import contextlib
import fcntl
import logging
import queue
from collections.abc import Iterator
from logging.handlers import QueueHandler, QueueListener
from pathlib import Path

from onboard.files.errors import InputError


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


@contextlib.contextmanager
def sole_owner(data_dir: Path) -> Iterator[None]:
    try:
        data_dir.mkdir(parents=True, exist_ok=True)
        lock = (data_dir / "adriza.lock").open("a")
    except OSError as error:
        raise InputError(
            data_dir, f"cannot be written ({error.strerror}). Set data_dir to a folder that can."
        ) from None
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(data_dir, "another daemon is using it. Stop that one, or set another data_dir.") from None
        yield
