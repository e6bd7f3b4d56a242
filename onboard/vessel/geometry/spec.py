"""The keys of [hull] that say where her shape is, and how to take it. docs/hull-shapes.md describes each."""

from typing import Literal, Self

from pydantic import StrictBool, model_validator

from onboard.files.documents import Number, Table
from onboard.files.told import Columns
from onboard.files.units import FOOT_M, INCH_M

SOURCES = ("mesh", "offsets")
UNITS_M = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": FOOT_M, "in": INCH_M}
Direction = Literal["x", "y", "z", "+x", "+y", "+z", "-x", "-y", "-z"]


class GeometrySpec(Table):
    mesh: str | None = None
    offsets: str | None = None
    columns: Columns = {}
    close: StrictBool = False
    # Whatever follows is detected if it is left out.
    units: Literal["m", "cm", "mm", "ft", "in"] | None = None
    forward: Direction | None = None
    starboard: Direction | None = None
    up: Direction | None = None
    half: StrictBool | None = None
    # Coordinates as the hull's own file has them, in its units.
    aft_perpendicular: Number | None = None
    centreline: Number | None = None
    baseline: Number | None = None

    @model_validator(mode="after")
    def _three_axes(self) -> Self:
        axes = [direction[-1] for direction in (self.forward, self.starboard, self.up) if direction]
        if len(set(axes)) < len(axes):
            raise ValueError("forward, starboard and up must each be along a different axis.")
        return self
