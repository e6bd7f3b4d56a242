"""Decides, from one estimate after another, whether she is more tender than her loading says."""

import math
import statistics
from collections import deque
from itertools import pairwise

from onboard.roll.meter import Measured

_AGREES = 0.9  # of the computed GM: no loading is known better than this
_SURE = 150.0
_JOINED, _TO_EASE, _TO_EASE_AFRESH = 5, 7, 3  # estimates. Each shares nine tenths of its roll with the one before
_STIFFER, _DOUBTFUL = 1.1, 0.2
_TENDER = 0.8


class Comparison:
    """The GM that her roll has taken off her. It grows at once, and eases only when estimate after estimate agrees."""

    def __init__(self, lowered_m: float = 0.0) -> None:
        self.lowered_m = lowered_m  # never negative: roll may lower GM, but not raise it
        self._short_m: deque[float] = deque(maxlen=_JOINED)
        self._milder_m: list[float] = []  # the shortfalls of the latest estimates that all showed her stiffer
        self._to_ease = _TO_EASE

    def start_afresh(self) -> None:
        """Something has been put right, and the next estimates hold no roll from before that."""
        self._short_m.clear()
        self._milder_m, self._to_ease = [], _TO_EASE_AFRESH

    def take(self, measured: Measured, computed_m: float) -> None:
        """An estimate that is vague counts only if it proves her tender."""
        is_tender = _odds(measured, computed_m) > _SURE
        if not (is_tender or (self.lowered_m and not measured.is_vague)):
            return
        # Of a vague one, the part above her loading's GM is the sea's doing.
        gm_m = measured.quantile_m(measured.chance(0, computed_m) / 2) if is_tender else measured.gm_m
        short_m, allowed_m = computed_m - gm_m, (1 - _AGREES) * computed_m
        self._short_m.append(short_m)
        doubted_m = min(_STIFFER * (computed_m - self.lowered_m), _TENDER * computed_m)
        is_milder = self.lowered_m and short_m < self.lowered_m and measured.chance(0, doubted_m) < _DOUBTFUL
        self._milder_m = [*self._milder_m, short_m] if is_milder else []
        if len(self._milder_m) >= self._to_ease:
            left_m = statistics.median(self._milder_m)
            self.lowered_m = round(left_m, 2) if left_m >= allowed_m else 0.0
            self._short_m.clear()
            self._milder_m, self._to_ease = [], _TO_EASE
        elif not is_milder:
            self.lowered_m = round(max(self.lowered_m, statistics.median(self._short_m), allowed_m, 0.01), 2)

    def take_harbour_test(self, gm_m: float, computed_m: float, doubt: float) -> None:
        """Free rolls in calm water leave no doubt but that of her roll factor."""
        self.start_afresh()
        self.lowered_m = round(computed_m - gm_m, 2) if gm_m < min(_AGREES, 1 - doubt) * computed_m else 0.0


def _odds(measured: Measured, computed_m: float) -> float:
    """That she has lost a fifth of her GM or more, against that she is as computed.

    A boat far from her computed GM, either way, is less likely than a sea that passes for one.
    """
    very_tender, tender, _, as_computed, stiffer = (
        measured.chance(least * computed_m, most * computed_m)
        for least, most in pairwise((0, 0.55, 0.8, 0.95, 1.05, math.inf))
    )
    return (tender + very_tender / 5) / (as_computed + stiffer / 50 + 1e-4)
