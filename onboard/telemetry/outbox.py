"""What the broker has not yet acknowledged, in SQLite.

A row is a span of a logbook, either packed with its records or still to be read. All of it can be had again from the
logbook, so commits are rare: a kill only repeats some records, and the shore drops repeats.

What is not routine also gets a spare copy at once, which is sent only if its logbook goes before it has been packed.
"""

import json
import logging
import sqlite3
import zlib
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

from onboard.logbook.schema import is_damage
from onboard.telemetry.messages import Json, Span
from onboard.telemetry.profiles import Profile
from onboard.telemetry.reader import MOST_ROWS, Logbook

log = logging.getLogger(__name__)

FILE_NAME = "outbox.sqlite"
_FORMAT_VERSION = 1
_LARGEST_BYTES = 50_000_000  # beyond this, records wait in the logbook only
_TABLES = f"""
    PRAGMA auto_vacuum = FULL;
    BEGIN;
    CREATE TABLE logbooks (rank INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, noted INTEGER NOT NULL, time TEXT);
    CREATE TABLE parcels (
        id INTEGER NOT NULL UNIQUE, logbook INTEGER NOT NULL, after INTEGER NOT NULL, through INTEGER NOT NULL,
        records BLOB
    );
    CREATE TABLE spares AS SELECT * FROM parcels;
    CREATE INDEX in_order ON parcels (logbook, through);
    CREATE INDEX unpacked ON parcels (logbook, through) WHERE records IS NULL;
    PRAGMA user_version = {_FORMAT_VERSION};
    COMMIT;
"""


@dataclass(frozen=True)
class Parcel:
    id: int
    logbook: str
    span: Span
    records: list[Json]


