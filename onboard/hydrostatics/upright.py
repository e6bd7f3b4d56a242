"""The upright hull under any waterline: volume, centre of buoyancy and the waterplane's inertia."""

import math
from dataclasses import dataclass

import numpy as np

from onboard.hydrostatics.sections import Sections, expand
from onboard.physics import Floats

_MOST_AT_ONCE = 20  # waterlines; each takes about 40 kB while it is worked out


@dataclass(frozen=True, eq=False)
class Immersed:
    """The part of the hull under one waterline."""

    volume_m3: float
    lcb_m: float
    kb_m: float
    waterplane_m2: float
    inertia_m4: float
    waterline_length_m: float
    # One entry a strip:
    x_m: Floats
    length_m: Floats
    area_m2: Floats
    breadth_m: Floats
    draught_m: Floats

    @property
    def km_m(self) -> float:
        return self.kb_m + self.inertia_m4 / self.volume_m3

    @property
    def longitudinal_bm_m(self) -> float:
        strips_m2 = self.breadth_m * self.length_m + 1e-9
        return float(np.cov(self.x_m, aweights=strips_m2, ddof=0) * strips_m2.sum()) / self.volume_m3


class Upright:
    """Exact at any height. Between the heights of a strip's corners its sides are straight, so the waterline's breadth
    and moments are polynomials there. Even levels would smear the jump at a chine or a deck edge into GM.
    """

    def __init__(self, sections: Sections, midships_m: float) -> None:
        self._x_m, self._length_m = sections.x_m, sections.length_m
        self.arm_m = self._x_m - midships_m
        # Rounded, so that the two edges at a corner agree on its height.
        (y0_m, z0_m), (y1_m, z1_m) = sections.start_m.round(9).T, sections.end_m.round(9).T
        self.bottom_m, self._top_m = float(z0_m.min()), float(z0_m.max())
        self._keel_m = np.full(len(self._x_m), self._top_m)
        np.minimum.at(self._keel_m, sections.strip, z0_m)

        # The strips' layers are laid end to end on one axis, each strip starting with an empty layer under the hull.
        self._origin_m = np.arange(len(self._x_m)) * (self._top_m - self.bottom_m + 3)
        low_m, high_m = (pick(z0_m, z1_m) + self._origin_m[sections.strip] for pick in (np.minimum, np.maximum))
        self._floor_m = np.unique(np.concatenate([self._origin_m + self.bottom_m - 1, low_m, high_m]))
        first_layer = self._floor_m.searchsorted(self._origin_m + self.bottom_m - 1)
        strip = np.repeat(np.arange(len(self._x_m)), np.diff(first_layer, append=len(self._floor_m)))
        floor_z_m = self._floor_m - self._origin_m[strip]

        first = self._floor_m.searchsorted(low_m)
        edge, rank = expand(self._floor_m.searchsorted(high_m) - first)
        layer, rise_m = first[edge] + rank, (z1_m - z0_m)[edge]
        flare = (y1_m - y0_m)[edge] / rise_m
        y_m = y0_m[edge] + flare * (floor_z_m[layer] - z0_m[edge])
        # At s above a layer's floor, each side lies at y + flare·s. These are y, y²/2 and y³/3 by powers of s.
        terms = [y_m, flare, y_m**2 / 2, y_m * flare, flare**2 / 2]
        terms += [y_m**3 / 3, y_m**2 * flare, y_m * flare**2, flare**3 / 3]
        waterline = [np.bincount(layer, np.sign(rise_m) * term, len(strip)) for term in terms]
        self._layers = np.array([*np.zeros((2, len(strip))), floor_z_m, *waterline])
        whole = np.array(_within(self._layers, np.diff(self._floor_m, append=self._floor_m[-1]))[:2])
        before = whole.cumsum(axis=1) - whole
        self._layers[:2] = before - before[:, first_layer[strip]]

    @property
    def keel_line_m(self) -> Floats:
        """(x, z)"""
        return np.column_stack([self._x_m, self._keel_m])

    def level_draught_m(self, volume_m3: float, near_m: float = math.nan) -> float:
        low_m, high_m = self.bottom_m, self._top_m
        draught_m = near_m if low_m < near_m < high_m else (low_m + high_m) / 2
        while high_m - low_m > 1e-7:  # Newton's steps, kept inside a closing bracket
            found = self.immersed(draught_m)
            if abs(step_m := (volume_m3 - found.volume_m3) / max(found.waterplane_m2, 1e-9)) < 1e-7:
                return draught_m
            low_m, high_m = (draught_m, high_m) if step_m > 0 else (low_m, draught_m)
            draught_m = draught_m + step_m if low_m < draught_m + step_m < high_m else (low_m + high_m) / 2
        return low_m

    def km_m(self, water_m: Floats) -> Floats:
        """For many waterlines at once, a row each."""
        blocks = (water_m[first : first + _MOST_AT_ONCE] for first in range(0, len(water_m), _MOST_AT_ONCE))
        sums = [[each @ self._length_m for each in self._strips(block)] for block in blocks]
        volume_m3, moment_m4, waterplane_m2, offset_m3, inertia_m4 = np.concatenate(sums, axis=1)
        inertia_m4 -= offset_m3**2 / np.maximum(waterplane_m2, 1e-9)
        return np.asarray((moment_m4 + inertia_m4) / np.maximum(volume_m3, 1e-9))

    def _strips(self, water_m: Floats | float) -> tuple[Floats, ...]:
        level_m = self._origin_m + np.minimum(np.maximum(water_m, self.bottom_m - 0.5), self._top_m + 0.5)
        layer = self._floor_m.searchsorted(level_m) - 1
        return _within(self._layers.take(layer, axis=1, mode="clip"), level_m - self._floor_m.take(layer, mode="clip"))

    def settle(self, volume_m3: float, near_m: float, slope: float) -> tuple[float, Immersed]:
        """Corrects a draught from the inclined tables, which can fall on the wrong side of a chine or a deck edge."""
        draught_m, found = near_m, self.immersed(near_m + slope * self.arm_m)
        for _ in range(4):
            if abs(short_m3 := volume_m3 - found.volume_m3) <= 1e-4 * found.waterplane_m2 or not found.waterplane_m2:
                break
            draught_m += min(max(short_m3 / found.waterplane_m2, -0.02), 0.02)
            found = self.immersed(draught_m + slope * self.arm_m)
        return draught_m, found

    def immersed(self, water_m: Floats | float) -> Immersed:
        """Under a waterline whose height is given for each strip, or once for a level one."""
        strips = np.array(self._strips(water_m))
        volume_m3, moment_m4, waterplane_m2, offset_m3, inertia_m4 = (strips @ self._length_m).tolist()
        volume_m3 = max(volume_m3, 1e-9)
        area_m2, breadth_m = strips[0], strips[2]
        return Immersed(
            volume_m3=volume_m3,
            lcb_m=float((area_m2 * self._length_m) @ self._x_m / volume_m3),
            kb_m=moment_m4 / volume_m3,
            waterplane_m2=waterplane_m2,
            inertia_m4=inertia_m4 - offset_m3**2 / max(waterplane_m2, 1e-9),
            waterline_length_m=float(self._length_m[breadth_m > 1e-6].sum()),
            x_m=self._x_m,
            length_m=self._length_m,
            area_m2=area_m2,
            breadth_m=breadth_m,
            draught_m=np.maximum(water_m - self._keel_m, 0.0),
        )


def _within(layers: Floats, s_m: Floats) -> tuple[Floats, ...]:
    """At a height above each layer's floor: the area below and its moment; the waterline's breadth and two moments."""
    area, moment, floor, b0, b1, m0, m1, m2, i0, i1, i2, i3 = layers
    widening = s_m * b1
    added = s_m * (b0 + 0.5 * widening)
    return (
        area + added,
        moment + floor * added + s_m * s_m * (0.5 * b0 + widening / 3),
        b0 + widening,
        m0 + s_m * (m1 + s_m * m2),
        i0 + s_m * (i1 + s_m * (i2 + s_m * i3)),
    )
