"""The mean heel that neither her loading, the wind nor a turn explains."""

import cmath
import math
from collections import deque

from onboard.monitor.evidence.first_heel import FirstHeel
from onboard.monitor.evidence.loll import Loll
from onboard.monitor.evidence.span import Span
from onboard.monitor.evidence.steady import Steadied
from onboard.monitor.inputs.filters import Mean, Window
from onboard.monitor.inputs.readings import Readings
from onboard.physics import GRAVITY_M_S2, KNOT_M_S
from onboard.unrecorded.response import Response
from onboard.vessel.schema import VesselFile

_MEAN_S, _LAG_S = 6.0, 22.0  # after the sensor's own mean; and how long the two remember a lift or a turn
_DOUBT_DEG, _SLACK_DEG, _ENDS_AT = 0.8, 0.4, 0.6  # once it is found, it ends at this share of the doubt
_GUSTS_DEG, _LONG_MEAN_S = 0.3, 120.0  # gusts and groups of waves move her so far about her long mean
_WANDER_DEG, _WANDER_A_ROLL, _STEADIED_S = 0.5, 0.17, 30.0  # the second is of her root-mean-square roll
_LASTS_S = 12.0
_CREW_T, _CREW_SHARE = 0.25, 0.008  # or that share of her weight, if it is more
_KEEPS_PACE_FROUDE, _THROWN_DEG = 0.25, 1.5
_WIND_SHARES = 0.5, 0.9, 1.3  # of the IS Code's wind lever: the least, the likeliest and the most
_UNMEASURED_WIND_M_S = 12.0
_TURN_LOOKS, _LEAST_TURN_RAD_S = 8, math.radians(0.5)


