"""Tanks, bilges and loads: where their contents act, and what their free surface costs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from onboard.physics import SEA_T_M3, Floats
from onboard.vessel.weight import Box, Point, Weight

PRESSED_PERCENT = 98.0
JUST_SLACK_PERCENT = PRESSED_PERCENT - 0.1
_POCKETING_RAD = math.radians(10)


@dataclass(frozen=True)
class Contents:
    mass_t: float
    centre_m: Point
    free_surface_t_m: float = 0.0

    @classmethod
    def of(cls, weight: Weight) -> "Contents":
        return cls(weight.mass_t, (weight.lcg_m, weight.tcg_m, weight.vcg_m), weight.free_surface_t_m)


@dataclass(frozen=True, eq=False)
class Soundings:
    """A space by the level in it, starting from empty."""

    level_m: Floats
    volume_m3: Floats
    centre_m: Floats  # (axis, row)
    inertia_m4: Floats
    understood: tuple[str, ...] = field(default=(), kw_only=True)  # of its table
    is_guessed: bool = field(default=False, kw_only=True)  # where it lies

    @property
    def capacity_m3(self) -> float:
        return float(self.volume_m3[-1])

    def at(self, volume_m3: float, column: Floats) -> float:
        return float(np.interp(volume_m3, self.volume_m3, column))

    def centre_at(self, volume_m3: float) -> Point:
        x_m, y_m, z_m = (self.at(volume_m3, axis) for axis in self.centre_m)
        return x_m, y_m, z_m

    def surface_at(self, volume_m3: float) -> tuple[tuple[float, float], float, float]:
        """The centre, length and breadth of the rectangle with the free surface's area and inertia.

        They come from a layer a fifth of the space deep, as a thinner one would magnify the table's rounding.
        """
        layer_m3 = self.capacity_m3 / 5
        low_m3 = min(max(volume_m3 - layer_m3 / 2, 0.0), self.capacity_m3 - layer_m3)
        high_m3 = low_m3 + layer_m3
        x_m, y_m = (
            (high_m3 * self.at(high_m3, axis) - low_m3 * self.at(low_m3, axis)) / layer_m3 for axis in self.centre_m[:2]
        )
        area_m2 = layer_m3 / max(self.at(high_m3, self.level_m) - self.at(low_m3, self.level_m), 1e-6)
        breadth_m = math.sqrt(12 * self.at(low_m3 + layer_m3 / 2, self.inertia_m4) / area_m2) or math.sqrt(area_m2)
        return (x_m, y_m), area_m2 / breadth_m, breadth_m

    @classmethod
    def of_box(cls, box_m: Box) -> "Soundings":
        (aft, forward), (port, starboard), (bottom, top) = box_m
        length_m, breadth_m, level_m = forward - aft, starboard - port, np.array([0.0, top - bottom])
        centre_m = np.array([[(aft + forward) / 2] * 2, [(port + starboard) / 2] * 2, bottom + level_m / 2])
        return cls(level_m, length_m * breadth_m * level_m, centre_m, np.full(2, length_m * breadth_m**3 / 12))


@dataclass(frozen=True)
class Tank:
    name: str
    space: Soundings
    density_t_m3: float
    rate_percent_h: float | None
    use: str
    pumped: bool  # at sea, by her crew

    @property
    def capacity_t(self) -> float:
        return self.space.capacity_m3 * self.density_t_m3

    @property
    def is_consumed(self) -> bool:
        return self.use in ("fuel", "water")

    def percent_of_volume(self, volume_m3: float) -> float:
        return 100 * volume_m3 / self.space.capacity_m3

    def percent_of_mass(self, mass_t: float) -> float:
        return self.percent_of_volume(mass_t / self.density_t_m3)

    def percent_of_level(self, level_m: float) -> float:
        """Beyond the table it goes on in proportion, so that an impossible level stays impossible."""
        levels_m = self.space.level_m
        if not levels_m[0] < level_m < levels_m[-1]:
            return float(100 * (level_m - levels_m[0]) / max(levels_m[-1] - levels_m[0], 1e-9))
        return self.percent_of_volume(float(np.interp(level_m, levels_m, self.space.volume_m3)))

    def contents(self, percent: float, assume_slack: bool = False, may_be_pressed: bool = True) -> Contents:
        is_slack = percent > 0 and not (may_be_pressed and percent >= PRESSED_PERCENT)
        return _liquid(self.space, self.density_t_m3, percent, is_slack, assume_slack)


@lru_cache(maxsize=256, typed=True)  # a search weighs her hundreds of times, and changes only a tank or two
def _liquid(space: Soundings, density_t_m3: float, percent: float, is_slack: bool, assume_slack: bool) -> Contents:
    volume_m3 = space.capacity_m3 * percent / 100
    if assume_slack:
        inertia_m4 = float(space.inertia_m4.max())
    else:
        inertia_m4 = space.at(volume_m3, space.inertia_m4) if is_slack else 0.0
    return Contents(volume_m3 * density_t_m3, space.centre_at(volume_m3), inertia_m4 * density_t_m3)


def cross_flow_t_m(joined: Sequence[tuple[Tank, float]]) -> float:
    """What tanks at these percents add to their own free surfaces by sharing one: Σ ρ·A·(y − ȳ)²."""
    surfaces = [(tank, *tank.space.surface_at(tank.space.capacity_m3 * percent / 100)) for tank, percent in joined]
    t_m = np.array([tank.density_t_m3 * length_m * breadth_m for tank, _, length_m, breadth_m in surfaces])
    y_m = np.array([centre_m[1] for _, centre_m, _, _ in surfaces])
    return float(t_m @ (y_m - t_m @ y_m / t_m.sum()) ** 2)


@dataclass(frozen=True)
class Stowage:
    """A space that catch fills from the bottom."""

    space: Soundings
    density_t_m3: float
    bulk: bool

    def contents(self, mass_t: float) -> Contents:
        space, volume_m3 = self.space, mass_t / self.density_t_m3
        x_m, y_m, z_m = space.centre_at(volume_m3)
        plan_m2 = space.capacity_m3 / max(float(np.ptp(space.level_m)), 1e-3)
        if (heap_m3 := volume_m3 - space.capacity_m3) > 0:  # what does not fit is heaped on top
            heap_z_m = z_m + (space.capacity_m3 + heap_m3) / plan_m2 / 2
            z_m += (heap_z_m - z_m) * heap_m3 / volume_m3
        if not self.bulk:
            return Contents(mass_t, (x_m, y_m, z_m))
        # A thin layer runs into the corner at the first roll, and can do no worse than that.
        inertia_m4 = space.at(volume_m3, space.inertia_m4)
        all_to_one_side_t_m = mass_t * math.sqrt(12 * inertia_m4 / plan_m2) / 2
        free_surface_t_m = min(inertia_m4 * self.density_t_m3, all_to_one_side_t_m / math.tan(_POCKETING_RAD))
        return Contents(mass_t, (x_m, y_m, z_m), free_surface_t_m)


@dataclass(frozen=True)
class Bilge:
    """A space that the sea can flood. Nothing presses it full, so its water always has a free surface."""

    name: str
    space: Soundings
    permeability: float

    @property
    def stowage(self) -> Stowage:
        return Stowage(self.space, SEA_T_M3 * self.permeability, bulk=True)

    @property
    def depth_m(self) -> float:
        return float(self.space.level_m[-1] - self.space.level_m[0])

    @property
    def capacity_t(self) -> float:
        return self.mass_t(self.depth_m)

    def mass_t(self, level_m: float) -> float:
        space = self.space
        return (
            SEA_T_M3 * self.permeability * float(np.interp(space.level_m[0] + level_m, space.level_m, space.volume_m3))
        )

    def level_of_volume(self, water_m3: float) -> float:
        """Beyond the space it goes on in proportion, so that an impossible volume stays impossible."""
        space, volume_m3 = self.space, water_m3 / self.permeability
        if not 0 < volume_m3 < space.capacity_m3:
            return self.depth_m * volume_m3 / space.capacity_m3
        return space.at(volume_m3, space.level_m) - float(space.level_m[0])

    def level_of_mass(self, mass_t: float) -> float:
        return self.level_of_volume(mass_t / SEA_T_M3)

    def contents(self, level_m: float) -> Contents:
        return self.stowage.contents(self.mass_t(level_m))


@dataclass(frozen=True)
class Load:
    name: str
    kind: str
    max_t: float
    place: Stowage | Point
    rate_t_h: float | None
    use: str
    loose: Stowage | None = None  # how it lies when the skipper says that it is loose
    unit: str | None = None  # what pots or nets are counted in
    unit_t: float = 1.0
    reach_m: tuple[Point, ...] = ()  # where else its block can swing to

    @property
    def is_warp(self) -> bool:
        """It pulls at its block as a hanging load does, but for hours, and is no lift."""
        return self.use == "warp"

    @property
    def is_catch(self) -> bool:
        """Fish that lies aboard, in a hold or on deck."""
        return self.use == "catch" and self.kind != "hanging"

    def contents(self, mass_t: float, is_loose: bool = False) -> Contents:
        place = self.loose if is_loose and self.loose else self.place
        return place.contents(mass_t) if isinstance(place, Stowage) else Contents(mass_t, place)
