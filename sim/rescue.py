"""Plays the chain of a loss, with a crew who follow the screen no faster than a real crew could."""

import itertools
import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from enum import StrEnum

from .boat import Boat
from .deeds import (
    FINDS_A_LEAK_S,
    GETS_THERE_S,
    ICE,
    SPRAY_ENDS_S,
    WATER_BELOW,
    WATER_ON_DECK,
    Deed,
    Job,
    Rates,
    deeds_in,
    helm_jobs,
    jobs_of,
    jobs_over,
    time_to_move_s,
)
from .story import Json, Leak, Scenario, Scene, Story, sailed
from .truth import Truth

ACTS_IN_S = 5.0  # from a sound
_LOOKS_EVERY_S, _RESTS_FOR_S, _WATCHED_FOR_S = 30.0, 60.0, 480.0
_JUDGED_AFTER_S, _UNWATCHED_STEP_S = 3600.0, 20.0
_SHIFTING = "deck_side_t"
# These go on when the crew stop work.
_NATURE = (*WATER_BELOW, *WATER_ON_DECK, *ICE, _SHIFTING, "sea_m", "sea_peak_s", "swell_m", "wind_m_s")
_IN_PLAIN_SIGHT = "loads.hold", "loads.deck", "loads.pots"


class Fate(StrEnum):
    SAVED = "saved"
    KEPT_IN_PORT = "kept in port"
    NOT_WARNED = "not warned in time"
    LOST = "her deck went under"
    GAINS = "water or ice still gains"
    STILL_FAILS = "she still fails"
    SURFS = "she still runs too fast"


@dataclass(frozen=True)
class Outcome:
    fate: Fate
    to_spare_s: float | None = None  # from the crew's first deed until the end of the chain
    alerts: tuple[str, ...] = ()  # that they first acted on
    deeds: tuple[str, ...] = ()
    margin: float | None = None  # at the end

    @property
    def warned(self) -> bool:
        return self.fate is not Fate.NOT_WARNED

    @property
    def saved(self) -> bool:
        return self.fate in (Fate.SAVED, Fate.KEPT_IN_PORT)


@dataclass(frozen=True)
class _Course:
    """How a field goes on by itself."""

    starts_s: float
    ends_s: float
    per_s: float


