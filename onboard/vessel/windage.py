"""The side view that the wind acts on. It is in every assessment, so it does without shapely, which is large."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

Corner = tuple[float, float]  # x and z
Ring = Sequence[Corner]  # it ends where it began. It runs anticlockwise, or clockwise round a hole


@dataclass(frozen=True)
class Profile:
    outline_m: Ring
    cabin_m: Corner  # just under the roof of the highest part that is too wide to be a mast


@dataclass(frozen=True)
class Exposure:
    area_m2: float
    height_m: float  # of the area's centre above the water
    lever_m: float  # from that centre down to half the draught


def exposure(side_view: Iterable[Ring], draught_m: float) -> Exposure:
    """Above a level waterline at the mean draught, as stability books tabulate it."""
    area_m2, (_, z_m) = above(side_view, draught_m)
    if not area_m2:
        return Exposure(0.0, 0.0, 0.0)
    return Exposure(area_m2, z_m - draught_m, z_m - draught_m + max(draught_m, 0.0) / 2)


def above(side_view: Iterable[Ring], level_m: float) -> tuple[float, Corner]:
    """The area above a level, and its centre. By Green's theorem in dz, to which the level itself adds nothing."""
    area_m2 = along_m3 = up_m3 = 0.0
    for (x0_m, z0_m), (x1_m, z1_m) in (edge for ring in side_view for edge in pairwise(ring)):
        from_m, to_m = max(z0_m, level_m), max(z1_m, level_m)
        if rise_m := to_m - from_m:
            slope, z_m = (x1_m - x0_m) / (z1_m - z0_m), (from_m + to_m) / 2
            x_m = x0_m + slope * (z_m - z0_m)
            area_m2 += rise_m * x_m
            along_m3 += rise_m * (x_m**2 + (slope * rise_m) ** 2 / 12) / 2
            up_m3 += rise_m * (x_m * z_m + slope * rise_m**2 / 12)
    return (area_m2, (along_m3 / area_m2, up_m3 / area_m2)) if area_m2 > 1e-9 else (0.0, (0.0, level_m))
