"""Simulated records of roll, over the boats and seas that the estimator must cope with."""

import math
from dataclasses import dataclass

import numpy as np

from onboard.physics import KNOT_M_S
from sim.rolling import Roller, lever_of
from sim.waves import STEP_S, Gusts, Swell, Waterplane, Waves

BEAM_M, FACTOR = 6.0, 0.8
HULL = Waterplane(18.0, BEAM_M, 1.2)
STEPS_AT_ONCE = 100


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


def slopes_and_gusts(case):
    draw, weather = np.random.default_rng(case.seed), case.weather
    waves, gusts = Waves(len(weather.swells), draw), Gusts(weather.wind_m_s, draw)
    while True:
        slopes_rad = waves.advance(weather.swells, weather.speed_m_s, HULL, STEPS_AT_ONCE)[0]
        yield from zip(slopes_rad.tolist(), gusts.advance(STEPS_AT_ONCE).tolist(), strict=True)


def record_deg(case, calm, seconds, loss=lambda time_s: 0.0):
    """At 10 Hz, with the GZ curve of a real hull, whose G is moved to give the case's GM less the share lost."""
    curve, noise = calm.sides[1].curve, np.random.default_rng(case.seed).normal(0, 0.15, round(seconds / STEP_S))
    roller, sea = Roller(BEAM_M, FACTOR, case.damping_ratio), slopes_and_gusts(case)
    wind_m = 1e-4 * case.weather.wind_m_s**2 * math.sin(math.radians(case.weather.swells[0].off_bow_deg))
    angles_deg, gm_m = [], None
    for step in range(-600, len(noise)):
        if gm_m != (gm_m := case.gm_m * (1 - loss(step * STEP_S))):
            gz_at = lever_of(curve.heel_deg, curve.gz_m + (gm_m - calm.gm_m) * np.sin(np.radians(curve.heel_deg)))
        slope_rad, gust = next(sea)
        angles_deg.append(roller.step(gz_at, gm_m, slope_rad, wind_m * (1 + gust) ** 2))
    return np.round(angles_deg[600:] + noise, 1)
