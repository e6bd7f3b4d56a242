"""The time that a sender puts on a reading. It is only ever compared with that sender's earlier ones."""

import re
from datetime import UTC, datetime

from onboard.sensors.reading import decimal

_CLOCK = re.compile(r"([01]\d|2[0-3])(\d\d)(\d\d(?:\.\d+)?)", re.ASCII)
_KEYS = ("timestamp", "Time", "last_seen", "time", "ts")  # Signal K, Tasmota, Zigbee2MQTT, and home-made
_UNIX_S, _UNIX_MS = (1e9, 1e10), (1e12, 1e13)  # any other number may be no time at all


def of_clock(text: str) -> int | None:
    """Of NMEA's hhmmss.ss."""
    match = _CLOCK.fullmatch(text)
    return round(1000 * (3600 * int(match[1]) + 60 * int(match[2]) + float(match[3]))) if match else None


def of_message(document: object) -> int | None:
    """Of a JSON object that has one."""
    if isinstance(document, dict):
        for key in _KEYS:
            if isinstance(text := document.get(key), str):
                return _of_text(text)
    return None


def _of_text(text: str) -> int | None:
    if (number := decimal(text)) is not None:
        if _UNIX_S[0] <= number < _UNIX_S[1]:
            return round(1000 * number)
        return round(number) if _UNIX_MS[0] <= number < _UNIX_MS[1] else None
    try:
        time = datetime.fromisoformat(text)
    except ValueError:
        return None
    # A date alone stands all day.
    return round(1000 * time.replace(tzinfo=time.tzinfo or UTC).timestamp()) if ":" in text else None
