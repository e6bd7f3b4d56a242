"""Every sensor aboard, and the ports and broker that they come through."""

import cmath
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from operator import attrgetter
from typing import Any, TypedDict

from onboard.installation.feeds import Feed
from onboard.installation.settings import Sensor
from onboard.monitor import commands
from onboard.monitor.alerts.keys import AlertKey
from onboard.monitor.inputs.channel import Channel, Shared
from onboard.monitor.inputs.filters import Window
from onboard.monitor.inputs.readings import Health, Readings
from onboard.monitor.inputs.switch import SwitchChannel
from onboard.monitor.part import Part
from onboard.physics import KNOT_M_S
from onboard.roll.trace import STEERS_KN
from onboard.sensors.pgns import DEVICE
from onboard.sensors.reading import CLAIM, Delivery, Reading
from onboard.vessel.tank_tilt import Attitude
from onboard.words.phrases import Translatable

_MOST_SOURCES = 1024
_MISSED = "roll", "wind"  # after a restart. With no position she is judged more strictly, so that need not be
_UPRIGHT = Attitude()
_HEEL_MEAN_S = 6.0  # after the roll's own mean, this leaves too little of her rolling to stir a tank's level
_TRUE_HEADING_LASTS_S = 10.0
_IS_URGENT = attrgetter("is_urgent")  # asked after every line
_MOTION_EVERY_S = 2.0


@dataclass
class Link:
    name: str
    trouble: Translatable | None = None
    readings: int = 0
    garbled: int = 0
    dropped: int = 0


class _Saved(TypedDict):
    heard: list[str]
    witnessed: dict[str, Any]  # by feed
    bus: dict[str, Any]


