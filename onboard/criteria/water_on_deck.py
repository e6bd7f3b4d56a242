"""The heeling lever of a flooded deck well (Real Decreto 543/2007, annex II §7).

The well is filled to the top of the bulwark and spills over the low rail as she heels. Displacement and trim stay
as they were, so the water is in effect moved there from G, and its lever is taken about G.
"""

import math
from dataclasses import dataclass

import numpy as np

from onboard.hydrostatics.bonjean import HEEL_COS, HEEL_DEG, HEEL_SIN
from onboard.hydrostatics.calm import Side, immersion_deg
from onboard.hydrostatics.curve import GzCurve
from onboard.hydrostatics.equilibrium import Mass
from onboard.physics import SEA_T_M3, Floats
from onboard.vessel.weight import Box


@dataclass(frozen=True)
class Residuals:
    """GZ less the water's lever, from upright."""

    all_water: GzCurve  # it ends where the rail goes under: the sea then pours in, and that is no reserve
    above_the_sea: GzCurve  # only what stands higher than the sea outside


def residuals(well_m: Box, side: Side, mass: Mass, midships_m: float) -> Residuals:
    (aft_m, forward_m), across_m, (deck_m, rail_m) = well_m
    low_side_m, breadth_m = max(side.toward * y_m for y_m in across_m), across_m[1] - across_m[0]
    # Heights and levers from the corner where the deck meets the low bulwark.
    corner_up_m = deck_m * HEEL_COS - low_side_m * HEEL_SIN
    corner_lever_m = (low_side_m - side.toward * mass.tcg_m) * HEEL_COS + (deck_m - mass.kg_m) * HEEL_SIN
    sea_m = side.equilibria.height_m + side.equilibria.slope * ((aft_m + forward_m) / 2 - midships_m) - corner_up_m
    cos = np.maximum(HEEL_COS, 1e-9)
    full_m, sea_depth_m = np.full(len(cos), rail_m - deck_m), np.clip(sea_m / cos, 0.0, rail_m - deck_m)

    def lever_m(depth_m: Floats) -> Floats:
        """Of water that stands this deep against the low bulwark: a trapezium, or a triangle once the deck shows."""
        width_m = np.minimum(breadth_m, depth_m * cos / np.maximum(HEEL_SIN, 1e-9))
        shallow_m = depth_m - width_m * HEEL_SIN / cos
        area_m2 = width_m * (depth_m + shallow_m) / 2
        inboard_m3 = width_m**2 * (depth_m + 2 * shallow_m) / 6
        upward_m3 = width_m * (depth_m**2 + depth_m * shallow_m + shallow_m**2) / 6
        moment_m3 = area_m2 * corner_lever_m - inboard_m3 * HEEL_COS + upward_m3 * HEEL_SIN
        return np.asarray(moment_m3 * (forward_m - aft_m) * SEA_T_M3 / mass.displacement_t)

    # The water can take her to either side, so a list the other way is counted as no help.
    gz_m = side.curve.gz_m[-len(HEEL_DEG) :] - max(side.curve.at(0.0), 0.0) * HEEL_COS

    def less(water_lever_m: Floats) -> GzCurve:
        return GzCurve(HEEL_DEG, gz_m - np.maximum(water_lever_m, 0.0))

    whole_m = lever_m(full_m)
    all_water, rail_deg = less(whole_m), immersion_deg(full_m * HEEL_COS - sea_m)
    if rail_deg is not None:
        heel_deg = np.append(HEEL_DEG[: math.ceil(rail_deg)], rail_deg)
        all_water = GzCurve(heel_deg, np.interp(heel_deg, HEEL_DEG, all_water.gz_m))
    return Residuals(all_water, less(whole_m - lever_m(sea_depth_m)))
