"""Every sensor aboard, and the ports and broker that they come through."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from onboard.monitor.alerts import Signal
from onboard.monitor.channel import Channel, Health
from onboard.monitor.feeds import Feed
from onboard.monitor.settings import Sensor
from onboard.physics import KNOT_M_S
from onboard.sensors.reading import Delivery, Reading
from onboard.words.phrases import Sayable, Words, few

_MOST_SOURCES = 1024


@dataclass(frozen=True)
class Link:
    name: str
    trouble: Sayable | None = None
    readings: int = 0
    garbled: int = 0


@dataclass(frozen=True)
class Attitude:
    """How her loading says that she lies."""

    list_deg: float = 0.0
    trim_slope: float = 0.0


class Instruments:
    def __init__(self, feeds: Mapping[str, Feed], sensors: Iterable[Sensor], now_s: float) -> None:
        self.channels = {sensor.feeds: Channel(feeds[sensor.feeds], sensor, True, now_s) for sensor in sensors}
        for key, feed in feeds.items():
            if feed.quantity and key not in self.channels:
                self.channels[key] = Channel(feed, Sensor(feeds=key), False, now_s)
        self.attitude = Attitude()
        self.links: dict[str, Link] = {}
        self._takers = lru_cache(_MOST_SOURCES)(self._find_takers)
        self._apparent_deg: float | None = None

    def take(self, delivery: Delivery, now_s: float) -> None:
        link, decoded = self.links.get(delivery.link, Link(delivery.link)), delivery.decoded
        self.links[link.name] = Link(
            link.name, delivery.trouble, link.readings + len(decoded.readings), link.garbled + decoded.garbled
        )
        for reading in decoded.readings:
            if reading.quantity == "apparent_wind_deg":
                self._apparent_deg = reading.value
            elif reading.quantity == "apparent_wind_m_s":
                reading = self._true_wind(reading)
            for channel in self._takers(link.name, reading.quantity, reading.source):
                channel.take(link.name, reading, now_s)

    def age(self, now_s: float) -> None:
        for channel in self.channels.values():
            channel.age(now_s)

    def value(self, key: str) -> float | None:
        """What a sensor reads now, if it is sound."""
        channel = self.channels.get(key)
        return channel.value if channel and channel.health is Health.OK else None

    @property
    def are_waiting(self) -> bool:
        return any(channel.health is Health.WAITING for channel in self.channels.values())

    @property
    def position_deg(self) -> tuple[float, float] | None:
        latitude_deg, longitude_deg = self.value("latitude"), self.value("longitude")
        if latitude_deg is None or longitude_deg is None or latitude_deg == longitude_deg == 0:
            return None
        return latitude_deg, longitude_deg

    def lost(self) -> Signal | None:
        """Speed only corrects the apparent wind, so its loss is no reason to leave green."""
        lost = {c.feed.name: c.remark for c in self.channels.values() if c.health.faulty and c.feed.key != "speed"}
        named = [Words("{name} ({remark})", name=name, remark=why) if why else name for name, why in lost.items()]
        return Signal(Words("{label}.", label=few(named)), subjects=frozenset(lost)) if lost else None

    def _find_takers(self, link: str, quantity: str, source: str) -> list[Channel]:
        return [channel for channel in self.channels.values() if channel.is_mine(link, Reading(quantity, None, source))]

    def _true_wind(self, apparent: Reading) -> Reading:
        """Takes her own speed out, as if she made no leeway. Its source differs, so that it never mixes with MWV T."""
        speed_m_s = apparent.value
        if speed_m_s is not None and self._apparent_deg is not None:
            own_m_s, angle_rad = (self.value("speed") or 0.0) * KNOT_M_S, math.radians(self._apparent_deg)
            speed_m_s = math.hypot(speed_m_s * math.cos(angle_rad) - own_m_s, speed_m_s * math.sin(angle_rad))
        return replace(apparent, quantity="wind_m_s", value=speed_m_s, source=f"{apparent.source} apparent")
