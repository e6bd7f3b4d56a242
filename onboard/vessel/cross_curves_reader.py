"""Reads a book's cross curves, in any way that books lay them out."""

import re

import numpy as np

from onboard.files.cells import Row
from onboard.files.errors import InputError
from onboard.files.headings import UNUSED
from onboard.files.numbers import is_dash
from onboard.files.sheet import Sheet
from onboard.hydrostatics.bonjean import HEEL_DEG, HEEL_SIN
from onboard.hydrostatics.book import Table
from onboard.hydrostatics.spline import spline
from onboard.physics import Floats
from onboard.vessel.doubts import Printed
from onboard.vessel.hydrostatics_reader import Hydrostatics, keys_of, refuse_copies, signed_trims_m
from onboard.vessel.schema import VesselFile

_ANGLE = re.compile(r"(?:kn_)?(\d+(?:[.,]\d+)?)(?:deg_m)?")
_LEAST_LAST_HEEL_DEG, _WIDEST_STEP_DEG = 40, 15
_WIDEST_LATE_STEP_DEG = 20  # past the least last heel


def read_cross_curves(
    sheet: Sheet, upright: Hydrostatics, km: Table, spec: VesselFile
) -> tuple[Table, Printed, list[str]]:
    places, trim_m, weight_t, heel_deg, kn_m = _kn_grid(sheet, upright)
    order = [column for column in np.argsort(heel_deg) if 0 < heel_deg[column] <= 90]
    # No lever is made up for a dash: that heel is left out at every displacement.
    dashed = ", ".join(f"{heel_deg[column]:g}°" for column in order if np.isnan(kn_m[:, column]).any())
    notes = [f"KN at {dashed} has dashes, so it is not used at any displacement."] * bool(dashed)
    order = [column for column in order if not np.isnan(kn_m[:, column]).any()]
    heel_deg, kn_m = heel_deg[order], kn_m[:, order]
    steps_deg = np.diff(heel_deg, prepend=0.0)
    widest_deg = np.where(heel_deg - steps_deg < _LEAST_LAST_HEEL_DEG, _WIDEST_STEP_DEG, _WIDEST_LATE_STEP_DEG)
    if not order or heel_deg[-1] < _LEAST_LAST_HEEL_DEG or not ((steps_deg > 0) & (steps_deg <= widest_deg)).all():
        fix = (
            f"It needs each heel once, at most {_WIDEST_STEP_DEG}° apart and to {_LEAST_LAST_HEEL_DEG}° or more "
            f"({_WIDEST_LATE_STEP_DEG}° apart past that), headed like kn_10deg_m.{sheet.to_paste()}"
        )
        raise InputError(
            sheet.path, " ".join([f"{sheet.line(sheet.header)}: its heels are {heel_deg.tolist()}.", *notes, fix])
        )
    refuse_copies(sheet, trim_m, weight_t, kn_m, mirrored=True)
    sine = np.sin(np.radians(heel_deg))
    kn_m = kn_m + spec.hull.cross_curves_kg_m * sine
    km_m = np.array([km.at(*key) for key in zip(weight_t, trim_m, strict=True)])
    inside = (weight_t >= km.range_t[0]) & (weight_t <= km.range_t[1])
    if inside.any() and not 0.8 <= (ratio := float(np.median(kn_m[inside, 0] / sine[0] / km_m[inside, 0]))) <= 1.08:
        fix = "Give KN in metres from the baseline; for curves drawn for an assumed KG, set hull.cross_curves_kg_m."
        raise InputError(sheet.path, f"its levers at {heel_deg[0]:g}° are {ratio:.2f} times what KM gives. {fix}")
    # What is left after KM·sin φ is small and starts flat, so a spline through it keeps GM.
    left_m = np.column_stack([np.zeros(len(kn_m)), kn_m - km_m * sine])
    every_deg = HEEL_DEG[: int(heel_deg[-1]) + 1]
    every_m = spline(np.concatenate([[0.0], heel_deg]), left_m.T, every_deg, starts_flat=True).T
    curves = {f"kn_{heel:g}deg_m": column for heel, column in zip(heel_deg, kn_m.T, strict=True)}
    table = Table.of(trim_m, weight_t, every_m + km_m * HEEL_SIN[: len(every_deg)])
    return table, Printed(sheet.path, places, trim_m, weight_t, curves), notes


def _kn_grid(sheet: Sheet, upright: Hydrostatics) -> tuple[list[str], Floats, Floats, Floats, Floats]:
    """Places, trims and displacements by row, heels by column, and KN: from any way that books lay it out."""

    def lever_m(row: Row, column: int) -> float:
        return sheet.number(row, column, np.nan if is_dash(row.cells[column]) else None)

    if "heel_deg" not in sheet.headings:
        heels = {column: match[1] for column, name in enumerate(sheet.headings) if (match := _ANGLE.fullmatch(name))}
        kn_m = np.array([[lever_m(row, column) for column in heels] for row in sheet.rows])
        heel_deg = np.array([float(heel.replace(",", ".")) for heel in heels.values()])
        return list(map(sheet.line, sheet.rows)), *keys_of(sheet, upright), heel_deg, kn_m
    [heel_deg] = sheet.columns(["heel_deg"])
    if "kn_m" in sheet.headings:
        cells = [(row, sheet.headings.index("kn_m")) for row in sheet.rows]
        places, (trim_m, weight_t) = [f"from {sheet.line(row)}" for row in sheet.rows], keys_of(sheet, upright)
    else:
        columns = [
            column for column, name in enumerate(sheet.headings) if name not in ("", "heel_deg", "trim_m", UNUSED)
        ]
        cells = [(row, column) for column in columns for row in sheet.rows]
        places = [f"sheet {row.sheet}, " * bool(row.sheet) + f"column {sheet.places[column]}" for row, column in cells]
        weight_t = np.repeat([sheet.number(sheet.header, column) for column in columns], len(sheet.rows))
        if len(set(weight_t)) < max(len(columns), 2):
            raise InputError(sheet.path, f"{sheet.line(sheet.header)}: give two displacements or more, each once.")
        trim_m, heel_deg = (
            np.tile(each, len(columns)) for each in (signed_trims_m(sheet, upright.trim_sign), heel_deg)
        )
    keys, first, row = np.unique(np.column_stack([trim_m, weight_t]), axis=0, return_index=True, return_inverse=True)
    heels_deg, column = np.unique(heel_deg, return_inverse=True)
    is_whole = len(keys) * len(heels_deg) == len(cells) == len(set(zip(row, column, strict=True)))
    if not is_whole or np.unique(keys[:, 0], return_counts=True)[1].min() < 2:
        raise InputError(sheet.path, "give two displacements or more, and each of them every heel once.")
    kn_m = np.empty((len(keys), len(heels_deg)))
    kn_m[row, column] = [lever_m(*cell) for cell in cells]
    return [places[index] for index in first], keys[:, 0], keys[:, 1], heels_deg, kn_m
