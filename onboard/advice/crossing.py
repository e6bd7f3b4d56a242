"""Where a margin changes sign, in few assessments."""

import math
from collections.abc import Callable


def crossing_t(spare: Callable[[float], float], good_t: float, bad_t: float, step_t: float) -> float:
    """The whole number of steps nearest to `bad_t` that is still good, or `good_t`. Good is spare ≥ 0.

    Margins are nearly straight but for their jumps, so a chord is tried first, and halving where that stalls.
    """
    good, bad, stalled = spare(good_t), spare(bad_t), 0
    while True:
        low_t, high_t = sorted((good_t, bad_t))
        first, last = math.floor(low_t / step_t + 1e-6) + 1, math.ceil(high_t / step_t - 1e-6) - 1
        if first > last:
            return good_t
        share = good / (good - bad) if stalled < 2 else 0.5
        tried_t = round(min(max(round((good_t + share * (bad_t - good_t)) / step_t), first), last) * step_t, 6)
        if (found := spare(tried_t)) >= 0:
            good_t, good = tried_t, found
        else:
            bad_t, bad = tried_t, found
        stalled = stalled + 1 if abs(good_t - bad_t) > (high_t - low_t) / 2 else 0
