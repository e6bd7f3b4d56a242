"""Parametric roll, from GM rising and falling as waves pass along the hull."""

import math
from collections.abc import Sequence

import numpy as np

from onboard.criteria.form import Form
from onboard.criteria.waves.level_trim import LevelTrim
from onboard.criteria.waves.rolling import Oscillator
from onboard.criteria.waves.spectra import HIGHEST_THIRD, effective_height_m
from onboard.grounds.climate import Climate
from onboard.hydrostatics.on_waves import WaveCurves
from onboard.physics import GRAVITY_M_S2, Floats, Singles

HEADINGS = np.cos(np.radians(7.5 * np.arange(25)))  # the share of her speed that meets the waves
LIMIT_DEG, _STOP_DEG, _START_DEG = 25.0, 50.0, 5.0
_PERIODS, _STEPS_A_PERIOD, _LEAST_STEPS_A_WAVE = 30, 50, 10
_PHASES = 240
_TABLE_DEG = np.arange(-90.0, 91.0)


def r_pr(form: Form, full_load_midship_coefficient: float) -> float:
    """The limit of δGM/GM, which stands for her damping."""
    if form.roll.bilge == "sharp":
        return 1.87
    keels = min(100 * form.bilge_keel_area_m2 / (form.length_m * form.beam_m), 4.0)
    return 0.17 + min(max(10.625 * full_load_midship_coefficient - 9.775, 0.2125), 0.425) * keels


def gm_swing_m(crest_inertia_m4: float, trough_inertia_m4: float, volume_m3: float) -> float:
    return (crest_inertia_m4 - trough_inertia_m4) / (2 * volume_m3)


def pr1(level: LevelTrim, gm_m: float, climate: Climate) -> float:
    inertias_m4 = level.crest_inertia_m4(climate.steepness), level.trough_inertia_m4(climate.steepness)
    return gm_swing_m(*inertias_m4, level.immersed.volume_m3) / gm_m


def pr2a(gm_on_waves_m: Floats, roll: Oscillator, limit: float, speed_m_s: float, climate: Climate) -> float:
    """The weight of the reference waves that swing GM too much at a speed that she can make."""
    weight, length_m, _ = climate.reference_waves()
    mean_m, swing_m = gm_on_waves_m.mean(axis=1), np.ptp(gm_on_waves_m, axis=1) / 2
    tuned_m_s = 2 * length_m / roll.period_s * np.sqrt(mean_m.clip(0) / roll.gm_m)
    resonant_m_s = np.abs(tuned_m_s - np.sqrt(GRAVITY_M_S2 * length_m / (2 * np.pi)))
    safe = (mean_m > 0) & ((swing_m < limit * mean_m) | (resonant_m_s > speed_m_s))
    return float(weight @ ~safe)


def pr2b(largest_deg: Floats, heights_m: Floats, length_m: float, climate: Climate) -> float:
    """From the largest roll by (heading, wave height): the share of headings and seas in which it passes 25°."""
    height_m = effective_height_m(climate, length_m, HIGHEST_THIRD)
    return float(np.mean([climate.weight @ (np.interp(height_m, heights_m, row) > LIMIT_DEG) for row in largest_deg]))


