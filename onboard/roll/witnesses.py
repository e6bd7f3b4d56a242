"""Two ways to tell her resonance from the sea's peaks that need no model of the sea.

The sea's peaks are also in her pitch, and in her roll of a while ago. So they cancel in a ratio of spectra, which
leaves her resonance times something smooth. That is taken as a Gaussian process in log ω. Each function gives the
logarithm of a likelihood for each natural frequency, and the same for all if the spectra say nothing.
"""

import numpy as np
from numpy.typing import NDArray

from onboard.physics import Floats
from onboard.roll.spectra import Complexes, Spectrum

_DAMPING_RATIOS = np.array([0.04, 0.06, 0.09, 0.13, 0.19])
_DAMPING_COSTS = (np.log(_DAMPING_RATIOS / 0.08) / 0.45) ** 2 / 2
_ABOVE_NOISE, _LEAST_BANDS = 3.0, 8
_ASKEW_RAD = 0.05  # a sensor that is turned so far from her centreline takes this share of her roll for pitch
_ROUGHNESS = 0.2  # of the logarithm of a ratio, beyond chance
_SEA_CHANGE, _SEA_CHANGE_WIDTH = 0.4, 0.3  # of the logarithms of its power and of frequency
_FREEDOM = 20  # of Student's t, so that a ratio which fits nothing proves little
_SIZE_WEIGHT, _PHASE_WEIGHT = 0.5, 0.8  # under 1, since the fit has already used the same roll


def by_pitch(roll: Spectrum, pitch: Spectrum, cross: Complexes, log_omega: Floats) -> Floats:
    """Across her resonance, roll over pitch has a peak, and its phase turns by half a circle."""
    heard = _is_heard(roll.power, roll.noise) & _is_heard(pitch.power, pitch.noise + _ASKEW_RAD**2 * roll.power)
    if heard.sum() < _LEAST_BANDS:
        return np.zeros_like(log_omega)
    along, count = np.log(roll.omega_rad_s[heard]), roll.count[heard]
    apart, response = np.abs(along[:, None] - along), _response(roll.omega_rad_s[heard], log_omega)
    # Any level and slope; a slow bend; and steps, where one sea gives way to another from elsewhere.
    smooth = 25 + 2.25 * np.outer(along, along) + _bell(apart / 0.4) + 0.6 * np.exp(-apart)
    left = np.log(roll.power / pitch.power)[heard] - _log_gain(response)
    size = _likelihood(left, smooth + np.diag(2 * _log_variance(count) + _ROUGHNESS**2))
    # Her hull and the sensor's filters add a phase of their own, which is free but smooth.
    turned = (cross / np.sqrt(roll.power * pitch.power))[heard] * response.conj() / np.abs(response)
    inverse = np.linalg.inv(0.25 * _bell(apart / 0.5) + np.diag(1 / count))
    phase = _over_damping(-((turned @ inverse) * turned.conj()).real.sum(axis=-1))
    return _SIZE_WEIGHT * size + _PHASE_WEIGHT * phase


def by_change(now: Spectrum, before: Spectrum, log_omega_before: float, log_omega: Floats) -> Floats:
    """If her resonance has moved, her roll has fallen where it was and risen where it is."""
    power_before = np.exp(np.interp(now.omega_rad_s, before.omega_rad_s, np.log(before.power)))
    heard = _is_heard(now.power, now.noise) & _is_heard(power_before, before.noise)
    if heard.sum() < _LEAST_BANDS:
        return np.zeros_like(log_omega)
    omega = now.omega_rad_s[heard]
    counts = now.count[heard], np.interp(omega, before.omega_rad_s, before.count)
    moved = _log_gain(_response(omega, log_omega)) - _log_gain(_response(omega, np.array([log_omega_before])))
    smooth = 1 + _SEA_CHANGE**2 * _bell(np.log(omega[:, None] / omega) / _SEA_CHANGE_WIDTH)
    chance = np.diag(_log_variance(counts[0]) + _log_variance(counts[1]) + _ROUGHNESS**2)
    return _likelihood(np.log(now.power / power_before)[heard] - moved, smooth + chance)


def _is_heard(power: Floats, noise: Floats | float) -> NDArray[np.bool_]:
    """By its neighbours too, so that a band is not chosen for being high by chance."""
    return np.convolve(power - _ABOVE_NOISE * noise, [1, 4, 6, 4, 1])[2:-2] > 0


def _response(omega_rad_s: Floats, log_natural: Floats) -> Complexes:
    """By (natural frequency, damping, frequency)."""
    ratio = omega_rad_s / np.exp(log_natural)[:, None, None]
    return np.asarray(1 / (1 - ratio**2 + 2j * _DAMPING_RATIOS[:, None] * ratio))


def _log_gain(response: Complexes) -> Floats:
    return np.log(response.real**2 + response.imag**2)


def _log_variance(count: Floats) -> Floats:
    """Of the logarithm of a mean of so many ordinates: the trigamma function."""
    return 1 / count + 1 / (2 * count**2) + 1 / (6 * count**3)


def _bell(widths: Floats) -> Floats:
    return np.exp(-(widths**2) / 2)


def _likelihood(left: Floats, covariance: Floats) -> Floats:
    squares = ((left @ np.linalg.inv(covariance)) * left).sum(axis=-1)
    return _over_damping(-(len(covariance) + _FREEDOM) / 2 * np.log1p(squares / _FREEDOM))


def _over_damping(log_likelihood: Floats) -> Floats:
    return np.asarray(np.logaddexp.reduce(log_likelihood - _DAMPING_COSTS, axis=1))
