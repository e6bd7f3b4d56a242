"""How each boat stands, worst first. The database does the sorting, so a screen reads only the rows that it shows."""

import json
from dataclasses import dataclass
from enum import IntEnum

from onboard.shore.calls import queue
from onboard.shore.collectors import Collectors, count_collectors
from onboard.shore.database import Database
from onboard.shore.emergencies import AHEAD_S
from onboard.telemetry.messages import Json


class Standing(IntEnum):
    SILENT_IN_DANGER = 0
    DANGER = 1
    OFF_IN_DANGER = 2
    WAS_IN_DANGER = 3  # and with no collector, nothing more is known
    UNKNOWN = 4
    CAUTION = 5
    NO_NEWS = 6  # no collector
    OUT_OF_COVERAGE = 7
    SAFE = 8
    OFF = 9


@dataclass(frozen=True)
class Past:
    """Her emergencies that ended, or were learnt of, in the last day."""

    age_s: float  # since the last began
    was_unheard: bool  # whether she was out of contact in any


@dataclass(frozen=True)
class Boat:
    vessel: str
    standing: Standing
    silent_s: float | None  # by the shore's clock
    state: Json  # the last that she sent
    missing: int
    past: Past | None = None


@dataclass(frozen=True)
class Fleet:
    collectors: Collectors
    counts: dict[Standing, int]  # of the whole fleet, whatever is looked for
    found: int
    boats: list[Boat]
    in_danger: dict[str, Standing]  # or flooding; by vessel, of the whole fleet
    were_unheard: dict[str, str]  # the name of each whose `past` was unheard, the latest first
    failing_calls: int

    def is_worse_than(self, before: "Fleet | None") -> bool:
        """Whether another boat is or was in danger, one has fallen silent in it, or the last collector has gone."""
        if before is None:
            return bool(self.in_danger or self.were_unheard or not self.collectors.up)
        if (
            before.collectors.up and not self.collectors.up
        ) or self.were_unheard.keys() - before.were_unheard.keys() - before.in_danger.keys():
            return True
        return any(
            vessel not in before.in_danger or Standing.SILENT_IN_DANGER is standing is not before.in_danger[vessel]
            for vessel, standing in self.in_danger.items()
        )


_REMEMBERED_S = 86_400
# For a database that only release 0.1 has collected into.
_NO_EMERGENCIES = (
    "(SELECT vessel, 0.0 AS began_s, 0.0 AS ended_s, 0 AS was_unheard FROM boats WHERE FALSE) AS nothing_yet"
)
_ENDED = "link_boot = boot AND link_connection >= connection"
_STOPPED = f"{_ENDED} AND link = 'stopped'"
_SILENT = f"({_ENDED}) OR due_s IS NULL OR now_s NOT BETWEEN heard_s - {AHEAD_S} AND due_s"
_STANDING = f"""CASE
    WHEN up = 0 THEN CASE WHEN was_red THEN {Standing.WAS_IN_DANGER} ELSE {Standing.NO_NEWS} END
    WHEN {_STOPPED} THEN CASE WHEN was_red THEN {Standing.OFF_IN_DANGER} ELSE {Standing.OFF} END
    WHEN {_SILENT} THEN CASE WHEN was_red THEN {Standing.SILENT_IN_DANGER} ELSE {Standing.OUT_OF_COVERAGE} END
    WHEN state = 'danger' THEN {Standing.DANGER}
    WHEN state = 'caution' THEN {Standing.CAUTION}
    WHEN state = 'safe' THEN {Standing.SAFE}
    ELSE {Standing.UNKNOWN} END"""
_MATCHES = (
    "replace(lower(vessel || ' ' || coalesce(name, '')), lower(?), '') <> lower(vessel || ' ' || coalesce(name, ''))"
)


def fleet(db: Database, first: int, count: int, looked_for: str = "") -> Fleet:
    collectors, now_s = count_collectors(db), db.now_s()
    table = _standings(db, collectors, now_s)
    tally = db.query(f"SELECT standing, count(*) AS count FROM {table} GROUP BY 1 ORDER BY 1")
    where, values = (_MATCHES, [looked_for]) if looked_for else ("TRUE", [])
    notable = db.query(f"SELECT * FROM {table} WHERE was_red OR was_unheard = 1 ORDER BY began_s DESC")
    return Fleet(
        collectors,
        counts={Standing(row["standing"]): row["count"] for row in tally},
        found=db.query(f"SELECT count(*) AS count FROM boats WHERE {where}", *values)[0]["count"],
        boats=_boats(db, table, now_s, where, values, first, count),
        in_danger={row["vessel"]: Standing(row["standing"]) for row in notable if row["was_red"]},
        were_unheard={row["vessel"]: row["name"] or row["vessel"] for row in notable if row["was_unheard"]},
        failing_calls=queue.count_failing(db) if "calls" in db.table_names() else 0,
    )


def boat(db: Database, vessel: str) -> Boat | None:
    collectors, now_s = count_collectors(db), db.now_s()
    return next(iter(_boats(db, _standings(db, collectors, now_s), now_s, "vessel = ?", [vessel], 0, 1)), None)


def _standings(db: Database, collectors: Collectors, now_s: float) -> str:
    """A table with a row for each boat. `was_red` is whether she was in danger or flooding when last known."""
    emergencies = "emergencies" if "emergencies" in db.table_names() else _NO_EMERGENCIES
    past = f"""SELECT vessel, max(began_s) AS began_s, max(was_unheard) AS was_unheard FROM {emergencies}
        WHERE ended_s > {now_s - _REMEMBERED_S:.0f} GROUP BY vessel"""
    known = f"""SELECT *, CAST({now_s!r} AS DOUBLE PRECISION) AS now_s, {collectors.up} AS up,
            last_known = 'danger' OR vessel IN (SELECT vessel FROM {emergencies} WHERE ended_s IS NULL) AS was_red
        FROM boats LEFT JOIN ({past}) AS past USING (vessel)"""
    return f"""(SELECT vessel, name, {_STANDING} AS standing, coalesce(state = 'safe', FALSE) AS was_safe,
        was_red, began_s, was_unheard FROM ({known}) AS known) AS standings"""


def _boats(db: Database, table: str, now_s: float, where: str, values: list[str], first: int, count: int) -> list[Boat]:
    order = "ORDER BY standing, coalesce(was_red, FALSE) DESC, was_unheard DESC NULLS LAST, was_safe, vessel"
    query = f"""SELECT page.vessel, standing, heard_s, body, began_s, was_unheard,
            (SELECT coalesce(sum(missing), 0) FROM logbooks WHERE logbooks.vessel = page.vessel) AS missing
        FROM (SELECT * FROM {table} WHERE {where} {order} LIMIT ? OFFSET ?) AS page
        JOIN boats USING (vessel) {order}"""
    return [
        Boat(
            row["vessel"],
            Standing(row["standing"]),
            max(now_s - row["heard_s"], 0) if row["heard_s"] else None,
            json.loads(row["body"] or "{}"),
            int(row["missing"]),
            None if row["began_s"] is None else Past(now_s - row["began_s"], bool(row["was_unheard"])),
        )
        for row in db.query(query, *values, count, first)
    ]
