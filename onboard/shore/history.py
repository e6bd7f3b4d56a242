"""A boat's records, read a page at a time so that no reader holds the database or all of them."""

import json
from collections.abc import Iterator

from onboard.shore.database import Database, Row

_PAGE = 500


def records(db: Database, vessel: str, newest_first: bool = False, routine: bool = True) -> Iterator[Row]:
    order, beyond, start = ("DESC", "<", 2**53) if newest_first else ("ASC", ">", -1)
    only = "" if routine else "AND routine = 0"
    page = f"""SELECT seq, time, kind, body FROM records
        WHERE vessel = ? AND logbook = ? AND (seq, time) {beyond} (?, ?) {only}
        ORDER BY seq {order}, time {order} LIMIT ?"""
    for logbook in _logbooks(db, vessel)[:: -1 if newest_first else 1]:
        last: Row = {"seq": start, "time": ""}
        while rows := db.query(page, vessel, logbook, last["seq"], last["time"], _PAGE):
            for last in rows:
                head = {"vessel": vessel, "seq": last["seq"], "time": last["time"], "kind": last["kind"]}
                yield head | json.loads(last["body"]) | head


def names(db: Database, vessel: str) -> dict[str, str]:
    """Of her tanks and loads, as at her last start."""
    last = "SELECT body FROM records WHERE vessel = ? AND logbook = ? AND kind = 'start' ORDER BY seq DESC LIMIT 1"
    for logbook in reversed(_logbooks(db, vessel)):
        for row in db.query(last, vessel, logbook):
            if isinstance(found := json.loads(row["body"]).get("names"), dict):
                return {key: name for key, name in found.items() if isinstance(name, str)}
    return {}


def _logbooks(db: Database, vessel: str) -> list[str]:
    """Oldest first, by when the shore first heard of each."""
    rows = db.query("SELECT logbook FROM logbooks WHERE vessel = ? ORDER BY first_s, logbook", vessel)
    return [row["logbook"] for row in rows]
