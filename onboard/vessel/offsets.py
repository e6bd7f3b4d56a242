"""Reads a table of offsets and lofts it into sections, straight from station to station."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from onboard.files.errors import InputError
from onboard.files.tables import Sheet, read_sheet
from onboard.hydrostatics.sections import Sections, middles, strip_bounds
from onboard.physics import Floats

_POINT_COLUMNS = ("x_m", "y_m", "z_m")


@dataclass(frozen=True, eq=False)
class _Station:
    """The starboard half from keel to deck edge. Points of neighbouring stations are joined where `key` agrees."""

    x_m: float
    key: Floats
    y_m: Floats
    z_m: Floats

    def points_m(self, key: Floats) -> Floats:
        return np.column_stack([np.interp(key, self.key, self.y_m), np.interp(key, self.key, self.z_m)])


def read_offsets(path: Path) -> Sections:
    sheet = read_sheet(path)
    as_points = sum(heading in _POINT_COLUMNS for heading in sheet.headings) > 1
    stations = sorted(_from_points(sheet) if as_points else _from_grid(sheet), key=lambda station: station.x_m)
    if len({station.x_m for station in stations}) < max(len(stations), 2):
        raise InputError(path, "needs two stations or more, each at its own x. Check the stations' x values.")
    for station in stations:
        if station.y_m.min() < 0:
            raise InputError(path, f"station x={station.x_m:g}: a half-breadth is negative. Give one side only.")
    return _loft(stations)


def _from_grid(sheet: Sheet) -> list[_Station]:
    """Stations across, waterlines down, half-breadths in the cells; a blank where there is no hull."""
    stations = []
    z_m = np.array([sheet.number(row, 0) for row in sheet.rows])
    upward = np.argsort(z_m)
    for column in range(1, len(sheet.header.cells)):
        y_m = np.array([sheet.number(row, column, blank=np.nan) for row in sheet.rows])
        if len(hull := upward[~np.isnan(y_m[upward])]):
            stations.append(_Station(sheet.number(sheet.header, column), z_m[hull], y_m[hull], z_m[hull]))
    if len(set(z_m)) < len(z_m):
        raise InputError(sheet.path, "column 1: a waterline is there twice. Give each height one row.")
    return stations


def _from_points(sheet: Sheet) -> list[_Station]:
    """A row a point. With as many points at every station they are joined in order, else by girth."""
    x_m, y_m, z_m = sheet.columns(_POINT_COLUMNS)
    stations = []
    for station_x_m in np.unique(x_m):
        here = np.flatnonzero(x_m == station_x_m)
        here = here if z_m[here[0]] <= z_m[here[-1]] else here[::-1]
        girth_m = np.cumsum(np.hypot(*np.diff([y_m[here], z_m[here]], prepend=[y_m[here[:1]], z_m[here[:1]]])) + 1e-9)
        stations.append(_Station(float(station_x_m), girth_m / girth_m[-1], y_m[here], z_m[here]))
    if len({len(station.key) for station in stations}) == 1:
        return [replace(station, key=np.arange(float(len(station.key)))) for station in stations]
    return stations


def _loft(stations: list[_Station]) -> Sections:
    station_x_m = np.array([station.x_m for station in stations])
    bounds_m = strip_bounds(station_x_m[0], station_x_m[-1], station_x_m)
    outlines = []
    for x_m in middles(bounds_m):
        index = int(np.searchsorted(station_x_m, x_m))
        aft, forward = stations[index - 1], stations[index]
        key, share = np.union1d(aft.key, forward.key), (x_m - aft.x_m) / (forward.x_m - aft.x_m)
        half_m = (1 - share) * aft.points_m(key) + share * forward.points_m(key)
        outlines.append(np.concatenate([half_m, half_m[::-1] * [-1, 1]]))
    strip = np.repeat(np.arange(len(outlines)), [len(outline) for outline in outlines])
    ends = [np.roll(outline, -1, axis=0) for outline in outlines]
    return Sections(bounds_m, strip, np.concatenate(outlines), np.concatenate(ends))
