"""`adriza shore export`."""

import sys
from datetime import UTC, datetime
from typing import BinaryIO

from onboard.files.documents import suggestion
from onboard.files.errors import InputError
from onboard.logbook.export import WRITERS, Format
from onboard.shore import history
from onboard.shore.database import Database, Row
from onboard.shore.opening import opened


def write(where: str, form: Format, vessel: str | None, set_aside: bool, out: BinaryIO) -> None:
    with opened(where) as db:
        if set_aside:
            WRITERS[form]((row for row in _set_aside(db) if vessel in (None, row["vessel"])), out)
            return
        known = sorted(row["vessel"] for row in db.query("SELECT vessel FROM boats"))
        if vessel is not None and vessel not in known:
            raise InputError("--vessel", f"{vessel!r} has sent nothing. {suggestion(vessel, known[:1000])[:300]}")
        WRITERS[form]((record for each in ([vessel] if vessel else known) for record in history.records(db, each)), out)
        short = db.query("SELECT DISTINCT vessel FROM logbooks WHERE missing > 0 ORDER BY vessel")
        if names := [row["vessel"] for row in short if vessel in (None, row["vessel"])]:
            more = f" and {len(names) - 10} more" * (len(names) > 10)
            print(f"Some records have not come yet from {', '.join(names[:10])}{more}.", file=sys.stderr)


def _set_aside(db: Database) -> list[Row]:
    return [
        {"vessel": row["vessel"], "time": datetime.fromtimestamp(row["received_s"], UTC).strftime("%Y-%m-%dT%H:%M:%SZ")}
        | {key: row[key] for key in ("topic", "reason", "bytes", "beginning")}
        for row in db.query("SELECT * FROM set_aside ORDER BY received_s, id")
    ]
