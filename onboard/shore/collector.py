"""Takes the boats' messages from the broker, and acknowledges each only once it is stored.

Records wait in the broker while the collector is away. States do not: only the latest matters, and that is retained.
Whatever the broker loses all the same shows as a gap, and is asked of the boat again.
"""

import contextlib
import json
import logging
import math
import signal
import socket
import threading
import time
from pathlib import Path

from paho.mqtt.packettypes import PacketTypes

from onboard.files.errors import InputError
from onboard.installation.telemetry import Access
from onboard.shore import backlog, collectors, emergencies, spans
from onboard.shore.arrivals import Arrival, Malformed, arrival
from onboard.shore.calls.caller import Caller, warn_of_unheard_boats
from onboard.shore.calls.outages import Health
from onboard.shore.calls.recipients import CallList
from onboard.shore.database import Database, UnavailableError, UnreachableError
from onboard.shore.echo import Echo
from onboard.shore.intake import expire_all_but, store
from onboard.shore.opening import connect, opened
from onboard.shore.subscriptions import Subscriptions
from onboard.telemetry.client import Incoming
from onboard.telemetry.connection import Connection, Login, RefusedError, properties
from onboard.telemetry.messages import MOST_SPANS, Records, State, encoded, topic

log = logging.getLogger(__name__)

_KEEPALIVE_S, _RETRY_S, _CHORES_S = 60, 0.5, 1.0
_GATHER_S, _BEHIND_S = 0.1, 2.0
_MOST_MESSAGES, _MOST_BYTES = 1000, 4_000_000  # in one transaction
_MOST_REQUESTS = 200  # at one go


def run(access: Access, where: str, call_list: CallList, outage_s: float) -> None:
    """What is wrong at the start ends it with a message. Once it has collected, it waits for things to be mended."""
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s")
    stopping = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stopping.set())
    address = Login(access, Path(), "").address
    with contextlib.closing(Caller(call_list, outage_s, address.user or socket.gethostname())) as caller:
        if call_list.recipients and not _await_server(where, stopping):
            return
        with opened(where, create=True) as db:
            if not db.IS_SHARED:
                db.take_slot([1])  # one that is refused must not leave its recipients behind
            if by_id := {each.id_in(db.shore_id()): each for each in call_list.recipients}:
                emergencies.enrol(db, {key: each.vessels for key, each in by_id.items()})
                caller.dispatch(where, by_id)
                warn_of_unheard_boats(db, call_list.recipients)
        Collector(access, caller.health, stopping).run(where)


def _await_server(where: str, stopping: threading.Event) -> bool:
    """To exit would leave nobody to call about a database that is down from the start. False if it is stopped first."""
    is_logged = False
    while not stopping.is_set():
        try:
            connect(where, create=True).close()
            return True
        except UnavailableError as error:
            if not isinstance(error, UnreachableError):  # such as a wrong password, which ends the collector
                return True
            if not is_logged:
                log.warning("%s. Trying again", error)
            is_logged = not stopping.wait(4 * _RETRY_S)
    return False


