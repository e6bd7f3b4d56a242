"""Fishing grounds from a file, and which of them a position lies in."""

import math
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from importlib import resources
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
import shapely
from pydantic import BaseModel, Field, model_validator
from shapely.geometry import shape

from onboard.files.documents import Name, Number, Table, read_json, suggestion, validated
from onboard.files.errors import InputError
from onboard.files.numbers import is_number, value_of
from onboard.files.sources import as_kept
from onboard.grounds.climate import Climate, north_atlantic, weibull_lognormal
from onboard.grounds.formats import MAX_FEATURES, XML, other_format, read_features, require_few
from onboard.grounds.ground import OPEN_WATER_CMO, Ground
from onboard.grounds.scatter import read_scatter

LEAST_CMO, GREATEST_CMO = 0.5, 2.0
_FAR_NM = 300  # from every ground: the file is not for these waters as it stands
_MAX_PIECES, _MAX_MEETINGS, _MAX_RINGS = 300, 200_000, 20_000
_GLOBE = shapely.box(-180, -90, 180, 90)
_FIX = "Give a Polygon or MultiPolygon of [longitude, latitude] in degrees (WGS 84), whose sides do not cross."
_GALICIA = "grounds/galicia.geojson"


@dataclass(frozen=True)
class Chart:
    areas: tuple[tuple[Ground, shapely.Geometry], ...]
    notes: tuple[str, ...] = ()  # what was assumed or left out

    @property
    def grounds(self) -> list[Ground]:
        return [ground for ground, _ in self.areas]

    def named(self, name: str | None) -> Ground | None:
        return next((ground for ground in self.grounds if ground.name == name), None)

    def at(self, latitude_deg: float, longitude_deg: float) -> Ground | None:
        """A file with latitude and longitude swapped never leaves her judged more mildly than it meant."""
        if ground := self.containing(latitude_deg, longitude_deg):
            return ground
        swapped = self.if_swapped(latitude_deg, longitude_deg)
        return swapped if swapped and swapped.cmo > OPEN_WATER_CMO else None

    def if_swapped(self, latitude_deg: float, longitude_deg: float) -> Ground | None:
        ground = self.containing(longitude_deg, latitude_deg)
        return ground if ground and min(self.distances_nm(latitude_deg, longitude_deg).values()) > _FAR_NM else None

    def containing(self, latitude_deg: float, longitude_deg: float) -> Ground | None:
        """Where grounds overlap the smallest holds, so that a ria can lie inside a wider area."""
        for ground, outline, (west, south, east, north) in self._smallest_first:
            is_near = west <= longitude_deg <= east and south <= latitude_deg <= north
            if is_near and shapely.intersects_xy(outline, longitude_deg, latitude_deg):
                return ground
        return None

    @cached_property
    def _smallest_first(self) -> list[tuple[Ground, shapely.Geometry, list[float]]]:
        areas = sorted(self.areas, key=lambda area: (shapely.area(area[1]), -area[0].cmo))
        return [(ground, outline, shapely.bounds(outline).tolist()) for ground, outline in areas]

    def distances_nm(self, latitude_deg: float, longitude_deg: float) -> dict[str | None, float]:
        """To the nearest point of each ground, in a straight line that may cross land."""
        nm_a_degree = [60 * math.cos(math.radians(latitude_deg)), 60.0]
        outlines = [outline for _, outline in self.areas]
        around = shapely.transform(outlines, lambda points: (points - [longitude_deg, latitude_deg]) * nm_a_degree)
        her = shapely.MultiPoint([(turn_deg * nm_a_degree[0], 0) for turn_deg in (-360, 0, 360)])  # either way round
        distances_nm = shapely.distance(around, her).round(1).tolist()
        return {ground.name: distance_nm for ground, distance_nm in zip(self.grounds, distances_nm, strict=True)}


