"""Listens to live links from a command, without the daemon."""

import contextlib
import math
import queue
import time
from collections.abc import Iterable, Iterator

from onboard.files.errors import InputError
from onboard.sensors.broker_address import fix_for
from onboard.sensors.port_address import fix_for_url
from onboard.sensors.reading import BROKER, Delivery, Transport
from onboard.words.translator import ENGLISH

_MOST_WAITING = 10_000
_TICK_S = 0.1
_MOST_SECONDS = 86_400


def checked_seconds(seconds: float) -> float:
    if not 0 < seconds <= _MOST_SECONDS:
        raise InputError("--seconds", f"{seconds} is no time to listen for. Give more than 0, and a day at most.")
    return seconds


class Listener:
    def __init__(self) -> None:
        self._waiting: queue.Queue[Delivery] = queue.Queue(_MOST_WAITING)
        self._opened: set[str] = set()

    def deliver(self, delivery: Delivery) -> None:
        with contextlib.suppress(queue.Full):  # a pager has stopped reading
            self._waiting.put_nowait(delivery)

    @contextlib.contextmanager
    def running(self, transports: Iterable[Transport]) -> Iterator[None]:
        with contextlib.ExitStack() as stack:
            for transport in transports:
                transport.start()
                stack.callback(transport.stop)
            yield

    def deliveries(self, seconds: float = math.inf) -> Iterator[Delivery]:
        until_s = time.monotonic() + seconds
        while time.monotonic() < until_s:
            with contextlib.suppress(queue.Empty):
                yield self._waiting.get(timeout=_TICK_S)

    def refusal(self, delivery: Delivery) -> str | None:
        """What to tell the installer, if this link has never opened."""
        if delivery.trouble is None:
            self._opened.add(delivery.link)
        if delivery.trouble is None or delivery.link in self._opened:
            return None
        trouble = ENGLISH.text(delivery.trouble)
        if delivery.link == BROKER:
            fix = fix_for(trouble) or "Check its address, the user and the password."
        else:
            fix = fix_for_url(delivery.link, None, trouble) or "Check the cable, and stop any daemon that has the port."
        return f"cannot be opened ({trouble}). {fix}"
