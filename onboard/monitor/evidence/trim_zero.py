"""Learns what her pitch sensor reads when nothing is wrong: its mounting, and her running trim at each speed.

A Kalman filter shares each change of trim between those two and unrecorded weight. The first two never change by
themselves, and the weight may. So a change at a steady speed is all weight, however slow it is, and a change that
comes with a change of speed is running trim until that has been learnt.
"""

from typing import TypedDict

import numpy as np

from onboard.physics import Floats

MOST_MOUNTING_DEG, MOST_RUNNING_DEG = 2.0, 1.5
_MOST_LEARNT_RUNNING_DEG, _LEARNT_AFTER = 4.0, 4.0  # once her speed has changed by so many times her service speed
_SPEEDS = np.linspace(0, 4 / 3, 5)  # as shares of her service speed. There is no running trim at the first
_USUAL = np.minimum(_SPEEDS[1:], 1.0) ** 2  # its usual shape
_USUAL_DEG, _SIZE_DOUBT_DEG, _SHAPE_DOUBT_DEG = 0.6, 0.7, 0.3
_WEIGHT_DRIFT_DEG2_S = 0.08**2 / 60
_SPEED_STEP = 0.1
_MOUNTING, _RUNNING, _WEIGHT = 0, slice(1, -1), -1


class SavedZero(TypedDict):
    mean_deg: list[float]
    spread_deg2: list[list[float]]
    speed_changes: float


class TrimZero:
    """Speeds are shares of her service speed, and trims are measured less computed, bow up."""

    def __init__(self, saved: SavedZero | None = None) -> None:
        self._mean_deg = np.array([0.0, *(_USUAL_DEG * _USUAL), 0.0])
        self._spread_deg2 = np.zeros((len(self._mean_deg),) * 2)
        speeds = np.minimum(_SPEEDS[1:], 1.0)
        nearness = np.exp(-((np.subtract.outer(_SPEEDS[1:], _SPEEDS[1:]) / 0.4) ** 2))
        self._spread_deg2[_RUNNING, _RUNNING] = _SIZE_DOUBT_DEG**2 * np.outer(_USUAL, _USUAL)
        self._spread_deg2[_RUNNING, _RUNNING] += _SHAPE_DOUBT_DEG**2 * np.outer(speeds, speeds) * nearness
        self._speed_changes = 0.0
        self._speed: float | None = None
        if saved:
            self._mean_deg, self._spread_deg2 = np.array(saved["mean_deg"]), np.array(saved["spread_deg2"])
            self._speed_changes = saved["speed_changes"]

    def save(self) -> SavedZero:
        """Rounding must not leave a variance below nought, so a little is added."""
        spread_deg2 = (self._spread_deg2 + 1e-5 * np.eye(len(self._mean_deg))).round(6)
        return {
            "mean_deg": self._mean_deg.round(3).tolist(),
            "spread_deg2": spread_deg2.tolist(),
            "speed_changes": round(self._speed_changes, 1),
        }

    def running_deg(self, speed: float) -> float:
        most_deg = MOST_RUNNING_DEG if self._speed_changes < _LEARNT_AFTER else _MOST_LEARNT_RUNNING_DEG
        return min(max(float(_terms(speed)[_RUNNING] @ self._mean_deg[_RUNNING]), -most_deg), most_deg)

    def reads_deg(self, speed: float) -> float:
        """With nothing unrecorded aboard."""
        mounting_deg = min(max(float(self._mean_deg[_MOUNTING]), -MOST_MOUNTING_DEG), MOST_MOUNTING_DEG)
        return mounting_deg + self.running_deg(speed)

    def doubt_deg2(self, speed: float) -> float:
        terms = _terms(speed)[:_WEIGHT]
        return max(float(terms @ self._spread_deg2[:_WEIGHT, :_WEIGHT] @ terms), 0.0)

    def set(self, trim_deg: float, speed: float, weight_deg: float, noise_deg2: float) -> None:
        """Takes this trim as her zero, but for the weight that is known to be in it, and within the allowances."""
        mean_deg, spread_deg2, terms = self._mean_deg, self._spread_deg2, _terms(speed)
        rest_deg = trim_deg - weight_deg - self.running_deg(speed)
        mean_deg[_MOUNTING] = min(max(rest_deg, -MOST_MOUNTING_DEG), MOST_MOUNTING_DEG)
        if not self._speed_changes and speed > _SPEED_STEP:
            most_deg = MOST_RUNNING_DEG * min(speed, 1.0)
            wanted_deg = min(max(trim_deg - weight_deg - mean_deg[_MOUNTING], -most_deg), most_deg)
            mean_deg[_RUNNING] = _USUAL * wanted_deg / (terms[_RUNNING] @ _USUAL)
        mean_deg[_WEIGHT] = trim_deg - self.reads_deg(speed)
        # The mounting is now as doubtful as her running trim at this speed, and the other way about.
        with_running_deg2 = spread_deg2[_RUNNING, _RUNNING] @ terms[_RUNNING]
        spread_deg2[[_MOUNTING, _WEIGHT], :] = spread_deg2[:, [_MOUNTING, _WEIGHT]] = 0.0
        spread_deg2[_MOUNTING, _RUNNING] = spread_deg2[_RUNNING, _MOUNTING] = -with_running_deg2
        spread_deg2[_MOUNTING, _MOUNTING] = terms[_RUNNING] @ with_running_deg2 + noise_deg2
        spread_deg2[_WEIGHT, _WEIGHT] = 1.0  # what she reads next says nothing more of her zero at this speed

    def take(self, trim_deg: float, speed: float, noise_deg2: float, since_s: float) -> None:
        if self._speed is None or abs(speed - self._speed) >= _SPEED_STEP:
            self._speed_changes += 0.0 if self._speed is None else abs(speed - self._speed)
            self._speed = speed
        self._spread_deg2[_WEIGHT, _WEIGHT] += _WEIGHT_DRIFT_DEG2_S * since_s
        terms = _terms(speed)
        shared_deg2 = self._spread_deg2 @ terms
        gain = shared_deg2 / (terms @ shared_deg2 + noise_deg2)
        self._mean_deg += gain * (trim_deg - terms @ self._mean_deg)
        self._spread_deg2 -= np.outer(gain, shared_deg2)


def _terms(speed: float) -> Floats:
    shares = np.maximum(1 - np.abs(min(speed, _SPEEDS[-1]) - _SPEEDS[1:]) / _SPEEDS[1], 0.0)
    return np.concatenate([[1.0], shares, [1.0]])
