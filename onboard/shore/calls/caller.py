"""Starts and stops all that calls somebody, beside one collector."""

import threading
from collections.abc import Callable
from functools import partial

from onboard.shore.calls import outages
from onboard.shore.calls.dispatcher import FAREWELL_S, Dispatcher
from onboard.shore.calls.outages import Health
from onboard.shore.calls.recipients import CallList


class Caller:
    def __init__(self, where: str, shore: str, call_list: CallList, outage_s: float) -> None:
        self.health, self.recipients = Health(), {each.id_in(shore): each for each in call_list.recipients}
        self._where, self._heartbeats, self._outage_s = where, call_list.heartbeats, outage_s
        self._stopping = threading.Event()
        self._dispatcher: threading.Thread | None = None

    def start(self, collector: str) -> None:
        health, outage_s = self.health, self._outage_s
        for heartbeat in self._heartbeats:
            self._start(partial(heartbeat.run, health.is_at_work))
        for recipient in outages.those_who_mend(list(self.recipients.values())):
            self._start(partial(outages.watch_database, recipient, collector, health, outage_s))
        if self.recipients:
            self._dispatcher = self._start(Dispatcher(self._where, self.recipients, health, outage_s).run)

    def _start(self, run: Callable[[threading.Event], None]) -> threading.Thread:
        (thread := threading.Thread(target=run, args=[self._stopping], daemon=True)).start()
        return thread

    def close(self) -> None:
        """A call that is on its way is waited for, or the next collector would repeat it."""
        self._stopping.set()
        if self._dispatcher:
            self._dispatcher.join(FAREWELL_S + 2)
