"""The boat from astern, with her heel, her waterline and her loads."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import affinity

from onboard.json_types.snapshot import CrossSection
from onboard.ui.layout import Lines
from onboard.ui.pixels import blank, draw
from onboard.ui.theme import Theme


def boat(theme: Theme, picture: CrossSection, width: int, height: int) -> Lines:
    hull = shapely.make_valid(shapely.Polygon(picture["outline_m"]))
    port_m, keel_m, starboard_m, deck_m = hull.bounds
    hooks = picture["hooks"]
    reach_m = max(starboard_m, -port_m, *(abs(hook["at_m"][0]) for hook in hooks))
    mast_m = max([deck_m + (starboard_m - port_m) / 3, *(hook["at_m"][1] for hook in hooks)])
    # The scale allows for a heel, and never changes with it.
    pixel_m = max(2.6 * reach_m / width, 1.15 * (mast_m - keel_m) / (2 * height))
    across_m = (np.arange(width) + 0.5 - width / 2) * pixel_m
    pivot_m = (keel_m + deck_m) / 2
    up_m = keel_m - pivot_m + (2 * height - np.arange(2 * height)[:, None] - 2) * pixel_m

    pixels = blank(width, height)
    heel_rad = math.radians(picture["heel_deg"])
    pixels[up_m[:, 0] < picture["water_m"] - pivot_m * math.cos(heel_rad)] = theme.colour("sea")

    def paint(shape: shapely.Geometry, colour: str) -> None:
        heeled = affinity.rotate(affinity.translate(shape, yoff=-pivot_m), -heel_rad, (0, 0), use_radians=True)
        pixels[shapely.contains_xy(heeled, across_m, up_m)] = colour

    def spar(*points_m: Sequence[float]) -> shapely.Geometry:
        return shapely.buffer(shapely.LineString(points_m), 0.52 * pixel_m, cap_style="flat")

    paint(hull, theme.colour("hull"))
    paint(shapely.buffer(hull, -pixel_m), "")
    for side_m in (port_m + pixel_m / 2, starboard_m - pixel_m / 2):
        paint(
            spar((side_m, deck_m - pixel_m), (side_m, max(picture["rail_m"] or 0, deck_m + pixel_m))),
            theme.colour("hull"),
        )
    paint(spar((pixel_m / 4, deck_m), (pixel_m / 4, mast_m)), theme.colour("hull"))
    for hook in hooks:
        paint(spar((0, (deck_m + mast_m) / 2), hook["at_m"]), theme.colour("hull"))
    for part in sorted(picture["contents"], key=lambda part: part["kind"] != "liquid"):
        left_m, right_m, low_m, high_m = part["box_m"]
        paint(shapely.box(left_m, low_m, right_m, max(high_m, low_m + pixel_m)), theme.colour(part["kind"]))
    for hook in hooks:
        if hook["mass_t"] > 0:  # it hangs plumb, whatever her heel
            (y_m, z_m), radius_m = hook["at_m"], max(0.55 * hook["mass_t"] ** (1 / 3), pixel_m)
            centre_m = y_m + 3 * radius_m * math.sin(heel_rad), z_m - 3 * radius_m * math.cos(heel_rad)
            paint(
                shapely.union(spar((y_m, z_m), centre_m), shapely.buffer(shapely.Point(centre_m), radius_m)),
                theme.colour("hanging"),
            )
    return draw(pixels)
