"""Counts the boxes that cross a deck scale."""

from collections import deque
from statistics import median

# As shares of a full box. The gap between them is wider than heave can swing a weight.
_ON_ABOVE, _OFF_BELOW = 0.25, 0.1
_LEAST_STAY_S = 0.5
_MOST_SAMPLES = 1000


class BoxScale:
    """A scale repeats one box many times a second, so a box is a load and a return to zero."""

    def __init__(self) -> None:
        self._on_since_s: float | None = None
        self._weights_t: deque[float] = deque(maxlen=_MOST_SAMPLES)

    def update(self, mass_t: float, box_t: float, now_s: float) -> float | None:
        """The weight of a box that has just been taken off."""
        if mass_t > _ON_ABOVE * box_t:
            self._on_since_s = now_s if self._on_since_s is None else self._on_since_s
            self._weights_t.append(mass_t)
        elif mass_t < _OFF_BELOW * box_t and self._on_since_s is not None:
            weight_t = median(self._weights_t) if now_s - self._on_since_s >= _LEAST_STAY_S else None
            self._on_since_s = None
            self._weights_t.clear()
            return weight_t
        return None
