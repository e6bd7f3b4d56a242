"""Keeps the advice and limits up to date, on a thread that lets the monitor go first before each assessment."""

import asyncio
import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor

from onboard.advice.compute import AdviceAndLimits, compute_advice
from onboard.advice.situation import Situation
from onboard.daemon.pacing import Pacing
from onboard.logbook.recorder import Recorder
from onboard.monitor.alerts.keys import SignalKey
from onboard.monitor.jobs.pace import LONGEST_ADVICE_REST_S, AdviceRest

log = logging.getLogger(__name__)

_RETRY_S = 5.0
_PAUSE_FOR_WORK, _LONGEST_PAUSE_S = 0.2, 0.02  # or its priority would keep a core from the broker and the worker


class _OutdatedError(Exception):
    pass


class Adviser:
    def __init__(self, recorder: Recorder, on_news: Callable[[], None], must_wait: Callable[[], bool]) -> None:
        self._must_wait, self._turn_began_s = must_wait, 0.0
        self._monitor, self._set_fault, self._on_news = recorder.monitor, recorder.set_fault, on_news
        self._loop, self._stepped, self._its_turn = asyncio.get_running_loop(), asyncio.Event(), threading.Event()
        self._working_on: Situation | None = None  # None once the result would be of no use

    def after_step(self) -> None:
        if self._working_on and not self._monitor.can_use(self._working_on):
            self._working_on = None
        self._stepped.set()
        self._loop.call_soon(self._its_turn.set)  # even a flood of news must leave it some turns

    def go_on(self) -> None:
        """Unless a reading or a step is waiting."""
        if not self._must_wait():
            self._its_turn.set()

    async def run(self) -> None:
        with ThreadPoolExecutor(1, "adviser") as thread:
            try:
                await self._advise(thread)
            finally:
                self._working_on = None  # so the thread ends within one assessment
                self._its_turn.set()

    async def _advise(self, thread: Executor) -> None:
        pacing, rest, monitor, failed = Pacing(LONGEST_ADVICE_REST_S), AdviceRest(), self._monitor, False
        while True:
            while not (
                situation := monitor.wants_advice(rest.looseness(time.monotonic(), monitor.entry_history.count))
            ):
                self._stepped.clear()
                await self._stepped.wait()
            began_s, self._working_on, entries = time.monotonic(), situation, monitor.entry_history.count
            try:
                monitor.latest_advice, worked_s = await asyncio.wrap_future(thread.submit(self._search, situation))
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
            rest.begin(situation.state, began_s, pacing.rest_until_s(worked_s), entries)

    def _search(self, situation: Situation) -> tuple[AdviceAndLimits, float]:
        """With the processor time that it took."""
        self._turn_began_s, began_s = time.monotonic(), time.thread_time()
        return compute_advice(situation, self._give_way), time.thread_time() - began_s

    def _give_way(self) -> None:
        """Waits for one turn of the loop. NumPy frees Python's lock too briefly for a slow core to hand it over."""
        time.sleep(min(_PAUSE_FOR_WORK * (time.monotonic() - self._turn_began_s), _LONGEST_PAUSE_S))
        self._its_turn.clear()
        if self._working_on:
            self._loop.call_soon_threadsafe(self.go_on)
            self._its_turn.wait()
        if self._working_on is None:
            raise _OutdatedError
        self._turn_began_s = time.monotonic()
