"""The logbook file, as the daemon writes it."""

import json
import shutil
import sqlite3
import uuid
import zlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from onboard.logbook.kept_files import KeptFiles
from onboard.logbook.schema import MIGRATIONS, DamagedError, Migration, format_of, migrate

Row = dict[str, Any]

_FILL = 0.95  # of the cap. The rest takes what is written before the next thinning
_SAMPLES_OUTLAST = 4  # routine samples are kept this many times as long as raw readings
_DISK_RESERVE_BYTES = 20_000_000
_SEGMENTS_A_TURN, _RECORDS_A_TURN, _PAGES_A_TURN = 10, 200, 200  # an entry waits for one turn at most
_PATROLS = {
    "records": ("json_valid(CAST(body AS TEXT))", 1000),
    "readings": ("length(substr(data, -1))", 50),
    "runs": ("json_valid(files)", 1000),
}


class Store:
    """Belongs to the thread that opened it."""

    def __init__(self, path: Path, migrations: Sequence[Migration] = MIGRATIONS) -> None:
        self._path, self._db = path, sqlite3.connect(path, timeout=1)
        try:
            if not format_of(self._db, len(migrations)):
                self._db.execute("PRAGMA auto_vacuum = INCREMENTAL")
            self._db.executescript("""
                PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = FAST;
                PRAGMA cache_size = 100; PRAGMA wal_autocheckpoint = 250; PRAGMA journal_size_limit = 1100000""")
            migrate(self._db, migrations)
            self._inode = path.stat().st_ino
        except Exception:
            self.close()
            raise

    @property
    def is_in_place(self) -> bool:
        """SQLite would go on writing to a file that has been deleted."""
        return self._path.exists() and self._path.stat().st_ino == self._inode

    def append(self, records: Iterable[Row], memory: Row | None = None, segments: Iterable[Row] = ()) -> None:
        """All or nothing, and on disk when it returns."""
        with self._db:
            if memory:
                self._db.execute("INSERT OR REPLACE INTO memory (vessel, body) VALUES (:vessel, :body)", memory)
            self._db.executemany(
                """INSERT INTO readings (boot, number, seq, first_s, last_s, data)
                VALUES (:boot, :number, (SELECT coalesce(max(seq), 0) FROM records), :first_s, :last_s, :data)""",
                segments,
            )
            self._db.executemany(
                """INSERT INTO records (vessel, time, boot, monotonic_s, kind, body, routine)
                VALUES (:vessel, :time, :boot, :monotonic_s, :kind, :body, :routine)""",
                records,
            )

    def keep_files(self, boot: str, files: KeptFiles) -> None:
        with self._db:
            for name, digest in files.hashes.items():
                if not self._one("SELECT 1 FROM files WHERE hash = ?", digest):
                    data = zlib.compress(files.contents[name], 1)
                    self._db.execute("INSERT INTO files (hash, data) VALUES (?, ?)", [digest, data])
            run = {"boot": boot, "monitor": json.dumps(files.monitor), "files": json.dumps(files.hashes)}
            self._db.execute("INSERT OR IGNORE INTO runs (boot, monitor, files) VALUES (:boot, :monitor, :files)", run)

    def thin(self, max_bytes: float, boot: str) -> bool:
        """One short turn towards the cap. False if there was nothing to do. This boot's files are kept."""
        page_bytes, pages, free = (
            self._one(f"PRAGMA {each}") for each in ("page_size", "page_count", "freelist_count")
        )
        # On a disk that is nearly full it makes do with the room that it has.
        room_bytes = pages * page_bytes + max(shutil.disk_usage(self._path).free - _DISK_RESERVE_BYTES, 0)
        limit_bytes = _FILL * min(max_bytes, max(room_bytes, _DISK_RESERVE_BYTES))
        if (pages - free) * page_bytes > limit_bytes and self._drop_oldest(boot):
            return True
        if spare := min(free, max(pages - int(max_bytes / page_bytes), 0), _PAGES_A_TURN):
            self._db.executescript(f"PRAGMA incremental_vacuum({spare})")
        return bool(self._one("PRAGMA page_count") < pages)

    def _drop_oldest(self, boot: str) -> bool:
        """The newest record always stays, or its number would be given again."""
        newest = self._one("SELECT max(seq) FROM records")
        sample = self._one("SELECT min(seq) FROM records WHERE routine = 1 AND seq < ?", newest)
        segment = self._one("SELECT seq FROM readings ORDER BY id LIMIT 1")
        with self._db:
            if sample is not None and (segment is None or newest - sample > _SAMPLES_OUTLAST * (newest - segment)):
                oldest = "SELECT seq FROM records WHERE routine = 1 AND seq < ? ORDER BY seq LIMIT ?"
                self._db.execute(f"DELETE FROM records WHERE seq IN ({oldest})", [newest, _RECORDS_A_TURN])
            elif segment is not None:
                oldest = "SELECT id FROM readings ORDER BY id LIMIT ?"
                self._db.execute(f"DELETE FROM readings WHERE id IN ({oldest})", [_SEGMENTS_A_TURN])
                unused = "boot != ? AND NOT EXISTS (SELECT 1 FROM readings WHERE readings.boot = runs.boot)"
                if self._db.execute(f"DELETE FROM runs WHERE {unused}", [boot]).rowcount:
                    self._db.execute("DELETE FROM files WHERE hash NOT IN (SELECT value FROM runs, json_each(files))")
        return sample is not None or segment is not None

    def patrol(self) -> Iterator[None]:
        """Reads it through, a little at each turn. Writing touches only its ends, so would miss damage between."""
        for table, (is_healthy, count) in _PATROLS.items():
            last, turn = 0, f"SELECT rowid AS n, {is_healthy} AS sound FROM {table} WHERE rowid > ? ORDER BY n LIMIT ?"
            while last is not None:
                last, healthy = self._db.execute(f"SELECT max(n), min(sound) FROM ({turn})", [last, count]).fetchone()
                if healthy == 0:
                    raise DamagedError(f"some of its {table} cannot be read")
                yield

    def close(self) -> None:
        self._db.close()

    def _one(self, query: str, *values: object) -> Any:
        rows = self._db.execute(query, values).fetchall()
        return rows[0][0] if rows else None


def set_aside(path: Path) -> Path:
    """Renames a damaged logbook, with its write-ahead log, so that a new one can begin and nothing is thrown away."""
    aside = path.with_name(f"{path.stem}-damaged-{uuid.uuid4().hex[:8]}{path.suffix}")
    for suffix in ("-wal", "-shm", ""):
        if (part := Path(f"{path}{suffix}")).exists():
            part.rename(f"{aside}{suffix}")
    return aside
