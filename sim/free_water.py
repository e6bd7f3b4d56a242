"""Where water lies in a box-shaped space as she heels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from onboard.hydrostatics.calm import Flotation
from onboard.hydrostatics.equilibrium import Mass
from onboard.physics import SEA_T_M3, Floats
from onboard.vessel.model import Vessel
from onboard.vessel.weight import Box, Weight

# A thin layer runs into a corner at the first roll, so its surface upright would overstate her loss of GM.
_GM_JUDGED_AT_DEG = 10.0


@dataclass(frozen=True)
class FreeWater:
    box_m: Box
    mass_t: float
    density_t_m3: float = SEA_T_M3

    def shift_m(self, heel_deg: Floats) -> tuple[Floats, Floats]:
        """How far its centre moves to starboard and up, in her own axes."""
        breadth_m, height_m, water_m2 = self._section
        # Above half full, the air moves as that much water would, the other way.
        area_m2 = max(min(water_m2, breadth_m * height_m - water_m2), 1e-9)
        slope = np.tan(np.radians(np.clip(np.abs(heel_deg), 1e-6, 89.99)))
        depth_m, width_m, wedge_m = area_m2 / breadth_m, area_m2 / height_m, np.sqrt(2 * area_m2 / slope)
        covers_the_floor, reaches_the_top = slope <= 2 * depth_m / breadth_m, wedge_m * slope > height_m
        y_m = np.select(
            [covers_the_floor, reaches_the_top],
            [
                breadth_m**2 * slope / (12 * depth_m),
                (breadth_m - width_m) / 2 - (height_m / slope) ** 2 / (24 * width_m),
            ],
            breadth_m / 2 - wedge_m / 3,
        )
        z_m = np.select(
            [covers_the_floor, reaches_the_top],
            [
                depth_m / 2 + (breadth_m * slope) ** 2 / (24 * depth_m),
                height_m / 2 - height_m**2 / (12 * width_m * slope),
            ],
            wedge_m * slope / 3,
        )
        return np.sign(heel_deg) * y_m * area_m2 / water_m2, (z_m - depth_m / 2) * area_m2 / water_m2

    def depth_m(self, y_m: float, heel_deg: float) -> float:
        """Over the floor, this far to starboard of its middle. It holds until the water reaches the top."""
        breadth_m, height_m, water_m2 = self._section
        slope = math.tan(math.radians(min(max(heel_deg, -89), 89)))
        if abs(slope) * breadth_m**2 / 2 <= water_m2:
            return min(water_m2 / breadth_m + y_m * slope, height_m)
        at_the_side_m = math.sqrt(2 * water_m2 * abs(slope))
        return min(max(at_the_side_m - abs(slope) * breadth_m / 2 + y_m * slope, 0.0), height_m)

    def heeling_t_m(self, heel_deg: Floats) -> Floats:
        """The moment of that shift."""
        (y_m, z_m), heel_rad = self.shift_m(heel_deg), np.radians(heel_deg)
        return self.mass_t * (y_m * np.cos(heel_rad) + z_m * np.sin(heel_rad))

    @cached_property
    def weight(self) -> Weight:
        """Upright, with a free surface."""
        y_m, _ = self.shift_m(np.array(_GM_JUDGED_AT_DEG))
        moment_t_m = self.mass_t * float(y_m) / math.tan(math.radians(_GM_JUDGED_AT_DEG))
        return replace(self.held_at(0.0), free_surface_t_m=moment_t_m)

    def held_at(self, heel_deg: float) -> Weight:
        """As a solid weight, in the shape that it has at that heel."""
        (aft_m, forward_m), (port_m, starboard_m), (floor_m, _) = self.box_m
        (breadth_m, _, water_m2), (y_m, z_m) = self._section, self.shift_m(np.array(heel_deg))
        return Weight(
            mass_t=self.mass_t,
            lcg_m=(aft_m + forward_m) / 2,
            tcg_m=(port_m + starboard_m) / 2 + float(y_m),
            vcg_m=floor_m + water_m2 / breadth_m / 2 + float(z_m),
        )

    @property
    def _section(self) -> tuple[float, float, float]:
        """The breadth and height of the space, and the area of the water across it."""
        length_m, breadth_m, height_m = (high - low for low, high in self.box_m)
        return breadth_m, height_m, self.mass_t / self.density_t_m3 / length_m


@dataclass(frozen=True, eq=False)
class FloodedVessel(Vessel):
    """Her GZ curve loses what the water's shift truly costs at each heel, and not free surface × sin(heel)."""

    waters: Sequence[FreeWater]

    @classmethod
    def of(cls, vessel: Vessel, waters: Sequence[FreeWater]) -> "FloodedVessel":
        return cls(**{each.name: getattr(vessel, each.name) for each in fields(Vessel)}, waters=waters)

    def floats(self, mass: Mass) -> Flotation | None:
        """The mass must hold the `weight` of each water."""
        if (calm := super().floats(mass)) is None:
            return None
        heel_deg = calm.sides[1].curve.heel_deg
        taken_t_m = sum(water.weight.free_surface_t_m for water in self.waters) * np.sin(np.radians(heel_deg))
        more_m = (sum(water.heeling_t_m(heel_deg) for water in self.waters) - taken_t_m) / mass.displacement_t
        sides = {key: replace(side, curve=side.curve.less(more_m)) for key, side in calm.sides.items()}
        return replace(calm, sides=sides)
