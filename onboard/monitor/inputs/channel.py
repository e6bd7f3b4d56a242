"""One sensor: picks its readings out, converts, checks, filters and ages them."""

import bisect
import math
from collections import deque

from onboard.installation.feeds import Feed
from onboard.installation.settings import Sensor
from onboard.monitor.inputs.filters import LEAST_WAIT_S, Despiker, Window
from onboard.monitor.inputs.readings import Health, SensorState
from onboard.sensors import mqtt, scale, signalk
from onboard.sensors.payload import source_of
from onboard.sensors.reading import BARE_NUMBER, OFFLINE, OTHER_SIGNAL, Reading
from onboard.sensors.units import UNIT_OF_QUANTITY, UNITS
from onboard.vessel.tank_tilt import Attitude, upright_percent
from onboard.words.phrases import Figure, Phrase

_MOST_SAMPLES_A_STEP = 1000
_NEVER_HEARD = SensorState()
_JUMP_SHARE = 0.01  # of a full tank or load
_BAD_FOR_S = 2.0  # a burst of impossible readings shorter than this is only counted
_HEAVE = 1.25  # a weight reads this much more or less as she heaves; beyond that it has really changed
_AGREE_PERCENT, _DISPUTES = 10.0, 3  # two devices further apart than this, so many times running, gauge different tanks


