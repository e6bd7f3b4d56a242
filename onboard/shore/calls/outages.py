"""Calls about the shore itself, when it has collected nothing for some minutes."""

import logging
import math
import threading
import time
from collections import deque
from collections.abc import Sequence

from onboard.shore.calls import queue
from onboard.shore.calls.queue import FLEET, Call
from onboard.shore.calls.recipients import Recipient
from onboard.shore.calls.text import worded
from onboard.shore.collectors import DOWN_AFTER_S, count_collectors
from onboard.shore.database import Database
from onboard.words.translator import Translator

log = logging.getLogger(__name__)

_LOOK_S = 0.5


class Health:
    """How one collector is doing, on the monotonic clock."""

    def __init__(self) -> None:
        self.began_s = self.queried_s = time.monotonic()  # the second is when the dispatcher last had an answer
        self.collected_s, self.lacks_the_broker = -math.inf, False
        self._stored_s = self.began_s

    def note_work(self, collected_s: float) -> None:
        """It has stored all that the broker had then."""
        self._stored_s, self.collected_s, self.lacks_the_broker = time.monotonic(), collected_s, False

    def note_failure(self, is_the_brokers: bool) -> None:
        if is_the_brokers:  # it wrote to the database before it tried the broker
            self._stored_s = time.monotonic()
        self.lacks_the_broker = is_the_brokers

    def is_at_work(self) -> bool:
        return time.monotonic() - self.collected_s < DOWN_AFTER_S and not self.lacks_the_broker

    def without_database_s(self) -> float:
        return time.monotonic() - (self.queried_s if self.lacks_the_broker else self._stored_s)


def note_broker(db: Database, health: Health, after_s: float) -> None:
    """The database knows of the outage, so it gives one call, whatever restarts and collectors there are."""
    if _turn(db, health, after_s):
        with db.transaction(alone=True):
            if call := _turn(db, health, after_s):
                db.query("DELETE FROM outages")
                db.add("outages", [{"began_s": call.began_s}] if call.kind == "broker_lost" else [])
                queue.add(db, call)


def _turn(db: Database, health: Health, after_s: float) -> Call | None:
    if db.query("SELECT 1 FROM outages"):
        return Call("restored") if health.is_at_work() else None
    if not health.lacks_the_broker or time.monotonic() - max(health.collected_s, health.began_s) < after_s:
        return None
    now_s, last_s = db.now_s(), db.query("SELECT max(alive_s) AS last_s FROM collectors")[0]["last_s"] or 0.0
    last_s = max(last_s, now_s - (time.monotonic() - health.collected_s))  # signing off puts a report back
    return Call("broker_lost", began_s=last_s) if now_s - last_s >= after_s and not count_collectors(db).up else None


def those_who_mend(recipients: Sequence[Recipient]) -> Sequence[Recipient]:
    """As `queue.add` chooses them."""
    return [each for each in recipients if FLEET in each.vessels] or recipients


def watch_database(
    recipient: Recipient, collector: str, health: Health, after_s: float, stopping: threading.Event
) -> None:
    """These calls wait in memory, and each recipient has a thread for them. So nothing here needs the database."""
    waiting, is_lost, tries, wait_s = deque[Call](maxlen=4), False, 0, _LOOK_S
    while not stopping.wait(wait_s):
        lost_s, wait_s = health.without_database_s(), _LOOK_S
        if not is_lost and lost_s >= after_s:
            is_lost = True
            waiting.append(Call("database_lost", began_s=time.time() - lost_s, collector=collector))
        elif is_lost and lost_s < after_s and health.is_at_work():
            is_lost = False
            waiting.append(Call("restored"))
        if not waiting:
            continue
        message = worded(waiting[0], Translator(recipient.language), time.time(), is_followed=len(waiting) > 1)
        if failure := recipient.send(message):
            if not tries:
                log.warning("The call to %s about the database failed: %s. Trying again", recipient.name, failure)
            wait_s, tries = queue.retry_after_s(tries), tries + 1
        else:
            log.info("Called %s: %s", recipient.name, waiting.popleft().kind)
            tries = 0
