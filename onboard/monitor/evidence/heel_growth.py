"""Tells a heel that grows from her rolling. All of it is our own judgement."""

import math
from collections import deque
from typing import NamedTuple

from onboard.monitor.inputs.filters import Mean, Window

_QUICK_S = 2.0
_ORDINARY_DEG_S = 0.4  # at its steepest, when she hauls over to 5° in 20 s
_SIGMAS, _SWUNG_BACK = 4.0, 1.3
_LEARNS_S, _FORGETS_S, _LAG_S, _SWINGS_S = 20.0, 240.0, 10.0, 20.0


class Growth(NamedTuple):
    heel_deg: float  # to starboard
    rate_deg_s: float  # further over


class HeelGrowth:
    """It looks twice: over two seconds, which is the sooner in a calm, and over a whole roll, which is in a sea."""

    def __init__(self, period_s: float) -> None:
        self._before, self._past = Window(period_s), deque[tuple[float, float]]()
        self._ago_s = period_s / 2 + _QUICK_S
        self._looks = [_Look(mean_s, self._ago_s + (period_s - mean_s) / 2) for mean_s in (_QUICK_S, period_s)]

    def add(self, heel_deg: float, allowed_deg: float, now_s: float) -> Growth | None:
        """None unless it is beyond her rolling, ordinary hauling and `allowed_deg`, all together."""
        self._before.add(now_s, heel_deg)
        if self._before.filled(now_s) < 1:
            return None
        self._past.append((now_s, self._before.mean(now_s)))
        if now_s - self._past[0][0] < self._ago_s:
            return None
        while now_s - self._past[1][0] >= self._ago_s:
            self._past.popleft()
        found = [look.add(heel_deg, self._past[0][1], allowed_deg, now_s) for look in self._looks]
        return max(filter(None, found), key=lambda growth: growth.rate_deg_s, default=None)


class _Look:
    """A running mean, against how she lay `span_s` before it."""

    def __init__(self, mean_s: float, span_s: float) -> None:
        self._mean, self._span_s = Window(mean_s), span_s
        self._swings = Window(_SWINGS_S)
        self._unlearnt: deque[tuple[float, float]] = deque()  # so that a snag is not learnt as her rolling
        self._squares, self._usual_deg = Mean(_FORGETS_S), 0.0
        self._began_s = math.inf

    def add(self, heel_deg: float, before_deg: float, allowed_deg: float, now_s: float) -> Growth | None:
        self._mean.add(now_s, heel_deg)
        self._began_s = min(self._began_s, now_s)
        grown_deg = self._mean.mean(now_s) - before_deg
        self._swings.add(now_s, grown_deg)
        self._unlearnt.append((now_s, grown_deg))
        while now_s - self._unlearnt[0][0] > _LAG_S:
            at_s, then_deg = self._unlearnt.popleft()
            self._usual_deg = math.sqrt(self._squares.add(at_s, then_deg**2).real)
        side = math.copysign(1, heel_deg)
        if now_s - self._began_s < _LEARNS_S or side * grown_deg <= _ORDINARY_DEG_S * self._span_s:
            return None
        # A roll that builds, as in a wake or a turn into a beam sea, has just swung as far the other way.
        back_deg = max(-side * each for each in self._swings.extremes(now_s))
        rolled_deg = max(_SIGMAS * self._usual_deg, _SWUNG_BACK * back_deg)
        if side * grown_deg <= _ORDINARY_DEG_S * self._span_s + rolled_deg + allowed_deg:
            return None
        return Growth(heel_deg, side * grown_deg / self._span_s)
