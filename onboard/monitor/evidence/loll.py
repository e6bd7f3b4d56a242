"""Tells a loll from a pull. Gear holds her to one side; with water loose on deck she falls from side to side."""

import math

from onboard.monitor.inputs.filters import Window

_LEAST_DEG = 2.0
_LAY_S = 8.0  # on the side that she leaves: longer than half of any roll
_FALLS_IN_S, _FALLS_TO = 11.0, 0.6  # to that share of her heel on the other side. No load is swung across so fast
_UPRIGHT_S = 30.0


class Loll:
    """It ends only when she has come upright."""

    def __init__(self, is_found: bool = False) -> None:
        self.is_found = is_found
        self._lay: tuple[float, float] | None = None  # at what heel she last lay over, and when
        self._heels_deg = Window(_LAY_S)
        self._heeled_s: float | None = None

    def update(self, heel_deg: float, crew_deg: float, may_be_thrown: bool, now_s: float) -> None:
        """Her crew at the rail give `crew_deg`. A turn, a lift or a following wave may throw her over."""
        least_deg = max(_LEAST_DEG, crew_deg)
        if self._heeled_s is None or abs(heel_deg) >= _FALLS_TO * least_deg:
            self._heeled_s = now_s
        self.is_found &= now_s - self._heeled_s < _UPRIGHT_S
        if may_be_thrown:
            self._lay, self._heels_deg = None, Window(_LAY_S)
            return
        if self._lay:
            lay_deg, left_s = self._lay
            over_deg, far_deg = math.copysign(1, lay_deg) * heel_deg, max(least_deg, _FALLS_TO * abs(lay_deg))
            self.is_found |= over_deg <= -far_deg and now_s - left_s <= _FALLS_IN_S
            self._lay = (lay_deg, now_s) if over_deg >= far_deg else self._lay
        self._heels_deg.add(now_s, heel_deg)
        low_deg, high_deg = self._heels_deg.extremes(now_s)
        if self._heels_deg.filled(now_s) == 1 and max(low_deg, -high_deg) >= least_deg:
            self._lay = self._heels_deg.mean(now_s), now_s
