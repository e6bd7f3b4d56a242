"""The sea could pass for her here: one rule for every way in which the fit may have found a peak of the sea.

The waves that roll her end at some frequency. If her resonance lies beyond that, nothing stirs it, and the last of the
waves pass for it. So a share of the fit's chances is moved to quicker periods, and only a witness can win it back.
"""

import math

import numpy as np

from onboard.physics import GRAVITY_M_S2, KNOT_M_S, Floats
from onboard.roll.resonance import Resonance

_IN_ANY_SEA = 0.001
_CHANGES_WAVES_KN = 2.0  # slower, she meets the waves much as if she lay still
_PILED_UP = (0.55, 0.8, 2.3, 3.0), (0, 1, 1, 0)  # shares of g/4U, and how much each is in doubt
_FOLLOWING, _PER_SLOW_SHARE = (0.003, 0.5), 0.7  # the least and the most doubt there
_ABEAM_DEG, _WHEN_AHEAD, _ASTERN_DEG, _WHEN_ASTERN = 100.0, 0.1, 145.0, 0.1
_SLOWER, _NEIGHBOURS = 0.7, 5  # of a frequency; and bands to each side of it
_QUICK_WAVES_S, _WHERE_QUICK = 4.0, 0.1
_QUICKER = 0.45  # in log ω: how far beyond the last of the waves she may well be


def of_following_waves(found: Resonance, speed_kn: float, off_bow_deg: float | None) -> Floats:
    """For each natural frequency. At a speed U, waves from astern are met at no more than g/(4U·cos χ), and pile up.

    The waves that she nearly keeps pace with give them away: they roll her slowly. The sea's direction only adds to
    that, since a second sea may come from elsewhere.
    """
    if speed_kn < _CHANGES_WAVES_KN:
        return np.zeros_like(found.log_omega)
    natural_rad_s, summed = np.exp(found.log_omega), np.append(0, found.power.cumsum())
    slow = np.maximum(np.searchsorted(found.omega_rad_s, _SLOWER * natural_rad_s), 1)
    own = np.clip(np.searchsorted(found.omega_rad_s, natural_rad_s), _NEIGHBOURS, len(found.power) - _NEIGHBOURS - 1)
    own_power = (summed[own + _NEIGHBOURS + 1] - summed[own - _NEIGHBOURS]) / (2 * _NEIGHBOURS + 1)
    doubt = np.clip(_PER_SLOW_SHARE * summed[slow] / slow / own_power, *_FOLLOWING)
    if off_bow_deg is not None and abs(off_bow_deg) < _ABEAM_DEG:
        doubt *= _WHEN_AHEAD
    elif off_bow_deg is not None and abs(off_bow_deg) > _ASTERN_DEG:
        doubt = np.maximum(doubt, _WHEN_ASTERN)
    return np.asarray(doubt * np.interp(natural_rad_s * 4 * speed_kn * KNOT_M_S / GRAVITY_M_S2, *_PILED_UP))


def of_quick_waves(found: Resonance, speed_kn: float) -> Floats:
    """Waves as quick as a stiff small boat cancel along her hull, unless she lies across them."""
    is_quick = found.log_omega > math.log(math.tau / _QUICK_WAVES_S)
    return np.where(is_quick & (speed_kn >= _CHANGES_WAVES_KN), _WHERE_QUICK, 0.0)


def doubted(found: Resonance, doubt: Floats) -> tuple[Floats, Floats]:
    """The chances that stay with the fit, and those that are moved. The doubt is that a peak is the sea's."""
    moved = found.chances * (doubt + _IN_ANY_SEA)
    beyond = np.exp(-(((found.log_omega - found.log_omega[0]) / _QUICKER) ** 2) / 2)
    return found.chances - moved, np.convolve(moved, beyond / beyond.sum())[: len(moved)]
