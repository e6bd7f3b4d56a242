"""Watches the water in her bilges: that it is there, how fast it rises, and how long she has."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from onboard.criteria.assessment import Assessment, assess
from onboard.criteria.check import HYSTERESIS
from onboard.installation.feeds import Feed
from onboard.installation.load import Installation
from onboard.monitor.alerts.board import Signal
from onboard.monitor.alerts.keys import AlertKey, SignalKey
from onboard.monitor.evidence.rise import Rise
from onboard.monitor.loading.assessor import LastAssessment
from onboard.monitor.loading.tracker import LoadingTracker, Origin
from onboard.monitor.watches.unrecorded import UnrecordedWatch
from onboard.monitor.watches.watch import Facts, Signals, Watch
from onboard.unrecorded.causes import Kind
from onboard.unrecorded.response import response_of
from onboard.vessel.model import Loading
from onboard.words.phrases import Figure, Phrase, Translatable

_SOON_MIN, _SOON_SCALE_MIN = 15.0, 250.0  # the second makes the table's hysteresis five minutes
_FALLEN_TO = 0.7  # of the level at which it is wet
_LEVEL_NOISE_M, _TRIM_NOISE = 0.01, 0.4  # the second is of the doubt in her trim
_EVERY_S, _FORECAST_EVERY_S = 1.0, 10.0
_STILL_GAINS_S = 120.0  # a rise that slows seems at first to have stopped
_STEPS, _HALVINGS = 10, 4


@dataclass(frozen=True)
class Flood:
    """Of a wet switch, the level is the most that her trim and roll allow."""

    feed: Feed
    level_m: float
    is_measured: bool
    mass_t: float
    rise_t_min: float | None
    fails_in_min: float | None = None  # with all her bilges going on as they do

    @property
    def gains(self) -> bool:
        return (self.rise_t_min or 0.0) > 0

    def in_words(self) -> Translatable:
        name, rate = self.feed.name, Figure(abs(self.rise_t_min or 0.0), "t", 2)
        if self.is_measured:
            depth = Phrase("{name} has {level} of water.", name=name, level=Figure(self.level_m, "m", 2))
        else:
            depth = Phrase("{name} is wet, with up to {mass} of water.", name=name, mass=Figure(self.mass_t, "t", 1))
        if not self.rise_t_min:
            return depth
        rising, falling = Phrase("It gains {rate} a minute.", rate=rate), Phrase("It falls {rate} a minute.", rate=rate)
        return depth, rising if self.gains else falling


class FloodWatch(Watch):
    name = Phrase("Bilges")

    def __init__(self, installation: Installation, tracker: LoadingTracker, unrecorded: UnrecordedWatch) -> None:
        self.floods: tuple[Flood, ...] = ()
        self._vessel, self._tracker, self._unrecorded = installation.vessel, tracker, unrecorded
        self._feeds = [feed for feed in tracker.feeds.values() if feed.kind == "bilge"]
        self._rises: dict[str, tuple[str | None, Rise]] = {}  # each with what it is measured by
        self._dry = LastAssessment()
        self._forecast: tuple[object, float, float | None] = None, -math.inf, None  # for what, when, and the minutes
        self._looked_s = self._gained_s = -math.inf

    @property
    def is_watched(self) -> bool:
        return any(self._tracker.origin(feed.key) is Origin.SENSOR for feed in self._feeds)

    def update(self, facts: Facts) -> Signals:
        """A wet bilge sounds even while she cannot be assessed."""
        is_due = facts.now_s - self._looked_s >= _EVERY_S
        self._looked_s = facts.now_s if is_due else self._looked_s
        was = {flood.feed.key: flood for flood in self.floods}
        wet = {feed.key for feed in self._feeds if self._is_wet(feed, feed.key in was, facts)}
        rates = {key: flood.rise_t_min for key, flood in was.items()}
        rates |= {feed.key: self._rate_t_min(feed, feed.key in wet, facts) for feed in self._feeds if is_due}
        self.floods = tuple(self._flood(feed, rates.get(feed.key)) for feed in self._feeds if feed.key in wet)
        if not self.floods:
            return dict.fromkeys((SignalKey.BILGE, SignalKey.GAINING, SignalKey.FLOODING))
        now = facts.assessment
        minutes = self._minutes(now, facts) if now else None
        self.floods = tuple(replace(flood, fails_in_min=minutes) for flood in self.floods)
        detail: Translatable = tuple(each.in_words() for each in sorted(self.floods, key=lambda f: not f.gains)[:2])
        if minutes:
            detail = detail, Phrase("She fails in about {time}.", time=Figure(max(minutes, 1.0), "min", 0))
        gaining = frozenset(flood.feed.key for flood in self.floods if flood.gains)
        self._gained_s = facts.now_s if gaining else self._gained_s
        return {
            SignalKey.BILGE: Signal(detail, subjects=frozenset(wet)),
            SignalKey.GAINING: Signal(detail, subjects=gaining) if gaining else None,
            **({SignalKey.FLOODING: self._flooding(now, facts, minutes, detail)} if now else {}),
        }

    def _is_wet(self, feed: Feed, was_wet: bool, facts: Facts) -> bool:
        if not was_wet and facts.readings.value(feed.key) and facts.readings.sensors[feed.key].settled_share < 1:
            return False  # its mean holds only part of a slosh
        return self._tracker.known[feed.key] >= self._tracker.wet_m(feed.key) * (_FALLEN_TO if was_wet else 1.0)

    def _rate_t_min(self, feed: Feed, is_wet: bool, facts: Facts) -> float | None:
        """By its level sensor; or else, while it is wet, by her trim."""
        bilge, level_m = self._vessel.bilges[feed.id], self._tracker.known[feed.key]
        trim, entered = self._unrecorded.trim, facts.as_entered
        by: str | None = None
        mass_t = noise_t = slosh_t = 0.0
        if self._tracker.origin(feed.key) is Origin.SENSOR and self._tracker.depth_is_known(feed.key):
            by, mass_t = "level", bilge.mass_t(level_m)
            sensor, t_a_m = facts.readings.sensors[feed.key], self._t_a_m(feed, level_m)
            noise_t, slosh_t = _LEVEL_NOISE_M * t_a_m, ((sensor.latest or 0.0) - (sensor.value or 0.0)) * t_a_m
        elif is_wet and trim.is_live and entered and entered.stability:
            deg_t = response_of(entered.stability).trim_by_deg(1.0, bilge.contents(bilge.depth_m / 2).centre_m[0])
            if abs(deg_t) * bilge.capacity_t > 2 * trim.doubt_deg:
                by, mass_t = "trim", bilge.mass_t(level_m) + trim.beyond_loading_deg / deg_t
                noise_t = _TRIM_NOISE * trim.doubt_deg / abs(deg_t)
        if by is None or self._rises.get(feed.key, (None,))[0] != by:
            self._rises[feed.key] = by, Rise()
        rise = self._rises[feed.key][1]
        rise.add(facts.now_s, mass_t, slosh_t)
        return rise.t_min(noise_t) if is_wet else None

    def _t_a_m(self, feed: Feed, level_m: float) -> float:
        bilge = self._vessel.bilges[feed.id]
        below_m = max(min(level_m, bilge.depth_m) - _LEVEL_NOISE_M, 0.0)
        return max(bilge.mass_t(below_m + _LEVEL_NOISE_M) - bilge.mass_t(below_m), 1e-6) / _LEVEL_NOISE_M

    def _flood(self, feed: Feed, rate_t_min: float | None) -> Flood:
        bilge, level_m = self._vessel.bilges[feed.id], self._tracker.known[feed.key]
        shares = (share for each in self._unrecorded.finding.explanations for share in each.shares)
        more_t = max((share.weight.mass_t for share in shares if share.cause.bilge == feed.id), default=0.0)
        mass_t = bilge.mass_t(level_m) + more_t
        level_m = bilge.level_of_mass(mass_t) if more_t else level_m
        return Flood(feed, level_m, self._tracker.depth_is_known(feed.key), mass_t, rate_t_min)

    def _flooding(self, now: Assessment, facts: Facts, minutes: float | None, detail: Translatable) -> Signal | None:
        """Where she would fail dry too, and the water does not gain, another alert names the cause."""
        margin = math.inf if minutes is None else (minutes - _SOON_MIN) / _SOON_SCALE_MIN
        if AlertKey.FLOODING in facts.alerts and facts.now_s - self._gained_s < _STILL_GAINS_S:
            margin = min(margin, -HYSTERESIS)  # deeper water may ballast her for a while, but she is no better
        if now.margin < HYSTERESIS:
            dry = self._with_levels({flood.feed.key: 0.0 for flood in self.floods}, facts)
            is_cause = self._dry.of(self._vessel, dry, now.ground, now.wind_m_s).margin >= 0
            if is_cause or any(flood.gains for flood in self.floods):
                fails = now.margin < 0
                detail = detail, Phrase("She fails with that much.") if fails else ""
                return Signal(detail, now.margin if fails else min(now.margin, margin), frozenset(["fails"] * fails))
            return None
        return None if margin == math.inf else Signal(detail, margin)

    def _with_levels(self, levels_m: Mapping[str, float], facts: Facts) -> Loading:
        """With all that was found aboard, but for water that these levels stand for."""
        worst = facts.found.worst
        if not all(flood.is_measured for flood in self.floods):
            shares = tuple(share for share in worst.shares if share.cause.kind is not Kind.WATER)
            worst = replace(worst, shares=shares, gm_lowered_m=worst.gm_lowered_m * any(levels_m.values()))
        return worst.aboard(self._tracker.as_assessed().changed(levels_m))

    def _minutes(self, now: Assessment, facts: Facts) -> float | None:
        if now.margin < 0:
            return 0.0
        bilges, gaining = self._vessel.bilges, [flood for flood in self.floods if flood.gains]
        if not gaining:
            return None
        keys = [flood.feed.key for flood in gaining]
        if keys != self._forecast[0] or facts.now_s - self._forecast[1] >= _FORECAST_EVERY_S:

            def fails(minutes: float) -> bool:
                masses_t = [(f.feed, f.mass_t + max(f.rise_t_min or 0.0, 0.0) * minutes) for f in self.floods]
                levels_m = {feed.key: bilges[feed.id].level_of_mass(mass_t) for feed, mass_t in masses_t}
                return assess(self._vessel, self._with_levels(levels_m, facts), now.ground, now.wind_m_s).margin < 0

            full_min = max((bilges[f.feed.id].capacity_t - f.mass_t) / (f.rise_t_min or 1.0) for f in gaining)
            self._forecast = keys, facts.now_s, _first(fails, full_min) if full_min > 0 else None
        return self._forecast[2]


def _first(fails: Callable[[float], bool], last_min: float) -> float | None:
    """A thin layer may fail her where a deeper one ballasts her, so it goes forward in steps, the shortest first."""
    steps_min = pairwise(last_min * (number / _STEPS) ** 2 for number in range(_STEPS + 1))
    if (step := next((each for each in steps_min if fails(each[1])), None)) is None:
        return None
    before_min, after_min = step
    for _ in range(_HALVINGS):
        middle_min = (before_min + after_min) / 2
        before_min, after_min = (before_min, middle_min) if fails(middle_min) else (middle_min, after_min)
    return (before_min + after_min) / 2
