"""Stores a batch of messages in one transaction. Neither a repeat nor a late arrival changes anything."""

import json
import uuid
from collections.abc import Collection, Sequence
from dataclasses import asdict

from onboard.logbook.records import is_routine
from onboard.shore import spans
from onboard.shore.arrivals import Arrival, Malformed
from onboard.shore.backlog import Backlog
from onboard.shore.database import Database, Row
from onboard.shore.emergencies import AHEAD_S, Emergencies
from onboard.telemetry.messages import Link, Records, State

MOST_SET_ASIDE, MOST_SET_ASIDE_A_BOAT = 10_000, 100
ASK_AFTER_S = 2.0  # what seems missing may be with another collector
_MISSED_STATES, _GRACE_S = 2, 10.0  # before a boat counts as silent


def store(db: Database, batch: Sequence[Arrival | Malformed]) -> None:
    arrivals = [each for each in batch if isinstance(each, Arrival)]
    vessels = sorted({each.vessel for each in arrivals})
    with db.transaction():
        db.add("boats", [{"vessel": vessel} for vessel in vessels])
        intake = _Intake(db, vessels)
        for each in arrivals:
            intake.take(each)
        intake.save()
    if malformed := [each for each in batch if isinstance(each, Malformed)]:
        _set_aside(db, malformed)


def expire_all_but(db: Database, retained: Collection[tuple[str, str, int]], joined_s: float) -> None:
    """After a time with no collector, a stored state is still present only if the broker says that it is her last."""
    rows = db.query("SELECT vessel, boot, number FROM boats WHERE heard_s < ? AND due_s > ?", joined_s, joined_s)
    if vessels := [row["vessel"] for row in rows if (row["vessel"], row["boot"], row["number"]) not in retained]:
        with db.transaction():
            db.lock_boats(vessels)
            db.query(f"UPDATE boats SET due_s = ? WHERE heard_s < ? AND vessel {db.AMONG}", joined_s, joined_s, vessels)


