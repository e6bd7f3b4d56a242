"""Checks her loading against her roll: the GM that it shows, and the heel that she keeps."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

from onboard.criteria import weather
from onboard.criteria.assessment import Assessment
from onboard.monitor.alerts import Signal
from onboard.monitor.errands import Errand
from onboard.monitor.filters import Window
from onboard.monitor.heel_watch import unexplained_heel
from onboard.monitor.instruments import Instruments
from onboard.monitor.trips import Trips
from onboard.roll.comparison import Comparison
from onboard.roll.meter import Measured, measure
from onboard.roll.trace import LEAST_S, WINDOW_S, Lack, Samples, Trace
from onboard.vessel.model import Vessel
from onboard.words.phrases import Figure, Words

_EVERY_S = 60.0
_RELOADED_SHARE, _RELOADED_M, _RELISTED_DEG = 0.08, 0.03, 2.0  # a change of loading that spoils a trace
_LIST_AGREES_DEG, _LIST_SCALE_DEG = 3.0, 25.0
_UNMEASURED_WIND_M_S = 12.0
_RECHECK_S = 1200.0


@dataclass(frozen=True)
class Estimate:
    measured: Measured
    computed_gm_m: float
    computed_list_deg: float
    made_s: float


class RollWatch:
    def __init__(self, instruments: Instruments, trips: Trips) -> None:
        self.estimate: Estimate | None = None
        self._instruments, self._trips = instruments, trips
        self._trace, self._comparison = Trace(), Comparison()
        self._lack: Lack | None = None  # of the last try on this trace
        self._gm_m, self._list_deg, self._wind_heel_deg = (Window(WINDOW_S) for _ in range(3))
        self._tried_s = self._looked_s = self._recheck_until_s = -math.inf
        self._now: Assessment | None = None
        self._list: Signal | None = None
        instruments.channels["roll"].on_sample = self._trace.add

    @property
    def lowered_m(self) -> float:
        return self._comparison.lowered_m

    @property
    def lack(self) -> Lack | None:
        if self.estimate:
            return None
        return self._lack or self._trace.begun_after if self._instruments.value("roll") is not None else Lack.NO_SENSOR

    def memory(self) -> dict[str, Any]:
        return {"gm_lowered_m": self.lowered_m}

    def resume(self, memory: dict[str, Any]) -> None:
        self._comparison = Comparison(memory["gm_lowered_m"])

    def measure_again(self, now_s: float) -> None:
        """The skipper has put right what he found. She stays amber until her roll agrees, or cannot tell."""
        if self.lowered_m:
            self._comparison, self._recheck_until_s = Comparison(), now_s + _RECHECK_S
            self._trace.interrupt(Lack.TOO_SHORT)
            self._looked_s = -math.inf

    def signals(self, now: Assessment | None, is_assumed: bool, now_s: float) -> dict[str, Signal | None]:
        self._now = now
        if now_s - self._looked_s >= 1:
            self._looked_s = now_s
            self._look(now, is_assumed, now_s)
        return {"tender": self._tenderness(now_s), "standing_list": self._list}

    def errand(self, now_s: float) -> Errand[Measured | Lack] | None:
        trace = self._trace
        if now_s - self._tried_s < _EVERY_S or trace.length_s < LEAST_S or self._instruments.value("roll") is None:
            return None
        self._tried_s, breaks = now_s, trace.breaks

        def deliver(found: Measured | Lack, _: float) -> None:
            if trace.breaks == breaks:
                self._take(found, now_s)

        return Errand(partial(_measure, trace.samples()), deliver)

    def forget(self) -> None:
        """An estimate goes by itself, with age."""

    def _look(self, now: Assessment | None, is_assumed: bool, now_s: float) -> None:
        trace, stability = self._trace, now and now.stability
        if (heading_deg := self._instruments.heading_deg) is not None:
            trace.steer(now_s, heading_deg)
        if now and stability:
            gm_m, list_deg = stability.calm.gm_m + now.loading.gm_lowered_m, stability.list_deg or 0.0
            for window, value in ((self._gm_m, gm_m), (self._list_deg, list_deg)):
                window.add(now_s, value)
            wind_m_s = now.wind_m_s or _UNMEASURED_WIND_M_S
            lever_m = weather.wind_lever_m(weather.wind_pressure_pa(wind_m_s), stability.windage, stability.form)
            self._wind_heel_deg.add(now_s, round(math.degrees(math.atan2(lever_m, stability.calm.gm_m)), 1))
            reloaded = abs(gm_m - self._gm_m.mean(now_s)) > max(_RELOADED_SHARE * gm_m, _RELOADED_M)
            if (now.lifts and not is_assumed) or reloaded or abs(list_deg - self._list_deg.mean(now_s)) > _RELISTED_DEG:
                trace.interrupt(Lack.HAULING)
        else:
            trace.interrupt(Lack.UNCLEAR)
        if trace.length_s < 2:
            self._gm_m, self._list_deg = Window(WINDOW_S), Window(WINDOW_S)
        if trace.length_s < LEAST_S - _EVERY_S:
            self.estimate = self._lack = None
        elif self.estimate and now_s - self.estimate.made_s > WINDOW_S:
            self.estimate = None
        if self._instruments.value("roll") is None:
            self._list = None

    def _take(self, found: Measured | Lack, at_s: float) -> None:
        if isinstance(found, Lack):
            self._lack, self._list = found, None
            return
        gm_m, list_deg = self._gm_m.mean(at_s), self._list_deg.mean(at_s)
        if gm_m > 0:
            self._comparison.take(found, gm_m)
        self._judge_list(found.heel_deg, list_deg, self._wind_heel_deg.extremes(at_s)[1])
        if found.is_vague and not self.lowered_m:
            self._lack = Lack.UNCLEAR
            return
        self.estimate, self._lack = Estimate(found, gm_m, list_deg, at_s), None
        self._trips.note(found.gm_m - gm_m, found.heel_deg - list_deg)
        if self.lowered_m or self._trace.length_s > WINDOW_S - _EVERY_S:
            self._recheck_until_s = -math.inf

    def _judge_list(self, heel_deg: float, list_deg: float, wind_deg: float) -> None:
        beyond_deg = max(side * heel_deg - max(side * list_deg, 0.0) for side in (1, -1))
        self._list = Signal(unexplained_heel(heel_deg), (_LIST_AGREES_DEG + wind_deg - beyond_deg) / _LIST_SCALE_DEG)

    def _tenderness(self, now_s: float) -> Signal | None:
        if self.lowered_m and self._now and self._now.stability:
            gm_m = self._now.stability.calm.gm_m
            rolled, loaded = Figure(gm_m, "m"), Figure(gm_m + self._now.loading.gm_lowered_m, "m")
            detail = Words("By her roll GM is {rolled}, not {loaded}.", rolled=rolled, loaded=loaded)
            return Signal(detail, subjects=frozenset(["measured"]))
        return Signal(Words("Her roll is being measured again.")) if now_s < self._recheck_until_s else None


def _measure(samples: Samples, vessel: Vessel) -> Measured | Lack:
    return measure(samples, vessel.spec)
