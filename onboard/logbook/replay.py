"""Runs a recorded trip again, and holds what comes of it against what was recorded."""

import bisect
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple, cast

from onboard.criteria.assessment import Assessment
from onboard.installation.load import Installation
from onboard.json_types.records import AlertRecord, Record
from onboard.logbook.player import Player
from onboard.logbook.reader import Reader, as_time
from onboard.logbook.recorder import RELEASE
from onboard.logbook.trips import Trip

_LEAD_IN_S = 1800.0  # for filters, timers and alerts to settle, where it cannot begin at the daemon's start
_FROM_START_WITHIN_S = 2 * 3600.0
_MOST_IN_A_STEP = 100


@dataclass(frozen=True)
class Options:
    corrected: Installation | None = None
    vessel: Path | None = None  # in place of the recorded one
    exact: bool = False  # from the daemon's start, however long ago

    @property
    def is_as_recorded(self) -> bool:
        return not (self.corrected or self.vessel)


class _Figures(NamedTuple):
    """What is compared of a recorded condition."""

    margin: float
    gm_m: float | None


@dataclass
class Outcome:
    recorded: list[AlertRecord] = field(default_factory=list)  # alerts, of the time that could be replayed
    replayed: list[AlertRecord] = field(default_factory=list)
    steps: int = 0
    conditions: int = 0
    gm_off_m: float = 0.0  # the greatest difference from the recorded conditions, with its sign
    margin_off: float = 0.0
    notes: list[str] = field(default_factory=list)  # why it may not be exact

    def compare(self, recorded: _Figures, found: Assessment | None) -> None:
        self.conditions += 1
        margin = max(found.margin, -1.0) if found else -1.0
        self.margin_off = max(self.margin_off, margin - recorded.margin, key=abs)
        if found and found.stability and recorded.gm_m is not None:
            self.gm_off_m = max(self.gm_off_m, found.stability.calm.gm_m - recorded.gm_m, key=abs)


class _Leg:
    """The part of a trip that one run of the daemon saw."""

    def __init__(self, reader: Reader, boot: str, first: int, last: int, from_s: float, to_s: float) -> None:
        self.boot, self.from_s, self.to_s = boot, from_s, to_s
        # Readings may go on after a run's last record, and those are the ones that tell how she was lost.
        [(tape_ends_s,)] = reader.rows("SELECT max(last_s) FROM readings WHERE boot = ?", boot)
        if [line.boot for line in reader.lines("seq > ? ORDER BY seq LIMIT 1", last)] != [boot]:
            self.to_s = max(to_s, tape_ends_s or 0.0)
        self.alerts: list[tuple[float, AlertRecord]] = []
        self.conditions: dict[float, _Figures] = {}
        self._clock: list[tuple[float, datetime]] = []
        for line in reader.between(first - _MOST_IN_A_STEP, last + _MOST_IN_A_STEP):
            if line.boot == boot and from_s <= line.monotonic_s <= self.to_s:
                self._clock.append((line.monotonic_s, line.moment))
                if line.record["kind"] == "alert":
                    self.alerts.append((line.monotonic_s, line.record))
                elif line.record["kind"] == "condition":
                    self.conditions[line.monotonic_s] = _Figures(line.record["margin"], line.record["gm_m"])
        self._clock.sort()

    def moment(self, now_s: float) -> datetime:
        """What her clock said then."""
        then_s, then = self._clock[max(bisect.bisect(self._clock, now_s, key=lambda pair: pair[0]) - 1, 0)]
        return then + timedelta(seconds=now_s - then_s)

    def when(self, now_s: float) -> str:
        return f"{self.moment(now_s).astimezone():%Y-%m-%d %H:%M:%S}"


