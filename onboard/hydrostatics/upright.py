"""The upright hull under any waterline: volume, centre of buoyancy and the waterplane's inertia."""

from dataclasses import dataclass

import numpy as np

from onboard.hydrostatics.bonjean import integrate_strips
from onboard.hydrostatics.sections import Sections
from onboard.physics import Floats

_LEVEL_COUNT = 256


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


class Upright:
    def __init__(self, sections: Sections, midships_m: float) -> None:
        levels = integrate_strips(sections, 0.0, _LEVEL_COUNT)
        self._x_m, self._length_m = sections.x_m, sections.length_m
        self.arm_m = self._x_m - midships_m
        self._lowest_m, self._step_m = levels.lowest_m, levels.step_m
        # One flat layer beyond each end. At a level, the waterline's breadth and moments are the integrals' slopes.
        integrals = np.pad(levels.integrals, ((0, 0), (2, 2), (0, 0)), mode="edge")
        waterline = np.gradient(integrals[..., [0, 2, 3]], levels.step_m, axis=1)
        self._rows = np.concatenate([integrals[..., :2], waterline], axis=-1).reshape(-1, 5)
        self._first_row = np.arange(len(self._x_m)) * integrals.shape[1]
        self._level_volume_m3 = self._length_m @ levels.integrals[..., 0]
        self._keel_m = np.full(len(self._x_m), levels.lowest_m + _LEVEL_COUNT * levels.step_m)
        np.minimum.at(self._keel_m, sections.strip, sections.start_m[:, 1])

    def level_draught_m(self, volume_m3: float) -> float:
        level = np.interp(volume_m3, self._level_volume_m3, np.arange(_LEVEL_COUNT + 1))
        return float(self._lowest_m + level * self._step_m)

    def immersed(self, water_m: Floats | float) -> Immersed:
        """Under a waterline whose height is given for each strip, or once for a level one."""
        level = np.clip((water_m - self._lowest_m) / self._step_m + 2, 0.0, _LEVEL_COUNT + 3.0)
        layer = np.floor(level)
        row = self._first_row + layer.astype(np.intp)
        under, over = self._rows.take(row, axis=0), self._rows.take(row + 1, axis=0)
        strips = under + np.reshape(level - layer, (-1, 1)) * (over - under)
        volume_m3, moment_m4, waterplane_m2, offset_m3, inertia_m4 = (self._length_m @ strips).tolist()
        volume_m3 = max(volume_m3, 1e-9)
        area_m2, breadth_m = strips[:, 0], strips[:, 2]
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
