"""GZ and GM on a regular wave along the hull: hydrostatic pressure, with free sinkage and trim.

Each is her calm-water figure plus what the wave does to her hull, so that a stability book keeps its own figures.
"""

from dataclasses import dataclass

import numpy as np

from onboard.hydrostatics.bonjean import HEEL_DEG
from onboard.hydrostatics.calm import Flotation
from onboard.hydrostatics.curve import GzCurve, join_sides
from onboard.hydrostatics.equilibrium import Equilibria, solve
from onboard.hydrostatics.hull import STARBOARD, Hull
from onboard.physics import Floats

CREST_COUNT = 10  # the first amidships, each next one a tenth of the wave's length further forward
# Close where the criteria look for their limits; wider where only the vanishing angle is sought.
_HEELS = np.array([*range(0, 40, 2), *range(40, 61, 4), *range(66, 91, 6)])
_PLUNGING_GZ_M = -0.01


@dataclass(frozen=True, eq=False)
class WaveCurves:
    """GZ by wave height and crest position, with heel positive to the side under study."""

    height_m: Floats
    heel_deg: Floats
    gz_m: Floats  # (height, crest, heel)

    def curves(self, height: int) -> list[GzCurve]:
        return [GzCurve(self.heel_deg, gz_m) for gz_m in self.gz_m[height]]


def gz_on_waves(hull: Hull, calm: Flotation, toward: int, length_m: float, heights_m: Floats) -> WaveCurves:
    def levers_m(side: int) -> Floats:
        found = _balance(hull, calm, side, _HEELS, np.full(len(heights_m), length_m), heights_m)
        still = calm.sides[side]
        excess_m = still.curve.gz_m[-len(HEEL_DEG) :][_HEELS] - still.equilibria.gz_m[_HEELS]
        gz_m, afloat = found.gz_m.reshape(-1, len(_HEELS)) + excess_m, found.afloat.reshape(-1, len(_HEELS))
        return np.asarray(np.where(afloat, gz_m, np.minimum(gz_m, _PLUNGING_GZ_M)))

    near_m = levers_m(toward)
    far_m = near_m.copy() if hull.symmetric and calm.mass.tcg_m == 0 else levers_m(-toward)
    if hull.symmetric:
        near_m[:, 0] = -toward * calm.mass.tcg_m
    curves = [join_sides(_HEELS.astype(np.float64), near, far) for near, far in zip(near_m, far_m, strict=True)]
    gz_m = np.reshape([curve.gz_m for curve in curves], (len(heights_m), CREST_COUNT, -1))
    return WaveCurves(heights_m, curves[0].heel_deg, gz_m)


def gm_on_waves(hull: Hull, calm: Flotation, lengths_m: Floats, heights_m: Floats) -> Floats:
    """GM by (wave, crest), from the inertia of the wavy waterplane."""
    found = _balance(hull, calm, STARBOARD, np.array([0]), lengths_m, heights_m)
    arm_m = hull.upright.arm_m
    water_m = found.height_m[:, None] + found.slope[:, None] * arm_m + _surface_m(arm_m, 0.0, lengths_m, heights_m)
    km_m = np.array([hull.upright.km_m(crests) for crests in water_m.reshape(len(lengths_m), CREST_COUNT, -1)])
    return km_m - calm.immersed.km_m + calm.gm_m


def _surface_m(arm_m: Floats, slab_m: Floats | float, lengths_m: Floats, heights_m: Floats) -> Floats:
    """The water's mean height over each slab, a row for each wave and crest."""
    length_m, crest = lengths_m[:, None, None], np.arange(CREST_COUNT)[:, None] / CREST_COUNT
    amplitude_m = heights_m[:, None, None] / 2 * np.sinc(slab_m / length_m)
    return np.reshape(amplitude_m * np.cos(2 * np.pi * (arm_m / length_m - crest)), (-1, len(arm_m)))


def _balance(
    hull: Hull, calm: Flotation, toward: int, heels: np.ndarray, lengths_m: Floats, heights_m: Floats
) -> Equilibria:
    """Equilibria by (wave, crest, heel)."""
    side, still = hull.sides[toward], calm.sides[toward].equilibria
    surface_m = _surface_m(side.arm_m, side.slab_length_m, lengths_m, heights_m)
    # Start from the calm waterline, less the straight line that best fits the wave where the hull is fullest.
    weight = np.sqrt(np.interp(side.arm_m, hull.upright.arm_m, calm.immersed.breadth_m).clip(1e-3))
    lift_m, tilt = np.polynomial.polynomial.polyfit(side.arm_m, surface_m.T, 1, w=weight)
    start = (np.ravel(still.height_m[heels] - lift_m[:, None]), np.ravel(still.slope[heels] - tilt[:, None]))
    return solve(
        side, calm.hull_mass, toward, np.tile(heels, len(surface_m)), surface_m.repeat(len(heels), axis=0), start
    )
