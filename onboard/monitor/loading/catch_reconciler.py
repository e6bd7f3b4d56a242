"""Keeps the books between the skipper's entries and the sensors, so that no weight is counted by both.

Catch stowed between a weighed space and an entered one is entered only as fast as the sensor sees it move.
Boxes that cross the deck scale are first taken from the haul that was entered by eye.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypedDict

from onboard.installation.feeds import Feed
from onboard.monitor.alerts.keys import AlertKey
from onboard.monitor.inputs.channel import Channel
from onboard.monitor.inputs.filters import Window
from onboard.monitor.inputs.readings import Health
from onboard.monitor.loading.box_scale import BoxScale
from onboard.monitor.loading.tracker import LoadingTracker, Origin
from onboard.monitor.part import Part

_HEAVE_SHARE, _NOISE_SHARE = 0.04, 0.005  # of the reading and of the space: less is no movement
_CALMED_S = 30.0  # heave that is left after less would add up, as if it were stowing
_HAUL_LASTS_S = 3 * 3600.0  # boxes weighed later are of another haul
Stow = tuple[str, str, float]  # from, to, tonnes


@dataclass(frozen=True)
class Change:
    """What one entry did, so that it can be undone after sensors and scales have moved on."""

    by: dict[str, float] = field(default_factory=dict)  # in each feed's unit
    was_assumed: tuple[str, ...] = ()
    awaited: tuple[Stow, ...] = ()
    settled: tuple[Stow, ...] = ()  # awaited until this entry gave the figure outright
    weighed_before_t: float = field(default=0.0, compare=False)

    def __add__(self, other: "Change") -> "Change":
        by = {key: self.by.get(key, 0.0) + other.by.get(key, 0.0) for key in self.by | other.by}
        return Change(
            by, self.was_assumed + other.was_assumed, self.awaited + other.awaited, self.settled + other.settled
        )

    @property
    def in_the_end(self) -> dict[str, float]:
        """Once all that is awaited has been seen."""
        moves = (Change({source: -mass_t, target: mass_t}) for source, target, mass_t in self.awaited)
        return sum(moves, Change(self.by)).by

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "Change":
        awaited, settled = (tuple(map(tuple, fields[name])) for name in ("awaited", "settled"))
        return cls(fields["by"], tuple(fields["was_assumed"]), awaited, settled, fields["weighed_before_t"])


class _Saved(TypedDict):
    awaited: list[Stow]
    unmatched: dict[str, float]
    marks: dict[str, tuple[float, float]]
    unweighed: dict[str, float]
    weighed_t: float


class CatchReconciler(Part):
    """The catch that has been entered and not yet seen by a sensor, or seen and not yet entered."""

    def __init__(self, loading: LoadingTracker, channels: Iterable[Channel]) -> None:
        self._loading = loading
        self._scales = [(channel, BoxScale()) for channel in channels if channel.feed.tallies]
        self._catch = {key: feed for key, feed in loading.feeds.items() if feed.is_catch}
        self.awaited_t: dict[tuple[str, str], float] = defaultdict(float)  # entered as stowed, not yet seen to move
        self.unmatched_t: dict[str, float] = defaultdict(float)  # seen to leave a deck or enter a hold, not yet entered
        self.recorded_s = self.moved_s = self.weighed_s = -math.inf  # when catch was last counted, stowed, on the scale
        self._marks_t: dict[str, tuple[float, float]] = {}  # the least and most read since it last moved
        self._calmed: dict[str, Window] = defaultdict(lambda: Window(_CALMED_S))
        self._unweighed_t: dict[str, float] = {}
        self._weighed_t = 0.0  # of entered hauls, in all
        self._hauled_s = -math.inf

    def save(self) -> _Saved:
        return {
            "awaited": [(*route, mass_t) for route, mass_t in self.awaited_t.items()],
            "unmatched": dict(self.unmatched_t),
            "marks": dict(self._marks_t),
            "unweighed": dict(self._unweighed_t),
            "weighed_t": self._weighed_t,
        }

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        catch = self._catch.keys()
        self.awaited_t |= {(one, other): mass_t for one, other, mass_t in saved["awaited"] if {one, other} <= catch}
        self.unmatched_t |= {key: mass_t for key, mass_t in saved["unmatched"].items() if key in catch}
        self._marks_t = {key: (least_t, most_t) for key, (least_t, most_t) in saved["marks"].items() if key in catch}
        self._unweighed_t = {key: mass_t for key, mass_t in saved["unweighed"].items() if key in catch}
        self._weighed_t = saved["weighed_t"]
        self._hauled_s = self.moved_s = now_s

    def acknowledged(self, keys: frozenset[AlertKey]) -> None:
        if AlertKey.CATCH_UNRECORDED in keys:
            self.unmatched_t.clear()

    def settling(self, keys: Iterable[str], lands: bool = False) -> Change:
        """For figures given outright. What was entered as stowed from one of them is in the hold now, unless landed."""
        keys = set(keys)
        stows = tuple((*route, mass_t) for route, mass_t in self.awaited_t.items() if keys & set(route))
        arrived = [Change({target: mass_t}) for source, target, mass_t in stows if source in keys and not lands]
        return sum((each for each in arrived if not any(map(self._is_weighed, each.by))), Change(settled=stows))

    def enter(self, change: Change, now_s: float, is_move: bool) -> Change:
        catch_t = {key: mass_t for key, mass_t in change.by.items() if key in self._catch}
        carried_t = sum(min(self._unweighed_t.get(key, 0.0), -mass_t) for key, mass_t in catch_t.items() if mass_t < 0)
        self._shift(change.by)
        for source, target, mass_t in change.awaited:
            self.awaited_t[source, target] += mass_t
        for source, target, _ in change.settled:
            del self.awaited_t[source, target]
        self.recorded_s = now_s if catch_t or change.awaited else self.recorded_s
        tallied = {channel.feed.tallies for channel, _ in self._scales}
        for key, mass_t in catch_t.items():
            self._marks_t.pop(key, None)
            if mass_t > 0 and tallied and (key in tallied or not is_move):
                self._hauled_s = self._hauled_s if is_move else now_s
                self._unweighed_t[key] = self._unweighed_t.get(key, 0.0) + (
                    min(mass_t, carried_t) if is_move else mass_t
                )
            if not is_move and (mass_t > 0) == (self._catch[key].load_kind == "hold"):
                self._account_for(abs(mass_t), other_than=self._catch[key].load_kind)
        return replace(change, weighed_before_t=self._weighed_t)

    def undo(self, change: Change) -> None:
        back = {key: -amount for key, amount in change.by.items()}
        if len(back) == 1 and (key := min(back)) in self._unweighed_t and back[key] < 0:
            stays_t = min(self._weighed_t - change.weighed_before_t, -back[key])  # it is no longer a guess
            back[key], self._weighed_t = back[key] + stays_t, self._weighed_t - stays_t
            self._unweighed_t[key] = max(self._unweighed_t[key] + back[key], 0.0)
        for source, target, mass_t in change.awaited:
            seen_t = max(mass_t - self.awaited_t[source, target], 0.0)
            self.awaited_t[source, target] -= mass_t - seen_t
            back = (Change(back) + Change({source: seen_t, target: -seen_t})).by
            self.unmatched_t[source if self._is_weighed(source) else target] += seen_t
        for source, target, mass_t in change.settled:
            self.awaited_t[source, target] += mass_t
        self._shift(back)
        self._loading.give_back_to_sensors(change.was_assumed)

    def follow_sensors(self, box_t: float, now_s: float) -> None:
        for channel, scale in self._scales:
            if channel.health is Health.OK and (weight_t := scale.update(channel.latest or 0.0, box_t, now_s)):
                self._weigh_box(str(channel.feed.tallies), weight_t, now_s)
        on_deck_t = sum(self._loading.known[feed.key] for feed in self._entered("deck"))
        for key, feed in self._catch.items():
            if self._is_weighed(key):
                self._watch(feed, now_s)
            if feed.load_kind == "hold" and key in self.unmatched_t:  # any more came straight from the sea
                self.unmatched_t[key] = min(self.unmatched_t[key], on_deck_t)
        for (source, target), awaited_t in list(self.awaited_t.items()):
            if witness := next(filter(self._is_weighed, (source, target)), None):
                seen_t = round(min(max(self.unmatched_t[witness], 0.0), awaited_t), 3)
                self.awaited_t[source, target] -= seen_t
                if awaited_t - seen_t < self._band_t(self._catch[witness]):  # too little for the sensor to tell
                    seen_t = awaited_t
                    del self.awaited_t[source, target]
                self.unmatched_t[witness] -= seen_t
                self._shift({source: -seen_t, target: seen_t})

    def unentered(self) -> tuple[Feed, float] | None:
        """The most that a sensor has seen stowed, where the other end of the move has none."""
        seen = [(self._catch[key], mass_t) for key, mass_t in self.unmatched_t.items()]
        open_ended = [pair for pair in seen if pair[0].load_kind == "hold" or self._entered("hold")]
        return max(open_ended, key=lambda pair: pair[1], default=None)

    def _weigh_box(self, key: str, mass_t: float, now_s: float) -> None:
        if now_s - self._hauled_s > _HAUL_LASTS_S:
            self._unweighed_t.clear()
        self.recorded_s = self.weighed_s = now_s
        by, left_t = {key: mass_t}, mass_t
        for source in sorted(self._unweighed_t, key=lambda source: source != key):
            if source == key or self._catch[source].load_kind == "deck":
                taken_t = min(self._unweighed_t[source], left_t)
                self._unweighed_t[source] -= taken_t
                by[source], left_t = by.get(source, 0.0) - taken_t, left_t - taken_t
        self._weighed_t += mass_t - left_t
        self._account_for(left_t, other_than="hold")
        self._shift(by)

    def _account_for(self, mass_t: float, other_than: str | None) -> None:
        """What has been counted at one end of a stow is owed no longer at the weighed end, which may lag a little."""
        for key, feed in self._catch.items():
            if feed.load_kind != other_than and self._is_weighed(key):
                taken_t = min(max(self.unmatched_t[key] + self._band_t(feed), 0.0), mass_t)
                self.unmatched_t[key], mass_t = self.unmatched_t[key] - taken_t, mass_t - taken_t

    def _watch(self, feed: Feed, now_s: float) -> None:
        self._calmed[feed.key].add(now_s, self._loading.known[feed.key])
        read_t, band_t = self._calmed[feed.key].mean(now_s), self._band_t(feed)
        least_t, most_t = self._marks_t.get(feed.key, (read_t, read_t))
        risen_t, fallen_t = read_t - least_t, most_t - read_t
        if max(risen_t, fallen_t) < band_t:
            self._marks_t[feed.key] = min(least_t, read_t), max(most_t, read_t)
            return
        self._marks_t[feed.key] = read_t, read_t
        self.recorded_s = now_s if risen_t >= band_t else self.recorded_s
        if (stowed_t := risen_t if feed.load_kind == "hold" else fallen_t) >= band_t:
            self.unmatched_t[feed.key] += stowed_t
            self.moved_s = now_s
        else:  # a new haul owes nothing for what was taken on trust of the last, nor a hold for what has left it
            self.unmatched_t[feed.key] = max(self.unmatched_t[feed.key] - fallen_t * (feed.load_kind == "hold"), 0.0)

    def _band_t(self, feed: Feed) -> float:
        return max(_HEAVE_SHARE * self._loading.known[feed.key], _NOISE_SHARE * (feed.full or 0.0))

    def _is_weighed(self, key: str) -> bool:
        return self._loading.origin(key) is not Origin.ENTRY

    def _entered(self, kind: str) -> list[Feed]:
        return [feed for key, feed in self._catch.items() if feed.load_kind == kind and not self._is_weighed(key)]

    def _shift(self, by: dict[str, float]) -> None:
        known = self._loading.known
        for key, amount in by.items():
            if not self._is_weighed(key):
                self._loading.add(key, amount)
        self._unweighed_t = {key: min(mass_t, known[key]) for key, mass_t in self._unweighed_t.items()}
