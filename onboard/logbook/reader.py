"""Reads a logbook, in use or not. It never creates or changes a file, and never holds the daemon up."""

import contextlib
import json
import sqlite3
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, cast

from onboard.json_types.records import Record
from onboard.logbook.kept_files import KeptFiles
from onboard.logbook.schema import DamagedError, format_of, is_damage
from onboard.logbook.tape import Segment, unpack

_RECORDS_A_READ, _SEGMENTS_A_READ = 1000, 20
_COLUMNS = "seq, vessel, time, kind, body, boot, monotonic_s"


@dataclass(frozen=True)
class Line:
    record: Record  # as it is exported
    boot: str
    monotonic_s: float
    moment: datetime


class Reader:
    def __init__(self, path: Path) -> None:
        self.path = path.resolve()
        self.unreadable = 0  # records that damage has made it pass over

    def rows(self, query: str, *values: object) -> list[Any]:
        with read_only(self.path) as connection:
            return _rows(connection, query, *values)

    def lines(self, where: str, *values: object) -> list[Line]:
        return [_line(*row) for row in self.rows(f"SELECT {_COLUMNS} FROM records WHERE {where}", *values)]

    @property
    def is_another_database(self) -> bool:
        with read_only(self.path) as connection:
            return not format_of(connection) and bool(connection.execute("SELECT 1 FROM sqlite_schema").fetchone())

    @property
    def last_seq(self) -> int:
        return next((seq for (seq,) in self.rows("SELECT seq FROM records ORDER BY seq DESC LIMIT 1")), 0)

    def between(self, first: int, last: int) -> Iterator[Line]:
        """In order, a few at a time. Round damage it goes one by one, to save all that can be."""
        while first <= last:
            try:
                lines = self.lines("seq BETWEEN ? AND ? ORDER BY seq LIMIT ?", first, last, _RECORDS_A_READ)
                first = lines[-1].record["seq"] + 1 if lines else last + 1
            except (sqlite3.Error, DamagedError) as error:
                if not is_damage(error):
                    raise
                lines = list(self._one_by_one(range(first, min(first + _RECORDS_A_READ, last + 1))))
                first += _RECORDS_A_READ
            yield from lines

    def segments(self, boot: str, from_s: float, to_s: float) -> Iterator[Segment]:
        """Those that reach into that time. A damaged one is left out, like one that was never written."""
        query = """SELECT last_s, number, first_s, data FROM readings
            WHERE boot = ? AND (last_s, number) > (?, ?) ORDER BY last_s, number LIMIT ?"""
        after = from_s, -1
        while rows := self.rows(query, boot, *after, _SEGMENTS_A_READ):
            for _, number, first_s, data in rows:
                if first_s > to_s:
                    return
                with contextlib.suppress(DamagedError):
                    yield unpack(number, data)
            after = rows[-1][:2]

    def kept_files(self, boot: str) -> KeptFiles | None:
        for monitor, hashes in self.rows("SELECT monitor, files FROM runs WHERE boot = ?", boot):
            try:
                contents = {
                    name: zlib.decompress(self.rows("SELECT data FROM files WHERE hash = ?", digest)[0][0])
                    for name, digest in json.loads(hashes).items()
                }
                return KeptFiles(json.loads(monitor), contents)
            except (zlib.error, ValueError, IndexError) as error:
                raise DamagedError("its copies of the boat's files cannot be read") from error
        return None

    def _one_by_one(self, numbers: range) -> Iterator[Line]:
        with read_only(self.path) as connection:
            for seq in numbers:
                try:
                    yield from [
                        _line(*row) for row in _rows(connection, f"SELECT {_COLUMNS} FROM records WHERE seq = ?", seq)
                    ]
                except (sqlite3.Error, DamagedError):
                    self.unreadable += 1


def read_only(path: Path) -> contextlib.closing[sqlite3.Connection]:
    """For one read, so that a slow reader pins nothing, and sees a writer that has started since.

    With no write-ahead log nobody is writing. SQLite would then make one, which the writer's user might not own.
    """
    mode = "mode=ro" if Path(f"{path}-wal").exists() else "mode=ro&immutable=1"
    connection = sqlite3.connect(f"{path.as_uri()}?{mode}", uri=True)
    connection.text_factory = lambda raw: raw.decode(errors="replace")
    return contextlib.closing(connection)


def _rows(connection: sqlite3.Connection, query: str, *values: object) -> list[Any]:
    return connection.execute(query, values).fetchall() if format_of(connection) else []


def as_time(moment: datetime) -> str:
    """As a record has it."""
    return moment.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def document(body: object) -> dict[str, Any]:
    with contextlib.suppress(ValueError):
        if isinstance(body, str) and isinstance(fields := json.loads(body), dict):
            return fields
    raise DamagedError("a record cannot be read")


def _line(seq: int, vessel: str, time: str, kind: str, body: str, boot: str, monotonic_s: float) -> Line:
    try:
        moment = datetime.fromisoformat(time)
    except (ValueError, TypeError):
        raise DamagedError("a record's time cannot be read") from None
    record = cast(Record, {"vessel": vessel, "seq": seq, "time": time, "kind": kind, **document(body)})
    return Line(record, boot, monotonic_s, moment)
