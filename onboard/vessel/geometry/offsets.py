"""Reads a table of offsets and lofts it into sections, straight from station to station."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from onboard.files.errors import InputError
from onboard.files.headings import UNUSED
from onboard.files.numbers import Stored, value_of
from onboard.files.sheet import Sheet, require_told_columns
from onboard.files.tables import read_sheet
from onboard.files.told import Told
from onboard.hydrostatics.sections import middles, of_outlines, strip_bounds
from onboard.physics import Floats
from onboard.vessel.geometry.lofting import Station, by_height, half_at, in_order_or_by_girth, outline_of
from onboard.vessel.geometry.shape import Brief, Shape
from onboard.vessel.geometry.spec import UNITS_M

MAX_STATION_POINTS = 2000
_POINT_COLUMNS = ("x_m", "y_m", "z_m")
_WATERLINE = re.compile(r"(?:d?wl|w\.l\.|waterline|l\.?a\.?|z)[ _=-]*(\d+(?:[.,]\d+)?) ?(mm|cm|m)?", re.IGNORECASE)
_STATION = re.compile(
    r"(?:st|sta|stn|station|frame|fr|section|secci[oó]n|cuaderna|caderna|estaci[oó]n)s?\b\.?(?: n\S*| #)?",
    re.IGNORECASE,
)
_CHINE_DIP = 0.05  # of a station's height: how far a reversed chine may turn down


def read_offsets(path: Path, brief: Brief) -> Shape:
    stations, unit, as_points, notes = read_stations(path, brief)
    station_x_m = np.array([station.x_m for station in stations])
    bounds_m = strip_bounds(station_x_m[0], station_x_m[-1], station_x_m)
    halves_m = [half_at(stations, x_m, in_order_or_by_girth if as_points else by_height) for x_m in middles(bounds_m)]
    sections = of_outlines(bounds_m, [(strip, outline_of(half_m, half_m)) for strip, half_m in enumerate(halves_m)])
    return Shape(path, sections, unit, notes, upright=True, mirrored=True)


def read_stations(path: Path, brief: Brief) -> tuple[list[Station], str, bool, tuple[str, ...]]:
    """In metres, aft first; with the file's unit, whether it has a row a point, and what was understood."""
    sheet = read_sheet(path, Told("hull", brief.spec.columns))
    require_told_columns([sheet])
    as_points = sum(heading in _POINT_COLUMNS for heading in sheet.headings) > 1
    stations = _from_points(sheet) if as_points else _from_grid(sheet, brief)
    stations.sort(key=lambda station: station.x_m)
    if len({station.x_m for station in stations}) < max(len(stations), 2):
        raise InputError(path, "needs two stations or more, each at its own x. Check the stations' x values.")
    for station in stations:
        if station.y_m.min() < 0:
            raise InputError(path, f"station x={station.x_m:g}: a half-breadth is negative. Give one side only.")
        if len(station.y_m) > MAX_STATION_POINTS:
            problem = f"more than the limit of {MAX_STATION_POINTS:,} points. Give fewer."
            raise InputError(path, f"station x={station.x_m:g}: {problem}")
    converted = as_points and any(sheet.factors[sheet.headings.index(name)] != 1 for name in _POINT_COLUMNS)
    unit = "m" if converted else brief.unit_of(stations[-1].x_m - stations[0].x_m)
    scale_m = UNITS_M[unit]
    stations = [Station(each.x_m * scale_m, each.y_m * scale_m, each.z_m * scale_m) for each in stations]
    notes = ["The offsets were converted to metres from the units in their headings."] * converted
    return stations, unit, as_points, (*notes, *sheet.left_out())


def _from_grid(sheet: Sheet, brief: Brief) -> list[Station]:
    """Stations one way and waterlines the other, with half-breadths in the cells; a blank where there is no hull."""
    first, sheet = sheet.meanings[0], sheet.as_written()
    columns = [column for column, name in enumerate(sheet.headings) if column and name != UNUSED]
    cells_m = np.array([[sheet.number(row, column, np.nan) for column in columns] for row in sheet.rows])
    filled = ~np.isnan(cells_m).all(axis=0)
    y_m = cells_m[:, filled]
    x_m, are_waterlines = _heads(sheet, np.array(columns, int)[filled].tolist(), brief)
    z_m = np.array([sheet.number(row, 0) for row in sheet.rows])
    is_told = first.rank > 0 and first.name == "x_m"
    if is_told or are_waterlines or (len(x_m) > 1 and np.ptp(z_m) > 1.5 * np.ptp(x_m)):  # she is longer than high
        x_m, z_m, y_m = z_m, x_m, y_m.T
        if is_told:
            x_m = x_m * (first.factor or 1) / UNITS_M[brief.spec.units or "m"]
        elif _STATION.fullmatch(sheet.header.cells[0]):
            _refuse_station_numbers(sheet, x_m, brief.stated.lpp_m)
    if len(set(z_m)) < len(z_m):
        raise InputError(sheet.path, "a waterline is there twice. Give each height once.")
    upward = np.argsort(z_m)
    return [
        Station(float(station_x_m), station_y_m[hull], z_m[hull])
        for station_x_m, station_y_m in zip(x_m, y_m.T, strict=True)
        if len(hull := upward[~np.isnan(station_y_m[upward])])
    ]


