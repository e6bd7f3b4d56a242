"""Measures the sea by her own motions, again and again."""

import math
from functools import partial

from onboard.criteria.assessment import Stability
from onboard.monitor.inputs.readings import Readings
from onboard.monitor.jobs.queue import Job
from onboard.monitor.jobs.work import measure_the_sea
from onboard.sea.following import Follower
from onboard.sea.motions import LEAST_S, WINDOW_S, Motions, SeriesLog
from onboard.sea.wave_buoy import MeasuredSea

_EVERY_S, _COURSE_EVERY_S = 120.0, 5.0
_FIRST_WITHIN_S, _SILENT_S = 600.0, 10.0
_HEADING_SHARE = 0.7  # of the time: with less, nobody knows how she lay to the waves


class SeaMeter:
    """The last half hour of her motions, and the latest sea that they have shown."""

    def __init__(self) -> None:
        self.measured: MeasuredSea | None = None
        self.from_deg: float | None = None
        self.off_bow_deg: float | None = None  # where she has had no heading at all
        self.reversed_odds = 0.0
        self._logs = {feed: SeriesLog() for feed in ("heave", "acceleration", "pitch", "roll")}
        self._speed, self._heading = SeriesLog(), SeriesLog()
        self._first_s = math.inf
        self._heard_s = self._steered_s = self._tried_s = -math.inf

    def is_starting(self, now_s: float) -> bool:
        """Her first figure is on its way."""
        return not self.measured and now_s - self._heard_s < _SILENT_S and now_s - self._first_s < _FIRST_WITHIN_S

    def update(self, readings: Readings, now_s: float) -> None:
        if readings.sensors["heave"].samples or readings.sensors["acceleration"].samples:
            self._first_s, self._heard_s = min(self._first_s, now_s), now_s
        elif now_s - self._heard_s > _SILENT_S:
            return
        for feed, log in self._logs.items():
            log.extend(readings.sensors[feed].samples)
        if now_s - self._steered_s >= _COURSE_EVERY_S:
            self._steered_s = now_s
            for log, value in ((self._speed, readings.value("speed")), (self._heading, readings.heading_deg)):
                log.extend([] if value is None else [(now_s, value)])
            for log in (*self._logs.values(), self._speed, self._heading):
                log.forget_before(now_s - WINDOW_S)

    def job(self, stability: Stability, wind_from_deg: float | None, now_s: float) -> Job[MeasuredSea | None] | None:
        length_s = max(self._logs["heave"].length_s, self._logs["acceleration"].length_s)
        if length_s < LEAST_S or now_s - self._tried_s < _EVERY_S or self._heard_s <= self._tried_s:
            return None
        self._tried_s = now_s
        motions = Motions(*(log.series() for log in (*self._logs.values(), self._speed, self._heading)))
        steered = len(motions.heading_deg.times_s) * _COURSE_EVERY_S / length_s
        has_heading = steered >= _HEADING_SHARE

        def deliver(found: MeasuredSea | None, _: float) -> None:
            if found:
                self.measured, self.reversed_odds = found, found.reversed_odds
                self.from_deg = found.from_deg if has_heading else None
                self.off_bow_deg = None if steered or found.from_deg is None else math.remainder(found.from_deg, 360)

        wind_from_deg = wind_from_deg if has_heading else None
        return Job(partial(measure_the_sea, motions, _follower(stability), wind_from_deg, self.reversed_odds), deliver)


def _follower(stability: Stability) -> Follower:
    form, calm = stability.form, stability.calm
    mean_draught_m = form.volume_m3 / max(calm.immersed.waterplane_m2, 0.1 * form.length_m * form.beam_m)
    return Follower(form.waterline_length_m, form.beam_m, mean_draught_m, form.roll_period_s(calm.gm_m))
