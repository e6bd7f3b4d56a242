"""One sensor: picks its readings out, converts, checks, filters and ages them."""

import bisect
from enum import StrEnum

from onboard.monitor.feeds import Feed
from onboard.monitor.filters import LEAST_WAIT_S, Despiker, Window
from onboard.monitor.settings import Sensor
from onboard.sensors import mqtt, scale
from onboard.sensors.payload import source_of
from onboard.sensors.reading import OTHER_SIGNAL, Reading
from onboard.sensors.units import UNIT_OF_QUANTITY, UNITS
from onboard.words.phrases import Figure, Words

_BAD_FOR_S = 2.0  # a burst of impossible readings shorter than this is only counted
_HEAVE = 1.25  # a weight reads this much more or less as she heaves; beyond that it has really changed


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
        self.settled_share = 0.0  # of the smoothing window behind `value`
        self.refused = 0
        self.remark: Words | None = None  # why the last reading was refused
        self._calibration = sorted(sensor.calibration or ())
        self._started_s = now_s
        self._bad_in_a_row = 0
        self._source: tuple[str, str] | None = None
        self._start_afresh()

    def take(self, link: str, reading: Reading, now_s: float) -> None:
        """One that `is_mine`."""
        if self._source not in (None, (link, reading.source)) and not self._overdue(now_s):
            return  # two instruments never agree, so stay with one while it lasts
        if (unit := self._unit_of(reading)) is None:
            return
        value = None if reading.value is None else self._convert(reading.value, unit)
        if value is None:
            self.refused += 1
            # A moment with no fix is ordinary, so it only ages like silence.
            self._bad_in_a_row += reading.value is not None or self.feed.quantity is None
            read = Words("it reads {value}", value=Figure(reading.value, unit, 1))
            self.remark = Words("it has no reading") if reading.value is None else read
            return
        if self._overdue(now_s) or self._impossible(now_s) or self._source != (link, reading.source):
            self._start_afresh()
        self._source, self.good_at_s, self._bad_in_a_row, self.remark = (link, reading.source), now_s, 0, None
        self._despiker.add(now_s, value)
        self._settle(now_s)

    def age(self, now_s: float) -> None:
        if self.health is Health.ABSENT and self.good_at_s is None:
            return
        if self._impossible(now_s):
            self.health = Health.IMPOSSIBLE
        elif self._overdue(now_s):
            self.health = Health.STALE
        elif (latest := self._settle(now_s)) is not None:
            self.latest, self.value, self.health = latest, self._smoothed(latest, now_s), Health.OK
            self.believed_at_s, self.settled_share = self.good_at_s, self._recent.filled(now_s)

    def give_up(self) -> None:
        """The skipper has taken over: it counts as lost until it is heard, and its last value is dropped."""
        self.health, self.value = self.health if self.health.faulty else Health.STALE, None

    def _start_afresh(self) -> None:
        # However slow its sensor, a load cannot wait long for a second sample: that would hide a lift.
        longest_wait_s = self.sensor.timeout_s / 2
        self._despiker = Despiker(min(longest_wait_s, LEAST_WAIT_S) if self.feed.load_kind else longest_wait_s)
        self._recent = Window(self.feed.smooth_s if self.sensor.smooth_s is None else self.sensor.smooth_s)
        if self.health is Health.OK:  # nothing is believed until the new source has settled
            self.health = Health.STALE

    def _settle(self, now_s: float) -> float | None:
        if (latest := self._despiker.settle(now_s)) is not None:
            self._recent.add(now_s, latest)
        return latest

    def _smoothed(self, latest: float, now_s: float) -> float:
        if self.feed.load_kind is None:
            return self._recent.mean(now_s)
        # A hanging load counts at the top of its swing, which also keeps it from crossing a limit at every wave.
        usual = self._recent.extremes(now_s)[1] if self.feed.load_kind == "hanging" else self._recent.mean(now_s)
        return sorted((latest / _HEAVE, usual, latest * _HEAVE))[1]

    def _unit_of(self, reading: Reading) -> str | None:
        """None if the wire and the monitor file disagree. That is no fault in itself: one tank is often sent twice."""
        sensor, stated = self.sensor, UNIT_OF_QUANTITY.get(reading.quantity)
        if reading.quantity == OTHER_SIGNAL and not sensor.calibration and sensor.scale == 1:
            stated = OTHER_SIGNAL
        unit = sensor.unit or stated
        if unit in UNITS and stated in (None, unit) and UNITS[unit].measures in self.feed.accepts:
            return unit
        sent = Words("another kind of signal") if stated == OTHER_SIGNAL else stated or Words("no unit")
        self.remark = Words(
            "it sends {sent}; the monitor file says {unit}", sent=sent, unit=sensor.unit or Words("no unit")
        )
        return None

    def _silent_s(self, now_s: float) -> float:
        return now_s - (self._started_s if self.good_at_s is None else self.good_at_s)

    def _overdue(self, now_s: float) -> bool:
        return self._silent_s(now_s) > self.sensor.timeout_s

    def _impossible(self, now_s: float) -> bool:
        return self._bad_in_a_row > 1 and self._silent_s(now_s) > min(_BAD_FOR_S, self.sensor.timeout_s)

    def is_mine(self, link: str, reading: Reading) -> bool:
        sensor = self.sensor
        if sensor.topic:
            return link == mqtt.LINK and reading.source == source_of(sensor.topic, sensor.key)
        talker, _, name = reading.source.partition(" ")
        if link == mqtt.LINK or sensor.port not in (None, link) or sensor.talker not in (None, talker):
            return False
        if sensor.xdr:
            return name == sensor.xdr.upper()
        return reading.quantity == self.feed.quantity if self.feed.quantity else reading.source == scale.SOURCE

    def _convert(self, raw: float, unit: str) -> float | None:
        """In the feed's unit, or None if that cannot be."""
        sensor = self.sensor
        if points := self._calibration:
            above = min(max(bisect.bisect(points, (raw,)), 1), len(points) - 1)
            (raw0, true0), (raw1, true1) = points[above - 1 : above + 1]
            raw = true0 + (raw - raw0) * (true1 - true0) / (raw1 - raw0)
        stated = raw * sensor.scale + sensor.offset
        if sensor.range and not sensor.range[0] <= stated <= sensor.range[1]:
            return None
        value = self.feed.accepts[UNITS[unit].measures](stated * UNITS[unit].size)
        return value if self.feed.possible[0] <= value <= self.feed.possible[1] else None
