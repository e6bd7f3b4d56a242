"""Watches the measured heel, whatever its cause."""

import math
from collections.abc import Mapping
from typing import Any, TypedDict

from onboard.criteria.assessment import Stability
from onboard.criteria.check import CAUTION_MARGIN, Check
from onboard.installation.settings import HeelLimits
from onboard.monitor.alerts.board import Signal
from onboard.monitor.alerts.keys import AlertKey, SignalKey
from onboard.monitor.evidence.smoother import Smoother
from onboard.monitor.inputs.filters import Window
from onboard.monitor.inputs.readings import Health, SensorState
from onboard.monitor.watches.watch import Facts, Signals, Watch
from onboard.words.phrases import Phrase, mark

_HELD_PERIODS, _HELD_S = 0.7, (3.0, 6.0)  # no roll stays on one side for much over half her period
_EVERY_S = 0.5
_MEANS_S = 8.0, 6.0  # one mean leaves a fifth of a roll; a second leaves a twentieth, and the two lag by 7 s
_UNKNOWN_S = 20.0  # after a restart, until it could raise its alerts again
_ALERTS = frozenset({AlertKey.HEEL, AlertKey.HEEL_NEAR})


class _Saved(TypedDict):
    heeled: bool


class HeelWatch(Watch):
    """Her mean heel, and her last few seconds of roll."""

    name, failure = Phrase("Heel"), SignalKey.CALCULATION

    def __init__(self, limits: HeelLimits) -> None:
        self.heel_deg: float | None = None
        self._limits = limits
        self._is_heeled, self._unknown_until_s = False, -math.inf
        self._lately, self._measured = Window(_HELD_S[1]), Smoother(*_MEANS_S)
        self._judged_s = -math.inf

    def save(self) -> _Saved:
        return {"heeled": self.is_waiting or self._is_heeled}

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        if saved["heeled"]:
            self._unknown_until_s, self.is_waiting = now_s + _UNKNOWN_S, True

    def update(self, facts: Facts) -> Signals:
        roll, now_s = facts.readings.sensors["roll"], facts.now_s
        stability, self.is_waiting = (
            facts.as_entered.stability if facts.as_entered else None,
            now_s < self._unknown_until_s,
        )
        if roll.health is not Health.OK or roll.value is None:
            self.heel_deg = None
            self._lately, self._measured = Window(_HELD_S[1]), Smoother(*_MEANS_S)
        elif (
            mean_deg := self._measured.add(now_s, roll.latest or 0.0)
        ) is not None and now_s - self._judged_s >= _EVERY_S:
            self._judged_s = now_s
            # For the screen it must not lag a sudden heel: it lies within what she has just rolled through.
            least_deg, most_deg = self._lately.extremes(now_s)
            self.heel_deg = min(max(mean_deg, least_deg), most_deg)
        too_far = None if facts.is_aground else self._too_far(roll, stability, now_s)
        self._is_heeled = bool(facts.alerts & _ALERTS or (too_far and too_far.margin < CAUTION_MARGIN))
        return {SignalKey.HEEL: too_far}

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
