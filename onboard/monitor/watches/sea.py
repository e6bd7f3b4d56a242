"""Her place among the hazards of the present sea."""

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from onboard.criteria.assessment import Assessment, Stability
from onboard.grounds.ground import OPEN_WATER_CMO
from onboard.monitor.alerts.board import Signal
from onboard.monitor.alerts.keys import SignalKey
from onboard.monitor.commands import Command, SetSea
from onboard.monitor.inputs.filters import Mean
from onboard.monitor.inputs.readings import Readings
from onboard.monitor.jobs.queue import Job, is_due
from onboard.monitor.watches.sea_height import Cause, Highest, SeaHeight
from onboard.monitor.watches.sea_sources import Report, SavedSeas, SeaSources, Source
from onboard.monitor.watches.watch import Facts, Signals, Watch
from onboard.sea.judgement import Judgement, judge_sea
from onboard.sea.polar import HAZARDS, Change
from onboard.sea.state import Sea
from onboard.vessel.model import Loading
from onboard.words.phrases import Phrase, listed

_STEADYING_S = 10.0
_ROLLS_LESS = 0.85  # of the roll that is dangerous: she has eased
_DOUBT_WAITS_S = 180.0  # a sea that is only guessed at is not worth a word for every turn
_STILL_MET_S = 180.0  # on the edge of a hazard she goes in and out of it, which is no news
# Or a guess near her limit would come and go with every haul, and what is measured with every group of waves.
_GUESS_HYSTERESIS, _MEASURED_HYSTERESIS = 0.25, 0.15
_ALIKE = {Source.MEASURED: 0.1, Source.SKIPPER: 0.0, Source.BROKER: 0.05, Source.WIND: 0.1}
_FASTEST_AHEAD_KN = 30.0
_SIGNALS = SignalKey.HIGH_SEA, SignalKey.SHOAL, SignalKey.HAZARD, SignalKey.DOUBTFUL_SEA


@dataclass(frozen=True)
class SeaResult:
    loading: Loading
    sea: Sea
    made_s: float
    judgement: Judgement | None


class _Saved(SavedSeas):
    sea_was_bad: bool


