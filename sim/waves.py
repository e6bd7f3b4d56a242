"""An irregular sea and a gusty wind, as sums of sines. It shares no code with Adriza's own idea of a sea."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from onboard.physics import GRAVITY_M_S2, Floats

STEP_S = 0.1
_WAVES, _GUSTS = 300, 150
_SPREAD_DEG = 25.0
_HEAVE_DAMPING_RATIO = 0.3
Complexes = NDArray[np.complex128]


@dataclass(frozen=True)
class Swell:
    """One JONSWAP system."""

    hs_m: float
    peak_s: float
    off_bow_deg: float  # where it comes from: 0 ahead, 90 to starboard, 180 astern
    peakedness: float = 3.3


@dataclass(frozen=True)
class Waterplane:
    """All that the waves know of her."""

    length_m: float
    beam_m: float
    mean_draught_m: float  # her volume over her waterplane's area


class Sines:
    """Sums of sines whose phases run on, so that nothing jumps when their frequencies change."""

    def __init__(self, phase_rad: Floats) -> None:
        self._phase_rad = phase_rad

    def advance(self, omega_rad_s: Floats, amplitudes: Complexes, steps: int) -> Floats:
        """Re Σ A·exp(iθ) in the middle of each step. There is a row for each row of amplitudes."""
        middles_s = STEP_S * (np.arange(steps, dtype=np.float32) + 0.5)
        angle_rad = np.outer(omega_rad_s.astype(np.float32), middles_s) + self._phase_rad.astype(np.float32)[:, None]
        self._phase_rad = (self._phase_rad + omega_rad_s * steps * STEP_S) % math.tau
        real, imaginary = amplitudes.real.astype(np.float32), amplitudes.imag.astype(np.float32)
        return np.asarray(real @ np.cos(angle_rad) - imaginary @ np.sin(angle_rad), dtype=np.float64)


class Waves:
    """One set of wave components, which gives her roll, her pitch and her heave alike."""

    def __init__(self, systems: int, draw: np.random.Generator) -> None:
        drawn = [
            (draw.random(_WAVES), draw.normal(0, _SPREAD_DEG, _WAVES), draw.uniform(0, math.tau, _WAVES))
            for _ in range(systems)
        ]
        place, self._spread_deg, phase_rad = np.array(drawn).transpose(1, 0, 2)
        self._ratio = 0.55 * (5 / 0.55) ** ((np.arange(_WAVES) + place) / _WAVES)  # to the peak's frequency
        self._sines = Sines(phase_rad.ravel())
        self._met_as: object = None

    def advance(self, swells: Sequence[Swell], speed_m_s: float, hull: Waterplane, steps: int) -> Floats:
        """Four rows: the slope that rolls her and her pitch, in radians; her heave; and its acceleration."""
        if self._met_as != (met_as := (tuple(swells), speed_m_s, hull)):
            self._met_as, self._response = met_as, self._meet(swells, speed_m_s, hull)
        return self._sines.advance(*self._response, steps)

    def _meet(self, swells: Sequence[Swell], speed_m_s: float, hull: Waterplane) -> tuple[Floats, Complexes]:
        hs_m, peak_s, from_deg, peakedness = np.array([list(vars(swell).values()) for swell in swells]).T[..., None]
        ratio = self._ratio
        enhancement = peakedness ** np.exp(-(((ratio - 1) / np.where(ratio < 1, 0.07, 0.09)) ** 2) / 2)
        energy = ratio**-4 * np.exp(-1.25 * ratio**-4) * enhancement  # in bands that widen with frequency
        height_m = (hs_m / 4 * np.sqrt(2 * energy / energy.sum(axis=1, keepdims=True))).ravel()
        omega_rad_s, off_bow_rad = (ratio * math.tau / peak_s).ravel(), np.radians(from_deg + self._spread_deg).ravel()
        k = omega_rad_s**2 / GRAVITY_M_S2
        k_along, k_across = k * np.cos(off_bow_rad), k * np.sin(off_bow_rad)
        met_rad_s = omega_rad_s + k_along * speed_m_s

        # Short waves pass under her, and cancel across her.
        felt = 0.8 * np.exp(-k * hull.beam_m / 8 - (k * hull.beam_m / 5) ** 2)
        # Pitch and heave are wanted at the end of each step, like the roll that the slope gives.
        lift_m = 1j * height_m * _following(hull, omega_rad_s, met_rad_s) * np.exp(0.5j * STEP_S * met_rad_s)
        lift_m *= np.sinc(k_across * hull.beam_m / math.tau)
        half_rad = np.maximum(np.abs(k_along) * hull.length_m / 2, 1e-3)
        sin, cos = np.sin(half_rad), np.cos(half_rad)
        heave_m = lift_m * sin / half_rad
        pitch_rad = lift_m * 1j * k_along * 3 * (sin - half_rad * cos) / half_rad**3
        return met_rad_s, np.array([height_m * k_across * felt, pitch_rad, heave_m, -(met_rad_s**2) * heave_m])


def _following(hull: Waterplane, omega_rad_s: Floats, met_rad_s: Floats) -> Complexes:
    """How a damped box, whose added mass equals her own, follows the water under her. It is 1 in a long wave."""
    natural_rad_s = math.sqrt(GRAVITY_M_S2 / (2 * hull.mean_draught_m))
    wave, met = omega_rad_s / natural_rad_s, met_rad_s / natural_rad_s
    force = np.exp(-(wave**2) / 2) * (1 - wave * met / 2 + 2j * _HEAVE_DAMPING_RATIO * wave)
    return np.asarray(force / (1 - met**2 + 2j * _HEAVE_DAMPING_RATIO * met))


class Gusts:
    """As a share of the mean wind, by Harris's spectrum."""

    def __init__(self, wind_m_s: float, draw: np.random.Generator) -> None:
        step_rad_s = 3.0 / _GUSTS
        self._omega_rad_s = step_rad_s * (np.arange(_GUSTS) + draw.uniform(0.2, 1, _GUSTS))
        x = 1800 * self._omega_rad_s / (math.tau * max(wind_m_s, 1.0))
        share2_s = 4 * 0.003 * x / (2 + x**2) ** (5 / 6) / self._omega_rad_s
        self._shares = np.sqrt(2 * share2_s * step_rad_s).astype(np.complex128)
        self._sines = Sines(draw.uniform(0, math.tau, _GUSTS))

    def advance(self, steps: int) -> Floats:
        return self._sines.advance(self._omega_rad_s, self._shares, steps)
