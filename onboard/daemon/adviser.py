"""Keeps the advice and limits up to date, on a thread that lets the monitor go first before each assessment."""

import asyncio
import logging
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor

from onboard.advice.compute import compute_advice
from onboard.advice.situation import Situation
from onboard.criteria.check import State
from onboard.daemon.pacing import Pacing
from onboard.logbook.recorder import Recorder
from onboard.monitor.alerts.keys import SignalKey

log = logging.getLogger(__name__)

_LONGEST_REST_S, _GREEN_REST_S, _RETRY_S = 5.0, 30.0, 5.0
_REAL_CHANGE = 4.0  # times the noise: 2 % of margin, or 0.4 % of her weight


class _OutdatedError(Exception):
    pass


class Adviser:
    def __init__(self, recorder: Recorder, on_news: Callable[[], None]) -> None:
        self._monitor, self._set_fault, self._on_news = recorder.monitor, recorder.set_fault, on_news
        self._loop, self._stepped, self._its_turn = asyncio.get_running_loop(), asyncio.Event(), threading.Event()
        self._working_on: Situation | None = None  # None once the result would be of no use
        self._rested_s, self._entries = -math.inf, 0

    def after_step(self) -> None:
        if self._working_on and not self._monitor.can_use(self._working_on):
            self._working_on = None
        self._stepped.set()

    async def run(self) -> None:
        with ThreadPoolExecutor(1, "adviser") as thread:
            try:
                await self._advise(thread)
            finally:
                self._working_on = None  # so the thread ends within one assessment
                self._its_turn.set()

    async def _advise(self, thread: Executor) -> None:
        pacing, monitor, failed = Pacing(_LONGEST_REST_S), self._monitor, False
        while True:
            while not (situation := monitor.wants_advice(_REAL_CHANGE if self._is_resting else 1.0)):
                self._stepped.clear()
                await self._stepped.wait()
            began_s, self._working_on, entries = time.monotonic(), situation, monitor.entry_history.count
            try:
                monitor.latest_advice = await asyncio.wrap_future(
                    thread.submit(compute_advice, situation, self._give_way)
                )
            except _OutdatedError:
                continue
            except Exception as error:  # the alerts then give their fixed words
                if not failed:
                    log.exception("The advice failed")
                failed, monitor.latest_advice = True, None
                self._set_fault(SignalKey.ADVICE, f"{error!r}.")
                await asyncio.sleep(_RETRY_S)
                continue
            self._working_on = None
            self._set_fault(SignalKey.ADVICE, None)
            self._on_news()
            self._rested_s, self._entries = pacing.rest_until_s(began_s), entries
            if situation.state is State.SAFE:
                self._rested_s = max(self._rested_s, began_s + _GREEN_REST_S)

    @property
    def _is_resting(self) -> bool:
        """Then only an entry wakes it, or more than heave and sloshing could explain."""
        return time.monotonic() < self._rested_s and self._entries == self._monitor.entry_history.count

    def _give_way(self) -> None:
        """Waits for one turn of the loop. NumPy frees Python's lock too briefly for a slow core to hand it over."""
        self._its_turn.clear()
        if self._working_on:
            self._loop.call_soon_threadsafe(self._its_turn.set)
            self._its_turn.wait()
        if self._working_on is None:
            raise _OutdatedError