class HeelEvidence:
    """It is to be updated about once a second. Without a sensor, it stays as it was."""

    def __init__(self, spec: VesselFile) -> None:
        self.unexplained_deg = 0.0  # to starboard; 0 while it is within doubt
        self.is_live = False
        self.first, self.loll = FirstHeel(), Loll()
        self._spec, self._roll_deg2 = spec, Mean(_LONG_MEAN_S / 2)
        self._measured, self._short, self._long = Window(_MEAN_S), Window(_STEADIED_S), Window(_LONG_MEAN_S)
        self._beyond, self._lately = Window(_LASTS_S), Window(_LASTS_S)
        self._listed, self._wind, self._turned = Window(_LAG_S), Window(_LAG_S), Window(_LAG_S)
        self._steadied = Steadied(_STEADIED_S)
        self._heading = Mean(2.0)
        self._headings: deque[tuple[float, complex]] = deque(maxlen=_TURN_LOOKS)

    @property
    def grown_deg(self) -> float:
        """Her unexplained heel, taken from how she first lay and not from upright."""
        grown_deg = round(self.unexplained_deg - self.first.heel_deg, 1)
        return grown_deg if grown_deg * self.unexplained_deg > 0 else 0.0

    @property
    def worst_deg(self) -> float:
        return max(self.unexplained_deg, self.grown_deg, key=abs)

    def update(self, readings: Readings, response: Response, allowed_deg: Span, now_s: float) -> None:
        """`allowed_deg` is a change of her list that is accounted for elsewhere."""
        self._listed.add(now_s, response.list_deg)
        likeliest_deg, wind_deg = self._wind_heel_deg(readings, response, now_s)
        turn_deg = self._turning_heel_deg(readings, response, now_s)
        if (heel_deg := readings.value("roll")) is None or readings.sensors["roll"].settled_share < 1:
            self.is_live, self._measured = False, Window(_MEAN_S)
            return
        self._measured.add(now_s, heel_deg)
        self.is_live = self._measured.filled(now_s) == 1
        if not self.is_live:
            return
        passing_deg = Span(*self._listed.extremes(now_s)).plus(turn_deg)
        if readings.sensors["wind"].health.faulty:
            passing_deg, wind_deg = passing_deg.plus(wind_deg), Span()
        roll_deg2 = self._roll_deg2.add(now_s, ((readings.sensors["roll"].latest or 0.0) - heel_deg) ** 2).real
        wander_deg = max(_WANDER_DEG, _WANDER_A_ROLL * math.sqrt(roll_deg2))
        last_deg = allowed_deg.with_beyond(self.unexplained_deg) + likeliest_deg
        heel_deg = passing_deg.leaves(mean_deg := self._measured.mean(now_s), last_deg)
        # Any wind that she may have decides whether there is a weight. The likeliest wind decides how much.
        is_found = self._is_found(allowed_deg.plus(wind_deg).beyond(heel_deg), wander_deg, now_s)
        self._follow(allowed_deg.beyond(heel_deg - likeliest_deg), is_found, wander_deg, now_s)
        left_deg = mean_deg - response.list_deg - likeliest_deg
        self.first.update(left_deg, bool(self.unexplained_deg), readings.heading_deg, response.list_deg, now_s)
        self._look_for_loll(left_deg, passing_deg, readings.value("speed"), response, now_s)

    def _is_found(self, beyond_deg: float, wander_deg: float, now_s: float) -> bool:
        """What one slow wave could give must last before it counts."""
        self._beyond.add(now_s, beyond_deg)
        if self.unexplained_deg:
            return abs(beyond_deg) > _ENDS_AT * _DOUBT_DEG
        low_deg, high_deg = self._beyond.extremes(now_s)
        return max(low_deg, -high_deg, abs(beyond_deg) - wander_deg) > _DOUBT_DEG

    def _follow(self, heel_deg: float, is_found: bool, wander_deg: float, now_s: float) -> None:
        for window in (self._short, self._long):
            window.add(now_s, heel_deg)
        long_deg, last_deg = self._long.mean(now_s), self.unexplained_deg
        if abs(self._short.mean(now_s) - long_deg) < _GUSTS_DEG:  # it stands, so the long mean is the better
            heel_deg = long_deg + Span(-_GUSTS_DEG, _GUSTS_DEG).beyond(heel_deg - long_deg)
        found_deg = heel_deg if is_found else 0.0
        next_deg = self._steadied.next(last_deg, found_deg, wander_deg, _SLACK_DEG, now_s)
        # On her way from one side to the other she passes upright, and is no better for it. So a fall must last.
        self._lately.add(now_s, abs(found_deg))
        size_deg = max(abs(next_deg), min(abs(last_deg), self._lately.extremes(now_s)[1]))
        self.unexplained_deg = round(math.copysign(size_deg, next_deg or last_deg), 1) + 0.0

    def _look_for_loll(
        self, heel_deg: float, passing_deg: Span, speed_kn: float | None, response: Response, now_s: float
    ) -> None:
        crew_share = max(_CREW_T / response.displacement_t, _CREW_SHARE)
        pace_m_s = _KEEPS_PACE_FROUDE * math.sqrt(GRAVITY_M_S2 * self._spec.lpp_m)
        may_keep_pace = speed_kn is None or speed_kn * KNOT_M_S > pace_m_s
        may_be_thrown = may_keep_pace or passing_deg.high - passing_deg.low > _THROWN_DEG
        self.loll.update(heel_deg, response.heel_by_deg(crew_share * self._spec.beam_m / 2), may_be_thrown, now_s)

    def _wind_heel_deg(self, readings: Readings, response: Response, now_s: float) -> tuple[float, Span]:
        wind_m_s, from_deg, heading_deg = readings.value("wind"), readings.value("wind_from"), readings.heading_deg
        if wind_m_s is None or from_deg is None or heading_deg is None:
            most_deg = response.wind_deg_s2_m2 * (_UNMEASURED_WIND_M_S if wind_m_s is None else wind_m_s) ** 2
            self._wind = Window(_LAG_S)
            return 0.0, Span(-most_deg, most_deg)
        true_wind = cmath.rect(wind_m_s, math.radians(from_deg - heading_deg))
        apparent_m_s = abs(true_wind + (readings.value("speed") or 0.0) * KNOT_M_S)
        self._wind.add(now_s, -response.wind_deg_s2_m2 * true_wind.imag * apparent_m_s)
        least_deg, likeliest_deg, most_deg = (share * self._wind.mean(now_s) for share in _WIND_SHARES)
        return likeliest_deg, Span.over(least_deg, most_deg)

    def _turning_heel_deg(self, readings: Readings, response: Response, now_s: float) -> Span:
        """Her rudder may heel her inwards first, and a pendulum in the sensor swings outwards."""
        speed_m_s, turn_rad_s = (readings.value("speed") or 0.0) * KNOT_M_S, 0.0
        if readings.heading_deg is not None:
            self._headings.append((now_s, self._heading.add(now_s, cmath.rect(1, math.radians(readings.heading_deg)))))
            (then_s, then), (_, now) = self._headings[0], self._headings[-1]
            turn_rad_s = cmath.phase(now * then.conjugate()) / max(now_s - then_s, _TURN_LOOKS / 2)
        turn_rad_s *= abs(turn_rad_s) >= _LEAST_TURN_RAD_S
        swung_deg = -math.degrees(speed_m_s * turn_rad_s / GRAVITY_M_S2)
        self._turned.add(now_s, response.turning_heel_deg(speed_m_s, turn_rad_s) + swung_deg)
        least_deg, most_deg = self._turned.extremes(now_s)
        return Span.over(0.0, least_deg, most_deg, -least_deg / 2, -most_deg / 2)
