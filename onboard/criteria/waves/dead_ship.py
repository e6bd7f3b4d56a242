"""Dead ship condition: beam wind and waves with no power."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from onboard.criteria import weather
from onboard.criteria.form import Form
from onboard.criteria.waves.rolling import Oscillator
from onboard.criteria.waves.spectra import unit_bretschneider_s
from onboard.grounds.climate import Climate
from onboard.hydrostatics.curve import GzCurve, stable_ranges
from onboard.physics import GRAVITY_M_S2, Floats, Singles
from onboard.vessel.windage import Exposure

_PRESSURE_PA = 504.0
_EXPOSURE_S = 3600.0
_DAVENPORT_K = 0.003
_FURTHEST_DEG = 50.0
_SETTLED = 3e-4  # of her rate of roll
_NEGLIGIBLE = 1e-20  # and yet far from the numbers so small that a processor is slow with them
_STEPS_A_RAD_S = 100  # at least, up to well past her resonance
_PAST_RESONANCE, _LEAST_FINE_RAD_S = 1.4, 1.5


def ds1(curve: GzCurve, flooding_deg: float, form: Form, windage: Exposure, period_s: float) -> weather.WindAndRoll:
    """The weather criterion at 504 Pa, with the wave steepness of MSC.1/Circ.1200."""
    roll_deg = weather.roll_back_deg(form, weather.look_up(weather.CIRC_1200_STEEPNESS, period_s))
    return weather.wind_and_roll(curve, weather.wind_lever_m(_PRESSURE_PA, windage, form), roll_deg, flooding_deg)


def mean_wind_m_s(hs_m: Floats) -> Floats:
    return (hs_m / 0.06717) ** (2 / 3)


@dataclass(frozen=True, eq=False)
class Reserve:
    """What is left of her stability under steady winds, an entry for each."""

    is_lost: NDArray[np.bool_]  # nothing is, and her other figures mean nothing
    heel_deg: Floats
    gm_m: Floats
    leeward_rad: Floats  # the heel at which a linear spring of that GM would store the same energy
    windward_rad: Floats


def reserve(
    curve: GzCurve, lever_m: Floats | float, leeward_flooding_deg: float, windward_flooding_deg: float
) -> Reserve:
    residual_m = curve.gz_m - np.reshape(lever_m, (-1, 1))
    ranges_deg = (
        *stable_ranges(curve.heel_deg, residual_m),
        stable_ranges(-curve.heel_deg[::-1], -residual_m[:, ::-1])[1],
    )
    angles_deg = np.reshape(ranges_deg, (3, *np.shape(lever_m)))
    capsizes = np.isnan(angles_deg).any(axis=0)
    heel_deg, leeward_deg, windward_deg = np.where(capsizes, 0.0, angles_deg)
    leeward_deg = np.minimum(leeward_deg, min(leeward_flooding_deg, _FURTHEST_DEG))
    windward_deg = -np.minimum(windward_deg, min(windward_flooding_deg, _FURTHEST_DEG))

    above_m, below_m = np.interp([heel_deg + 0.5, heel_deg - 0.5], curve.heel_deg, curve.gz_m)
    gm_m = (above_m - below_m) / math.radians(1)
    ends_deg = np.array([heel_deg, leeward_deg, windward_deg])
    energy_m_rad = curve.areas_to_m_rad(ends_deg) - lever_m * np.radians(ends_deg)
    areas_m_rad = energy_m_rad[1:] - energy_m_rad[0]
    is_lost = (
        capsizes
        | (heel_deg >= leeward_deg)
        | (heel_deg <= windward_deg)
        | (np.minimum(gm_m, areas_m_rad.min(axis=0)) <= 0)
    )
    return Reserve(is_lost, heel_deg, gm_m, *np.sqrt(2 * areas_m_rad.clip(0) / np.where(is_lost, np.inf, gm_m)))


@dataclass(frozen=True, eq=False)
class ShortTerm:
    """One entry a sea state."""

    mu_per_s: Floats
    deviation_rad: Floats  # of her roll relative to the wave
    period_s: Floats
    failure: Floats  # the chance of passing a limit within the hour


def _frequencies(roll: Oscillator, resonance_rad_s: float) -> tuple[Floats, Floats]:
    """And the width of each. They resolve her resonance at the least damping tried, and widen as ω³ in the tail."""
    step_rad_s = min(max(roll.mu_at_amplitude_per_s(10) / 0.02, 0.2), 1.0) / _STEPS_A_RAD_S
    top_rad_s = max(6.0, 4 * roll.omega_rad_s)
    knee_rad_s = min(max(_PAST_RESONANCE * resonance_rad_s, _LEAST_FINE_RAD_S), top_rad_s)
    even = np.arange(0.01, knee_rad_s * (3 - (knee_rad_s / top_rad_s) ** 2) / 2, step_rad_s)
    stretch = (3 - 2 * np.maximum(even / knee_rad_s, 1.0)) ** -0.5
    return np.minimum(even, knee_rad_s) * stretch, step_rad_s * stretch**3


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
        levers_m = weather.wind_lever_m(weather.wind_pressure_pa(1.0), windage, form) * winds_m_s**2
        left = reserve(curve, levers_m, *flooding_deg)
        self._weight, self._lost = climate.weight, left.is_lost[row]
        self._limits_rad = np.array([left.leeward_rad, left.windward_rad])[:, row]
        stiffness = roll.omega_rad_s**2 * np.where(left.is_lost, 1.0, left.gm_m / roll.gm_m)

        omega, widths_rad_s = _frequencies(roll, math.sqrt(stiffness.max()))
        x = 600 * omega / (np.pi * winds_m_s[:, None])
        gust_per_wind2_s = 4 * _DAVENPORT_K / omega * x**2 / ((1 + x**2) * np.cbrt(1 + x**2))
        own4 = roll.omega_rad_s**4
        wind = own4 * (2 * levers_m[:, None] / roll.gm_m) ** 2 * gust_per_wind2_s
        tz_s, column = np.unique(climate.tz_s, return_inverse=True)
        waves = (slope(omega) * omega**2 / GRAVITY_M_S2) ** 2 * unit_bretschneider_s(tz_s, omega)

        # By (sea state, frequency), in single precision. Her response is 1/(ω²·(detuning + 4μ²)).
        self._detuning = ((stiffness[:, None] / omega - omega) ** 2).astype(np.float32)[row]
        self._waves = np.maximum(waves * widths_rad_s, _NEGLIGIBLE).astype(np.float32)[column]
        self._waves *= (climate.hs_m[:, None] ** 2).astype(np.float32)
        self._wind = (wind * widths_rad_s).astype(np.float32)[row]
        self._forcing = own4 * self._waves + self._wind
        self._powers = (omega[:, None] ** np.array([-2, 0, 2, 4])).astype(np.float32)

    def short_term(self, roll: Oscillator) -> ShortTerm:
        mu_per_s, response = self._settle(roll)
        # Relative to the wave, the forcing is (ω⁴ + 4μ²ω²)·waves + wind.
        wind = (self._wind * response) @ self._powers[:, :2]
        waves = np.multiply(self._waves, response, out=response) @ self._powers[:, 1:]
        m0, m2 = (waves[:, 1:] + 4 * mu_per_s[:, None] ** 2 * waves[:, :2] + wind + 1e-30).T
        period_s = 2 * np.pi * np.sqrt(m0 / m2)
        passings = _EXPOSURE_S / period_s * np.exp(-(self._limits_rad**2) / (2 * m0)).sum(axis=0)
        return ShortTerm(mu_per_s, np.sqrt(m0), period_s, np.where(self._lost, 1.0, -np.expm1(-passings)))

    def _settle(self, roll: Oscillator) -> tuple[Floats, Singles]:
        """The damping that goes with the rate of roll which it allows, and ω² times her response with it."""
        rate_rad_s, response = np.full(len(self._weight), 0.15), np.empty_like(self._detuning)
        stride, last = np.full(len(rate_rad_s), 0.7), None  # more damping gives less roll, so a whole step overshoots
        for _ in range(40):
            mu_per_s = roll.mu_in_a_seaway_per_s(rate_rad_s)
            np.add(self._detuning, (4 * mu_per_s**2 + _NEGLIGIBLE).astype(np.float32)[:, None], out=response)
            np.divide(1, response, out=response)
            miss = np.log((np.sqrt(np.vecdot(self._forcing, response)) + 1e-9) / rate_rad_s)
            if np.abs(miss).max() < _SETTLED:
                break
            if last is not None:  # the secant, held to what μ ∝ rate² or a constant μ would need
                np.divide(stride * last, last - miss, out=stride, where=np.abs(last - miss) > 1e-5)
                stride = stride.clip(1 / 3, 1.0)
            rate_rad_s, last = rate_rad_s * np.exp(stride * miss), miss
        return mu_per_s, response

    def ds2(self, roll: Oscillator) -> float:
        return float(self._weight @ self.short_term(roll).failure)
