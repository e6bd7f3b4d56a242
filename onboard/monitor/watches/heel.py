"""Watches the measured heel: for too much of it, and for a list that grows with no cause in her loading."""

import math
from collections.abc import Mapping
from typing import Any, TypedDict

from onboard.criteria.assessment import Stability
from onboard.criteria.check import CAUTION_MARGIN, Check
from onboard.installation.settings import HeelLimits
from onboard.monitor.alerts.board import Signal
from onboard.monitor.alerts.keys import AlertKey, SignalKey
from onboard.monitor.inputs.filters import Window
from onboard.monitor.inputs.readings import Health, SensorState
from onboard.monitor.watches.watch import Facts, Signals, Watch
from onboard.words.phrases import Figure, Phrase, mark

_HELD_PERIODS, _HELD_S = 0.7, (3.0, 6.0)  # no roll stays on one side for much over half her period
_EVERY_S = 0.5
_MEANS_S = 8.0, 6.0  # one mean leaves a fifth of a roll; a second leaves a twentieth, and the two lag by 7 s
_LAG_S = 20.0  # the two means remember a lift for this long
_FORGIVEN_DEG_S, _MOST_FORGIVEN_DEG = 2 / 3600, 2.5  # a small list that stays becomes her new upright
_AGREES_DEG = 3.0
_UNKNOWN_S = 20.0  # after a restart, until it could raise its alerts again
_ALERTS = frozenset({AlertKey.HEEL, AlertKey.HEEL_NEAR, AlertKey.LIST_GROWING})
_GROWTH_SCALE_DEG = 25.0  # makes the table's hysteresis half a degree


class _Smoother:
    """Two running means, one after the other."""

    def __init__(self) -> None:
        self._windows = [Window(window_s) for window_s in _MEANS_S]

    def add(self, now_s: float, value: float) -> float | None:
        """None until both means have filled."""
        for window in self._windows:
            window.add(now_s, value)
            if window.filled(now_s) < 1:
                return None
            value = window.mean(now_s)
        return value


class _Saved(TypedDict):
    heeled: bool


class HeelWatch(Watch):
    """Her mean heel, and the least that her loading has left unexplained."""

    name, failure = Phrase("Heel"), SignalKey.CALCULATION

    def __init__(self, limits: HeelLimits) -> None:
        self.heel_deg: float | None = None
        self.is_explained = True
        self._limits = limits
        self._is_heeled, self._unknown_until_s = False, -math.inf
        self._growth: Signal | None = None
        self._lately, self._measured = Window(_HELD_S[1]), _Smoother()
        self._computed = Window(_LAG_S)
        self._least_deg = dict.fromkeys((1, -1), _MOST_FORGIVEN_DEG)
        self._judged_s = -math.inf

    def save(self) -> _Saved:
        return {"heeled": self.is_waiting or self._is_heeled}

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        if saved["heeled"]:
            self._unknown_until_s, self.is_waiting = now_s + _UNKNOWN_S, True

    def update(self, facts: Facts) -> Signals:
        roll, now_s = facts.readings.sensors["roll"], facts.now_s
        stability, self.is_waiting = (
            facts.assessment.stability if facts.assessment else None,
            now_s < self._unknown_until_s,
        )
        if roll.health is not Health.OK or roll.value is None:
            self.heel_deg, self.is_explained, self._growth = None, True, None
            self._lately, self._measured = Window(_HELD_S[1]), _Smoother()
        elif (
            mean_deg := self._measured.add(now_s, roll.latest or 0.0)
        ) is not None and now_s - self._judged_s >= _EVERY_S:
            self._judged_s = now_s
            # For the screen it must not lag a sudden heel: it lies within what she has just rolled through.
            least_deg, most_deg = self._lately.extremes(now_s)
            self.heel_deg = min(max(mean_deg, least_deg), most_deg)
            self._judge_growth(mean_deg, (stability.list_deg if stability else None) or 0.0, now_s)
        too_far = self._too_far(roll, stability, now_s)
        self._is_heeled = bool(
            facts.alerts & _ALERTS
            or (too_far and too_far.margin < CAUTION_MARGIN)
            or (self._growth and self._growth.margin < 0)
        )
        return {SignalKey.HEEL: too_far, SignalKey.LIST: self._growth}

    def _too_far(self, roll: SensorState, stability: Stability | None, now_s: float) -> Signal | None:
        """A lost sensor keeps its last word until the skipper acknowledges it: being laid over may have killed it."""
        limits = self._limits
        if roll.value is None or roll.latest is None:
            return None
        self._lately.add(now_s, roll.latest)
        period_s = (
            stability.form.roll_period_s(stability.calm.gm_m) if stability and stability.calm.gm_m > 0 else math.inf
        )
        least_deg, most_deg = self._lately.extremes(now_s, min(max(_HELD_PERIODS * period_s, _HELD_S[0]), _HELD_S[1]))
        held_deg = max(least_deg, -most_deg) if self._lately.filled(now_s) == 1 else 0.0
        # At first the mean holds only part of a swing, so the time not yet seen counts as upright.
        steady_deg = max(abs(roll.value) * roll.settled_share, held_deg)
        steady = Check("steady", mark("Steady heel"), steady_deg, limits.steady_deg, "°", at_most=True)
        swing = Check("swing", mark("Heel"), abs(roll.latest), limits.swing_deg, "°", at_most=True)
        worst = min(steady, swing, key=lambda check: check.margin)
        return Signal(worst.in_words(), worst.margin, frozenset(check.key for check in [swing] if not check.passes))

    def _judge_growth(self, heel_deg: float, list_deg: float, now_s: float) -> None:
        self._computed.add(now_s, list_deg)
        lists_deg = self._computed.extremes(now_s)
        self.is_explained = lists_deg[0] - _AGREES_DEG < heel_deg < lists_deg[1] + _AGREES_DEG
        growth_deg = 0.0
        for side in self._least_deg:
            excess_deg = max(side * heel_deg - max(0.0, *(side * each for each in lists_deg)), 0.0)
            if excess_deg - self._least_deg[side] < 0.9 * self._limits.growth_deg:
                self._least_deg[side] = min(
                    excess_deg, self._least_deg[side] + _FORGIVEN_DEG_S * _EVERY_S, _MOST_FORGIVEN_DEG
                )
            growth_deg = max(growth_deg, excess_deg - self._least_deg[side])
        self._growth = Signal(unexplained_heel(heel_deg), (self._limits.growth_deg - growth_deg) / _GROWTH_SCALE_DEG)


def unexplained_heel(heel_deg: float) -> Phrase:
    heel = Figure(abs(heel_deg), "°")
    if heel_deg > 0:
        return Phrase("She lies {heel} to starboard, and her loading does not explain it.", heel=heel)
    return Phrase("She lies {heel} to port, and her loading does not explain it.", heel=heel)
