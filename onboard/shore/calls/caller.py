"""Starts and stops all that calls somebody, beside one collector."""

import logging
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from onboard.shore.calls import outages
from onboard.shore.calls.dispatcher import FAREWELL_S, Dispatcher
from onboard.shore.calls.outages import Health
from onboard.shore.calls.queue import FLEET
from onboard.shore.calls.recipients import CallList, Recipient
from onboard.shore.database import Database

log = logging.getLogger(__name__)


def warn_of_unheard_boats(db: Database, recipients: Sequence[Recipient]) -> None:
    """A slip in an id would otherwise show only when a call did not come."""
    heard = {FLEET, *(row["vessel"] for row in db.query("SELECT vessel FROM boats"))}
    for each in recipients:
        if unheard := ", ".join(sorted(each.vessels - heard)):
            log.warning("%s names boats that have not been heard yet: %s. Check each id", each.name, unheard)


class Caller:
    def __init__(self, call_list: CallList, outage_s: float, collector: str) -> None:
        """What needs no database starts at once."""
        self.health, self._outage_s = Health(), outage_s
        self._stopping = threading.Event()
        self._dispatcher: threading.Thread | None = None
        for heartbeat in call_list.heartbeats:
            self._start(partial(heartbeat.run, self.health.is_at_work))
        for recipient in outages.those_who_mend(call_list.recipients):
            self._start(partial(outages.watch_database, recipient, collector, self.health, outage_s))

    def dispatch(self, where: str, by_id: Mapping[str, Recipient]) -> None:
        """Starts to send the calls that the database holds for these."""
        self._dispatcher = self._start(Dispatcher(where, by_id, self.health, self._outage_s).run)

    def _start(self, run: Callable[[threading.Event], None]) -> threading.Thread:
        (thread := threading.Thread(target=run, args=[self._stopping], daemon=True)).start()
        return thread

    def close(self) -> None:
        """A call that is on its way is waited for, or the next collector would repeat it."""
        self._stopping.set()
        if self._dispatcher:
            self._dispatcher.join(FAREWELL_S + 2)
