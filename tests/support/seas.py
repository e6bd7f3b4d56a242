"""Simulated records of roll, pitch and heave, over the boats and seas that the estimator must cope with."""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import butter, lfilter

from onboard.physics import KNOT_M_S
from sim.rolling import Roller, lever_of
from sim.waves import STEP_S, Gusts, Swell, Waterplane, Waves

BEAM_M, FACTOR = 6.0, 0.8
HULL = Waterplane(18.0, BEAM_M, 1.2)
STEPS_AT_ONCE, SETTLING_STEPS = 100, 600
ASKEW_RAD = math.radians(2)


@dataclass(frozen=True)
class Weather:
    swells: list[Swell]
    wind_m_s: float = 0.0
    speed_m_s: float = 0.0


@dataclass(frozen=True)
class Case:
    seed: int
    period_s: float
    damping_ratio: float
    weather: Weather

    @property
    def gm_m(self):
        return (FACTOR * BEAM_M / self.period_s) ** 2


def at_random(seed):
    """A wind sea of its own steepness, in half the cases over a swell; lying to, or under way on any heading."""
    draw = np.random.default_rng(seed)
    peak_s = draw.uniform(4, 9)
    swells = [
        Swell(
            min(draw.uniform(0.015, 0.035) * 1.56 * peak_s**2, 3), peak_s, draw.uniform(20, 180), draw.uniform(1, 3.3)
        )
    ]
    if draw.random() < 0.5:
        swells.append(Swell(draw.uniform(0.8, 2.5), draw.uniform(9, 14), draw.uniform(20, 180), draw.uniform(2, 5)))
    weather = Weather(swells, draw.uniform(4, 14), draw.choice([0, draw.uniform(2, 9)]) * KNOT_M_S)
    return Case(seed, draw.uniform(3.5, 9), draw.uniform(0.04, 0.15), weather)


def later(case):
    """Her weather after a change that no instrument tells of: the wind sea grows or falls, and she meets it anew."""
    draw, weather = np.random.default_rng([case.seed, 1]), case.weather
    grown, turned_deg = draw.uniform(0.7, 1.4), draw.uniform(-25, 25)
    swells = [replace(swell, off_bow_deg=swell.off_bow_deg + turned_deg) for swell in weather.swells]
    swells[0] = replace(swells[0], hs_m=grown * swells[0].hs_m, peak_s=grown**0.4 * swells[0].peak_s)
    return Weather(swells, grown * weather.wind_m_s, weather.speed_m_s * draw.uniform(0.9, 1.1))


def waves_and_gusts(case, changes_at_s, hull):
    draw, weathers = np.random.default_rng(case.seed), (case.weather, later(case))
    waves, gusts = Waves(len(case.weather.swells), draw), Gusts(case.weather.wind_m_s, draw)
    for step in itertools.count(-SETTLING_STEPS, STEPS_AT_ONCE):
        weather = weathers[step * STEP_S >= changes_at_s]
        rows = waves.advance(weather.swells, weather.speed_m_s, hull, STEPS_AT_ONCE)[:3].tolist()
        yield from zip(*rows, gusts.advance(STEPS_AT_ONCE).tolist(), strict=True)


def motion(case, calm, seconds, loss=lambda time_s: 0.0, changes_at_s=math.inf, hull=HULL):
    """Her true roll and pitch in degrees, and her heave in metres, at 10 Hz.

    She has the GZ curve of a real hull, whose G is moved to give the case's GM less the share lost.
    """
    curve, sea = calm.sides[1].curve, waves_and_gusts(case, changes_at_s, hull)
    roller = Roller(BEAM_M, FACTOR, case.damping_ratio)
    wind_m = 1e-4 * case.weather.wind_m_s**2 * math.sin(math.radians(case.weather.swells[0].off_bow_deg))
    rows, gm_m = [], None
    for step in range(-SETTLING_STEPS, round(seconds / STEP_S)):
        if gm_m != (gm_m := case.gm_m * (1 - loss(step * STEP_S))):
            gz_at = lever_of(curve.heel_deg, curve.gz_m + (gm_m - calm.gm_m) * np.sin(np.radians(curve.heel_deg)))
        slope_rad, pitch_rad, heave_m, gust = next(sea)
        rows.append((roller.step(gz_at, gm_m, slope_rad, wind_m * (1 + gust) ** 2), math.degrees(pitch_rad), heave_m))
    return np.transpose(rows[SETTLING_STEPS:])


def attitude_deg(case, moved):
    """Roll and pitch, from a sensor that is a little askew."""
    (roll_deg, pitch_deg, _), draw = moved, np.random.default_rng(case.seed)
    noise = draw.normal(0, 0.15, (2, len(roll_deg)))
    return np.round(np.array([roll_deg, pitch_deg + draw.normal(0, ASKEW_RAD) * roll_deg]) + noise, 1)


def sensed_heave(case, moved, hull=HULL):
    """What a sensor gives, and whether that is an acceleration, as it is in one case of three.

    The sensor is away from her centre, and up to 0.2 s late. Heave has either sign, and is filtered for drift.
    """
    (roll_deg, pitch_deg, heave_m), draw = moved, np.random.default_rng([case.seed, 2])
    across_m, along_m = draw.uniform(-0.25, 0.25, 2) * (hull.beam_m, hull.length_m)
    heave_m = heave_m + across_m * np.radians(roll_deg) + along_m * np.radians(pitch_deg)
    heave_m = np.roll(heave_m, late := draw.integers(3))
    heave_m[:late] = heave_m[late]
    if draw.random() < 1 / 3:
        acceleration_m_s2 = np.pad(np.diff(heave_m, 2), 1) / STEP_S**2
        return np.round(acceleration_m_s2 + draw.normal(0, 0.05, len(heave_m)), 2), True
    filtered_m = lfilter(*butter(2, 1 / draw.uniform(20, 60), "highpass", fs=1 / STEP_S), heave_m)
    return np.round(draw.choice([-1, 1]) * filtered_m + draw.normal(0, 0.02, len(heave_m)), 2), False


def record_deg(case, calm, seconds, loss=lambda time_s: 0.0):
    return attitude_deg(case, motion(case, calm, seconds, loss))[0]
