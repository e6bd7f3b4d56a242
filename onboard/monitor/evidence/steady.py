"""Steadies a figure that the sea makes wander, so that noise neither raises an alarm nor ends one."""

import math

from onboard.monitor.inputs.filters import Window


class Steadied:
    def __init__(self, mean_s: float) -> None:
        self._mean = Window(mean_s)

    def next(self, last: float, new: float, wander: float, slack: float, now_s: float) -> float:
        """A rise counts at once by as much as it is beyond the wander, and in full once it has lasted.

        A fall counts only beyond the slack.
        """
        self._mean.add(now_s, new)
        side = math.copysign(1, new)
        size = min(abs(new), max(side * self._mean.mean(now_s), abs(new) - wander, 0.0))
        if size >= side * last or not new or side * last <= 0:
            return side * size
        return last if side * last - abs(new) <= slack else new + side * slack / 2
