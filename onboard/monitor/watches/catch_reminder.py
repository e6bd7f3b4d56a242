"""Notices that she has been fishing while nothing was entered."""

import math
from collections.abc import Mapping
from typing import Any, TypedDict

from onboard.monitor.alerts.board import Signal
from onboard.monitor.alerts.keys import AlertKey, SignalKey
from onboard.monitor.commands import Command, Land
from onboard.monitor.evidence.berth import MOORED_KN
from onboard.monitor.loading.catch_reconciler import CatchReconciler
from onboard.monitor.loading.tracker import LoadingTracker
from onboard.monitor.watches.watch import Facts, Signals, Watch
from onboard.words.phrases import Figure, Phrase

_WORKING_KN = (MOORED_KN, 4.5)  # faster she is steaming
_WORKED_S, _LIFT_COUNTS = 20 * 60.0, 10  # a minute with a load on the block tells as much as ten at slow speed
_GRACE_S, _LONGEST_TOW_S, _FORGOTTEN_S = 10 * 60.0, 4 * 3600.0, 2 * 3600.0
_WORTH_ENTERING, _CANNOT_WAIT = 0.005, 0.05  # of her lightship
_LONGEST_STEP_S = 5.0


class _Saved(TypedDict):
    reminded: bool


class CatchReminder(Watch):
    """How long she has worked since catch was last counted."""

    name = Phrase("Catch reminder")

    def __init__(self, tracker: LoadingTracker, reconciler: CatchReconciler, lightship_t: float) -> None:
        self._tracker, self._reconciler, self._lightship_t = tracker, reconciler, lightship_t
        self._has_landed = False  # until she next steams, the block is only unloading her
        self._worked_s, self._is_due = 0.0, False
        self._began_s = self._recorded_s = self._last_worked_s = self._updated_s = -math.inf

    def save(self) -> _Saved:
        return {"reminded": self._is_due}

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        self._is_due = saved["reminded"]

    def apply(self, command: Command, now_s: float) -> None:
        self._has_landed |= isinstance(command, Land)

    def acknowledged(self, keys: frozenset[AlertKey]) -> None:
        if AlertKey.CATCH_UNRECORDED in keys:
            self._dismiss()

    def update(self, facts: Facts) -> Signals:
        if facts.assessment is None:
            return {}
        # Stopped at sea she may only be drifting, so that counts if she shows a weight, or has no way to show one.
        may_brail = not facts.found.is_empty or facts.readings.value("pitch") is None
        is_at_sea = facts.readings.position_deg is not None and not (facts.is_at_berth or facts.is_in_port)
        is_brailing = facts.lies_still and may_brail and is_at_sea and not self._has_landed
        lifting = facts.assessment.lifts and not facts.assumed
        due = self._follow(facts.readings.value("speed"), lifting, is_brailing, facts.now_s)
        return {SignalKey.UNRECORDED: due if due and self._tracker.has_entered_catch else None}

    def _dismiss(self) -> None:
        self._worked_s, self._is_due = 0.0, False

    def _follow(self, speed_kn: float | None, lifting: bool, is_brailing: bool, now_s: float) -> Signal | None:
        if self._reconciler.recorded_s > self._recorded_s or (
            not self._is_due and now_s - self._last_worked_s > _FORGOTTEN_S
        ):
            self._dismiss()
        self._recorded_s = self._reconciler.recorded_s
        step_s, self._updated_s = min(now_s - self._updated_s, _LONGEST_STEP_S), now_s
        self._has_landed &= speed_kn is not None and speed_kn < _WORKING_KN[0]
        is_slow = speed_kn is not None and _WORKING_KN[0] <= speed_kn <= _WORKING_KN[1]
        if (lifting and not self._has_landed) or is_slow or is_brailing:
            self._began_s = self._began_s if self._worked_s else now_s
            self._worked_s += step_s * (_LIFT_COUNTS if lifting else 1)
            self._last_worked_s = now_s
        finished = now_s - self._last_worked_s >= _GRACE_S or now_s - self._began_s >= _LONGEST_TOW_S
        self._is_due |= finished and self._worked_s >= _WORKED_S

        feed, mass_t = self._reconciler.unentered() or (None, 0.0)
        finished = now_s - self._reconciler.moved_s >= _GRACE_S / 2
        if feed and mass_t >= (_WORTH_ENTERING if finished else _CANNOT_WAIT) * self._lightship_t:
            return Signal(
                Phrase("{name} shows {mass} stowed, and none was entered.", name=feed.name, mass=Figure(mass_t, "t", 1))
            )
        return Signal(Phrase("She has been fishing, and nothing was entered.")) if self._is_due else None
