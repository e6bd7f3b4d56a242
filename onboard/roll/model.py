"""The spectrum of a rolling boat, in many versions at once, with its derivatives.

    S(ω) = (two seas × a smooth correction + gusts) / |1 − r² + 2iζr|² + a hump + the sensor's noise,   r = ω/ω0

A sea's slope rises steeply to a crest and then falls as 1/ω, until her own size cuts the short waves off. Her speed
stretches that, so the crest, the rise and the fall are all free, within what is likely. The hump is a swell so
regular that its peak is narrower than any boat's.
"""

import math

import numpy as np

from onboard.physics import GRAVITY_M_S2, Floats

# The first parameters. All are logarithms, but for the crests' heights and the fall.
NATURAL, DAMPING, SEA, SEA_PEAK, SEA_CREST, SWELL, SWELL_PEAK, SWELL_CREST, RISE, GUSTS, NOISE = range(11)
HUMP, HUMP_PEAK, HUMP_WIDTH, FALL = range(11, 15)
_CREST_WIDTH = 0.085  # in log ω
_CORRECTIONS, _CORRECTION_WIDTH = 6, 0.4
_TINY = 1e-6
COUNT = FALL + 2 + _CORRECTIONS


class Model:
    def __init__(self, omega_rad_s: Floats, beam_m: float) -> None:
        self._log_omega = np.log(omega_rad_s).astype(np.float32)
        short = omega_rad_s**2 / GRAVITY_M_S2 * beam_m / math.pi  # her beam, in half wave lengths
        centres = np.linspace(self._log_omega[0], self._log_omega[-1], _CORRECTIONS)[:, None]
        self._shapes = np.array(
            [-short, -(short**2), *np.exp(-(((self._log_omega - centres) / _CORRECTION_WIDTH) ** 2) / 2)],
            dtype=np.float32,
        )
        self._shapes[np.abs(self._shapes) < _TINY] = 0

    def log_spectrum(self, parameters: Floats) -> tuple[Floats, Floats]:
        """By (version, frequency); and its derivatives by (version, parameter, frequency)."""
        single = parameters.astype(np.float32)  # which is close enough, and twice as fast
        given = single.T[..., None]
        ratio2, zeta2 = np.exp(2 * (self._log_omega - given[NATURAL])), np.exp(2 * given[DAMPING])
        gain = 1 / ((1 - ratio2) ** 2 + 4 * zeta2 * ratio2)
        rise, correction = np.exp(given[RISE]), single[:, FALL:] @ self._shapes
        slopes = np.zeros((len(parameters), COUNT, len(self._log_omega)), dtype=np.float32)
        for level, peak, crest in ((SEA, SEA_PEAK, SEA_CREST), (SWELL, SWELL_PEAK, SWELL_CREST)):
            above = self._log_omega - given[peak]
            lacking, bump = 1.25 * np.exp(np.minimum(-rise * above, 5.0)), _bell(above / _CREST_WIDTH)
            sea = gain * _exp(given[level] - above - lacking + given[crest] * bump + correction)
            slopes[:, level], slopes[:, crest] = sea, sea * bump
            slopes[:, peak] = sea * (1 - rise * lacking + given[crest] * bump * above / _CREST_WIDTH**2)
            slopes[:, RISE] += sea * rise * lacking * above
        seas = slopes[:, SEA] + slopes[:, SWELL]
        slopes[:, FALL:] = seas[:, None] * self._shapes
        slopes[:, GUSTS], slopes[:, NOISE] = gain * np.exp(given[GUSTS] - 5 / 3 * self._log_omega), np.exp(given[NOISE])
        rolled = seas + slopes[:, GUSTS]
        slopes[:, NATURAL] = rolled * gain * 4 * ratio2 * (2 * zeta2 - 1 + ratio2)
        slopes[:, DAMPING] = -rolled * gain * 8 * zeta2 * ratio2
        widths = (self._log_omega - given[HUMP_PEAK]) / np.exp(given[HUMP_WIDTH])
        hump = slopes[:, HUMP] = _exp(given[HUMP] - widths**2 / 2)
        slopes[:, HUMP_PEAK], slopes[:, HUMP_WIDTH] = hump * widths / np.exp(given[HUMP_WIDTH]), hump * widths**2
        total = rolled + hump + slopes[:, NOISE]
        return np.log(total), slopes / total[:, None]


def _exp(power: Floats) -> Floats:
    """Never so small as to leave the range in which single precision is fast."""
    return np.where(power > -20, np.exp(np.clip(power, -20, 40)), 0)


def _bell(widths: Floats) -> Floats:
    return np.where(np.abs(widths) < 4.5, np.exp(-np.minimum(widths**2, 25) / 2), 0)
