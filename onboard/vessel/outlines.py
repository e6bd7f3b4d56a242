"""Makes and joins the outlines of her side view."""

from collections.abc import Iterable, Sequence

import shapely
from shapely import Polygon

from onboard.vessel.windage import Corner, Profile, Ring

_HALF_A_CABIN_M = 0.75


def profile_of(corners_m: Sequence[Corner]) -> Profile:
    """Raises ValueError, with the reason, if they are not one outline."""
    if not (polygon := Polygon(corners_m)).is_valid:
        raise ValueError(shapely.is_valid_reason(polygon))
    roomy = polygon.buffer(-_HALF_A_CABIN_M, join_style="mitre")
    inside_m = shapely.get_coordinates(polygon if roomy.is_empty else roomy)
    top_m = inside_m[inside_m[:, 1] > inside_m[:, 1].max() - 0.1]
    cabin_m = float(top_m[:, 0].min() + top_m[:, 0].max()) / 2, float(top_m[:, 1].max())
    return Profile(_rings(polygon)[0], cabin_m)


def assumed_profile(lpp_m: float, depth_m: float) -> Profile:
    """Her side with a 1 m bulwark, and a wheelhouse 2.4 m high over a third of her length."""
    rail_m, roof_m, aft_m, forward_m = depth_m + 1.0, depth_m + 2.4, lpp_m / 2, lpp_m * 5 / 6
    wheelhouse = [(forward_m, rail_m), (forward_m, roof_m), (aft_m, roof_m), (aft_m, rail_m)]
    return profile_of([(0, rail_m), (0, 0), (lpp_m, 0), (lpp_m, rail_m), *wheelhouse])


def united(outlines_m: Iterable[Ring]) -> list[Ring]:
    return _rings(shapely.union_all([Polygon(outline_m) for outline_m in outlines_m]))


def _rings(shape: shapely.Geometry) -> list[Ring]:
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    return [tuple(map(tuple, shapely.get_coordinates(ring).tolist())) for ring in rings]
