"""Plays a scenario, with a crew that does what the screen's first advice says."""

import math
from collections import deque
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from onboard.words.phrases import Phrase, Translatable

from .fleet import SEINER, Design
from .outfit import Outfit
from .truth import Fault, Truth

Json = dict[str, Any]
ANY_SOUND = "any sound"
_REACTS_IN_S, _READS_IN_S, _WORKS_FOR_S, _SETTLES_IN_S = 3.0, 8.0, 10.0, 55.0
_ACKNOWLEDGES_EVERY_S = 60.0
_LONGEST_WAIT_S = 60.0  # whoever watches may have pressed keys, so what a scene waits for may never come


@dataclass(frozen=True)
class Scene:
    caption: Translatable
    lasts_s: float
    ends_with: Mapping[str, float] = field(default_factory=dict)  # what changes, steadily, in the course of it
    then_enters: Json | None = None
    faults: Mapping[str, Fault] | None = None  # of her sensors, from its start until another scene names others
    waits_for: Callable[[Json], bool] | None = None  # at its end the story stands still until a snapshot shows this


class Leak(Enum):
    IN_THE_HULL = auto()  # nothing stops it
    CAN_BE_SHUT = auto()
    FROM_THE_DECK = auto()  # it runs for as long as water lies there


@dataclass(frozen=True)
class Chain:
    """What bounds a crew's chances in the story of a loss. Times are from its start."""

    begins_s: float
    ends_s: float  # the real boat was then past help
    sails_s: float = 0.0  # until then she lies at the quay
    leak: Leak = Leak.IN_THE_HULL


@dataclass(frozen=True)
class Scenario:
    start: Truth
    scenes: tuple[Scene, ...]
    outfit: Outfit = field(default_factory=Outfit)
    heeds: str | None = None  # the alert that the crew act on, or ANY_SOUND; they carry on through any other
    remedy: Mapping[str, float] = field(default_factory=dict)  # what its fixed advice does, where no weight is known
    heeds_after_s: float = 0.0  # until then they are too busy
    acknowledges: bool = False  # whatever is on the screen, once a minute
    design: Design = SEINER
    added_to_vessel: str = ""  # lines of TOML for her vessel file. A table that it has already gains the keys
    chain: Chain | None = None  # with one, she has the crew of sim/rescue.py

    @property
    def is_watched(self) -> bool:
        return bool(self.heeds or self.chain)


