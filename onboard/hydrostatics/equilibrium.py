"""Free sinkage and trim, solved for many heels and waves at once."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from onboard.hydrostatics.bonjean import (
    HEEL_COS,
    HEEL_SIN,
    LEVEL_COUNT,
    MOMENT_OUT,
    MOMENT_UP,
    MOMENT_X,
    VOLUME,
    Bonjean,
)
from onboard.physics import SEA_T_M3, Floats

STEEPEST_TRIM = float(np.tan(np.radians(30)))  # beyond this she is going down by one end
_NEWTON_STEPS = 14
_SETTLED = 3e-4  # of the hull's height; the last step is applied too, so the error left is of its square
_HALVINGS = 18
_MOST_AT_ONCE = 800  # cases; each takes about 3 kB while it is looked up


@dataclass(frozen=True)
class Mass:
    """All that is aboard, as one weight."""

    displacement_t: float
    lcg_m: float
    tcg_m: float
    kg_m: float
    free_surface_m: float = 0.0

    @property
    def volume_m3(self) -> float:
        return self.displacement_t / SEA_T_M3

    @property
    def fluid_kg_m(self) -> float:
        return self.kg_m + self.free_surface_m


@dataclass(frozen=True, eq=False)
class Equilibria:
    """One entry a case. The still waterline is ζ = height + slope · (x − midships)."""

    height_m: Floats
    slope: Floats
    gz_m: Floats
    afloat: NDArray[np.bool_]


def solve(
    side: Bonjean,
    mass: Mass,
    toward: int,
    heel: NDArray[np.intp],
    wave_m: Floats | None = None,
    start: tuple[Floats, Floats] | None = None,
) -> Equilibria:
    """Floats her at each whole-degree heel `toward` starboard (+1) or port (−1), on a surface given by slab."""
    tcg_m = toward * mass.tcg_m
    sin, cos = HEEL_SIN[heel], HEEL_COS[heel]
    balance = _Balance(side, mass, heel, mass.kg_m * cos - tcg_m * sin, wave_m)
    height_m, slope = start or (side.level_height_m(mass.volume_m3)[heel], np.zeros(len(heel)))
    height_m, slope, moment_m4 = height_m.copy(), slope.copy(), np.zeros(len(heel))
    afloat = np.ones(len(heel), np.bool_)

    cases = np.arange(len(heel))
    for _ in range(_NEWTON_STEPS):
        height_m[cases], slope[cases], moment_m4[cases], settled = balance.step(cases, height_m[cases], slope[cases])
        cases = cases[~settled]
        if not len(cases):
            break
    else:
        height_m[cases], slope[cases], moment_m4[cases], afloat[cases] = balance.bisect(cases)

    gz_m = moment_m4 / mass.volume_m3 - mass.fluid_kg_m * sin - tcg_m * cos
    return Equilibria(height_m, slope, gz_m, afloat)


@dataclass(frozen=True, eq=False)
class _Balance:
    """Two equations: buoyancy equals weight, and B lies on the vertical through G as seen from the side."""

    side: Bonjean
    mass: Mass
    heel: NDArray[np.intp]
    gravity_up_m: Floats
    wave_m: Floats | None

    def _displaced(self, cases: NDArray[np.intp], height_m: Floats, slope: Floats) -> tuple[Floats, Floats, Floats]:
        if len(cases) > _MOST_AT_ONCE:
            halves = map(self._displaced, *(np.array_split(each, 2) for each in (cases, height_m, slope)))
            sums, by_height, by_slope = map(np.concatenate, zip(*halves, strict=True))
            return sums, by_height, by_slope
        water_m = height_m[:, None] + slope[:, None] * self.side.arm_m
        if self.wave_m is not None:
            water_m += self.wave_m[cases]
        return self.side.displaced(self.heel[cases], water_m)

    def _trimming_m4(self, cases: NDArray[np.intp], sums: Floats, slope: Floats) -> Floats:
        gravity_m = self.mass.lcg_m + slope * self.gravity_up_m[cases]
        return sums[:, MOMENT_X] + slope * sums[:, MOMENT_UP] - sums[:, VOLUME] * gravity_m

    def step(
        self, cases: NDArray[np.intp], height_m: Floats, slope: Floats
    ) -> tuple[Floats, Floats, Floats, NDArray[np.bool_]]:
        """One Newton step, cut short where it would leap."""
        sums, by_height, by_slope = self._displaced(cases, height_m, slope)
        excess_m3 = sums[:, VOLUME] - self.mass.volume_m3
        trimming_m4 = self._trimming_m4(cases, sums, slope)
        trimming_by_height = self._trimming_m4(cases, by_height, slope)
        trimming_by_slope = self._trimming_m4(cases, by_slope, slope)
        trimming_by_slope += sums[:, MOMENT_UP] - sums[:, VOLUME] * self.gravity_up_m[cases]
        determinant = by_height[:, VOLUME] * trimming_by_slope - by_slope[:, VOLUME] * trimming_by_height
        stable = determinant > 1e-9
        inverse = stable / np.maximum(determinant, 1e-9)
        sink_m = (by_slope[:, VOLUME] * trimming_m4 - trimming_by_slope * excess_m3) * inverse
        tilt = (trimming_by_height * excess_m3 - by_height[:, VOLUME] * trimming_m4) * inverse

        hull_height_m = self.side.step_m[0] * LEVEL_COUNT
        size = (np.abs(sink_m) + np.abs(tilt) * np.ptp(self.side.arm_m) / 2) / hull_height_m
        share = 0.4 / np.maximum(size, 0.4)
        moment_m4 = sums[:, MOMENT_OUT] + by_height[:, MOMENT_OUT] * sink_m + by_slope[:, MOMENT_OUT] * tilt
        slope = slope + share * tilt
        return height_m + share * sink_m, slope, moment_m4, stable & (size < _SETTLED) & (np.abs(slope) < STEEPEST_TRIM)

    def bisect(self, cases: NDArray[np.intp]) -> tuple[Floats, Floats, Floats, NDArray[np.bool_]]:
        """Slow and sure, for a boat nearly awash. A trim driven to its limit means that there is no equilibrium."""
        slope, reach = np.zeros(len(cases)), STEEPEST_TRIM
        for _ in range(_HALVINGS):
            _, sums = self._sink(cases, slope)
            reach /= 2
            slope -= np.copysign(reach, self._trimming_m4(cases, sums, slope))
        height_m, sums = self._sink(cases, slope)
        return height_m, slope, sums[:, MOMENT_OUT], np.abs(slope) < STEEPEST_TRIM - 4 * reach

    def _sink(self, cases: NDArray[np.intp], slope: Floats) -> tuple[Floats, Floats]:
        """The height that displaces her weight at this trim: Newton's steps, kept inside a closing bracket."""
        heel = self.heel[cases]
        reach_m = np.abs(slope) * np.abs(self.side.arm_m).max()
        if self.wave_m is not None:
            reach_m += np.abs(self.wave_m[cases]).max(axis=1)
        low_m = self.side.lowest_m[heel] - reach_m
        high_m = low_m + self.side.step_m[heel] * LEVEL_COUNT + 2 * reach_m
        height_m = (low_m + high_m) / 2
        for _ in range(2 * _HALVINGS):
            sums, by_height, _ = self._displaced(cases, height_m, slope)
            excess_m3 = sums[:, VOLUME] - self.mass.volume_m3
            found = np.abs(excess_m3) < 1e-5 * self.mass.volume_m3
            if found.all():
                break
            low_m, high_m = np.where(excess_m3 < 0, height_m, low_m), np.where(excess_m3 < 0, high_m, height_m)
            newton_m = height_m - excess_m3 / np.maximum(by_height[:, VOLUME], 1e-9)
            bracketed = (low_m < newton_m) & (newton_m < high_m)
            height_m = np.where(found, height_m, np.where(bracketed, newton_m, (low_m + high_m) / 2))
        return height_m, sums
