"""Tells one trip from the next, by where she lies. It needs no chart of ports and no calendar."""

import math
from typing import Any

Position = tuple[float, float]
_BERTH_NM = 0.11  # 200 m: she may swing at a mooring, or shift to the ice plant
_STAY_S = 2 * 3600.0  # longer than she holds one spot to haul


def distance_nm(one: Position, other: Position) -> float:
    """Between places not far apart."""
    east_deg = (other[1] - one[1] + 180) % 360 - 180
    return 60 * math.hypot(other[0] - one[0], east_deg * math.cos(math.radians(one[0])))


class TripDetector:
    def __init__(self, memory: dict[str, Any] | None, now_s: float) -> None:
        memory = memory or {}
        self.is_in: bool = memory.get("is_in", False)
        self._spot: Position | None = memory.get("spot")
        self._seen_s = now_s
        # The daemon's clock starts again with the computer, which was off for nobody knows how long.
        self._since_s: float | None = memory.get("since_s") if now_s >= memory.get("seen_s", 0.0) else None

    def save(self) -> dict[str, Any]:
        return {"is_in": self.is_in, "spot": self._spot, "since_s": self._since_s, "seen_s": self._seen_s}

    def update(self, position_deg: Position | None, now_s: float) -> list[dict[str, Any]]:
        self._seen_s = now_s
        if position_deg is None:
            return []
        if self._spot is None or distance_nm(self._spot, position_deg) > _BERTH_NM:
            self._spot, self._since_s = position_deg, now_s
            return self._depart()
        if self._since_s is None:
            return self._arrive("switched_off")
        return self._arrive("lay_still") if now_s - self._since_s >= _STAY_S else []

    def landed(self, position_deg: Position | None) -> list[dict[str, Any]]:
        """With no position, nothing else would tell when the next trip begins."""
        self._spot = position_deg
        return self._arrive("landed") + ([] if position_deg else self._depart())

    def _arrive(self, cause: str) -> list[dict[str, Any]]:
        was_in, self.is_in = self.is_in, True
        return [] if was_in else [{"kind": "arrival", "cause": cause}]

    def _depart(self) -> list[dict[str, Any]]:
        was_in, self.is_in = self.is_in, False
        return [{"kind": "departure"}] if was_in else []
