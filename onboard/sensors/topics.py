"""What the name of an MQTT topic tells: what it measures, where its health is told, and how it is kept talking."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from onboard.sensors import signalk

_KEEPALIVE_S = 30.0  # both kinds lapse after 60 s
_VICTRON_TANK = re.compile(r"(N/[^/]+/tank/[^/]+)/(Level|Remaining|Capacity)")
_VICTRON_QUANTITIES = {
    "Level": ("tank_percent", 1.0),
    "Remaining": ("tank_volume_m3", 1.0),
    "Capacity": ("tank_capacity_l", 1000.0),
}
_PORTAL = re.compile(r"N/(signalk/[^/]+|[^/]+)/.+")
_TASMOTA = re.compile(r"(tele/.+|.+/tele)/SENSOR")
_STATUS_TOPICS = (
    (_VICTRON_TANK, r"\1/Status"),
    (re.compile(r"(.+)/(?:binary_)?sensor/[^/]+/state"), r"\1/status"),  # ESPHome
    (_TASMOTA, r"\1/LWT"),
    (re.compile(r"(shellies/[^/]+)/.+"), r"\1/online"),  # Shelly, the first generation
    (re.compile(r"(.+)/(?:status/[^/]+:\d+|events/rpc)"), r"\1/online"),  # and the later ones
    (re.compile(r"((?i:zigbee|z2m)[^/]*/.+)"), r"\1/availability"),  # Zigbee2MQTT: the device,
    (re.compile(r"((?i:zigbee|z2m)[^/]*/.+)/[^/]+"), r"\1/availability"),  # the same with a topic for each value,
    (re.compile(r"((?i:zigbee|z2m)[^/]*)/.+"), r"\1/bridge/state"),  # and the bridge itself
)


@dataclass(frozen=True)
class Request:
    """Always to R/, which only reads. W/ would change the boat's settings."""

    path: str
    every_s: float
    again: str = ""  # the payload of all but the first on a connection

    @property
    def topic(self) -> str:
        return f"R/{self.path}"


def victron_quantity(topic: str) -> tuple[str, float] | None:
    """With the size of Victron's unit in it."""
    return _VICTRON_QUANTITIES[match[2]] if (match := _VICTRON_TANK.fullmatch(topic)) else None


def quantities(topic: str) -> list[str]:
    """None for a topic that carries a bare number."""
    victron = victron_quantity(topic)
    return [victron[0]] if victron else signalk.quantities(signalk.path_of(topic) or "")


def status_topics(topic: str) -> list[str]:
    return [match.expand(status) for pattern, status in _STATUS_TOPICS if (match := pattern.fullmatch(topic))]


def zeroes_at_boot(topic: str) -> bool:
    """Tasmota's load cell does, whatever hangs on it."""
    return bool(_TASMOTA.fullmatch(topic))


def unbound(bound: Iterable[str]) -> list[str]:
    """The filters on which Signal K sends what needs no binding.

    None overlaps a bound topic: a broker may then send each message twice, and a corrupt one would confirm itself.
    """
    portals = [match[1] for topic in bound if (match := _PORTAL.fullmatch(topic)) and match[1].startswith("signalk/")]
    prefixes = ["", *(f"N/{portal}/" for portal in dict.fromkeys(portals or ["signalk/+"]))]
    return [signalk.DELTA_TOPIC, *(topic for prefix in prefixes for topic in signalk.unbound_topics(prefix))]


def requests(topic: str, poll_s: float | None) -> list[Request]:
    """A Victron GX sends only changes, so a still value must be asked for; its status first."""
    if not (portal := _PORTAL.fullmatch(topic)):
        return []
    if portal[1].startswith("signalk/"):
        return [Request(f"{portal[1]}/keepalive", _KEEPALIVE_S)]
    keepalive = Request(f"{portal[1]}/keepalive", _KEEPALIVE_S, '{"keepalive-options":["suppress-republish"]}')
    polled = [*status_topics(topic), topic]
    return [keepalive, *(Request(name.removeprefix("N/"), poll_s) for name in polled if poll_s)]
