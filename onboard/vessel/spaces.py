"""Tanks and loads: where their contents act, and what their free surface costs."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from onboard.files.documents import suggestion
from onboard.files.errors import InputError
from onboard.files.tables import read_sheet
from onboard.physics import Floats
from onboard.vessel.schema import Box, Point, Weight

PRESSED_PERCENT = 98.0
JUST_SLACK_PERCENT = PRESSED_PERCENT - 0.1
_COLUMNS = ("level_m", "volume_m3", "lcg_m", "tcg_m", "vcg_m", "inertia_m4")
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

    @property
    def capacity_m3(self) -> float:
        return float(self.volume_m3[-1])

    def at(self, volume_m3: float, column: Floats) -> float:
        return float(np.interp(volume_m3, self.volume_m3, column))

    def centre_at(self, volume_m3: float) -> Point:
        x_m, y_m, z_m = (self.at(volume_m3, axis) for axis in self.centre_m)
        return x_m, y_m, z_m

    @classmethod
    def of_box(cls, box_m: Box) -> "Soundings":
        (aft, forward), (port, starboard), (bottom, top) = box_m
        length_m, breadth_m, level_m = forward - aft, starboard - port, np.array([0.0, top - bottom])
        centre_m = np.array([[(aft + forward) / 2] * 2, [(port + starboard) / 2] * 2, bottom + level_m / 2])
        return cls(level_m, length_m * breadth_m * level_m, centre_m, np.full(2, length_m * breadth_m**3 / 12))

    @classmethod
    def read(cls, path: Path, name: str = "") -> "Soundings":
        """A book's one table for every tank has a `tank` column, and `name` picks the rows."""
        sheet = read_sheet(path)
        if "tank" in sheet.headings:
            names = [(row.cells + [""] * len(sheet.headings))[sheet.headings.index("tank")] for row in sheet.rows]
            for index in range(1, len(names)):  # each is often named only on its first row
                names[index] = names[index] or names[index - 1]
            if len(set(names)) > 1 and name.lower() not in map(str.lower, names):
                raise InputError(path, f"no tank is named {name!r}. Set rows. {suggestion(name, sorted(set(names)))}")
            ours = [row for row, cell in zip(sheet.rows, names, strict=True) if cell.lower() == name.lower()]
            sheet = replace(sheet, rows=ours or sheet.rows)
        table = np.array(sheet.columns(_COLUMNS))
        order = np.argsort(table[0], kind="stable")
        table = table[:, order]
        level_m, volume_m3, inertia_m4 = table[0], table[1], table[5]
        wrong = (np.diff(level_m, prepend=-np.inf) == 0) | (np.diff(volume_m3, prepend=0) < 0) | (inertia_m4 < 0)
        if wrong.any() or volume_m3[-1] <= 0:
            line = sheet.rows[order[int(wrong.argmax())]].line
            fix = "Give each level once, with a volume that rises with it and an inertia that is not negative."
            raise InputError(path, f"line {line}: this row does not follow from the level below. {fix}")
        # Books print zeros for the centre and inertia of an empty space, and of a full one's surface:
        # the nearest real row stands in, since interpolating towards zero would flatter her.
        wet = table[:, volume_m3 > 0]
        if wet.shape[1] > 1 and wet[5, -1] == 0:
            wet[5, -1] = wet[5, -2]
        empty = wet[:, :1].copy()
        empty[:2, 0] = level_m[volume_m3 == 0].max(initial=min(0.0, level_m[0])), 0.0
        table = np.concatenate([empty, wet], axis=1)
        return cls(table[0], table[1], table[2:5], table[5])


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

    def contents(self, percent: float, assume_slack: bool = False) -> Contents:
        volume_m3 = self.space.capacity_m3 * percent / 100
        if assume_slack:
            inertia_m4 = float(self.space.inertia_m4.max())
        else:
            inertia_m4 = self.space.at(volume_m3, self.space.inertia_m4) if 0 < percent < PRESSED_PERCENT else 0.0
        return Contents(volume_m3 * self.density_t_m3, self.space.centre_at(volume_m3), inertia_m4 * self.density_t_m3)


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
class Load:
    name: str
    kind: str
    max_t: float
    place: Stowage | Point
    rate_t_h: float | None
    use: str

    @property
    def is_catch(self) -> bool:
        """Fish that lies aboard, in a hold or on deck."""
        return self.use == "catch" and self.kind != "hanging"

    def contents(self, mass_t: float) -> Contents:
        return self.place.contents(mass_t) if isinstance(self.place, Stowage) else Contents(mass_t, self.place)