class Collector:
    def __init__(self, access: Access, health: Health, stopping: threading.Event) -> None:
        self._sessions, self._address = 0, Login(access, Path(), "").address
        self._access, self._health, self._stopping = access, health, stopping
        self._batch: list[Arrival | Malformed] = []
        self._to_acknowledge: list[tuple[int, int]] = []
        self._retained: set[tuple[str, str, int]] = set()  # each state that the broker had kept for this session
        self._bytes, self._is_behind, self._warned_s = 0, False, -math.inf

    def run(self, where: str) -> None:
        logged = ""
        while not self._stopping.is_set():
            try:
                with contextlib.closing(connect(where)) as db:
                    self._collect(db)
            except (OSError, RefusedError, UnavailableError) as error:
                if isinstance(error, RefusedError) and not self._sessions:
                    raise InputError(f"--broker {self._address}", str(error)) from None
                self._health.note_failure(is_the_brokers := not isinstance(error, UnavailableError))
                if (trouble := f"{self._sessions} {error}") != logged:
                    logged, what = trouble, f"The broker at {self._address}: " * is_the_brokers
                    log.warning("%s%s. Trying again", what, str(error).rstrip("."))
                self._stopping.wait(_RETRY_S * (1 if isinstance(error, OSError) else 4))

    def _collect(self, db: Database) -> None:
        slot = collectors.join(db, self._address.user or self._access.cert_file or "")
        shore = db.shore_id()
        connection = Connection(Login(self._access, Path(), f"adriza.{shore}.{slot}"), self._take)
        session = properties(
            PacketTypes.CONNECT, SessionExpiryInterval=collectors.SESSION_S, ReceiveMaximum=2 * _MOST_MESSAGES
        )
        self._batch, self._to_acknowledge, self._bytes, self._retained = [], [], 0, set()
        with contextlib.ExitStack() as stack:
            connection.open(_KEEPALIVE_S, 5.0, session)
            stack.callback(connection.close)
            subscriptions = Subscriptions(connection, shore, db.IS_SHARED)
            stack.callback(collectors.sign_off, db, slot)
            self._keep_collecting(db, connection, subscriptions, slot)
            if collectors.leave(db, slot):  # or the broker would go on keeping records for it
                subscriptions.end()
                while self._gather(db, connection):
                    pass

    def _keep_collecting(self, db: Database, connection: Connection, subscriptions: Subscriptions, slot: int) -> None:
        echo, chores_s, is_greeted = Echo(connection), -math.inf, False
        joined_s = back_s = db.now_s()
        self._is_behind = True
        while not self._stopping.is_set():
            has_come, is_late = self._gather(db, connection), echo.lag_s() > _BEHIND_S
            self._is_behind |= is_late
            # A broker that has fallen silent must not make the boats look out of coverage.
            if is_late and not has_come:
                self._health.note_failure(is_the_brokers=True)
                back_s = db.now_s()
                continue
            if echo.answered_s is None or time.monotonic() - chores_s < _CHORES_S:
                continue
            if not is_greeted and not collectors.count_collectors(db).up:
                expire_all_but(db, self._retained, joined_s)
            chores_s = time.monotonic()
            collectors.report(db, slot, self._is_behind, chores_s - echo.answered_s)
            self._health.note_work(echo.answered_s)
            if not is_greeted:
                self._sessions, is_greeted = self._sessions + 1, True
                log.info("Collecting from %s into %s", self._address, db.name)
            self._is_behind, everyone = False, collectors.count_collectors(db)
            subscriptions.suit(everyone)
            if not is_late:
                emergencies.review(db, back_s)
            if not everyone.are_behind:  # what seems missing may be waiting, and asking for more would make that worse
                backlog.summarise(db)
                _ask_for_gaps(db, connection)

    def _take(self, message: Incoming) -> None:
        self._to_acknowledge.append((message.mid, message.qos))
        if not message.payload:  # how a retained message is withdrawn
            return
        self._batch.append(came := arrival(message.topic, message.payload, message.life_left_s, message.retained))
        self._bytes += len(message.payload)
        if isinstance(came, Arrival):
            self._is_behind |= isinstance(came.message, Records) and bool(came.age_s)
            if message.retained and isinstance(state := came.message, State):
                self._retained.add((state.vessel, state.boot, state.number))
        elif time.monotonic() - self._warned_s >= 60:
            self._warned_s = time.monotonic()
            log.warning("Set aside %s: %s. See all with: adriza shore export --set-aside", came.topic, came.reason)

    def _gather(self, db: Database, connection: Connection) -> bool:
        """Whether anything came."""
        until_s = time.monotonic() + _GATHER_S
        while len(self._to_acknowledge) < _MOST_MESSAGES and self._bytes < _MOST_BYTES:
            if (wait_s := until_s - time.monotonic()) <= 0:
                break
            connection.pump(wait_s)
        if self._batch:
            store(db, self._batch)
        taken, self._batch, self._to_acknowledge, self._bytes = self._to_acknowledge, [], [], 0
        connection.acknowledge(taken)
        return bool(taken)


def _ask_for_gaps(db: Database, connection: Connection) -> None:
    """Once for each state that she sends, so that a boat out of coverage is not asked."""
    due = db.query("SELECT * FROM logbooks WHERE ask_s <= ? ORDER BY ask_s LIMIT ?", db.now_s(), _MOST_REQUESTS)
    for row in due:
        missing = spans.gaps(json.loads(row["spans"]), row["sent"])[-MOST_SPANS:]
        connection.publish(topic(row["vessel"], "resend"), encoded({"logbook": row["logbook"], "missing": missing}))
    if vessels := sorted({row["vessel"] for row in due}):
        with db.transaction():
            db.lock_boats(vessels)
            for row in due:
                db.query(
                    "UPDATE logbooks SET ask_s = NULL WHERE vessel = ? AND logbook = ?", row["vessel"], row["logbook"]
                )
