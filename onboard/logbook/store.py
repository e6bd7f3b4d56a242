"""The logbook file. Its format is in docs/interface.md."""

import json
import sqlite3
import uuid
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from sqlite_utils import Database

FILE_NAME = "logbook.sqlite"
FORMAT_VERSION = 1
_COLUMNS = {"seq": int, "vessel": str, "time": str, "boot": str, "monotonic_s": float, "kind": str, "body": str}
_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


class NewerFormatError(Exception):
    pass


class Store:
    """Belongs to the thread that opened it."""

    def __init__(self, path: Path) -> None:
        self._db = Database(sqlite3.connect(path, timeout=1))
        try:
            self._prepare()
        except Exception:
            self.close()
            raise

    def _prepare(self) -> None:
        db = self._db
        version = db.execute("PRAGMA user_version").fetchone()[0]
        if version > FORMAT_VERSION:
            raise NewerFormatError(f"it has format {version}, from a newer release")
        db.enable_wal()
        db.execute("PRAGMA synchronous = FULL")
        if version == 0:
            with db.atomic():
                db.table("records").create(_COLUMNS, pk="seq", not_null=set(_COLUMNS))
                # Tells this logbook from one that replaces it and numbers from 1 again.
                db.table("logbook").create({"id": str}).insert({"id": str(uuid.uuid4())})
                db.execute(f"PRAGMA user_version = {FORMAT_VERSION}")

    def append(self, rows: Iterable[dict[str, Any]]) -> None:
        with self._db.atomic():
            self._db.table("records").insert_all(rows)

    def last_memory(self, vessel: str) -> dict[str, Any] | None:
        query = "SELECT body FROM records WHERE vessel = ? AND kind IN ('condition', 'entry') ORDER BY seq DESC LIMIT 1"
        row = self._db.execute(query, [vessel]).fetchone()
        return dict(json.loads(row[0])["memory"]) if row else None

    def last_alerts(self, vessel: str, count: int) -> list[dict[str, Any]]:
        """Oldest first, each with its time."""
        query = "SELECT time, body FROM records WHERE vessel = ? AND kind = 'alert' ORDER BY seq DESC LIMIT ?"
        return [{"time": time, **json.loads(body)} for time, body in self._db.execute(query, [vessel, count])][::-1]

    def close(self) -> None:
        self._db.close()


def is_damage(error: Exception) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in _DAMAGED


def set_aside(path: Path) -> Path:
    """Renames a damaged logbook, with its write-ahead log, so that a new one can begin and nothing is thrown away."""
    aside = path.with_name(f"{path.stem}-damaged-{uuid.uuid4().hex[:8]}{path.suffix}")
    for suffix in ("-wal", "-shm", ""):
        if (part := Path(f"{path}{suffix}")).exists():
            part.rename(f"{aside}{suffix}")
    return aside
