"""Inclined Bonjean curves: what each slice of the hull displaces, by heel and waterline height.

Heeled by φ to starboard, a point lies η = y cos φ + z sin φ towards the low side and ζ = z cos φ − y sin φ up.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from onboard.hydrostatics.sections import Sections, expand, middles
from onboard.physics import Floats, Singles

HEEL_DEG = np.arange(91.0)
HEEL_SIN, HEEL_COS = np.sin(np.radians(HEEL_DEG)), np.cos(np.radians(HEEL_DEG))
# Close where the criteria look for their limits; wider where only the vanishing angle is sought.
WAVE_HEELS = np.array([*range(0, 40, 2), *range(40, 61, 4), *range(66, 91, 6)])
# Of each heel in the tables. Those for waves come first, so that they can be had without the rest.
_PLACE = np.argsort([*WAVE_HEELS, *(heel for heel in range(len(HEEL_DEG)) if heel not in WAVE_HEELS)])
STRIPS_IN_SLAB = 6
LEVEL_COUNT = 112
# Columns: the volume, and its moments in x, ζ and η.
VOLUME, MOMENT_X, MOMENT_UP, MOMENT_OUT = range(4)


@dataclass(frozen=True)
class Levels:
    """Evenly spaced waterline heights from the lowest to the highest point of the heeled hull."""

    lowest_m: float
    step_m: float
    integrals: Floats  # (strip, level, column) below each level, a metre of length: ∫1, ∫ζ and ∫η dA


def integrate_strips(sections: Sections, heel_deg: float, level_count: int) -> Levels:
    """Exact at every level, by Green's theorem with forms in dζ, to which the waterline itself adds nothing."""
    sin, cos = np.sin(np.radians(heel_deg)), np.cos(np.radians(heel_deg))
    out0, out1 = sections.start_m @ [cos, sin], sections.end_m @ [cos, sin]
    up0, up1 = sections.start_m @ [-sin, cos], sections.end_m @ [-sin, cos]
    lowest_m = float(min(up0.min(), up1.min()))
    step_m = float(max(up0.max(), up1.max()) - lowest_m) / level_count

    # Split every edge where it crosses a level, so that each piece lies in one layer.
    bottom_m, top_m = np.minimum(up0, up1), np.maximum(up0, up1)
    first = np.minimum(((bottom_m - lowest_m) / step_m).astype(np.intp), level_count - 1)
    last = np.minimum(((top_m - lowest_m) / step_m).astype(np.intp), level_count - 1)
    sloping = top_m - bottom_m > 1e-12
    edge, rank = expand((last - first + 1) * sloping)
    layer = first[edge] + rank
    floor_m = lowest_m + layer * step_m
    from_m, to_m = np.maximum(bottom_m[edge], floor_m), np.minimum(top_m[edge], floor_m + step_m)
    flare = ((out1 - out0) / np.where(sloping, up1 - up0, 1.0))[edge]
    up_m, height_m = (from_m + to_m) / 2, to_m - from_m
    out_m, widening_m = out0[edge] + flare * (up_m - up0[edge]), flare * height_m
    rise_m = height_m * np.sign(up1 - up0)[edge]

    means = (
        out_m,
        out_m * up_m + widening_m * height_m / 12,
        (out_m**2 + widening_m**2 / 12) / 2,
    )
    shape = (len(sections.x_m), level_count + 1)
    cell = sections.strip[edge] * shape[1] + layer + 1
    layers = [np.bincount(cell, mean * rise_m, shape[0] * shape[1]).reshape(shape) for mean in means]
    return Levels(lowest_m, step_m, np.cumsum(np.stack(layers, axis=-1), axis=1, dtype=np.float64))


@dataclass(frozen=True, eq=False)
class Tables:
    """The part that is slow to build, and so worth keeping on disk."""

    lowest_m: Floats  # (heel)
    step_m: Floats  # (heel)
    # (heel by its place, level, slab, column)
    # The first and last levels stand twice, for slabs clear of the water or wholly under.
    below: Singles


