"""The calls that have not gone yet, one row for each recipient. A call is queued in the transaction of its cause."""

import json
import uuid
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Literal

from onboard.shore.database import Database
from onboard.telemetry.emergency import Cause
from onboard.telemetry.messages import Json

Kind = Literal[
    "emergency", "silent", "off", "heard", "over", "summary", "broker_lost", "database_lost", "restored", "test"
]
FLEET = ""  # in place of a boat's id

HOLD_S = 10.0  # a collector that is sending a call renews its hold. If it dies, another takes over after this
_RETRY_S = (1, 2, 4, 8, *[15] * 20, *[60] * 30, 300)
_FOLD_AFTER_S = 600.0
_FORGET_AFTER_S = 30 * 86_400  # a recipient that no collector has any more


@dataclass(frozen=True)
class Call:
    """The facts. They are put into words when the call is sent, so that its ages are true. Times are the shore's."""

    kind: Kind
    vessel: str = FLEET
    began_s: float | None = None
    heard_s: float | None = None
    state: Json = field(default_factory=dict)
    causes: Sequence[Cause] = ()
    alerts: Sequence[Json] = ()
    times: Sequence[str] = ()  # of a summary: when each alarm began, by her clock
    collector: str = ""
    last_position: Json = field(default_factory=dict)  # if her state has none


@dataclass(frozen=True)
class Claim:
    recipient: str
    ids: list[str]
    call: Call
    tries: int
    skipped: Sequence[Call]  # older calls about her, which this one stands for
    is_followed: bool


def add(db: Database, call: Call, only_for: str | None = None) -> None:
    """The caller has locked the boat."""
    if only_for:
        recipients = [only_for]
    else:
        rows = db.query("SELECT DISTINCT id FROM recipients WHERE vessel IN (?, ?)", FLEET, call.vessel)
        if not rows and call.vessel == FLEET:
            rows = db.query("SELECT DISTINCT id FROM recipients")
        recipients = [row["id"] for row in rows]
    last = db.query("SELECT coalesce(max(number), 0) AS last FROM calls WHERE vessel = ?", call.vessel)[0]["last"]
    row = {"vessel": call.vessel, "number": last + 1, "made_s": db.now_s(), "body": json.dumps(vars(call))}
    waits = {"tries": 0, "due_s": 0.0, "held_s": 0.0}
    db.add("calls", [{"id": uuid.uuid4().hex, "recipient": each, **row, **waits} for each in recipients])


def claim(db: Database, recipients: list[str]) -> list[Claim]:
    """At most one call for each. A boat's calls go in order, and one that keeps failing holds up no other boat's."""
    if not _ready(db, recipients):
        return []
    with db.transaction(alone=True):
        claims = [_next(db, recipient, vessel) for recipient, vessel in _ready(db, recipients).items()]
        hold(db, claims)
    return claims


def _ready(db: Database, recipients: list[str]) -> dict[str, str]:
    """A wait that is longer than any can be is from before the shore's clock was put back."""
    query = f"""SELECT recipient, vessel FROM calls WHERE recipient {db.AMONG} GROUP BY recipient, vessel
        HAVING max(held_s) NOT BETWEEN ? AND ? AND min(due_s) NOT BETWEEN ? AND ?
        ORDER BY max(tries) DESC, min(made_s) DESC"""
    now_s = db.now_s()
    rows = db.query(query, recipients, now_s, now_s + 2 * HOLD_S, now_s, now_s + 2 * _RETRY_S[-1])
    return {row["recipient"]: row["vessel"] for row in rows}


def _next(db: Database, recipient: str, vessel: str) -> Claim:
    """Somebody who could not be reached for long gets how she is now, and not each turn that she took."""
    rows = db.query("SELECT * FROM calls WHERE recipient = ? AND vessel = ? ORDER BY number", recipient, vessel)
    calls = [Call(**json.loads(row["body"])) for row in rows]
    live = [number for number, call in enumerate(calls, 1) if call.kind != "summary"]
    count = max(live, default=len(rows)) if db.now_s() - rows[0]["made_s"] > _FOLD_AFTER_S else 1
    ids = [row["id"] for row in rows[:count]]
    return Claim(recipient, ids, calls[count - 1], rows[0]["tries"], calls[: count - 1], max(live, default=0) > count)


def hold(db: Database, claims: Collection[Claim]) -> None:
    if ids := [each for claimed in claims for each in claimed.ids]:
        db.query(f"UPDATE calls SET held_s = ? WHERE id {db.AMONG}", db.now_s() + HOLD_S, ids)


def sent(db: Database, claimed: Claim) -> None:
    db.query(f"DELETE FROM calls WHERE id {db.AMONG}", claimed.ids)


def failed(db: Database, claimed: Claim) -> None:
    """Her later calls wait with it, but one that is queued from now on brings a new try at once."""
    with db.transaction(alone=True):
        db.query(f"UPDATE calls SET tries = tries + 1, held_s = 0 WHERE id {db.AMONG}", claimed.ids)
        due_s, hers = db.now_s() + retry_after_s(claimed.tries), (claimed.recipient, claimed.call.vessel)
        db.query("UPDATE calls SET due_s = ? WHERE recipient = ? AND vessel = ?", due_s, *hers)


def retry_after_s(tries: int) -> float:
    return _RETRY_S[min(tries, len(_RETRY_S) - 1)]


def enrol(db: Database, recipient: str, vessels: Collection[str]) -> set[str]:
    """With FLEET for every boat. Gives those that the recipient had before."""
    before = {row["vessel"] for row in db.query("SELECT vessel FROM recipients WHERE id = ?", recipient)}
    db.query("DELETE FROM recipients WHERE id = ?", recipient)
    db.add("recipients", [{"id": recipient, "vessel": vessel, "seen_s": db.now_s()} for vessel in vessels])
    if FLEET not in vessels:
        db.query(f"DELETE FROM calls WHERE recipient = ? AND NOT (vessel {db.AMONG})", recipient, [FLEET, *vessels])
    return before


def keep(db: Database, recipients: list[str]) -> None:
    """Notes that a collector still has these, and forgets those that none has had for a month."""
    with db.transaction(alone=True):
        db.query(f"UPDATE recipients SET seen_s = ? WHERE id {db.AMONG}", now_s := db.now_s(), recipients)
        db.query("DELETE FROM recipients WHERE seen_s < ?", now_s - _FORGET_AFTER_S)
        db.query("DELETE FROM calls WHERE recipient NOT IN (SELECT id FROM recipients)")


def count_failing(db: Database) -> int:
    """Those that a collector is still trying."""
    query = "SELECT count(*) AS count FROM calls WHERE tries > 0 AND due_s > ?"
    return int(db.query(query, db.now_s() - 2 * _RETRY_S[-1])[0]["count"])
