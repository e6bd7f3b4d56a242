"""Whether her own engine would overturn her if her gear came fast and led abeam.

The lever is the self-tripping lever of the 2008 IS Code, B 2.8.2, and the reserve is that of 46 CFR 173.095. Both are
rules for tugs, so their use here is our own judgement.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from onboard.hydrostatics.calm import Flotation, Side
from onboard.hydrostatics.curve import GzCurve
from onboard.vessel.model import Vessel
from onboard.words.phrases import Figure, Phrase

if TYPE_CHECKING:
    from onboard.vessel.schema import Towing

_THRUST_ABEAM = 0.5  # of her bollard pull, for an ordinary screw and rudder
_RESERVE_M_RAD = math.radians(0.61)
_PULL_T_A_KW, _KW_A_ROOT_T = 0.016, 30.0  # of her power; and her power, by the root of her lightship
_SHAFT_A_DEPTH = 0.2
_HALVINGS = 12


@dataclass(frozen=True)
class Snag:
    bollard_pull_t: float
    is_estimated: bool
    heel_deg: float | None  # to her worse side; None if she floods or goes over
    most_pull_t: float  # the greatest bollard pull that would leave her the reserve

    @property
    def survives(self) -> bool:
        return self.bollard_pull_t <= self.most_pull_t

    def in_words(self) -> Phrase:
        if self.survives:
            return Phrase("A snag at full power would heel her {heel}.", heel=Figure(self.heel_deg, "°", 0))
        return Phrase("A snag at full power could overturn her.")


def bollard_pull_t(vessel: Vessel, towing: Towing) -> float:
    power_kw = towing.power_kw or _KW_A_ROOT_T * math.sqrt(vessel.lightship.mass_t)
    return towing.bollard_pull_t or _PULL_T_A_KW * power_kw


def snag(vessel: Vessel, towing: Towing, calm: Flotation) -> Snag:
    """HL = 0.5 · BP · arm · cos φ / Δ. The warp may lead downward, so a point to that side lengthens the arm."""
    pull_t, (_, y_m, z_m) = bollard_pull_t(vessel, towing), towing.point_m
    height_m = z_m - (_SHAFT_A_DEPTH * vessel.spec.depth_m if towing.shaft_m is None else towing.shaft_m)
    heels_deg, most_t = [], math.inf
    for toward, side in calm.sides.items():
        arm_m = max(math.hypot(height_m, max(toward * y_m, 0.0)), 0.1)
        lever_m_t = _THRUST_ABEAM * arm_m / calm.mass.displacement_t
        stable = _less(side.curve, pull_t * lever_m_t).stable_range
        heels_deg.append(stable.rest_deg if stable and stable.rest_deg < side.intact_to_deg else math.inf)
        most_t = min(most_t, _most_lever_m(side) / lever_m_t)
    heel_deg = max(heels_deg)
    return Snag(pull_t, towing.bollard_pull_t is None, heel_deg if heel_deg < math.inf else None, most_t)


def _less(curve: GzCurve, lever_m: float) -> GzCurve:
    return curve.less(lever_m * np.cos(np.radians(curve.heel_deg)))


def _most_lever_m(side: Side) -> float:
    """That leaves the reserve, from her balance to the least of her greatest GZ, flooding and 40°."""
    peak_deg, peak_m = side.curve.peak(0.0, side.intact_to_deg)
    end_deg, low_m, high_m = min(peak_deg, 40.0), 0.0, 1.5 * max(peak_m, 0.0)
    for _ in range(_HALVINGS):
        left = _less(side.curve, lever_m := (low_m + high_m) / 2)
        if (stable := left.stable_range) and left.area_m_rad(stable.rest_deg, end_deg) >= _RESERVE_M_RAD:
            low_m = lever_m
        else:
            high_m = lever_m
    return low_m
