"""Reads a GHS geometry file: shapes of sections, components that place them, and parts that gather components.

Its x runs aft and its y to starboard. Its figures are in feet, whatever its P: line prefers for display.
"""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from onboard.files.errors import InputError
from onboard.files.text import read_text
from onboard.hydrostatics.sections import middles, strip_bounds
from onboard.physics import Floats
from onboard.vessel.geometry.lofting import Station, half_at, in_order_or_by_girth, outline_of
from onboard.vessel.geometry.shape import Brief, Shape
from onboard.vessel.geometry.solid import of_regions
from onboard.vessel.geometry.spec import UNITS_M

MAX_COMPONENTS, _MAX_COUNT, _MAX_LINES = 100, 2000, 300_000
_DISPLACER = 1
_FIX = "Export the hull again as a GHS geometry file."
_Cuts = list[tuple[float, Floats]]  # each section's x and its points
_Named = TypeVar("_Named")


@dataclass(frozen=True, eq=False)
class _Component:
    name: str
    side: int  # 1 as drawn, −1 reflected, 0 one half of both
    effectiveness: float
    shift: Floats
    cuts: _Cuts

    @property
    def x(self) -> Floats:
        return np.array([x + self.shift[0] for x, _ in self.cuts])

    @cached_property
    def _sides(self) -> tuple[list[Station], list[Station]]:
        y = np.concatenate([points[:, 0] for _, points in self.cuts])
        is_half = self.side == 0 and y.min() >= -0.01 * y.max()
        pairs = [(points, points) if is_half else _halves(points) for _, points in self.cuts]
        starboard, port = (
            [Station(x, *pair[side].T) for x, pair in zip(self.x, pairs, strict=True)] for side in (0, 1)
        )
        return (port, starboard) if self.side < 0 else (starboard, port)

    def region(self, x: float) -> BaseGeometry:
        if not self.x[0] < x <= self.x[-1]:
            return shapely.Polygon()
        outline = outline_of(*(half_at(side, x, in_order_or_by_girth) for side in self._sides)) + self.shift[1:]
        polygon = shapely.Polygon(np.concatenate([outline, outline[:1], outline[:1]]))
        return shapely.make_valid(polygon, method="structure", keep_collapsed=False)


def read_ghs(path: Path, brief: Brief) -> Shape:
    parts, others = _displacers(path)
    x = np.concatenate([component.x for part in parts.values() for component in part if component.effectiveness > 0])
    unit = brief.unit_of(float(np.ptp(x)))
    ends = np.concatenate([component.x[[0, -1]] for part in parts.values() for component in part])
    bounds = strip_bounds(x.min(), x.max(), np.concatenate([x, ends]))
    regions = [shapely.union_all([_region(part, at) for part in parts.values()]) for at in middles(bounds)]
    scale_m = UNITS_M[unit]
    sections = of_regions(bounds * scale_m, list(shapely.transform(regions, lambda points: points * scale_m)))
    left_out = f" {others} other parts, such as tanks and windage, were left out." if others else ""
    note = f"Her buoyancy is that of the GHS parts {', '.join(map(repr, parts))}.{left_out}"
    return Shape(path, sections, unit, (note,), upright=True, bow_sign=-1)


def _region(part: list[_Component], x: float) -> BaseGeometry:
    added = shapely.union_all([each.region(x) for each in part if each.effectiveness > 0])
    return added.difference(shapely.union_all([each.region(x) for each in part if each.effectiveness < 0]))


def _halves(points: Floats) -> tuple[Floats, Floats]:
    """A whole outline as two sides, each upward from its middle and as if to starboard."""
    y, z = points.T
    if np.ptp(y) == 0:
        return points, points * [-1, 1]
    ring = points if (y * np.roll(z, -1) - z * np.roll(y, -1)).sum() >= 0 else points[::-1]
    middle = 0.0 if y.min() < 0 < y.max() else (y.min() + y.max()) / 2
    walked: list[Floats] = []
    for here, after in zip(ring, np.roll(ring, -1, axis=0), strict=True):
        if (here != after).any():
            walked.append(here)
        if (here[0] - middle) * (after[0] - middle) < 0:
            walked.append(np.array([middle, here[1] + (after - here)[1] * (middle - here[0]) / (after - here)[0]]))
    ring = np.array(walked)
    crossings = np.flatnonzero(ring[:, 0] == middle)
    keel, top = crossings[ring[crossings, 1].argmin()], crossings[ring[crossings, 1].argmax()]
    ring, top = np.roll(ring, -keel, axis=0), (top - keel) % len(ring)
    return ring[: top + 1], np.concatenate([ring[top:], ring[:1]])[::-1] * [-1, 1]


