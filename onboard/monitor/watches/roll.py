"""Checks her loading against her roll, and the GM that it shows."""

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import astuple, dataclass
from functools import partial
from typing import Any, TypedDict

from onboard.monitor.alerts.keys import AlertKey
from onboard.monitor.commands import Command, Enter, MeasureAgain
from onboard.monitor.inputs.filters import Window
from onboard.monitor.jobs.queue import Job
from onboard.monitor.jobs.work import harbour_gm_m, measure_roll
from onboard.monitor.watches.roll_history import Difference, RollHistory
from onboard.monitor.watches.sea import SeaWatch
from onboard.monitor.watches.watch import Facts, Signals, Watch
from onboard.roll.comparison import Comparison
from onboard.roll.meter import Measured, factor_doubt
from onboard.roll.trace import LEAST_S, WINDOW_S, NoEstimate, Trace
from onboard.vessel.schema import VesselFile
from onboard.words.phrases import Phrase

_EVERY_S, _HARBOUR_EVERY_S = 60.0, 15.0
_IN_DOUBT_M = 0.1
_ALERTS = frozenset({AlertKey.TENDER, AlertKey.TENDER_UNSAFE})
_RELOADED_SHARE, _RELOADED_M, _RELISTED_DEG = 0.08, 0.03, 2.0  # a change of loading that spoils a trace


@dataclass(frozen=True)
class Estimate:
    measured: Measured
    computed_gm_m: float
    computed_list_deg: float
    began_s: float  # the roll that it rests on
    made_s: float


class _Saved(TypedDict):
    gm_lowered_m: float
    gm_entered_m: float
    gm_in_doubt: bool  # set only by release 0.1, when a key had taken the loss away
    tests: int  # in her vessel file
    trips: list[tuple[int, int, float, float]]


