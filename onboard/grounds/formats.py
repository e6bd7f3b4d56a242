"""Grounds from KML, KMZ and GPX, as GeoJSON features. Any other known format is named, with how to convert it."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from onboard.files.errors import InputError
from onboard.files.numbers import is_number, value_of

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

MAX_FEATURES, MAX_POINTS = 5_000, 500_000
XML = (".kml", ".kmz", ".gpx")
_QGIS, _BABEL = "Open it in QGIS, and export it as GeoJSON in WGS 84", "Export it as GPX, or convert it with GPSBabel"
_OTHERS = (
    ("an ESRI shapefile", ".shp .shx .dbf .prj", _QGIS),
    ("a GeoPackage", ".gpkg", _QGIS),
    ("a GML, WKT, FlatGeobuf or TopoJSON file", ".gml .wkt .fgb .topojson", _QGIS),
    ("a MapInfo file", ".mif .mid", _QGIS),
    ("an S-57 chart", ".000", _QGIS),
    ("a plotter's own file", ".usr .gdb .adm .fsh .rwf .ptf .tzd .mwp", _BABEL),
)
_ROUTE_GAP_LEGS, _TRACK_GAP = (
    1.5,
    0.05,
)  # how far apart the ends of an outline may be: of its longest leg, or its length
_Ring = list[tuple[float, float]]


@dataclass(frozen=True)
class _Drawn:
    name: str
    properties: dict[str, Any]
    polygons: list[list[_Ring]]
    lines: list[_Ring]


def other_format(path: Path) -> InputError | None:
    for name, suffixes, fix in _OTHERS:
        if path.suffix.lower() in suffixes.split():
            return InputError(path, f"this is {name}, which Adriza does not read. {fix}.")
    return None


def read_features(path: Path, open_water_cmo: float) -> tuple[list[dict[str, Any]], list[str]]:
    """With what was assumed or left out."""
    from onboard.grounds.xml_tree import read_xml  # a boat with GeoJSON can spare its memory

    root = read_xml(path)
    if root.tag not in ("kml", "gpx"):
        raise InputError(path, f"this XML is {root.tag!r:.40}, not KML or GPX. {_QGIS}.")
    if next(root.iter("NetworkLink"), None) is not None:
        raise InputError(path, "it links to other files, which are not read. Save the grounds themselves as KML.")
    elements = [each for each in root.iter() if each.tag in ("Placemark", "rte", "trk")]
    texts = [each.text or "" for each in root.iter("coordinates")]
    require_few(path, len(elements), sum(text.count(",") for text in texts) // 2)  # at the least, and quick to count
    require_few(path, len(elements), sum(len(_positions(text)) for text in texts))
    if any(inner.tag in ("Placemark", "rte", "trk") for each in elements for child in each for inner in child.iter()):
        raise InputError(path, "one placemark or route lies within another. Export it again.")
    drawn = [_drawn(path, each, number) for number, each in enumerate(elements, 1)]
    has_polygons = any(each.polygons for each in drawn)
    kept = [each for each in drawn if each.polygons or (each.lines and ("cmo" in each.properties or not has_polygons))]
    if not kept:
        raise InputError(path, "it holds no area. Draw each ground as a polygon, or as a route round its edge.")
    notes = []
    if marks := len(drawn) - len(kept) + len(root.findall("wpt")):
        notes.append(f"{marks} points or lines are not grounds, and were left out.")
    cmos = {each.name: each.properties["cmo"] for each in kept if "cmo" in each.properties}
    fix = "Write it in the description, like CMO 1.2."
    if not cmos:
        notes.append(f"The file gives no CMO, so each ground has that of open water, {open_water_cmo:g}. {fix}")
    elif lacking := [each.name for each in kept if each.name not in cmos]:
        raise InputError(path, f"{lacking[0]!r:.60} has no CMO, though others have. {fix}")
    return [_feature(path, each, cmos.get(each.name, open_water_cmo)) for each in kept], notes


def require_few(path: Path, features: int, points: int) -> None:
    if features > MAX_FEATURES or points > MAX_POINTS:
        fix = "Keep only her grounds, and simplify their outlines."
        raise InputError(path, f"past the limit of {MAX_FEATURES:,} features and {MAX_POINTS:,} points. {fix}")


def _feature(path: Path, drawn: _Drawn, cmo: object) -> dict[str, Any]:
    polygons = drawn.polygons or [[_closed(path, drawn.name, line)] for line in drawn.lines]
    return {
        "properties": {"cmo": cmo, **drawn.properties, "name": drawn.name},
        "geometry": {"type": "MultiPolygon", "coordinates": polygons},
    }


def _closed(path: Path, name: str, line: _Ring) -> _Ring:
    with np.errstate(all="ignore"):
        *legs, gap = np.hypot(*np.diff([*line, line[0]], axis=0).T)
    if len(line) < 3 or gap > max(_ROUTE_GAP_LEGS * max(legs), _TRACK_GAP * sum(legs)):
        raise InputError(path, f"{name!r:.60} does not go round an area. End it where it begins, or remove it.")
    return line


def _drawn(path: Path, element: "Element", number: int) -> _Drawn:
    name = " ".join((element.findtext("name") or "").split()) or f"Ground {number}"
    try:
        polygons = [
            [_ring(ring) for side in ("outer", "inner") for ring in each.iterfind(f"{side}BoundaryIs/*/coordinates")]
            for each in element.iter("Polygon")
        ]
        lines = [
            _ring(each) for tag in ("LineString", "LinearRing") for each in element.iterfind(f".//{tag}/coordinates")
        ]
        # A track's segments are one walk round, with breaks in the fix.
        points = (each for each in element.iter() if each.tag in ("rtept", "trkpt"))
        lines.append([(float(each.get("lon", "")), float(each.get("lat", ""))) for each in points])
    except ValueError:
        fix = "Give longitude and latitude in degrees, with a point for decimals."
        raise InputError(path, f"{name!r:.60} has a position that cannot be read. {fix}") from None
    return _Drawn(name, dict(_properties(path, element, name)), polygons, [line for line in lines if line])


def _positions(text: str) -> list[str]:
    """Some programs put a space after each comma."""
    return ",".join(part.strip() for part in text.split(",")).split()


def _ring(coordinates: "Element") -> _Ring:
    ring = []
    for position in _positions(coordinates.text or ""):
        longitude, latitude, *height = position.split(",")
        if len(height) > 1:
            raise ValueError
        ring.append((float(longitude), float(latitude)))
    return ring


def _properties(path: Path, element: "Element", name: str) -> Iterator[tuple[str, str]]:
    """From the fields that a mapping program keeps, or from the words that a plotter lets one type."""
    found: dict[str, set[str]] = {"cmo": set(), "climate": set()}
    for each in (*element.iterfind("ExtendedData//*"), *element.iterfind("extensions//*")):
        key, value = each.get("name", each.tag).strip().lower(), (each.findtext("value") or each.text or "").strip()
        if key in found and value:
            found[key].add(value)
    typed = "\n".join(text for tag in ("name", "description", "desc", "cmt") if (text := element.findtext(tag)))
    typed = html.unescape(re.sub(r"<[^<>]*>", "\n", typed))
    found["cmo"].update(re.findall(r"\bcmo[\s:=]{0,40}(\d{1,3}(?:[.,]\d{1,6})?)", typed, re.IGNORECASE))
    if not found["climate"]:
        found["climate"].update(each.strip() for each in re.findall(r"\bclimate ?[:=]([^\n;]+)", typed, re.IGNORECASE))
    found["cmo"] = {f"{value_of(each):g}" if is_number(each) else each for each in found["cmo"]}
    if len(found["cmo"]) > 1 or len(found["climate"]) > 1 or (not found["cmo"] and re.search(r"(?i)\bcm[o0]", typed)):
        raise InputError(path, f"{name!r:.60} does not give one clear CMO and climate. Write them once, like CMO 1.2.")
    yield from ((key, values.pop()) for key, values in found.items() if values)
