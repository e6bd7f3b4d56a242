"""Checks her loading against her roll, and the GM that it shows."""

import math
from collections.abc import Mapping
from dataclasses import astuple, dataclass
from functools import partial
from typing import Any, TypedDict

from onboard.criteria.assessment import Assessment
from onboard.monitor.alerts.board import Signal
from onboard.monitor.alerts.keys import SignalKey
from onboard.monitor.commands import Command, MeasureAgain
from onboard.monitor.inputs.filters import Window
from onboard.monitor.jobs.queue import Job
from onboard.monitor.jobs.work import measure_roll
from onboard.monitor.watches.roll_history import Difference, RollHistory
from onboard.monitor.watches.sea import SeaWatch
from onboard.monitor.watches.watch import Facts, Signals, Watch
from onboard.roll.comparison import Comparison
from onboard.roll.meter import Measured
from onboard.roll.trace import LEAST_S, WINDOW_S, NoEstimate, Trace
from onboard.words.phrases import Figure, Phrase

_EVERY_S = 60.0
_RELOADED_SHARE, _RELOADED_M, _RELISTED_DEG = 0.08, 0.03, 2.0  # a change of loading that spoils a trace


@dataclass(frozen=True)
class Estimate:
    measured: Measured
    computed_gm_m: float
    computed_list_deg: float
    made_s: float


class _Saved(TypedDict):
    gm_lowered_m: float
    gm_in_doubt: bool
    trips: list[tuple[int, int, float, float]]


class RollWatch(Watch):
    """The last minutes of her roll, the latest estimate from them, and the GM that they have taken off her."""

    name = Phrase("Roll")

    def __init__(self, sea: SeaWatch) -> None:
        self.estimate: Estimate | None = None
        self.history, self._sea, self._has_sensor = RollHistory(), sea, False
        self._trace, self._comparison = Trace(), Comparison()
        self._no_estimate: NoEstimate | None = None  # of the last try on this trace
        self._gm_m, self._list_deg, self._speed_kn = (Window(WINDOW_S) for _ in range(3))
        self._tried_s = self._looked_s = -math.inf
        self._is_in_doubt = False
        self._now: Assessment | None = None

    @property
    def lowered_m(self) -> float:
        return self._comparison.lowered_m

    @property
    def no_estimate(self) -> NoEstimate | None:
        if self.estimate:
            return None
        return self._no_estimate or self._trace.begun_after if self._has_sensor else NoEstimate.NO_SENSOR

    def save(self) -> _Saved:
        trips = [astuple(each) for each in self.history.differences]
        return {"gm_lowered_m": self.lowered_m, "gm_in_doubt": self._is_in_doubt, "trips": trips}

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        self._comparison, self._is_in_doubt = Comparison(saved["gm_lowered_m"]), saved["gm_in_doubt"]
        self.history = RollHistory(Difference(*each) for each in saved["trips"])

    def end_trip(self) -> None:
        self._is_in_doubt = False
        self.history.end_trip()

    def apply(self, command: Command, now_s: float) -> None:
        """The skipper has put right what he found. She stays amber until her roll agrees, or the trip ends."""
        if isinstance(command, MeasureAgain) and self.lowered_m:
            self._comparison, self._is_in_doubt = Comparison(), True
            self._trace.interrupt(NoEstimate.TOO_SHORT)
            self._looked_s = -math.inf

    def update(self, facts: Facts) -> Signals:
        self._now, self._has_sensor = facts.assessment, facts.readings.value("roll") is not None
        for time_s, roll_deg in facts.readings.sensors["roll"].samples:
            self._trace.add(time_s, roll_deg)
        if facts.now_s - self._looked_s >= 1:
            self._looked_s = facts.now_s
            self._look(facts)
        return {SignalKey.TENDER: self._tenderness()} if facts.assessment else {}

    def job(self, now_s: float) -> Job[Measured | NoEstimate] | None:
        trace = self._trace
        if now_s - self._tried_s < _EVERY_S or trace.length_s < LEAST_S or not self._has_sensor:
            return None
        self._tried_s, breaks = now_s, trace.breaks

        def deliver(found: Measured | NoEstimate, _: float) -> None:
            if trace.breaks == breaks:
                self._take(found, now_s)

        samples = trace.samples(self._speed_kn.mean(now_s), self._sea.off_bow_deg)
        return Job(partial(measure_roll, samples), deliver)

    def _look(self, facts: Facts) -> None:
        now, now_s = facts.assessment, facts.now_s
        trace, stability = self._trace, now and now.stability
        if (heading_deg := facts.readings.heading_deg) is not None:
            trace.steer(now_s, heading_deg)
        self._speed_kn.add(now_s, round(facts.readings.value("speed") or 0.0))
        if now and stability and not facts.assumed:  # an assumed loading is nothing to compare with
            gm_m, list_deg = stability.calm.gm_m + now.loading.gm_lowered_m, stability.list_deg or 0.0
            for window, value in ((self._gm_m, gm_m), (self._list_deg, list_deg)):
                window.add(now_s, value)
            reloaded = abs(gm_m - self._gm_m.mean(now_s)) > max(_RELOADED_SHARE * gm_m, _RELOADED_M)
            if now.lifts or reloaded or abs(list_deg - self._list_deg.mean(now_s)) > _RELISTED_DEG:
                trace.interrupt(NoEstimate.HAULING)
        else:
            trace.interrupt(NoEstimate.TOO_SHORT)
        if trace.length_s < 2:
            self._gm_m, self._list_deg = Window(WINDOW_S), Window(WINDOW_S)
        if trace.length_s < LEAST_S - _EVERY_S:
            self.estimate = self._no_estimate = None
        elif self.estimate and now_s - self.estimate.made_s > WINDOW_S:
            self.estimate = None

    def _take(self, found: Measured | NoEstimate, at_s: float) -> None:
        if isinstance(found, NoEstimate):
            self._no_estimate = found
            return
        gm_m, list_deg = self._gm_m.mean(at_s), self._list_deg.mean(at_s)
        if gm_m > 0:
            self._comparison.take(found, gm_m)
        if found.is_vague and not self.lowered_m:
            self._no_estimate = NoEstimate.UNCLEAR
            return
        self.estimate, self._no_estimate = Estimate(found, gm_m, list_deg, at_s), None
        self.history.note(found.gm_m - gm_m, found.heel_deg - list_deg)
        if self.lowered_m or self._trace.length_s > WINDOW_S - _EVERY_S:
            self._is_in_doubt = False

    def _tenderness(self) -> Signal | None:
        if self.lowered_m and self._now and self._now.stability:
            gm_m = self._now.stability.calm.gm_m
            rolled, loaded = Figure(gm_m, "m"), Figure(gm_m + self._now.loading.gm_lowered_m, "m")
            detail = Phrase("By her roll GM is {rolled}, not {loaded}.", rolled=rolled, loaded=loaded)
            return Signal(detail, subjects=frozenset(["measured"]))
        return Signal(Phrase("Her roll is being measured again.")) if self._is_in_doubt else None
