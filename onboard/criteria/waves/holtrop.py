"""Calm-water resistance by Holtrop's 1984 regression, for a bare hull with no bulb. Names follow the paper's."""

import math
from dataclasses import dataclass

import numpy as np

from onboard.physics import GRAVITY_M_S2, SEA_KG_M3, SEA_VISCOSITY_M2_S, Floats


@dataclass(frozen=True)
class Holtrop:
    length_m: float
    beam_m: float
    draught_m: float
    volume_m3: float
    midship_coefficient: float
    waterplane_coefficient: float
    lcb_percent: float  # of her length, forward of its middle
    transom_m2: float

    @property
    def _prismatic(self) -> float:
        box_m3 = self.length_m * self.beam_m * self.draught_m
        return min(max(self.volume_m3 / (box_m3 * self.midship_coefficient), 0.55), 0.85)

    @property
    def _run_m(self) -> float:
        cp = self._prismatic
        return self.length_m * max(1 - cp + 0.06 * cp * self.lcb_percent / (4 * cp - 1), 0.05)

    @property
    def wetted_m2(self) -> float:
        cm, beam_m, draught_m = self.midship_coefficient, self.beam_m, self.draught_m
        shape = 0.453 + 0.4425 * self._prismatic * cm - 0.2862 * cm - 0.003467 * beam_m / draught_m
        return self.length_m * (2 * draught_m + beam_m) * math.sqrt(cm) * (shape + 0.3696 * self.waterplane_coefficient)

    @property
    def form_factor(self) -> float:
        length_m = self.length_m
        return float(
            0.93
            + 0.487118
            * (self.beam_m / length_m) ** 1.06806
            * (self.draught_m / length_m) ** 0.46106
            * (length_m / self._run_m) ** 0.121563
            * (length_m**3 / self.volume_m3) ** 0.36486
            * (1 - self._prismatic) ** -0.604247
        )

    def total_n(self, speed_m_s: Floats) -> Floats:
        """For speeds above nought."""
        pressure_pa = SEA_KG_M3 * speed_m_s**2 / 2
        friction = 0.075 / (np.log10(speed_m_s * self.length_m / SEA_VISCOSITY_M2_S) - 2) ** 2
        allowance = 0.006 * (self.length_m + 100) ** -0.16 - 0.00205
        transom_depth_m = 2 * self.transom_m2 / (self.beam_m * (1 + self.waterplane_coefficient))
        transom = 0.2 * np.maximum(1 - 0.2 * speed_m_s / math.sqrt(GRAVITY_M_S2 * transom_depth_m + 1e-9), 0.0)
        drag_m2 = self.wetted_m2 * (friction * self.form_factor + allowance) + self.transom_m2 * transom
        return np.asarray(pressure_pa * drag_m2 + self.wave_n(speed_m_s))

    def wave_n(self, speed_m_s: Floats) -> Floats:
        """One formula to Fn 0.40, another from 0.55, and a straight line between."""
        froude = speed_m_s / math.sqrt(GRAVITY_M_S2 * self.length_m)
        slow = self._wave_share(np.minimum(froude, 0.40), *self._slow_terms())
        fast = self._wave_share(np.maximum(froude, 0.55), *self._fast_terms())
        c5 = 1 - 0.8 * min(self.transom_m2 / (self.beam_m * self.draught_m * self.midship_coefficient), 1.0)
        blend = np.clip((froude - 0.40) / 0.15, 0.0, 1.0)
        return np.asarray(c5 * self.volume_m3 * SEA_KG_M3 * GRAVITY_M_S2 * (slow + blend * (fast - slow)))

    def _wave_share(self, froude: Floats, factor: float, exponent: float) -> Floats:
        slenderness = self.length_m / self.volume_m3 ** (1 / 3)
        c15 = min(-1.69385 + max(slenderness - 8, 0) / 2.36, 0.0)
        m4 = c15 * 0.4 * np.exp(-0.034 * froude**-3.29)
        humps = 1.446 * self._prismatic - 0.03 * min(self.length_m / self.beam_m, 12)
        return np.asarray(factor * np.exp(exponent * froude**-0.9 + m4 * np.cos(humps / froude**2)))

    def _slow_terms(self) -> tuple[float, float]:
        """c1 and m1."""
        length_m, beam_m, cp, ratio = self.length_m, self.beam_m, self._prismatic, self.beam_m / self.length_m
        fineness = (
            ratio**-0.80856
            * (1 - self.waterplane_coefficient) ** 0.30484
            * (1 - cp - 0.0225 * self.lcb_percent) ** 0.6367
            * (self._run_m / beam_m) ** 0.34574
            * (100 * self.volume_m3 / length_m**3) ** 0.16302
        )
        entrance_deg = 1 + 89 * math.exp(-fineness)
        c7 = 0.229577 * ratio**0.33333 if ratio < 0.11 else ratio if ratio < 0.25 else 0.5 - 0.0625 / ratio
        c16 = 8.07981 * cp - 13.8673 * cp**2 + 6.984388 * cp**3 if cp < 0.8 else 1.73014 - 0.7067 * cp
        c1 = 2223105 * c7**3.78613 * (self.draught_m / beam_m) ** 1.07961 * (90 - entrance_deg) ** -1.37565
        m1 = 0.0140407 * length_m / self.draught_m - 1.75254 * self.volume_m3 ** (1 / 3) / length_m
        return c1, m1 - 4.79323 * ratio - c16

    def _fast_terms(self) -> tuple[float, float]:
        """c17 and m3. c17 vanishes at L/B = 2, so a beamier hull than 3 is taken at 3."""
        c17 = 6919.3 * self.midship_coefficient**-1.3346 * (self.volume_m3 / self.length_m**3) ** 2.00977
        m3 = -7.2035 * (self.beam_m / self.length_m) ** 0.326869 * (self.draught_m / self.beam_m) ** 0.605375
        return c17 * (max(self.length_m / self.beam_m, 3.0) - 2) ** 1.40692, m3
