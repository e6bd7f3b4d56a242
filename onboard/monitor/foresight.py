"""Whether she would pass on the way home, and in the water that she is heading for."""

import math

from onboard.advice.situation import homeward
from onboard.criteria.assessment import Assessment, assess
from onboard.grounds.chart import Ground
from onboard.grounds.names import ground_name
from onboard.monitor.aboard import is_much_the_same
from onboard.monitor.alerts import Signal
from onboard.monitor.whereabouts import Whereabouts
from onboard.words.phrases import Figure, Words

_EVERY_S = 2.0
_REAL_CHANGE, _NOISE_WAITS_S = 4.0, 10.0  # the first is in times the noise


class Foresight:
    def __init__(self, whereabouts: Whereabouts, arrival_percent: float) -> None:
        self.homeward: Assessment | None = None
        self.ahead: Assessment | None = None
        self.signals: dict[str, Signal] = {}
        self._whereabouts, self._arrival_percent = whereabouts, arrival_percent
        self._of: Assessment | None = None
        self._updated_s = self._of_s = -math.inf

    def update(self, now: Assessment, now_s: float) -> None:
        if now_s - self._updated_s < _EVERY_S:
            return
        self._updated_s, looseness = now_s, _REAL_CHANGE if now_s - self._of_s < _NOISE_WAITS_S else 1.0
        if self._of is None or not is_much_the_same(self._of, now, looseness):
            stages = homeward(now.vessel, now.loading, self._arrival_percent)
            self.homeward = min(
                (assess(now.vessel, stage, now.ground, now.wind_m_s) for stage in stages), key=lambda a: a.margin
            )
            self._of, self._of_s, self.ahead = now, now_s, None
            reason = Words("With her fuel burnt:"), self.homeward.tightest.in_words()
            self.signals["homeward"] = Signal(reason, self.homeward.margin)
        self.signals.pop("ahead", None)
        if stricter := self._whereabouts.stricter_ahead():
            self.signals["ahead"] = self._there(now, *stricter)

    def _there(self, now: Assessment, ground: Ground, in_s: float) -> Signal:
        if self.ahead is None or self.ahead.ground != ground:
            self.ahead = assess(now.vessel, now.loading, ground, now.wind_m_s)
        minutes = Figure(max(math.ceil(in_s / 60) - 1, 1), "min", 0)
        place = Words("{ground}, in {minutes}:", ground=ground_name(ground.name), minutes=minutes)
        return Signal((place, self.ahead.tightest.in_words()), self.ahead.margin)
