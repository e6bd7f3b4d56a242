"""The mean heel that neither her loading, the wind nor a turn explains."""

import cmath
import math
from collections import deque

from onboard.monitor.evidence.span import Span
from onboard.monitor.evidence.steady import Steadied
from onboard.monitor.inputs.filters import Mean, Window
from onboard.monitor.inputs.readings import Readings
from onboard.physics import GRAVITY_M_S2, KNOT_M_S
from onboard.unrecorded.response import Response

_MEAN_S, _LAG_S = 6.0, 22.0  # after the sensor's own mean; and how long the two remember a lift or a turn
_DOUBT_DEG, _SLACK_DEG, _ENDS_AT = 0.8, 0.4, 0.6  # once it is found, it ends at this share of the doubt
_WANDER_DEG, _STEADIED_S = 0.5, 30.0
_WIND_SHARES = 0.5, 0.9, 1.3  # of the IS Code's wind lever: the least, the likeliest and the most
_UNMEASURED_WIND_M_S = 12.0
_TURN_LOOKS, _LEAST_TURN_RAD_S = 8, math.radians(0.5)


class HeelEvidence:
    """It is to be updated about once a second. Without a sensor, it stays as it was."""

    def __init__(self) -> None:
        self.unexplained_deg = 0.0  # to starboard; 0 while it is within doubt
        self.is_live = False
        self._measured = Window(_MEAN_S)
        self._listed, self._wind, self._turned = Window(_LAG_S), Window(_LAG_S), Window(_LAG_S)
        self._steadied = Steadied(_STEADIED_S)
        self._heading = Mean(2.0)
        self._headings: deque[tuple[float, complex]] = deque(maxlen=_TURN_LOOKS)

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
        if self.is_live:
            passing_deg = Span(*self._listed.extremes(now_s)).plus(turn_deg)
            if readings.sensors["wind"].health.faulty:
                passing_deg, wind_deg = passing_deg.plus(wind_deg), Span()
            last_deg = allowed_deg.with_beyond(self.unexplained_deg) + likeliest_deg
            heel_deg = passing_deg.leaves(self._measured.mean(now_s), last_deg)
            # Any wind that she may have decides whether there is a weight. The likeliest wind decides how much.
            doubt_deg = _DOUBT_DEG * (_ENDS_AT if self.unexplained_deg else 1.0)
            is_found = abs(allowed_deg.plus(wind_deg).beyond(heel_deg)) > doubt_deg
            found_deg = allowed_deg.beyond(heel_deg - likeliest_deg) if is_found else 0.0
            self.unexplained_deg = round(
                self._steadied.next(self.unexplained_deg, found_deg, _WANDER_DEG, _SLACK_DEG, now_s), 1
            )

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
