"""Compares the heel that she keeps with the list that her loading gives."""

import math

from onboard.criteria import weather
from onboard.monitor.alerts.board import Signal
from onboard.monitor.alerts.keys import SignalKey
from onboard.monitor.inputs.filters import Window
from onboard.monitor.watches.heel import unexplained_heel
from onboard.monitor.watches.watch import Facts, Signals, Watch
from onboard.words.phrases import Phrase

_KEPT_FOR_S = 300.0
_AGREES_DEG, _SCALE_DEG = 3.0, 25.0
_UNMEASURED_WIND_M_S = 12.0


class StandingListWatch(Watch):
    """Five minutes of her heel, and of how much of it neither loading nor wind explains."""

    name = Phrase("Standing list")

    def __init__(self) -> None:
        self._heel_deg, self._beyond_deg = Window(_KEPT_FOR_S), Window(_KEPT_FOR_S)
        self._looked_s = -math.inf

    def update(self, facts: Facts) -> Signals:
        now, now_s, heel_deg = facts.assessment, facts.now_s, facts.readings.value("roll")
        if now is None or now_s - self._looked_s < 1:
            return {}
        self._looked_s = now_s
        if heel_deg is None or (stability := now.stability) is None:
            self._heel_deg, self._beyond_deg = Window(_KEPT_FOR_S), Window(_KEPT_FOR_S)
            return {SignalKey.STANDING_LIST: None}
        pressure_pa = weather.wind_pressure_pa(now.wind_m_s or _UNMEASURED_WIND_M_S)
        lever_m = weather.wind_lever_m(pressure_pa, stability.windage, stability.form)
        side = math.copysign(1, heel_deg)
        explained_deg = max(side * (stability.list_deg or 0.0), 0.0) + math.degrees(
            math.atan2(lever_m, stability.calm.gm_m)
        )
        self._heel_deg.add(now_s, heel_deg)
        self._beyond_deg.add(now_s, abs(heel_deg) - explained_deg)
        if self._heel_deg.filled(now_s) < 1:
            return {SignalKey.STANDING_LIST: None}
        margin = (_AGREES_DEG - self._beyond_deg.mean(now_s)) / _SCALE_DEG
        return {SignalKey.STANDING_LIST: Signal(unexplained_heel(self._heel_deg.mean(now_s)), margin)}
