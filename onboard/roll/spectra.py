"""Spectra of her roll and her pitch, in bands that widen with frequency."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from onboard.physics import Floats

Complexes = NDArray[np.complex128]
_LOWEST_RAD_S = 0.25
_LEAST_NOISE_DEG = 0.02
_BAND, _NOISE_FROM = 0.04, 0.7  # of frequency; and of the highest that the samples can show


class Bands:
    """Of a record of evenly spaced samples. The width is a share of frequency."""

    def __init__(self, length: int, step_s: float, highest_rad_s: float, width: float) -> None:
        omega = 2 * np.pi * np.fft.rfftfreq(length, step_s)
        self._kept = (omega >= _LOWEST_RAD_S) & (omega <= highest_rad_s)
        _, self._band, count = np.unique(np.log(omega[self._kept]) // width, return_inverse=True, return_counts=True)
        self.count = count.astype(np.float64)  # of ordinates in each
        self.omega_rad_s = self.mean(omega)

    def mean(self, ordinates: Floats) -> Floats:
        return np.asarray(np.bincount(self._band, ordinates[self._kept]) / self.count)


def amplitudes(angle_deg: Floats) -> Complexes:
    along = np.linspace(-1, 1, len(angle_deg))
    taper = np.sin(np.pi / 2 * np.clip((1 - np.abs(along)) / 0.15, 0, 1)) ** 2  # against leakage from the peak
    level_deg = angle_deg - np.polyval(np.polyfit(along, angle_deg, 1), along)
    return np.asarray(np.fft.rfft(level_deg * taper) / np.sqrt(taper @ taper))


def power_of(amplitude: Complexes) -> Floats:
    return np.asarray(np.abs(amplitude) ** 2 + _LEAST_NOISE_DEG**2)


@dataclass(frozen=True, eq=False)
class Spectrum:
    omega_rad_s: Floats
    count: Floats
    power: Floats
    noise: float  # the sensor's power


def spectrum_of(angle_deg: Floats, step_s: float, highest_rad_s: float) -> Spectrum:
    bands, power = Bands(len(angle_deg), step_s, highest_rad_s, _BAND), power_of(amplitudes(angle_deg))
    noise = power[round(_NOISE_FROM * len(power)) :].mean()
    return Spectrum(bands.omega_rad_s, bands.count, bands.mean(power), float(noise))


def cross_spectrum(first_deg: Floats, second_deg: Floats, step_s: float, highest_rad_s: float) -> Complexes:
    """In the bands of `spectrum_of`."""
    bands = Bands(len(first_deg), step_s, highest_rad_s, _BAND)
    cross = amplitudes(first_deg) * amplitudes(second_deg).conj()
    return np.asarray(bands.mean(cross.real) + 1j * bands.mean(cross.imag))
