"""What is aboard: the figures from sensors and entries, and how far each can be trusted."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, TypedDict

from onboard.criteria.assessment import Assessment
from onboard.installation.feeds import Feed
from onboard.monitor.inputs.channel import Channel
from onboard.monitor.inputs.readings import Health
from onboard.monitor.loading.worst_case import Ends, worst_ends
from onboard.monitor.part import Part
from onboard.vessel.model import Loading
from onboard.vessel.spaces import JUST_SLACK_PERCENT, PRESSED_PERCENT
from onboard.vessel.weight import Weight

# A change below these shares of a load and a tank waits for the next refresh, so that noise does not keep a Pi busy.
_NOISE_SHARE, _SLOSH_SHARE, _REFRESH_S = 0.01, 0.025, 4.0
IDLE_SHARE = 0.03  # of a block's most: its hook and tackle
_SAME_MARGIN = 0.005
REAL_CHANGE = 4.0  # a looseness, in times the noise: 2 % of margin, or 0.4 % of her weight
_SAME_LEVEL_M, _SAME_ICE = 0.01, 0.05


class Origin(StrEnum):
    ENTRY = "entry"  # the skipper's, the first condition's or the logbook's
    SENSOR = "sensor"
    ASSUMED = "assumed"  # the worst credible, for a sensor that has failed


@dataclass(frozen=True)
class Amount:
    feed: Feed
    value: float  # as it counts in the assessment
    origin: Origin


class _Saved(TypedDict):
    aboard: dict[str, float]
    by_hand: list[str]


class LoadingTracker(Part):
    """The amount in each tank, load and bilge, and how each door stands. Only this class changes it."""

    def __init__(self, feeds: Mapping[str, Feed], channels: Mapping[str, Channel], first: Loading) -> None:
        self.feeds = {key: feed for key, feed in feeds.items() if feed.full is not None}
        self._known = first.amounts
        self._channels, self._weights = channels, first.weights
        self._growth: tuple[Weight, ...] = ()
        self._overridden: set[str] = set()  # entered by hand since the sensor failed
        self._doubt: dict[str, tuple[float, float]] = {}
        self._worse_end: Ends = {}
        self._refreshed_s = -math.inf

    def save(self) -> _Saved:
        return {"aboard": dict(self._known), "by_hand": sorted(self._overridden)}

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        self._known |= {key: value for key, value in saved["aboard"].items() if key in self._known}
        self._overridden = set(saved["by_hand"]) & self._known.keys()

    @property
    def known(self) -> Mapping[str, float]:
        """As last read or entered."""
        return self._known

    @property
    def doubtful(self) -> frozenset[str]:
        return frozenset(self._doubt)

    @property
    def has_entered_catch(self) -> bool:
        return any(feed.is_catch and self.origin(key) is Origin.ENTRY for key, feed in self.feeds.items())

    def wet_m(self, key: str) -> float:
        channel = self._channels.get(key)
        return self.feeds[key].wet_m(channel.sensor.wet_m if channel else None)

    def depth_is_known(self, key: str) -> bool:
        """Of a bilge. A switch tells only that there is water, and so does a level sensor that has been lost."""
        if (channel := self._channels.get(key)) is None or key in self._overridden:
            return True
        return not (channel.sensor.is_switch or channel.health.faulty)

    @property
    def wet_unmeasured(self) -> frozenset[str]:
        """The IDs of the bilges that may hold any amount more."""
        bilges = (feed for key, feed in self.feeds.items() if feed.kind == "bilge" and not self.depth_is_known(key))
        return frozenset(feed.id for feed in bilges if self._known[feed.key] >= self.wet_m(feed.key))

    def carry(self, growth: Weight | None) -> None:
        """What her freeboard has shown."""
        self._growth = (growth,) if growth else ()

    def without_growth(self) -> Loading:
        return replace(self.as_last_known(), weights=self._weights)

    def take_by_hand(self, key: str) -> None:
        """In place of its failed sensor, if it has one."""
        if key in self._channels:
            self._overridden.add(key)
            self._channels[key].give_up()
            self._doubt.pop(key, None)

    def give_back_to_sensors(self, keys: Iterable[str]) -> None:
        self._overridden -= set(keys)

    def add(self, key: str, amount: float) -> None:
        self._known[key] = self.feeds[key].tidy(self._known[key] + amount)

    def take_readings(self, now_s: float, switched_off: frozenset[str] = frozenset()) -> None:
        """A sensor that was switched off at her berth leaves its last value, unless that was a load hanging."""
        due = now_s - self._refreshed_s >= _REFRESH_S
        self._refreshed_s = now_s if due else self._refreshed_s
        were_lost, self._doubt = self._doubt, {}
        for key, feed in self.feeds.items():
            if (channel := self._channels.get(key)) is None:
                continue
            if feed.kind == "bilge" and channel.health.faulty and key not in self._overridden:
                self._known[key] = feed.tidy(max(self._known[key], channel.value or 0.0))  # it may have drowned
            if channel.health is Health.OK and channel.value is not None:
                noise = (_SLOSH_SHARE if feed.is_tank else _NOISE_SHARE) * (feed.full or 0)
                if due or key in were_lost or abs(channel.value - self._known[key]) >= noise:
                    self._known[key] = _latched(feed, self._known[key], channel.value)
                self._overridden.discard(key)
            elif key in switched_off and (
                feed.load_kind != "hanging" or self._known[key] < IDLE_SHARE * (feed.full or 0)
            ):
                continue
            elif channel.health.faulty and key not in self._overridden:
                self._doubt[key] = _credible_range(channel, self._known[key], now_s)

    def choose_worst_ends(self, assess: Callable[[Loading], Assessment]) -> None:
        """Puts each lost input at whichever end of its range is worse for her."""
        sides = {key: self.feeds[key].side for key in self._doubt}
        self._worse_end = {}  # should the search fail, no end may be left for an input that is healthy again
        self._worse_end = worst_ends(sides, lambda ends: assess(self._loading(ends)))

    @property
    def has_chosen_ends(self) -> bool:
        return self._doubt.keys() == self._worse_end.keys()

    def at_both_ends(self) -> list[Loading]:
        return [self._loading(dict.fromkeys(self._doubt, end)) for end in (0, 1)]

    def as_assessed(self) -> Loading:
        return self._loading(self._worse_end)

    def as_last_known(self) -> Loading:
        return self._loading({})

    def assumed(self) -> tuple[Amount, ...]:
        """A bilge is left out: it keeps its last level, and her trim tells of any more."""
        amounts = self.amounts() if self._doubt else ()
        return tuple(each for each in amounts if each.origin is Origin.ASSUMED and each.feed.kind != "bilge")

    def amounts(self) -> tuple[Amount, ...]:
        values = self._values(self._worse_end)
        return tuple(Amount(feed, values[key], self.origin(key)) for key, feed in self.feeds.items())

    def origin(self, key: str) -> Origin:
        if key in self._doubt:
            return Origin.ASSUMED
        healthy = key in self._channels and self._channels[key].health is Health.OK
        return Origin.SENSOR if healthy else Origin.ENTRY

    def _values(self, ends: Ends) -> dict[str, float]:
        return self._known | {key: self._doubt[key][end] for key, end in ends.items() if key in self._doubt}

    def _loading(self, ends: Ends) -> Loading:
        slack = frozenset(self.feeds[key].id for key in ends if self.feeds[key].is_tank)
        return Loading(weights=self._weights + self._growth, assumed_slack=slack).changed(self._values(ends))


def _latched(feed: Feed, last: float, read: float) -> float:
    """A slack tank must read 99 % to count as pressed, so that noise at 98 % cannot switch its free surface."""
    if feed.is_tank and last < PRESSED_PERCENT and read < PRESSED_PERCENT + 1:
        read = min(read, JUST_SLACK_PERCENT)
    return feed.tidy(read)


def _credible_range(channel: Channel, last: float, now_s: float) -> tuple[float, float]:
    """As far as its stated rate could have taken it. With no rate, or no reading ever, anything from empty to full."""
    feed = channel.feed
    if feed.is_switch or feed.kind == "bilge":
        return (last, last) if feed.worse is None else (feed.worse, feed.worse)
    most = max(feed.full or 0.0, last)
    overloaded = channel.health is Health.IMPOSSIBLE and not feed.is_tank  # as far as anyone can tell
    if feed.rate_per_h is None or channel.believed_at_s is None or overloaded:
        return 0.0, most
    drift = feed.rate_per_h * (now_s - channel.believed_at_s) / 3600
    return feed.tidy(last - drift), feed.tidy(min(last + drift, most))


def differ_noticeably(first: Loading, second: Loading, displacement_t: float, looseness: float = 1.0) -> bool:
    """By more than sloshing and noise: 1 % of a tank, a centimetre in a bilge, or a thousandth of her weight."""
    return (
        first.assumed_slack != second.assumed_slack
        or first.gm_lowered_m != second.gm_lowered_m
        or (first.switches, first.weights) != (second.switches, second.weights)
        or abs((first.ice_allowance or 0.0) - (second.ice_allowance or 0.0)) >= _SAME_ICE
        or any(
            abs(level_m - second.bilges_m[key]) >= looseness * _SAME_LEVEL_M for key, level_m in first.bilges_m.items()
        )
        or abs(first.unrecorded.mass_t - second.unrecorded.mass_t) >= looseness * displacement_t / 1000
        or any(abs(percent - second.tanks_percent[key]) >= looseness for key, percent in first.tanks_percent.items())
        or any(
            abs(mass_t - second.loads_t[key]) >= looseness * displacement_t / 1000
            for key, mass_t in first.loads_t.items()
        )
    )


def is_much_the_same(first: Assessment, second: Assessment, looseness: float = 1.0) -> bool:
    return first is second or (
        first.ground.cmo == second.ground.cmo
        and abs(first.margin - second.margin) < looseness * _SAME_MARGIN
        and not differ_noticeably(first.loading, second.loading, first.mass.displacement_t, looseness)
    )
