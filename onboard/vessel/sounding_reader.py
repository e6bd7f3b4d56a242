"""Reads the sounding table of a tank, hold or bilge."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from onboard.files.errors import InputError
from onboard.files.headings import UNUSED
from onboard.files.numbers import is_dash
from onboard.files.parts import read_tank
from onboard.files.sheet import Sheet, require_told_columns
from onboard.files.told import Told
from onboard.physics import Floats
from onboard.vessel.schema import LoadSpec, SpaceSpec, TankSpec, VesselFile
from onboard.vessel.spaces import Soundings
from onboard.vessel.weight import Box

_PLACE = ("lcg_m", "tcg_m", "vcg_m", "inertia_m4")
_BOX_SLACK = 1.1  # a box is measured with a tape


def sounding_sheet(folder: Path, key: str, space: SpaceSpec | LoadSpec) -> tuple[Sheet, str]:
    """`key` is like tanks.fuel. With what the file calls the space."""
    name = space.rows or key.partition(".")[2]
    return read_tank(folder / str(space.table), Told(key, space.columns), name, must_match=bool(space.rows))


def read_soundings(folder: Path, key: str, space: SpaceSpec | LoadSpec, vessel: VesselFile) -> Soundings:
    sheet, label = sounding_sheet(folder, key, space)
    require_told_columns([sheet])
    level_m, volume_m3 = _levels(sheet)
    order = np.argsort(level_m, kind="stable")
    notes = [f"{key}: its table is that of {label!r:.60}."] * bool(label and not space.rows)
    given = {name: _figures(sheet, name, volume_m3, vessel) for name in _PLACE if name in sheet.headings}
    if "inertia_m4" not in given and "free_surface_t_m" in sheet.headings:
        density_t_m3 = _density_t_m3(sheet, space, volume_m3)
        given["inertia_m4"] = _figures(sheet, "free_surface_t_m", volume_m3, vessel) / density_t_m3
        notes.append(f"{key}: its free-surface moments are taken to be for {density_t_m3:.3g} t/m³.")
    level_m, volume_m3, given = level_m[order], volume_m3[order], {name: each[order] for name, each in given.items()}
    wrong = (np.diff(level_m, prepend=-np.inf) == 0) | (np.diff(volume_m3, prepend=0) < 0)
    if (wrong := wrong | (given.get("inertia_m4", 0) < 0)).any() or volume_m3[-1] <= 0:
        line = sheet.line(sheet.rows[order[int(wrong.argmax())]])
        fix = "Give each level once, with a volume that rises with it and an inertia that is not negative."
        raise InputError(sheet.path, f"{line}: this row does not follow from the level below. {fix}")
    empty_m, wet = level_m[volume_m3 == 0].max(initial=min(0.0, level_m[0])), volume_m3 > 0
    level_m, volume_m3 = np.append(empty_m, level_m[wet]), np.append(0.0, volume_m3[wet])
    # Books print zeros for the centre and inertia of an empty space, and of a full one's surface:
    # the nearest real row stands in, since interpolating towards zero would flatter her.
    given = {name: np.append(each[wet][0], each[wet]) for name, each in given.items()}
    if "inertia_m4" in given and given["inertia_m4"][-1] == 0:
        given["inertia_m4"][-1] = given["inertia_m4"][-2]
    is_guessed = isinstance(space, TankSpec) and not (given or space.box_m or set(sheet.guesses().values()) - {UNUSED})
    if space.box_m and len(given) == len(_PLACE):
        raise InputError(sheet.path, f"{key}: this table says where the space lies. Give exactly one of box_m, table.")
    if space.box_m:
        _require_to_fit(sheet, key, space.box_m, level_m, volume_m3)
        given = _within(space.box_m, level_m, volume_m3) | given
    elif is_guessed:
        half_m, heights_m = vessel.beam_m / 2, (vessel.depth_m, vessel.depth_m + float(np.ptp(level_m)))
        given = _within(((0, vessel.lpp_m), (-half_m, half_m), heights_m), level_m, volume_m3)
    elif missing := [name for name in _PLACE if name not in given]:
        fix = "Add it, or give the space's box_m too." if isinstance(space, SpaceSpec) else "Add it."
        problem = f"{sheet.line(sheet.header)}: missing or repeated column {', '.join(missing)}."
        raise InputError(sheet.path, f"{problem} {fix}{sheet.to_paste()}")
    centre_m = np.array([given[name] for name in _PLACE[:3]])
    understood = (*notes, *sheet.left_out())
    return Soundings(level_m, volume_m3, centre_m, given["inertia_m4"], understood=understood, is_guessed=is_guessed)


def _levels(sheet: Sheet) -> list[Floats]:
    """Levels and volumes."""
    if "level_m" in sheet.headings or "ullage_m" not in sheet.headings:
        return sheet.columns(["level_m", "volume_m3"])
    ullage_m, volume_m3 = sheet.columns(["ullage_m", "volume_m3"])
    lowest, above = np.resize(np.argsort(-ullage_m), 2)
    floor_m = ullage_m[lowest]
    if volume_m3[above] > volume_m3[lowest]:  # the table may stop short of empty
        floor_m += volume_m3[lowest] * (ullage_m[lowest] - ullage_m[above]) / (volume_m3[above] - volume_m3[lowest])
    return [floor_m - ullage_m, volume_m3]


def _figures(sheet: Sheet, name: str, volume_m3: Floats, vessel: VesselFile) -> Floats:
    """An empty space has no centre, and a full one no surface, so there a dash is 0."""
    column, has_surface = sheet.headings.index(name), name in ("inertia_m4", "free_surface_t_m")
    rows = [
        replace(row, cells=[*row.cells[:column], "0", *row.cells[column + 1 :]])
        if is_dash(row.cells[column]) and (not each_m3 or (has_surface and each_m3 == volume_m3.max()))
        else row
        for row, each_m3 in zip(sheet.rows, volume_m3, strict=True)
    ]
    sheet = replace(sheet, rows=rows)
    return sheet.along_m(name, vessel.lpp_m, None) if name == "lcg_m" else sheet.columns([name])[0]


def _density_t_m3(sheet: Sheet, space: SpaceSpec | LoadSpec, volume_m3: Floats) -> float:
    """That of the table's own masses, or else of what the space holds."""
    for column, cell in enumerate(sheet.header.cells):
        is_capacity = bool(re.fullmatch(r"capacity_(t|tonnes?)", sheet.headings[column]))
        if (is_capacity or sheet.headings[column] == "mass_t") and volume_m3.max() > 0:
            density_t_m3 = sheet.number(sheet.rows[int(volume_m3.argmax())], column) / float(volume_m3.max())
            if not 0.1 <= density_t_m3 <= 3:
                problem = f"{cell!r:.60} gives a density of {density_t_m3:.3g} t/m³."
                raise InputError(sheet.path, f"{problem} Check its unit and that of the volume.")
            return density_t_m3
    return (space.density_t_m3 if isinstance(space, TankSpec | LoadSpec) else None) or 1.0


