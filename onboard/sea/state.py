"""A sea state, and what stands in for the parts of it that are not known."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from onboard.physics import GRAVITY_M_S2

_TZ_A_PEAK = 0.78  # of a JONSWAP spectrum
_USUAL_STEEPNESS, _STEEPEST = 1 / 20, 1 / 10  # Hs over the length of a wave of period Tz
_OPEN_FETCH_M, _SHELTERED_FETCH_M = 100e3, 10e3
_FULLY_GROWN = 23_500  # g·fetch/U², at which the sea reaches Pierson and Moskowitz's


@dataclass(frozen=True)
class Sea:
    hs_m: float
    tz_s: float
    parts: tuple["Sea", ...] = ()  # the swell and then the wind sea, where they have been told apart

    @classmethod
    def of(cls, hs_m: float, tz_s: float | None) -> "Sea":
        """With no period, a wind sea's. One that is too short for the height is lengthened."""
        shortest_s, usual_s = (math.sqrt(math.tau * hs_m / GRAVITY_M_S2 / s) for s in (_STEEPEST, _USUAL_STEEPNESS))
        return cls(max(round(hs_m, 1), 0.1), round(max(tz_s or usual_s, shortest_s, 1.5), 1))

    @classmethod
    def of_parts(cls, parts: Sequence["Sea"]) -> "Sea":
        hs_m = math.hypot(*(part.hs_m for part in parts))
        whole = cls.of(hs_m, hs_m / math.hypot(*(part.hs_m / part.tz_s for part in parts)))
        apart = tuple(cls(round(part.hs_m, 2), round(part.tz_s, 1)) for part in parts)
        return cls(max(round(hs_m, 2), 0.01), whole.tz_s, apart if parts[1:] else ())

    @classmethod
    def of_wind(cls, wind_m_s: float, sheltered: bool) -> "Sea":
        """JONSWAP's growth with fetch (Hasselmann and others, 1973). It knows nothing of swell."""
        scale_m = max(wind_m_s, 0.1) ** 2 / GRAVITY_M_S2
        fetch = min((_SHELTERED_FETCH_M if sheltered else _OPEN_FETCH_M) / scale_m, _FULLY_GROWN)
        peak_s = 0.2857 * fetch ** (1 / 3) * wind_m_s / GRAVITY_M_S2
        return cls.of(0.0016 * math.sqrt(fetch) * scale_m, _TZ_A_PEAK * peak_s)

    @property
    def mean_period_s(self) -> float:
        return 1.086 * self.tz_s

    @property
    def length_m(self) -> float:
        return GRAVITY_M_S2 * self.mean_period_s**2 / math.tau

    @property
    def steepness(self) -> float:
        return math.tau * self.hs_m / (GRAVITY_M_S2 * self.tz_s**2)

    def is_like(self, other: "Sea", share: float) -> bool:
        return abs(self.hs_m - other.hs_m) <= share * other.hs_m and abs(self.tz_s - other.tz_s) <= share * other.tz_s