def tabulate(sections: Sections) -> Tables:
    """Strips are summed into slabs, which stay as exact at level trim and are six times fewer to look up."""
    lowest_m, step_m = np.empty((2, len(HEEL_DEG)))
    below = np.zeros((len(HEEL_DEG), LEVEL_COUNT + 3, len(sections.x_m) // STRIPS_IN_SLAB, 4), np.float32)
    length_m, x_m = sections.length_m[:, None], sections.x_m[:, None]
    for heel, heel_deg in enumerate(HEEL_DEG):
        levels = integrate_strips(sections, heel_deg, LEVEL_COUNT)
        volume, up, out = (levels.integrals[..., column] * length_m for column in range(3))
        strips = np.stack([volume, volume * x_m, up, out], axis=-1)
        below[_PLACE[heel], 1:-1] = strips.reshape(-1, STRIPS_IN_SLAB, LEVEL_COUNT + 1, 4).sum(axis=1).swapaxes(0, 1)
        lowest_m[heel], step_m[heel] = levels.lowest_m, levels.step_m
    below[:, -1] = below[:, -2]
    return Tables(lowest_m, step_m, below)


class Bonjean:
    """The tables of one side. They are most of a hull's memory, so they are read where they lie and never copied."""

    def __init__(self, tables: Tables, bounds_m: Floats, midships_m: float) -> None:
        slab_bounds_m = bounds_m[::STRIPS_IN_SLAB]
        self.arm_m = middles(slab_bounds_m) - midships_m
        self.slab_length_m = np.diff(slab_bounds_m)
        self.lowest_m, self.step_m = tables.lowest_m, tables.step_m
        _, self._levels, self._slabs, _ = tables.below.shape
        self.height_m = self.step_m * (self._levels - 3)  # of the hull, at each heel
        self._rows = tables.below.reshape(-1, 4)
        self._first_level = (_PLACE * self._levels).astype(np.float32)
        self._slab = np.arange(self._slabs, dtype=np.float32)[:, None]
        self._one_and_arm = np.array([np.ones(self._slabs), self.arm_m], np.float32)
        self._level_volume_m3 = tables.below[:, 1:-1, :, VOLUME].sum(axis=2, dtype=np.float64)[_PLACE]
        self.volume_m3 = float(self._level_volume_m3[:, -1].min())

    def level_height_m(self, volume_m3: float) -> Floats:
        """At each heel, the waterline height that displaces this volume with no trim."""
        volumes_m3 = self._level_volume_m3
        volume_m3 = min(max(volume_m3, 1e-12), self.volume_m3)
        heel, over = np.arange(len(volumes_m3)), (volumes_m3 >= volume_m3).argmax(axis=1)
        under_m3, over_m3 = volumes_m3[heel, over - 1], volumes_m3[heel, over]
        return np.asarray(self.lowest_m + (over - (over_m3 - volume_m3) / (over_m3 - under_m3)) * self.step_m)

    def displaced(self, heel: NDArray[np.intp], height_m: Floats, slope: Floats, wave_m: Singles | None) -> Floats:
        """Under the water ζ = height + slope · arm + wave, with the wave given by (slab, case).

        The result is by (the total, its derivative by height and its derivative by slope; column; case).
        """
        step_m, cases = self.step_m[heel], len(heel)
        level = self._one_and_arm.T @ np.array([height_m - self.lowest_m[heel] + step_m, slope], np.float32)
        if wave_m is not None:
            level += wave_m
        level /= step_m.astype(np.float32)
        layer = np.floor(level.clip(0, self._levels - 2, out=level))
        share = level - layer
        # Single precision counts the rows exactly: there are fewer than 2²⁴.
        row = ((layer + self._first_level[heel]) * self._slabs + self._slab).astype(np.intp)
        under = self._rows.take(row, axis=0, mode="clip")  # (slab, case, column)
        rise = self._rows[self._slabs :].take(row, axis=0, mode="clip")
        rise -= under

        found = np.empty((3, 4, cases))
        found[0] = (self._one_and_arm[0] @ under.reshape(self._slabs, -1)).reshape(cases, 4).T
        found[0] += (share.T[:, None] @ rise.swapaxes(0, 1))[:, 0].T
        found[1:] = (self._one_and_arm @ rise.reshape(self._slabs, -1)).reshape(2, cases, 4).swapaxes(1, 2)
        found[1:] /= step_m
        return found


class WaveBonjean(Bonjean):
    """The third of a side's tables that floats her on a wave."""

    def __init__(self, whole: Bonjean) -> None:
        vars(self).update(vars(whole))
        self._rows = whole._rows[: len(WAVE_HEELS) * self._levels * self._slabs]

    def displaced(self, heel: NDArray[np.intp], height_m: Floats, slope: Floats, wave_m: Singles | None) -> Floats:
        if (_PLACE[heel] >= len(WAVE_HEELS)).any():
            raise LookupError("these tables have only the heels for waves")
        return super().displaced(heel, height_m, slope, wave_m)