class _ClimateSpec(Table):
    table: str | None = None
    scale_m: Annotated[Number, Field(ge=0.1, le=8)] | None = None
    shape: Annotated[Number, Field(ge=0.5, le=4)] = 1.41
    least_m: Annotated[Number, Field(ge=0, le=3)] = 0.0
    tz: tuple[
        Annotated[Number, Field(gt=0, le=3)],
        Annotated[Number, Field(ge=0, le=1)],
        Annotated[Number, Field(ge=0, le=1)],
        Annotated[Number, Field(ge=-3, le=0.1)],
    ] = (1.197, 0.135, 0.0954, -0.0083)
    assumption: Name | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        self.exactly_one("table", "scale_m")
        return self

    def climate(self, name: str, folder: Path) -> Climate:
        if self.scale_m is None:
            return read_scatter(folder / str(self.table), name, self.assumption)
        return weibull_lognormal(name, self.scale_m, self.shape, self.tz, self.assumption, self.least_m)


# Mapping programs add members of their own, so these three let unknown keys by.
class _Properties(BaseModel):
    name: Name
    cmo: Annotated[Number, Field(ge=LEAST_CMO, le=GREATEST_CMO)]
    climate: Name | None = None

    @model_validator(mode="before")
    @classmethod
    def _as_programs_save_them(cls, given: object) -> object:
        """A shapefile's fields come in capitals, and a field of text may hold the number."""
        if not isinstance(given, dict):
            return given
        fields = {key.strip().lower(): value for key, value in given.items()} | given
        if isinstance(cmo := fields.get("cmo"), str) and is_number(cmo.strip()):
            fields["cmo"] = value_of(cmo.strip())
        if isinstance(name := fields.get("name"), str):
            fields["name"] = unicodedata.normalize("NFC", name.replace("\xa0", " "))  # macOS splits off each accent
        return fields | {"climate": fields.get("climate") or None}


class _Feature(BaseModel):
    properties: _Properties
    geometry: dict[str, Any]


class _Collection(BaseModel):
    type: Literal["FeatureCollection"]
    features: Annotated[list[_Feature], Field(min_length=1, max_length=MAX_FEATURES)]
    climates: dict[Name, _ClimateSpec] = {}

    @model_validator(mode="before")
    @classmethod
    def _of_one_feature(cls, given: object) -> object:
        is_one = isinstance(given, dict) and given.get("type") == "Feature"
        return {"type": "FeatureCollection", "features": [given]} if is_one else given


def _galicia() -> Path:
    return as_kept(Path(str(resources.files("onboard.config"))) / _GALICIA, f"config/{_GALICIA}")


def _climates(path: Path, given: _Collection) -> dict[str, Climate]:
    return {name: spec.climate(name, path.parent) for name, spec in given.climates.items()}


def _read(path: Path) -> tuple[_Collection, list[str]]:
    if path.suffix.lower() in XML:
        features, notes = read_features(path, OPEN_WATER_CMO)
        return validated(path, {"type": "FeatureCollection", "features": features}, _Collection), notes
    try:
        return read_json(path, _Collection), []
    except InputError as error:
        raise other_format(path) or error from None


def read_chart(path: Path | None = None) -> Chart:
    """A user's grounds, or the Galician ones. A user's may name the climates of the Galician ones."""
    path = path or _galicia()
    given, notes = _read(path)
    _require_few_rings(path, [feature.geometry for feature in given.features])
    climates = {north_atlantic().name: north_atlantic(), **_climates(path, given)}
    if {feature.properties.climate for feature in given.features} - {None, *climates}:
        shipped = _galicia()
        climates = _climates(shipped, read_json(shipped, _Collection)) | climates
    areas: dict[str, tuple[Ground, list[shapely.Polygon]]] = {}
    points = 0
    for number, feature in enumerate(given.features, 1):
        properties, place = feature.properties, f"features[{number}] ({feature.properties.name})"
        climate = properties.climate or north_atlantic().name
        if climate not in climates:
            raise InputError(path, f"{place}: no climate is named {climate!r}. {suggestion(climate, list(climates))}")
        ground, pieces = areas.setdefault(
            properties.name, (Ground(properties.name, properties.cmo, climates[climate]), [])
        )
        if ground.cmo != properties.cmo or ground.climate is not climates[climate]:
            fix = "Rename one, or make them agree."
            raise InputError(path, f"{place}: this name is used twice, with another cmo or climate. {fix}")
        outline = _outline(path, place, feature.geometry)
        require_few(path, 0, points := points + int(shapely.get_num_coordinates(outline)))
        pieces += _pieces(path, place, outline)
    return Chart(tuple((ground, _joined(path, ground, pieces)) for ground, pieces in areas.values()), tuple(notes))


