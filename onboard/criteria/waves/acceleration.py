"""Excessive acceleration where the crew stand, at zero speed in beam seas."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from onboard.criteria import weather
from onboard.criteria.form import Form
from onboard.criteria.waves.rolling import Oscillator
from onboard.criteria.waves.spectra import section_moment_m, variance
from onboard.grounds.climate import Climate
from onboard.physics import GRAVITY_M_S2, Floats

SHORT_PERIOD_S = 4.0  # below it the circular's 2 rad/s cut-off would leave out her resonance
_SHORT_CRESTED = 0.75
_FINENESS = 2  # steps of frequency in half the width of her resonance


@dataclass(frozen=True)
class Station:
    """A manned place."""

    coupling: float  # k_L, for the pitch and yaw that come with roll
    above_axis_m: float

    @classmethod
    def at(cls, x_m: float, z_m: float, form: Form) -> "Station":
        along = x_m / form.length_m
        coupling = 1.125 - 0.625 * along if along < 0.2 else 1.0 if along <= 0.65 else 0.527 + 0.727 * along
        return cls(coupling, z_m - form.roll_axis_m)

    def m_s2_per_rad(self, omega_rad_s: Floats) -> Floats:
        return self.coupling * np.abs(GRAVITY_M_S2 + self.above_axis_m * omega_rad_s**2)


def box_slope(form: Form, omega_rad_s: Floats) -> Floats | None:
    """r of a box with her beam and displacement; None where that box has too little GM to divide by."""
    depth_m, og_m = form.block_coefficient * form.draught_m, form.kg_m - form.draught_m
    gm_m = form.beam_m**2 / (12 * depth_m) - depth_m / 2 - og_m
    return np.abs(section_moment_m(omega_rad_s, form.beam_m, depth_m, og_m)) / gm_m if gm_m >= 0.05 else None


def ea1_m_s2(form: Form, roll: Oscillator, stations: Sequence[Station], slope: Callable[[Floats], Floats]) -> float:
    """The logarithmic decrement is her own. From PR1's limit, a sharp bilge would count as 47 % of critical."""
    omega_rad_s = np.array([roll.omega_rad_s])
    r = box_slope(form, omega_rad_s)
    steepness, decrement = weather.look_up(weather.CIRC_1200_STEEPNESS, roll.period_s), math.tau * roll.damping_ratio
    amplitude_rad = 4.43 * (slope(omega_rad_s) if r is None else r) * steepness / math.sqrt(decrement)
    return max(float((amplitude_rad * station.m_s2_per_rad(omega_rad_s))[0]) for station in stations)


def deviation_m_s2(
    roll: Oscillator, stations: Sequence[Station], slope: Callable[[Floats], Floats], climate: Climate
) -> Floats:
    """σ of the sideways acceleration, by (place, sea state)."""
    low_rad_s, high_rad_s = max(0.5 / roll.period_s, 0.2), 25 / roll.period_s
    if roll.period_s >= SHORT_PERIOD_S:
        high_rad_s = max(min(high_rad_s, 2.0), 2 * low_rad_s)
    mu_per_s = roll.damping_ratio * roll.omega_rad_s
    count = _FINENESS * min(max(math.ceil((high_rad_s - low_rad_s) / mu_per_s), 50), 1000)
    step_rad_s = (high_rad_s - low_rad_s) / count
    omega = low_rad_s + step_rad_s * (np.arange(count) + 0.5)
    gain = roll.omega_rad_s**2 / np.hypot(roll.omega_rad_s**2 - omega**2, 2 * mu_per_s * omega)
    roll_rad_m = slope(omega) * omega**2 / GRAVITY_M_S2 * gain
    response = np.array([(station.m_s2_per_rad(omega) * roll_rad_m) ** 2 for station in stations])
    return np.asarray(np.sqrt(variance(climate, omega, _SHORT_CRESTED * step_rad_s * response)))


def ea2(roll: Oscillator, stations: Sequence[Station], slope: Callable[[Floats], Floats], climate: Climate) -> float:
    """The long-term chance that a swing passes 1 g, at the worst place."""
    variance_m2_s4 = deviation_m_s2(roll, stations, slope, climate) ** 2 + 1e-30
    return float((np.exp(-(GRAVITY_M_S2**2) / (2 * variance_m2_s4)) @ climate.weight).max())