class SeaWatch(Watch):
    """The picture of this sea's hazards, with her speed and heading in it."""

    name = Phrase("The sea")

    def __init__(self) -> None:
        self.sources = SeaSources()
        self.height = SeaHeight()
        self.highest: Highest | None = None  # the sea of these periods that she can take here
        self.result: SeaResult | None = None
        self.speed_kn: float | None = None
        self.off_bow_deg: float | None = None  # where the waves come from, positive to starboard
        self.dangers: list[str] = []
        self._met_s: dict[str, float] = {}  # when she was last in each hazard
        self._heading_deg: float | None = None
        self._speed, self._heading = Mean(_STEADYING_S), Mean(_STEADYING_S)
        self._rolls_hard, self._sounded_s = False, -math.inf
        self._is_blind = False  # her speed is lost, so she is left where she last was
        self._now: Assessment | None = None
        self._too_high: dict[SignalKey, Signal] = {}
        self._is_high: set[SignalKey] = set()  # those that must now have something to spare
        self._trouble_s = -math.inf, -math.inf  # since when, and until when
        self._signals: dict[SignalKey, Signal | None] = {}
        self._looked_s = -math.inf

    @property
    def judgement(self) -> Judgement | None:
        return self.result.judgement if self.result and self.sources.report else None

    @property
    def is_current(self) -> bool:
        return bool(self.result and not self._is_due(self.result.made_s))

    @property
    def way_out(self) -> Change | None:
        if self.judgement and self.speed_kn is not None and self.off_bow_deg is not None:
            return self.judgement.polar.way_out(self.speed_kn, self.off_bow_deg)
        return None

    def save(self) -> _Saved:
        return {**self.sources.save(), "sea_was_bad": any(each and each.margin < 0 for each in self._signals.values())}

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        self.sources.restore(saved, now_s)
        if saved["sea_was_bad"]:
            self._trouble_s, self._sounded_s = (now_s, now_s + _DOUBT_WAITS_S), now_s

    @property
    def is_lifting(self) -> bool:
        return bool(self._now and self._now.lifts)

    def apply(self, command: Command, now_s: float) -> None:
        if isinstance(command, SetSea):
            self.sources.enter(command, self._heading_deg, now_s)
            self._looked_s = -math.inf

    def update(self, facts: Facts) -> Signals:
        self._now, self._heading_deg, now_s = facts.without_pull, facts.readings.heading_deg, facts.now_s
        self.sources.meter.update(facts.readings, now_s)
        if now_s - self._looked_s < 1:
            return {}
        self._looked_s = now_s
        self.height.update(facts.readings, now_s)
        self.sources.update(facts.readings, facts.ground.cmo, self._danger, now_s)
        self._place_her(facts.readings, self.sources.report, now_s)
        if self._now:
            self._judge(self._now, self.sources.report, facts.is_in_port or facts.lies_still, now_s)
        return dict.fromkeys(_SIGNALS) | self._signals

    def job(self, now_s: float) -> Job[Any] | None:
        stability, sources = self._now and self._now.stability, self.sources
        if stability and (measuring := sources.meter.job(stability, sources.wind_sea_from_deg, now_s)):
            return measuring
        if not (self._now and (report := self.sources.report) and self._is_due(now_s)):
            return None
        loading = self._now.vessel.without_lifts(self._now.loading)

        def deliver(judgement: Judgement | None, _: float) -> None:
            self.result = SeaResult(loading, report.sea, now_s, judgement)
            self._looked_s = -math.inf

        return Job(partial(judge_sea, loading, report.sea, min(self.speed_kn or 0.0, _FASTEST_AHEAD_KN)), deliver)

    def _is_due(self, now_s: float) -> bool:
        now, then, report = self._now, self.result, self.sources.report
        if not (now and then and report) or not report.sea.is_like(then.sea, _ALIKE[report.source]):
            return True
        if then.judgement and then.judgement.polar.speeds_kn[-1] < min(self.speed_kn or 0.0, _FASTEST_AHEAD_KN):
            return True
        return is_due(now.vessel.without_lifts(now.loading), then.loading, now.mass.displacement_t, now_s - then.made_s)

    def _place_her(self, readings: Readings, report: Report | None, now_s: float) -> None:
        speed_kn, heading_deg = readings.value("speed"), readings.heading_deg
        self._is_blind = speed_kn is None and self.speed_kn is not None and bool(self.dangers)
        if not self._is_blind:
            self.speed_kn = None if speed_kn is None else self._speed.add(now_s, speed_kn).real
            self.off_bow_deg = report.off_bow_deg if report else None
        if heading_deg is not None:
            heading = self._heading.add(now_s, cmath.rect(1, math.radians(heading_deg)))
            if report and report.from_deg is not None:
                self.off_bow_deg = (report.from_deg - math.degrees(cmath.phase(heading)) + 180) % 360 - 180

    def _danger(self, sea: Sea) -> float:
        """The share of her limit that a sea takes. Her roll is left out, since it is the same whoever is right."""
        if not (stability := self._now and self._now.stability):
            return sea.hs_m
        return sea.hs_m / max(self.height.highest_without_roll_m(sea, stability), 0.01)

    def _weigh_height(self, stability: Stability, report: Report, is_in_harbour: bool) -> None:
        """A harbour is shallow, but the swell that she knows of is outside it."""
        found = self.height.highest(report.sea, stability, self.judgement.beam_roll_deg_a_m if self.judgement else None)
        limits = [each for each in found if not (is_in_harbour and each.cause is Cause.DEPTH)]
        self.highest, self._too_high = min(limits), {}
        for highest in limits:
            key = SignalKey.SHOAL if highest.cause is Cause.DEPTH else SignalKey.HIGH_SEA
            signal = self.height.signal(report.sea, highest)
            # Taken off from the first, or the step would pass for a worsening and raise the alert again.
            if signal.margin < 0 or key in self._is_high:
                is_measured = report.source is Source.MEASURED or highest.cause is not Cause.STEEPNESS
                spare = _GUESS_HYSTERESIS if report.is_doubtful else _MEASURED_HYSTERESIS * is_measured
                signal = replace(signal, margin=signal.margin - spare)
            self._too_high[key] = signal

    def _judge(self, now: Assessment, report: Report | None, is_in_port: bool, now_s: float) -> None:
        self.dangers = []
        is_in_harbour = is_in_port and now.ground.cmo < OPEN_WATER_CMO
        if now.stability and report and not (now.lifts and self._too_high):  # a lift has limits of its own
            self._weigh_height(now.stability, report, is_in_harbour)
        if not (now.stability and report) or (report.is_doubtful and is_in_harbour):
            self._signals, self._too_high, self._is_high = {}, {}, set()
            return
        possible: list[str] = []
        if self.judgement:
            polar, rolling_deg = self.judgement.polar, self.height.rolling_deg
            heavy_deg = polar.heavy_roll_deg * (_ROLLS_LESS if self._rolls_hard else 1)
            self._rolls_hard = rolling_deg is not None and rolling_deg >= heavy_deg
            rolls_less = rolling_deg is not None and not self._rolls_hard  # so she is not as the picture has her
            self.dangers, possible = (
                [name for name in names if not (rolls_less and name == "synchronous_roll")]
                for names in polar.dangers(self.speed_kn, self.off_bow_deg)
            )
        too_high = min(self._too_high.values(), key=lambda signal: signal.margin)
        hazard = doubt = None
        self._met_s |= dict.fromkeys(self.dangers, now_s)
        if self.dangers:
            hazard = Signal(
                Phrase("{label}.", label=listed([HAZARDS[name] for name in self.dangers])),
                subjects=frozenset(name for name, met_s in self._met_s.items() if now_s - met_s < _STILL_MET_S),
            )
        elif possible and self.speed_kn is not None and not report.is_doubtful:
            doubt = Signal(Phrase("Where it comes from is not known."))
        if hazard or doubt or too_high.margin < 0:
            self._trouble_s = self._trouble_s[0] if now_s - self._trouble_s[1] < _STEADYING_S else now_s, now_s
        self._signals = {} if report.is_doubtful else dict(self._too_high)
        if report.is_doubtful or self._is_blind:
            doubt = too_high if report.is_doubtful else None
            if hazard:  # with no subjects: whichever hazard it is, a doubt asks the same of the skipper
                doubt = Signal(hazard.detail)
            hazard = None
        # What follows an alert that has sounded must not leave her green meanwhile.
        self._sounded_s = (
            now_s if any(s and s.margin < 0 for s in (hazard, *self._signals.values())) else self._sounded_s
        )
        has_lasted = self._trouble_s[1] >= self._trouble_s[0] + _DOUBT_WAITS_S
        has_lasted &= not (report.source is Source.WIND and self.sources.meter.is_starting(now_s))
        has_lasted |= self._sounded_s >= self._trouble_s[0]
        is_told = has_lasted or not report.is_doubtful
        self._is_high = {key for key, signal in self._too_high.items() if is_told and signal.margin < 0}
        self._signals |= {SignalKey.HAZARD: hazard, SignalKey.DOUBTFUL_SEA: doubt if has_lasted else None}