class _Lines:
    def __init__(self, path: Path) -> None:
        self._path, self.number = path, 0
        if (text := read_text(path)).count("\n") > _MAX_LINES:
            raise InputError(path, f"more than the limit of {_MAX_LINES:,} lines. Export the hull alone.")
        self._rest: Iterator[str] = (line.strip() for line in io.StringIO(text))

    def refusal(self, problem: str) -> InputError:
        return InputError(self._path, f"line {self.number}: {problem}")

    def text(self) -> str:
        for line in self._rest:
            self.number += 1
            if not line.startswith("\\"):
                return line
        raise self.refusal(f"the file ends before its closing ****. {_FIX}")

    def name(self) -> str:
        return self.text().partition("\\")[0].strip()

    def figures(self, count: int) -> Floats:
        line = self.text()
        try:
            figures = np.array([float(word) for word in line.replace(",", " ").split()[:count]])
        except ValueError:
            figures = np.empty(0)
        if len(figures) < count or not (np.abs(figures) < 1e7).all():
            raise self.refusal(f"{line!r:.40} should hold {count} numbers. {_FIX}")
        return figures

    def count(self, figure: float, least: int) -> range:
        if not least <= figure <= _MAX_COUNT or figure % 1:
            raise self.refusal(f"{figure:g} should be a count from {least} to {_MAX_COUNT:,}. {_FIX}")
        return range(int(figure))

    def one_of(self, known: dict[str, _Named]) -> _Named:
        if (name := self.name()) not in known:
            raise self.refusal(f"{name!r:.40} is not defined above. {_FIX}")
        return known[name]


def _displacers(path: Path) -> tuple[dict[str, list[_Component]], int]:
    """The parts that give buoyancy, and how many others there are."""
    lines = _Lines(path)
    shapes: dict[str, _Cuts] = {}
    components: dict[str, _Component] = {}
    parts: dict[str, list[_Component]] = {}
    others = 0
    # Lines between the records are passed over: shell thicknesses, sounding tubes and critical points.
    while (mark := lines.text()) != "****":
        if mark == "*":
            name = lines.name()
            shapes[name] = _cuts(lines)
        elif mark == "**":
            name, (side,), (effectiveness,), shift = lines.name(), lines.figures(1), lines.figures(1), lines.figures(3)
            components[name] = _Component(name, int(side), float(effectiveness), shift, lines.one_of(shapes))
        elif mark == "***":
            name, _fluid, (kind,) = lines.name(), lines.text(), lines.figures(1)
            _density, _reference_point = lines.text(), lines.text()
            part = [lines.one_of(components) for _ in lines.count(lines.figures(1)[0], 1)]
            if kind == _DISPLACER:
                parts[name] = part
            others += kind != _DISPLACER
    _require_usable(path, [component for part in parts.values() for component in part])
    return parts, others


def _cuts(lines: _Lines) -> _Cuts:
    cuts: _Cuts = []
    for _ in lines.count(lines.figures(1)[0], 2):
        x, points = lines.figures(2)
        if cuts and x <= cuts[-1][0]:
            raise lines.refusal(f"the sections are not in rising order of x. {_FIX}")
        cuts.append((float(x), np.array([lines.figures(2) for _ in lines.count(points, 1)])))
    return cuts


def _require_usable(path: Path, components: list[_Component]) -> None:
    if not any(component.effectiveness > 0 for component in components):
        raise InputError(path, "no part gives buoyancy. Make the hull a displacer part, of type 1.")
    if len(components) > MAX_COMPONENTS:
        raise InputError(path, f"more than the limit of {MAX_COMPONENTS} buoyant components. Join or remove some.")
    if sum(len(points) for component in components for _, points in component.cuts) > _MAX_LINES:
        raise InputError(path, f"its components unfold to more than the limit of {_MAX_LINES:,} points. Use fewer.")
    for component in components:
        if component.effectiveness and abs(abs(component.effectiveness) - 1) > 0.02:
            problem = f"component {component.name!r} has an effectiveness of {component.effectiveness:g}"
            raise InputError(path, f"{problem}, but a space is either watertight or not. Make it 1, -1 or 0.")
