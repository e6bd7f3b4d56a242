"""The criterion of Alvite-Castro, Orosa, Vergara, Costa and Bouzón (2020). Equation numbers are theirs."""

import math
from dataclasses import dataclass
from functools import cached_property

from onboard.criteria.check import Check
from onboard.grounds.ground import OPEN_WATER_CMO
from onboard.hydrostatics.curve import GzCurve
from onboard.vessel.windage import Exposure
from onboard.words.phrases import mark

LONGEST_M = 24.0


def e70_m_rad(curve: GzCurve, flooding_deg: float) -> float:
    """∫ GZ dφ from upright to the least of 70°, the vanishing angle and the flooding angle.

    A curve that is never positive has no vanishing angle. Ending it at 0° would score a capsized boat above
    one that only just floats, so it runs on to 70°.
    """
    stable = curve.stable_range
    return curve.area_m_rad(0.0, min(70.0, flooding_deg, stable.vanishing_deg) if stable else 70.0)


def critical_wave_m(residual: GzCurve, flooding_deg: float, displacement_t: float, beam_m: float) -> float:
    """Eq. 10: CWH = Range·√RMmax / (10·B), the smallest single wave that could capsize her."""
    if (stable := residual.stable_range) is None:
        return 0.0
    end_deg = min(stable.vanishing_deg, flooding_deg)
    if end_deg <= stable.rest_deg:
        return 0.0
    _, lever_m = residual.peak(stable.rest_deg, end_deg)
    return (end_deg - stable.rest_deg) * math.sqrt(max(lever_m, 0.0) * displacement_t) / (10 * beam_m)


def wind_gm_min_m(lpp_m: float, beam_m: float, freeboard_m: float, displacement_t: float, windage: Exposure) -> float:
    """Eqs. 3 and 4, at the heel that immerses half the freeboard amidships, or 8° if that is more."""
    pressure_t_m2 = 0.0546 + (lpp_m / 1310) ** 2
    tan_heel = max(freeboard_m / beam_m, math.tan(math.radians(8)))
    return pressure_t_m2 * windage.area_m2 * windage.lever_m / (displacement_t * tan_heel)


@dataclass(frozen=True)
class Galician:
    lpp_m: float
    beam_m: float
    gm_m: float
    gm_min_m: float
    e70_m_rad: float
    cwh_m: float
    ground_cmo: float
    other_side_sc: float = math.inf

    @property
    def typical_gm_m(self) -> tuple[float, float]:
        """Eqs. 1 and 2: leaving port and leaving the ground. For comparison, not limits."""
        return self.beam_m * (0.14 - 0.006 * self.beam_m), self.beam_m * (0.17 - 0.01 * self.beam_m)

    @property
    def c1(self) -> float:
        """Eqs. 6 and 7."""
        return min(50 * self.gm_m / self.beam_m, 8 - 0.12 * self.lpp_m + 0.0006 * self.lpp_m**2)

    @property
    def c2_1(self) -> float:
        """Eq. 8."""
        return 2000 * self.e70_m_rad / self.lpp_m

    @property
    def c2_2(self) -> float:
        """Eq. 9."""
        return 100 * self.cwh_m / self.lpp_m

    @cached_property
    def sc(self) -> float:
        """Eq. 5."""
        return self.c1 + min(self.c2_1, self.c2_2)

    @property
    def cmo(self) -> float:
        """Sheltered water earns its lower CMO only while GM ≥ GMmin."""
        return OPEN_WATER_CMO if self.ground_cmo < 1 and self.gm_m < self.gm_min_m else self.ground_cmo

    @property
    def _sc_min_at_cmo_1(self) -> float:
        return 2.7 - 0.004 * self.lpp_m + 244 / self.lpp_m

    @property
    def sc_min(self) -> float:
        """Eq. 12."""
        return self._sc_min_at_cmo_1 * self.cmo

    @cached_property
    def max_cmo(self) -> float:
        """To the worse side."""
        return min(self.sc, self.other_side_sc) / self._sc_min_at_cmo_1

    @property
    def fleet_sc(self) -> float:
        """Eq. 13, the fleet's regression. For comparison, not a limit."""
        return 33.74279 + 0.03510 * self.lpp_m - 0.97699 * self.sc_min

    @property
    def checks(self) -> list[Check]:
        """Eq. 11, and the wind's GM."""
        return [
            Check("sc", mark("SC"), self.sc, self.sc_min),
            Check("gm_min", mark("GM in wind"), self.gm_m, self.gm_min_m, "m"),
        ]

    def passes_at(self, cmo: float) -> bool:
        return self.gm_m >= self.gm_min_m and cmo <= self.max_cmo
