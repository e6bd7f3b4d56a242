"""Keeps the last minutes of her heave, pitch and roll, with her speed and heading meanwhile."""

from array import array
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from onboard.physics import Floats

WINDOW_S, LEAST_S = 1800.0, 480.0
_CLOSEST_S = 0.15  # so that no sensor, however fast, can fill the memory


class Series(NamedTuple):
    times_s: Floats
    values: Floats


@dataclass(frozen=True, eq=False)
class Motions:
    """Any of them may be empty."""

    heave_m: Series
    acceleration_m_s2: Series
    pitch_deg: Series
    roll_deg: Series
    speed_kn: Series
    heading_deg: Series


class SeriesLog:
    """One quantity. Samples that come close together are kept as their mean."""

    def __init__(self) -> None:
        self._times_s, self._values = array("d"), array("d")
        self._merged, self._first_s = 0, 0.0

    @property
    def length_s(self) -> float:
        return self._times_s[-1] - self._times_s[0] if self._times_s else 0.0

    def extend(self, samples: Iterable[tuple[float, float]]) -> None:
        times_s, values = self._times_s, self._values
        for time_s, value in samples:
            if times_s and time_s - self._first_s < _CLOSEST_S:
                self._merged += 1
                times_s[-1] += (time_s - times_s[-1]) / self._merged
                values[-1] += (value - values[-1]) / self._merged
            else:
                self._merged, self._first_s = 1, time_s
                times_s.append(time_s)
                values.append(value)

    def forget_before(self, time_s: float) -> None:
        count = bisect_left(self._times_s, time_s)
        del self._times_s[:count], self._values[:count]

    def series(self) -> Series:
        return Series(np.array(self._times_s), np.array(self._values))
