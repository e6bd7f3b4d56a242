"""Keeps the last minutes of her roll, with her pitch and her heave, back to whatever last disturbed it."""

import math
from array import array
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
_PITCH_HOLDS_S, _HEAVE_HOLDS_S = 1.0, 1.3
_KNOWN_SHARE = 0.9  # of the time, for her pitch or her heave to be used
_SPIKE, _SPIKE_STEPS = 2.0, 6.0  # a sample this many degrees or metres from its neighbours, and this many usual steps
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
class Heave:
    """It has times of its own, since its phase against her roll is what counts."""

    times_s: Floats
    values: Floats  # in m, or m/s²
    is_acceleration: bool = False


@dataclass(frozen=True, eq=False)
class Samples:
    times_s: Floats
    roll_deg: Floats
    speed_kn: float = 0.0  # if it is known
    off_bow_deg: float | None = None  # where the sea comes from
    pitch_deg: Floats | None = None  # at the same times; NaN where there was none
    heading_deg: float | None = None  # her mean
    heave: Heave | None = None

    def evenly(self, step_s: float = _STEP_S) -> tuple[Floats, float]:
        """The mean over each step, without corrupt samples; and the step, which is longer for a slow sensor."""
        return self._evenly(self.times_s, self.roll_deg, step_s)

    def pitch_evenly(self) -> Floats | None:
        """In step with her roll; None unless it came nearly all the time."""
        if self.pitch_deg is None or (known := ~np.isnan(self.pitch_deg)).mean() < _KNOWN_SHARE:
            return None
        pitch_deg = np.interp(self.times_s, self.times_s[known], self.pitch_deg[known])
        return self._evenly(self.times_s, pitch_deg, _STEP_S)[0]

    def heave_evenly(self) -> Floats | None:
        """Likewise."""
        if self.heave is None:
            return None
        spans_s = np.diff(np.clip(self.heave.times_s, self.times_s[0], self.times_s[-1]))
        if spans_s[spans_s <= _HEAVE_HOLDS_S].sum() < _KNOWN_SHARE * np.ptp(self.times_s):
            return None
        return self._evenly(self.heave.times_s, self.heave.values, _STEP_S)[0]

    def _evenly(self, at_s: Floats, values: Floats, step_s: float) -> tuple[Floats, float]:
        times_s = self.times_s[_is_no_spike(self.roll_deg)]
        kept, interval_s = _is_no_spike(values), float(np.median(np.diff(times_s)))
        step_s, parts = (max(step_s, interval_s), 1) if interval_s > step_s / 2 else (step_s, 8)
        fine = np.interp(np.arange(times_s[0], times_s[-1], step_s / parts), at_s[kept], values[kept])
        return fine[: len(fine) // parts * parts].reshape(-1, parts).mean(axis=1), step_s


def _is_no_spike(values: Floats) -> NDArray[np.bool_]:
    off = np.abs(values[1:-1] - np.median([values[:-2], values[1:-1], values[2:]], axis=0))
    usual = np.percentile(np.abs(np.diff(values)), 75)
    return np.concatenate([[False], off < max(_SPIKE, _SPIKE_STEPS * usual), [False]])


class _Series:
    """One window of samples. Those that come close together are merged, so that no sensor can fill the memory."""

    def __init__(self) -> None:
        self.times_s, self.values = array("d"), array("d")
        self._merged = 1

    def add(self, now_s: float, value: float) -> None:
        if self.times_s and not 0 <= now_s - self.times_s[-1] <= WINDOW_S:
            self.clear()
        if self.times_s and now_s - self.times_s[-1] < _CLOSEST_S:
            self._merged += 1
            self.values[-1] += (value - self.values[-1]) / self._merged
            return
        self._merged = 1
        self.times_s.append(now_s)
        self.values.append(value)
        while now_s - self.times_s[0] > WINDOW_S:
            del self.times_s[0], self.values[0]

    def clear(self) -> None:
        del self.times_s[:], self.values[:]

    def arrays(self) -> tuple[Floats, Floats]:
        return np.array(self.times_s), np.array(self.values)


class Trace:
    def __init__(self) -> None:
        self.begun_after = NoEstimate.TOO_SHORT
        self.breaks = 0
        self._roll, self._pitches, self._heave = _Series(), _Series(), _Series()
        self._is_acceleration = False
        self._pitch = -math.inf, math.nan  # the latest, after its time
        self._legs: deque[tuple[float, complex]] = deque(maxlen=round(WINDOW_S / _LEG_S))  # with their beginnings
        self._leg_began_s, self._leg, self._last_leg = -math.inf, 0j, 0j

    @property
    def length_s(self) -> float:
        return self._roll.times_s[-1] - self._roll.times_s[0] if self._roll.times_s else 0.0

    def add(self, now_s: float, roll_deg: float) -> None:
        if self._roll.times_s and not 0 <= now_s - self._roll.times_s[-1] <= _LONGEST_GAP_S:
            self.interrupt(NoEstimate.TOO_SHORT)
        self._roll.add(now_s, roll_deg)
        self._pitches.add(now_s, self._pitch[1] if abs(now_s - self._pitch[0]) <= _PITCH_HOLDS_S else math.nan)

    def add_pitch(self, now_s: float, pitch_deg: float) -> None:
        """It goes with the roll that is added next."""
        self._pitch = now_s, pitch_deg

    def add_heave(self, now_s: float, value: float, is_acceleration: bool) -> None:
        if is_acceleration != self._is_acceleration:
            self._heave, self._is_acceleration = _Series(), is_acceleration
        self._heave.add(now_s, value)

    def steer(self, now_s: float, heading_deg: float) -> None:
        if not 0 <= now_s - self._leg_began_s < _LEG_S:
            if self._leg and self._last_leg and abs(np.angle(self._leg / self._last_leg, deg=True)) > _TURN_DEG:
                self.interrupt(NoEstimate.TURNING)
            self._legs.append((self._leg_began_s, self._leg))
            self._leg_began_s, self._leg, self._last_leg = now_s, 0j, self._leg
        self._leg += complex(math.cos(math.radians(heading_deg)), math.sin(math.radians(heading_deg)))

    def interrupt(self, why: NoEstimate) -> None:
        self.begun_after, self.breaks = why, self.breaks + 1
        self._roll.clear()
        self._pitches.clear()

    def samples(self, speed_kn: float, off_bow_deg: float | None = None) -> Samples:
        times_s, roll_deg = self._roll.arrays()
        steered = sum(leg for began_s, leg in self._legs if len(times_s) and began_s >= times_s[0])
        heading_deg = float(np.angle(steered, deg=True)) if steered else None
        heave = Heave(*self._heave.arrays(), self._is_acceleration)
        return Samples(times_s, roll_deg, speed_kn, off_bow_deg, self._pitches.arrays()[1], heading_deg, heave)
