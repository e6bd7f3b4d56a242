"""Reads a table of offsets and lofts it into sections, straight from station to station."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import shapely

from onboard.files.errors import InputError
from onboard.files.tables import Sheet, read_sheet
from onboard.hydrostatics.hull import DECK_SLOPE
from onboard.hydrostatics.sections import Sections, middles, strip_bounds
from onboard.physics import Floats

_POINT_COLUMNS = ("x_m", "y_m", "z_m")
_CHINE_DIP = 0.05  # of a station's height: how far a reversed chine may turn down


@dataclass(frozen=True, eq=False)
class _Station:
    """The starboard half, from the keel upward."""

    x_m: float
    y_m: Floats
    z_m: Floats

    @cached_property
    def deck_edge(self) -> int:
        """The last point before any that run inboard across the deck."""
        across = np.abs(np.diff(self.z_m)) < -DECK_SLOPE * np.diff(self.y_m)
        return int(np.flatnonzero(~across).max(initial=-1)) + 1

    @property
    def girth(self) -> Floats:
        """0 at the keel and 1 at the deck edge."""
        girth_m = np.concatenate([[0.0], np.cumsum(np.hypot(np.diff(self.y_m), np.diff(self.z_m)) + 1e-9)])
        return np.asarray(girth_m / max(girth_m[self.deck_edge], 1e-9))

    def points_m(self, own_key: Floats, key: Floats) -> Floats:
        return np.column_stack([np.interp(key, own_key, self.y_m), np.interp(key, own_key, self.z_m)])


# For two neighbouring stations, a figure for each point: they are joined where it agrees.
_Join = Callable[[_Station, _Station], tuple[Floats, Floats]]


def _by_height(aft: _Station, forward: _Station) -> tuple[Floats, Floats]:
    return aft.z_m, forward.z_m


def _in_order_or_by_girth(aft: _Station, forward: _Station) -> tuple[Floats, Floats]:
    if aft.deck_edge == forward.deck_edge:
        return np.arange(float(len(aft.y_m))), np.arange(float(len(forward.y_m)))
    return aft.girth, forward.girth


def read_offsets(path: Path) -> Sections:
    sheet = read_sheet(path)
    as_points = sum(heading in _POINT_COLUMNS for heading in sheet.headings) > 1
    stations = sorted(_from_points(sheet) if as_points else _from_grid(sheet), key=lambda station: station.x_m)
    if len({station.x_m for station in stations}) < max(len(stations), 2):
        raise InputError(path, "needs two stations or more, each at its own x. Check the stations' x values.")
    for station in stations:
        if station.y_m.min() < 0:
            raise InputError(path, f"station x={station.x_m:g}: a half-breadth is negative. Give one side only.")
    return _loft(stations, _in_order_or_by_girth if as_points else _by_height)


def _from_grid(sheet: Sheet) -> list[_Station]:
    """Stations across, waterlines down, half-breadths in the cells; a blank where there is no hull."""
    stations = []
    z_m = np.array([sheet.number(row, 0) for row in sheet.rows])
    upward = np.argsort(z_m)
    for column in range(1, len(sheet.header.cells)):
        y_m = np.array([sheet.number(row, column, blank=np.nan) for row in sheet.rows])
        if len(hull := upward[~np.isnan(y_m[upward])]):
            stations.append(_Station(sheet.number(sheet.header, column), y_m[hull], z_m[hull]))
    if len(set(z_m)) < len(z_m):
        raise InputError(sheet.path, "column 1: a waterline is there twice. Give each height one row.")
    return stations


def _from_points(sheet: Sheet) -> list[_Station]:
    """A row a point."""
    x_m, y_m, z_m = sheet.columns(_POINT_COLUMNS)
    stations = []
    for station_x_m in np.unique(x_m):
        here = np.flatnonzero(x_m == station_x_m)
        line = sheet.rows[here[0]].line
        here = here if z_m[here[0]] <= z_m[here[-1]] else here[::-1]
        if not _in_order(y_m[here], z_m[here]):
            mend = (
                "List its points in order from keel to deck edge. For a step in the deck, put two stations 1 cm apart."
            )
            raise InputError(sheet.path, f"line {line}: station x={station_x_m:g} doubles back on itself. {mend}")
        stations.append(_Station(float(station_x_m), y_m[here], z_m[here]))
    return stations


def _in_order(y_m: Floats, z_m: Floats) -> bool:
    """It may go down first, as from the roof of a catamaran's tunnel, and then goes up without crossing itself."""
    rising_m = z_m[z_m.argmin() :]
    if (np.maximum.accumulate(rising_m) - rising_m).max() > _CHINE_DIP * np.ptp(z_m):
        return False
    return len(y_m) < 3 or bool(shapely.is_simple(shapely.linestrings(y_m, z_m)))


def _loft(stations: list[_Station], join: _Join) -> Sections:
    station_x_m = np.array([station.x_m for station in stations])
    bounds_m = strip_bounds(station_x_m[0], station_x_m[-1], station_x_m)
    outlines = []
    for x_m in middles(bounds_m):
        index = int(np.searchsorted(station_x_m, x_m))
        aft, forward = stations[index - 1], stations[index]
        aft_key, forward_key = join(aft, forward)
        key, share = np.union1d(aft_key, forward_key), (x_m - aft.x_m) / (forward.x_m - aft.x_m)
        half_m = (1 - share) * aft.points_m(aft_key, key) + share * forward.points_m(forward_key, key)
        outlines.append(np.concatenate([half_m, half_m[::-1] * [-1, 1]]))
    strip = np.repeat(np.arange(len(outlines)), [len(outline) for outline in outlines])
    ends = [np.roll(outline, -1, axis=0) for outline in outlines]
    return Sections(bounds_m, strip, np.concatenate(outlines), np.concatenate(ends))
