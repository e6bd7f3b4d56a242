"""How each boat stands, worst first. The database does the sorting, so a screen reads only the rows that it shows."""

import json
from dataclasses import dataclass
from enum import IntEnum

from onboard.shore.collectors import Collectors, count_collectors
from onboard.shore.database import Database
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
class Boat:
    vessel: str
    standing: Standing
    silent_s: float | None  # by the shore's clock
    state: Json  # the last that she sent
    missing: int


@dataclass(frozen=True)
class Fleet:
    collectors: Collectors
    counts: dict[Standing, int]  # of the whole fleet, whatever is looked for
    found: int
    boats: list[Boat]
    in_danger: dict[str, Standing]  # by vessel, of the whole fleet

    def is_worse_than(self, before: "Fleet") -> bool:
        """Whether another boat is in danger, or another has fallen silent in it."""
        return any(
            vessel not in before.in_danger or Standing.SILENT_IN_DANGER is standing is not before.in_danger[vessel]
            for vessel, standing in self.in_danger.items()
        )


_ENDED = "link_boot = boot AND link_connection >= connection"
_STOPPED = f"{_ENDED} AND link = 'stopped'"
_SILENT = f"({_ENDED}) OR due_s IS NULL OR now_s NOT BETWEEN heard_s - 5 AND due_s"
_WAS = "last_known = 'danger'"
_STANDING = f"""CASE
    WHEN up = 0 THEN CASE WHEN {_WAS} THEN {Standing.WAS_IN_DANGER} ELSE {Standing.NO_NEWS} END
    WHEN {_STOPPED} THEN CASE WHEN {_WAS} THEN {Standing.OFF_IN_DANGER} ELSE {Standing.OFF} END
    WHEN {_SILENT} THEN CASE WHEN {_WAS} THEN {Standing.SILENT_IN_DANGER} ELSE {Standing.OUT_OF_COVERAGE} END
    WHEN state = 'danger' THEN {Standing.DANGER}
    WHEN state = 'caution' THEN {Standing.CAUTION}
    WHEN state = 'safe' THEN {Standing.SAFE}
    ELSE {Standing.UNKNOWN} END"""
_BOATS = "boats, (SELECT CAST(? AS DOUBLE PRECISION) AS now_s, CAST(? AS INTEGER) AS up) AS shore_now"
_MATCHES = (
    "replace(lower(vessel || ' ' || coalesce(name, '')), lower(?), '') <> lower(vessel || ' ' || coalesce(name, ''))"
)


def fleet(db: Database, first: int, count: int, looked_for: str = "") -> Fleet:
    collectors, now_s = count_collectors(db), db.now_s()
    tally = db.query(
        f"SELECT {_STANDING} AS standing, count(*) AS count FROM {_BOATS} GROUP BY 1", now_s, collectors.up
    )
    counts = {Standing(row["standing"]): row["count"] for row in sorted(tally, key=lambda row: row["standing"])}
    where, values = (_MATCHES, [looked_for]) if looked_for else ("TRUE", [])
    found = db.query(f"SELECT count(*) AS count FROM boats WHERE {where}", *values)[0]["count"]
    were = db.query(f"SELECT vessel, {_STANDING} AS standing FROM {_BOATS} WHERE {_WAS}", now_s, collectors.up)
    in_danger = {row["vessel"]: Standing(row["standing"]) for row in were if row["standing"] <= Standing.WAS_IN_DANGER}
    return Fleet(collectors, counts, found, _boats(db, collectors, now_s, where, values, first, count), in_danger)


def boat(db: Database, vessel: str) -> Boat | None:
    return next(iter(_boats(db, count_collectors(db), db.now_s(), "vessel = ?", [vessel], 0, 1)), None)


def _boats(
    db: Database, collectors: Collectors, now_s: float, where: str, values: list[str], first: int, count: int
) -> list[Boat]:
    order = "ORDER BY standing, was_safe, vessel"
    query = f"""SELECT page.vessel, standing, heard_s, body,
            (SELECT coalesce(sum(missing), 0) FROM logbooks WHERE logbooks.vessel = page.vessel) AS missing
        FROM (SELECT vessel, {_STANDING} AS standing, coalesce(state = 'safe', FALSE) AS was_safe
            FROM {_BOATS} WHERE {where} {order} LIMIT ? OFFSET ?) AS page
        JOIN boats USING (vessel) {order}"""
    return [
        Boat(
            row["vessel"],
            Standing(row["standing"]),
            max(now_s - row["heard_s"], 0) if row["heard_s"] else None,
            json.loads(row["body"] or "{}"),
            int(row["missing"]),
        )
        for row in db.query(query, now_s, collectors.up, *values, count, first)
    ]
