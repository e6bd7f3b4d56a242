"""Decides, from one estimate after another, whether she is more tender than her loading says."""

import math
import statistics
from collections import deque
from itertools import pairwise

from onboard.roll.meter import Measured

_AGREES = 0.9  # of the computed GM: no loading is known better than this
_TO_CLEAR = 5
_SURE = 150.0


class Comparison:
    def __init__(self, lowered_m: float = 0.0) -> None:
        self.lowered_m = lowered_m  # never negative: roll may lower GM, but not raise it
        self._short_m: deque[float] = deque(maxlen=_TO_CLEAR)

    def take(self, measured: Measured, computed_m: float) -> None:
        """An estimate that is vague counts only if it proves her tender."""
        is_tender = _odds(measured, computed_m) > _SURE
        if not (is_tender or (self.lowered_m and not measured.is_vague)):
            return
        # Of a vague one, the part above her loading's GM is the sea's doing.
        gm_m = measured.quantile_m(measured.chance(0, computed_m) / 2) if is_tender else measured.gm_m
        self._short_m.append(computed_m - gm_m)
        allowed_m = (1 - _AGREES) * computed_m
        if len(self._short_m) == _TO_CLEAR and max(self._short_m) < allowed_m:
            self.lowered_m = 0.0
            self._short_m.clear()
        else:
            self.lowered_m = round(max(statistics.median(self._short_m), allowed_m, 0.01), 2)


def _odds(measured: Measured, computed_m: float) -> float:
    """That she has lost a fifth of her GM or more, against that she is as computed.

    A boat far from her computed GM, either way, is less likely than a sea that passes for one.
    """
    very_tender, tender, _, as_computed, stiffer = (
        measured.chance(least * computed_m, most * computed_m)
        for least, most in pairwise((0, 0.55, 0.8, 0.95, 1.05, math.inf))
    )
    return (tender + very_tender / 5) / (as_computed + stiffer / 50 + 1e-4)
