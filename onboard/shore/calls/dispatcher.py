"""Sends the queued calls. It has its own thread and connection, and each send a thread, so none holds up another."""

import contextlib
import logging
import math
import threading
import time
from collections.abc import Mapping
from concurrent.futures import Future, wait
from dataclasses import dataclass, field

from onboard.files.errors import InputError
from onboard.shore.calls import outages, queue
from onboard.shore.calls.outages import Health
from onboard.shore.calls.queue import Claim
from onboard.shore.calls.recipients import Recipient
from onboard.shore.calls.text import worded
from onboard.shore.database import Database, UnavailableError
from onboard.shore.opening import connect
from onboard.words.translator import Translator

log = logging.getLogger(__name__)

_LOOK_S, _CHORES_S, _KEEP_S = 0.2, 1.0, 3600.0
_RECONNECT_S = 1.0
_GIVE_UP_S = 90.0  # on a service that answers for ever
FAREWELL_S = 10.0


@dataclass
class _Sending:
    claim: Claim
    failure: Future[str | None] = field(default_factory=Future)
    began_s: float = field(default_factory=time.monotonic)


class Dispatcher:
    def __init__(self, where: str, recipients: Mapping[str, Recipient], health: Health, outage_s: float) -> None:
        self._where, self._recipients, self._health, self._outage_s = where, recipients, health, outage_s
        self._words = {each.language: Translator(each.language) for each in recipients.values()}
        self._sending: dict[str, _Sending] = {}
        self._failures: dict[str, str | None] = {}  # as last logged
        self._chores_s = self._kept_s = self._claim_from_s = -math.inf

    def run(self, stopping: threading.Event) -> None:
        has_crashed = False
        while not stopping.is_set():
            try:
                with contextlib.closing(connect(self._where)) as db:
                    while not stopping.is_set():
                        self.turn(db)
                        self._wait(stopping)
                    wait([each.failure for each in self._sending.values()], FAREWELL_S)
                    self._record(db)
            except (UnavailableError, InputError):  # the collector logs that
                stopping.wait(_RECONNECT_S)
                # Another collector may have sent a call meanwhile, and be about to record it.
                self._claim_from_s = time.monotonic() + 2 * _RECONNECT_S
            except Exception:
                if not has_crashed:
                    log.exception("Calls cannot be sent. Trying again")
                has_crashed = not stopping.wait(_RECONNECT_S)

    def turn(self, db: Database) -> None:
        self._record(db)
        if (now_s := time.monotonic()) - self._chores_s >= _CHORES_S:
            self._chores_s = now_s
            queue.hold(db, [each.claim for each in self._sending.values()])
            outages.note_broker(db, self._health, self._outage_s)
        if now_s - self._kept_s >= _KEEP_S:
            queue.keep(db, list(self._recipients))
            self._kept_s = now_s
        idle = [each for each in self._recipients if each not in self._sending and now_s >= self._claim_from_s]
        for claim in queue.claim(db, idle):
            self._sending[claim.recipient] = sending = _Sending(claim)
            threading.Thread(target=self._send, args=[sending, db.now_s()], name="call", daemon=True).start()
        self._health.queried_s = time.monotonic()

    def _wait(self, stopping: threading.Event) -> None:
        if self._sending:
            wait([each.failure for each in self._sending.values()], _LOOK_S, "FIRST_COMPLETED")
        else:
            stopping.wait(_LOOK_S)

    def _send(self, sending: _Sending, now_s: float) -> None:
        claim = sending.claim
        recipient = self._recipients[claim.recipient]
        try:
            message = worded(claim.call, self._words[recipient.language], now_s, claim.skipped, claim.is_followed)
            sending.failure.set_result(recipient.send(message))
        except Exception as error:
            sending.failure.set_result(f"it cannot be put into words ({error!r})")

    def _record(self, db: Database) -> None:
        """An outcome is kept until the database has it."""
        for key, sending in list(self._sending.items()):
            if not sending.failure.done() and time.monotonic() - sending.began_s < _GIVE_UP_S:
                continue
            failure = sending.failure.result() if sending.failure.done() else "the service never finished answering"
            (queue.failed if failure else queue.sent)(db, sending.claim)
            del self._sending[key]
            name, call = self._recipients[key].name, sending.claim.call
            if not failure:
                log.info("Called %s: %s", name, f"{call.vessel} {call.kind}".strip())
            elif failure != self._failures.get(key):
                log.warning("The call to %s failed: %s. It is kept, and tried again", name, failure)
            self._failures[key] = failure