def _heads(sheet: Sheet, columns: list[int], brief: Brief) -> tuple[Floats, bool]:
    """The figure that heads each column, and whether they are headed as waterlines."""
    cells, counted, named = list(sheet.header.cells), {}, False
    for column in columns:
        waterline = _WATERLINE.fullmatch(cells[column])
        named |= bool(waterline)
        if sheet.meanings[column].rank > 0:
            cells[column] = Stored(sheet.headings[column])
        elif waterline and waterline[2]:
            scale = UNITS_M[waterline[2].lower()] / UNITS_M[brief.spec.units or "m"]
            cells[column] = Stored(value_of(waterline[1]) * scale)
        elif waterline:
            cells[column] = waterline[1]
            counted[column] = value_of(waterline[1])
    if counted and all(number.is_integer() and number < 2 * len(columns) for number in counted.values()):
        step_m = brief.stated.depth_m / (max(counted.values()) or 1)
        paste = sheet.to_paste({sheet.label(column): f"{number * step_m:.2f}" for column, number in counted.items()})
        problem = "its waterlines are numbered, and their heights are not given."
        raise InputError(sheet.path, f"{sheet.line(sheet.header)}: {problem}{paste}")
    header = replace(sheet.header, cells=cells)
    return np.array([sheet.number(header, column) for column in columns]), named


def _refuse_station_numbers(sheet: Sheet, numbers: Floats, lpp_m: float) -> None:
    """Stations 0 to 20 would pass for metres in a boat of 18 m."""
    steps = np.abs(np.diff(numbers))
    if len(steps) and np.median(steps) in (0.5, 1) and abs(np.ptp(numbers) / lpp_m - 1) > 0.03:
        paste = sheet.to_paste({sheet.label(0): f"x ({lpp_m / max(int(numbers.max()), 1):.4g} m)"})
        problem = "its stations are numbered, and their spacing is not given."
        raise InputError(sheet.path, f"{sheet.line(sheet.header)}: {problem}{paste}")


def _from_points(sheet: Sheet) -> list[Station]:
    """A row a point."""
    x_m, y_m, z_m = sheet.columns(_POINT_COLUMNS)
    if y_m.min() < 0 < y_m.max():
        if {*zip(x_m, y_m, z_m, strict=True)} != {*zip(x_m, -y_m, z_m, strict=True)}:
            line = sheet.rows[int(y_m.argmin())].line
            raise InputError(sheet.path, f"line {line}: a half-breadth is negative. Give one side only.")
        given = y_m >= 0  # both sides, and alike
    else:
        given, y_m = np.full(len(y_m), True), np.abs(y_m)
    stations = []
    for station_x_m in np.unique(x_m):
        here = np.flatnonzero((x_m == station_x_m) & given)
        line = sheet.rows[here[0]].line
        here = here if z_m[here[0]] <= z_m[here[-1]] else here[::-1]
        if not _in_order(y_m[here], z_m[here]):
            fix = (
                "List its points in order from keel to deck edge. For a step in the deck, put two stations 1 cm apart."
            )
            raise InputError(sheet.path, f"line {line}: station x={station_x_m:g} doubles back on itself. {fix}")
        stations.append(Station(float(station_x_m), y_m[here], z_m[here]))
    return stations


def _in_order(y_m: Floats, z_m: Floats) -> bool:
    """It may go down first, as from the roof of a catamaran's tunnel, and then goes up without crossing itself."""
    rising_m = z_m[z_m.argmin() :]
    if (np.maximum.accumulate(rising_m) - rising_m).max() > _CHINE_DIP * np.ptp(z_m):
        return False
    return len(y_m) < 3 or bool(shapely.is_simple(shapely.linestrings(y_m, z_m)))
