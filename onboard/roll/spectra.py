"""Spectra of her roll, her pitch and her heave, in bands that widen with frequency."""

from dataclasses import dataclass, replace

import numpy as np

from onboard.physics import Complexes, Floats

_LOWEST_RAD_S = 0.25
_LEAST_NOISE_DEG, _LEAST_NOISE_M = 0.02, 0.003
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


def amplitudes(record: Floats) -> Complexes:
    along = np.linspace(-1, 1, len(record))
    taper = np.sin(np.pi / 2 * np.clip((1 - np.abs(along)) / 0.15, 0, 1)) ** 2  # against leakage from the peak
    level = record - np.polyval(np.polyfit(along, record, 1), along)
    return np.asarray(np.fft.rfft(level * taper) / np.sqrt(taper @ taper))


def power_of(amplitude: Complexes, least_noise: float = _LEAST_NOISE_DEG) -> Floats:
    return np.asarray(np.abs(amplitude) ** 2 + least_noise**2)


@dataclass(frozen=True, eq=False)
class Spectrum:
    omega_rad_s: Floats
    count: Floats
    power: Floats
    noise: Floats | float  # the sensor's power


def spectrum_of(record: Floats, step_s: float, highest_rad_s: float, least_noise: float = _LEAST_NOISE_DEG) -> Spectrum:
    bands, power = Bands(len(record), step_s, highest_rad_s, _BAND), power_of(amplitudes(record), least_noise)
    noise = power[round(_NOISE_FROM * len(power)) :].mean()
    return Spectrum(bands.omega_rad_s, bands.count, bands.mean(power), float(noise))


def cross_spectrum(first: Floats, second: Floats, step_s: float, highest_rad_s: float) -> Complexes:
    """In the bands of `spectrum_of`."""
    bands = Bands(len(first), step_s, highest_rad_s, _BAND)
    cross = amplitudes(first) * amplitudes(second).conj()
    return np.asarray(bands.mean(cross.real) + 1j * bands.mean(cross.imag))


def heave_spectra(
    roll_deg: Floats, heave: Floats, is_acceleration: bool, step_s: float, highest_rad_s: float
) -> tuple[Spectrum, Complexes]:
    """Of her heave in metres, and of her roll with it. Acceleration is integrated by band, so it cannot drift."""
    sensed = spectrum_of(heave, step_s, highest_rad_s, _LEAST_NOISE_M)
    to_m = -(sensed.omega_rad_s**-2) if is_acceleration else 1.0
    in_m = replace(sensed, power=sensed.power * to_m**2, noise=sensed.noise * to_m**2)
    return in_m, cross_spectrum(roll_deg, heave, step_s, highest_rad_s) * to_m
