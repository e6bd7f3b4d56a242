"""What the monitor file says of one sensor: which readings are its own, and what they mean."""

import bisect

from onboard.installation.feeds import Feed
from onboard.installation.settings import Sensor
from onboard.sensors import pins, scale, signalk
from onboard.sensors.payload import source_of
from onboard.sensors.pgns import UNUSED
from onboard.sensors.reading import BARE_NUMBER, BROKER, OFFLINE, OTHER_SIGNAL, SWITCH, Reading
from onboard.sensors.units import UNIT_OF_QUANTITY, UNITS
from onboard.words.phrases import Phrase


class Binding:
    def __init__(self, feed: Feed, sensor: Sensor) -> None:
        self._feed, self._sensor = feed, sensor
        self._calibration = sorted(sensor.calibration or ())
        self._units: dict[str, str | None] = {}  # by quantity

    def is_mine(self, link: str, reading: Reading) -> bool:
        feed, sensor = self._feed, self._sensor
        is_its_quantity = feed.quantity in (None, reading.quantity) or feed.stand_in == reading.quantity
        if sensor.pin is not None:
            return (link, reading.source) == (pins.LINK, pins.source_of(sensor.pin))
        if link == BROKER:
            talker = reading.source.partition(signalk.DEVICE_MARK)[2]
            if sensor.topic is None:
                is_unbound = feed.quantity and not (sensor.port or sensor.transducer or sensor.modbus or sensor.path)
                return bool(is_unbound and is_its_quantity and sensor.talker in (None, talker.upper()))
            if reading.quantity == OFFLINE:
                return reading.source == sensor.topic
            if sensor.is_bare:
                is_bare = reading.quantity in (BARE_NUMBER, SWITCH)
                return is_bare and reading.source == source_of(sensor.topic, sensor.key)
            return self._is_my_path(sensor.topic, reading)
        if sensor.path or reading.source.startswith(f"{signalk.STREAM} "):
            is_of_this_port = sensor.port in (None, link) and not (sensor.topic or sensor.transducer or sensor.modbus)
            return is_of_this_port and self._is_my_path(signalk.STREAM, reading)
        talker, _, name = reading.source.partition(" ")
        if sensor.topic or sensor.port not in (None, link) or sensor.talker not in (None, talker.upper()):
            return False
        if sensor.modbus:
            return reading.source == sensor.modbus.source
        if sensor.transducer:
            return sensor.transducer in (name, name.removesuffix(UNUSED))
        return is_its_quantity if feed.quantity else reading.source == scale.SOURCE

    def _is_my_path(self, origin: str, reading: Reading) -> bool:
        feed, sensor = self._feed, self._sensor
        place, _, talker = reading.source.partition(signalk.DEVICE_MARK)
        is_its_quantity = reading.quantity in (feed.quantity, feed.stand_in)
        if sensor.talker not in (None, talker.upper()):
            return False
        if not (sensor.topic or sensor.path):
            return is_its_quantity
        if place != source_of(origin, sensor.path):
            return False
        if reading.quantity in (BARE_NUMBER, SWITCH):
            return bool(sensor.path)
        return is_its_quantity or feed.quantity is None

    def unit_of(self, reading: Reading) -> str | None:
        """None if the wire and the monitor file disagree. That is no fault in itself: one tank is often sent twice."""
        if reading.quantity not in self._units:
            stated = self._stated_unit(reading)
            unit = self._sensor.unit or (None if reading.quantity == SWITCH else stated)
            suits = unit in UNITS and stated in (None, unit) and UNITS[unit].measures in self._feed.accepts
            self._units[reading.quantity] = unit if suits else None
        return self._units[reading.quantity]

    def remark_on_unit(self, reading: Reading) -> Phrase:
        stated = self._stated_unit(reading)
        sent = Phrase("another kind of signal") if stated == OTHER_SIGNAL else stated or Phrase("no unit")
        return Phrase(
            "it sends {sent}; the monitor file says {unit}", sent=sent, unit=self._sensor.unit or Phrase("no unit")
        )

    def scaled(self, raw: float) -> float:
        """In the sensor's unit, before its offset."""
        if points := self._calibration:
            above = min(max(bisect.bisect(points, (raw,)), 1), len(points) - 1)
            (raw0, true0), (raw1, true1) = points[above - 1 : above + 1]
            raw = true0 + (raw - raw0) * (true1 - true0) / (raw1 - raw0)
        return raw * self._sensor.scale

    def convert(self, raw: float, unit: str) -> float | None:
        """In the feed's unit, or None if that cannot be."""
        feed, sensor = self._feed, self._sensor
        stated = self.scaled(raw) + sensor.offset
        if sensor.range and not sensor.range[0] <= stated <= sensor.range[1]:
            return None
        value = feed.accepts[UNITS[unit].measures](stated * UNITS[unit].size)
        return value if feed.possible[0] <= value <= feed.possible[1] else None

    def _stated_unit(self, reading: Reading) -> str | None:
        is_scaled = self._sensor.calibration or self._sensor.scale != 1
        is_bare = reading.quantity == SWITCH and "state" not in self._feed.accepts  # some gauges use XDR's type S
        if is_bare or reading.quantity == BARE_NUMBER or (reading.quantity == OTHER_SIGNAL and is_scaled):
            return None
        return UNIT_OF_QUANTITY.get(reading.quantity, OTHER_SIGNAL)
