"""Watches for gear that has come fast, which leaves no time to wait for a mean heel."""

import math
from collections import deque

from onboard.criteria.assessment import Assessment
from onboard.installation.settings import HeelLimits
from onboard.monitor.alerts.board import Signal
from onboard.monitor.alerts.keys import SignalKey
from onboard.monitor.evidence.heel_growth import Growth, HeelGrowth
from onboard.monitor.inputs.filters import Window
from onboard.monitor.inputs.readings import Readings
from onboard.monitor.loading.tracker import IDLE_SHARE
from onboard.monitor.watches.unrecorded import STEAMS_KN, UnrecordedWatch
from onboard.monitor.watches.watch import Facts, Signals, Watch
from onboard.physics import GRAVITY_M_S2, KNOT_M_S
from onboard.words.phrases import Figure, Phrase

_LEAST_DEG = 6.0  # hauling over to 5° is ordinary
_AHEAD_S = 8.0
_PERIOD_S, _NEW_PERIOD = (3.0, 10.0), 0.25  # the second is the change for which her rolling is learnt again
_EVERY_S, _LATELY_S = 0.2, 12.0
_TURN_S, _HEELS_IN_TURN = 6.0, 1.5  # times the swing of a pendulum


class FastHeelWatch(Watch):
    """While she may have gear out: a heel that will be past her steady limit within seconds."""

    name = Phrase("Heel")

    def __init__(self, limits: HeelLimits, unrecorded: UnrecordedWatch) -> None:
        self.may_have_gear_out = True
        self._limit_deg, self._unrecorded = limits.steady_deg, unrecorded
        self._growth: HeelGrowth | None = None
        self._period_s, self._looked_s = _PERIOD_S[1], -math.inf
        self._speeds_kn, self._lists_deg = Window(_LATELY_S), Window(_LATELY_S)
        self._headings: deque[tuple[float, float]] = deque()

    def update(self, facts: Facts) -> Signals:
        if facts.now_s - self._looked_s < _EVERY_S - 1e-6:
            return {}
        self._looked_s = facts.now_s
        growth = self._look(facts)
        self.may_have_gear_out = self._may_have_gear_out(facts)
        if growth is None or not self.may_have_gear_out:
            return {SignalKey.FAST_HEEL: None}
        heel_deg = abs(growth.heel_deg)
        if heel_deg < _LEAST_DEG or heel_deg + _AHEAD_S * growth.rate_deg_s < self._limit_deg:
            return {SignalKey.FAST_HEEL: None}
        figures = {"heel": Figure(heel_deg, "°", 0), "rate": Figure(growth.rate_deg_s, "°", 1)}
        return {SignalKey.FAST_HEEL: Signal(Phrase("She heels {heel}, and {rate} more each second.", **figures))}

    def _look(self, facts: Facts) -> Growth | None:
        readings, now_s = facts.readings, facts.now_s
        if (speed_kn := readings.value("speed")) is not None:
            self._speeds_kn.add(now_s, speed_kn)
        if readings.value("roll") is None or (heel_deg := readings.sensors["roll"].latest) is None:
            self._growth = None
            return None
        period_s = self._natural_period_s(facts.as_entered)
        if self._growth is None or (abs(period_s / self._period_s - 1) > _NEW_PERIOD and abs(heel_deg) < 1):
            self._growth, self._period_s = HeelGrowth(period_s), period_s
        return self._growth.add(heel_deg, self._turned_deg(readings, now_s) + self._lifted_deg(facts), now_s)

    def _natural_period_s(self, entered: Assessment | None) -> float:
        """A lift lengthens it, and is when the watch is needed most."""
        if not (entered and entered.stability and entered.stability.calm.gm_m > 0) or (self._growth and entered.lifts):
            return self._period_s
        return min(max(entered.stability.form.roll_period_s(entered.stability.calm.gm_m), _PERIOD_S[0]), _PERIOD_S[1])

    def _may_have_gear_out(self, facts: Facts) -> bool:
        if facts.is_at_berth:
            return False
        if entered := facts.as_entered:
            hanging = ((entered.vessel.loads[key], mass_t) for key, mass_t in entered.loading.loads_t.items())
            if any(load.kind == "hanging" and mass_t > IDLE_SHARE * load.max_t for load, mass_t in hanging):
                return True
        if facts.readings.value("speed") is None:
            return self._unrecorded.pull_at is not None
        return self._speeds_kn.mean(facts.now_s) < STEAMS_KN

    def _lifted_deg(self, facts: Facts) -> float:
        """A weighed lift heels her at once, and has its own alarm. Under tow, what a cell weighs is a warp."""
        stability = facts.as_entered.stability if facts.as_entered else None
        if stability is None or stability.list_deg is None:
            return 0.0
        self._lists_deg.add(facts.now_s, stability.list_deg)
        least_deg, most_deg = self._lists_deg.extremes(facts.now_s)
        return 0.0 if self._unrecorded.is_towing else min(most_deg - least_deg, _LEAST_DEG)

    def _turned_deg(self, readings: Readings, now_s: float) -> float:
        if readings.heading_deg is None:
            self._headings.clear()
            return 0.0
        self._headings.append((now_s, readings.heading_deg))
        while now_s - self._headings[0][0] > _TURN_S:
            self._headings.popleft()
        turn_deg_s = abs(math.remainder(readings.heading_deg - self._headings[0][1], 360)) / _TURN_S
        return _HEELS_IN_TURN * (readings.value("speed") or 0.0) * KNOT_M_S * turn_deg_s / GRAVITY_M_S2
