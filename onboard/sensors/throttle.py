"""Keeps a flood on one port or topic from taking the time of the others."""

import math

from onboard.words.phrases import Words

FLOODED = Words("too much data; some is dropped")
_BURST_S = 2.0
_REPORTED_S = 5.0  # long enough to be read on the screen


class Throttle:
    def __init__(self, per_s: float) -> None:
        self._per_s = per_s
        self._paid_until_s = self._refused_s = -math.inf

    def admits(self, count: float, now_s: float) -> bool:
        if self._paid_until_s > now_s + _BURST_S:
            self._refused_s = now_s
            return False
        self._paid_until_s = max(self._paid_until_s, now_s) + count / self._per_s
        return True

    def is_flooded(self, now_s: float) -> bool:
        return now_s - self._refused_s < _REPORTED_S
