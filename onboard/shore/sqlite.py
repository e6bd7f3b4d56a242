"""The shore database in one file."""

import contextlib
import fcntl
import json
import os
import sqlite3
import time
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TextIO

from onboard.files.errors import InputError
from onboard.logbook.reader import read_only
from onboard.shore.database import Database, Row, UnavailableError

_LOCK_WAIT_S = 0.5  # a fleet view takes the lock for an instant, to see whether a collector has it


def _can_lock(file: TextIO, kind: int) -> bool:
    try:
        fcntl.flock(file, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


class Sqlite(Database):
    IS_SHARED, FOR_UPDATE, AMONG = False, "", "IN (SELECT value FROM json_each(?))"

    def __init__(self, path: Path, create: bool) -> None:
        self.name, self._path, self._held = str(path), path.resolve(), contextlib.ExitStack()
        self._lock_path = Path(f"{self._path}-lock")
        self._db: sqlite3.Connection | None = None  # a user who may only read connects anew for each query
        if create or all(os.access(each, os.W_OK) for each in (self._path, self._path.parent)):
            address = f"{self._path.as_uri()}?mode={'rwc' if create else 'rw'}"
            with self._failures():
                self._db = sqlite3.connect(address, uri=True, timeout=5, isolation_level=None)
                self._held.callback(self._db.close)

    def query(self, sql: str, *values: object) -> list[Row]:
        given = [json.dumps(value) if isinstance(value, list) else value for value in values]
        with self._failures(), self._connected() as db:
            db.row_factory = sqlite3.Row
            return [dict(row) for row in db.execute(sql, given)]

    def _insert(self, table: str, rows: Sequence[Row], conflict: str) -> None:
        columns, values = ", ".join(rows[0]), ", ".join(f":{column}" for column in rows[0])
        with self._failures(), self._connected() as db:
            db.executemany(f"INSERT INTO {table} ({columns}) VALUES ({values}) {conflict}", rows)

    def _connected(self) -> contextlib.AbstractContextManager[sqlite3.Connection]:
        return contextlib.nullcontext(self._db) if self._db else read_only(self._path)

    def _begin(self, alone: bool) -> None:
        self.query("BEGIN IMMEDIATE")

    def table_names(self) -> set[str]:
        return {row["name"] for row in self.query("SELECT name FROM sqlite_schema WHERE type = 'table'")}

    def now_s(self) -> float:
        return time.time()

    def take_slot(self, wanted: Iterable[int]) -> int:
        """A file has only one."""
        try:
            lock = self._held.enter_context(self._lock_path.open("a"))
            until_s = time.monotonic() + _LOCK_WAIT_S
            while not _can_lock(lock, fcntl.LOCK_EX):
                if time.monotonic() > until_s:
                    raise InputError(self.name, "another collector is using it. For several, use PostgreSQL.")
                time.sleep(_LOCK_WAIT_S / 20)
        except OSError as error:
            raise UnavailableError(f"{self.name}: {error.strerror}") from None
        for setting in (
            "journal_mode = WAL",
            "synchronous = FULL",
            "cache_size = -64000",
            "wal_autocheckpoint = 10000",
        ):
            self.query(f"PRAGMA {setting}")
        return 1

    def held_slots(self) -> set[int]:
        try:
            with self._lock_path.open() as lock:
                return set() if _can_lock(lock, fcntl.LOCK_SH) else {1}
        except OSError:  # then only its reports can tell
            return {1}

    def close(self) -> None:
        self._held.close()

    @contextlib.contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise UnavailableError(f"{self.name}: {error}") from None
