"""Decides, from one estimate after another, whether she is more tender than her loading says."""

import statistics
from collections import deque

from onboard.roll.meter import Measured

_AGREES = 0.9  # of the computed GM: no loading is known better than this
_TO_CLEAR = 5


class Comparison:
    def __init__(self, lowered_m: float = 0.0) -> None:
        self.lowered_m = lowered_m  # never negative: roll may lower GM, but not raise it
        self._short_m: deque[float] = deque(maxlen=_TO_CLEAR)

    def take(self, measured: Measured, computed_m: float) -> None:
        """It takes the whole interval to raise it. An estimate that is vague counts only then."""
        is_below = measured.gm_high_m < _AGREES * computed_m
        if not (is_below or (self.lowered_m and not measured.is_vague)):
            return
        self._short_m.append(computed_m - measured.gm_m)
        allowed_m = (1 - _AGREES) * computed_m
        if len(self._short_m) == _TO_CLEAR and max(self._short_m) < allowed_m:
            self.lowered_m = 0.0
            self._short_m.clear()
        else:
            self.lowered_m = round(max(statistics.median(self._short_m), allowed_m, 0.01), 2)
