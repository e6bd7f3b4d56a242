"""Holds what the sensors deliver until the next step, unless it may be news.

Waking the daemon for each line would cost more than all its calculations. A wrong guess here delays a reading by one
step at most.
"""

import logging
import math
import time
from collections import deque
from collections.abc import Callable

from onboard.sensors.reading import Delivery

log = logging.getLogger(__name__)

_Ranges = dict[tuple[str, str, str], tuple[float, float]]  # by link, quantity and source
_SPELL_S = 10.0
_MOST_WAITING, _MOST_SOURCES = 50, 1024


class Inbox:
    """A value is no news if its source gave both more and less in an earlier spell, and nothing was urgent since."""

    def __init__(self, wake: Callable[[], object], clock: Callable[[], float] = time.monotonic) -> None:
        self._wake, self._clock = wake, clock
        self._waiting: deque[tuple[float, Delivery]] = deque()
        self.expect_anything()

    def put(self, delivery: Delivery) -> None:
        """From any thread."""
        self._waiting.append((self._clock(), delivery))
        if len(self._waiting) >= _MOST_WAITING or not self._is_usual(delivery):
            self._wake()

    def now_s(self) -> float:
        """The monitor's clock. It stands at the oldest waiting delivery, so each keeps the time at which it came."""
        return self._waiting[0][0] if self._waiting else self._clock()

    def hand_over(self, take: Callable[[Delivery], None]) -> None:
        """Only those that are waiting now, so that a flood cannot hold the loop."""
        for _ in range(len(self._waiting)):
            came_s, delivery = self._waiting[0]
            try:
                self._learn(delivery, came_s)
                take(delivery)
            except Exception:  # it must cost neither the other readings, nor the step or command that waits for them
                log.exception("A reading from %s could not be taken", delivery.link)
            finally:
                self._waiting.popleft()

    def expect_anything(self) -> None:
        # The last whole spell is not used yet: the first sample of a lift may be in it.
        self._usual: _Ranges = {}
        self._last: _Ranges = {}
        self._present: _Ranges = {}
        self._spell_ends_s = -math.inf

    def _is_usual(self, delivery: Delivery) -> bool:
        for each in delivery.decoded.readings:
            least, most = self._usual.get((delivery.link, each.quantity, each.source), (math.inf, -math.inf))
            if each.value is None or not least <= each.value <= most:
                return False
        return bool(delivery.decoded.readings) and not delivery.trouble

    def _learn(self, delivery: Delivery, came_s: float) -> None:
        if came_s >= self._spell_ends_s:
            self._usual, self._last, self._present = self._last, self._present, {}
            self._spell_ends_s = came_s + _SPELL_S
        for each in delivery.decoded.readings:
            if (value := each.value) is not None and len(self._present) < _MOST_SOURCES:
                key = delivery.link, each.quantity, each.source
                least, most = self._present.get(key, (value, value))
                self._present[key] = min(least, value), max(most, value)
