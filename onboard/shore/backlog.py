"""Finds the alarms that came and went while she was not heard, and tells of them all in one call.

They are in her records, which come newest first and in many parcels. So each is noted, and judged when the flow ends.
"""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from onboard.monitor.alerts.keys import AlertKey
from onboard.shore.calls import queue
from onboard.shore.calls.queue import Call
from onboard.shore.database import Database, Row
from onboard.shore.emergencies import by_her_clock_s, new_emergency
from onboard.telemetry.emergency import cause_of, is_in_force
from onboard.telemetry.messages import Records

_QUIET_S, _QUIET_WITH_GAPS_S = 3.0, 25.0  # the second is long enough for a gap to be asked for
_LOOK_BACK = 5000  # records before the oldest that is new
_SLACK_S = 1.0  # a state's time is cut to the second


@dataclass
class _Spell:
    """From an alarm until none was left."""

    time: str
    last_s: float = math.inf
    is_judged: bool = False
    alerts: set[str] = field(default_factory=set)


class Backlog:
    """What one batch adds."""

    def __init__(self) -> None:
        self._alarms: list[Row] = []
        self._filling: set[str] = set()

    def take(self, message: Records, fills_a_gap: bool) -> None:
        if fills_a_gap:
            self._filling.add(message.vessel)
        for record in message.records:
            fields = record.model_extra or {}
            is_alarm = record.kind == "alert" and cause_of(fields) is not None
            if is_alarm or record.kind == "start" or fields.get("key") == AlertKey.BILGE_HIGH:
                key = {"vessel": message.vessel, "logbook": message.logbook, "seq": record.seq, "time": record.time}
                alert = "" if record.kind == "start" else json.dumps([fields.get("key"), fields.get("headline")])
                stands = int(is_alarm and is_in_force(fields))
                self._alarms.append(key | {"alert": alert, "stands": stands, "is_judged": 1 - stands})

    def save(self, db: Database, now_s: float) -> None:
        db.add("alarms", self._alarms)
        stirred = {alarm["vessel"] for alarm in self._alarms if alarm["stands"]}
        db.put("backlogs", [{"vessel": vessel, "stirred_s": now_s} for vessel in stirred])
        if self._filling:
            db.query(f"UPDATE backlogs SET stirred_s = ? WHERE vessel {db.AMONG}", now_s, list(self._filling))


def summarise(db: Database) -> None:
    if not (vessels := _settled(db)):
        return
    with db.transaction():
        boats, still = db.lock_boats(vessels), _settled(db)
        for boat in boats:
            if boat["vessel"] in still:
                _judge(db, boat)


def _settled(db: Database) -> list[str]:
    query = """SELECT vessel FROM backlogs WHERE abs(? - stirred_s) >= CASE
        WHEN EXISTS (SELECT 1 FROM logbooks WHERE logbooks.vessel = backlogs.vessel AND missing > 0) THEN ? ELSE ? END
        ORDER BY vessel LIMIT 200"""
    return [row["vessel"] for row in db.query(query, db.now_s(), _QUIET_WITH_GAPS_S, _QUIET_S)]


def _judge(db: Database, boat: Row) -> None:
    vessel, now_s = boat["vessel"], db.now_s()
    spells = [spell for spell in _spells(db, vessel) if not spell.is_judged and not _was_called(db, vessel, spell)]
    db.query("UPDATE alarms SET is_judged = 1 WHERE vessel = ? AND is_judged = 0", vessel)
    db.query("DELETE FROM backlogs WHERE vessel = ?", vessel)
    if not spells:
        return
    spells.sort(key=lambda spell: spell.time)
    state, last_s = json.loads(boat["body"] or "{}"), by_her_clock_s(spells[-1].time)
    before_s = by_her_clock_s(state["time"]) - last_s if state and boat["heard_s"] else -1
    began_s = boat["heard_s"] - before_s if before_s >= 0 else None
    # With no `last_s`, it stands for no stretch of her clock. It is there for the fleet view.
    db.add("emergencies", [new_emergency(vessel, began_s or now_s, last_s) | {"ended_s": now_s, "was_unheard": 1}])
    kinds = dict.fromkeys(alert for spell in reversed(spells) for alert in sorted(spell.alerts))
    alerts = [dict(zip(("key", "headline"), json.loads(each), strict=True)) for each in list(kinds)[:5]]
    times = [spell.time for spell in spells]
    queue.add(db, Call("summary", vessel, began_s, boat["heard_s"] or None, state, alerts=alerts, times=times))


def _spells(db: Database, vessel: str) -> Iterator[_Spell]:
    new = "SELECT logbook, min(seq) AS seq FROM alarms WHERE vessel = ? AND is_judged = 0 GROUP BY logbook"
    since = "SELECT * FROM alarms WHERE vessel = ? AND logbook = ? AND seq >= ? ORDER BY seq, time"
    for first in db.query(new, vessel):
        spell, standing = None, set[str]()
        for alarm in db.query(since, vessel, first["logbook"], first["seq"] - _LOOK_BACK):
            if alarm["stands"]:
                spell = spell or _Spell(alarm["time"])
                spell.is_judged |= bool(alarm["is_judged"])
                spell.alerts.add(alarm["alert"])
                standing.add(_key(alarm))
                continue
            standing = standing - {_key(alarm)} if alarm["alert"] else set()  # a restart begins with none
            if spell and not standing:
                spell.last_s = by_her_clock_s(alarm["time"])
                yield spell
                spell = None
        if spell:
            yield spell


def _key(alarm: Row) -> str:
    return str(json.loads(alarm["alert"])[0])


def _was_called(db: Database, vessel: str, spell: _Spell) -> bool:
    """Whether it overlaps an emergency that her states told of."""
    query = "SELECT 1 FROM emergencies WHERE vessel = ? AND first_s <= ? AND (ended_s IS NULL OR last_s > ?) LIMIT 1"
    return bool(db.query(query, vessel, min(spell.last_s, 1e18), by_her_clock_s(spell.time) - _SLACK_S))
