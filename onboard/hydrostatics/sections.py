"""A hull as thin transverse strips, each an outline of directed edges."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from onboard.physics import Floats

STRIP_COUNT = 240


@dataclass(frozen=True, eq=False)
class Sections:
    """Outlines run anticlockwise in (y, z). Their edges need no order, so a strip may have several loops."""

    bounds_m: Floats  # x of the strips' ends, aft to forward
    strip: NDArray[np.intp]  # the strip of each edge
    start_m: Floats  # (edge, y and z)
    end_m: Floats

    @property
    def x_m(self) -> Floats:
        return middles(self.bounds_m)

    @property
    def length_m(self) -> Floats:
        return np.diff(self.bounds_m)

    def mirrored(self) -> "Sections":
        return self.flipped(y=True)

    def flipped(self, x: bool = False, y: bool = False, z: bool = False) -> "Sections":
        """Reflected through zero along each of these axes."""
        sign = np.where([y, z], -1.0, 1.0)
        start_m, end_m = (self.start_m, self.end_m) if y == z else (self.end_m, self.start_m)
        bounds_m, strip = (-self.bounds_m[::-1], len(self.x_m) - 1 - self.strip) if x else (self.bounds_m, self.strip)
        return Sections(bounds_m, strip, start_m * sign, end_m * sign)

    def measured_from(self, x_m: float = 0.0, y_m: float = 0.0, z_m: float = 0.0) -> "Sections":
        origin_m = np.array([y_m, z_m])
        return Sections(self.bounds_m - x_m, self.strip, self.start_m - origin_m, self.end_m - origin_m)

    def spans_m(self) -> tuple[Floats, Floats]:
        """Each strip's least and greatest (y, z), which are NaN where it is empty."""
        low_m, high_m = np.full((2, 2, len(self.x_m)), np.nan)
        for points_m in (self.start_m, self.end_m):
            for axis in range(2):  # numpy is ten times faster along a single axis
                np.fmin.at(low_m[axis], self.strip, points_m[:, axis])
                np.fmax.at(high_m[axis], self.strip, points_m[:, axis])
        return low_m.T, high_m.T

    def box_m(self) -> Floats:
        """The least and greatest of x, y and z, as (axis, end)."""
        points_m = np.concatenate([self.start_m, self.end_m])
        return np.array([self.bounds_m[[0, -1]], *zip(points_m.min(axis=0), points_m.max(axis=0), strict=True)])

    def areas_m2(self) -> Floats:
        (y0_m, z0_m), (y1_m, z1_m) = self.start_m.T, self.end_m.T
        return np.bincount(self.strip, (y0_m + y1_m) / 2 * (z1_m - z0_m), len(self.x_m)).astype(np.float64)


def of_outlines(bounds_m: Floats, outlines: list[tuple[int, Floats]]) -> Sections:
    """From loops of (y, z), each with its strip."""
    loops = [np.empty((0, 2)), *(loop for _, loop in outlines)]
    strip = np.repeat(np.array([0, *(index for index, _ in outlines)], np.intp), [len(loop) for loop in loops])
    ends = [np.roll(loop, -1, axis=0) for loop in loops]
    return Sections(bounds_m, strip, np.concatenate(loops), np.concatenate(ends))


def middles(bounds: Floats) -> Floats:
    return (bounds[1:] + bounds[:-1]) / 2


def strip_bounds(aft_m: float, forward_m: float, steps_m: Floats) -> Floats:
    """Even strips, with the nearest bound moved onto each step in the hull so that no strip straddles one."""
    bounds_m = np.linspace(aft_m, forward_m, STRIP_COUNT + 1)
    nearest = np.rint((steps_m - aft_m) / (forward_m - aft_m) * STRIP_COUNT).astype(np.intp)
    inside = (nearest > 0) & (nearest < STRIP_COUNT)
    bounds_m[nearest[inside]] = steps_m[inside]
    return bounds_m


def expand(counts: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For counts [2, 0, 3], the owners [0, 0, 2, 2, 2] and the ranks [0, 1, 0, 1, 2]."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def face_areas_m2(triangles_m: Floats) -> Floats:
    """Each triangle's area times its outward normal."""
    return np.cross(triangles_m[:, 1] - triangles_m[:, 0], triangles_m[:, 2] - triangles_m[:, 0]) / 2


def cut_mesh(triangles_m: Floats) -> Sections:
    """Sections of a closed mesh whose faces point outward, given as (triangle, corner, xyz)."""
    corner_x_m = triangles_m[..., 0]
    low_m, high_m = corner_x_m.min(axis=1), corner_x_m.max(axis=1)
    areas_m2 = face_areas_m2(triangles_m)
    transverse = np.flatnonzero((high_m - low_m < 1e-4) & (np.abs(areas_m2[:, 0]) > 1e-6))
    # Largest last: where two steps claim one bound, the later wins.
    steps_m = low_m[transverse[np.argsort(np.abs(areas_m2[transverse, 0]))]]
    bounds_m = strip_bounds(low_m.min(), high_m.max(), steps_m)
    x_m = middles(bounds_m)

    first = np.searchsorted(x_m, low_m)
    triangle, rank = expand(np.searchsorted(x_m, high_m) - first)
    strip = first[triangle] + rank
    corners_m = triangles_m[triangle]
    ahead_m = corners_m[..., 0] - x_m[strip, None]
    ahead, next_ahead = ahead_m > 0, np.roll(ahead_m > 0, -1, axis=1)
    rows = np.arange(len(strip))

    def crossing_m(side: NDArray[np.intp]) -> Floats:
        following = (side + 1) % 3
        share = ahead_m[rows, side] / (ahead_m[rows, side] - ahead_m[rows, following])
        tail_m, head_m = corners_m[rows, side, 1:], corners_m[rows, following, 1:]
        return np.asarray(tail_m + share[:, None] * (head_m - tail_m))

    going_aft, going_forward = (ahead & ~next_ahead).argmax(axis=1), (~ahead & next_ahead).argmax(axis=1)
    return Sections(bounds_m, strip, crossing_m(going_aft), crossing_m(going_forward))
