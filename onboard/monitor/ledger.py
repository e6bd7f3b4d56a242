"""Keeps the books between the skipper's entries and the sensors, so that no weight is counted by both.

Catch stowed between a weighed space and an entered one is entered only as fast as the sensor sees it move.
Boxes that cross the deck scale are first taken from the haul that was entered by eye.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from onboard.monitor.aboard import Aboard, Origin
from onboard.monitor.box_scale import BoxScale
from onboard.monitor.channel import Channel, Health
from onboard.monitor.feeds import Feed
from onboard.monitor.filters import Window

_HEAVE_SHARE, _NOISE_SHARE = 0.04, 0.005  # of the reading and of the space: less is no movement
_CALMED_S = 30.0  # what heave is left after this would still add up, were it taken for stowing
_HAUL_LASTS_S = 3 * 3600.0  # boxes weighed later are of another haul


@dataclass(frozen=True)
class Change:
    """What one entry did, so that it can be undone after sensors and scales have moved on."""

    by: dict[str, float] = field(default_factory=dict)  # in each feed's unit
    was_assumed: tuple[str, ...] = ()
    awaited: tuple[tuple[str, str, float], ...] = ()  # from, to, tonnes

    def __add__(self, other: "Change") -> "Change":
        by = {key: self.by.get(key, 0.0) + other.by.get(key, 0.0) for key in self.by | other.by}
        return Change(by, self.was_assumed + other.was_assumed, self.awaited + other.awaited)

    @property
    def in_the_end(self) -> dict[str, float]:
        """Once all that is awaited has been seen."""
        return sum(
            (Change({source: -mass_t, target: mass_t}) for source, target, mass_t in self.awaited), Change(self.by)
        ).by


class Ledger:
    def __init__(self, aboard: Aboard, channels: Iterable[Channel]) -> None:
        self._scales = [(channel, BoxScale()) for channel in channels if channel.feed.tallies]
        self._aboard = aboard
        self._catch = [feed for feed in aboard.feeds.values() if feed.is_catch]
        self.awaited_t: dict[tuple[str, str], float] = defaultdict(float)  # entered as stowed, not yet seen to move
        self.unmatched_t: dict[str, float] = defaultdict(float)  # seen to leave a deck or enter a hold, not yet entered
        self.recorded_s = self.moved_s = self.weighed_s = -math.inf  # when catch was last counted, stowed, on the scale
        self._marks_t: dict[str, tuple[float, float]] = {}  # the least and most read since it last moved
        self._calmed: dict[str, Window] = defaultdict(lambda: Window(_CALMED_S))
        self._unweighed_t: dict[str, float] = {}
        self._hauled_s = -math.inf

    def memory(self) -> dict[str, Any]:
        awaited = [[*route, mass_t] for route, mass_t in self.awaited_t.items()]
        return {"awaited": awaited, "unmatched": dict(self.unmatched_t), "unweighed": dict(self._unweighed_t)}

    def resume(self, memory: dict[str, Any], now_s: float) -> None:
        catch = {feed.key for feed in self._catch}
        self.awaited_t |= {(one, other): mass_t for one, other, mass_t in memory["awaited"] if {one, other} <= catch}
        self.unmatched_t |= {key: mass_t for key, mass_t in memory["unmatched"].items() if key in catch}
        self._unweighed_t = {key: mass_t for key, mass_t in memory["unweighed"].items() if key in catch}
        self._hauled_s = self.moved_s = now_s

    def enter(self, change: Change, now_s: float, is_haul: bool = False) -> None:
        self._shift(change.by)
        for source, target, mass_t in change.awaited:
            self.awaited_t[source, target] += mass_t
        if any(self._aboard.feeds[key].is_catch for key in change.in_the_end):
            self.recorded_s = now_s
        if is_haul:
            self._hauled_s = now_s
            self._unweighed_t |= {key: self._unweighed_t.get(key, 0.0) + mass_t for key, mass_t in change.by.items()}

    def undo(self, change: Change) -> None:
        back = {key: -amount for key, amount in change.by.items()}
        for source, target, mass_t in change.awaited:
            seen_t = max(mass_t - self.awaited_t[source, target], 0.0)
            self.awaited_t[source, target] -= mass_t - seen_t
            back = (Change(back) + Change({source: seen_t, target: -seen_t})).by
            self.unmatched_t[source if self._is_weighed(source) else target] += seen_t
        self._shift(back)
        for key in self._unweighed_t.keys() & back.keys():
            self._unweighed_t[key] = max(self._unweighed_t[key] + min(back[key], 0.0), 0.0)
        self._aboard.overridden -= set(change.was_assumed)

    def start_afresh(self) -> None:
        """The skipper says that the figures are right as they stand."""
        self.awaited_t.clear()
        self.unmatched_t.clear()

    def _weigh_box(self, key: str, mass_t: float, now_s: float) -> None:
        if now_s - self._hauled_s > _HAUL_LASTS_S:
            self._unweighed_t.clear()
        self.recorded_s = self.weighed_s = now_s
        by, left_t = {key: mass_t}, mass_t
        for source in sorted(self._unweighed_t, key=lambda source: source != key):
            if source == key or self._aboard.feeds[source].load_kind == "deck":
                taken_t = min(self._unweighed_t[source], left_t)
                self._unweighed_t[source] -= taken_t
                by[source], left_t = by.get(source, 0.0) - taken_t, left_t - taken_t
        for feed in self._catch:  # it may have come off a weighed deck, which then owes no entry
            if feed.load_kind == "deck" and self._is_weighed(feed.key):
                self.unmatched_t[feed.key] = max(self.unmatched_t[feed.key] - left_t, -self._band_t(feed))
                break
        self._shift(by)

    def follow_sensors(self, box_t: float, now_s: float) -> None:
        for channel, scale in self._scales:
            if channel.health is Health.OK and (weight_t := scale.update(channel.latest or 0.0, box_t, now_s)):
                self._weigh_box(str(channel.feed.tallies), weight_t, now_s)
        for feed in self._catch:
            if self._is_weighed(feed.key):
                self._watch(feed, now_s)
            else:
                self._marks_t.pop(feed.key, None)
                self._calmed.pop(feed.key, None)
        for (source, target), awaited_t in list(self.awaited_t.items()):
            witness = source if self._is_weighed(source) else target
            seen_t = round(min(max(self.unmatched_t[witness], 0.0), awaited_t), 3)
            if awaited_t - seen_t < self._band_t(self._aboard.feeds[witness]):  # too little for the sensor to tell
                seen_t = awaited_t
                del self.awaited_t[source, target]
            else:
                self.awaited_t[source, target] -= seen_t
            self.unmatched_t[witness] -= seen_t
            self._shift({source: -seen_t, target: seen_t})

    def unentered(self) -> tuple[Feed, float] | None:
        """The most that a sensor has seen stowed, where the other end of the move has none."""
        entered = [feed for feed in self._catch if not self._is_weighed(feed.key)]
        ends = {feed.load_kind for feed in entered if feed.load_kind == "hold" or self._aboard.known[feed.key] > 0}
        seen = [(feed, self.unmatched_t.get(feed.key, 0.0)) for feed in self._catch if ends - {feed.load_kind}]
        return max(seen, key=lambda pair: pair[1], default=None)

    def _watch(self, feed: Feed, now_s: float) -> None:
        self._calmed[feed.key].add(now_s, self._aboard.known[feed.key])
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
        else:  # a new haul owes nothing for what was taken on trust of the last
            self.unmatched_t[feed.key] = max(self.unmatched_t[feed.key], 0.0)

    def _band_t(self, feed: Feed) -> float:
        return max(_HEAVE_SHARE * self._aboard.known[feed.key], _NOISE_SHARE * (feed.full or 0.0))

    def _is_weighed(self, key: str) -> bool:
        return self._aboard.origin(key) is not Origin.ENTRY

    def _shift(self, by: dict[str, float]) -> None:
        known = self._aboard.known
        for key, amount in by.items():
            if key in known and not self._is_weighed(key):
                known[key] = self._aboard.feeds[key].tidy(known[key] + amount)
        self._unweighed_t = {key: min(mass_t, known[key]) for key, mass_t in self._unweighed_t.items()}
