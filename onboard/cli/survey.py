"""Each source once, with its range and the lines of a monitor file that would bind it."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from onboard.cli.sensor_lines import as_lines
from onboard.sensors import pins, scale, signalk, topics
from onboard.sensors.reading import BARE_NUMBER, BROKER, SWITCH, Reading
from onboard.sensors.recording import NO_TOPIC

_MOST_SOURCES = 2000
_DOOR, _BILGE = re.compile("door|hatch|contact", re.IGNORECASE), re.compile("bilge", re.IGNORECASE)
_FEEDS = {
    "roll_deg": "roll",
    "pitch_deg": "pitch",
    "heave_m": "heave",
    "vertical_acceleration_m_s2": "acceleration",
    "depth_m": "depth",
    "heading_deg": "heading",
    "heading_magnetic_deg": "heading",
    "course_deg": "course",
    "latitude_deg": "position",
    "speed_kn": "speed",
    "water_speed_kn": "speed",
    "wind_m_s": "wind",
    "apparent_wind_m_s": "wind",
    "mass_kg": "loads.ID",
    "force_n": "loads.ID",
    SWITCH: "bilges.ID",
    **dict.fromkeys(("tank_percent", "tank_volume_m3", "tank_volume_l", "level_m", BARE_NUMBER), "tanks.ID"),
}


@dataclass
class _Seen:
    count: int = 0
    empty: int = 0
    least: float = math.inf
    most: float = -math.inf

    def __str__(self) -> str:
        span = f"{self.least:.8g}" if self.least == self.most else f"{self.least:.8g} to {self.most:.8g}"
        counted = f"{self.count} reading{'s' * (self.count > 1)}"
        if self.empty == self.count:
            return f"no value in {counted}"
        return f"{span} in {counted}" + f", {self.empty} with no value" * bool(self.empty)


class Survey:
    def __init__(self) -> None:
        self._seen: dict[tuple[str, str, str], _Seen] = {}  # by link, source and quantity

    def add(self, link: str | None, readings: Iterable[Reading]) -> None:
        for reading in readings:
            key = link or "", reading.source, reading.quantity
            if key in self._seen or len(self._seen) < _MOST_SOURCES:
                seen = self._seen.setdefault(key, _Seen())
                seen.count += 1
                if reading.value is None:
                    seen.empty += 1
                else:
                    seen.least, seen.most = min(seen.least, reading.value), max(seen.most, reading.value)

    def report(self, port_keys: Mapping[str, object]) -> str:
        """It is TOML, to be copied from."""
        port = next(iter(self._seen))[0] or "PORT"
        blocks = ["# Copy what you need, one sensor for each feed, and fill in what is in capitals: ID, UNIT, PORT."]
        if port_keys:
            blocks.append(as_lines("[[serial]]", {"port": port, **port_keys}))
        for (link, source, quantity), seen in sorted(self._seen.items()):
            printable = "".join(letter if letter.isprintable() else "?" for letter in source)
            remark = f"# {printable}: {quantity} {seen}"
            keys = _binding(link, source, quantity)
            blocks.append(f"{remark}\n{as_lines('[[sensors]]', keys)}" if keys else remark)
        if len(self._seen) == _MOST_SOURCES:
            blocks.append(f"# Only the first {_MOST_SOURCES} sources are shown.")
        return "\n\n".join(blocks)


def _binding(link: str, source: str, quantity: str) -> dict[str, object] | None:
    if quantity not in _FEEDS or source.endswith(" UNUSED") or source.startswith("modbus."):
        return None
    keys: dict[str, object] = {"feeds": _FEEDS[quantity]}
    place, _, device = source.partition(signalk.DEVICE_MARK)
    first, _, name = place.partition(" ")
    if quantity == SWITCH and _DOOR.search(source):
        keys["feeds"] = "doors.ID"
    elif quantity in ("level_m", BARE_NUMBER) and _BILGE.search(source):
        keys["feeds"] = "bilges.ID"
    if source == scale.SOURCE:
        return keys | {"port": link or "PORT"}
    if quantity == SWITCH and link != BROKER and (pin := pins.SOURCE.fullmatch(source)):
        keys["pin"] = int(pin[1])
    elif first == signalk.STREAM:
        keys |= {"path": name} | ({"talker": device} if device else {})
    elif link == BROKER or "/" in first or first == NO_TOPIC:
        keys["topic"] = first
        if name:
            is_of_a_delta = device or first == signalk.DELTA_TOPIC or quantity not in (BARE_NUMBER, SWITCH)
            keys["path" if is_of_a_delta else "key"] = name
        if device and (name or topics.quantities(first)):
            keys["talker"] = device
    elif "ID" in _FEEDS[quantity] and first.startswith("n2k."):
        keys["name"] = name  # with no talker, it outlives a change of address
    else:
        keys |= {"talker": first} | ({"xdr": name} if name else {})
    if quantity == SWITCH:  # Zigbee2MQTT's contact is true while the door is shut
        return keys | {"unit": "switch"} | ({"inverted": True} if name == "contact" else {})
    return keys | ({"unit": "UNIT"} if quantity == BARE_NUMBER else {})
