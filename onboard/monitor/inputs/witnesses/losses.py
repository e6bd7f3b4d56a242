"""Finds a device that loses a large share of its samples. What is left may be biased, as when one side is lost."""

import math

_BEARABLE_SHARE = 0.25
_FAULT_AT_S, _MOST_S = 5.0, 7.0  # of loss beyond that share. So half its samples lost is a fault in 20 s
_LEAST_GAPS = 3  # one long gap is the timeout's business
_LONGEST_WEIGHT_S = 1.0  # a slow device is judged by the count of its samples
_STEADY_SHARE, _STEADY_INTERVALS = 0.3, 15
_GAP_INTERVALS, _GAP_STEPS = 1.6, 2.5
_SAME_MOMENT_S = 0.005


class Losses:
    """A running sum that each lost sample raises and each good one lowers (a CUSUM). The fault ends when it is nil."""

    def __init__(self, timeout_s: float, counts_gaps: bool) -> None:
        """With `counts_gaps`, what never arrives counts too, once the device has shown a steady pace."""
        self.are_heavy = False
        self._timeout_s, self._counts_gaps = timeout_s, counts_gaps
        self._missed = self._gaps = 0
        self._excess_s = 0.0
        self._heard_s, self._value = -math.inf, math.nan
        self._usual_s: float | None = None
        self._steady_s, self._steady_count = math.inf, 0
        self._least_step = math.inf

    def miss(self) -> None:
        """It came garbled, impossible, or marked as bad."""
        self._missed += 1

    def hear(self, value: float, now_s: float) -> None:
        interval_s, missed = now_s - self._heard_s, self._missed
        self._heard_s, self._missed = now_s, 0
        if interval_s > self._timeout_s:  # it has been lost outright, and told as that
            return
        usual_s = self._by_its_pace(interval_s, value, missed) if self._counts_gaps else None
        if usual_s is None:
            usual_s, lost = interval_s / (missed + 1), float(missed)
        else:  # less than none in the rush after a delay, which so makes up for it
            lost = interval_s / usual_s - 1
        if lost > _GAP_INTERVALS - 1:
            self._gaps += 1
        elif not self._excess_s:
            return
        excess_s = self._excess_s + (lost - _BEARABLE_SHARE * (lost + 1)) * min(usual_s, _LONGEST_WEIGHT_S)
        self._excess_s = min(max(excess_s, 0.0), _MOST_S)
        if not self._excess_s:
            self.are_heavy, self._gaps = False, 0
        elif self._excess_s >= _FAULT_AT_S and self._gaps >= _LEAST_GAPS:
            self.are_heavy = True

    def _by_its_pace(self, interval_s: float, value: float, missed: int) -> float | None:
        """Its usual interval, where that is the better measure of this one."""
        step, self._value = abs(value - self._value), value
        if 0 < step < self._least_step:
            self._least_step = step
        if missed:
            self._steady_count = 0
            return None
        if 1 - _STEADY_SHARE < interval_s / self._steady_s < 1 + _STEADY_SHARE:
            self._steady_count += 1
            self._steady_s += (interval_s - self._steady_s) / min(self._steady_count, _STEADY_INTERVALS)
            if self._steady_count >= _STEADY_INTERVALS:
                self._usual_s = self._steady_s
        elif interval_s > _SAME_MOMENT_S:
            self._steady_s, self._steady_count = interval_s, 1
        # A device that speaks only on change has lost nothing, unless it comes back more than a step away.
        if self._usual_s and interval_s > _GAP_INTERVALS * self._usual_s and step < _GAP_STEPS * self._least_step:
            return None
        return self._usual_s
