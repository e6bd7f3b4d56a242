"""How a weight that is small beside her own heels and trims her."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from onboard.criteria import weather
from onboard.criteria.assessment import Stability
from onboard.hydrostatics.calm import Flotation
from onboard.hydrostatics.curve import GzCurve
from onboard.hydrostatics.hull import STARBOARD
from onboard.physics import GRAVITY_M_S2

_LEAST_GM_M = 0.1  # a boat with less is failing already


@dataclass(frozen=True, eq=False)
class Response:
    """Heel is positive to starboard, and trim bow up."""

    displacement_t: float
    draught_m: float
    kg_m: float
    gm_m: float
    list_deg: float
    trim_deg: float
    pivot_m: float  # the centre of her waterplane, about which she trims
    trimming_t_m_deg: float
    curve: GzCurve
    wind_deg_s2_m2: float  # her heel for each square of a beam wind's speed

    def trim_by_deg(self, mass_t: float, x_m: float) -> float:
        return mass_t * (self.pivot_m - x_m) / self.trimming_t_m_deg

    def heel_by_deg(self, lever_m: float) -> float:
        return math.degrees(math.atan(lever_m / self.gm_m))

    def turning_heel_deg(self, speed_m_s: float, turn_rad_s: float) -> float:
        """Outwards, so to port in a turn to starboard."""
        return self.heel_by_deg(-speed_m_s * turn_rad_s * (self.kg_m - self.draught_m / 2) / GRAVITY_M_S2)

    def mass_to_heel_t(self, by_deg: float, y_m: float, z_m: float) -> float:
        """What must act there to hold her so much further over: Δ·GZ(φ) = w·(y·cos φ + (z − T)·sin φ)."""
        heel_deg, side = self.list_deg + by_deg, math.copysign(1, by_deg)
        # Past the top of her curve a lighter weight would hold her there, but only after a heavier had put her there.
        righting_m = max(side * self.curve.at(on_deg) for on_deg in np.linspace(self.list_deg, heel_deg, 4))
        arm_m = side * (
            y_m * math.cos(heel_rad := math.radians(heel_deg)) + (z_m - self.draught_m) * math.sin(heel_rad)
        )
        return self.displacement_t * max(righting_m, 0.0) / max(arm_m, abs(y_m) / 2)


def pivot_m(calm: Flotation) -> float:
    immersed = calm.immersed
    return float(np.average(immersed.x_m, weights=immersed.breadth_m * immersed.length_m + 1e-9))


@lru_cache(maxsize=2)
def response_of(stability: Stability) -> Response:
    calm, mass, immersed = stability.calm, stability.calm.mass, stability.calm.immersed
    gm_m = max(calm.gm_m, _LEAST_GM_M)
    longitudinal_gm_m = max(immersed.longitudinal_bm_m + immersed.kb_m - mass.kg_m, 0.1 * stability.form.length_m)
    wind_lever_m = weather.wind_lever_m(weather.wind_pressure_pa(1.0), stability.windage, stability.form)
    return Response(
        displacement_t=mass.displacement_t,
        draught_m=calm.draught_m,
        kg_m=mass.kg_m,
        gm_m=gm_m,
        list_deg=stability.list_deg or 0.0,
        trim_deg=-math.degrees(math.atan(calm.trim_slope)),
        pivot_m=pivot_m(calm),
        trimming_t_m_deg=mass.displacement_t * longitudinal_gm_m * math.radians(1),
        curve=calm.sides[STARBOARD].curve,
        wind_deg_s2_m2=math.degrees(wind_lever_m / gm_m),
    )
