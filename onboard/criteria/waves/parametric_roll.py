"""Parametric roll, from GM rising and falling as waves pass along the hull."""

import math
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from onboard.criteria.form import Form
from onboard.criteria.waves.level_trim import LevelTrim
from onboard.criteria.waves.rolling import Oscillator
from onboard.criteria.waves.spectra import HIGHEST_THIRD, effective_height_m
from onboard.grounds.climate import Climate
from onboard.hydrostatics.on_waves import WaveCurves
from onboard.hydrostatics.spline import interpolation
from onboard.physics import GRAVITY_M_S2, Floats, Singles

HEADINGS = np.cos(np.radians(7.5 * np.arange(25)))  # the share of her speed that meets the waves
LIMIT_DEG, _STOP_DEG, _START_DEG = 25.0, 50.0, 5.0
_PERIODS, _STEPS_A_PERIOD, _LEAST_STEPS_A_WAVE = 30, 25, 5
_PHASES = 240
_TABLE_DEG = np.arange(-_STOP_DEG - 1, _STOP_DEG + 2)

Cells = NDArray[np.intp]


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
    at_height_deg = largest_deg @ interpolation(height_m, heights_m)
    return float(np.mean((at_height_deg > LIMIT_DEG) @ climate.weight))


def largest_roll_deg(
    waves: WaveCurves, rolls: Sequence[Oscillator], length_m: float, speeds_m_s: Floats, rest_deg: float = 0.0
) -> Floats:
    """Rolls her from 5° beyond her rest for 30 periods, by central differences.

    Their leading error is cancelled, so that long steps will do: the push F = φ'' of a step is taken as
    F·(1 + F'/12), and her true heel is the stepped one plus F/12.

    The oscillators differ only in damping. The result is by (oscillator, speed against the waves, wave height).
    """
    k = 2 * np.pi / length_m
    encounter_rad_s = np.abs(math.sqrt(GRAVITY_M_S2 * k) + k * speeds_m_s)
    # A tender boat's own period is too long to resolve the waves by.
    step_s = min(rolls[0].period_s / _STEPS_A_PERIOD, 2 * np.pi / encounter_rad_s.max() / _LEAST_STEPS_A_WAVE)
    lines = _restoring_lines(waves, math.degrees((step_s * rolls[0].omega_rad_s) ** 2 / rolls[0].gm_m))
    turns = np.outer(np.arange(_PERIODS * _STEPS_A_PERIOD) * step_s, encounter_rad_s / (2 * np.pi))
    phase_cells = np.rint(turns * _PHASES).astype(np.intp) % _PHASES * len(_TABLE_DEG)

    shape = (len(rolls), len(speeds_m_s), len(waves.height_m))
    _, speed, height = np.indices(shape).reshape(3, -1)
    height_cells = height * _PHASES * len(_TABLE_DEG)
    periods = (each.take(speed, axis=1) + height_cells for each in phase_cells.reshape(_PERIODS, _STEPS_A_PERIOD, -1))
    damping = _damping_terms(rolls, speeds_m_s, step_s).repeat(shape[2], axis=1)
    return _roll(lines, height_cells, periods, damping, min(rest_deg + _START_DEG, _STOP_DEG)).reshape(shape)


def _roll(
    lines: NDArray[np.complex64], first_cells: Cells, periods: Iterable[Cells], damping: Singles, start_deg: float
) -> Floats:
    """The largest heel of each case. Each period gives, by (step, case), the cell where her restoring lines begin.

    All cases advance together. The cost is in the number of numpy calls, so time is counted in steps, and heel in
    degrees from the start of the table, which is then also its place there.
    """
    (linear, quadratic, cubic), linear2, upright = damping, damping[0] ** 2, -float(_TABLE_DEG[0])
    start, largest_deg = upright + start_deg, np.full(len(linear), abs(start_deg))
    line = lines.take(first_cells + int(start), mode="clip")
    gradient, constant = line.real, line.imag
    push = 2 * (gradient * start + constant - start)
    heels = np.empty((2 + _STEPS_A_PERIOD, len(linear)), np.float32)  # with the last two of the period before
    heels[-1] = start - push / 12
    heels[-2] = heels[-1] + push / 2  # so that she starts from rest
    to_true = sum(share / 12 * np.eye(len(heels) - 2, len(heels), k, np.float32) for k, share in enumerate((1, 10, 1)))
    with np.errstate(all="ignore"):  # a case that has capsized may run away; it is already counted at 50°
        for cells in periods:
            heels[:2] = heels[-2:]
            before, heel = heels[:2]
            for cell, after in zip(cells, heels[2:], strict=True):
                lines.take(cell + heel.astype(np.intp), None, line, "clip")
                undamped = gradient * heel + constant - before  # her rate, were there no damping in this step
                size = np.abs(undamped)
                np.add(before, undamped / (linear + np.sqrt((cubic * size + quadratic) * size + linear2)), after)
                before, heel = heel, after
            largest_deg = np.maximum(largest_deg, np.abs(to_true @ heels - upright).max(axis=0))
    return np.asarray(np.fmin(largest_deg, _STOP_DEG))


def _damping_terms(rolls: Sequence[Oscillator], speeds_m_s: Floats, step_s: float) -> Singles:
    """a, b and c by (oscillator and speed). At an undamped rate u, she moves u/(a + √(a² + b·|u| + c·u²)) in two steps.

    That is twice the root v of v·(1 + μ·h + β·|v|/2 + δ·v²/2h) = u: exactly if δ is nought, and else to first order.
    """
    terms, rad = [], math.radians(1)
    for roll in rolls:
        linear = 1 + step_s * (roll.mu_per_s + roll.mu_per_m * np.abs(speeds_m_s))
        quadratic, cubic = roll.beta_per_rad / 2 * rad, roll.delta_s_rad2 / (2 * step_s) * rad**2
        terms.append([linear / 4, np.full_like(linear, quadratic / 4), cubic / linear / 4])
    return np.hstack(terms).astype(np.float32)


def _restoring_lines(waves: WaveCurves, deg_a_m: float) -> NDArray[np.complex64]:
    """φ + φ''/2 as a straight line in φ, for each (wave height, phase, degree), flattened.

    Each gradient and constant are the two parts of a complex number, so that one look-up fetches both.
    """
    push = -deg_a_m * waves.gz_m @ interpolation(_TABLE_DEG, waves.heel_deg)  # (height, crest, degree)
    half = push * (1 + np.gradient(push, axis=2) / 12) / 2
    rise = np.diff(half, append=half[..., -1:])
    by_crest = (rise + 1 + 1j * (half - rise * np.arange(len(_TABLE_DEG)))).astype(np.complex64)
    by_phase = _fourier_series(push.shape[1], _PHASES) @ by_crest.view(np.float32)
    return by_phase.view(np.complex64).ravel()


@cache
def _fourier_series(crests: int, phases: int) -> Singles:
    """From GZ by crest to GZ by phase. Straight lines would lose 3 % of the swing that drives the roll."""
    harmonics = np.fft.rfft(np.eye(crests), axis=0)
    harmonics[-1] /= 2  # the highest has no mirror image among the samples, but gains one in the longer series
    return (np.fft.irfft(harmonics, phases, axis=0) * phases / crests).astype(np.float32)
