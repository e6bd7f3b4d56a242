"""The main dimensions and coefficients that the empirical formulas take."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from onboard.hydrostatics.calm import Flotation
from onboard.hydrostatics.upright import Upright
from onboard.physics import GRAVITY_M_S2, SEA_KG_M3, Floats

if TYPE_CHECKING:
    from onboard.vessel.schema import Roll, VesselFile

LEAST_GM_M = 0.01  # a boat with no GM has no roll period; formulas that need one take her at this
_LEAST_DRAUGHT = 0.02  # of her depth


def midship_coefficient(hull: Upright, spec: VesselFile, volume_m3: float) -> float:
    """At level trim. Trimmed, her largest section lies deeper than the draught amidships, and would seem fuller."""
    return min(float(np.interp(volume_m3, *_mean_breadths(hull, spec.depth_m))) / spec.beam_m, 1.0)


@lru_cache(maxsize=4)
def _mean_breadths(hull: Upright, depth_m: float) -> Floats:
    """Her volume at each level draught, and the area of her largest section over that draught."""
    found = {draught_m: hull.immersed(draught_m) for draught_m in np.linspace(_LEAST_DRAUGHT, 1, 50) * depth_m}
    return np.transpose([(each.volume_m3, each.area_m2.max() / draught_m) for draught_m, each in found.items()])


@dataclass(frozen=True)
class Form:
    length_m: float
    waterline_length_m: float
    beam_m: float
    draught_m: float
    volume_m3: float
    midship_coefficient: float
    kg_m: float
    roll: Roll

    @classmethod
    def of(cls, spec: VesselFile, hull: Upright, calm: Flotation) -> Form:
        return cls(
            length_m=spec.lpp_m,
            waterline_length_m=max(calm.immersed.waterline_length_m, 0.1 * spec.lpp_m),
            beam_m=spec.beam_m,
            draught_m=max(calm.draught_m, _LEAST_DRAUGHT * spec.depth_m),
            volume_m3=calm.mass.volume_m3,
            midship_coefficient=midship_coefficient(hull, spec, calm.mass.volume_m3),
            kg_m=calm.mass.kg_m,
            roll=spec.roll,
        )

    def between_perpendiculars(self) -> Form:
        """For a rule whose L is that length, wherever the IS Code has the waterline's."""
        return replace(self, waterline_length_m=self.length_m)

    @property
    def roll_axis_m(self) -> float:
        """Above the baseline: midway between G and the waterline."""
        return (self.kg_m + self.draught_m) / 2

    @property
    def block_coefficient(self) -> float:
        return self.volume_m3 / (self.waterline_length_m * self.beam_m * self.draught_m)

    @property
    def weight_n(self) -> float:
        return SEA_KG_M3 * GRAVITY_M_S2 * self.volume_m3

    @property
    def bilge_keel_area_m2(self) -> float:
        return 2 * keels.length_m * keels.width_m if (keels := self.roll.bilge_keels) else 0.0

    def roll_period_s(self, gm_m: float) -> float:
        """T = f·B/√GM, with the boat's own factor or else 2C of the 2008 IS Code, A 2.3.4."""
        c = 0.373 + 0.023 * self.beam_m / self.draught_m - 0.043 * self.waterline_length_m / 100
        return (self.roll.factor or 2 * c) * self.beam_m / math.sqrt(max(gm_m, LEAST_GM_M))

    def froude_number(self, speed_m_s: float) -> float:
        return speed_m_s / math.sqrt(GRAVITY_M_S2 * self.length_m)
