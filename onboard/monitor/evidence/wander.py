"""How far the sea alone moves her mean trim.

Waves that she meets leave nothing in a mean of half a minute. Those that she keeps pace with tilt her for minutes.
"""

import cmath
import math
import statistics
from collections.abc import Sequence

from onboard.monitor.inputs.filters import Mean
from onboard.monitor.inputs.readings import Readings
from onboard.physics import GRAVITY_M_S2, KNOT_M_S

_LOOKS_APART = 5
_LEAST_DEG, _AT_FIRST_DEG, _KEEPS_PACE_DEG = 0.02, 0.1, 0.04
_FROUDE_NUMBERS = 0.22, 0.42  # from the first, waves long enough to pitch her may keep pace with her
_PITCH_SHARE, _PITCH_MEAN_S = 0.17, 60.0
_NEW_KN, _NEW_DEG, _KNOWN_AFTER_S = 1.0, 30.0, 180.0


class Wander:
    """Its size is a standard deviation."""

    def __init__(self, length_m: float) -> None:
        self._length_m, self._pitch_deg2 = length_m, Mean(_PITCH_MEAN_S)
        self._possible_deg = 0.0
        self._way = -math.inf, 1 + 0j, -math.inf  # her speed and heading, and since when

    def update(self, readings: Readings, speed_kn: float, now_s: float) -> None:
        pitch = readings.sensors["pitch"]
        pitch_deg2 = self._pitch_deg2.add(now_s, ((pitch.latest or 0.0) - (pitch.value or 0.0)) ** 2).real
        (least, most), froude_number = _FROUDE_NUMBERS, speed_kn * KNOT_M_S / math.sqrt(GRAVITY_M_S2 * self._length_m)
        pace = min(max((froude_number - least) / (most - least), 0.0), 1.0)
        self._possible_deg = _PITCH_SHARE * pace * math.sqrt(pitch_deg2)
        heading = cmath.rect(1, math.radians(readings.heading_deg or 0.0))
        if abs(speed_kn - self._way[0]) > _NEW_KN or abs(cmath.phase(heading / self._way[1])) > math.radians(_NEW_DEG):
            self._way = speed_kn, heading, now_s

    def size_deg(self, trims_deg: Sequence[float], now_s: float | None) -> float:
        """From her last means, in which a steady growth counts for nothing and one step for little.

        With a time, it also allows for a speed or heading too new to have shown its wander yet.
        """
        if (apart := min(_LOOKS_APART, len(trims_deg) // 3)) < 2:
            return max(_AT_FIRST_DEG, self._possible_deg)
        triples = zip(trims_deg, trims_deg[apart:], trims_deg[2 * apart :], strict=False)
        seen_deg = 1.48 * statistics.median(abs(first - 2 * mid + last) for first, mid, last in triples) / math.sqrt(6)
        is_new = now_s is not None and now_s - self._way[2] < _KNOWN_AFTER_S
        return max(seen_deg, _LEAST_DEG, self._possible_deg if is_new or seen_deg > _KEEPS_PACE_DEG else 0.0)
