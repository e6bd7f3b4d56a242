"""The figures of a trip report, as points for the template's SVG. A unit is a millimetre, and y runs down the page."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
import shapely

from onboard.criteria.check import State
from onboard.grounds.chart import Chart
from onboard.grounds.ground import OPEN_WATER_CMO
from onboard.grounds.names import ground_name
from onboard.monitor.position.trip_detector import Position
from onboard.report.axes import multiples, round_step
from onboard.report.page import Fields
from onboard.report.timeline import Sample, Timeline
from onboard.words.translator import Translator

WIDTH, MAP_HEIGHT = 170.0, 84.0
Point = tuple[float, float]
_FINEST = 0.25  # no printer shows more
_LEAST_MAP_NM, _MARK_WIDTH = 1.0, 4.6
_TICKS_S = (10, 30, 60, 300, 600, 1800, 3600, 7200, 14400, 21600, 43200, 86400)


def _points(points: Iterable[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _apart(marks: Iterable[tuple[int, Point]]) -> list[tuple[str, Point]]:
    """A number that would lie on an earlier one only adds a + to it."""
    shown: dict[Point, str] = {}
    for number, point in marks:
        under = next((other for other in shown if math.dist(point, other) < _MARK_WIDTH), None)
        shown[under or point] = shown[under].rstrip("+") + "+" if under else str(number)
    return [(label, point) for point, label in shown.items()]


class _Map:
    def __init__(self, positions: Sequence[Position]) -> None:
        self._east_of_deg = positions[0][1]  # so that a track may cross 180°
        north, east = np.array([(north, self._unwrapped(east)) for north, east in positions]).T
        self._north_deg, self._east_deg = (north.min() + north.max()) / 2, (east.min() + east.max()) / 2
        self._squeeze = max(math.cos(math.radians(self._north_deg)), 0.01)
        tall_nm, wide_nm = max(60 * np.ptp(north), _LEAST_MAP_NM), max(60 * np.ptp(east) * self._squeeze, _LEAST_MAP_NM)
        self.mm_a_nm = float(0.8 * min(MAP_HEIGHT / tall_nm, WIDTH / wide_nm))

    def at(self, position: Position) -> Point:
        east_nm = 60 * self._squeeze * (self._unwrapped(position[1]) - self._east_deg)
        return WIDTH / 2 + self.mm_a_nm * east_nm, MAP_HEIGHT / 2 - self.mm_a_nm * 60 * (position[0] - self._north_deg)

    def parallels(self) -> list[tuple[float, str]]:
        angles_deg = self._graticule(self._north_deg, MAP_HEIGHT / self.mm_a_nm / 60)
        return [(self.at((each, self._east_deg))[1], _angle(each, "NS")) for each in angles_deg]

    def meridians(self) -> list[tuple[float, str]]:
        angles_deg = self._graticule(self._east_deg, WIDTH / self.mm_a_nm / 60 / self._squeeze)
        return [(self.at((self._north_deg, each))[0], _angle((each + 180) % 360 - 180, "EW")) for each in angles_deg]

    def _graticule(self, middle_deg: float, span_deg: float) -> list[float]:
        step_min = next((step for step in (1, 2, 5, 10, 20, 30, 60, 120, 300) if 60 * span_deg / step <= 6), 1800)
        return multiples(step_min / 60, middle_deg - 0.47 * span_deg, middle_deg + 0.47 * span_deg)

    def _unwrapped(self, east_deg: float) -> float:
        return self._east_of_deg + (east_deg - self._east_of_deg + 180) % 360 - 180


def _angle(angle_deg: float, sides: str) -> str:
    degrees, minutes = divmod(round(abs(angle_deg) * 60), 60)
    return f"{degrees}°{minutes:02}′{sides[angle_deg < 0]}"


def track(translator: Translator, samples: list[Sample], alerts_s: list[float], chart: Chart) -> Fields | None:
    if not (fixes := [(sample.at_s, sample.position) for sample in samples if sample.position]):
        return None
    drawn = _Map([position for _, position in fixes])
    times_s, scale_nm = [at_s for at_s, _ in fixes], round_step(15 / drawn.mm_a_nm)
    nearest = (min(int(np.searchsorted(times_s, at_s)), len(fixes) - 1) for at_s in alerts_s)
    return {
        "grounds": list(_grounds(translator, drawn, chart)),
        "parallels": drawn.parallels(),
        "meridians": drawn.meridians(),
        "legs": sorted(_legs(drawn, samples), key=lambda leg: State(leg[0]).gravity),
        "ends": [drawn.at(fixes[end][1]) for end in (0, -1)],
        "marks": _apart((number, drawn.at(fixes[index][1])) for number, index in enumerate(nearest, 1)),
        "scale": (
            scale_nm * drawn.mm_a_nm,
            translator.say("{distance} miles", distance=translator.number(f"{scale_nm:g}")),
        ),
    }


def _legs(drawn: _Map, samples: list[Sample]) -> Iterator[tuple[str, str]]:
    """Each in the state that she was in, and broken where she had no position."""
    for _, run in itertools.groupby(samples, lambda sample: (sample.run, bool(sample.position))):
        points = [(sample.state, drawn.at(sample.position)) for sample in run if sample.position]
        for state, pairs in itertools.groupby(itertools.pairwise(points + points[-1:]), lambda pair: pair[0][0]):
            legs = list(pairs)
            line = shapely.LineString([legs[0][0][1], *(end for _, (_, end) in legs)])
            yield state, _points(shapely.get_coordinates(line.simplify(_FINEST)).tolist())


def _grounds(translator: Translator, drawn: _Map, chart: Chart) -> Iterator[Fields]:
    """The sheltered ones, which are all that the logbook knows of the coast."""
    for ground, outline in chart.areas:
        placed = shapely.transform(outline, lambda points: np.array([drawn.at((y, x)) for x, y in points]))
        seen = shapely.clip_by_rect(placed, 0, 0, WIDTH, MAP_HEIGHT)
        if ground.cmo < OPEN_WATER_CMO and seen.area:
            middle = seen.representative_point()
            yield {
                "outlines": [_points(shapely.get_coordinates(part).tolist()) for part in shapely.get_parts(seen)],
                "name": translator.text(ground_name(ground.name)) * (seen.area > 300),
                "at": (min(max(middle.x, 14), WIDTH - 14), middle.y),
            }


def _across(timeline: Timeline, at_s: float) -> float:
    return WIDTH * at_s / max(timeline.lasts_s, 1.0)


def time_axis(timeline: Timeline, alerts_s: list[float]) -> Fields:
    lasts_s, began = timeline.lasts_s, None if timeline.jumps else timeline.began
    step_s = next((step for step in _TICKS_S if lasts_s / step <= 9), 86400 * math.ceil(lasts_s / 9 / 86400))
    day_s = (began - began.replace(hour=0, minute=0, second=0, microsecond=0)).total_seconds() if began else 0.0
    ticks_s = [each - day_s for each in multiples(step_s, day_s, day_s + 0.98 * lasts_s)]
    states = []
    for (_, state), pairs in itertools.groupby(timeline.holding(), lambda pair: (pair[0].run, pair[0].state)):
        held = list(pairs)
        states.append((state, _across(timeline, held[0][0].at_s), _across(timeline, held[-1][1])))
    return {
        "ticks": [(_across(timeline, at_s), timeline.when(at_s + 0.001, seconds=step_s < 60)) for at_s in ticks_s],
        "states": sorted(states, key=lambda each: State(each[0]).gravity),
        "marks": _apart((number, (_across(timeline, at_s), 0.0)) for number, at_s in enumerate(alerts_s, 1)),
    }


def plot(
    translator: Translator,
    timeline: Timeline,
    values: Callable[[Sample], Sequence[float | None]],
    height: float,
    including: Sequence[float] = (),
) -> Fields:
    """A sample's last value holds until the next. Each column keeps its extremes, so that no short lift is lost."""
    runs = [
        [
            (_across(timeline, at_s), value)
            for sample, until_s in run
            for at_s, value in [*((sample.at_s, each) for each in values(sample)), (until_s, values(sample)[-1])]
            if value is not None
        ]
        for _, run in itertools.groupby(timeline.holding(), lambda pair: pair[0].run)
    ]
    known = [*including, *(value for run in runs for _, value in run)] or [0.0]
    step = round_step(max((max(known) - min(known)) / (height / 8), 0.01))
    low, high = step * math.floor(min(known) / step), step * (math.floor(max(known) / step) + 1)

    def down(value: float) -> float:
        return height * (high - value) / (high - low)

    def outline(run: list[Point]) -> Iterator[Point]:
        for _, group in itertools.groupby(run, lambda point: point[0] // _FINEST):
            column = list(group)
            extremes = {column[-1], *(pick(column, key=lambda point: point[1]) for pick in (min, max))}
            yield from ((x, down(value)) for x, value in column if (x, value) in extremes)

    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
    return {
        "height": height,
        "down": down,
        "ticks": [(down(value), translator.figure(value, "", decimals)) for value in multiples(step, low, high)],
        "lines": [_points(outline(run)) for run in runs],
    }
