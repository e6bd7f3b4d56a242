"""GZ and GM on a regular wave along the hull: hydrostatic pressure, with free sinkage and trim.

Each is her calm-water figure plus what the wave does to her hull, so that a stability book keeps its own figures.
"""

from dataclasses import dataclass

import numpy as np

from onboard.hydrostatics.bonjean import HEEL_DEG, WAVE_HEELS
from onboard.hydrostatics.calm import Flotation
from onboard.hydrostatics.curve import GzCurve, through_upright
from onboard.hydrostatics.equilibrium import Cases, Waterlines
from onboard.hydrostatics.hull import STARBOARD, Hull
from onboard.hydrostatics.spline import interpolation
from onboard.physics import Floats

CREST_COUNT = 10  # the first amidships, each next one a tenth of the wave's length further forward
_PLUNGING_GZ_M = -0.01
# Of the hull's height. For GZ, the error left is far below that of the straight lines between these heels.
_GZ_SETTLED, _GM_SETTLED, _GUESS_SETTLED = 3e-3, 3e-4, 3e-2
_GUESS_SHARES, _GUESS_EVERY = np.array([0.45, 0.9]), 3  # of the highest wave; and of the heels


@dataclass(frozen=True, eq=False)
class WaveCurves:
    """GZ by wave height and crest position, with heel positive to the side under study."""

    height_m: Floats
    heel_deg: Floats
    gz_m: Floats  # (height, crest, heel)

    def curves(self, height: int) -> list[GzCurve]:
        return [GzCurve(self.heel_deg, gz_m) for gz_m in self.gz_m[height]]


def gz_on_waves(hull: Hull, calm: Flotation, toward: int, length_m: float, heights_m: Floats) -> WaveCurves:
    def levers_m(waterlines: Waterlines, side: int) -> Floats:
        found, still = waterlines.balance(calm.hull_mass, side, _GZ_SETTLED), calm.sides[side]
        excess_m = still.curve.gz_m[-len(HEEL_DEG) :][WAVE_HEELS] - still.equilibria.gz_m[WAVE_HEELS]
        shape = len(heights_m), CREST_COUNT, len(WAVE_HEELS)
        gz_m = found.gz_m.reshape(shape) + excess_m
        return np.asarray(np.where(found.afloat.reshape(shape), gz_m, np.minimum(gz_m, _PLUNGING_GZ_M)))

    waterlines = _close_guess(hull, calm, toward, length_m, heights_m)
    near_m = levers_m(waterlines, toward)
    if hull.symmetric:
        far_m = levers_m(waterlines, -toward) if calm.mass.tcg_m else near_m
        near_m[..., 0] = -toward * calm.mass.tcg_m
    else:
        far_m = levers_m(_close_guess(hull, calm, -toward, length_m, heights_m), -toward)
    heel_deg = WAVE_HEELS.astype(np.float64)
    return WaveCurves(heights_m, through_upright(heel_deg, heel_deg), through_upright(near_m, far_m))


def gm_on_waves(hull: Hull, calm: Flotation, lengths_m: Floats, heights_m: Floats) -> Floats:
    """GM by (wave, crest), from the inertia of the wavy waterplane."""
    waterlines = _rough_guess(hull, calm, STARBOARD, np.array([0]), lengths_m, heights_m)
    found, arm_m = waterlines.balance(calm.hull_mass, STARBOARD, _GM_SETTLED), hull.upright.arm_m
    water_m = found.height_m[:, None] + found.slope[:, None] * arm_m + _surface_m(arm_m, 0.0, lengths_m, heights_m)
    return hull.upright.km_m(water_m).reshape(-1, CREST_COUNT) - calm.immersed.km_m + calm.gm_m


def _surface_m(arm_m: Floats, slab_m: Floats | float, lengths_m: Floats, heights_m: Floats) -> Floats:
    """The water's mean height over each slab, a row for each wave and crest."""
    phase = 2 * np.pi * arm_m / lengths_m[:, None]
    crest = 2 * np.pi * np.arange(CREST_COUNT) / CREST_COUNT
    amplitude_m = heights_m[:, None] / 2 * np.sinc(slab_m / lengths_m[:, None])
    parts_m = np.stack([amplitude_m * np.cos(phase), amplitude_m * np.sin(phase)], axis=1)
    return np.reshape(np.column_stack([np.cos(crest), np.sin(crest)]) @ parts_m, (-1, len(arm_m)))


def _rough_guess(
    hull: Hull, calm: Flotation, toward: int, heels: Cases, lengths_m: Floats, heights_m: Floats
) -> Waterlines:
    """The calm waterline, less the straight line that best fits the wave where the hull is fullest."""
    side = hull.sides[toward]
    surface_m = _surface_m(side.arm_m, side.slab_length_m, lengths_m, heights_m)
    line = np.array([np.ones_like(side.arm_m), side.arm_m])
    weighted = line * np.interp(side.arm_m, hull.upright.arm_m, calm.immersed.breadth_m).clip(1e-3)
    lift_m, tilt = np.linalg.solve(weighted @ line.T, weighted) @ surface_m.T
    return _shifted(hull, calm, toward, heels, surface_m, -lift_m[:, None], -tilt[:, None])


def _close_guess(hull: Hull, calm: Flotation, toward: int, length_m: float, heights_m: Floats) -> Waterlines:
    """She is first floated on a few waves at a few heels. Between those, most cases then need a single look-up."""
    side, still = hull.sides[toward], calm.sides[toward].equilibria
    heels, top_m = WAVE_HEELS[::_GUESS_EVERY], max(heights_m.max(), 1e-3)
    few = _rough_guess(hull, calm, toward, heels, np.array([length_m]), top_m * _GUESS_SHARES)
    found = few.balance(calm.hull_mass, toward, _GUESS_SETTLED)
    # Her shift from the calm waterline is a polynomial in the wave's height, and straight between heels.
    powers = np.arange(1, len(_GUESS_SHARES) + 1)
    by_height = (heights_m[:, None] / top_m) ** powers @ np.linalg.inv(_GUESS_SHARES[:, None] ** powers)
    by_heel = interpolation(WAVE_HEELS, heels)

    def spread(on_waves: Floats, in_calm: Floats) -> Floats:
        shift = (on_waves.reshape(-1, len(heels)) - in_calm[heels]) @ by_heel
        return np.reshape(by_height @ shift.reshape(len(_GUESS_SHARES), -1), (-1, len(WAVE_HEELS)))

    surface_m = _surface_m(side.arm_m, side.slab_length_m, np.array([length_m]), heights_m)
    shifts = spread(found.height_m, still.height_m), spread(found.slope, still.slope)
    return _shifted(hull, calm, toward, WAVE_HEELS, surface_m, *shifts)


def _shifted(
    hull: Hull, calm: Flotation, toward: int, heels: Cases, surface_m: Floats, sink_m: Floats, tilt: Floats
) -> Waterlines:
    """From the calm waterlines. The cases are by (wave, crest, heel)."""
    still, wave = calm.sides[toward].equilibria, np.arange(len(surface_m)).repeat(len(heels))
    height_m, slope = np.ravel(still.height_m[heels] + sink_m), np.ravel(still.slope[heels] + tilt)
    waves = np.ascontiguousarray(surface_m.T, np.float32), wave
    return Waterlines(hull.sides[toward], np.tile(heels, len(surface_m)), height_m, slope, waves)
