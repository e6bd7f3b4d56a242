"""The rows of a book's table, trim by trim, and how a doubtful cell is named."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from onboard.hydrostatics.spline import spline
from onboard.physics import Floats
from onboard.vessel.doubts import Cell, Doubt, Printed
from onboard.vessel.schema import VesselFile

Rows = NDArray[np.intp]
_MOST_ROWS, MOST_DOUBTS = 60, 6  # at a time
GRAVE = 5  # times the least slip that is named, and it is refused


def cell_doubt(name: str, table: Printed, row: int, column: str, fits: float, why: str, grave: bool = False) -> Doubt:
    value = float(column_of(table, column)[row])
    cell = Cell(name, column, float(table.trim_m[row]), float(table.weight_t[row]), value, float(fits))
    text = f"{table.places[row]}, {column}: {value:.6g} does not fit {why}. About {fits:.3f} would."
    if grave:
        return Doubt("", f"{text} Check it against her book.", cell, table.path)
    return Doubt(f"{column} {value:.6g} at {cell.weight_t:.1f} t", f"{table.path.name}: {text}", cell)


def column_of(table: Printed, name: str) -> Floats:
    return table.weight_t if name == "displacement_t" else table.columns[name]


def sheets_of(table: Printed) -> list[Rows]:
    """The rows of each trim, lightest first."""
    order = np.argsort(table.weight_t, kind="stable")
    return [order[table.trim_m[order] == trim_m] for trim_m in np.unique(table.trim_m)]


def runs_of(table: Printed) -> Iterator[Rows]:
    """Sheets, in overlapping parts if they are long."""
    for rows in sheets_of(table):
        for start in range(0, max(len(rows) - _MOST_ROWS // 3, 1), _MOST_ROWS * 2 // 3):
            yield rows[start : start + _MOST_ROWS]


def values_at(table: Printed, rows: Rows, column: str, weight_t: Floats) -> Floats:
    """NaN off the sheet."""
    known_t = table.weight_t[rows]
    inside_t = weight_t.clip(known_t[0], known_t[-1])
    found = spline(known_t, column_of(table, column)[rows, None], inside_t)[:, 0]
    return np.where(np.abs(inside_t - weight_t) <= 0.002 * weight_t, found, np.nan)


def is_used(spec: VesselFile, table: Printed, row: int) -> bool:
    """Rows that she never floats at are the least regular: her keel and chines are out, or her deck is awash."""
    light_t = spec.lightship.mass_t if spec.lightship else 0.2 * spec.lpp_m * spec.beam_m * spec.depth_m
    weights_t = table.weight_t[table.trim_m == table.trim_m[row]]
    if ((weights_t > table.weight_t[row]) & (weights_t <= light_t)).any():
        return False
    draught_m = table.columns["draught_m"][row] if "draught_m" in table.columns else 0.0
    return bool(draught_m + abs(table.trim_m[row]) / 2 < 0.9 * spec.depth_m)
