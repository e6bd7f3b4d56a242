"""Keeps the last minutes of her roll, back to whatever last disturbed it."""

import math
from collections import deque
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from onboard.physics import Floats

WINDOW_S, LEAST_S = 600.0, 290.0
STEERS_KN = 1.5  # from this speed, her course can stand in for her heading
_CLOSEST_S, _LONGEST_GAP_S = 0.045, 10.0
_STEP_S = 0.4
_PITCH_HOLDS_S, _PITCH_SHARE = 1.0, 0.9
_SPIKE_DEG, _SPIKE_STEPS = 2.0, 6.0  # a sample this far from its neighbours, and this many of her usual steps
_LEG_S, _TURN_DEG = 20.0, 25.0  # the mean over a leg leaves out her yawing


class NoEstimate(StrEnum):
    """Why there is no estimate."""

    NO_SENSOR = "no_sensor"
    NO_TIMES = "no_times"
    TOO_SHORT = "too_short"
    TOO_SLOW = "too_slow"
    TOO_STILL = "too_still"
    TURNING = "turning"
    HAULING = "hauling"
    UNSTEADY = "unsteady"
    RUNNING = "running"
    UNCLEAR = "unclear"


@dataclass(frozen=True, eq=False)
class Samples:
    times_s: Floats
    roll_deg: Floats
    speed_kn: float = 0.0  # if it is known
    off_bow_deg: float | None = None  # where the sea comes from
    pitch_deg: Floats | None = None  # at the same times; NaN where there was none
    heading_deg: float | None = None  # her mean

    def evenly(self, step_s: float = _STEP_S) -> tuple[Floats, float]:
        """The mean over each step, without corrupt samples; and the step, which is longer for a slow sensor."""
        return self._evenly(self.roll_deg, step_s)

    def pitch_evenly(self) -> Floats | None:
        """In step with her roll; None unless it came nearly all the time."""
        if self.pitch_deg is None or (known := ~np.isnan(self.pitch_deg)).mean() < _PITCH_SHARE:
            return None
        return self._evenly(np.interp(self.times_s, self.times_s[known], self.pitch_deg[known]), _STEP_S)[0]

    def _evenly(self, angle_deg: Floats, step_s: float) -> tuple[Floats, float]:
        times_s = self.times_s[_is_healthy(self.roll_deg)]
        healthy, interval_s = _is_healthy(angle_deg), float(np.median(np.diff(times_s)))
        step_s, parts = (max(step_s, interval_s), 1) if interval_s > step_s / 2 else (step_s, 8)
        fine_s = np.arange(times_s[0], times_s[-1], step_s / parts)
        fine_deg = np.interp(fine_s, self.times_s[healthy], angle_deg[healthy])
        return fine_deg[: len(fine_deg) // parts * parts].reshape(-1, parts).mean(axis=1), step_s


def _is_healthy(angle_deg: Floats) -> NDArray[np.bool_]:
    off_deg = np.abs(angle_deg[1:-1] - np.median([angle_deg[:-2], angle_deg[1:-1], angle_deg[2:]], axis=0))
    usual_deg = np.percentile(np.abs(np.diff(angle_deg)), 75)
    return np.concatenate([[False], off_deg < max(_SPIKE_DEG, _SPIKE_STEPS * usual_deg), [False]])


class Trace:
    def __init__(self) -> None:
        self.begun_after = NoEstimate.TOO_SHORT
        self.breaks = 0
        self._times_s: deque[float] = deque()
        self._roll_deg: deque[float] = deque()
        self._pitch_deg: deque[float] = deque()
        self._pitch = -math.inf, math.nan  # the latest, after its time
        self._merged = 1
        self._legs: deque[tuple[float, complex]] = deque(
            maxlen=round(WINDOW_S / _LEG_S)
        )  # each after the time it began
        self._leg_began_s, self._leg, self._last_leg = -math.inf, 0j, 0j

    @property
    def length_s(self) -> float:
        return self._times_s[-1] - self._times_s[0] if self._times_s else 0.0

    def add(self, now_s: float, roll_deg: float) -> None:
        times_s = self._times_s
        if times_s and not 0 <= now_s - times_s[-1] <= _LONGEST_GAP_S:
            self.interrupt(NoEstimate.TOO_SHORT)
        if times_s and now_s - times_s[-1] < _CLOSEST_S:  # so that no sensor, however fast, can fill the memory
            self._merged += 1
            self._roll_deg[-1] += (roll_deg - self._roll_deg[-1]) / self._merged
            return
        self._merged = 1
        times_s.append(now_s)
        self._roll_deg.append(roll_deg)
        self._pitch_deg.append(self._pitch[1] if abs(now_s - self._pitch[0]) <= _PITCH_HOLDS_S else math.nan)
        while now_s - times_s[0] > WINDOW_S:
            times_s.popleft()
            self._roll_deg.popleft()
            self._pitch_deg.popleft()

    def add_pitch(self, now_s: float, pitch_deg: float) -> None:
        """It goes with the roll that is added next."""
        self._pitch = now_s, pitch_deg

    def steer(self, now_s: float, heading_deg: float) -> None:
        if not 0 <= now_s - self._leg_began_s < _LEG_S:
            if self._leg and self._last_leg and abs(np.angle(self._leg / self._last_leg, deg=True)) > _TURN_DEG:
                self.interrupt(NoEstimate.TURNING)
            self._legs.append((self._leg_began_s, self._leg))
            self._leg_began_s, self._leg, self._last_leg = now_s, 0j, self._leg
        self._leg += complex(math.cos(math.radians(heading_deg)), math.sin(math.radians(heading_deg)))

    def interrupt(self, why: NoEstimate) -> None:
        self.begun_after, self.breaks = why, self.breaks + 1
        self._times_s.clear()
        self._roll_deg.clear()
        self._pitch_deg.clear()

    def samples(self, speed_kn: float, off_bow_deg: float | None = None) -> Samples:
        steered = sum(leg for began_s, leg in self._legs if self._times_s and began_s >= self._times_s[0])
        heading_deg = float(np.angle(steered, deg=True)) if steered else None
        times_s, roll_deg, pitch_deg = map(np.array, (self._times_s, self._roll_deg, self._pitch_deg))
        return Samples(times_s, roll_deg, speed_kn, off_bow_deg, pitch_deg, heading_deg)
