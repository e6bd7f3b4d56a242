"""Follows each boat's emergency from its beginning to its end, and queues a call at each turn.

The emergency and its call are written together, under the boat's lock. So no restart or second collector repeats one.
"""

import json
import uuid
from collections.abc import Collection, Mapping
from datetime import datetime
from typing import Literal

from onboard.monitor.alerts.keys import AlertKey
from onboard.shore.calls import queue
from onboard.shore.calls.queue import FLEET, Call, Kind
from onboard.shore.database import Database, Row
from onboard.shore.last_position import last_position
from onboard.telemetry.emergency import cause_of, causes, floods_in, is_in_force
from onboard.telemetry.messages import Json

AHEAD_S = 5.0  # a time further ahead than this is from before the shore's clock was put back
_LASTING_S, _LASTING_AGAIN_S = 1.0, 30.0  # a silence is called after this: the first, and those of a link that flaps
_REJOIN_S = 12.0  # after a broker's restart, the boats need this long to come back
_STARTING_STATES = 3  # a monitor that has restarted does not know her state at first
_OPEN = "SELECT * FROM emergencies WHERE ended_s IS NULL"


class Emergencies:
    """Of some boats, which the caller has locked."""

    def __init__(self, db: Database, vessels: list[str]) -> None:
        self._db, self._now_s = db, db.now_s()
        self.open = {row["vessel"]: row for row in db.query(f"{_OPEN} AND vessel {db.AMONG}", vessels)}

    def follow(self, boat: Row, joined_s: float | None = None) -> None:
        """`joined_s` is when a collector that has caught up joined the broker. No other can tell that she is silent."""
        before = self.open.get(boat["vessel"])
        emergency, kind = _advanced(before, boat, self._now_s, joined_s)
        if emergency is None or emergency == before:
            return
        self._db.put("emergencies", [emergency])
        self.open[boat["vessel"]] = emergency
        if emergency["ended_s"] is not None:
            del self.open[boat["vessel"]]
        if kind:
            queue.add(self._db, _call(self._db, kind, emergency, boat))


def review(db: Database, joined_s: float) -> None:
    """Finds what no message tells: a silence, or a danger that an earlier release stored."""
    now_s, emergencies = db.now_s(), {row["vessel"]: row for row in db.query(_OPEN)}
    boats = db.query("SELECT * FROM boats WHERE last_known = 'danger'")
    boats += db.query(f"SELECT * FROM boats WHERE vessel {db.AMONG}", list(emergencies))
    due = {boat["vessel"] for boat in boats if _advanced(emergencies.get(boat["vessel"]), boat, now_s, joined_s)[1]}
    if due:
        with db.transaction():
            boats, followed = db.lock_boats(list(due)), Emergencies(db, list(due))
            for boat in boats:
                followed.follow(boat, joined_s)


def enrol(db: Database, recipients: Mapping[str, Collection[str]]) -> None:
    """Each with its boats. One who is new to a boat is told of an emergency that she is in already."""
    with db.transaction(alone=True):
        boats = {boat["vessel"]: boat for boat in db.query(f"SELECT * FROM boats ORDER BY vessel {db.FOR_UPDATE}")}
        emergencies = db.query(_OPEN)
        for recipient, vessels in recipients.items():
            before = queue.enrol(db, recipient, vessels)
            for emergency in emergencies:
                if (hers := {FLEET, emergency["vessel"]}) & set(vessels) and not hers & before:
                    call = _call(db, emergency["silence"] or "emergency", emergency, boats[emergency["vessel"]])
                    queue.add(db, call, only_for=recipient)


def by_her_clock_s(time: str) -> float:
    try:
        return datetime.fromisoformat(time).timestamp()
    except ValueError:
        return 0.0


def new_emergency(vessel: str, began_s: float, first_s: float) -> Row:
    """`first_s` and `last_s` are by her clock, to be matched with her records."""
    times = {"began_s": began_s, "ended_s": None, "first_s": first_s, "last_s": None}
    told = {"causes": "", "silence": "", "was_unheard": 0, "state": "{}"}
    return {"id": uuid.uuid4().hex, "vessel": vessel, **times, **told}


def _advanced(before: Row | None, boat: Row, now_s: float, joined_s: float | None) -> tuple[Row | None, Kind | None]:
    state = json.loads(boat["body"])
    present, (silence, silent_since_s) = causes(state), _silence(boat, now_s)
    if before is None and not present and boat["last_known"] != "danger":
        return None, None
    lasted_s = _lasted_s(state)
    began_s = (boat["heard_s"] or now_s) - lasted_s
    emergency = dict(before or new_emergency(boat["vessel"], began_s, by_her_clock_s(state["time"]) - lasted_s))
    told = set(emergency["causes"].split())
    if present:
        emergency["state"] = boat["body"]
    elif boat["last_known"] == "danger":  # a restart ends no danger
        present = {"danger"}
    elif state["state"] != "unknown" and not ("flooding" in told and _may_still_flood(state)):
        return emergency | {"ended_s": boat["heard_s"] or now_s, "last_s": by_her_clock_s(state["time"])}, "over"

    silent = {"silence": silence, "was_unheard": int(bool(silence) or emergency["was_unheard"])}
    if present - told:
        return emergency | silent | {"causes": " ".join(sorted(told | present))}, silence or "emergency"
    if emergency["silence"] and not silence and (state["state"] != "unknown" or state["number"] > _STARTING_STATES):
        return emergency | silent, "heard"
    if silence and not emergency["silence"] and joined_s is not None:
        has_lasted = now_s - silent_since_s >= (_LASTING_AGAIN_S if emergency["was_unheard"] else _LASTING_S)
        # What the broker held when the collector joined may be only the trace of its own restart.
        if has_lasted and (silent_since_s > joined_s or now_s - joined_s >= _REJOIN_S):
            return emergency | silent, silence
    return emergency, None


def _silence(boat: Row, now_s: float) -> tuple[Literal["", "silent", "off"], float]:
    """And since when. The fleet view asks the same of a whole fleet, in SQL."""
    if boat["link_boot"] == boat["boot"] and boat["link_connection"] >= boat["connection"]:
        return "off" if boat["link"] == "stopped" else "silent", min(boat["link_s"], boat["due_s"])
    if now_s < boat["heard_s"] - AHEAD_S:
        return "silent", 0.0
    return "silent" if now_s > boat["due_s"] else "", boat["due_s"]


def _lasted_s(state: Json) -> float:
    """A collector of release 0.1 does not check it."""
    lasted_s = state.get("emergency_s")
    return lasted_s if isinstance(lasted_s, int | float) and 0 <= lasted_s < 1e9 else 0.0


def _may_still_flood(state: Json) -> bool:
    """After a restart the water's rate is not known, which is no sign that it has stopped."""
    is_wet = any(alert["key"] == AlertKey.BILGE_HIGH and is_in_force(alert) for alert in state["alerts"])
    return is_wet and any(flood["rise_t_min"] is None for flood in floods_in(state))


def _call(db: Database, kind: Kind, emergency: Row, boat: Row) -> Call:
    state, at_its_worst = json.loads(boat["body"]), json.loads(emergency["state"])
    alerts = [alert for alert in at_its_worst.get("alerts", ()) if cause_of(alert) and is_in_force(alert)]
    told = emergency["causes"].split()
    present = told if kind == "over" else sorted(causes(at_its_worst)) or told
    vessel, times = boat["vessel"], (emergency["began_s"], boat["heard_s"] or None)
    return Call(kind, vessel, *times, state, present, alerts[:3], last_position=last_position(db, vessel, state))
