"""Free sinkage and trim, solved for many heels and waves at once."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from onboard.hydrostatics.bonjean import (
    HEEL_COS,
    HEEL_SIN,
    MOMENT_OUT,
    MOMENT_UP,
    MOMENT_X,
    VOLUME,
    Bonjean,
)
from onboard.physics import SEA_T_M3, Floats, Singles

STEEPEST_TRIM = float(np.tan(np.radians(30)))  # beyond this she is going down by one end
_NEWTON_STEPS = 14
_HALVINGS = 18
_MOST_AT_ONCE = 700  # cases; each takes about 2 kB while it is looked up

Cases = NDArray[np.intp]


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


class Waterlines:
    """Trial waterlines at whole-degree heels, one a case, and what the hull displaces under each.

    `balance` leaves them where it last looked. So on a symmetric hull, the second side starts all but solved.
    """

    def __init__(
        self, side: Bonjean, heel: Cases, height_m: Floats, slope: Floats, waves: tuple[Singles, Cases] | None = None
    ) -> None:
        """`waves` are surfaces by (slab, wave), and the wave of each case."""
        self._side, self._heel, self._waves = side, heel, waves
        self._height_m, self._slope, self._every = height_m.copy(), slope.copy(), np.arange(len(heel))
        self._displaced = self._look_up(self._every, height_m, slope)

    def balance(self, mass: Mass, toward: int, settled: float) -> Equilibria:
        """Heeled `toward` starboard (+1) or port (−1), buoyancy equals weight, and B is under G as seen from the side.

        It ends at a step smaller than `settled` times the hull's height. That step is applied too, so the error left
        is of its square.
        """
        tcg_m, sin, cos = toward * mass.tcg_m, HEEL_SIN[self._heel], HEEL_COS[self._heel]
        gravity_up_m, afloat = mass.kg_m * cos - tcg_m * sin, np.ones(len(sin), np.bool_)
        height_m, slope, moment_m4, size = self._step(mass, gravity_up_m, self._height_m, self._slope, self._displaced)
        cases = self._every[size >= settled]
        for _ in range(_NEWTON_STEPS - 1):
            if not len(cases):
                break
            moved = self._move(cases, height_m[cases], slope[cases])
            height_m[cases], slope[cases], moment_m4[cases], size = self._step(mass, gravity_up_m[cases], *moved)
            cases = cases[size >= settled]
        if len(cases):
            height_m[cases], slope[cases], afloat[cases] = self._bisect(mass, gravity_up_m[cases], cases)
            moment_m4[cases] = self._move(cases, height_m[cases], slope[cases])[2][0, MOMENT_OUT]
        return Equilibria(height_m, slope, moment_m4 / mass.volume_m3 - mass.fluid_kg_m * sin - tcg_m * cos, afloat)

    def _move(self, cases: Cases, height_m: Floats, slope: Floats) -> tuple[Floats, Floats, Floats]:
        displaced = self._look_up(cases, height_m, slope)
        self._height_m[cases], self._slope[cases], self._displaced[..., cases] = height_m, slope, displaced
        return height_m, slope, displaced

    def _look_up(self, cases: Cases, height_m: Floats, slope: Floats) -> Floats:
        if len(cases) > _MOST_AT_ONCE:
            blocks = (slice(first, first + _MOST_AT_ONCE) for first in range(0, len(cases), _MOST_AT_ONCE))
            return np.concatenate([self._look_up(cases[each], height_m[each], slope[each]) for each in blocks], axis=2)
        return self._side.displaced(self._heel[cases], height_m, slope, self._wave_m(cases))

    def _wave_m(self, cases: Cases) -> Singles | None:
        if self._waves is None:
            return None
        surfaces_m, wave = self._waves
        return surfaces_m.take(wave[cases], axis=1, mode="clip")

    def _step(
        self, mass: Mass, gravity_up_m: Floats, height_m: Floats, slope: Floats, displaced: Floats
    ) -> tuple[Floats, Floats, Floats, Floats]:
        """One Newton step, cut short where it would leap: the new height, slope and moment in η, and the step's size.

        The size is infinite where she has no stable trim to go to.
        """
        volume_m3, volume_by_height, volume_by_slope = displaced[:, VOLUME]
        trimming_m4, trimming_by_height, trimming_by_slope = _trimming_m4(mass, gravity_up_m, slope, displaced)
        trimming_by_slope += displaced[0, MOMENT_UP] - volume_m3 * gravity_up_m
        excess_m3 = volume_m3 - mass.volume_m3
        determinant = volume_by_height * trimming_by_slope - volume_by_slope * trimming_by_height
        stable = determinant > 1e-9
        inverse = stable / np.maximum(determinant, 1e-9)
        sink_m = (volume_by_slope * trimming_m4 - trimming_by_slope * excess_m3) * inverse
        tilt = (trimming_by_height * excess_m3 - volume_by_height * trimming_m4) * inverse

        half_length_m = (self._side.arm_m[-1] - self._side.arm_m[0]) / 2
        size = (np.abs(sink_m) + np.abs(tilt) * half_length_m) / self._side.height_m[0]
        share = 0.4 / np.maximum(size, 0.4)
        moment_m4, moment_by_height, moment_by_slope = displaced[:, MOMENT_OUT]
        slope = slope + share * tilt
        return (
            height_m + share * sink_m,
            slope,
            moment_m4 + moment_by_height * sink_m + moment_by_slope * tilt,
            np.where(stable & (np.abs(slope) < STEEPEST_TRIM), size, np.inf),
        )

    def _bisect(self, mass: Mass, gravity_up_m: Floats, cases: Cases) -> tuple[Floats, Floats, NDArray[np.bool_]]:
        """Slow and sure, for a boat nearly awash. A trim driven to its limit means that there is no equilibrium."""
        height_m = self._side.level_height_m(mass.volume_m3)[self._heel[cases]]
        slope, reach = np.zeros(len(cases)), STEEPEST_TRIM
        for _ in range(_HALVINGS):
            height_m, displaced = self._sink(mass.volume_m3, cases, height_m, slope)
            reach /= 2
            tilt = -np.copysign(reach, _trimming_m4(mass, gravity_up_m, slope, displaced)[0])
            # She trims about the centre of her waterplane.
            height_m, slope = (
                height_m - tilt * displaced[2, VOLUME] / np.maximum(displaced[1, VOLUME], 1e-9),
                slope + tilt,
            )
        height_m, _ = self._sink(mass.volume_m3, cases, height_m, slope)
        return height_m, slope, np.abs(slope) < STEEPEST_TRIM - 4 * reach

    def _sink(self, volume_m3: float, cases: Cases, near_m: Floats, slope: Floats) -> tuple[Floats, Floats]:
        """The height that displaces her weight at this trim: Newton's steps, kept inside a closing bracket."""
        side, heel = self._side, self._heel[cases]
        reach_m = np.abs(slope) * np.abs(side.arm_m).max()
        if (wave_m := self._wave_m(cases)) is not None:
            reach_m += np.abs(wave_m).max(axis=0)
        low_m = side.lowest_m[heel] - reach_m
        high_m = low_m + side.height_m[heel] + 2 * reach_m
        height_m = near_m.clip(low_m, high_m)
        for _ in range(2 * _HALVINGS):
            displaced = self._look_up(cases, height_m, slope)
            excess_m3 = displaced[0, VOLUME] - volume_m3
            found = np.abs(excess_m3) < 1e-5 * volume_m3
            if found.all():
                break
            low_m, high_m = np.where(excess_m3 < 0, height_m, low_m), np.where(excess_m3 < 0, high_m, height_m)
            newton_m = height_m - excess_m3 / np.maximum(displaced[1, VOLUME], 1e-9)
            bracketed = (low_m < newton_m) & (newton_m < high_m)
            height_m = np.where(found, height_m, np.where(bracketed, newton_m, (low_m + high_m) / 2))
        return height_m, displaced


def _trimming_m4(mass: Mass, gravity_up_m: Floats, slope: Floats, displaced: Floats) -> Floats:
    """The moment of buoyancy about the vertical through G, for each row of what is displaced."""
    gravity_m = mass.lcg_m + slope * gravity_up_m
    return displaced[:, MOMENT_X] + slope * displaced[:, MOMENT_UP] - displaced[:, VOLUME] * gravity_m
