"""One sensor: picks its readings out, converts, checks, filters and ages them."""

import bisect
import math
from enum import StrEnum

from onboard.monitor.feeds import Feed
from onboard.monitor.filters import Despiker, MovingMean
from onboard.monitor.settings import Sensor
from onboard.sensors import mqtt, scale
from onboard.sensors.payload import source_of
from onboard.sensors.reading import Reading
from onboard.sensors.units import UNIT_OF_QUANTITY, UNITS

_BAD_FOR_S = 2.0  # a burst of impossible readings shorter than this is only counted


class Health(StrEnum):
    ABSENT = "absent"  # not in the monitor file, and never heard
    WAITING = "waiting"
    OK = "ok"
    STALE = "stale"
    IMPOSSIBLE = "impossible"

    @property
    def faulty(self) -> bool:
        return self in (Health.STALE, Health.IMPOSSIBLE)


class Channel:
    def __init__(self, feed: Feed, sensor: Sensor, expected: bool, now_s: float) -> None:
        self.feed, self.sensor = feed, sensor
        self.health = Health.WAITING if expected else Health.ABSENT
        self.value: float | None = None  # smoothed; it stays as it was while the sensor is faulty
        self.latest: float | None = None  # despiked only
        self.good_at_s: float | None = None
        self.believed_at_s: float | None = None  # when the sample behind `value` came
        self.refused = 0
        self.remark: str | None = None  # why the last reading was refused
        self._started_s = now_s
        self._bad_in_a_row = 0
        self._source: tuple[str, str] | None = None
        self._start_afresh()

    def take(self, link: str, reading: Reading, now_s: float) -> None:
        if not self._is_mine(link, reading):
            return
        if self._source not in (None, (link, reading.source)) and not self._overdue(now_s):
            return  # two instruments never agree, so stay with one while it lasts
        stated = UNIT_OF_QUANTITY.get(reading.quantity)
        unit = self.sensor.unit or stated
        if unit is None or stated not in (None, unit) or UNITS[unit].measures not in self.feed.accepts:
            # Not a fault in itself: one tank is often sent twice, as a share and as a volume.
            self.remark = f"it sends {stated or 'no unit'}; the monitor file says {self.sensor.unit or 'no unit'}"
            return
        value = None if reading.value is None else self._convert(reading.value, unit)
        if value is None:
            self.refused, self._bad_in_a_row = self.refused + 1, self._bad_in_a_row + 1
            self.remark = "it has no reading" if reading.value is None else f"it reads {reading.value:g} {unit}"
            return
        if self._overdue(now_s) or self._impossible(now_s) or self._source != (link, reading.source):
            self._start_afresh()
        self._source, self.good_at_s, self._bad_in_a_row, self.remark = (link, reading.source), now_s, 0, None
        self._despiker.add(now_s, value)
        self._filter(now_s)

    def age(self, now_s: float) -> None:
        if self.health is Health.ABSENT and self.good_at_s is None:
            return
        if self._impossible(now_s):
            self.health = Health.IMPOSSIBLE
        elif self._overdue(now_s):
            self.health = Health.STALE
        else:
            self._filter(now_s)

    def settled_share(self, now_s: float) -> float:
        """How much of the smoothing window has been seen."""
        return self._mean.filled(now_s)

    def _start_afresh(self) -> None:
        self._despiker = Despiker(longest_wait_s=self.sensor.timeout_s / 2)
        self._mean = MovingMean(self.feed.smooth_s if self.sensor.smooth_s is None else self.sensor.smooth_s)
        if self.health is Health.OK:  # nothing is believed until the new source has settled
            self.health = Health.STALE

    def _filter(self, now_s: float) -> None:
        if (latest := self._despiker.settle(now_s)) is None:
            return
        self._mean.add(now_s, latest)
        floor = latest / self.feed.swing if self.feed.swing else -math.inf
        self.latest, self.value, self.health = latest, max(self._mean.mean(now_s), floor), Health.OK
        self.believed_at_s = self.good_at_s

    def _silent_s(self, now_s: float) -> float:
        return now_s - (self._started_s if self.good_at_s is None else self.good_at_s)

    def _overdue(self, now_s: float) -> bool:
        return self._silent_s(now_s) > self.sensor.timeout_s

    def _impossible(self, now_s: float) -> bool:
        return self._bad_in_a_row > 1 and self._silent_s(now_s) > min(_BAD_FOR_S, self.sensor.timeout_s)

    def _is_mine(self, link: str, reading: Reading) -> bool:
        sensor = self.sensor
        if sensor.topic:
            return link == mqtt.LINK and reading.source == source_of(sensor.topic, sensor.key)
        if link == mqtt.LINK or sensor.port not in (None, link):
            return False
        if sensor.xdr:
            return reading.source == sensor.xdr.upper()
        return reading.quantity == self.feed.quantity if self.feed.quantity else reading.source == scale.SOURCE

    def _convert(self, raw: float, unit: str) -> float | None:
        """In the feed's unit, or None if that cannot be."""
        sensor = self.sensor
        if sensor.calibration:
            points = sorted(sensor.calibration)
            above = min(max(bisect.bisect(points, (raw,)), 1), len(points) - 1)
            (raw0, true0), (raw1, true1) = points[above - 1 : above + 1]
            raw = true0 + (raw - raw0) * (true1 - true0) / (raw1 - raw0)
        stated = raw * sensor.scale + sensor.offset
        if sensor.range and not sensor.range[0] <= stated <= sensor.range[1]:
            return None
        value = self.feed.accepts[UNITS[unit].measures](stated * UNITS[unit].size)
        return value if self.feed.possible[0] <= value <= self.feed.possible[1] else None
