"""Keeps a flood on one port or topic from taking the time of the others."""

import math

from onboard.words.phrases import Phrase

FLOODED = Phrase("too much data; some is dropped")
_GRACE_S = 1.0
_TRICKLE, _TRICKLE_GRACE_S = 0.1, 0.1  # decoding at the full limit would slow the monitor
_REPORTED_S = 5.0  # long enough to be read on the screen


class Throttle:
    """Admits everything up to a rate. While more than that is offered, it admits only a trickle."""

    def __init__(self, per_s: float) -> None:
        self._per_s = per_s
        self._offered_until_s = self._trickled_until_s = self._refused_s = -math.inf
        self._asked_s = math.inf

    def admits(self, count: float, now_s: float, is_behind: bool = False) -> bool:
        """While its reader is behind, time pays for nothing. A slow reader would never see the rate that is offered."""
        cost_s = count / self._per_s
        self._offered_until_s += max(now_s - self._asked_s, 0) if is_behind else 0
        self._asked_s = now_s
        self._offered_until_s = min(max(self._offered_until_s, now_s) + cost_s, now_s + 2 * _GRACE_S)
        if self._offered_until_s <= now_s + _GRACE_S:
            return True
        if self._trickled_until_s > now_s + _TRICKLE_GRACE_S:
            self._refused_s = now_s
            return False
        self._trickled_until_s = max(self._trickled_until_s, now_s) + min(cost_s / _TRICKLE, 2 * _GRACE_S)
        return True

    def is_flooded(self, now_s: float) -> bool:
        return now_s - self._refused_s < _REPORTED_S
