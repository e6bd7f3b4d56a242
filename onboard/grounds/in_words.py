"""Where each ground lies, so that one in the wrong place is seen."""

import shapely

from onboard.grounds.chart import Chart
from onboard.grounds.ground import OPEN_WATER_CMO

_MOST_NAMED = 3


def _latitude(degrees: float) -> str:
    return f"{abs(degrees):.2f}° {'S' if degrees < 0 else 'N'}"


def _longitude(degrees: float) -> str:
    return f"{abs(degrees):.2f}° {'W' if degrees < 0 else 'E'}"


def _extents(chart: Chart) -> dict[str | None, str]:
    return {
        ground.name: f"{_latitude(south)} to {_latitude(north)}, {_longitude(west)} to {_longitude(east)}"
        for ground, outline in chart.areas
        for west, south, east, north in [shapely.bounds(outline)]
    }


def described(chart: Chart) -> list[str]:
    extents = _extents(chart)
    return [
        f"{each.name}: CMO {each.cmo:g}, waves of {each.climate.name}; {extents[each.name]}" for each in chart.grounds
    ]


def of_position(chart: Chart, latitude_deg: float, longitude_deg: float) -> list[str]:
    """Nothing if she lies in a ground."""
    if chart.containing(latitude_deg, longitude_deg):
        return []
    distances_nm, extents = chart.distances_nm(latitude_deg, longitude_deg), _extents(chart)
    nearest = sorted(distances_nm, key=distances_nm.__getitem__)[:_MOST_NAMED]
    said = [f"At {_latitude(latitude_deg)}, {_longitude(longitude_deg)} she is in none of the grounds."]
    said += [f"{name} lies {distances_nm[name]:,.0f} miles off, at {extents[name]}." for name in nearest]
    if swapped := chart.if_swapped(latitude_deg, longitude_deg):
        said.append(f"CHECK: with latitude and longitude swapped she would be in {swapped.name}.")
        said.append("A grounds file gives longitude first, and a position gives latitude first.")
        said += ["That ground is stricter than open water, so it is taken."] * (swapped.cmo > OPEN_WATER_CMO)
    return said
