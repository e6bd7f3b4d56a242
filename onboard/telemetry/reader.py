"""Reads the logbook for the outbox. It holds nothing open, since the logbook may be replaced at any time."""

import contextlib
import json
import math
import sqlite3
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from onboard.files.stamps import stamps
from onboard.logbook.records import is_routine
from onboard.telemetry.messages import Json, Span
from onboard.telemetry.profiles import THINNED_KINDS, Profile

MOST_ROWS = 1000  # at one go, so that the daemon's loop is not kept waiting for the interpreter
_LARGEST_RECORD = 100_000


class UnreadableError(Exception):
    """Kept apart from SQLite's own errors, which would be taken for the outbox's."""


@dataclass(frozen=True)
class Logbook:
    id: str
    last_seq: int
    _db: sqlite3.Connection

    def time_of(self, seq: int) -> str | None:
        return next((time for (time,) in self._rows("SELECT time FROM records WHERE seq = ?", [seq])), None)

    def is_all_routine(self, span: Span) -> bool:
        rows = self._rows("SELECT kind, body FROM records WHERE seq > ? AND seq <= ? ORDER BY seq DESC", span)
        return all(is_routine(_fields(body) | {"kind": kind}) for kind, body in rows)

    def newest(self, span: Span, vessel: str, profile: Profile) -> tuple[int, list[Json]]:
        """One parcel's worth from the end of the span, and the seq that it begins after."""
        query = """SELECT seq, vessel, time, boot, monotonic_s, kind, body FROM records
            WHERE seq > ? AND seq <= ? ORDER BY seq DESC"""
        records: list[Json] = []
        kept_s: dict[object, float] = {}
        size, reached = 0, span[1]
        try:
            for count, (seq, whose, time, boot, monotonic_s, kind, body) in enumerate(self._rows(query, span)):
                if size >= profile.parcel_bytes or count == MOST_ROWS:
                    return seq, records[::-1]
                fields, reached = _fields(body), seq - 1
                sort, every_s = (kind, boot, str(fields.get("state"))), profile.thinned_to_s * (kind in THINNED_KINDS)
                if whose == vessel and not (every_s and kept_s.get(sort, math.inf) - monotonic_s < every_s):
                    kept_s[sort] = monotonic_s
                    head = {"seq": seq, "time": time, "kind": kind}
                    records.append(head | fields | head)
                    size += len(json.dumps(records[-1]))
        except UnreadableError:
            if reached == span[1]:
                raise
            return reached, records[::-1]  # a bad page must not hold up what was written after it
        return span[0], records[::-1]

    def _rows(self, query: str, values: Sequence[int]) -> Iterator[Any]:
        try:
            yield from iter(self._db.execute(query, values).fetchone, None)
        except sqlite3.Error as error:
            raise UnreadableError(str(error)) from None


def _fields(body: str) -> Json:
    """One bad row must not hold up the rest."""
    with contextlib.suppress(ValueError, TypeError, RecursionError):
        if len(body) <= _LARGEST_RECORD and isinstance(fields := json.loads(body, parse_constant=lambda _: None), dict):
            return fields
    return {"unreadable": True}


def last_written(path: Path) -> object:
    """Differs once the logbook has been written to or replaced. It costs far less than opening it."""
    return [stamp and stamp[:3] for stamp in stamps([str(path), f"{path}-wal"]).values()]  # a reader changes the last


@contextlib.contextmanager
def reading(path: Path) -> Iterator[Logbook]:
    with contextlib.ExitStack() as stack:
        try:
            db = sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True, timeout=0.1)
            stack.callback(db.close)
            db.text_factory = lambda raw: raw.decode(errors="replace")
            query = "SELECT (SELECT id FROM logbook), coalesce(max(seq), 0) FROM records"
            identity, last_seq = db.execute(query).fetchone()
        except sqlite3.Error as error:
            raise UnreadableError(str(error)) from None
        yield Logbook(identity, last_seq, db)
