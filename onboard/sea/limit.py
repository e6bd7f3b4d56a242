"""The highest sea that she can take, knowing its period. This is our own judgement, built on Wolfson's limit.

What capsizes a small boat is a wave that can break on her. Swell breaks only on a shoal; else it only rolls her.
"""

import math
from functools import lru_cache

from onboard.criteria.assessment import Stability
from onboard.criteria.waves.parametric_roll import LIMIT_DEG
from onboard.criteria.waves.spectra import HIGHEST_3_PERCENT
from onboard.sea.state import Sea

# Banner, Babanin and Young (2000) saw a sea's main waves begin to break at about this steepness.
BREAKING_STEEPNESS = 0.035
# The highest wave is nearly twice Hs, grows a fifth as it shoals, and breaks in 1.3 times its height: 3·Hs. She is
# warned before she is there.
_SHOAL_DEPTHS = 4.0
_HIGHEST_M = 20.0


def steep_hs_m(sea: Sea, times: float = 1.0) -> float:
    """The part that can break in deep water; of a sea so many times as high, with the same periods."""
    parts = sea.parts or (sea,)
    return math.hypot(*(times * each.hs_m * min(times * each.steepness / BREAKING_STEEPNESS, 1) ** 2 for each in parts))


@lru_cache(maxsize=8)
def highest_by_steepness_m(sea: Sea, wolfson_m: float) -> float:
    """The height at which the steep part of this sea reaches Wolfson's limit."""
    low_m, high_m = wolfson_m, _HIGHEST_M
    while high_m - low_m > 0.002:
        middle_m = (low_m + high_m) / 2
        low_m, high_m = (middle_m, high_m) if steep_hs_m(sea, middle_m / sea.hs_m) < wolfson_m else (low_m, middle_m)
    return low_m


def highest_by_roll_m(stability: Stability, roll_deg_a_m: float) -> float:
    """The height at which her highest 3 % of rolls would reach 25°, or flood her. The roll is a root mean square."""
    list_deg, reach_deg = stability.list_deg, []
    for toward, side in stability.calm.sides.items():
        if list_deg is None or (stable := side.curve.stable_range) is None:
            return 0.0
        reach_deg.append(min(LIMIT_DEG, min(side.intact_to_deg, stable.vanishing_deg) - toward * list_deg))
    return max(min(reach_deg), 0.0) / (HIGHEST_3_PERCENT / 2) / max(roll_deg_a_m, 1e-3)


def highest_by_depth_m(depth_m: float) -> float:
    return depth_m / _SHOAL_DEPTHS