class _Intake:
    def __init__(self, db: Database, vessels: list[str]) -> None:
        self._db, self._boats, self._now_s = db, {boat["vessel"]: boat for boat in db.lock_boats(vessels)}, db.now_s()
        logbooks = db.query(f"SELECT * FROM logbooks WHERE vessel {db.AMONG}", vessels)
        self._stored = {(row["vessel"], row["logbook"]): row for row in logbooks}
        self._emergencies, self._backlog = Emergencies(db, vessels), Backlog()
        self._records: list[Row] = []
        self._changed_boats: dict[str, Row] = {}
        self._logbooks: dict[tuple[str, str], Row] = {}

    def save(self) -> None:
        self._db.add("records", self._records)
        self._db.put("boats", list(self._changed_boats.values()))
        self._db.put("logbooks", self._changed_logbooks())
        self._backlog.save(self._db, self._now_s)

    def take(self, arrival: Arrival) -> None:
        # With no age, a retained message may be of any day.
        heard_s = 0.0 if arrival.age_s is None else self._now_s - arrival.age_s
        match message := arrival.message:
            case Records():
                self._take_records(message, arrival.bodies, heard_s)
            case State():
                self._take_state(message, arrival.bodies[0], heard_s)
            case Link():
                self._take_link(message, heard_s)

    def _changed_logbooks(self) -> list[Row]:
        changed = []
        for key, logbook in self._logbooks.items():
            held = spans.merged(logbook["spans"])
            last = max(logbook["sent"], held[-1][1] if held else 0)
            row = logbook | {
                "spans": json.dumps(held),
                "missing": sum(through - after for after, through in spans.gaps(held, last)),
                "ask_s": logbook["ask_s"] if spans.gaps(held, logbook["sent"]) else None,
            }
            if row != self._stored.get(key):
                changed.append(row)
        return changed

    def _logbook(self, vessel: str, logbook: str, heard_s: float) -> Row:
        if (key := (vessel, logbook)) not in self._logbooks:
            new = {"vessel": vessel, "logbook": logbook, "first_s": heard_s, "spans": "[]", "sent": 0, "ask_s": None}
            row = self._stored.get(key, new)
            self._logbooks[key] = row | {"spans": json.loads(row["spans"])}
        return self._logbooks[key]

    def _take_records(self, message: Records, bodies: list[str], heard_s: float) -> None:
        held = self._logbook(message.vessel, message.logbook, heard_s)["spans"]
        self._backlog.take(message, fills_a_gap=any(message.through < through for _, through in held))
        held.append((message.after, message.through))
        common = {"vessel": message.vessel, "logbook": message.logbook, "received_s": self._now_s}
        for record, body in zip(message.records, bodies, strict=True):
            head = {"seq": record.seq, "time": record.time, "kind": record.kind}
            routine = int(is_routine((record.model_extra or {}) | head))
            self._records.append({**common, **head, "body": body, "routine": routine})

    def _take_state(self, state: State, body: str, heard_s: float) -> None:
        boat = self._boats[state.vessel]
        if self._is_old(state, boat, heard_s):
            return
        if boat["boot"] not in (None, state.boot):
            self._db.put("last_boots", [{key: boat[key] for key in ("vessel", "boot", "number")}])
        self._change(
            boat,
            name=state.name,
            state=state.state,
            last_known=boat["last_known"] if state.state == "unknown" else state.state,  # a restart ends no danger
            heard_s=heard_s,
            due_s=heard_s + _MISSED_STATES * state.every_s + _GRACE_S,
            boot=state.boot,
            connection=state.connection,
            number=state.number,
            body=body,
        )
        if state.state != "safe" or state.alerts or state.floods or state.vessel in self._emergencies.open:
            self._emergencies.follow(boat)
        if state.logbook:
            logbook = self._logbook(state.vessel, state.logbook, heard_s)
            logbook["sent"], logbook["ask_s"] = state.sent, logbook["ask_s"] or self._now_s + ASK_AFTER_S

    def _is_old(self, state: State, boat: Row, heard_s: float) -> bool:
        """Each collector gets each state, and a slow one may still be at her last run."""
        if state.boot == boat["boot"]:
            return bool(state.number <= boat["number"])
        stored = "SELECT 1 FROM last_boots WHERE vessel = ? AND boot = ? AND number >= ?"
        return self._is_before(heard_s, boat["heard_s"]) or bool(
            boat["boot"] and self._db.query(stored, state.vessel, state.boot, state.number)
        )

    def _take_link(self, link: Link, heard_s: float) -> None:
        """Only an ending is kept: a state tells that she is connected."""
        boat = self._boats[link.vessel]
        if link.boot == boat["link_boot"]:
            is_late = link.connection <= boat["link_connection"]
        else:
            is_late = link.boot != boat["boot"] and self._is_before(heard_s, boat["link_s"])
        if link.link != "up" and not is_late:
            self._change(boat, link=link.link, link_s=heard_s, link_boot=link.boot, link_connection=link.connection)

    def _is_before(self, heard_s: float, stored_s: float | None) -> bool:
        """Between two boots only the broker's times can tell, and those to a second."""
        return stored_s is not None and heard_s + 1 < stored_s <= self._now_s + AHEAD_S

    def _change(self, boat: Row, **changes: object) -> None:
        boat.update(changes)
        self._changed_boats[boat["vessel"]] = boat


def _set_aside(db: Database, malformed: list[Malformed]) -> None:
    """The latest are kept, and one boat's flood does not push out the others'."""
    newest = "SELECT id FROM set_aside {} ORDER BY received_s DESC, id DESC LIMIT ?"
    with db.transaction(alone=True):
        now_s, batch = db.now_s(), uuid.uuid4().hex[:12]
        rows = [{"id": f"{batch}-{at:05}", "received_s": now_s, **asdict(each)} for at, each in enumerate(malformed)]
        db.add("set_aside", rows)
        for vessel in {each.vessel for each in malformed}:
            trim = f"DELETE FROM set_aside WHERE vessel = ? AND id NOT IN ({newest.format('WHERE vessel = ?')})"
            db.query(trim, vessel, vessel, MOST_SET_ASIDE_A_BOAT)
        if db.query("SELECT count(*) AS count FROM set_aside")[0]["count"] > MOST_SET_ASIDE:
            db.query(f"DELETE FROM set_aside WHERE id NOT IN ({newest.format('')})", MOST_SET_ASIDE)
