"""Dead ship condition: beam wind and waves with no power."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from onboard.criteria import weather
from onboard.criteria.form import Form
from onboard.criteria.waves.rolling import Oscillator
from onboard.criteria.waves.spectra import bretschneider_m2_s
from onboard.grounds.climate import Climate
from onboard.hydrostatics.curve import GzCurve
from onboard.physics import GRAVITY_M_S2, Floats
from onboard.vessel.windage import Exposure

_PRESSURE_PA = 504.0
_EXPOSURE_S = 3600.0
_DAVENPORT_K = 0.003
_FURTHEST_DEG = 50.0
_STEPS_A_RAD_S = 100  # at least


def ds1(curve: GzCurve, flooding_deg: float, form: Form, windage: Exposure, period_s: float) -> weather.WindAndRoll:
    """The weather criterion at 504 Pa, with the wave steepness of MSC.1/Circ.1200."""
    roll_deg = weather.roll_back_deg(form, weather.look_up(weather.CIRC_1200_STEEPNESS, period_s))
    return weather.wind_and_roll(curve, weather.wind_lever_m(_PRESSURE_PA, windage, form), roll_deg, flooding_deg)


def mean_wind_m_s(hs_m: Floats) -> Floats:
    return (hs_m / 0.06717) ** (2 / 3)


@dataclass(frozen=True)
class Reserve:
    """What is left of her stability under a steady wind."""

    heel_deg: float
    gm_m: float
    leeward_rad: float  # the heel at which a linear spring of that GM would store the same energy
    windward_rad: float


def reserve(
    curve: GzCurve, lever_m: float, leeward_flooding_deg: float, windward_flooding_deg: float
) -> Reserve | None:
    residual = curve.less(lever_m)
    leeward, windward = residual.stable_range, residual.reversed().stable_range
    if leeward is None or windward is None:
        return None
    heel_deg = leeward.rest_deg
    leeward_deg = min(leeward.vanishing_deg, leeward_flooding_deg, _FURTHEST_DEG)
    windward_deg = -min(windward.vanishing_deg, windward_flooding_deg, _FURTHEST_DEG)
    gm_m = residual.slope_m_rad(heel_deg)
    areas_m_rad = residual.area_m_rad(heel_deg, leeward_deg), -residual.area_m_rad(windward_deg, heel_deg)
    if min(gm_m, *areas_m_rad) <= 0:
        return None
    return Reserve(heel_deg, gm_m, *(math.sqrt(2 * area_m_rad / gm_m) for area_m_rad in areas_m_rad))


@dataclass(frozen=True, eq=False)
class ShortTerm:
    """One entry a sea state."""

    mu_per_s: Floats
    deviation_rad: Floats  # of her roll relative to the wave
    period_s: Floats
    failure: Floats  # the chance of passing a limit within the hour


class BeamSea:
    """DS2. What does not depend on the damping is worked out once, so that several dampings can be tried."""

    def __init__(
        self,
        curve: GzCurve,
        flooding_deg: tuple[float, float],
        form: Form,
        windage: Exposure,
        roll: Oscillator,
        slope: Callable[[Floats], Floats],
        climate: Climate,
    ) -> None:
        winds_m_s, row = np.unique(mean_wind_m_s(climate.hs_m), return_inverse=True)
        levers_m = np.array([weather.wind_lever_m(weather.wind_pressure_pa(wind), windage, form) for wind in winds_m_s])
        reserves = [reserve(curve, lever_m, *flooding_deg) for lever_m in levers_m]
        self._lost = np.array([left is None for left in reserves])[row]
        left = [each or Reserve(0.0, roll.gm_m, 0.0, 0.0) for each in reserves]
        self._limits_rad = np.array([(each.leeward_rad, each.windward_rad) for each in left])[row]

        # The step must resolve the resonance at the least damping that is tried.
        self._step_rad_s = min(max(roll.mu_at_amplitude_per_s(10) / 0.02, 0.2), 1.0) / _STEPS_A_RAD_S
        omega = self._omega_rad_s = np.arange(0.01, max(6.0, 4 * roll.omega_rad_s), self._step_rad_s)
        x = 600 * omega / (np.pi * winds_m_s[:, None])
        gust_per_wind2_s = 4 * _DAVENPORT_K / omega * x**2 / (1 + x**2) ** (4 / 3)
        own4 = roll.omega_rad_s**4
        self._wind = (own4 * (2 * levers_m[:, None] / roll.gm_m) ** 2 * gust_per_wind2_s)[row]
        self._waves = (slope(omega) * omega**2 / GRAVITY_M_S2) ** 2 * bretschneider_m2_s(climate, omega)
        self._rate_forcing = (omega**2 * (own4 * self._waves + self._wind)).astype(np.float32)
        stiffness = roll.omega_rad_s**2 * np.array([each.gm_m for each in left]) / roll.gm_m
        self._detuning = ((stiffness[:, None] - omega**2) ** 2).astype(np.float32)[row]
        self._weight = climate.weight

    def short_term(self, roll: Oscillator) -> ShortTerm:
        omega2 = self._omega_rad_s**2
        rate_rad_s = np.full(len(self._weight), 0.15)
        for _ in range(40):
            mu_per_s = roll.mu_in_a_seaway_per_s(rate_rad_s)
            friction = np.outer((4 * mu_per_s**2).astype(np.float32), omega2.astype(np.float32))
            response = 1 / (self._detuning + friction)
            found_rad_s = np.sqrt(np.vecdot(self._rate_forcing, response) * self._step_rad_s) + 1e-9
            change = found_rad_s / rate_rad_s
            if np.abs(change - 1).max() < 1e-3:
                break
            rate_rad_s *= change**0.7  # more damping gives less roll, so a whole step would overshoot
        relative = ((omega2**2 + friction) * self._waves + self._wind) * response
        m0, m2 = (relative @ np.column_stack([np.ones_like(omega2), omega2]) * self._step_rad_s + 1e-30).T
        period_s = 2 * np.pi * np.sqrt(m0 / m2)
        passings = _EXPOSURE_S / period_s * np.exp(-(self._limits_rad**2) / (2 * m0[:, None])).sum(axis=1)
        return ShortTerm(mu_per_s, np.sqrt(m0), period_s, np.where(self._lost, 1.0, -np.expm1(-passings)))

    def ds2(self, roll: Oscillator) -> float:
        return float(self._weight @ self.short_term(roll).failure)