class Story:
    def __init__(self, scenario: Scenario) -> None:
        self.truth = self._scene_began_with = scenario.start
        self.caption = scenario.scenes[0].caption
        self.followed: Json | None = None
        self.followed_at_s: float | None = None
        self._scenario, self._scenes = scenario, deque(scenario.scenes)
        self._time_s = self._scene_s = 0.0
        self._alerted_s: float | None = None
        self._stopped = False

    @property
    def finished(self) -> bool:
        return not self._scenes

    @property
    def is_waiting(self) -> bool:
        """A scene has been played, and the screen has yet to show what it waits for."""
        return bool(self._scenes) and self._scene_s >= self._scenes[0].lasts_s

    @property
    def keeps_real_time(self) -> bool:
        """While it waits on the monitor's filters and alerts, which cannot be hurried."""
        return self.is_waiting or self._stopped or (len(self._scenes) <= 1 and not self._scenario.heeds)

    @property
    def watches_the_screen(self) -> bool:
        return self.is_waiting or self._may_heed

    @property
    def _may_heed(self) -> bool:
        return bool(self._scenario.heeds and not self.followed and self._time_s >= self._scenario.heeds_after_s)

    def hear(self, sounds: Collection[str]) -> None:
        """The keys of the alerts that sound, once a second. This crew need none: they keep their eyes on the screen."""

    def advance(self, seconds: float, snapshot: Json | None) -> list[Json]:
        """What the skipper enters meanwhile. After the last scene she holds her loading and her course for ever."""
        entries = self._heed(seconds, snapshot) if snapshot and self._may_heed else []
        entries += self._acknowledgement(seconds)
        seen = snapshot if self.is_waiting else None
        self._time_s, self._scene_s = self._time_s + seconds, self._scene_s + seconds
        self.truth = sailed(self.truth, seconds)
        while self._scenes:
            scene, began = self._scenes[0], self._scene_began_with
            share, self.caption = min(self._scene_s / scene.lasts_s, 1.0), scene.caption
            now = {name: getattr(began, name) * (1 - share) + end * share for name, end in scene.ends_with.items()}
            self.truth = self.truth.changed(now if scene.faults is None else {**now, "faults": scene.faults})
            if share < 1:
                break
            if scene.waits_for:
                if not (seen and scene.waits_for(seen)) and self._scene_s < scene.lasts_s + _LONGEST_WAIT_S:
                    break
                self._scene_s, seen = scene.lasts_s, None
            self._scene_s, self._scene_began_with = self._scene_s - self._scenes.popleft().lasts_s, self.truth
            entries += [scene.then_enters] if scene.then_enters else []
        return entries

    def _acknowledgement(self, seconds: float) -> list[Json]:
        is_due = self._time_s % _ACKNOWLEDGES_EVERY_S + seconds >= _ACKNOWLEDGES_EVERY_S
        return [{"do": "acknowledge"}] if is_due and self._scenario.acknowledges else []

    def _heed(self, seconds: float, snapshot: Json) -> list[Json]:
        if self._alerted_s is None:
            self._alerted_s = 0.0 if any(map(self._is_heeded, snapshot["alerts"])) else None
            return []
        self._alerted_s += seconds
        if self._alerted_s >= _REACTS_IN_S and not self._stopped:
            self._stopped = True
            self._go_on_with(Scene(Phrase("The skipper stops, and reads the advice"), 3 * _READS_IN_S))
        if self._alerted_s < _REACTS_IN_S + _READS_IN_S or not snapshot["advice"]:
            return []
        # They pass over words that give them nothing to do.
        first, remedy = snapshot["advice"][0], self._scenario.remedy
        advice = next((each for each in snapshot["advice"] if each["loading_after"] or remedy), first)
        self.followed, self.followed_at_s = advice, self._time_s
        known = {feed: amount for feed, amount in advice["loading_after"].items() if feed in self.truth.amounts}
        changes = self._moved(known, snapshot["loading"]) or remedy
        done = snapshot["screen"]["done"] if advice is first else None
        work = Scene(Phrase("The crew do as it says"), _WORKS_FOR_S, changes, done)
        self._go_on_with(work, Scene(Phrase("It is done"), _SETTLES_IN_S))
        return [{"do": "acknowledge"}]

    def _is_heeded(self, alert: Json) -> bool:
        if self._scenario.heeds == ANY_SOUND:
            return bool(alert["priority"] != "caution" and alert["state"] != "rectified")
        return bool(alert["key"] == self._scenario.heeds)

    def _moved(self, advised: Mapping[str, float], shown: list[Json]) -> dict[str, float]:
        """An entry may be wrong. There the crew move as much as they are told to, whatever was really in the space."""
        errors = {
            each["feed"]: self.truth.amounts[each["feed"]] - each["value"]
            for each in shown
            if each["feed"] in advised and each["origin"] == "entry"
        }
        after = {feed: max(amount + errors.get(feed, 0.0), 0.0) for feed, amount in advised.items()}
        return self.truth.changes_for({feed: min(a, 100.0) if "tanks." in feed else a for feed, a in after.items()})

    def _go_on_with(self, *scenes: Scene) -> None:
        self._scenes, self._scene_s, self._scene_began_with = deque(scenes), 0.0, self.truth


def sailed(truth: Truth, seconds: float) -> Truth:
    """By dead reckoning. A scene that names a position overrules it, to tell hours in minutes."""
    run_deg, heading_rad = truth.speed_kn * seconds / 3600 / 60, math.radians(truth.heading_deg)
    north_deg = run_deg * math.cos(heading_rad)
    east_deg = run_deg * math.sin(heading_rad) / math.cos(math.radians(truth.latitude_deg))
    return truth.changed(
        {"latitude_deg": truth.latitude_deg + north_deg, "longitude_deg": truth.longitude_deg + east_deg}
    )
