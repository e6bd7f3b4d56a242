"""Finds a load cell that may be stuck at zero.

Many sound indicators show exactly nought while nothing hangs, so that alone proves nothing. Only its own past tells.
"""

import math
from collections import deque
from itertools import pairwise

_STILL_S, _LEAST_REPEATS = 20.0, 10
_TREMBLED_S, _LEAST_CHANGES = 60.0, 15
_LEAP_SHARE = 0.1  # of its greatest load


class StuckAtRest:
    """It has stopped dead, though it used to tremble with nothing on it, or straight from a load that swung."""

    def __init__(self, full_t: float, rests_below_t: float) -> None:
        self.is_found = False
        self.value = math.nan
        self._leap_t, self._rests_below_t = _LEAP_SHARE * full_t, rests_below_t
        self._changes: deque[tuple[float, float]] = deque(maxlen=_LEAST_CHANGES)  # each time, and the value before
        self._repeats = 0

    def hear(self, value: float, now_s: float) -> None:
        changes = self._changes
        if value != self.value:
            changes.append((now_s, self.value))
            self.value, self._repeats, self.is_found = value, 0, False
        elif len(changes) == _LEAST_CHANGES and value < self._rests_below_t and not self.is_found:
            self._repeats += 1
            (first_s, _), (stopped_s, last_t) = changes[0], changes[-1]
            if self._repeats >= _LEAST_REPEATS and now_s - stopped_s >= _STILL_S and stopped_s - first_s <= _TREMBLED_S:
                # One that is settling after a lift only falls.
                values = [each_t for _, each_t in changes]
                rises = sum(later > earlier for earlier, later in pairwise(values))
                trembled = max(values) < self._rests_below_t and rises >= _LEAST_CHANGES // 3
                self.is_found = trembled or last_t - value >= self._leap_t
