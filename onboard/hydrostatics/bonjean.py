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
    below: Singles  # (heel, slab, level, column)


def tabulate(sections: Sections) -> Tables:
    """Strips are summed into slabs, which stay as exact at level trim and are six times fewer to look up."""
    lowest_m, step_m, below = [], [], []
    length_m, x_m = sections.length_m[:, None], sections.x_m[:, None]
    for heel_deg in HEEL_DEG:
        levels = integrate_strips(sections, heel_deg, LEVEL_COUNT)
        volume, up, out = (levels.integrals[..., column] * length_m for column in range(3))
        strips = np.stack([volume, volume * x_m, up, out], axis=-1)
        below.append(strips.reshape(-1, STRIPS_IN_SLAB, LEVEL_COUNT + 1, 4).sum(axis=1).astype(np.float32))
        lowest_m.append(levels.lowest_m)
        step_m.append(levels.step_m)
    return Tables(np.array(lowest_m), np.array(step_m), np.array(below))


class Bonjean:
    """The tables of one side, laid out so that one look-up gives a slab's values and their rates of change."""

    def __init__(self, tables: Tables, bounds_m: Floats, midships_m: float) -> None:
        slab_bounds_m = bounds_m[::STRIPS_IN_SLAB]
        self.midships_m = midships_m
        self.arm_m = middles(slab_bounds_m) - midships_m
        self.slab_length_m = np.diff(slab_bounds_m)
        self.lowest_m, self.step_m = tables.lowest_m, tables.step_m
        heels, slabs, levels, _ = tables.below.shape
        # A flat layer is added at each end, for slabs that are clear of the water or wholly under it.
        rows = np.zeros((heels, slabs, levels + 1, 8), np.float32)
        rows[:, :, 1:, :4] = tables.below
        np.subtract(tables.below[:, :, 1:], tables.below[:, :, :-1], out=rows[:, :, 1:-1, 4:])
        self._rows = rows.reshape(-1, 8)
        self._first_row = np.arange(heels * slabs).reshape(heels, slabs) * (levels + 1)
        self._level_volume_m3 = tables.below[..., VOLUME].sum(axis=1, dtype=np.float64)
        self.volume_m3 = float(self._level_volume_m3[:, -1].min())

    def level_height_m(self, volume_m3: float) -> Floats:
        """At each heel, the waterline height that displaces this volume with no trim."""
        layer = np.clip((self._level_volume_m3 < volume_m3).sum(axis=1) - 1, 0, LEVEL_COUNT - 1)
        heel = np.arange(len(layer))
        under_m3, over_m3 = self._level_volume_m3[heel, layer], self._level_volume_m3[heel, layer + 1]
        share = np.clip((volume_m3 - under_m3) / np.maximum(over_m3 - under_m3, 1e-12), 0, 1)
        return np.asarray(self.lowest_m + (layer + share) * self.step_m)

    def displaced(self, heel: NDArray[np.intp], water_m: Floats) -> tuple[Floats, Floats, Floats]:
        """Each column's total under a waterline given by slab, and its derivatives by sinkage and by trim slope."""
        per_m = 1 / self.step_m[heel, None]
        level = (water_m - self.lowest_m[heel, None]) * per_m + 1
        np.minimum(np.maximum(level, 0.0, out=level), LEVEL_COUNT + 1.0, out=level)
        layer = level.astype(np.intp)
        weights = np.empty((len(heel), 3, len(self.arm_m)), np.float32)
        weights[:, 0], weights[:, 1], weights[:, 2] = 1.0, level - layer, self.arm_m
        sums = (weights @ self._rows.take(layer + self._first_row[heel], axis=0)).astype(np.float64)
        return sums[:, 0, :4] + sums[:, 1, 4:], sums[:, 0, 4:] * per_m, sums[:, 2, 4:] * per_m
