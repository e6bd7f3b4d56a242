"""The side view that the wind acts on."""

from dataclasses import dataclass

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

_FAR_M = 1e4
_HALF_A_CABIN_M = 0.75


@dataclass(frozen=True)
class Exposure:
    area_m2: float
    height_m: float  # of the area's centre above the water
    lever_m: float  # from that centre down to half the draught


def exposure(profile: BaseGeometry, draught_m: float) -> Exposure:
    """Above a level waterline at the mean draught, as stability books tabulate it."""
    above = profile.intersection(shapely.box(-_FAR_M, draught_m, _FAR_M, _FAR_M))
    if not (area_m2 := above.area):
        return Exposure(0.0, 0.0, 0.0)
    height_m = above.centroid.y - draught_m
    return Exposure(area_m2, height_m, height_m + max(draught_m, 0.0) / 2)


def assumed_profile(lpp_m: float, depth_m: float) -> Polygon:
    """Her side with a 1 m bulwark, and a wheelhouse 2.4 m high over a third of her length."""
    rail_m, roof_m, aft_m, forward_m = depth_m + 1.0, depth_m + 2.4, lpp_m / 2, lpp_m * 5 / 6
    wheelhouse = [(forward_m, rail_m), (forward_m, roof_m), (aft_m, roof_m), (aft_m, rail_m)]
    return Polygon([(0, rail_m), (0, 0), (lpp_m, 0), (lpp_m, rail_m), *wheelhouse])


def highest_cabin_m(profile: Polygon) -> tuple[float, float]:
    """(x, z) just under the roof of the highest part that is too wide to be a mast."""
    roomy = profile.buffer(-_HALF_A_CABIN_M, join_style="mitre")
    corners_m = shapely.get_coordinates(profile if roomy.is_empty else roomy)
    top_m = corners_m[corners_m[:, 1] > corners_m[:, 1].max() - 0.1]
    return float(top_m[:, 0].min() + top_m[:, 0].max()) / 2, float(top_m[:, 1].max())