class Outbox:
    def __init__(self, path: Path, vessel: str, profile: Profile) -> None:
        self._vessel, self._profile = vessel, profile
        self._seen = "", 0  # the logbook and seq that `spare` has looked as far as
        self._db = db = sqlite3.connect(path, timeout=0.1)
        try:
            if (version := db.execute("PRAGMA user_version").fetchone()[0]) == 0:
                db.executescript(_TABLES)
            elif version != _FORMAT_VERSION:
                raise sqlite3.DataError(f"it has format {version}")
            # The last is a write, so that a full disk shows before anything is sent and then forgotten.
            db.executescript(f"PRAGMA journal_mode = WAL; PRAGMA user_version = {_FORMAT_VERSION}")
        except sqlite3.Error:
            db.close()
            raise

    def spare(self, logbook: Logbook) -> bool:
        """Copies what is new, unless that is all routine. Whether it did."""
        rank, noted = self._place(logbook)
        [(spared,)] = self._db.execute("SELECT coalesce(max(through), 0) FROM spares")
        after, through = max(noted, spared, logbook.last_seq - MOST_ROWS), logbook.last_seq
        seen = self._seen[1] if self._seen[0] == logbook.id and self._seen[1] <= through else 0
        self._seen = logbook.id, through
        if logbook.is_all_routine((max(after, seen), through)):
            return False
        while through > after:
            begins, records = self._read(logbook, (after, through))
            self._add(rank, (begins, through), records, "spares")
            through = begins
        return True

    def note(self, logbook: Logbook) -> None:
        """Takes on what is new in the logbook, to be sent."""
        db, (rank, noted) = self._db, self._place(logbook)
        if logbook.last_seq > noted:
            grow = "UPDATE parcels SET through = ? WHERE logbook = ? AND through = ? AND records IS NULL"
            if not db.execute(grow, [logbook.last_seq, rank, noted]).rowcount:
                self._add(rank, (noted, logbook.last_seq))
            last = logbook.last_seq, logbook.time_of(logbook.last_seq)
            db.execute("UPDATE logbooks SET noted = ?, time = ? WHERE rank = ?", [*last, rank])

    def want_again(self, logbook: str, spans: Iterable[Span]) -> None:
        """Of the present logbook, as far as it has been sent, and each record once."""
        current, sent = self.sent()
        reached = 0
        for after, through in sorted(spans) if logbook == current else ():
            if (span := (max(after, reached), min(through, sent)))[0] < span[1]:
                self._add(self._db.execute("SELECT rank FROM logbooks WHERE id = ?", [logbook]).fetchone()[0], span)
                reached = span[1]

    def sent(self) -> tuple[str | None, int]:
        """The latest logbook, and the seq through which the broker has acknowledged all of it."""
        query = """SELECT id, coalesce((SELECT after FROM parcels WHERE logbook = rank ORDER BY through LIMIT 1), noted)
            FROM logbooks ORDER BY rank DESC LIMIT 1"""
        return self._db.execute(query).fetchone() or (None, 0)

    @property
    def has_unpacked(self) -> bool:
        return bool(self._db.execute("SELECT 1 FROM parcels INDEXED BY unpacked WHERE records IS NULL").fetchone())

    @property
    def is_full(self) -> bool:
        query = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
        return bool(self._db.execute(query).fetchone()[0] >= _LARGEST_BYTES)

    def pack(self, logbook: Logbook) -> bool:
        """Copies in one parcel, the newest, so that it outlives the logbook. False if there is none."""
        query = """SELECT id, logbook, after, through FROM parcels INDEXED BY unpacked
            WHERE records IS NULL AND logbook = (SELECT rank FROM logbooks WHERE id = ?)
            ORDER BY through DESC LIMIT 1"""
        if not (row := self._db.execute(query, [logbook.id]).fetchone()):
            return False
        number, rank, after, through = row
        begins, records = self._read(logbook, (after, through))
        self.remove(number)
        if begins > after:
            self._add(rank, (after, begins))
        self._add(rank, (begins, through), records)
        self._db.execute("""DELETE FROM spares WHERE through <= (SELECT noted FROM logbooks WHERE rank = logbook)
            AND NOT EXISTS (SELECT 1 FROM parcels INDEXED BY unpacked WHERE records IS NULL
                AND logbook = spares.logbook AND through > spares.after AND after < spares.through)""")
        return True

    def newest(self, but: Collection[int]) -> Parcel | None:
        """Of those that are packed. What has just happened matters more than last week."""
        query = f"""SELECT parcels.id, logbooks.id, after, through, records
            FROM parcels INDEXED BY in_order CROSS JOIN logbooks ON logbook = rank
            WHERE records IS NOT NULL AND parcels.id NOT IN ({",".join("?" * len(but))})
            ORDER BY logbook DESC, through DESC LIMIT 1"""
        if not (row := self._db.execute(query, list(but)).fetchone()):
            return None
        try:
            return Parcel(row[0], row[1], (row[2], row[3]), json.loads(zlib.decompress(row[4])))
        except zlib.error as error:
            raise sqlite3.DataError(str(error)) from None

    def remove(self, number: int) -> None:
        self._db.execute("DELETE FROM parcels WHERE id = ?", [number])

    def commit(self) -> None:
        self._db.commit()

    def close(self) -> None:
        self._db.close()

    def _place(self, logbook: Logbook) -> tuple[int, int]:
        """Its rank, and how far it has been noted. Spares of records that it no longer has become parcels."""
        db = self._db
        if not (row := db.execute("SELECT rank, noted, time FROM logbooks WHERE id = ?", [logbook.id]).fetchone()):
            db.execute("DELETE FROM parcels WHERE records IS NULL")  # their logbook has gone
            row = db.execute("INSERT INTO logbooks (id, noted) VALUES (?, 0)", [logbook.id]).lastrowid, 0, None
        rank, noted, time = row
        # An older copy that has been put back gives the same numbers to other records.
        if is_put_back := logbook.last_seq < noted or logbook.time_of(noted) not in (time, None):
            db.execute("UPDATE logbooks SET noted = 0, time = NULL WHERE rank = ?", [rank])
        lost = "SELECT 1 FROM spares WHERE logbook != ? OR through > ?"
        if is_put_back or db.execute(lost, [rank, logbook.last_seq]).fetchone():
            db.execute("INSERT INTO parcels SELECT * FROM spares")
            db.execute("DELETE FROM spares")
        return rank, 0 if is_put_back else noted

    def _read(self, logbook: Logbook, span: Span) -> tuple[int, bytes]:
        begins, records = logbook.newest(span, self._vessel, self._profile)
        return begins, zlib.compress(json.dumps(records).encode(), 1)

    def _add(self, rank: int, span: Span, records: bytes | None = None, table: str = "parcels") -> None:
        """Ids are random, so that an answer that comes after a rollback cannot remove another parcel."""
        self._db.execute(f"INSERT INTO {table} VALUES (random(), ?, ?, ?, ?)", [rank, *span, records])


def discard_if_damaged(path: Path, error: Exception) -> bool:
    """The next outbox begins at the logbook's first record."""
    if not (is_damage(error) or isinstance(error, sqlite3.DataError)):
        return False
    log.error("The outbox is damaged (%s). A new one is filled from the logbook", error)
    for suffix in ("-wal", "-shm", ""):
        Path(f"{path}{suffix}").unlink(missing_ok=True)
    return True