class Instruments(Part):
    """A channel for each feed, and a count of what has come through each link."""

    def __init__(
        self, feeds: Mapping[str, Feed], sensors: Iterable[Sensor], now_s: float, urgent_heel_deg: float = math.inf
    ) -> None:
        def channel(sensor: Sensor, expected: bool) -> Channel:
            if sensor.is_switch:
                return SwitchChannel(feeds[sensor.feeds], sensor, now_s, self._shared)
            urgent_from = urgent_heel_deg if sensor.feeds == "roll" else math.inf
            return Channel(feeds[sensor.feeds], sensor, expected, now_s, self._shared, urgent_from)

        self._shared = Shared()
        self.channels = {sensor.feeds: channel(sensor, True) for sensor in sensors}
        self._bound = set(self.channels)
        for key, feed in feeds.items():
            if feed.quantity and key not in self.channels:
                self.channels[key] = channel(Sensor(feeds=key), False)
        self.links: dict[str, Link] = {}
        self._takers = lru_cache(_MOST_SOURCES)(self._find_takers)
        self._apparent_deg: float | None = None
        self._apparent_m_s: float | None = None
        self._true_heading_s = self._moved_s = -math.inf
        self._heel = Window(_HEEL_MEAN_S)

    def save(self) -> _Saved:
        kept = {key: each for key, each in self.channels.items() if each.feed.is_needed or each.feed.is_attitude}
        return {
            "heard": [key for key in _MISSED if self.channels[key].health is not Health.ABSENT],
            "witnessed": {key: channel.save() for key, channel in kept.items() if channel.has_a_past},
            "bus": self._shared.names.save() | {"talkers": self._bus_talkers()},
        }

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        for key in saved["heard"]:
            self.channels[key].health = Health.WAITING
        for key, witnessed in saved["witnessed"].items():
            if key in self.channels:
                self.channels[key].restore(witnessed)
        self._shared.names.restore(saved["bus"], keeps_talkers=saved["bus"]["talkers"] == self._bus_talkers())

    def apply(self, command: commands.Command, now_s: float) -> None:
        if isinstance(command, commands.Enter) and command.do == "set" and command.feed in self.channels:
            self.channels[command.feed].succession.accept(command.amount)

    def acknowledged(self, keys: frozenset[AlertKey]) -> None:
        if AlertKey.SENSOR_LOST in keys:
            # What is not in the monitor file, and has not spoken since the restart, may have been taken out.
            for key in _MISSED:
                if key not in self._bound and (channel := self.channels[key]).good_at_s is None:
                    channel.health = Health.ABSENT
        roll = self.channels["roll"]
        if keys & {AlertKey.HEEL, AlertKey.HEEL_NEAR} and roll.health.faulty:
            roll.give_up()  # the key that answers a heel alarm does not also vouch for a new sensor
        elif AlertKey.SENSOR_LOST in keys:
            roll.succession.accept()

    def take(self, delivery: Delivery, now_s: float) -> None:
        decoded = delivery.decoded
        link = self.links.get(delivery.link) or self.links.setdefault(delivery.link, Link(delivery.link))
        link.trouble = delivery.trouble
        link.readings += len(decoded.readings)
        link.garbled += decoded.garbled
        link.dropped += delivery.dropped
        if delivery.trouble and not (decoded.readings or decoded.garbled or delivery.dropped):
            for channel in self.channels.values():
                channel.lose_link(link.name, now_s)
        for sent in decoded.readings:
            if sent.quantity == CLAIM:
                self._claim(link.name, sent.source)
                continue
            reading, takers = self._routed(link.name, sent, now_s)
            for channel in takers:
                channel.take(link.name, reading, now_s)
        for sent in decoded.lost:
            reading, takers = self._routed(link.name, sent, now_s)
            for channel in takers:
                channel.miss(link.name, reading, now_s)

    def age(self, now_s: float, *, attitude: Attitude = _UPRIGHT) -> Readings:
        """The attitude is how she lies by her loading and by what was found aboard."""
        attitude = self._as_she_lies(attitude, now_s)
        if now_s - self._moved_s >= _MOTION_EVERY_S:
            self._update_motion(now_s)
        sensors = {key: channel.age(now_s, attitude) for key, channel in self.channels.items()}
        lost = {c.feed.name: c.remark for c in self.channels.values() if c.feed.is_needed and c.health.faulty}
        if (roll := self.channels["roll"]).succession.has_news:
            lost.setdefault(roll.feed.name, roll.succession.remark)
        return Readings(sensors, self.heading_deg, self.position_deg, lost, self.are_waiting)

    def value(self, key: str) -> float | None:
        """What a sensor reads now, if it is healthy."""
        channel = self.channels.get(key)
        return channel.value if channel and channel.health is Health.OK else None

    @property
    def are_urgent(self) -> bool:
        return any(map(_IS_URGENT, self.channels.values()))

    @property
    def are_waiting(self) -> bool:
        return any(c.health is Health.WAITING and c.feed.is_needed for c in self.channels.values())

    @property
    def heading_deg(self) -> float | None:
        """With no compass, her course stands in while she has way on."""
        if (heading_deg := self.value("heading")) is None and (self.value("speed") or 0.0) >= STEERS_KN:
            return self.value("course")
        return heading_deg

    @property
    def position_deg(self) -> tuple[float, float] | None:
        latitude_deg, longitude_deg = self.value("latitude"), self.value("longitude")
        if latitude_deg is None or longitude_deg is None or latitude_deg == longitude_deg == 0:
            return None
        return latitude_deg, longitude_deg

    def _routed(self, link: str, sent: Reading, now_s: float) -> tuple[Reading, list[Channel]]:
        """As its channels take it, and those channels."""
        reading = self._as_fed(sent, now_s)
        takers, source = self._takers(link, reading.quantity, sent.source)
        if source != sent.source:
            reading = reading._replace(source=source + reading.source.removeprefix(sent.source))
        return reading, takers

    def _find_takers(self, link: str, quantity: str, source: str) -> tuple[list[Channel], str]:
        """With the source by which they know its device, whatever its address is today."""
        bound, own = self._shared.names.identify(link, source) if source.startswith(DEVICE) else (source, source)
        reading = Reading(quantity, None, bound)
        return [channel for channel in self.channels.values() if channel.binding.is_mine(link, reading)], own

    def _claim(self, link: str, source: str) -> None:
        if self._shared.names.claim(link, source):
            # Until now it was known only by its address, and a claim is when addresses change hands.
            for channel in self.channels.values():
                for (its_link, its_source, _), device in channel.devices.items():
                    if (its_link, its_source.partition(" ")[0]) == (link, source.partition(" ")[0]):
                        channel.succession.suspect(device)
        self._takers.cache_clear()

    def _bus_talkers(self) -> list[str]:
        talkers = {channel.sensor.talker or "" for channel in self.channels.values()}
        return sorted(talker for talker in talkers if talker.startswith(DEVICE.upper()))

    def _update_motion(self, now_s: float) -> None:
        """Even a speed that is not believed counts: a frozen GPS that says 8 knots is the witness against its fix."""
        speed, knots = self.channels["speed"], {True: 0.0, False: 0.0}
        for device in speed.devices.values():
            if now_s - device.heard_s <= speed.sensor.timeout_s:
                knots[device.is_stand_in] = max(knots[device.is_stand_in], device.value or 0.0)
        rolls = (device.frozen.swing(now_s) for device in self.channels["roll"].devices.values() if device.frozen)
        self._shared.motion.update(knots[False], knots[True], self.position_deg, max(rolls, default=0.0), now_s)
        self._moved_s = now_s

    def _as_fed(self, reading: Reading, now_s: float) -> Reading:
        """What stands in for a feed's own quantity is given another source, so that the two never mix."""
        match reading.quantity:
            case "apparent_wind_deg":
                self._apparent_deg = reading.value
                if reading.value is not None and self._apparent_m_s is not None:
                    angle_deg = math.degrees(cmath.phase(self._true_wind(self._apparent_m_s, reading.value)))
                    return self._wind_from(
                        Reading("wind_angle_deg", angle_deg, f"{reading.source} apparent", reading.stamp_ms)
                    )
            case "apparent_wind_m_s":
                speed_m_s = self._apparent_m_s = reading.value
                if speed_m_s is not None and self._apparent_deg is not None:
                    speed_m_s = abs(self._true_wind(speed_m_s, self._apparent_deg))
                return Reading("wind_m_s", speed_m_s, f"{reading.source} apparent", reading.stamp_ms)
            case "wind_angle_deg":
                return self._wind_from(reading)
            case "heading_deg" if reading.value is not None:
                self._true_heading_s = now_s
            case "heading_magnetic_deg" if now_s - self._true_heading_s > _TRUE_HEADING_LASTS_S:
                return Reading("heading_deg", reading.value, f"{reading.source} magnetic", reading.stamp_ms)
        return reading

    def _as_she_lies(self, as_loaded: Attitude, now_s: float) -> Attitude:
        """Wind and warps heel her too, so a measured heel is better than her loading's. Pitch is seldom zeroed."""
        heel_deg = self.value("roll")
        if heel_deg is None or self.channels["roll"].settled_share < 1:
            self._heel = Window(_HEEL_MEAN_S)
            return as_loaded
        self._heel.add(now_s, heel_deg)
        return Attitude(self._heel.mean(now_s), as_loaded.trim_slope)

    def _true_wind(self, apparent_m_s: float, apparent_deg: float) -> complex:
        """Takes her own speed out, as if she made no leeway. Its angle is from her bow."""
        return cmath.rect(apparent_m_s, math.radians(apparent_deg)) - (self.value("speed") or 0.0) * KNOT_M_S

    def _wind_from(self, off_bow: Reading) -> Reading:
        if off_bow.value is None or (heading_deg := self.heading_deg) is None:
            return off_bow
        return Reading(
            "wind_from_deg", (heading_deg + off_bow.value) % 360, f"{off_bow.source} relative", off_bow.stamp_ms
        )