class Rescue(Story):
    """The story goes as written until the crew first act. Then their work stops, and the sea goes on."""

    def __init__(self, scenario: Scenario, boat: Boat) -> None:
        super().__init__(scenario)
        assert scenario.chain
        self._chain, self._boat, self._rates = scenario.chain, boat, Rates.of(boat.vessel.spec)
        self._courses = _courses(scenario)
        self._ice_entries = [
            (ends_s, scene.then_enters)
            for scene, ends_s in _with_ends_s(scenario)
            if scene.then_enters and scene.then_enters.get("feed", "").startswith("ice.")
        ]
        self._jobs: dict[str, Job] = {}
        self._entries: list[tuple[float, Json]] = []
        self._deeds: list[str] = []
        self._sounds: set[str] = set()
        self._sounded_before: set[str] = set()
        self._looks_s = math.inf
        self._hands_free_s = self._busy_s = 0.0
        self._acted_s: float | None = None
        self._acted_on: tuple[str, ...] = ()
        self._went_under = self._in_port = False

    @property
    def finished(self) -> bool:
        if self._acted_s is None:
            return super().finished
        is_over = self._in_port or self._went_under or self._time_s >= self._busy_s + _RESTS_FOR_S
        still_gains = any(self._comes_in(name) for name in (*WATER_BELOW, *ICE))
        return is_over or self._time_s >= max(self._acted_s + _WATCHED_FOR_S, still_gains * self._chain.ends_s)

    @property
    def watches_the_screen(self) -> bool:
        in_time = self._acted_s is not None or self._time_s <= self._chain.ends_s
        return in_time and not self._went_under and self._time_s >= self._looks_s

    def hear(self, sounds: Collection[str]) -> None:
        """An alert that has stood since before the trouble is no warning of it."""
        if self._time_s < self._chain.begins_s:
            self._sounded_before = set(sounds)
            return
        self._sounded_before &= set(sounds)
        before, self._sounds = self._sounds, set(sounds) - self._sounded_before
        if self._sounds - before:
            self._looks_s = min(self._looks_s, self._time_s + ACTS_IN_S)

    def advance(self, seconds: float, snapshot: Json | None) -> list[Json]:
        if snapshot and self.watches_the_screen:
            self._looks_s = self._time_s + _LOOKS_EVERY_S if self._sounds else math.inf
            self._read(snapshot)
        if self._acted_s is None:
            entries = super().advance(seconds, None)
        else:
            entries = self._acknowledgement(seconds)
            self._work(seconds)
            if any(map(self._comes_in, ICE)):
                entries += [entry for due_s, entry in self._ice_entries if 0 <= self._time_s - due_s < seconds]
            entries += [entry for due_s, entry in self._entries if due_s <= self._time_s]
            self._entries = [each for each in self._entries if each[0] > self._time_s]
        self._went_under |= not self._boat.afloat(self.truth).deck_is_dry
        return entries

    def outcome(self, capsized: bool) -> Outcome:
        """What the crew have begun goes on, unwatched, for the rest of an hour."""
        if self._acted_s is None:
            return Outcome(Fate.NOT_WARNED)
        before = self.truth
        while not (self._in_port or self._went_under) and self._time_s < self._acted_s + _JUDGED_AFTER_S:
            before = self.truth
            self.advance(_UNWATCHED_STEP_S, None)
        margin = self._boat.afloat(self.truth).margin
        if capsized or self._went_under:
            fate = Fate.LOST
        elif self._in_port:
            fate = Fate.KEPT_IN_PORT
        elif any(getattr(self.truth, name) > getattr(before, name) for name in (*WATER_BELOW, *ICE)):
            fate = Fate.GAINS
        elif margin < 0:
            fate = Fate.STILL_FAILS
        else:
            fate = Fate.SURFS if _may_surf(self.truth, self._boat.vessel.spec.lpp_m) else Fate.SAVED
        deeds = tuple(dict.fromkeys(self._deeds))
        return Outcome(fate, self._chain.ends_s - self._acted_s, self._acted_on, deeds, margin)

    def _comes_in(self, name: str) -> bool:
        return name in self._courses and self._time_s < self._courses[name].ends_s

    def _read(self, snapshot: Json) -> None:
        if not self._sounds:
            return
        lines, is_red = snapshot["advice"], snapshot["state"] == "danger"
        words = " ".join(line["text"] for line in lines if not line["loading_after"])
        if self._time_s < self._chain.sails_s:
            self._in_port = is_red or Deed.STAY in deeds_in(words)
            deeds, steps, helm = [Deed.STAY] * self._in_port, [], []
        else:
            deeds, steps, helm = deeds_in(words), _first_plans(lines), helm_jobs(words, self.truth, self._time_s)
        if self._acted_s is None:
            if not (deeds or steps or helm or is_red):
                return
            self._acted_s, self._acted_on, self._busy_s = self._time_s, tuple(sorted(self._sounds)), self._time_s
        if helm:
            self._deeds.append("helm")
            self._take_on(helm)
        hands_are_free = self._hands_free_s <= self._time_s
        for step in steps:
            if hands_are_free or step["action"] not in ("stow", "shift", "shoot", "jettison"):
                deeds += self._follow(step, snapshot["loading"])
        for deed in deeds:
            self._do(deed, snapshot["loading"])

    def _follow(self, step: Json, shown: list[Json]) -> list[Deed]:
        """Begins a step that names its amounts. Water and ice go as fast as they can, so for those it gives deeds."""
        advised = step["loading_after"]
        if any(feed.startswith(("bilges.", "ice.")) for feed in advised):
            return deeds_in(step["text"])
        targets = self._moved({feed: advised[feed] for feed in advised.keys() & self.truth.amounts.keys()}, shown)
        if targets.keys() & self._jobs.keys():
            return []
        waits_s, lasts_s = time_to_move_s(step["action"], step["mass_t"] or 0.0, self._rates)
        starts_s = self._time_s + waits_s
        if step["action"] not in ("lower", "shut"):
            starts_s = max(starts_s, self._hands_free_s)
            self._hands_free_s = starts_s + lasts_s
        self._deeds.append(step["action"])
        self._take_on(jobs_over(self.truth, targets, lasts_s, starts_s))
        self._enter(advised, shown, starts_s + lasts_s)
        return []

    def _do(self, deed: Deed, shown: list[Json]) -> None:
        now_s, leak = self._time_s, self._chain.leak
        self._deeds.append(deed)
        self._take_on(jobs_of(deed, self.truth, self._rates, now_s))
        if deed is Deed.CLEAR_PORTS:
            self._end(WATER_ON_DECK, now_s + GETS_THERE_S)
            self._end(WATER_BELOW * (leak is Leak.FROM_THE_DECK), now_s + FINDS_A_LEAK_S)
        elif deed in (Deed.PUMP, Deed.SHUT) and leak is Leak.CAN_BE_SHUT:
            self._end(WATER_BELOW, now_s + FINDS_A_LEAK_S)
        elif deed is Deed.SLOW:
            self._end(ICE, now_s + SPRAY_ENDS_S)
        elif deed is Deed.LOOK_ROUND and not self._entries and self._hands_free_s <= now_s:
            self._enter({feed: self.truth.amounts[feed] for feed in _IN_PLAIN_SIGHT}, shown, now_s + GETS_THERE_S)

    def _take_on(self, jobs: Iterable[Job]) -> None:
        for job in jobs:
            self._jobs.setdefault(job.name, job)

    def _enter(self, amounts: Json, shown: list[Json], due_s: float) -> None:
        self._entries += [
            (due_s, {"do": "set", "feed": each["feed"], "amount": round(amounts[each["feed"]], 2), "sure": True})
            for each in shown
            if each["origin"] != "sensor" and abs(amounts.get(each["feed"], each["value"]) - each["value"]) > 0.02
        ]

    def _end(self, names: Iterable[str], at_s: float) -> None:
        for name in self._courses.keys() & names:
            self._courses[name] = replace(self._courses[name], ends_s=min(self._courses[name].ends_s, at_s))

    def _work(self, seconds: float) -> None:
        began_s, self._time_s = self._time_s, self._time_s + seconds

        def within_s(starts_s: float, ends_s: float = math.inf) -> float:
            return max(min(ends_s, self._time_s) - max(starts_s, began_s), 0.0)

        shifting = self._courses.get(_SHIFTING)
        if shifting and began_s <= shifting.starts_s < self._time_s and self._boat.afloat(self.truth).margin >= 0:
            del self._courses[_SHIFTING]  # it took a boat that failed to throw it
        now = {
            name: getattr(self.truth, name) + course.per_s * lasts_s
            for name, course in self._courses.items()
            if (lasts_s := within_s(course.starts_s, course.ends_s))
        }
        if self._jobs or self._entries or now.keys() & {*WATER_BELOW, *WATER_ON_DECK, *ICE}:
            self._busy_s = self._time_s
        for name, job in list(self._jobs.items()):
            value, most = now.get(name, getattr(self.truth, name)), job.per_s * within_s(job.starts_s)
            if abs(job.target - value) <= most and name not in now:
                del self._jobs[name]
            now[name] = min(max(job.target, value - most), value + most)
        self.truth = sailed(self.truth, seconds).changed(now)