def _require_to_fit(sheet: Sheet, key: str, box_m: Box, level_m: Floats, volume_m3: Floats) -> None:
    sides_m = np.ptp(box_m, axis=1)
    if volume_m3[-1] > _BOX_SLACK * sides_m.prod() or np.ptp(level_m) > _BOX_SLACK * sides_m[2]:
        problem = f"{volume_m3[-1]:g} m³, {np.ptp(level_m):g} m deep, does not fit in {key}.box_m."
        raise InputError(sheet.path, f"{problem} Check the box, and the table's units.")


def _within(box_m: Box, level_m: Floats, volume_m3: Floats) -> dict[str, Floats]:
    """Each layer is as wide as the box, which gives it the most free surface that it can have there."""
    (aft_m, forward_m), (port_m, starboard_m), (floor_m, _) = box_m
    layers_m3, heights_m = np.diff(volume_m3), floor_m + level_m - level_m[0]
    vcg_m = np.cumsum(layers_m3 * (heights_m[1:] + heights_m[:-1]) / 2) / volume_m3[1:]
    area_m2 = layers_m3 / np.maximum(np.diff(level_m), 1e-3)
    area_m2 = np.maximum(np.append(area_m2[0], area_m2), np.append(area_m2, area_m2[-1]))
    return {
        "lcg_m": np.full(len(level_m), (aft_m + forward_m) / 2),
        "tcg_m": np.full(len(level_m), (port_m + starboard_m) / 2),
        "vcg_m": np.append(floor_m, vcg_m),
        "inertia_m4": area_m2 * (starboard_m - port_m) ** 2 / 12,
    }
