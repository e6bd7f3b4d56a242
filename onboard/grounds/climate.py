"""Wave climates: how often each sea state occurs."""

import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, SupportsIndex

import numpy as np

from onboard.physics import GRAVITY_M_S2, Floats

_RAREST = 1e-6  # the resolution of the IACS table; a rarer cell would otherwise set the design steepness
_LADDER_M = 0.25 * 1.3 ** np.arange(19)


@dataclass(frozen=True, eq=False)
class Climate:
    """One entry a sea state that occurs; the weights sum to 1."""

    name: str
    hs_m: Floats
    tz_s: Floats
    weight: Floats
    assumption: str | None = None

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        """Climates are told apart by identity, so the North Atlantic stays the one that every process has."""
        return (north_atlantic, ()) if self is north_atlantic() else super().__reduce_ex__(protocol)

    @property
    def is_one_sea(self) -> bool:
        return len(self.weight) == 1

    def with_lower_seas(self) -> list["Climate"]:
        """One sea, and a ladder of lower ones of its period. A whole climate holds its own lower seas."""
        lower_m = _LADDER_M[self.hs_m[0] > _LADDER_M] if self.is_one_sea else []
        return [*(single_sea(hs_m, self.tz_s[0]) for hs_m in lower_m), self]

    def reference_waves(self) -> tuple[Floats, Floats, Floats]:
        """The weight, length and height of one regular wave for each period: those of PR2a."""
        tz_s, column = np.unique(self.tz_s, return_inverse=True)
        weight = np.bincount(column, self.weight).astype(np.float64)
        mean_hs_m = np.bincount(column, self.weight * self.hs_m) / weight
        return weight, GRAVITY_M_S2 * (1.0864 * tz_s) ** 2 / (2 * np.pi), 0.7 * mean_hs_m

    @property
    def steepness(self) -> float:
        """S_W of PR1. PL1 takes twice this."""
        _, length_m, height_m = self.reference_waves()
        return float((height_m / length_m).max())


def from_grid(name: str, hs_m: Floats, tz_s: Floats, counts: Floats, assumption: str | None) -> Climate:
    row, column = np.nonzero(counts / counts.sum() > 0.999 * _RAREST)
    return Climate(name, hs_m[row], tz_s[column], counts[row, column] / counts[row, column].sum(), assumption)


def single_sea(hs_m: float, tz_s: float) -> Climate:
    assumption = "One sea state, judged by limits that were set for long-term averages."
    return Climate(f"Hs {hs_m:g} m, Tz {tz_s:g} s", np.array([hs_m]), np.array([tz_s]), np.ones(1), assumption)


@cache
def north_atlantic() -> Climate:
    _source, headings, *rows = Path(__file__).with_name("north_atlantic.csv").read_text().splitlines()
    tz_s = np.array([float(heading.removeprefix("tz_")) for heading in headings.split(",")[1:]])
    cells = np.array([row.split(",") for row in rows], float)
    return from_grid("North Atlantic", cells[:, 0], tz_s, cells[:, 1:], None)


def weibull_lognormal(
    name: str,
    scale_m: float,
    shape: float,
    tz: tuple[float, float, float, float],
    assumption: str | None,
    least_m: float = 0.0,
) -> Climate:
    """The joint model of DNV-RP-C205, in the cells of the IACS table.

    P(Hs > h) = exp(−((h − least)/scale)^shape).
    ln Tz is normal, with mean 0.70 + a1·Hs^a2 and deviation 0.07 + b1·exp(b2·Hs).
    """
    a1, a2, b1, b2 = tz
    hs_m, tz_s = np.arange(0.5, 17), np.arange(3.5, 19)
    height_share = -np.diff(np.exp(-(((np.arange(18) - least_m).clip(0) / scale_m) ** shape)))
    mean, deviation = 0.70 + a1 * hs_m[:, None] ** a2, 0.07 + b1 * np.exp(b2 * hs_m[:, None])
    shorter = (1 + np.vectorize(math.erf)((np.log(tz_s[1:] - 0.5) - mean) / deviation / math.sqrt(2))) / 2
    return from_grid(name, hs_m, tz_s, height_share[:, None] * np.diff(shorter, prepend=0, append=1), assumption)
