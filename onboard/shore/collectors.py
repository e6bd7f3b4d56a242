"""Which collectors are at work. Only one that has stored all that the broker had a moment ago vouches for a state."""

import contextlib
import itertools
from dataclasses import dataclass

from onboard.shore.database import Database, UnavailableError

SESSION_S = 30 * 86_400  # how long the broker waits for a collector
DOWN_AFTER_S = 8.0
_CAUGHT_UP_AFTER_S = 2.5


@dataclass(frozen=True)
class Collectors:
    up: int  # those that vouch for the states
    down: int
    are_behind: bool  # on what has waited in the broker


def join(db: Database, account: str) -> int:
    """Gives its slot. A broker may name sessions by account, so a slot is never passed from one account to another."""
    rows = db.query("SELECT slot, account FROM collectors LEFT JOIN accounts USING (slot) ORDER BY account IS NULL, 1")
    usable = [row["slot"] for row in rows if row["account"] in (account, None)]
    unused = (slot for slot in itertools.count(1) if slot not in {row["slot"] for row in rows})
    slot = db.take_slot(itertools.chain(usable, unused))
    with db.transaction():
        db.put("accounts", [{"slot": slot, "account": account}])
        db.add("collectors", [{"slot": slot, "alive_s": db.now_s(), "behind_s": 0.0}])
        _stop_vouching(db, slot)
    return slot


def report(db: Database, slot: int, is_behind: bool, lag_s: float = 0.0) -> None:
    """It has stored all that the broker had `lag_s` ago."""
    now_s = db.now_s()
    if is_behind:
        db.put("collectors", [{"slot": slot, "alive_s": now_s - lag_s, "behind_s": now_s}])
    else:
        db.query("UPDATE collectors SET alive_s = ? WHERE slot = ?", now_s - lag_s, slot)


def sign_off(db: Database, slot: int) -> None:
    with contextlib.suppress(UnavailableError):
        _stop_vouching(db, slot)


def _stop_vouching(db: Database, slot: int) -> None:
    late_s = db.now_s() - DOWN_AFTER_S
    db.query("UPDATE collectors SET alive_s = ?, behind_s = 0 WHERE slot = ? AND alive_s > ?", late_s, slot, late_s)


def leave(db: Database, slot: int) -> bool:
    """For good, if another is there to carry on."""
    with db.transaction(alone=True):
        _stop_vouching(db, slot)
        if leaves := count_collectors(db).up > 0:
            db.query("DELETE FROM collectors WHERE slot = ?", slot)
    return leaves


def count_collectors(db: Database) -> Collectors:
    """One that is killed lets go of its slot at once. One that hangs stops reporting."""
    rows, held, now_s = db.query("SELECT * FROM collectors"), db.held_slots(), db.now_s()
    running = [row for row in rows if row["slot"] in held]
    up = sum(abs(now_s - row["alive_s"]) < DOWN_AFTER_S for row in running)
    known = sum(now_s - row["alive_s"] < SESSION_S for row in rows)
    return Collectors(up, known - up, any(abs(now_s - row["behind_s"]) < _CAUGHT_UP_AFTER_S for row in running))
