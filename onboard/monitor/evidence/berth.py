"""Whether she lies at a berth, which sensors were switched off there, and whether she has dried out."""

import math
from collections.abc import Mapping
from typing import Any, TypedDict

from onboard.monitor.commands import Acknowledge, Command, Silence
from onboard.monitor.evidence.stillness import Stillness
from onboard.monitor.inputs.readings import Health, Readings
from onboard.monitor.part import Part
from onboard.monitor.position.trip_detector import Position, distance_nm

MOORED_KN, _LEAVES_KN, _SWINGS_NM = 0.5, 1.2, 0.05
_MADE_FAST_S, _UNCHARTED_S = 60.0, 600.0  # in known shelter; and anywhere else that is as calm as a harbour
_QUIET_DEG, _HARBOUR_DEG, _ROLLS_DEG = 0.7, 0.25, 1.8
_TAKES_GROUND, _STAYS_AGROUND = (0.05, 3.0), (0.1, 6.0)  # the roll, and the standard errors beyond it
_LIES_OVER_DEG = 1.5
_CLOSING_DOWN_S = 4.0
_TRIM_AGROUND_DEG, _TRIM_A_HEEL = 1.0, 0.35  # a boat that trims more than this as she heels may be filling


class _Berth(TypedDict):
    spot: Position | None
    afloat_deg: tuple[float, float | None] | None


class _Saved(TypedDict):
    berth: _Berth | None


class Berth(Part):
    """All of this is our own judgement. Only evidence that she has left ends it, since her GPS may be off too."""

    def __init__(self) -> None:
        self.is_at_berth = self.is_aground = False
        self.switched_off: frozenset[str] = frozenset()  # feeds
        self._spot: Position | None = None
        self._still_since_s: float | None = -math.inf  # so a monitor that starts at a berth knows it at once
        self._stillness = Stillness()
        self._afloat_deg: tuple[float, float | None] | None = None  # her heel and pitch when she was last seen to move
        self._lost_before: frozenset[str] = frozenset()
        self._is_blind = False

    def save(self) -> _Saved:
        return {"berth": {"spot": self._spot, "afloat_deg": self._afloat_deg} if self.is_at_berth else None}

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        if berth := saved["berth"]:
            self.is_at_berth, self._spot, self._afloat_deg = True, berth["spot"], berth["afloat_deg"]

    def apply(self, command: Command, now_s: float) -> None:
        """With no sensor left to tell, a crew at work is taken to be putting to sea."""
        if self._is_blind and not isinstance(command, Acknowledge | Silence):
            self._leave()

    def update(self, readings: Readings, is_sheltered: bool, list_deg: float, now_s: float) -> None:
        speed_kn, position_deg = readings.value("speed"), readings.position_deg
        self._is_blind = position_deg is None and speed_kn is None and readings.value("roll") is None
        has_shifted = bool(position_deg and self._spot and distance_nm(self._spot, position_deg) > _SWINGS_NM)
        if has_shifted or (speed_kn or 0.0) >= (_LEAVES_KN if self.is_at_berth else MOORED_KN):
            self._leave()
        elif speed_kn is not None or self.is_at_berth:
            self._spot = self._spot or position_deg
            self._still_since_s = now_s if self._still_since_s is None else self._still_since_s
            self._stillness.add(readings.sensors["roll"].samples)
            self._follow_roll(readings, is_sheltered, now_s - self._still_since_s, now_s)
        silent = frozenset(key for key, sensor in readings.sensors.items() if sensor.health is Health.STALE)
        self._lost_before = self._lost_before & silent if self.is_at_berth else silent
        off = silent - self._lost_before
        # Boats sink at the quay, so a bilge's sensor counts as switched off only together with something else.
        heard_s = (readings.sensors[key].good_at_s for key in ("roll", "latitude"))
        is_closing_down = any(at_s is not None and now_s - at_s > _CLOSING_DOWN_S for at_s in heard_s)
        is_alone = not is_closing_down and all(key.startswith("bilges.") for key in off)
        self.switched_off = frozenset() if is_alone else off
        self.is_aground = self.is_at_berth and self._has_dried_out(readings, list_deg)

    def _leave(self) -> None:
        if self._still_since_s is not None or self.is_at_berth:
            self.is_at_berth, self._stillness = False, Stillness()
            self._spot = self._still_since_s = self._afloat_deg = None

    def _follow_roll(self, readings: Readings, is_sheltered: bool, still_s: float, now_s: float) -> None:
        roll_deg = self._stillness.roll_deg
        if self.is_at_berth:
            self.is_at_berth = (roll_deg or 0.0) < _ROLLS_DEG
        elif is_sheltered:
            is_quiet = readings.value("roll") is None if roll_deg is None else roll_deg < _QUIET_DEG
            self.is_at_berth = still_s >= _MADE_FAST_S and is_quiet
        elif math.isinf(still_s):
            self._still_since_s = now_s if readings.position_deg else self._still_since_s
        else:
            self.is_at_berth = still_s >= _UNCHARTED_S and roll_deg is not None and roll_deg < _HARBOUR_DEG

    def _has_dried_out(self, readings: Readings, list_deg: float) -> bool:
        """She has lain over without moving at all. A boat that floats always moves a little."""
        heel_deg, pitch_deg = readings.value("roll"), readings.value("pitch")
        if heel_deg is None or self._stillness.roll_deg is None:
            return self.is_aground
        if not self._stillness.is_below(*(_STAYS_AGROUND if self.is_aground else _TAKES_GROUND)):
            self._afloat_deg = heel_deg, pitch_deg
            return False
        self._afloat_deg = from_deg, from_pitch_deg = self._afloat_deg or (list_deg, pitch_deg)
        over_deg = abs(heel_deg - from_deg)
        trimmed_deg = 0.0 if pitch_deg is None or from_pitch_deg is None else abs(pitch_deg - from_pitch_deg)
        return over_deg >= _LIES_OVER_DEG and trimmed_deg < _TRIM_AGROUND_DEG + _TRIM_A_HEEL * over_deg
