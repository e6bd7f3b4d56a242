"""A harbour roll test: her period and damping, from rolls that die away by themselves."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from onboard.physics import Floats
from onboard.roll.trace import Samples

_STEP_S, _SMOOTH_S, _SLOWEST_SENSOR_S = 0.05, 0.35, 0.55
_LEAST_SWING_DEG, _LEAST_START_DEG = 0.3, 1.5
_LEAST_SWINGS = 4  # half rolls, after the one in which she is let go
_EVEN = 0.15  # a free roll keeps its period this well
_SURE = 3.0  # standard errors


@dataclass(frozen=True)
class Decay:
    period_s: float  # undamped
    linear_per_s: float
    quadratic_per_rad: float
    rolls: float  # how many it rests on


def find_decay(samples: Samples) -> Decay | None:
    if len(samples.times_s) < 10 * _LEAST_SWINGS or not 0 < np.median(np.diff(samples.times_s)) <= _SLOWEST_SENSOR_S:
        return None
    roll_deg, step_s = samples.evenly(_STEP_S)
    roll_deg = roll_deg - np.median(roll_deg)
    runs = list(_free_runs(_swings(roll_deg, step_s)))
    if not runs:
        return None
    # Two halves together, so that a slight list cancels.
    wholes_s = np.concatenate([run[1:, 0] + run[:-1, 0] for run in runs])
    sizes_rad = [np.radians(run[1:, 1] + run[:-1, 1]) / 2 for run in runs]
    period_s = float(np.average(wholes_s, weights=np.concatenate(sizes_rad) ** 2))
    amplitude_rad = np.concatenate([np.sqrt(size[1:] * size[:-1]) for size in sizes_rad])
    mu_per_s = np.concatenate([np.log(size[:-1] / size[1:]) for size in sizes_rad]) / (period_s / 2)
    linear_per_s, slope = _line(amplitude_rad, mu_per_s)
    omega_rad_s = math.hypot(math.tau / period_s, np.average(mu_per_s, weights=amplitude_rad**2))
    rolls = sum(map(len, runs)) / 2
    return Decay(math.tau / omega_rad_s, linear_per_s, slope * 3 * math.pi / (4 * omega_rad_s), rolls)


def _swings(roll_deg: Floats, step_s: float) -> Floats:
    """The length and height of each half roll."""
    span = max(round(_SMOOTH_S / step_s), 1) | 1
    smooth_deg = np.convolve(roll_deg, np.ones(span) / span, "same")
    clear = np.flatnonzero(np.abs(smooth_deg) > _LEAST_SWING_DEG / 2)
    turns = np.flatnonzero(np.diff(np.sign(smooth_deg[clear])))
    before, after = clear[turns], clear[turns + 1]
    crossings = before + (after - before) * smooth_deg[before] / (smooth_deg[before] - smooth_deg[after])
    swings = []
    for start, end in pairwise(crossings):
        at = np.arange(math.ceil(start), math.ceil(end))
        arch = np.sin(np.pi * (at - start) / (end - start))
        swings.append(((end - start) * step_s, abs(roll_deg[at] @ arch) / max(arch @ arch, 1e-9)))
    return np.reshape(swings, (-1, 2))


def _free_runs(swings: Floats) -> Iterator[Floats]:
    """From a greatest swing, for as long as each is smaller than the last to that side."""
    length_s, height_deg = swings.T
    first = 0
    while first + _LEAST_SWINGS < len(swings):
        end = first + 2
        while (
            end < len(swings)
            and _LEAST_SWING_DEG < height_deg[end] < height_deg[end - 2]
            and abs(length_s[end] / length_s[end - 2] - 1) < _EVEN
        ):
            end += 1
        run = swings[first + 1 : end]
        if len(run) >= _LEAST_SWINGS and height_deg[first] >= _LEAST_START_DEG and run[-1, 1] < height_deg[first] / 2:
            yield run
            first = end
        else:
            first += 1


def _line(amplitude_rad: Floats, mu_per_s: Floats) -> tuple[float, float]:
    """Level, unless the slope is beyond doubt: it would be carried to rolls far larger than the test's."""
    if len(mu_per_s) >= 2 * _LEAST_SWINGS:
        (slope, level), spread = np.polyfit(amplitude_rad, mu_per_s, 1, w=amplitude_rad, cov=True)
        if slope > _SURE * math.sqrt(spread[0, 0]) and level > 0:
            return float(level), float(slope)
    return float(np.average(mu_per_s, weights=amplitude_rad**2)), 0.0
