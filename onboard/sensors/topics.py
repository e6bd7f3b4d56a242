"""What the name of an MQTT topic tells: what it measures, where its health is told, and how it is kept talking."""

import re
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
_STATUS_TOPICS = {
    _VICTRON_TANK: r"\1/Status",
    re.compile(r"(.+)/sensor/[^/]+/state"): r"\1/status",  # ESPHome
    re.compile(r"(tele/.+|.+/tele)/SENSOR"): r"\1/LWT",  # Tasmota
}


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


def status_topic(topic: str) -> str | None:
    return next((m.expand(to) for pattern, to in _STATUS_TOPICS.items() if (m := pattern.fullmatch(topic))), None)


def requests(topic: str, poll_s: float | None) -> list[Request]:
    """A Victron GX sends only changes, so a still value must be asked for; its status first."""
    if not (portal := _PORTAL.fullmatch(topic)):
        return []
    if portal[1].startswith("signalk/"):
        return [Request(f"{portal[1]}/keepalive", _KEEPALIVE_S)]
    keepalive = Request(f"{portal[1]}/keepalive", _KEEPALIVE_S, '{"keepalive-options":["suppress-republish"]}')
    polled = [name for name in (status_topic(topic), topic) if name]
    return [keepalive, *(Request(name.removeprefix("N/"), poll_s) for name in polled if poll_s)]
