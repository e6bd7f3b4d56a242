"""The small heel at which she first lay on this heading, before anything was found.

It may be a weight, and then all of a later heel is real. It may be the wind or the sensor's level, and then only the
change is. Nothing can tell which, so it is never taken off what she is judged by.
"""

import math

from onboard.monitor.inputs.filters import Window

_MEAN_S, _KEPT_S, _MOST_DEG = 60.0, 3600.0, 0.8
_NEW_HEADING_DEG, _NEW_LIST_DEG = 30.0, 0.5


class FirstHeel:
    def __init__(self, heel_deg: float = 0.0) -> None:
        self.heel_deg = heel_deg
        self._mean = None if heel_deg else Window(_MEAN_S)  # while it is being taken
        self._began: tuple[float, float | None, float] | None = None  # when, on what heading, and with what list

    def update(self, heel_deg: float, is_found: bool, heading_deg: float | None, list_deg: float, now_s: float) -> None:
        began_s, on_deg, with_deg = self._began = self._began or (now_s, heading_deg, list_deg)
        turned_deg = 0.0 if on_deg is None or heading_deg is None else math.remainder(heading_deg - on_deg, 360)
        is_due = self._mean is not None if is_found else now_s - began_s > _KEPT_S
        if is_due or abs(turned_deg) > _NEW_HEADING_DEG or abs(list_deg - with_deg) > _NEW_LIST_DEG:
            self.heel_deg, self._mean, self._began = 0.0, Window(_MEAN_S), None
        elif self._mean:
            self._mean.add(now_s, heel_deg)
            if self._mean.filled(now_s) == 1:
                self.heel_deg = round(min(max(self._mean.mean(now_s), -_MOST_DEG), _MOST_DEG), 1)
                self._mean = None
