"""Finds a time stamp that does not advance. It needs no trust in our clock, nor in the sender's."""

import math
from collections import deque

from onboard.sensors.reading import DAY_MS

_CLOCK_STANDS_S = 100.0
_REMEMBERED = 4  # two sentences of one receiver may each be stuck at a time of its own


class Stamp:
    """A stamp with a date tells when the value was measured, so an old one counts as silence.

    A bare time of day may stand while its instrument still measures, as a motion sensor's does with no satellites.
    It counts only while the value stands too.
    """

    def __init__(self, timeout_s: float) -> None:
        self.is_stuck = False
        self.advanced_s = -math.inf
        self.seen_ms: deque[int] = deque(maxlen=_REMEMBERED)
        self._timeout_s = timeout_s
        self._stamped_s, self._value = -math.inf, math.nan

    def hear(self, stamp_ms: int | None, value: float, now_s: float) -> None:
        if stamp_ms is None:
            self.is_stuck = self.is_stuck and now_s - self._stamped_s <= self._timeout_s
            return
        is_dated = stamp_ms >= DAY_MS
        if stamp_ms not in self.seen_ms:
            self.seen_ms.append(stamp_ms)
            self.advanced_s = now_s
        elif not is_dated and abs(value - self._value) > 0:
            self.advanced_s = now_s
        self._stamped_s, self._value = now_s, value
        self.is_stuck = now_s - self.advanced_s > (
            self._timeout_s if is_dated else max(self._timeout_s, _CLOCK_STANDS_S)
        )
