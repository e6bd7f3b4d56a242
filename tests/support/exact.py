"""An independent way to float a mesh: clip every triangle, and let a general solver find the waterline."""

import numpy as np
from scipy.optimize import brentq, fsolve


def _under(points):
    """Triangles clipped to the part where the last coordinate, a height above the water, is negative."""
    wet = points[..., -1] < 0
    parts = [points[wet.all(axis=1)]]
    for count in (1, 2):
        cut, odd = points[wet.sum(axis=1) == count], wet[wet.sum(axis=1) == count] == (count == 1)
        a, b, c = (cut[np.arange(len(cut)), (odd.argmax(axis=1) + turn) % 3] for turn in range(3))
        ab, ac = (a + (end - a) * (a[:, -1:] / (a[:, -1:] - end[:, -1:])) for end in (b, c))
        parts += [np.stack(corners, axis=1) for corners in ([(a, ab, ac)] if count == 1 else [(ab, b, c), (ab, c, ac)])]
    return np.concatenate(parts)


def exact_gz_m(triangles_m, mass, heel_deg, wave_m=np.zeros_like):
    return _float(triangles_m, mass, heel_deg, wave_m)[0]


def exact_flooding_deg(triangles_m, mass, point_m):
    """The heel to starboard at which a point goes under."""

    def dry_m(heel_deg):
        _, height_m, slope = _float(triangles_m, mass, heel_deg, np.zeros_like)
        (x, y, z), heel_rad = point_m, np.radians(heel_deg)
        return z * np.cos(heel_rad) - y * np.sin(heel_rad) - height_m - slope * (x - mass.lcg_m)

    return brentq(dry_m, 1, 70, xtol=0.01)


def _float(triangles_m, mass, heel_deg, wave_m):
    """Her GZ, and her waterline's height and slope."""
    x, y, z = np.moveaxis(triangles_m, -1, 0)
    sin, cos = np.sin(np.radians(heel_deg)), np.cos(np.radians(heel_deg))
    out, up = y * cos + z * sin, z * cos - y * sin

    def buoyancy(height_m, slope):
        """Columns of water from each wetted face up to the surface, by the edge-midpoint rule."""
        wet = _under(np.stack([x, out, up, up - height_m - slope * (x - mass.lcg_m) - wave_m(x)], axis=-1))
        first, second = wet[:, 1] - wet[:, 0], wet[:, 2] - wet[:, 0]
        area = (first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2
        at_x, at_out, at_up, depth = np.moveaxis((wet + np.roll(wet, 1, axis=1)) / 2, -1, 0)
        volume, *moments = (area @ (depth * arm).mean(axis=1) for arm in (1, at_x, at_out, at_up - depth / 2))
        return volume, *(moment / volume for moment in moments)

    def imbalance(guess):
        volume, b_x, _, b_up = buoyancy(*guess)
        return volume / mass.volume_m3 - 1, b_x - mass.lcg_m + guess[1] * (b_up - mass.kg_m * cos + mass.tcg_m * sin)

    waterline = fsolve(imbalance, [up.mean(), 0.01])
    return buoyancy(*waterline)[2] - mass.fluid_kg_m * sin - mass.tcg_m * cos, *waterline
