"""Plays a scenario, with a crew that does what the screen's first advice says."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from onboard.words.phrases import Phrase

from .truth import FIELD_OF_FEED, Truth

Json = dict[str, Any]
_REACTS_IN_S, _READS_IN_S, _WORKS_FOR_S, _SETTLES_IN_S = 3.0, 8.0, 10.0, 35.0


@dataclass(frozen=True)
class Scene:
    caption: Phrase
    lasts_s: float
    ends_with: Mapping[str, float] = field(default_factory=dict)  # what changes, steadily, in the course of it
    then_enters: Json | None = None


@dataclass(frozen=True)
class Scenario:
    start: Truth
    scenes: tuple[Scene, ...]
    by_hand: tuple[str, ...] = ()  # tanks and loads with no sensor
    heeds: str | None = None  # the alert that the crew act on; they carry on through any other
    remedy: Mapping[str, float] = field(default_factory=dict)  # what its fixed advice does, where no weight is known


class Story:
    def __init__(self, scenario: Scenario) -> None:
        self.truth = self._scene_began_with = scenario.start
        self.caption = scenario.scenes[0].caption
        self.followed: Json | None = None
        self._scenario, self._scenes = scenario, deque(scenario.scenes)
        self._scene_s = 0.0
        self._alerted_s: float | None = None
        self._stopped = False

    @property
    def finished(self) -> bool:
        return not self._scenes

    @property
    def is_ending(self) -> bool:
        """Waiting on the monitor's filters and alerts, which keep to real time."""
        return self._stopped or (len(self._scenes) <= 1 and not self._scenario.heeds)

    @property
    def watches_the_screen(self) -> bool:
        return bool(self._scenario.heeds and not self.followed)

    def advance(self, seconds: float, snapshot: Json | None) -> list[Json]:
        """What the skipper enters meanwhile. The last moment holds for ever."""
        entries = self._heed(seconds, snapshot) if snapshot and self.watches_the_screen else []
        self._scene_s += seconds
        while self._scenes:
            scene, began = self._scenes[0], self._scene_began_with
            share, self.caption = min(self._scene_s / scene.lasts_s, 1.0), scene.caption
            now = {name: getattr(began, name) * (1 - share) + end * share for name, end in scene.ends_with.items()}
            self.truth = replace(began, **now) if now else began
            if share < 1:
                break
            self._scene_s, self._scene_began_with = self._scene_s - self._scenes.popleft().lasts_s, self.truth
            entries += [scene.then_enters] if scene.then_enters else []
        return entries

    def _heed(self, seconds: float, snapshot: Json) -> list[Json]:
        if self._alerted_s is None:
            self._alerted_s = 0.0 if any(alert["key"] == self._scenario.heeds for alert in snapshot["alerts"]) else None
            return []
        self._alerted_s += seconds
        if self._alerted_s >= _REACTS_IN_S and not self._stopped:
            self._stopped = True
            self._go_on_with(Scene(Phrase("The skipper stops, and reads the advice"), 3 * _READS_IN_S))
        if self._alerted_s < _REACTS_IN_S + _READS_IN_S or not snapshot["advice"]:
            return []
        self.followed = advice = snapshot["advice"][0]
        changes = {FIELD_OF_FEED[feed]: amount for feed, amount in advice["loading_after"].items()}
        work = Scene(
            Phrase("The crew do as it says"), _WORKS_FOR_S, changes or self._scenario.remedy, snapshot["screen"]["done"]
        )
        self._go_on_with(work, Scene(Phrase("It is done"), _SETTLES_IN_S))
        return [{"do": "acknowledge"}]

    def _go_on_with(self, *scenes: Scene) -> None:
        self._scenes, self._scene_s, self._scene_began_with = deque(scenes), 0.0, self.truth
