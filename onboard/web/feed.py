"""The daemon's latest snapshot in one language. However many devices ask, the daemon sends it once."""

import asyncio
import contextlib
import itertools
import time
from dataclasses import dataclass

from onboard.daemon.client import SILENCE_S, Daemon, NoDaemonError
from onboard.json_types.snapshot import Snapshot

HOLD_S = 1.5  # the daemon sends one each second
_RECONNECT_S, _UNWANTED_S = 0.5, 30.0


@dataclass(frozen=True)
class Received:
    snapshot: Snapshot
    number: str
    at_s: float


class Feed:
    def __init__(self, daemon: Daemon) -> None:
        self._daemon, self._numbers = daemon, itertools.count(1)
        self._latest: Received | None = None
        self._changed, self._wanted = asyncio.Event(), asyncio.Event()
        self._wanted_s = 0.0

    async def after(self, number: str | None) -> Received | None:
        """Waits a little for another snapshot than that one. None if the daemon is gone or silent."""
        self._wanted_s = time.monotonic()
        self._wanted.set()
        if (latest := self._present()) is None or latest.number == number:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(HOLD_S):
                    await self._changed.wait()
        return self._present()

    async def follow(self) -> None:
        """Only while a device wants this language."""
        while True:
            await self._wanted.wait()
            with contextlib.suppress(NoDaemonError):
                await self._listen()
            self._take(None)
            await asyncio.sleep(_RECONNECT_S)

    async def _listen(self) -> None:
        async with self._daemon.snapshots() as next_snapshot:
            heard_s = time.monotonic()
            while heard_s - self._wanted_s < _UNWANTED_S:
                snapshot = await next_snapshot()
                before_s, heard_s = heard_s, time.monotonic()
                if heard_s - before_s >= SILENCE_S:  # this process stood still, and what waited in its socket is old
                    return
                self._take(Received(snapshot, str(next(self._numbers)), heard_s))
        self._wanted.clear()

    def _present(self) -> Received | None:
        return self._latest if self._latest and time.monotonic() - self._latest.at_s < SILENCE_S else None

    def _take(self, received: Received | None) -> None:
        self._latest = received
        self._changed.set()
        self._changed = asyncio.Event()
