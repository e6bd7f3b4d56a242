"""The sea as the criteria see it: its spectrum, the slope that rolls her, and Grim's effective wave."""

from functools import lru_cache

import numpy as np

from onboard.grounds.climate import Climate
from onboard.hydrostatics.spline import spline
from onboard.hydrostatics.upright import Immersed
from onboard.physics import GRAVITY_M_S2, Floats

HIGHEST_3_PERCENT, HIGHEST_THIRD = 5.9725, 4.0043  # Rayleigh means, in standard deviations
HEIGHT_SHARES = np.arange(11) / 100  # of her length: the waves of PL2 and PR2b
_SLOPE_STEP_RAD_S = 0.15


def bretschneider_m2_s(climate: Climate, omega_rad_s: Floats) -> Floats:
    """By (sea state, frequency)."""
    tz_s, column = np.unique(climate.tz_s, return_inverse=True)
    return np.asarray(climate.hs_m[:, None] ** 2 * unit_bretschneider_s(tz_s, omega_rad_s)[column])


def unit_bretschneider_s(tz_s: Floats, omega_rad_s: Floats) -> Floats:
    """Over Hs², by (period, frequency)."""
    ratio = (2 * np.pi / tz_s[:, None]) ** 4 * omega_rad_s**-4
    return np.asarray(ratio * np.exp(-np.minimum(ratio / np.pi, 200)) / (4 * np.pi * omega_rad_s))


def variance(climate: Climate, omega_rad_s: Floats, weights: Floats) -> Floats:
    """Σ weight·S(ω) over the last axis of the weights, whose place the sea states take."""
    tz_s, column = np.unique(climate.tz_s, return_inverse=True)
    return np.asarray(climate.hs_m**2 * (weights @ unit_bretschneider_s(tz_s, omega_rad_s).T)[..., column])


def section_moment_m(omega_rad_s: Floats, breadth_m: Floats | float, draught_m: Floats | float, og_m: float) -> Floats:
    """Q: the undisturbed wave's moment on a rectangular section, as a lever. It tends to GM in long waves."""
    k = omega_rad_s**2 / GRAVITY_M_S2
    kt, half_kb = k * draught_m, k * breadth_m / 2
    s, decay = np.sin(half_kb) / half_kb, np.exp(-kt)
    moment_m = (s * ((1 + kt) * decay - 1) + decay * (s - np.cos(half_kb))) / (k * kt) - s * (1 - decay) / kt * og_m
    return np.where(kt < 1e-4, breadth_m**2 / (12 * draught_m) - draught_m / 2 - og_m, moment_m)


def effective_slope(omega_rad_s: Floats, hull: Immersed, draught_m: float, gm_m: float) -> Floats:
    """r(ω) by the standard method, which takes each section as a rectangle of the same breadth and area."""
    wet = (hull.breadth_m > 1e-3) & (hull.area_m2 > 1e-6) & (hull.draught_m > 1e-3)
    if not wet.any():  # wholly awash: no waterline for a wave to lift
        return np.zeros_like(omega_rad_s)
    b_m, length_m = hull.breadth_m[wet], hull.length_m[wet]
    t_m = np.minimum(hull.area_m2[wet] / b_m, hull.draught_m[wet])
    strip_m3 = b_m * t_m * length_m
    volume_m3 = strip_m3.sum()
    km_m = draught_m - strip_m3 @ t_m / 2 / volume_m3 + length_m @ b_m**3 / 12 / volume_m3
    # The moment is smooth in ω, so it needs far fewer points than a resonance does.
    count = 4 + int((omega_rad_s[-1] - omega_rad_s[0]) / _SLOPE_STEP_RAD_S)
    is_few = len(omega_rad_s) <= count
    knots_rad_s = omega_rad_s if is_few else np.linspace(omega_rad_s[0], omega_rad_s[-1], count)
    moment_m4 = section_moment_m(knots_rad_s[:, None], b_m, t_m, km_m - gm_m - draught_m) @ strip_m3
    moment_m4 = moment_m4 if is_few else spline(knots_rad_s, moment_m4[:, None], omega_rad_s)[:, 0]
    return np.asarray(np.abs(moment_m4) / (volume_m3 * gm_m))


@lru_cache(maxsize=8)  # the loading does not change it
def grim_deviation_m(climate: Climate, length_m: float) -> Floats:
    """√m0 of the wave of her own length that best fits each sea state."""
    own_rad_s = np.sqrt(2 * np.pi * GRAVITY_M_S2 / length_m)
    omega_rad_s, step_rad_s = np.linspace(0.01 * own_rad_s, 3 * own_rad_s, 300, retstep=True)
    q = omega_rad_s**2 * length_m / (2 * GRAVITY_M_S2)
    fit = 2 * q / (np.pi + q) * np.sinc(1 - q / np.pi)
    trapezia_rad_s = np.concatenate([[0.5], np.ones(len(fit) - 2), [0.5]]) * step_rad_s
    return np.asarray(np.sqrt(variance(climate, omega_rad_s, fit**2 * trapezia_rad_s)))


def effective_height_m(climate: Climate, length_m: float, deviations: float) -> Floats:
    return (deviations * grim_deviation_m(climate, length_m)).clip(max=float(HEIGHT_SHARES[-1]) * length_m)
