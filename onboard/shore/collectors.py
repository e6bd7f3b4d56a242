"""Which collectors are at work. Each says so every second, and only while it has both broker and database."""

import contextlib
from dataclasses import dataclass

from onboard.shore.database import Database, UnavailableError

SESSION_S = 30 * 86_400  # how long the broker waits for a collector
_DOWN_AFTER_S = 8.0
_CAUGHT_UP_AFTER_S = 2.5


@dataclass(frozen=True)
class Collectors:
    up: int
    down: int
    are_behind: bool  # on what has waited in the broker


def report(db: Database, slot: int, is_behind: bool) -> None:
    now_s = db.now_s()
    if is_behind:
        db.put("collectors", [{"slot": slot, "alive_s": now_s, "behind_s": now_s}])
    else:
        db.query("UPDATE collectors SET alive_s = ? WHERE slot = ?", now_s, slot)


def sign_off(db: Database, slot: int) -> None:
    """So that the fleet view knows at once."""
    with contextlib.suppress(UnavailableError):
        db.query("UPDATE collectors SET alive_s = alive_s - ? WHERE slot = ?", _DOWN_AFTER_S, slot)


def leave(db: Database, slot: int) -> bool:
    """For good, if another is there to carry on."""
    with db.transaction(alone=True):
        others = "SELECT 1 FROM collectors WHERE slot <> ? AND alive_s > ?"
        if leaves := bool(db.query(others, slot, db.now_s() - _DOWN_AFTER_S)):
            db.query("DELETE FROM collectors WHERE slot = ?", slot)
    return leaves


def count_collectors(db: Database) -> Collectors:
    rows, now_s = db.query("SELECT * FROM collectors"), db.now_s()
    known = [row for row in rows if now_s - row["alive_s"] < SESSION_S]
    up = [row for row in known if abs(now_s - row["alive_s"]) < _DOWN_AFTER_S]
    return Collectors(
        len(up), len(known) - len(up), any(abs(now_s - row["behind_s"]) < _CAUGHT_UP_AFTER_S for row in up)
    )