def largest_roll_deg(
    waves: WaveCurves, rolls: Sequence[Oscillator], length_m: float, speeds_m_s: Floats, rest_deg: float = 0.0
) -> Floats:
    """Rolls her from 5° beyond her rest for 30 periods, by central differences.

    The oscillators differ only in damping. The result is by (oscillator, speed against the waves, wave height).
    """
    k = 2 * np.pi / length_m
    encounter_rad_s = np.abs(math.sqrt(GRAVITY_M_S2 * k) + k * speeds_m_s)
    # A tender boat's own period is too long to resolve the waves by.
    step_s = min(rolls[0].period_s / _STEPS_A_PERIOD, 2 * np.pi / encounter_rad_s.max() / _LEAST_STEPS_A_WAVE)
    steps = _PERIODS * _STEPS_A_PERIOD
    shape = (len(rolls), len(speeds_m_s), len(waves.height_m))

    # All cases advance together, in flat arrays. Time is counted in steps and heel in degrees from −90°, which is
    # also its place in the table, so that the loop does the least arithmetic.
    constant, gradient = _restoring_lines(
        waves, -math.degrees(step_s**2 * rolls[0].omega_rad_s ** 2 / rolls[0].gm_m) / 2
    )
    terms = [
        (
            step_s * (roll.mu_per_s + roll.mu_per_m * abs(speed_m_s)),
            roll.beta_per_rad / 2,
            roll.delta_s_rad2 / step_s / 2,
        )
        for roll in rolls
        for speed_m_s in speeds_m_s
    ]
    linear, quadratic, cubic = np.repeat(np.transpose(terms * np.radians(1) ** np.arange(3)), shape[2], axis=1).astype(
        np.float32
    )
    linear += 1
    turns = np.outer(np.arange(steps) * step_s, encounter_rad_s / (2 * np.pi))
    phase_rows = np.rint(turns * _PHASES).astype(np.intp) % _PHASES * len(_TABLE_DEG)
    _, speed, height = np.indices(shape).reshape(3, -1)
    height_rows = height * _PHASES * len(_TABLE_DEG)

    heel = np.full(len(speed), 90.0 + min(rest_deg + _START_DEG, _STOP_DEG), np.float32)
    start = heel.astype(np.intp) + height_rows
    moved = -(constant[start] + gradient[start] * heel)  # in the step before, so that she starts from rest
    heels, largest_deg = np.empty((_STEPS_A_PERIOD, len(speed)), np.float32), np.abs(heel - 90)
    with np.errstate(all="ignore"):  # a case that has capsized may run away; it is already counted at 50°
        for period in phase_rows.reshape(_PERIODS, _STEPS_A_PERIOD, -1):
            for cell, next_heel in zip(period.take(speed, axis=1) + height_rows, heels, strict=True):
                cell += heel.astype(np.intp)
                rate = gradient.take(cell, mode="clip") * heel
                rate += constant.take(cell, mode="clip")
                rate += moved
                size = np.abs(rate)
                rate /= (cubic * size + quadratic) * size + linear
                moved = rate + rate - moved
                heel = np.add(heel, moved, out=next_heel)
            largest_deg = np.fmax(largest_deg, np.fmax.reduce(np.abs(heels - 90)))
    return np.asarray(largest_deg, np.float64).clip(max=_STOP_DEG).reshape(shape)


def _restoring_lines(waves: WaveCurves, scale: float) -> tuple[Singles, Singles]:
    """GZ as a straight line for each (wave height, phase, degree), flattened.

    Between crest positions it is a Fourier series: straight lines would lose 3 % of the swing that drives the roll.
    """
    crests = waves.gz_m.shape[1]
    gz_m = [np.interp(_TABLE_DEG, waves.heel_deg, row) for row in waves.gz_m.reshape(-1, len(waves.heel_deg))]
    harmonics = np.fft.rfft(np.eye(crests), axis=0)
    harmonics[-1] /= 2  # the highest has no mirror image among the samples, but gains one in the longer series
    spread = np.fft.irfft(harmonics, _PHASES, axis=0) * _PHASES / crests
    constant, gradient = np.empty((2, len(waves.height_m), _PHASES, len(_TABLE_DEG)), np.float32)
    for height, by_crest_m in enumerate(np.reshape(gz_m, (-1, crests, len(_TABLE_DEG)))):  # in turn, to spare memory
        table = scale * spread @ by_crest_m
        gradient[height] = rise = np.diff(table, append=table[:, -1:])
        constant[height] = table - rise * np.arange(len(_TABLE_DEG))
    return constant.ravel(), gradient.ravel()
