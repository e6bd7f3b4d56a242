"""Finds a value that stands still while the boat says that it should move."""

import math
from collections import defaultdict, deque
from collections.abc import Callable
from itertools import pairwise

from onboard.monitor.inputs.motion import Motion

FROZEN_AFTER_S = 90.0
_STOPPED_AFTER_S = 300.0  # with nothing but its own past against it
_COARSE_AFTER_S = 1800.0
_LEAST_REPEATS, _LEAST_FIX_REPEATS = 10, 6
_FINE_DEG, _COARSEST_DEG = 0.15, 2.0
_SPELL_S, _SPELLS, _LIVELY_STEPS = 10.0, 3, 4  # a spell holds over half of her longest roll
_NOTED_EVERY_S = 0.15
_WILD_SWINGS = 10.0
_SETTLES_S = 60.0  # she may stop rolling at once as she stops behind a breakwater
_FIXES_REMEMBERED = 3  # each sentence of one receiver may round the same fix in its own way


class Frozen:
    """Any value is frozen if it swung until the moment that it stopped, and she has moved since.

    Roll and pitch need no such past, unless their steps are too coarse to show the motion of a boat in flat water.
    """

    def __init__(self, motion: Motion, least_swing: float, is_attitude: bool, rests: Callable[[float], bool]) -> None:
        """`rests` tells the values at which it may well stand, such as that of a full tank."""
        self.is_found = False
        self.value, self.changed_s = math.nan, -math.inf
        self.repeats = 0
        self.step = 0.0  # the greatest that divides every change so far
        self._motion, self._least_swing, self._is_attitude, self._rests = motion, least_swing, is_attitude, rests
        self._fine = _FINE_DEG if is_attitude else least_swing / _LIVELY_STEPS
        self._changes: deque[tuple[float, float]] = deque(maxlen=round(_SPELLS * _SPELL_S / _NOTED_EVERY_S) + 1)
        self._was_lively: bool | None = None
        self._has_strayed = False
        self._moved_s, self._heard_s, self._noted_s = 0.0, -math.inf, -math.inf

    def hear(self, value: float, now_s: float) -> None:
        if value == self.value:
            self._repeat(now_s)
            return
        change = abs(value - self.value)
        if self.repeats >= _LEAST_REPEATS and change > _WILD_SWINGS * self._least_swing and not self._has_strayed:
            self._has_strayed = True  # one corrupt sample is no sign of life
            return
        if change > 0 and not 0 < self.step <= self._fine:
            self.step = _common_step(change, self.step, self._fine / 5)
        if now_s - self._noted_s >= _NOTED_EVERY_S:
            self._changes.append((now_s, value))
            self._noted_s = now_s
        self.value, self.changed_s, self._heard_s = value, now_s, now_s
        self.repeats, self._moved_s = 0, 0.0
        self.is_found, self._has_strayed, self._was_lively = False, False, None

    def swing(self, until_s: float) -> float:
        """How far it went both up and down, in the spell before then."""
        values = [value for at_s, value in self._changes if until_s - _SPELL_S < at_s <= until_s]
        rise = sum(later - earlier for earlier, later in pairwise(values) if later > earlier)
        return min(rise, rise - values[-1] + values[0], max(values) - min(values)) if values else 0.0

    def _repeat(self, now_s: float) -> None:
        if self.is_found:
            self._has_strayed = False
            return
        self._moved_s = _counted(self._moved_s, now_s - self._heard_s, self._motion.is_moving)
        self._heard_s, self._has_strayed = now_s, False
        self.repeats += 1
        if now_s - self.changed_s < FROZEN_AFTER_S or self.repeats < _LEAST_REPEATS or self._rests(self.value):
            return
        if self._was_lively is None:
            least = max(self._least_swing, (_LIVELY_STEPS - 0.5) * self.step)
            self._was_lively = all(self.swing(self.changed_s - spell * _SPELL_S) >= least for spell in range(_SPELLS))
        if self._was_lively:
            lay_stopped = self._is_attitude and self._motion.under_way_s < self.changed_s - _SETTLES_S
            self.is_found = self._moved_s >= FROZEN_AFTER_S or (
                lay_stopped and now_s - self.changed_s >= _STOPPED_AFTER_S
            )
        elif self._is_attitude:
            is_coarse = _FINE_DEG < self.step <= _COARSEST_DEG
            self.is_found = self._moved_s >= (_COARSE_AFTER_S if is_coarse else FROZEN_AFTER_S)


class FrozenFix:
    """Neither latitude nor longitude has been new while she was under way. Either alone stands on some course."""

    def __init__(self, motion: Motion) -> None:
        self.is_found = False
        self.changed_s = -math.inf
        self.seen: dict[str, deque[float]] = defaultdict(lambda: deque(maxlen=_FIXES_REMEMBERED))
        self._motion = motion
        self._repeats, self._moved_s, self._heard_s = 0, 0.0, -math.inf

    def hear(self, coordinate: str, value: float, now_s: float) -> None:
        if value not in (seen := self.seen[coordinate]):
            seen.append(value)
            self.is_found, self.changed_s, self._repeats, self._moved_s = False, now_s, 0, 0.0
        elif not self.is_found:
            self._repeats += 1
            self._moved_s = _counted(self._moved_s, now_s - self._heard_s, self._motion.has_speed)
            self.is_found = self._moved_s >= FROZEN_AFTER_S and self._repeats >= _LEAST_FIX_REPEATS
        self._heard_s = now_s


def _counted(moved_s: float, interval_s: float, is_moving: bool) -> float:
    """It runs down again while she lies still, so that the odd wrong speed at the quay never adds up."""
    interval_s = min(interval_s, FROZEN_AFTER_S / 3)
    return moved_s + interval_s if is_moving else max(moved_s - interval_s, 0.0)


def _common_step(one: float, other: float, tolerance: float) -> float:
    """Euclid's rule."""
    while other > tolerance:
        one, other = other, abs(math.remainder(one, other))
    return one