class Replay:
    def __init__(self, reader: Reader, options: Options, progress: Callable[[str], object] = lambda _: None) -> None:
        self._reader, self._options, self._progress = reader, options, progress
        self._installations: dict[str, Installation] = {}  # the latest, by the hash of its files
        self.outcome = Outcome()

    def records(self, trip: Trip) -> Iterator[Record]:
        """As the daemon would have written them, numbered from 1. The outcome is whole once they end."""
        runs = """SELECT boot, min(seq), max(seq), min(monotonic_s), max(monotonic_s) FROM records
            WHERE seq BETWEEN ? AND ? GROUP BY boot ORDER BY 2"""
        seq = 0
        for run in self._reader.rows(runs, trip.first, trip.last):
            leg = _Leg(self._reader, *run)
            is_as_recorded = self._options.is_as_recorded
            for start in self._reader.lines("kind = 'start' AND boot = ?", leg.boot):
                if start.record["kind"] == "start" and (release := start.record["release"]) != RELEASE:
                    is_as_recorded = False
                    self._note(f"It was recorded by release {release}, and this is {RELEASE}.")
            for vessel, now_s, record in self._played(leg, is_as_recorded):
                seq += 1
                stamped = cast(Record, {"vessel": vessel, "seq": seq, "time": as_time(leg.moment(now_s)), **record})
                if stamped["kind"] == "alert":
                    self.outcome.replayed.append(stamped)
                yield stamped

    def _played(self, leg: _Leg, is_as_recorded: bool) -> Iterator[tuple[str, float, Record]]:
        installation, player, number, reached_s = self._installation(leg.boot), None, 0, leg.from_s
        if installation is None:
            self._note_gap(leg, leg.from_s, leg.to_s)
            return
        for segment in self._reader.segments(leg.boot, self._begin_s(leg), leg.to_s):
            first_s = segment.first_ms / 1000
            self._progress(leg.when(first_s))
            if player is None or segment.number != number + 1:
                player = Player(installation, segment.head, first_s, is_exact=is_as_recorded and segment.number == 0)
                self._note_beginning(leg, reached_s, first_s, segment.number)
            elif not player.is_exact and first_s < leg.from_s:
                player.catch_up(segment.head)
            for now_s, records in player.play(segment.events):
                if now_s > leg.to_s:
                    break
                if now_s >= leg.from_s:
                    self.outcome.steps += 1
                    if recorded := leg.conditions.get(now_s):
                        self.outcome.compare(recorded, player.monitor.assessment)
                    yield from ((installation.vessel.spec.id, now_s, record) for record in records)
            number, reached_s = segment.number, max(segment.last_ms / 1000, leg.from_s)
            # A segment begins at the step that ended the one before.
            after_s = first_s if number else -math.inf
            self.outcome.recorded += [alert for at_s, alert in leg.alerts if after_s < at_s <= segment.last_ms / 1000]
            while player.mishaps:
                now_s, mishap = player.mishaps.pop(0)
                self._note(f"At {leg.when(now_s)}, {mishap}")
        self._note_gap(leg, reached_s, leg.to_s)

    def _begin_s(self, leg: _Leg) -> float:
        oldest = "SELECT first_s, number FROM readings WHERE boot = ? ORDER BY last_s, number LIMIT 1"
        for first_s, number in self._reader.rows(oldest, leg.boot):
            if number == 0 and (self._options.exact or leg.from_s - first_s <= _FROM_START_WITHIN_S):
                return 0.0
        return leg.from_s - _LEAD_IN_S

    def _installation(self, boot: str) -> Installation | None:
        if self._options.corrected:
            return self._options.corrected
        if (files := self._reader.kept_files(boot)) is None:
            return None
        if (digest := files.record["hash"]) not in self._installations:
            self._installations = {digest: files.installation(self._options.vessel)}
        return self._installations[digest]

    def _note_beginning(self, leg: _Leg, reached_s: float, first_s: float, number: int) -> None:
        self._note_gap(leg, reached_s, first_s)
        if number:
            has_start = self._reader.rows("SELECT 1 FROM readings WHERE boot = ? AND number = 0", leg.boot)
            fix = " --exact begins at the daemon's start." if has_start and first_s < leg.from_s else ""
            self._note(
                f"It began at {leg.when(first_s)}, in the middle of the daemon's run, from the loading noted then. "
                f"So times may differ by seconds, and alerts that build up over hours may differ.{fix}"
            )

    def _note_gap(self, leg: _Leg, from_s: float, to_s: float) -> None:
        if to_s - from_s > 1:
            lost = sum(from_s <= at_s <= to_s for at_s, _ in leg.alerts)
            self._note(
                f"The logbook has no raw readings from {leg.when(from_s)} to {leg.when(to_s)}. "
                f"Recorded alerts in that time, left out: {lost}."
            )

    def _note(self, note: str) -> None:
        self.outcome.notes += [note] * (note not in self.outcome.notes)