class RollWatch(Watch):
    """The last minutes of her roll, the latest estimate from them, and the GM that they have taken off her."""

    name = Phrase("Roll")

    def __init__(self, spec: VesselFile, sea: SeaWatch) -> None:
        self._spec, self.harbour_tests_passed = spec, 0
        self.estimate: Estimate | None = None
        self.history, self._sea, self._has_sensor = RollHistory(), sea, False
        self._trace, self._comparison = Trace(), Comparison()
        self._no_estimate: NoEstimate | None = None  # of the last try on this trace
        self._gm_m, self._list_deg, self._speed_kn = (Window(WINDOW_S) for _ in range(3))
        self._tried_s = self._looked_s = -math.inf
        self._asked_s = -math.inf  # when the skipper last asked for her to be measured again
        self._entered_gm_m, self._is_at_berth = 0.0, False
        self._entered_m = 0.0  # of the loss, what has been entered since. Her roll has yet to confirm it
        self._command: Command | None = None  # since the last step

    @property
    def lowered_m(self) -> float:
        return round(max(self._comparison.lowered_m - self._entered_m, 0.0), 2)

    @property
    def no_estimate(self) -> NoEstimate | None:
        if self.estimate:
            return None
        return self._no_estimate or self._trace.begun_after if self._has_sensor else NoEstimate.NO_SENSOR

    def save(self) -> _Saved:
        trips = [astuple(each) for each in self.history.differences]
        return {
            "gm_lowered_m": self._comparison.lowered_m,
            "gm_entered_m": self._entered_m,
            "gm_in_doubt": False,
            "trips": trips,
            "tests": len(self._spec.tests),
        }

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        self.history = RollHistory(Difference(*each) for each in saved["trips"])
        if len(self._spec.tests) > saved["tests"]:  # her lightship now has whatever was found
            self.harbour_tests_passed += 1
        else:
            self._comparison = Comparison(max(saved["gm_lowered_m"], _IN_DOUBT_M * saved["gm_in_doubt"]))
            self._entered_m = saved["gm_entered_m"]

    def end_trip(self) -> None:
        self.history.end_trip()

    def apply(self, command: Command, now_s: float) -> None:
        if isinstance(command, MeasureAgain):  # a key is no evidence, so what was found stays until her roll agrees
            self._comparison.start_afresh()
            self._trace.interrupt(NoEstimate.TOO_SHORT)
            self._looked_s, self._asked_s = -math.inf, now_s
        self._command = command

    def update(self, facts: Facts) -> Signals:
        """It gives no signal: what it finds goes aboard with the rest of what nobody entered."""
        self._has_sensor, self._is_at_berth = facts.readings.value("roll") is not None, facts.is_at_berth
        pitches = deque(facts.readings.sensors["pitch"].samples)
        for time_s, roll_deg in facts.readings.sensors["roll"].samples:
            while pitches and pitches[0][0] <= time_s:
                self._trace.add_pitch(*pitches.popleft())
            self._trace.add(time_s, roll_deg)
        if pitches:
            self._trace.add_pitch(*pitches[-1])
        is_acceleration = facts.readings.value("heave") is None
        for time_s, value in facts.readings.sensors["acceleration" if is_acceleration else "heave"].samples:
            self._trace.add_heave(time_s, value, is_acceleration)
        if facts.as_entered and facts.as_entered.stability:
            self._follow_entries(facts.as_entered.stability.calm.gm_m, bool(facts.alerts & _ALERTS))
        if facts.now_s - self._looked_s >= 1:
            self._looked_s = facts.now_s
            self._look(facts)
        return {}

    def job(self, now_s: float) -> Job[Any] | None:
        trace = self._trace
        if self._is_at_berth and now_s - self._asked_s < WINDOW_S:
            return self._harbour_test(now_s)
        if now_s - self._tried_s < _EVERY_S or trace.length_s < LEAST_S or not self._has_sensor:
            return None
        self._tried_s, breaks, began_s = now_s, trace.breaks, now_s - trace.length_s

        def deliver(found: Measured | NoEstimate, _: float) -> None:
            if trace.breaks == breaks:
                self._take(found, began_s, now_s)

        samples = trace.samples(self._speed_kn.mean(now_s), self._sea.off_bow_deg)
        return Job(partial(measure_roll, samples), deliver)

    def _follow_entries(self, gm_m: float, is_warned_of: bool) -> None:
        """A weight entered while she is warned of is taken for the one that was found, for as long as it stays."""
        fall_m, command = self._entered_gm_m - gm_m, self._command
        if (fall_m < 0 and command) or (is_warned_of and isinstance(command, Enter)):
            self._entered_m = round(min(max(self._entered_m + fall_m, 0.0), self._comparison.lowered_m), 3)
        self._entered_gm_m, self._command = gm_m, None

    def _harbour_test(self, now_s: float) -> Job[float | None] | None:
        if now_s - self._tried_s < _HARBOUR_EVERY_S or self._trace.length_s < _HARBOUR_EVERY_S:
            return None
        self._tried_s = now_s

        def deliver(gm_m: float | None, _: float) -> None:
            if gm_m is not None:
                self._entered_m = 0.0
                self._comparison.take_harbour_test(gm_m, self._entered_gm_m, factor_doubt(self._spec))
                self.harbour_tests_passed += not self.lowered_m
                self._asked_s = -math.inf

        return Job(partial(harbour_gm_m, self._trace.samples(0.0)), deliver)

    def _look(self, facts: Facts) -> None:
        now, now_s = facts.as_entered, facts.now_s
        trace, stability = self._trace, now and now.stability
        if (heading_deg := facts.readings.heading_deg) is not None:
            trace.steer(now_s, heading_deg)
        self._speed_kn.add(now_s, round(facts.readings.value("speed") or 0.0))
        if now and stability and not facts.assumed:  # an assumed loading is nothing to compare with
            gm_m, list_deg = stability.calm.gm_m, stability.list_deg or 0.0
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

    def _take(self, found: Measured | NoEstimate, began_s: float, at_s: float) -> None:
        if isinstance(found, NoEstimate):
            self._no_estimate = found
            return
        gm_m, list_deg = self._gm_m.mean(at_s), self._list_deg.mean(at_s)
        if gm_m > 0:
            if self._entered_m and isinstance(found.shown, Measured):
                self._comparison.lowered_m, self._entered_m = self.lowered_m, 0.0
            self._comparison.take(found, gm_m)
        if isinstance(why_not := found.shown, NoEstimate) and (found.may_be_running or not self.lowered_m):
            self._no_estimate = why_not
            return
        self.estimate, self._no_estimate = Estimate(found, gm_m, list_deg, began_s, at_s), None
        self.history.note(found.gm_m - gm_m, found.heel_deg - list_deg)
