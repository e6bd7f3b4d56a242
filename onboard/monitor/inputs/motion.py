"""Whether she moves, by whatever says so. It is the witness against a sensor that stands still."""

import math

from onboard.physics import KNOT_M_S

_GPS_UNDER_WAY_KN = 1.5
_LOG_UNDER_WAY_KN = 4.0  # less may be the tide running past a moored boat
_ROLLS_DEG = 3.0
_RUN_S = 30.0  # long enough for her run to exceed the scatter of a fix
_DEGREE_M = 111_120.0


class Motion:
    def __init__(self) -> None:
        self.has_speed = False  # by her GPS or her log
        self.is_moving = False  # or her fix moves, or she rolls
        self.under_way_s = -math.inf  # when she last was
        self._mark: tuple[float, tuple[float, float]] | None = None
        self._has_run = False

    def update(
        self, ground_kn: float, water_kn: float, position_deg: tuple[float, float] | None, roll_deg: float, now_s: float
    ) -> None:
        """The roll is from side to side."""
        self._follow(position_deg, now_s)
        self.has_speed = ground_kn >= _GPS_UNDER_WAY_KN or water_kn >= _LOG_UNDER_WAY_KN
        self.is_moving = self.has_speed or self._has_run or roll_deg >= _ROLLS_DEG
        if self.has_speed or self._has_run:
            self.under_way_s = now_s

    def _follow(self, position_deg: tuple[float, float] | None, now_s: float) -> None:
        if position_deg is None:
            self._mark, self._has_run = None, False
        elif self._mark is None:
            self._mark = now_s, position_deg
        elif (run_s := now_s - self._mark[0]) >= _RUN_S / 2:
            (north_deg, east_deg), (from_north_deg, from_east_deg) = position_deg, self._mark[1]
            across_deg = math.remainder(east_deg - from_east_deg, 360) * math.cos(math.radians(north_deg))
            run_m = _DEGREE_M * math.hypot(north_deg - from_north_deg, across_deg)
            has_run = run_m >= _GPS_UNDER_WAY_KN * KNOT_M_S * _RUN_S
            if has_run or run_s >= _RUN_S:
                self._mark, self._has_run = (now_s, position_deg), has_run
