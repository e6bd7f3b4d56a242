"""Keeps how she rolled while she seemed sound, to set against how she rolls now in the same sea."""

import math
from collections import deque

import numpy as np

from onboard.physics import Floats
from onboard.roll.meter import Measured, Stretch
from onboard.roll.witnesses import by_change

_KEPT = 60  # estimates
_BEST_AGE_S, _OLDEST_S = 1200.0, 3600.0  # a slow loss needs time to show, but the sea changes too
_SAME_SPEED_KN, _SAME_HEADING_DEG = 0.7, 15.0
_SHARES = np.geomspace(0.15, 1, 39)  # of her computed GM
_MOST_LOG_ODDS = 10.0


class EarlierRoll:
    def __init__(self) -> None:
        self._kept: deque[tuple[Stretch, float]] = deque(maxlen=_KEPT)  # each with her computed GM

    def keep(self, measured: Measured, computed_m: float) -> None:
        if measured.stretch:
            self._kept.append((measured.stretch, computed_m))

    def odds_of_change(self, measured: Measured, computed_m: float) -> Floats:
        """For each possible GM, that she has fallen to it, against that she has kept to her loading. 0 if unknown."""
        now = measured.stretch
        alike = [each for each in self._kept if now and _can_be_compared(each[0], now)]
        if not (now and alike):
            return np.zeros_like(measured.possible_m)
        before, before_m = max(alike, key=lambda each: _worth_s(each[0], now))
        log_omega = np.log(math.tau * np.sqrt(np.append(_SHARES * computed_m, before_m)) / measured.reach_m)
        likelihood = by_change(now.spectrum, before.spectrum, log_omega[-1], log_omega[:-1])
        log_odds = np.minimum(likelihood - likelihood[-1], _MOST_LOG_ODDS)
        return np.asarray(np.exp(np.interp(measured.possible_m, _SHARES * computed_m, log_odds, left=-np.inf)))


def _worth_s(before: Stretch, now: Stretch) -> float:
    """Length counts for more than age."""
    return 4 * before.length_s - abs(now.ends_s - before.ends_s - _BEST_AGE_S)


def _can_be_compared(before: Stretch, now: Stretch) -> bool:
    """They share no roll, and she meets the sea in the same way, as far as is known."""
    turned_deg = 0.0
    if before.heading_deg is not None and now.heading_deg is not None:
        turned_deg = abs((now.heading_deg - before.heading_deg + 180) % 360 - 180)
    return (
        now.length_s <= now.ends_s - before.ends_s <= _OLDEST_S
        and abs(now.speed_kn - before.speed_kn) <= _SAME_SPEED_KN
        and turned_deg <= _SAME_HEADING_DEG
    )