def _first_plans(lines: list[Json]) -> list[Json]:
    """For each alert, its first step and those that follow from it, but not what could be done in their place."""
    steps: list[Json] = []
    for _, same in itertools.groupby((line for line in lines if line["loading_after"]), lambda line: line["alert"]):
        first, *rest = same
        steps += [first, *itertools.takewhile(lambda line: line["follows"], rest)]
    return steps


def _with_ends_s(scenario: Scenario) -> list[tuple[Scene, float]]:
    return list(zip(scenario.scenes, itertools.accumulate(scene.lasts_s for scene in scenario.scenes), strict=True))


def _courses(scenario: Scenario) -> dict[str, _Course]:
    """Each at its mean rate in the story. A leak and freezing spray do not end where the story does."""
    found = {}
    for name in _NATURE:
        if named := [pair for pair in _with_ends_s(scenario) if name in pair[0].ends_with]:
            starts_s, (last, end_s) = named[0][1] - named[0][0].lasts_s, named[-1]
            per_s = (last.ends_with[name] - getattr(scenario.start, name)) / (end_s - starts_s)
            found[name] = _Course(starts_s, math.inf if name in (*WATER_BELOW, *ICE) else end_s, per_s)
    return found


def _may_surf(truth: Truth, length_m: float) -> bool:
    """MSC.1/Circ.1228: with the sea within 45° of astern, over 1.8·√L knots along the waves' way."""
    astern = -math.cos(math.radians(truth.sea_from_deg - truth.heading_deg))
    return astern > math.cos(math.radians(45)) and truth.speed_kn * astern > 1.8 * math.sqrt(length_m)
