"""Which logbook, and which part of it, a command is asked about."""

import contextlib
import math
import sqlite3
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

from onboard.daemon.last_good import find_daemon
from onboard.files.errors import InputError
from onboard.logbook.reader import Reader
from onboard.logbook.schema import FILE_NAME, DamagedError, NewerFormatError, is_damage
from onboard.logbook.trips import Trip, during, ends, trips

_AFTER_DAMAGE = "adriza log export saves what can be read. The daemon sets a damaged logbook aside by itself."


@contextlib.contextmanager
def opened(source: Path) -> Iterator[Reader]:
    """Whatever goes wrong with the logbook meanwhile is told as bad input."""
    path = source if source.suffix == ".sqlite" else find_daemon(source)[0] / FILE_NAME
    try:
        if not path.is_file():
            raise InputError(path, "there is no logbook here. The daemon begins one: adriza run MONITOR.")
        if (reader := Reader(path)).is_another_database:
            raise InputError(path, "is not a logbook. For the shore's database, use adriza shore export.")
        yield reader
    except NewerFormatError as error:
        raise InputError(path, f"{error}. Read it with that release.") from None
    except (sqlite3.Error, DamagedError, PermissionError) as error:
        fix = _AFTER_DAMAGE if is_damage(error) else "Check that it is a logbook, and that you may read it."
        raise InputError(path, f"cannot be read ({error}). {fix}") from None
    if reader.unreadable:
        raise InputError(path, f"damaged: up to {reader.unreadable} records were left out. All the others were read.")


def chosen(reader: Reader, number: int | None, since: str | None, until: str | None) -> Trip:
    """The latest trip, unless one of them is given."""
    if since is not None or until is not None:
        if number is not None:
            raise InputError("--trip", "give either a trip or its times, --from and --to.")
        if span := during(reader, _moment("--from", since), _moment("--to", until)):
            return span
        raise InputError(reader.path, "it has no record of that time. adriza log trips shows the times that it has.")
    if not (known := trips(reader)):
        raise InputError(reader.path, "it has no trip yet. Run the daemon, or give --from and --to.")
    if number is not None and not 1 <= number <= len(known):
        raise InputError("--trip", f"there is no trip {number}. Give 1 to {len(known)}, as adriza log trips shows.")
    return known[(number or 0) - 1]


def trip_lines(reader: Reader) -> Iterator[str]:
    yield f"Trip  {'From':16}  {'To':16}  Alarms  Warnings  Entries  Raw readings"
    raw_from = min(reader.rows("SELECT seq FROM readings ORDER BY id LIMIT 1"), default=[math.inf])[0]
    for trip in trips(reader):
        span = "seq BETWEEN ? AND ?", trip.first, trip.last
        alerts = [line.record for line in reader.lines(f"kind = 'alert' AND {span[0]}", *span[1:])]
        sounded = [alert["priority"] for alert in alerts if alert["kind"] == "alert" and alert["state"] == "active"]
        [(entries,)] = reader.rows(f"SELECT count(*) FROM records WHERE kind = 'entry' AND {span[0]}", *span[1:])
        raw = "kept" if raw_from < trip.first else "in part" if raw_from < trip.last else "dropped"
        first, last = ends(reader, trip)
        counts = f"{sounded.count('alarm'):6}  {sounded.count('warning'):8}  {entries:7}"
        yield f"{trip.number:4}  {first:%Y-%m-%d %H:%M}  {last:%Y-%m-%d %H:%M}  {counts}  {raw}"


def _moment(option: str, text: str | None) -> datetime | None:
    if text is None:
        return None
    try:
        is_whole_day = option == "--to" and len(text.strip()) <= len("2026-03-14")
        return (datetime.fromisoformat(text.strip()) + is_whole_day * timedelta(days=1, milliseconds=-1)).astimezone()
    except (ValueError, OverflowError):
        raise InputError(option, f"{text!r:.60} is not a time. Write it as 2026-03-14 or 2026-03-14T06:30.") from None