def _require_few_rings(path: Path, waiting: list[Any]) -> None:
    """Counted before any is made into a shape."""
    count = 0
    while waiting:
        node = waiting.pop()
        if isinstance(node, dict):
            waiting.append(node.get("coordinates") or node.get("geometries"))
        elif isinstance(node, list) and node and _holds_more(node[0]):
            waiting += node
        elif (count := count + 1) > _MAX_RINGS:
            raise InputError(path, f"more than the limit of {_MAX_RINGS:,} outlines and holes. Keep only her grounds.")


def _holds_more(node: object) -> bool:
    """Than the figures of one position."""
    return isinstance(node, dict) or (isinstance(node, list) and not (node and isinstance(node[0], int | float)))


def _outline(path: Path, place: str, geometry: dict[str, Any]) -> shapely.Geometry:
    try:
        with np.errstate(invalid="ignore"):
            return shape(geometry)
    except (
        shapely.errors.ShapelyError,
        AttributeError,
        LookupError,
        TypeError,
        ValueError,
        OverflowError,
        RecursionError,
    ):
        raise InputError(path, f"{place}: the geometry cannot be read. {_FIX}") from None


def _pieces(path: Path, place: str, outline: shapely.Geometry) -> list[shapely.Polygon]:
    """Each must be sound by itself. They may touch or overlap."""
    pieces = [piece for piece in shapely.get_parts(shapely.get_parts(outline)) if not piece.is_empty]
    for piece in pieces:
        if not piece.is_valid:
            raise InputError(path, f"{place}: {shapely.is_valid_reason(piece)}. {_FIX}")
    if not (pieces and _GLOBE.covers(shapely.envelope(outline)) and shapely.area(outline) > 0):
        raise InputError(path, f"{place}: the geometry is not an area on the globe. {_FIX}")
    return [piece for piece in pieces if piece.geom_type == "Polygon"]


def _joined(path: Path, ground: Ground, pieces: list[shapely.Polygon]) -> shapely.Geometry:
    outline: shapely.Geometry = pieces[0] if len(pieces) == 1 else shapely.MultiPolygon(pieces)
    if not shapely.is_valid(outline):
        if len(pieces) > _MAX_PIECES or _meet_too_often(pieces):
            problem = f"past the limit of {_MAX_PIECES} pieces that touch, with {_MAX_MEETINGS:,} pairs of close sides"
            raise InputError(path, f"{ground.name}: {problem}. Dissolve them into one in a mapping program.")
        outline = shapely.union_all(pieces)
    shapely.prepare(outline)
    return outline


def _meet_too_often(pieces: list[shapely.Polygon]) -> bool:
    """A few thousand sides can cross millions of times, and joining them would fill the memory."""
    points, piece = shapely.get_coordinates(pieces, return_index=True)
    real = piece[:-1] == piece[1:]
    sides, piece = np.asarray(shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)[real])), piece[1:][real]
    tree, meetings = shapely.STRtree(sides), 0
    for first in range(0, len(sides), 20):
        own, other = tree.query(sides[first : first + 20])
        if (meetings := meetings + int((piece[first + own] < piece[other]).sum())) > _MAX_MEETINGS:
            return True
    return False
