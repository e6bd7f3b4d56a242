"""Rolls a boat with her own GZ curve. It knows nothing of how Adriza reads roll."""

import math
from collections.abc import Callable

import numpy as np

from onboard.physics import GRAVITY_M_S2, Floats

from .waves import STEP_S

_QUADRATIC_SHARE, _USUAL_RAD = 0.3, math.radians(5)  # of her damping, when she rolls this far


class Roller:
    """I·φ″ + damping + Δ·g·(GZ(φ − wave slope) − heeling lever) = 0"""

    def __init__(self, beam_m: float, roll_factor: float, damping_ratio: float, heel_deg: float = 0.0) -> None:
        """The factor is f in GM = (f·B/T)²."""
        gyration_m = roll_factor * beam_m * math.sqrt(GRAVITY_M_S2) / math.tau
        self._per_m_s2, self._damping_ratio = GRAVITY_M_S2 / gyration_m**2, damping_ratio
        self._heel_rad, self._rate_rad_s = math.radians(heel_deg), 0.0

    def step(self, gz_m: Callable[[float], float], gm_m: float, slope_rad: float, heeling_lever_m: float) -> float:
        """Her heel in degrees, a step later. GZ takes radians."""
        natural_rad_s = math.sqrt(self._per_m_s2 * max(gm_m, 0.05))
        quadratic = _QUADRATIC_SHARE * 3 * math.pi / 8 * abs(self._rate_rad_s) / _USUAL_RAD
        half_friction = STEP_S * self._damping_ratio * ((1 - _QUADRATIC_SHARE) * natural_rad_s + quadratic)
        # Leapfrog: half a drift, the whole kick, half a drift.
        heel_rad = self._heel_rad + self._rate_rad_s * STEP_S / 2
        lever_m = gz_m(heel_rad - slope_rad) - heeling_lever_m
        self._rate_rad_s = (self._rate_rad_s * (1 - half_friction) - STEP_S * self._per_m_s2 * lever_m) / (
            1 + half_friction
        )
        self._heel_rad = heel_rad + self._rate_rad_s * STEP_S / 2
        if abs(self._heel_rad) > math.pi / 2:  # she lies on her side
            self._heel_rad, self._rate_rad_s = math.copysign(math.pi / 2, self._heel_rad), 0.0
        return math.degrees(self._heel_rad)


def lever_of(heel_deg: Floats, gz_m: Floats) -> Callable[[float], float]:
    """A curve from −90° to 90° by 1°, as a function of radians."""
    levers_m: list[float] = np.interp(np.arange(-180, 182), heel_deg, gz_m).tolist()

    def gz_at(heel_rad: float) -> float:
        whole, part = divmod(math.degrees(heel_rad) + 180, 1)
        return levers_m[int(whole)] * (1 - part) + levers_m[int(whole) + 1] * part

    return gz_at
