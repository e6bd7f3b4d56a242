"""Fishing grounds from GeoJSON, and which of them a position lies in."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from importlib import resources
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import shapely
from pydantic import BaseModel, Field, model_validator
from shapely.geometry import shape

from onboard.files.documents import Name, Number, Table, read_json, suggestion
from onboard.files.errors import InputError
from onboard.files.sources import as_kept
from onboard.grounds.climate import Climate, north_atlantic, read_scatter, weibull_lognormal

OPEN_WATER_CMO = 1.1
LEAST_CMO, GREATEST_CMO = 0.5, 2.0
_GALICIA = "grounds/galicia.geojson"


@dataclass(frozen=True)
class Ground:
    name: str | None
    cmo: float
    climate: Climate = field(default_factory=north_atlantic)


def unknown_ground() -> Ground:
    return Ground(None, OPEN_WATER_CMO)


@dataclass(frozen=True)
class Chart:
    areas: tuple[tuple[Ground, shapely.Geometry], ...]

    @property
    def grounds(self) -> list[Ground]:
        return [ground for ground, _ in self.areas]

    def named(self, name: str | None) -> Ground | None:
        return next((ground for ground in self.grounds if ground.name == name), None)

    def at(self, latitude_deg: float, longitude_deg: float) -> Ground | None:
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
        distances_nm = shapely.distance(around, shapely.Point(0, 0)).round(1).tolist()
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


class _Feature(BaseModel):
    properties: _Properties
    geometry: dict[str, Any]


class _Collection(BaseModel):
    type: Literal["FeatureCollection"]
    features: Annotated[list[_Feature], Field(min_length=1)]
    climates: dict[Name, _ClimateSpec] = {}


def _galicia() -> Path:
    return as_kept(Path(str(resources.files("onboard.config"))) / _GALICIA, f"config/{_GALICIA}")


def _climates(path: Path, given: _Collection) -> dict[str, Climate]:
    return {name: spec.climate(name, path.parent) for name, spec in given.climates.items()}


def read_chart(path: Path | None = None) -> Chart:
    """A user's grounds, or the Galician ones. A user's may name the climates of the Galician ones."""
    path = path or _galicia()
    given = read_json(path, _Collection)
    climates = {north_atlantic().name: north_atlantic(), **_climates(path, given)}
    if {feature.properties.climate for feature in given.features} - {None, *climates}:
        shipped = _galicia()
        climates = _climates(shipped, read_json(shipped, _Collection)) | climates
    areas: dict[str, tuple[Ground, shapely.Geometry]] = {}
    for number, feature in enumerate(given.features, 1):
        properties, place = feature.properties, f"features[{number}] ({feature.properties.name})"
        climate = properties.climate or north_atlantic().name
        if climate not in climates:
            raise InputError(path, f"{place}: no climate is named {climate!r}. {suggestion(climate, list(climates))}")
        if properties.name in areas:
            raise InputError(path, f"{place}: this name is used twice. Rename one, or join them in a MultiPolygon.")
        ground = Ground(properties.name, properties.cmo, climates[climate])
        areas[properties.name] = ground, _outline(path, place, feature.geometry)
    return Chart(tuple(areas.values()))


def _outline(path: Path, place: str, geometry: dict[str, Any]) -> shapely.Geometry:
    fix = "Give a Polygon or MultiPolygon of [longitude, latitude] in degrees, whose sides do not cross."
    try:
        outline = shape(geometry)
    except (shapely.errors.ShapelyError, AttributeError, LookupError, TypeError, ValueError):
        raise InputError(path, f"{place}: the geometry cannot be read. {fix}") from None
    if not outline.is_valid:
        raise InputError(path, f"{place}: {shapely.is_valid_reason(outline)}. {fix}")
    if not (outline.area > 0 and shapely.box(-180, -90, 180, 90).covers(outline)):
        raise InputError(path, f"{place}: the geometry is not an area on the globe. {fix}")
    shapely.prepare(outline)
    return outline
