"""How the true boat moves: roll, pitch and heave in one sea, with her wind heel, her heel in turns and her trim."""

import math
from typing import NamedTuple

import numpy as np

from onboard.physics import GRAVITY_M_S2, KNOT_M_S

from .boat import Afloat, Boat
from .rolling import Roller
from .truth import Truth
from .waves import STEP_S, Gusts, Swell, Waves

_STEPS_A_LOOK = 5  # at her loading, her heading and the wind
_STEPS_AHEAD = 20  # of waves, which are worked out together
_AIR_T_M3 = 1.225e-3
_SEA_PEAKEDNESS, _SWELL_PEAKEDNESS, _GUSTY_AS_M_S = 2.0, 3.3, 10.0
_TRIM_A_HEEL_AGROUND = 0.15  # her keel is deeper aft, so she lies by the head


class Pose(NamedTuple):
    roll_deg: float  # to starboard
    pitch_deg: float  # bow up
    heave_m: float  # up
    gravity_share: float  # what a weight aboard seems to weigh, over its weight at rest
    wind_m_s: float  # with its gust


class Motion:
    """The seed chooses the waves, and how she differs from her drawings."""

    def __init__(self, boat: Boat, seed: int) -> None:
        draw, design = np.random.default_rng(seed), boat.design
        self._boat, self._waves, self._gusts = boat, Waves(2, draw), Gusts(_GUSTY_AS_M_S, draw)
        self.roll_factor = design.roll_factor * draw.uniform(0.98, 1.02)
        self.damping_ratio = design.damping_ratio * draw.uniform(0.85, 1.15)
        self.running_trim_deg = design.running_trim_deg * draw.uniform(0.5, 1.0)  # at her service speed
        self.wind_drag = draw.uniform(0.95, 1.25)
        self._steps = 0
        self._ahead: list[list[float]] = []

    def step(self, truth: Truth) -> Pose:
        if self._steps % _STEPS_A_LOOK == 0:
            self._look(truth, self._boat.afloat(truth))
        self._steps += 1
        if not self._ahead:
            self._ahead = self._next_waves(truth)
        slope_rad, pitch_rad, heave_m, heave_m_s2, gust = self._ahead.pop()
        lever_m = self._wind_lever_m * (1 + gust) ** 2 + self._turn_lever_m
        self.heel_deg = self._roller.step(self.afloat.gz_m, self.afloat.gm_m, slope_rad, lever_m)
        return Pose(
            self.heel_deg + truth.aground_heel_deg,
            self._trim_deg + math.degrees(pitch_rad),
            heave_m,
            1 + heave_m_s2 / GRAVITY_M_S2,
            truth.wind_m_s * (1 + gust),
        )

    def _look(self, truth: Truth, afloat: Afloat) -> None:
        spec, speed_m_s = self._boat.vessel.spec, truth.speed_kn * KNOT_M_S
        if not self._steps:
            self._roller = Roller(spec.beam_m, self.roll_factor, self.damping_ratio, afloat.heel_deg)
            self._heading_deg = truth.heading_deg
        self.afloat = afloat

        # The apparent wind presses on her side, and heels her away from itself. Aground she does not give to it.
        off_bow_rad = math.radians(truth.wind_from_deg - truth.heading_deg)
        across_m_s, along_m_s = (truth.wind_m_s * part(off_bow_rad) for part in (math.sin, math.cos))
        pressure_kpa = self.wind_drag * _AIR_T_M3 / 2 * across_m_s * math.hypot(across_m_s, along_m_s + speed_m_s)
        self._wind_lever_m = 0.0 if truth.aground_heel_deg else -pressure_kpa * afloat.windage_m3_t / GRAVITY_M_S2

        # She heels out of a turn.
        turn_rad_s = math.radians(truth.heading_deg - self._heading_deg) / (_STEPS_A_LOOK * STEP_S)
        self._turn_lever_m = -speed_m_s * turn_rad_s * afloat.turning_lever_m / GRAVITY_M_S2
        self._heading_deg = truth.heading_deg

        running_deg = self.running_trim_deg * min(truth.speed_kn / spec.service_speed_kn, 1.0) ** 2
        self._trim_deg = afloat.trim_deg + running_deg - _TRIM_A_HEEL_AGROUND * abs(truth.aground_heel_deg)

    def _next_waves(self, truth: Truth) -> list[list[float]]:
        """Last first. The sea is rounded, so that her response need not be worked out for each slight change."""
        swells = [
            Swell(round(hs_m, 2), round(peak_s, 2), round(from_deg - truth.heading_deg), peakedness)
            for hs_m, peak_s, from_deg, peakedness in (
                (truth.sea_m, truth.sea_peak_s, truth.sea_from_deg, _SEA_PEAKEDNESS),
                (truth.swell_m, truth.swell_peak_s, truth.swell_from_deg, _SWELL_PEAKEDNESS),
            )
        ]
        waves = self._waves.advance(swells, round(truth.speed_kn, 1) * KNOT_M_S, self.afloat.waterplane, _STEPS_AHEAD)
        rows: list[list[float]] = np.vstack([waves, self._gusts.advance(_STEPS_AHEAD)]).T[::-1].tolist()
        return rows
