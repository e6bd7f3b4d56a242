"""Rolls a boat, with her own GZ curve, in an irregular sea with gusts. It knows nothing of how Adriza reads roll."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from onboard.physics import GRAVITY_M_S2, Floats

STEP_S = 0.1
_WAVES, _GUSTS, _CHUNK = 300, 150, 100
_SPREAD_DEG = 25.0
_QUADRATIC_SHARE, _USUAL_RAD = 0.3, math.radians(5)  # of her damping, when she rolls this far


@dataclass(frozen=True)
class Swell:
    """One JONSWAP system."""

    hs_m: float
    peak_s: float
    off_bow_deg: float  # where it comes from: 0 ahead, 180 astern
    peakedness: float = 3.3


@dataclass(frozen=True)
class Weather:
    swells: Sequence[Swell]
    wind_m_s: float = 0.0
    speed_m_s: float = 0.0


class Roller:
    """I·φ″ + damping + Δ·g·(GZ(φ − wave slope) − wind lever) = 0"""

    def __init__(self, weather: Weather, beam_m: float, gyration_m: float, damping_ratio: float, seed: int) -> None:
        draw = np.random.default_rng(seed)
        parts = [_slopes(swell, weather.speed_m_s, beam_m, draw) for swell in weather.swells]
        self._waves = np.concatenate(parts, axis=1)
        self._gusts = _gusts(weather.wind_m_s, draw)
        self._per_m_s2, self._damping_ratio = GRAVITY_M_S2 / gyration_m**2, damping_ratio
        self._heel_rad = self._rate_rad_s = 0.0
        self._steps = 0
        self._ahead: list[tuple[float, float]] = []

    def step(self, gz_m: Callable[[float], float], gm_m: float, wind_lever_m: float, sea_share: float = 1.0) -> float:
        """Her heel in degrees, a step later. GZ takes radians. The sea is scaled by `sea_share`."""
        if not self._ahead:
            times_s = STEP_S * (self._steps + 0.5 + np.arange(_CHUNK))[::-1]
            self._ahead = list(
                zip(_sum(self._waves, times_s).tolist(), _sum(self._gusts, times_s).tolist(), strict=True)
            )
            self._steps += _CHUNK
        slope_rad, gust = self._ahead.pop()
        natural_rad_s = math.sqrt(self._per_m_s2 * max(gm_m, 0.05))
        quadratic = _QUADRATIC_SHARE * 3 * math.pi / 8 * abs(self._rate_rad_s) / _USUAL_RAD
        half_friction = STEP_S * self._damping_ratio * ((1 - _QUADRATIC_SHARE) * natural_rad_s + quadratic)
        # Leapfrog: half a drift, the whole kick, half a drift.
        heel_rad = self._heel_rad + self._rate_rad_s * STEP_S / 2
        lever_m = gz_m(heel_rad - sea_share * slope_rad) - wind_lever_m * (1 + gust) ** 2
        self._rate_rad_s = (self._rate_rad_s * (1 - half_friction) - STEP_S * self._per_m_s2 * lever_m) / (
            1 + half_friction
        )
        self._heel_rad = heel_rad + self._rate_rad_s * STEP_S / 2
        if abs(self._heel_rad) > math.pi / 2:  # she lies on her side
            self._heel_rad, self._rate_rad_s = math.copysign(math.pi / 2, self._heel_rad), 0.0
        return math.degrees(self._heel_rad)


def lever_of(heel_deg: Floats, gz_m: Floats) -> Callable[[float], float]:
    """A curve from −90° to 90° by 1°, as a function of radians."""
    levers_m = np.interp(np.arange(-180, 182), heel_deg, gz_m).tolist()

    def gz_at(heel_rad: float) -> float:
        whole, part = divmod(math.degrees(heel_rad) + 180, 1)
        return float(levers_m[int(whole)] * (1 - part) + levers_m[int(whole) + 1] * part)

    return gz_at


def _sum(parts: Floats, times_s: Floats) -> Floats:
    amplitude, omega_rad_s, phase_rad = parts
    start_rad = (omega_rad_s * times_s[-1] + phase_rad) % math.tau
    return np.asarray(np.cos((np.outer(times_s - times_s[-1], omega_rad_s) + start_rad).astype(np.float32)) @ amplitude)


def _slopes(swell: Swell, speed_m_s: float, beam_m: float, draw: np.random.Generator) -> Floats:
    """Amplitudes, frequencies as she meets them, and phases."""
    ratio = 0.55 * (5 / 0.55) ** ((np.arange(_WAVES) + draw.random(_WAVES)) / _WAVES)
    enhancement = swell.peakedness ** np.exp(-(((ratio - 1) / np.where(ratio < 1, 0.07, 0.09)) ** 2) / 2)
    energy = ratio**-4 * np.exp(-1.25 * ratio**-4) * enhancement
    height_m = swell.hs_m / 4 * np.sqrt(2 * energy / energy.sum())
    omega_rad_s, off_bow_rad = (
        ratio * math.tau / swell.peak_s,
        np.radians(draw.normal(swell.off_bow_deg, _SPREAD_DEG, _WAVES)),
    )
    k = omega_rad_s**2 / GRAVITY_M_S2
    felt = 0.8 * np.exp(-k * beam_m / 8 - (k * beam_m / 5) ** 2)  # short waves pass under her, and cancel across her
    met_rad_s = omega_rad_s + k * speed_m_s * np.cos(off_bow_rad)
    return np.array([height_m * k * felt * np.sin(off_bow_rad), met_rad_s, draw.uniform(0, math.tau, _WAVES)])


def _gusts(wind_m_s: float, draw: np.random.Generator) -> Floats:
    """As a share of the mean wind, by Harris's spectrum."""
    step_rad_s = 3.0 / _GUSTS
    omega_rad_s = step_rad_s * (np.arange(_GUSTS) + draw.uniform(0.2, 1, _GUSTS))
    x = 1800 * omega_rad_s / (math.tau * max(wind_m_s, 1.0))
    share2_s = 4 * 0.003 * x / (2 + x**2) ** (5 / 6) / omega_rad_s
    return np.array([np.sqrt(2 * share2_s * step_rad_s), omega_rad_s, draw.uniform(0, math.tau, _GUSTS)])
