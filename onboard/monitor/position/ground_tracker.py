"""Which ground she is on, which she is heading for, and where there is shelter."""

import math
from collections import deque

from onboard.advice.situation import Shelter
from onboard.grounds.chart import Chart
from onboard.grounds.ground import OPEN_WATER_CMO, Ground, unknown_ground

_MILD_CHOICE_LASTS_S = 12 * 3600.0  # so that yesterday's ria cannot follow her out to sea
_TRACK_SHARE = 0.05  # of the time looked ahead: her course is that of this much of her past track
_POINTS_AHEAD = 20
_REMEASURE_DEG = 0.003
_NEAR_SHELTER_NM = 50.0


class GroundTracker:
    """Her recent track, the ground that it puts her on, and the skipper's own choice."""

    def __init__(self, chart: Chart, dwell_s: float, look_ahead_s: float) -> None:
        self._chart, self._dwell_s, self._look_ahead_s = chart, dwell_s, look_ahead_s
        self.distances_nm: dict[str | None, float] = {}  # to each ground; empty without a position
        self._measured_from_deg = math.inf, math.inf
        self._track: deque[tuple[float, float, float]] = deque()  # time, latitude, longitude
        self._by_position: Ground | None = None  # None without a position
        self._milder_since_s: float | None = None
        self._looked_up: tuple[tuple[float, float], Ground] | None = None
        self.chosen: Ground | None = None
        self._chosen_s = 0.0

    def choose(self, ground: Ground | None, now_s: float) -> None:
        self.chosen, self._chosen_s = ground, now_s

    def update(self, position_deg: tuple[float, float] | None, now_s: float) -> None:
        if self.chosen and self.chosen.cmo < OPEN_WATER_CMO and now_s - self._chosen_s > _MILD_CHOICE_LASTS_S:
            self.chosen = None
        if position_deg is None:
            self._by_position = self._milder_since_s = None
            self.distances_nm, self._measured_from_deg = {}, (math.inf, math.inf)
            self._track.clear()
            return
        self._follow(position_deg, now_s)
        if self._looked_up is None or self._looked_up[0] != position_deg:
            self._looked_up = position_deg, self._chart.at(*position_deg) or unknown_ground()
        here, held = self._looked_up[1], self._by_position or unknown_ground()
        if self._milder_since_s is None:
            self._milder_since_s = now_s
        if here.cmo >= held.cmo or now_s - self._milder_since_s >= self._dwell_s:
            held, self._milder_since_s = here, None
        self._by_position = held
        # Once she is seen outside the chosen ground, losing the position must not bring its milder CMO back.
        if self.chosen and here.cmo > self.chosen.cmo:
            self.chosen = None

    @property
    def ground(self) -> Ground:
        return self.chosen or self._by_position or unknown_ground()

    @property
    def is_in_shelter(self) -> bool:
        """By her latest fix alone."""
        return bool(self._by_position and self._looked_up and self._looked_up[1].cmo < OPEN_WATER_CMO)

    def contradicts(self, ground: Ground) -> bool:
        """Whether her position puts her somewhere stricter."""
        return bool(self._by_position and self._looked_up and self._looked_up[1].cmo > ground.cmo)

    def stricter_ahead(self) -> tuple[Ground, float] | None:
        """The strictest ground on her present course, if it is stricter than this, and the seconds to it."""
        if (
            not self._track
            or (lasted_s := self._track[-1][0] - self._track[0][0]) <= _TRACK_SHARE * self._look_ahead_s / 2
        ):
            return None
        if self.ground.cmo >= max(OPEN_WATER_CMO, *(ground.cmo for ground in self._chart.grounds)):
            return None
        (_, *first_deg), (_, *last_deg) = self._track[0], self._track[-1]
        found = []
        for point in range(1, _POINTS_AHEAD + 1):
            in_s = self._look_ahead_s * point / _POINTS_AHEAD
            there_deg = (
                last + (last - first) * in_s / lasted_s for first, last in zip(first_deg, last_deg, strict=True)
            )
            found.append((self._chart.at(*there_deg) or unknown_ground(), in_s))
        strictest = max(found, key=lambda pair: pair[0].cmo)
        return strictest if strictest[0].cmo > self.ground.cmo else None

    def shelters(self) -> tuple[Shelter, ...]:
        """The nearest ground of each milder CMO, nearest first."""
        milder = [ground for ground in self._chart.grounds if ground.cmo < self.ground.cmo]
        nearest: dict[float, Shelter] = {}
        for ground in sorted(milder, key=lambda ground: self.distances_nm.get(ground.name, 0.0)):
            if (distance_nm := self.distances_nm.get(ground.name)) is None or distance_nm <= _NEAR_SHELTER_NM:
                nearest.setdefault(
                    ground.cmo, Shelter(ground, distance_nm and round(distance_nm, int(distance_nm < 10)))
                )
        return tuple(nearest.values())

    def _follow(self, position_deg: tuple[float, float], now_s: float) -> None:
        self._track.append((now_s, *position_deg))
        while now_s - self._track[0][0] > _TRACK_SHARE * self._look_ahead_s:
            self._track.popleft()
        if math.dist(position_deg, self._measured_from_deg) > _REMEASURE_DEG:
            self._measured_from_deg = position_deg
            self.distances_nm = self._chart.distances_nm(*position_deg)
