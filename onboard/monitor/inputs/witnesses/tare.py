"""Finds a load cell whose zero has been moved, so that it hides a weight."""

import math

_EMPTY_SHARE, _BELOW_SHARE = 0.015, 0.03  # of the greatest load
_STAYS_S = 5.0  # a cell dips below zero for a moment when its load is let go


class Tare:
    def __init__(self, full_t: float) -> None:
        self.is_found = False
        self.hides_t = 0.0  # what hung on it when it zeroed itself
        self._empty_t, self._below_t = _EMPTY_SHARE * full_t, -_BELOW_SHARE * full_t
        self._before_boot_t = 0.0
        self._band, self._band_from_s = 1, -math.inf

    def may_have_booted(self, last_t: float) -> None:
        """Only of a cell that zeroes itself then."""
        self._before_boot_t = last_t

    def hear(self, mass_t: float, now_s: float) -> None:
        if self._before_boot_t > -self._below_t and abs(mass_t) <= self._empty_t:
            self.is_found, self.hides_t = True, self.hides_t + self._before_boot_t
        self._before_boot_t = 0.0
        band = -1 if mass_t < self._below_t else 0 if abs(mass_t) <= self._empty_t else 1
        if band != self._band:
            self._band, self._band_from_s = band, now_s
        elif band < 1 and now_s - self._band_from_s >= _STAYS_S:
            # Once the hidden weight is off, it reads below nothing. Zeroed again, it is sound.
            self.hides_t = 0.0 if band < 0 else self.hides_t
            self.is_found = band < 0 or self.hides_t > 0

    def clear(self) -> None:
        self.is_found, self.hides_t = False, 0.0
