"""Pure loss of stability on a crest, in following seas."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from onboard.criteria.form import Form
from onboard.criteria.waves.level_trim import LevelTrim
from onboard.criteria.waves.spectra import HIGHEST_3_PERCENT, effective_height_m
from onboard.grounds.climate import Climate
from onboard.hydrostatics.curve import stable_ranges
from onboard.hydrostatics.on_waves import WaveCurves
from onboard.physics import Floats

APPLIES_ABOVE_FROUDE = 0.24
_LEAST_VANISHING_DEG, _GREATEST_HEEL_DEG = 30.0, 25.0
_NO_BALANCE_DEG = 180.0


def pl1_m(level: LevelTrim, fluid_kg_m: float, climate: Climate) -> float:
    """GM with the waterplane of a wave's trough."""
    here = level.immersed
    return here.kb_m + level.trough_inertia_m4(min(2 * climate.steepness, 0.1)) / here.volume_m3 - fluid_kg_m


@dataclass(frozen=True, eq=False)
class WorstCrest:
    """By wave height, at the worst crest position."""

    height_m: Floats
    vanishing_deg: Floats
    heel_deg: Floats  # under the lever 8·(h/L)·d·Fn²

    def with_lower_waves(self) -> "WorstCrest":
        """The worst of each height and all below it."""
        least_deg, greatest_deg = np.minimum.accumulate(self.vanishing_deg), np.maximum.accumulate(self.heel_deg)
        return WorstCrest(self.height_m, least_deg, greatest_deg)


def worst_crest(waves: WaveCurves, form: Form, speed_m_s: float) -> WorstCrest:
    lever_m = 8 * waves.height_m / form.length_m * form.draught_m * form.froude_number(speed_m_s) ** 2
    heights, _, heels = waves.gz_m.shape
    _, vanishing_deg = stable_ranges(waves.heel_deg, waves.gz_m.reshape(-1, heels))
    rest_deg, _ = stable_ranges(waves.heel_deg, (waves.gz_m - lever_m[:, None, None]).reshape(-1, heels))
    return WorstCrest(
        waves.height_m,
        np.where(np.isnan(vanishing_deg), 0.0, vanishing_deg).reshape(heights, -1).min(axis=1),
        np.fmin(np.abs(rest_deg), _NO_BALANCE_DEG).reshape(heights, -1).max(axis=1),
    )


def failures(worst: WorstCrest, length_m: float, climate: Climate) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """The sea states that leave her too small a range, and those that heel her too far."""
    height_m = effective_height_m(climate, length_m, HIGHEST_3_PERCENT)
    return (
        np.interp(height_m, worst.height_m, worst.vanishing_deg) < _LEAST_VANISHING_DEG,
        np.interp(height_m, worst.height_m, worst.heel_deg) > _GREATEST_HEEL_DEG,
    )


def pl2(worst: WorstCrest, length_m: float, climate: Climate) -> tuple[float, float]:
    """CR1 and CR2: the share of the time with each failure. PL2 is the greater."""
    short, heeled = failures(worst, length_m, climate)
    return float(climate.weight @ short), float(climate.weight @ heeled)
