"""What heel and trim do to the level at one place in a tank."""

import math
from dataclasses import dataclass

import numpy as np

from onboard.vessel.spaces import Soundings

_MOST_HEEL_DEG = 30.0  # beyond it she is in alarm, and the tangent runs away
_STRIPS = (np.arange(16) + 0.5) / 16 - 0.5
_LEEWAY_M = 0.5  # a real tank is not the rectangle that stands for it


@dataclass(frozen=True)
class Attitude:
    list_deg: float = 0.0  # to starboard
    trim_slope: float = 0.0  # by the head


def upright_percent(space: Soundings, position_m: tuple[float, float], percent: float, attitude: Attitude) -> float:
    """What the tank holds, when a sensor at (x, y) reads what would be `percent` if she were upright.

    The surface is the plane through the sensor's level h:

        z(x, y) = h + (x − x_s) · trim slope + (y − y_s) · tan(heel)

    Each column of the tank is filled to that plane, and no further than its top or bottom.
    """
    volume_m3 = space.capacity_m3 * percent / 100
    (x_m, y_m), length_m, breadth_m = space.surface_at(volume_m3)
    heel_rad = math.radians(min(max(attitude.list_deg, -_MOST_HEEL_DEG), _MOST_HEEL_DEG))
    along_m = (x_m + length_m * _STRIPS - position_m[0]) * attitude.trim_slope
    across_m = (y_m + breadth_m * _STRIPS - position_m[1]) * math.tan(heel_rad)
    levels_m = space.at(volume_m3, space.level_m) + along_m[:, None] + across_m
    return float(100 * np.interp(levels_m, space.level_m, space.volume_m3).mean() / space.capacity_m3)


def is_within(space: Soundings, position_m: tuple[float, float]) -> bool:
    """At any level."""
    surfaces = [space.surface_at(volume_m3) for volume_m3 in space.volume_m3]
    return any(
        abs(position_m[0] - x_m) <= length_m / 2 + _LEEWAY_M and abs(position_m[1] - y_m) <= breadth_m / 2 + _LEEWAY_M
        for (x_m, y_m), length_m, breadth_m in surfaces
    )
