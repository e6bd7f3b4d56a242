"""Keeps the advice and limits up to date, on a thread that stands aside whenever the monitor has work."""

import asyncio
import contextlib
import logging
import threading
import time
from collections.abc import Callable, Iterator

from onboard.advice.outlook import look_ahead
from onboard.daemon.pacing import Pacing
from onboard.monitor.core import Monitor

log = logging.getLogger(__name__)

_LONGEST_REST_S, _RETRY_S = 2.0, 5.0


class Adviser:
    def __init__(self, monitor: Monitor, on_news: Callable[[], None]) -> None:
        self._monitor, self._on_news = monitor, on_news
        self._stepped, self._may_work = asyncio.Event(), threading.Event()
        self._may_work.set()

    @contextlib.contextmanager
    def standing_aside(self) -> Iterator[None]:
        """Round each step of the monitor, which then shares the processor with one assessment at most."""
        self._may_work.clear()
        try:
            yield
        finally:
            self._may_work.set()
            self._stepped.set()

    async def run(self) -> None:
        pacing, monitor, failed = Pacing(_LONGEST_REST_S), self._monitor, False
        while True:
            while (situation := monitor.wants_outlook(began_s := time.monotonic())) is None:
                self._stepped.clear()
                await self._stepped.wait()
            try:
                outlook = await asyncio.to_thread(look_ahead, situation, self._may_work.wait)
            except Exception as error:  # the alerts then give their fixed words
                if not failed:
                    log.exception("The advice failed")
                failed = True
                monitor.take_outlook(None, began_s)
                monitor.report("advice", f"{error!r}.")
                await asyncio.sleep(_RETRY_S)
                continue
            monitor.take_outlook(outlook, time.monotonic())
            monitor.report("advice", None)
            self._on_news()
            await pacing.rest(began_s)
