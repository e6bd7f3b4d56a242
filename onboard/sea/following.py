"""How her hull follows a regular wave. It needs only her main figures, so it serves a boat with no lines too."""

import math
from dataclasses import dataclass

import numpy as np

from onboard.physics import GRAVITY_M_S2, Complexes, Floats

_HEAVE_DAMPING_RATIO, _ROLL_DAMPING_RATIO = 0.35, 0.12  # on the high side, so that a wrong period does little harm
_EFFECTIVE_SLOPE = 0.8


@dataclass(frozen=True)
class Follower:
    length_m: float
    beam_m: float
    mean_draught_m: float  # her volume over her waterplane's area
    roll_period_s: float

    def answers(self, omega_rad_s: Floats, off_bow_rad: Floats, speed_m_s: float) -> tuple[Floats, Complexes]:
        """The frequency at which she meets a wave of 1 m; and her heave in metres, and pitch and roll in radians."""
        k = omega_rad_s**2 / GRAVITY_M_S2
        k_along, k_across = k * np.cos(off_bow_rad), k * np.sin(off_bow_rad)
        met_rad_s = omega_rad_s + k_along * speed_m_s
        # Crests and troughs cancel under a waterplane, which is taken as between an ellipse and a rectangle.
        spanned = (k_along * self.length_m / 2) ** 2 + (k_across * self.beam_m / 2) ** 2
        lifted = self._lifted(omega_rad_s, met_rad_s) * np.exp(-k * self.mean_draught_m)
        tilted = np.exp(-spanned / 11 - spanned**2 / 800)
        tuning = met_rad_s * self.roll_period_s / math.tau
        rolled = _EFFECTIVE_SLOPE * tilted / (1 - tuning**2 + 2j * _ROLL_DAMPING_RATIO * tuning)
        answers = np.array(
            [lifted * np.exp(-spanned / 7 - spanned**2 / 250), 1j * k_along * lifted * tilted, -1j * k_across * rolled]
        )
        # A wave that she overtakes runs backwards for her.
        return np.abs(met_rad_s), np.where(met_rad_s < 0, answers.conj(), answers)

    def _lifted(self, omega_rad_s: Floats, met_rad_s: Floats) -> Complexes:
        """A damped spring between her and the water. Her added mass is a half cylinder's, less a third at her ends."""
        added_m = math.pi / 12 * self.beam_m
        inertia_s2 = (self.mean_draught_m + added_m) / GRAVITY_M_S2
        damping_s = 2 * _HEAVE_DAMPING_RATIO * math.sqrt(inertia_s2)
        force = 1 - added_m / GRAVITY_M_S2 * omega_rad_s * met_rad_s + 1j * damping_s * omega_rad_s
        return np.asarray(force / (1 - inertia_s2 * met_rad_s**2 + 1j * damping_s * met_rad_s))
