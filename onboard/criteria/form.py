"""The main dimensions and coefficients that the empirical formulas take."""

import math
from dataclasses import dataclass

from onboard.hydrostatics.calm import Flotation
from onboard.physics import GRAVITY_M_S2, SEA_KG_M3
from onboard.vessel.schema import Roll, VesselFile

LEAST_GM_M = 0.01  # a boat with no GM has no roll period; formulas that need one take her at this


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
    def of(cls, spec: VesselFile, calm: Flotation) -> "Form":
        draught_m = max(calm.draught_m, 0.02 * spec.depth_m)
        return cls(
            length_m=spec.lpp_m,
            waterline_length_m=max(calm.immersed.waterline_length_m, 0.1 * spec.lpp_m),
            beam_m=spec.beam_m,
            draught_m=draught_m,
            volume_m3=calm.mass.volume_m3,
            midship_coefficient=min(float(calm.immersed.area_m2.max()) / (spec.beam_m * draught_m), 1.0),
            kg_m=calm.mass.kg_m,
            roll=spec.roll,
        )

    @property
    def block_coefficient(self) -> float:
        return self.volume_m3 / (self.waterline_length_m * self.beam_m * self.draught_m)

    @property
    def weight_n(self) -> float:
        return SEA_KG_M3 * GRAVITY_M_S2 * self.volume_m3

    @property
    def bilge_keel_area_m2(self) -> float:
        return self.roll.bilge_keels.area_m2 if self.roll.bilge_keels else 0.0

    def roll_period_s(self, gm_m: float) -> float:
        """T = f·B/√GM, with the boat's own factor or else 2C of the 2008 IS Code, A 2.3.4."""
        c = 0.373 + 0.023 * self.beam_m / self.draught_m - 0.043 * self.waterline_length_m / 100
        return (self.roll.factor or 2 * c) * self.beam_m / math.sqrt(max(gm_m, LEAST_GM_M))

    def froude_number(self, speed_m_s: float) -> float:
        return speed_m_s / math.sqrt(GRAVITY_M_S2 * self.length_m)
