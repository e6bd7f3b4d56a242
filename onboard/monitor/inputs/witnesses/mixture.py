"""Finds two devices, or two quantities, that come under one name with nothing to tell them apart."""

import math

_ALIKE_SHARE = 0.25  # of the leap
_LONGEST_RUN = 8  # samples of one between two of the other
_LEAPS, _LEAPS_IF_WIDE, _WIDE = 16, 4, 3.0


class Mixture:
    """The value leaps to and fro by the same amount, and on one side it stays for only a sample.

    Sloshing and rolling pass through the values in between, and a coarse float stays a while on each of its steps.
    """

    def __init__(self, least_leap: float, quickest_swing_s: float | None = None) -> None:
        """What truly swings to and fro, as her roll does, is known by never doing it as fast as `quickest_swing_s`."""
        self.is_found = False
        self._least_leap, self._quickest_swing_s = least_leap, quickest_swing_s
        self._value = self._landed = self._left = math.nan
        self._leap = 0.0
        self._leaps = self._run = self._run_before = self._unmixed = 0
        self._heard_s = self._leapt_s = self._leapt_before_s = -math.inf

    def hear(self, value: float, now_s: float) -> None:
        leap = value - self._value
        if leap == 0 and now_s == self._heard_s:  # some gateways send every frame twice
            return
        if abs(leap) >= self._least_leap:
            self._leaps = self._leaps + 1 if self._leaps_back(value, leap, now_s) else 1
            self._leap, self._left, self._landed = leap, self._value, value
            self._run_before, self._run = self._run, 0
            self._leapt_before_s, self._leapt_s = self._leapt_s, now_s
            is_wide = self._quickest_swing_s is None and abs(leap) >= _WIDE * self._least_leap
            if self._leaps >= (_LEAPS_IF_WIDE if is_wide or self.is_found else _LEAPS):
                self.is_found, self._unmixed = True, 0
        self._value, self._heard_s = value, now_s
        self._run += 1
        if self.is_found:
            self._unmixed += 1
            self.is_found = self._unmixed <= 2 * _LONGEST_RUN

    def _leaps_back(self, value: float, leap: float, now_s: float) -> bool:
        slack = _ALIKE_SHARE * abs(leap)
        if leap * self._leap >= 0 or self._run > _LONGEST_RUN or min(self._run, self._run_before) > 1:
            return False
        if self._quickest_swing_s is not None:  # both move with her, so the leaps are less alike
            return now_s - self._leapt_before_s < self._quickest_swing_s and abs(leap + self._leap) < 2 * slack
        return abs(value - self._left) <= slack and abs(self._value - self._landed) <= slack