class Channel:
    """One feed's sensor, with its health and its filters."""

    def __init__(self, feed: Feed, sensor: Sensor, expected: bool, now_s: float, urgent_from: float = math.inf) -> None:
        self.feed, self.sensor = feed, sensor
        self.health = Health.WAITING if expected else Health.ABSENT
        self.value: float | None = None  # smoothed; it stays as it was while the sensor is faulty
        self.latest: float | None = None  # despiked only
        self.good_at_s: float | None = None
        self.believed_at_s: float | None = None  # when the sample behind `value` came
        self.settled_share = 0.0  # of the smoothing window behind `value`
        self.refused = 0
        self.remark: Phrase | None = None  # why the last reading was refused
        self._samples: deque[tuple[float, float]] = deque(maxlen=_MOST_SAMPLES_A_STEP)
        self.is_urgent = False  # what has come since it was last aged should not wait
        self._urgent_from = urgent_from
        self._level = math.inf  # smoothed, before any correction for heel
        self._calibration = sorted(sensor.calibration or ())
        self._started_s = now_s
        self._bad_in_a_row = 0
        self._source: tuple[str, str] | None = None
        self._value_source = ""
        self._is_offline = False
        self._last_sample = 0.0
        self._disputes, self._disputed_s = 0, -math.inf
        self._start_afresh()

    def take(self, link: str, reading: Reading, now_s: float) -> None:
        """One that `is_mine`."""
        if reading.quantity == OFFLINE:
            self._is_offline, self.remark = True, Phrase("it has no reading")
            return
        is_rival = self._source not in (None, (link, reading.source))
        if is_rival and (not self._overdue(now_s) or self._is_disputed(now_s)):
            self._hear_rival(reading, now_s)
            return  # two instruments never agree, so stay with one while it lasts
        if (unit := self.unit_of(reading)) is None:
            self._remark_on_unit(reading)
            return
        value = None if reading.value is None else self._convert(reading.value, unit)
        if value is None:
            self.refused += 1
            # A moment with no fix is ordinary, so it only ages like silence.
            self._bad_in_a_row += reading.value is not None or self.feed.quantity is None
            read = Phrase("it reads {value}", value=Figure(reading.value, unit, 1))
            self.remark = Phrase("it has no reading") if reading.value is None else read
            return
        if self._overdue(now_s) or self._impossible(now_s) or self._source != (link, reading.source):
            self._start_afresh()
        self._source, self.good_at_s, self._bad_in_a_row = (link, reading.source), now_s, 0
        self.remark = self.remark if self._is_disputed(now_s) else None
        self._is_offline, self._last_sample = False, value
        self._despiker.add(now_s, value)
        self._samples.append((now_s, value))
        if (latest := self._settle(now_s)) is not None:
            self.is_urgent |= abs(latest) >= self._urgent_from or self._has_jumped(latest, now_s)

    def age(self, now_s: float, attitude: Attitude) -> SensorState:
        self.is_urgent = False
        if self.health is Health.ABSENT and self.good_at_s is None:
            return _NEVER_HEARD
        if self._is_disputed(now_s):
            self.health, self.remark = Health.IMPOSSIBLE, Phrase("two devices send it, and they disagree")
        elif self._impossible(now_s):
            self.health = Health.IMPOSSIBLE
        elif self._overdue(now_s):
            self.health = Health.STALE
        elif (latest := self._settle(now_s)) is not None:
            self._level = self._smoothed(latest, now_s)
            self.latest, self.value, self.health = latest, self._level, Health.OK
            self.believed_at_s, self.settled_share = self.good_at_s, self._recent.filled(now_s)
            self._value_source = " ".join(self._source or ())
            if self.feed.space and self.sensor.position_m:
                self.value = upright_percent(self.feed.space, self.sensor.position_m, self.value, attitude)
        samples = tuple(self._samples)
        self._samples.clear()
        return SensorState(
            self.health, self.value, self.latest, self.good_at_s, self.settled_share, samples, self._value_source
        )

    def give_up(self) -> None:
        """The skipper has taken over: it counts as lost until it is heard, and its last value is dropped."""
        self.health, self.value = self.health if self.health.faulty else Health.STALE, None

    def _start_afresh(self) -> None:
        # However slow its sensor, a load cannot wait long for a second sample: that would hide a lift.
        longest_wait_s, is_urgent = self.sensor.timeout_s / 2, self.feed.load_kind or self.feed.is_bulletin
        self._despiker = Despiker(min(longest_wait_s, LEAST_WAIT_S) if is_urgent else longest_wait_s)
        self._recent = Window(self.feed.smooth_s if self.sensor.smooth_s is None else self.sensor.smooth_s)
        if self.health is Health.OK:  # nothing is believed until the new source has settled
            self.health = Health.STALE

    def _settle(self, now_s: float) -> float | None:
        if (latest := self._despiker.settle(now_s)) is not None:
            self._recent.add(now_s, latest)
        return latest

    def _has_jumped(self, latest: float, now_s: float) -> bool:
        full = self.feed.full
        return full is not None and abs(self._smoothed(latest, now_s) - self._level) >= _JUMP_SHARE * full

    def _smoothed(self, latest: float, now_s: float) -> float:
        if self.feed.load_kind is None:
            return self._recent.mean(now_s)
        # A hanging load counts at the top of its swing, which also keeps it from crossing a limit at every wave.
        usual = self._recent.extremes(now_s)[1] if self.feed.load_kind == "hanging" else self._recent.mean(now_s)
        return sorted((latest / _HEAVE, usual, latest * _HEAVE))[1]

    def _hear_rival(self, reading: Reading, now_s: float) -> None:
        """Two devices may give different tanks one name, and nothing says which of them is ours."""
        if self.feed.is_tank and reading.value is not None and (unit := self.unit_of(reading)):
            percent = self._convert(reading.value, unit)
            disagrees = percent is not None and abs(percent - self._last_sample) > _AGREE_PERCENT
            self._disputes, self._disputed_s = self._disputes + 1 if disagrees else 0, now_s

    def _is_disputed(self, now_s: float) -> bool:
        return self._disputes >= _DISPUTES and now_s - self._disputed_s <= self.sensor.timeout_s

    def _stated_unit(self, reading: Reading) -> str | None:
        is_scaled = self.sensor.calibration or self.sensor.scale != 1
        if reading.quantity == BARE_NUMBER or (reading.quantity == OTHER_SIGNAL and is_scaled):
            return None
        return UNIT_OF_QUANTITY.get(reading.quantity, OTHER_SIGNAL)

    def unit_of(self, reading: Reading) -> str | None:
        """None if the wire and the monitor file disagree. That is no fault in itself: one tank is often sent twice."""
        stated = self._stated_unit(reading)
        unit = self.sensor.unit or stated
        return unit if unit in UNITS and stated in (None, unit) and UNITS[unit].measures in self.feed.accepts else None

    def _remark_on_unit(self, reading: Reading) -> None:
        stated = self._stated_unit(reading)
        sent = Phrase("another kind of signal") if stated == OTHER_SIGNAL else stated or Phrase("no unit")
        self.remark = Phrase(
            "it sends {sent}; the monitor file says {unit}", sent=sent, unit=self.sensor.unit or Phrase("no unit")
        )

    def _silent_s(self, now_s: float) -> float:
        return now_s - (self._started_s if self.good_at_s is None else self.good_at_s)

    def _overdue(self, now_s: float) -> bool:
        return self._is_offline or self._silent_s(now_s) > self.sensor.timeout_s

    def _impossible(self, now_s: float) -> bool:
        return self._bad_in_a_row > 1 and self._silent_s(now_s) > min(_BAD_FOR_S, self.sensor.timeout_s)

    def is_mine(self, link: str, reading: Reading) -> bool:
        sensor, is_its_quantity = self.sensor, self.feed.quantity in (None, reading.quantity)
        if link == mqtt.LINK:
            place, _, talker = reading.source.partition(signalk.DEVICE_MARK)
            if sensor.topic is None:
                is_unbound = self.feed.quantity and not (sensor.port or sensor.transducer or sensor.modbus)
                return bool(is_unbound and is_its_quantity and sensor.talker in (None, talker.upper()))
            if reading.quantity == OFFLINE:
                return reading.source == sensor.topic
            if sensor.is_bare:
                return reading.quantity == BARE_NUMBER and reading.source == source_of(sensor.topic, sensor.key)
            is_named = reading.quantity != BARE_NUMBER and place == source_of(sensor.topic, sensor.path)
            return is_named and is_its_quantity and sensor.talker in (None, talker.upper())
        talker, _, name = reading.source.partition(" ")
        if sensor.topic or sensor.port not in (None, link) or sensor.talker not in (None, talker.upper()):
            return False
        if sensor.modbus:
            return reading.source == sensor.modbus.source
        if sensor.transducer:
            return name == sensor.transducer
        return is_its_quantity if self.feed.quantity else reading.source == scale.SOURCE

    def scaled(self, raw: float) -> float:
        """In the sensor's unit, before its offset."""
        if points := self._calibration:
            above = min(max(bisect.bisect(points, (raw,)), 1), len(points) - 1)
            (raw0, true0), (raw1, true1) = points[above - 1 : above + 1]
            raw = true0 + (raw - raw0) * (true1 - true0) / (raw1 - raw0)
        return raw * self.sensor.scale

    def _convert(self, raw: float, unit: str) -> float | None:
        """In the feed's unit, or None if that cannot be."""
        sensor = self.sensor
        stated = self.scaled(raw) + sensor.offset
        if sensor.range and not sensor.range[0] <= stated <= sensor.range[1]:
            return None
        value = self.feed.accepts[UNITS[unit].measures](stated * UNITS[unit].size)
        return value if self.feed.possible[0] <= value <= self.feed.possible[1] else None
