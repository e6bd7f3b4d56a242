"""Counts the boxes that cross a deck scale."""

from collections import deque
from statistics import median

_ON_ABOVE = 0.25  # of a full box, over the empty scale
_OFF_BELOW = 0.3  # of the most that this box has read: further down than heave can swing it
_LEAST_STAY_S = 0.5
_MOST_SAMPLES = 1000


class BoxScale:
    """A scale repeats one box many times a second, so a box is a step up and down again. Slush may move its zero."""

    def __init__(self) -> None:
        self._empty_t = 0.0
        self._on_since_s: float | None = None
        self._weights_t: deque[float] = deque(maxlen=_MOST_SAMPLES)

    def update(self, mass_t: float, box_t: float, now_s: float) -> float | None:
        """The weight of a box that has just been taken off."""
        over_t = mass_t - self._empty_t
        if self._on_since_s is None:
            if over_t > _ON_ABOVE * box_t:
                self._on_since_s = now_s
                self._weights_t = deque([over_t], _MOST_SAMPLES)
            self._empty_t = min(self._empty_t, max(mass_t, 0.0))
            return None
        if over_t >= _OFF_BELOW * (most_t := max(self._weights_t)):
            self._weights_t.append(over_t)
            return None
        stayed_s, self._on_since_s, self._empty_t = now_s - self._on_since_s, None, max(mass_t, 0.0)
        return (
            median(each_t for each_t in self._weights_t if each_t > _OFF_BELOW * most_t)
            if stayed_s >= _LEAST_STAY_S
            else None
        )
