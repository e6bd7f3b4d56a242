"""Decides, from one estimate after another, whether she is more tender than her loading says."""

import math
import statistics
from collections import deque
from dataclasses import replace
from itertools import pairwise

import numpy as np

from onboard.physics import Floats
from onboard.roll.earlier import EarlierRoll
from onboard.roll.meter import Measured

_AGREES = 0.9  # of the computed GM: no loading is known better than this
_SURE = 700.0
# A boat far from her computed GM is less likely than a sea that passes for one. These are shares of that GM, and
# their weights.
_LIKELY = (0.5, 0.7), (0.15, 1.0)
_CHANGES = 0.05  # the weight of a loss that has just come, against one that is old
_JOINED, _TO_EASE, _TO_EASE_AFRESH = 5, 7, 3  # estimates. Each shares nine tenths of its roll with the one before
_STIFFER, _DOUBTFUL = 1.1, 0.05
_TENDER = 0.8


class Comparison:
    """The GM that her roll has taken off her. It grows at once, and eases only when estimate after estimate agrees."""

    def __init__(self, lowered_m: float = 0.0) -> None:
        self.lowered_m = lowered_m  # never negative: roll may lower GM, but not raise it
        self._short_m: deque[float] = deque(maxlen=_JOINED)
        self._milder_m: list[float] = []  # the shortfalls of the latest estimates that all showed her stiffer
        self._is_afresh, self._earlier = False, EarlierRoll()

    def start_afresh(self) -> None:
        """Something has been put right, and the next estimates hold no roll from before that."""
        self._short_m.clear()
        self._milder_m, self._is_afresh = [], True

    def take(self, measured: Measured, computed_m: float) -> None:
        """An estimate that is vague counts only if it proves her tender."""
        # A loss is an old one, which only this record can show; or it has just come, and her roll has changed with it.
        changed = _weighed(measured, 1 + _CHANGES * self._earlier.odds_of_change(measured, computed_m))
        weighed = _weighed(changed, np.interp(measured.possible_m / computed_m, *_LIKELY))
        is_tender = _odds(weighed, computed_m) > _SURE
        if is_tender and not self.lowered_m:
            self._is_afresh = False  # whatever was put right came before this loss
        if not (is_tender or self.lowered_m):
            self._earlier.keep(measured, computed_m)
        if is_tender or (self.lowered_m and not measured.is_vague):
            sized = weighed if measured.is_vague else changed  # a clear loss is no smaller for being unlikely
            self._follow(
                measured,
                replace(sized, chance_below=sized.chance_below / sized.chance_below[-1]),
                computed_m,
                is_tender,
            )

    def take_harbour_test(self, gm_m: float, computed_m: float, doubt: float) -> None:
        """Free rolls in calm water leave no doubt but that of her roll factor."""
        self.start_afresh()
        self.lowered_m = round(computed_m - gm_m, 2) if gm_m < min(_AGREES, 1 - doubt) * computed_m else 0.0

    def _follow(self, measured: Measured, weighed: Measured, computed_m: float, is_tender: bool) -> None:
        # Of a vague one, the part above her loading's GM is the sea's doing.
        gm_m = weighed.quantile_m(weighed.chance(0, computed_m) / 2) if is_tender else weighed.gm_m
        short_m, allowed_m = computed_m - gm_m, (1 - _AGREES) * computed_m
        self._short_m.append(short_m)
        # Unless something was put right, a smaller loss may be a growing one that was first read too large.
        doubted_m = min(_STIFFER * (computed_m - self.lowered_m) if self._is_afresh else math.inf, _TENDER * computed_m)
        # That a loss is unlikely is a reason not to find one, but no reason to end one.
        doubt = max(measured.chance(0, doubted_m), weighed.chance(0, doubted_m))
        is_milder = self.lowered_m and short_m < self.lowered_m and doubt < _DOUBTFUL
        self._milder_m = [*self._milder_m, short_m] if is_milder else []
        if len(self._milder_m) >= (_TO_EASE_AFRESH if self._is_afresh else _TO_EASE):
            left_m = statistics.median(self._milder_m)
            self.lowered_m = round(left_m, 2) if left_m >= allowed_m else 0.0
            self._short_m.clear()
            self._milder_m, self._is_afresh = [], False
        elif not is_milder:
            self.lowered_m = round(max(self.lowered_m, statistics.median(self._short_m), allowed_m, 0.01), 2)


def _weighed(measured: Measured, weights: Floats) -> Measured:
    """The chances no longer sum to 1."""
    return replace(measured, chance_below=(np.diff(measured.chance_below, prepend=0) * weights).cumsum())


def _odds(measured: Measured, computed_m: float) -> float:
    """That she has lost a fifth of her GM or more, against that she is as computed."""
    tender, _, as_computed, stiffer = (
        measured.chance(least * computed_m, most * computed_m)
        for least, most in pairwise((0, _TENDER, 0.95, 1.05, math.inf))
    )
    return tender / (as_computed + stiffer / 50 + 1e-4)
