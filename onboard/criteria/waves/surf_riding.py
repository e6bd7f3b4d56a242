"""Surf-riding, the forerunner of broaching, by Melnikov's method."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from onboard.criteria.waves.propulsion import Propeller, ResistanceCurve
from onboard.grounds.climate import Climate
from onboard.physics import GRAVITY_M_S2, SEA_KG_M3, Floats

SR1_FROUDE, SR1_LENGTH_M = 0.3, 200.0
LENGTH_RATIOS, STEEPNESSES = np.linspace(1.0, 3.0, 81), np.linspace(0.03, 0.15, 101)
_BANDWIDTH = 0.425
_SURGE_MASS = 1.1
# Gauss and Legendre's eight points from −1 to 1. numpy.polynomial would take memory for these alone.
_NODES = np.outer([-1, 1], [0.1834346424956498, 0.525532409916329, 0.7966664774136267, 0.9602898564975363]).ravel()
_NODE_WEIGHTS = np.tile([0.362683783378362, 0.3137066458778873, 0.2223810344533745, 0.1012285362903763], 2)


@dataclass(frozen=True, eq=False)
class SectionAreas:
    """Her calm-water sections."""

    x_m: Floats
    volume_m3: Floats
    draught_m: Floats


def _distribution(length_m: float, tz_s: float) -> tuple[Floats, Floats]:
    """Longuet-Higgins's joint distribution by (length, steepness), as A and C in W = A·exp(−C/Hs²)/Hs³."""
    r, s, t01_s = LENGTH_RATIOS[:, None], STEEPNESSES, 1.086 * tz_s
    root = np.hypot(1, _BANDWIDTH)
    cell = (LENGTH_RATIOS[1] - LENGTH_RATIOS[0]) * (STEEPNESSES[1] - STEEPNESSES[0])
    scale = 4 * np.sqrt(GRAVITY_M_S2) / (np.pi * _BANDWIDTH) * length_m**2.5 * t01_s * root / (1 + root)
    off_peak = 1 + (1 - np.sqrt(GRAVITY_M_S2 * t01_s**2 / (2 * np.pi * r * length_m))) ** 2 / _BANDWIDTH**2
    return scale * cell * r**1.5 * s**2, 2 * (length_m * r * s) ** 2 * off_peak


def local_wave_weights(length_m: float, hs_m: float, tz_s: float) -> Floats:
    """W_ij by (length, steepness). It does not sum to 1 on this grid."""
    a_m3, c_m2 = _distribution(length_m, tz_s)
    return np.asarray(a_m3 * np.exp(-c_m2 / hs_m**2) / hs_m**3)


def share_in_one_sea(carry_her: NDArray[np.bool_], length_m: float, hs_m: float, tz_s: float) -> float:
    """Of those waves, in the worst sea of this period up to this height.

    The rule counts no wave steeper than 0.15. As a sea rises, more and more of its waves pass that and drop out of the
    sum, though they are no safer.
    """
    a_m3, c_m2 = (each[carry_her] for each in _distribution(length_m, tz_s))

    def still_rises(at_m: float) -> bool:
        return bool(a_m3 * np.exp(-c_m2 / at_m**2) @ (2 * c_m2 - 3 * at_m**2) >= 0)

    low_m, high_m = hs_m if still_rises(hs_m) else 0.0, hs_m
    while high_m - low_m > 1e-5:
        middle_m = (low_m + high_m) / 2
        low_m, high_m = (middle_m, high_m) if still_rises(middle_m) else (low_m, middle_m)
    return float(a_m3 @ np.exp(-c_m2 / high_m**2) / high_m**3)


@lru_cache(maxsize=8)
def _long_term_weights(length_m: float, seas: tuple[tuple[float, float, float], ...]) -> Floats:
    """Kept, because the loading does not change them. They go by value, as each job brings a new copy of a climate."""
    return np.asarray(sum(weight * local_wave_weights(length_m, hs_m, tz_s) for weight, hs_m, tz_s in seas))


@dataclass(frozen=True)
class Surge:
    volume_m3: float
    propeller: Propeller
    resistance_n: ResistanceCurve

    def revolutions_per_s(self, speeds_m_s: Floats, shares: Floats) -> Floats:
        """At which mean thrust equals mean resistance, over the speeds on the first axis; −∞ where none would do."""
        diameter_m, inflow = self.propeller.diameter_m, 1 - self.propeller.wake_fraction
        tau0, tau1, tau2 = (
            kappa * (1 - self.propeller.thrust_deduction) * SEA_KG_M3 * inflow**power * diameter_m ** (4 - power)
            for power, kappa in enumerate(self.propeller.kt)
        )
        parts = speeds_m_s, speeds_m_s**2, self.resistance_n(speeds_m_s)
        speed_m_s, speed_m2_s2, resistance_n = (np.tensordot(shares, part, 1) for part in parts)
        linear = tau1 * speed_m_s
        discriminant = linear**2 - 4 * tau0 * (tau2 * speed_m2_s2 - resistance_n)
        return np.where(discriminant < 0, -np.inf, (np.sqrt(np.abs(discriminant)) - linear) / (2 * tau0))

    def threshold_per_s(self, wave_length_m: Floats, force_n: Floats) -> Floats:
        """n_cr: the balance along the path u = c − 2·√(f/(k·m))·cos(y/2), from one unstable point to the next."""
        k = 2 * np.pi / wave_length_m
        dip_m_s = 2 * np.sqrt(force_n / (k * _SURGE_MASS * SEA_KG_M3 * self.volume_m3))
        speeds_m_s = np.sqrt(GRAVITY_M_S2 / k) - np.multiply.outer(np.cos(np.pi / 4 * (_NODES + 1)), dip_m_s)
        return self.revolutions_per_s(speeds_m_s, _NODE_WEIGHTS / 2)


def captured(surge: Surge, sections: SectionAreas, length_m: float, speeds_m_s: Floats) -> NDArray[np.bool_]:
    """The waves that would carry her off, by (her calm-water speed, length, steepness)."""
    wave_length_m = LENGTH_RATIOS[:, None] * length_m
    k = 2 * np.pi / wave_length_m
    phase, decay = (k * sections.x_m).astype(np.float32), np.exp(k * (-sections.draught_m / 2))
    pushed_m3 = np.hypot(decay * np.cos(phase) @ sections.volume_m3, decay * np.sin(phase) @ sections.volume_m3)
    force_n = SEA_KG_M3 * GRAVITY_M_S2 * np.pi * STEEPNESSES * pushed_m3[:, None]
    steady_per_s = surge.revolutions_per_s(speeds_m_s[None], np.ones(1))
    return steady_per_s[:, None, None] >= surge.threshold_per_s(wave_length_m, force_n)


def sr2(surge: Surge, sections: SectionAreas, length_m: float, speed_m_s: float, climate: Climate) -> float:
    """The long-term share of waves that would carry her off at her service revolutions."""
    [carry_her] = captured(surge, sections, length_m, np.array([speed_m_s]))
    if climate.is_one_sea:
        return share_in_one_sea(carry_her, length_m, climate.hs_m[0], climate.tz_s[0])
    seas = tuple(zip(climate.weight.tolist(), climate.hs_m.tolist(), climate.tz_s.tolist(), strict=True))
    return float(_long_term_weights(length_m, seas)[carry_her].sum())
