"""The Wolfson Unit's stability zones and limiting sea (MCA MGN 526)."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Wolfson:
    length_overall_m: float
    cwh_m: float

    @property
    def limiting_hs_m(self) -> float:
        """Range·√RMmax/(20·B): CWH is a single wave, about twice the significant height."""
        return self.cwh_m / 2

    @property
    def amber_hs_m(self) -> float:
        return math.sqrt(1 + 0.4 * self.length_overall_m) - 1

    @property
    def red_hs_m(self) -> float:
        return self.amber_hs_m / 2

    @property
    def zone(self) -> str:
        if self.limiting_hs_m >= self.amber_hs_m:
            return "green"
        return "amber" if self.limiting_hs_m >= self.red_hs_m else "red"
