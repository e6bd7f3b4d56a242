"""A drawing on numbered axes, for a template's SVG. A unit is a millimetre, and y runs down the page."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from numpy.typing import ArrayLike

from onboard.physics import Floats

_FINEST, _LABEL, _LETTER = 0.05, 3.2, 1.6


def round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)


def multiples(step: float, low: float, high: float) -> list[float]:
    return [step * count for count in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


class Drawing:
    """Axes that hold all the points, and what is drawn on them. With `stretch`, y is to that scale of x."""

    def __init__(self, title: str, points: ArrayLike, width: float, height: float, stretch: float | None) -> None:
        low, high = np.min(points, axis=0), np.max(points, axis=0)
        span = np.maximum(high - low, 0.02) * 1.1
        self._scale = np.array([width, height]) / span
        if stretch:
            self._scale = np.array([1, stretch]) * min(self._scale / [1, stretch])
        self.title, self.width, self.height = title, width, float(span[1] * self._scale[1])
        self._low = (low + high - [width, self.height] / self._scale) / 2
        self.paths: list[tuple[str, str]] = []
        self.dots: list[tuple[str, float, float]] = []
        self.labels: list[tuple[str, float, float]] = []
        self.y_runs_down = self.is_a_map = False

    def _at(self, points: ArrayLike) -> Floats:
        at = (np.asarray(points) - self._low) * self._scale
        return np.asarray((at if self.y_runs_down else at * [1, -1] + [0, self.height]).round(2))

    def has_room(self, point: ArrayLike) -> bool:
        """For a label at the end of a line."""
        return all(abs(self._at(point)[1] - y) > 0.7 * _LABEL for _, _, y in self.labels)

    def ticks(self, axis: int) -> Iterator[tuple[float, str]]:
        length = (self.width, self.height)[axis]
        step = round_step((11, 7)[axis] / self._scale[axis])
        low, high = self._low[axis], self._low[axis] + length / self._scale[axis]
        for value in multiples(step, low, high):
            yield float(self._at([value] * 2)[axis]), f"{value:g}"

    def lines(self, kind: str, lines: Sequence[ArrayLike]) -> None:
        drawn = [shapely.LineString(self._at(line)).simplify(_FINEST) for line in lines if np.size(line) > 2]
        self.paths.append((kind, " ".join("M" + " ".join(f"{x:g},{y:g}" for x, y in each.coords) for each in drawn)))

    def box(self, kind: str, extents: Floats) -> None:
        (left, right), (bottom, top) = extents
        self.lines(kind, [[(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]])

    def dot(self, kind: str, point: ArrayLike) -> None:
        x, y = self._at(point).tolist()
        self.dots.append((kind, x, y))

    def label(self, text: str, point: ArrayLike, beside: float = 0.0) -> None:
        """One that would lie on an earlier one joins it. A comma would read as a decimal one."""
        x, y = (self._at(point) + np.array([beside, 0])).tolist()
        for index, (earlier, *at) in enumerate(self.labels):
            if -_LETTER * (len(text) + 1) < x - at[0] < _LETTER * (len(earlier) + 1) and abs(y - at[1]) < 0.7 * _LABEL:
                self.labels[index] = (
                    f"{earlier}+{text}" if len(earlier) < 8 else earlier.rstrip("…") + "…",
                    at[0],
                    at[1],
                )
                return
        self.labels.append((text, x, y))
