"""Whether she moves at all, under the noise of her roll sensor.

Noise differs as much between one sample and the next as over a second and a half. Her own roll differs more over the
longer time, and a tide that lays her over adds almost nothing to either.
"""

import math
from collections import deque
from collections.abc import Iterable

_APART_S, _FORGETS_IN_S = 1.5, 45.0
_WILD_DEG = 3.0  # a corrupt sample then adds the same to both
_LEAST_SAMPLES = 8


class Stillness:
    def __init__(self) -> None:
        self._recent: deque[tuple[float, float]] = deque()
        self._weight = self._near_deg2 = self._far_deg2 = 0.0

    @property
    def roll_deg(self) -> float | None:
        """Roughly her root-mean-square roll; None until there are samples enough."""
        return math.sqrt(max(self._far_deg2 - self._near_deg2, 0.0)) if self._weight >= _LEAST_SAMPLES else None

    def is_below(self, roll_deg: float, sigmas: float) -> bool:
        """Or within so many standard errors of that."""
        error_deg2 = self._near_deg2 / math.sqrt(max(self._weight, 1.0))
        return self.roll_deg is not None and self.roll_deg**2 < roll_deg**2 + sigmas * error_deg2

    def add(self, samples: Iterable[tuple[float, float]]) -> None:
        recent = self._recent
        for time_s, roll_deg in samples:
            while len(recent) > 2 and time_s - recent[1][0] >= _APART_S:
                recent.popleft()
            if len(recent) >= 2 and time_s - recent[0][0] >= _APART_S:
                self._weight = self._weight * math.exp((recent[-1][0] - time_s) / _FORGETS_IN_S) + 1
                near_deg, far_deg = (min(abs(roll_deg - recent[at][1]), _WILD_DEG) for at in (-1, 0))
                self._near_deg2 += (near_deg**2 / 2 - self._near_deg2) / self._weight
                self._far_deg2 += (far_deg**2 / 2 - self._far_deg2) / self._weight
            recent.append((time_s, roll_deg))
