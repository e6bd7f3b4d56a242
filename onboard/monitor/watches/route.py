"""Whether she would pass on the way home, and in the water that she is heading for."""

import math

from onboard.advice.situation import homeward
from onboard.criteria.assessment import Assessment, assess
from onboard.grounds.ground import Ground
from onboard.grounds.names import ground_name
from onboard.monitor.alerts.board import Signal
from onboard.monitor.alerts.keys import AlertKey, SignalKey
from onboard.monitor.loading.tracker import REAL_CHANGE, is_much_the_same
from onboard.monitor.position.ground_tracker import GroundTracker
from onboard.monitor.watches.watch import Facts, Signals, Watch
from onboard.words.phrases import Figure, Phrase

_EVERY_S = 2.0
_NOISE_WAITS_S = 10.0


class RouteWatch(Watch):
    """Her assessments with the fuel burnt, and on the stricter ground ahead."""

    name = Phrase("The way ahead")

    def __init__(self, ground_tracker: GroundTracker, arrival_percent: float) -> None:
        self.homeward: Assessment | None = None
        self.ahead: Assessment | None = None
        self._homeward: Signal | None = None
        self._ground_tracker, self._arrival_percent = ground_tracker, arrival_percent
        self._of: Assessment | None = None
        self._updated_s = self._of_s = -math.inf

    def update(self, facts: Facts) -> Signals:
        now, now_s = facts.without_pull, facts.now_s
        if now is None or now_s - self._updated_s < _EVERY_S:
            return {}
        if now.margin < 0 and AlertKey.STABILITY_LOW not in facts.alerts:  # a new alarm goes out first
            return {}
        self._updated_s, looseness = now_s, REAL_CHANGE if now_s - self._of_s < _NOISE_WAITS_S else 1.0
        if self._of is None or not is_much_the_same(self._of, now, looseness):
            stages = homeward(now.vessel, now.loading, self._arrival_percent)
            self.homeward = min(
                (assess(now.vessel, stage, now.ground, now.wind_m_s) for stage in stages), key=lambda a: a.margin
            )
            self._of, self._of_s, self.ahead = now, now_s, None
            reason = Phrase("With her fuel burnt:"), self.homeward.tightest.in_words()
            self._homeward = Signal(reason, self.homeward.margin)
        stricter = self._ground_tracker.stricter_ahead()
        return {SignalKey.HOMEWARD: self._homeward, SignalKey.AHEAD: self._there(now, *stricter) if stricter else None}

    def _there(self, now: Assessment, ground: Ground, in_s: float) -> Signal:
        if self.ahead is None or self.ahead.ground != ground:
            self.ahead = assess(now.vessel, now.loading, ground, now.wind_m_s)
        minutes = Figure(max(math.ceil(in_s / 60) - 1, 1), "min", 0)
        place = Phrase("{ground}, in {minutes}:", ground=ground_name(ground.name), minutes=minutes)
        return Signal((place, self.ahead.tightest.in_words()), self.ahead.margin)
