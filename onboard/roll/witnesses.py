"""Three ways to tell her resonance from the sea's peaks that need no model of the sea.

The sea's peaks are also in her heave, her pitch, and her roll of a while ago. So they cancel in a ratio of spectra,
which leaves her resonance times something smooth. That is taken as a Gaussian process in log ω. Each function gives
the logarithm of a likelihood for each natural frequency, and the same for all if the spectra say nothing.
"""

import numpy as np
from numpy.typing import NDArray

from onboard.physics import GRAVITY_M_S2, Complexes, Floats
from onboard.roll.spectra import Spectrum

_DAMPING_RATIOS = np.array([0.04, 0.06, 0.09, 0.13, 0.19])
_DAMPING_COSTS = (np.log(_DAMPING_RATIOS / 0.08) / 0.45) ** 2 / 2
_ABOVE_NOISE, _LEAST_BANDS = 3.0, 8
_ASKEW_RAD = 0.05  # a sensor that is turned so far from her centreline takes this share of her roll for pitch
_ROUGHNESS = 0.2  # of the logarithm of a ratio, beyond chance
# The sea stays much the same, or its own peaks move too. Each has its chance, and how far the logarithm of the sea's
# power changes over what width of log ω.
_SEA_CHANGES = (0.8, 0.2, 0.3), (0.2, 1.0, 0.12)
_FREEDOM = 20  # of Student's t, so that a ratio which fits nothing proves little
_SIZE_WEIGHT, _PHASE_WEIGHT, _HEAVE_WEIGHT = 0.45, 0.72, 0.85  # under 1, since all use the same roll as the fit
_HEAVE_ABOVE_NOISE, _SEA_BEGINS = 6.0, 0.02  # the second is a share of the highest power of her heave
_OFF_CENTRE = 0.15  # of her beam: how far to one side a sensor may well be
_HEAVE_ROUGHNESS, _HEAVE_WIDTH, _HEAVE_FALL = 0.1, 0.27, 1.5
# The factor's part in phase is small, unless a sensor has turned it. Each has its chance, and that part's spread.
_IN_PHASE = (0.9, 0.4), (0.1, 1.0)


def by_heave(roll: Spectrum, heave: Spectrum, cross: Complexes, beam_m: float, log_omega: Floats) -> Floats:
    """The slope that rolls her is her roll over her response, and it goes smoothly with her heave:

        heave / roll = y + a(ω)·(1 − r² + 2iζr)

    A sensor that is y off her centreline rises as she rolls. The factor a is about 1/k, and mostly imaginary, as a
    wave is steepest a quarter of a period from its crest. It takes in the sign, her own heaving and the sensor's
    filters. Both are unknown, but the ratio is linear in them, so they are integrated out exactly.
    """
    heard = _is_heard(roll.power, roll.noise, _HEAVE_ABOVE_NOISE)
    heard &= _is_heard(heave.power, heave.noise, _HEAVE_ABOVE_NOISE)
    risen = np.maximum.accumulate(_smoothed(heave.power * heard))
    heard &= risen > _SEA_BEGINS * risen[-1]  # below the sea, it is gusts that roll her
    if heard.sum() < _LEAST_BANDS:
        return np.zeros_like(log_omega)
    omega, count, heave_m2 = roll.omega_rad_s[heard], roll.count[heard], heave.power[heard]
    roll_rad2 = roll.power[heard] * np.radians(1) ** 2
    ratio_m = np.radians(1) * cross[heard].conj() / roll_rad2
    unshared = 1 - np.abs(ratio_m) ** 2 * roll_rad2 / heave_m2
    unshared = np.clip((_smoothed(count * unshared) + 0.03) / (_smoothed(count - 1) + 0.03), 0.01, 1)
    usual_m2 = _smoothed(heave_m2 * count) / _smoothed(count)
    weight = roll_rad2 / (usual_m2 * (unshared / count / 2 + _HEAVE_ROUGHNESS**2))

    # The factor is a level and a row of bells. Under way she meets short waves sooner, so it falls slower than g/ω².
    along = np.log(omega)
    centres = np.arange(along[0] - _HEAVE_WIDTH, along[-1] + 1.5 * _HEAVE_WIDTH, _HEAVE_WIDTH)
    shapes = np.column_stack([0.75 * _bell((along[:, None] - centres) / _HEAVE_WIDTH), np.ones_like(along)])
    shapes *= GRAVITY_M_S2 / omega[:, None] ** _HEAVE_FALL
    undone = 1 / _response(omega, log_omega)
    information = np.tensordot(np.abs(undone) ** 2 * weight, shapes[:, :, None] * shapes[:, None], 1)
    pulls = np.stack([(undone.conj() * weight * each) @ shapes for each in (ratio_m, 1.0)], axis=-1)

    def taken_by(part: Floats, spread: float) -> tuple[Floats, Floats]:
        """What one part of the factor explains of the products of the ratio and y; and the price of its freedom."""
        lower = np.linalg.cholesky(information * spread**2 + np.eye(shapes.shape[1]))
        explained = np.linalg.solve(lower, part * spread)
        return explained.swapaxes(-1, -2) @ explained, np.log(np.diagonal(lower, axis1=-2, axis2=-1)).sum(axis=-1)

    with_y = weight @ ratio_m.real
    products = np.array(
        [[weight @ np.abs(ratio_m) ** 2, with_y], [with_y, weight.sum() + (_OFF_CENTRE * beam_m) ** -2]]
    )
    out_of_phase, each = taken_by(pulls.imag, 1.0), []
    for chance, spread in _IN_PHASE:
        in_phase = taken_by(pulls.real, spread)
        left = products - out_of_phase[0] - in_phase[0]
        squares = np.maximum(left[..., 0, 0] - left[..., 0, 1] ** 2 / left[..., 1, 1], 0)
        price = out_of_phase[1] + in_phase[1] + np.log(left[..., 1, 1]) / 2
        each.append(np.log(chance) + _student(squares, 2 * len(omega)) - price)
    return _HEAVE_WEIGHT * _over_damping(np.logaddexp(*each))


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
    left, apart = np.log(now.power / power_before)[heard] - moved, np.log(omega[:, None] / omega)
    scatter, each = np.diag(_log_variance(counts[0]) + _log_variance(counts[1]) + _ROUGHNESS**2), []
    for chance, size, width in _SEA_CHANGES:
        covariance = 1 + size**2 * _bell(apart / width) + scatter
        each.append(np.log(chance) + _likelihood(left, covariance) - np.linalg.slogdet(covariance)[1] / 2)
    return np.asarray(np.logaddexp.reduce(each))


def _is_heard(power: Floats, noise: Floats | float, times: float = _ABOVE_NOISE) -> NDArray[np.bool_]:
    """By its neighbours too, so that a band is not chosen for being high by chance."""
    return np.convolve(power - times * noise, [1, 4, 6, 4, 1])[2:-2] > 0


def _smoothed(values: Floats) -> Floats:
    return np.convolve(values, np.array([1, 2, 3, 2, 1]) / 9)[2:-2]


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
    return _over_damping(_student(squares, len(covariance)))


def _student(squares: Floats, count: int) -> Floats:
    return np.asarray(-(count + _FREEDOM) / 2 * np.log1p(squares / _FREEDOM))


def _over_damping(log_likelihood: Floats) -> Floats:
    return np.asarray(np.logaddexp.reduce(log_likelihood - _DAMPING_COSTS, axis=1))
