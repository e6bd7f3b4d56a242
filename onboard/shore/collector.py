"""Takes the boats' messages from the broker, and acknowledges each only once it is stored.

Records wait in the broker while the collector is away. States do not: only the latest matters, and that is retained.
Whatever the broker loses all the same shows as a gap, and is asked of the boat again.
"""

import contextlib
import json
import logging
import math
import signal
import threading
import time
from pathlib import Path

from paho.mqtt.packettypes import PacketTypes

from onboard.files.errors import InputError
from onboard.installation.telemetry import Access
from onboard.shore import collectors, spans
from onboard.shore.arrivals import Arrival, Malformed, arrival
from onboard.shore.database import Database, UnavailableError
from onboard.shore.echo import Echo
from onboard.shore.intake import store
from onboard.shore.opening import connect, opened
from onboard.telemetry.client import Incoming
from onboard.telemetry.connection import Connection, Login, RefusedError, properties
from onboard.telemetry.messages import FROM_A_BOAT, MOST_SPANS, Records, encoded, topic

log = logging.getLogger(__name__)

_QOS = {"state": 0, "link": 0, "records": 1}
_KEEPALIVE_S, _RETRY_S, _CHORES_S, _REFETCH_S = 60, 0.5, 1.0, 15.0
_GATHER_S, _BEHIND_S = 0.1, 2.0
_MOST_MESSAGES, _MOST_BYTES = 1000, 4_000_000  # in one transaction
_MOST_REQUESTS = 200  # at one go


def run(access: Access, where: str) -> None:
    """What is wrong at the start ends it with a message. Once it has collected, it waits for things to be mended."""
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s")
    stopping = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stopping.set())
    with opened(where, create=True):
        collector, logged = Collector(access, stopping), ""
    while not stopping.is_set():
        try:
            with contextlib.closing(connect(where)) as db:
                collector.collect(db)
        except (OSError, RefusedError, UnavailableError) as error:
            if isinstance(error, RefusedError) and not collector.sessions:
                raise InputError(f"--broker {collector.address}", str(error)) from None
            what = f"The broker at {collector.address}: " * (not isinstance(error, UnavailableError))
            if (trouble := f"{collector.sessions} {error}") != logged:
                logged = trouble
                log.warning("%s%s. Trying again", what, str(error).rstrip("."))
            stopping.wait(_RETRY_S * (1 if isinstance(error, OSError) else 4))


class Collector:
    def __init__(self, access: Access, stopping: threading.Event) -> None:
        self.sessions, self.address = 0, Login(access, Path(), "").address
        self._access, self._stopping = access, stopping
        self._batch: list[Arrival | Malformed] = []
        self._to_acknowledge: list[tuple[int, int]] = []
        self._bytes, self._is_behind = 0, False
        self._refetched_s = self._warned_s = -math.inf

    def collect(self, db: Database) -> None:
        slot, shore = db.take_slot(), db.query("SELECT id FROM shore")[0]["id"]
        connection = Connection(Login(self._access, Path(), f"adriza.{shore}.{slot}"), self._take)
        session = properties(
            PacketTypes.CONNECT, SessionExpiryInterval=collectors.SESSION_S, ReceiveMaximum=2 * _MOST_MESSAGES
        )
        self._batch, self._to_acknowledge, self._bytes = [], [], 0
        share = f"$share/adriza-{shore}/" * db.IS_SHARED
        with contextlib.ExitStack() as stack:
            connection.open(_KEEPALIVE_S, 5.0, session)
            stack.callback(connection.close)
            for leaf in FROM_A_BOAT:
                connection.subscribe(share + topic("+", leaf), _QOS[leaf])
            self._refetch(db, connection)
            stack.callback(collectors.sign_off, db, slot)
            self._keep_collecting(db, connection, slot)
            if collectors.leave(db, slot):  # or the broker would go on keeping a share for it
                for leaf in FROM_A_BOAT:
                    connection.unsubscribe(share + topic("+", leaf))
                while self._gather(db, connection):
                    pass

    def _keep_collecting(self, db: Database, connection: Connection, slot: int) -> None:
        echo, chores_s, is_greeted = Echo(connection), -math.inf, False
        self._is_behind = True
        while not self._stopping.is_set():
            self._is_behind |= echo.lag_s() > _BEHIND_S
            if echo.has_come and not is_greeted:
                self.sessions, is_greeted = self.sessions + 1, True
                log.info("Collecting from %s into %s", self.address, db.name)
            # A broker that has fallen silent must not make the boats look out of coverage.
            is_heard = self._gather(db, connection) or (echo.has_come and echo.lag_s() <= _BEHIND_S)
            if is_heard and time.monotonic() - chores_s >= _CHORES_S:
                chores_s = time.monotonic()
                self._do_chores(db, connection, slot)

    def _take(self, message: Incoming) -> None:
        self._to_acknowledge.append((message.mid, message.qos))
        if not message.payload:  # how a retained message is withdrawn
            return
        self._batch.append(came := arrival(message.topic, message.payload, message.life_left_s, message.retained))
        self._bytes += len(message.payload)
        if isinstance(came, Arrival):
            self._is_behind |= isinstance(came.message, Records) and bool(came.age_s)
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

    def _refetch(self, db: Database, connection: Connection) -> None:
        """A shared subscription brings nothing that is retained."""
        self._refetched_s = time.monotonic()
        for leaf in ("state", "link") if db.IS_SHARED else ():
            connection.subscribe(topic("+", leaf), _QOS[leaf])
            connection.unsubscribe(topic("+", leaf))

    def _do_chores(self, db: Database, connection: Connection, slot: int) -> None:
        collectors.report(db, slot, self._is_behind)
        self._is_behind, everyone = False, collectors.count_collectors(db)
        if everyone.are_behind:  # what seems missing may be waiting, and asking for more would make that worse
            return
        if everyone.down and time.monotonic() - self._refetched_s >= _REFETCH_S:
            self._refetch(db, connection)  # the broker still deals the dead one its share of the states
        _ask_for_gaps(db, connection)


def _ask_for_gaps(db: Database, connection: Connection) -> None:
    """Once for each state that she sends, so that a boat out of coverage is not asked."""
    due = db.query("SELECT * FROM logbooks WHERE ask_s <= ? ORDER BY ask_s LIMIT ?", db.now_s(), _MOST_REQUESTS)
    for row in due:
        missing = spans.gaps(json.loads(row["spans"]), row["sent"])[-MOST_SPANS:]
        connection.publish(topic(row["vessel"], "resend"), encoded({"logbook": row["logbook"], "missing": missing}))
    if vessels := sorted({row["vessel"] for row in due}):
        with db.transaction():
            db.query(f"SELECT 1 FROM boats WHERE vessel {db.AMONG} ORDER BY vessel {db.FOR_UPDATE}", vessels)
            for row in due:
                db.query(
                    "UPDATE logbooks SET ask_s = NULL WHERE vessel = ? AND logbook = ?", row["vessel"], row["logbook"]
                )
