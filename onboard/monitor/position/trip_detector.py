"""Tells one trip from the next, by where she lies. It needs no chart of ports and no calendar."""

import math
from collections.abc import Mapping
from typing import Any, TypedDict

from onboard.json_types.records import Passage
from onboard.monitor.part import Part

Position = tuple[float, float]
_BERTH_NM = 0.11  # 200 m: she may swing at a mooring, or shift to the ice plant
_STAY_S = 2 * 3600.0  # longer than she holds one spot to haul


def distance_nm(one: Position, other: Position) -> float:
    """Between places not far apart."""
    east_deg = (other[1] - one[1] + 180) % 360 - 180
    return 60 * math.hypot(other[0] - one[0], east_deg * math.cos(math.radians(one[0])))


class _Berth(TypedDict):
    is_in: bool
    spot: Position | None
    since_s: float | None
    seen_s: float


class _Saved(TypedDict):
    harbour: _Berth


class TripDetector(Part):
    """Whether she is in port, and how long she has lain in one spot."""

    def __init__(self, now_s: float) -> None:
        self.is_in = False
        self._spot: Position | None = None
        self._since_s: float | None = None
        self._seen_s = now_s

    def save(self) -> _Saved:
        return {"harbour": {"is_in": self.is_in, "spot": self._spot, "since_s": self._since_s, "seen_s": self._seen_s}}

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        berth = saved["harbour"] or {}
        self.is_in, self._spot, self._seen_s = berth.get("is_in", False), berth.get("spot"), now_s
        # The daemon's clock starts again with the computer, which was off for nobody knows how long.
        self._since_s = berth.get("since_s") if now_s >= berth.get("seen_s", 0.0) else None

    def update(self, position_deg: Position | None, now_s: float) -> list[Passage]:
        self._seen_s = now_s
        if position_deg is None:
            return []
        if self._spot is None or distance_nm(self._spot, position_deg) > _BERTH_NM:
            self._spot, self._since_s = position_deg, now_s
            return self._depart()
        if self._since_s is None:
            return self._arrive("switched_off")
        return self._arrive("lay_still") if now_s - self._since_s >= _STAY_S else []

    def landed(self, position_deg: Position | None) -> list[Passage]:
        """With no position, nothing else would tell when the next trip begins."""
        self._spot = position_deg
        return self._arrive("landed") + ([] if position_deg else self._depart())

    def _arrive(self, cause: str) -> list[Passage]:
        was_in, self.is_in = self.is_in, True
        return [] if was_in else [{"kind": "arrival", "cause": cause}]

    def _depart(self) -> list[Passage]:
        was_in, self.is_in = self.is_in, False
        return [{"kind": "departure"}] if was_in else []
