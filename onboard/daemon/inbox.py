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
_NO_RANGE = math.inf, -math.inf
_SPELL_S, _SPELLS = 10.0, 3
_LEEWAY = 0.25  # of a range: noise keeps setting new records
# How the quantities begin that wander all day, and raise no alarm within a step.
_NEVER_NEWS = "latitude", "longitude", "course", "heading", "speed", "water_speed", "wind", "apparent_wind", "depth"
_NEAR_URGENT = 0.75  # of the urgent heel, since a sensor may have an offset
_EXPECTANT_S = 1.0
_MOST_WAITING, _MOST_SOURCES = 50, 1024


class Inbox:
    """A value is no news if its source gave much the same in earlier spells, and nothing was urgent since."""

    def __init__(
        self, wake: Callable[[], object], urgent_heel_deg: float, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._wake, self._clock = wake, clock
        self._most_usual_deg = _NEAR_URGENT * urgent_heel_deg
        self._waiting: deque[tuple[float, Delivery]] = deque()
        self._usual: _Ranges = {}
        self._spells: deque[_Ranges] = deque(maxlen=_SPELLS + 2)
        self._spell_ends_s = self._news_s = -math.inf
        self.has_news = False  # that waits to be handed over

    def put(self, delivery: Delivery) -> None:
        """From any thread."""
        self._waiting.append((now_s := self._clock(), delivery))
        if len(self._waiting) >= _MOST_WAITING or not self._is_usual(delivery):
            self._news_s = now_s
            if not self.has_news:
                self.has_news = True
                self._wake()

    def expects_news(self) -> bool:
        """What has just come may be the first sample of a lift, so the next should not be kept waiting."""
        return self._clock() - self._news_s < _EXPECTANT_S

    def now_s(self) -> float:
        """The monitor's clock. It stands at the oldest waiting delivery, so each keeps the time at which it came."""
        return self._waiting[0][0] if self._waiting else self._clock()

    def hand_over(self, take: Callable[[Delivery], None]) -> None:
        """Only those that are waiting now, so that a flood cannot hold the loop."""
        self.has_news = False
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
        self._usual.clear()
        self._spells.clear()

    def _is_usual(self, delivery: Delivery) -> bool:
        for each in delivery.decoded.readings:
            least, most = self._usual.get((delivery.link, each.quantity, each.source), _NO_RANGE)
            if not ((each.value is not None and least <= each.value <= most) or each.quantity.startswith(_NEVER_NEWS)):
                return False
        return bool(delivery.decoded.readings) and not delivery.trouble

    def _learn(self, delivery: Delivery, came_s: float) -> None:
        if came_s >= self._spell_ends_s or not self._spells:
            self._spells.append({})
            self._spell_ends_s = came_s + _SPELL_S
            # The last whole spell is not used yet: the first sample of a lift may be in it.
            self._usual = self._widened(list(self._spells)[:-2])
        ranges = self._spells[-1]
        for each in delivery.decoded.readings:
            if (value := each.value) is not None and len(ranges) < _MOST_SOURCES:
                least, most = ranges.get(key := (delivery.link, each.quantity, each.source), _NO_RANGE)
                if not least <= value <= most:
                    ranges[key] = min(least, value), max(most, value)

    def _widened(self, spells: list[_Ranges]) -> _Ranges:
        """The top of a large roll is always news, as it would be over by the next step."""
        widened = {}
        for key in {key for spell in spells for key in spell}:
            ends = [end for spell in spells for end in spell.get(key, ())]
            leeway, most = _LEEWAY * (max(ends) - min(ends)), self._most_usual_deg if key[1] == "roll_deg" else math.inf
            widened[key] = max(min(ends) - leeway, -most), min(max(ends) + leeway, most)
        return widened
